"""`headpond init`: the example project and the QGIS Processing script, written into a folder."""

import shutil
import sys
from pathlib import Path

from headpond.errors import InputError

SCRIPT = "headpond_processing.py"
_HERE = Path(__file__).parent


def write_example(folder: Path) -> Path:
    # In a checkout the example lies in the repository; a wheel carries a copy.
    root = next(
        path for path in (_HERE.parent / "example", _HERE.parents[2]) if (path / "config" / "example.yaml").is_file()
    )
    project = (root / "config" / "example.yaml").read_text(encoding="utf-8")
    script = (_HERE / "qgis_script.py").read_text(encoding="utf-8")
    texts = {
        folder / "project.yaml": project.replace("../outputs/example", "outputs").replace(
            "../data_raw/cumberland", "data_raw"
        ),
        folder / SCRIPT: script.replace('"PYTHON_WITH_HEADPOND"', repr(sys.executable)),
    }
    data = root / "data_raw" / "cumberland"
    copies = {folder / "data_raw" / file.relative_to(data): file for file in data.rglob("*") if file.is_file()}
    if existing := [path for path in (*texts, *copies) if path.exists()]:
        raise InputError(existing[0], "it exists already, and would be overwritten", "Choose a new or empty folder.")
    try:
        for target, source in copies.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
        for target, text in texts.items():
            target.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(
            folder, f"the example cannot be written there ({error.strerror})", "Choose another folder."
        ) from None
    return folder / "project.yaml"
