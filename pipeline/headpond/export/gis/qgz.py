"""The zip file that holds a QGIS project."""

import re
import zipfile
from pathlib import Path

PROJECT, _INSIDE = "project.qgz", "project.qgs"


def write_qgz(path: Path, document: str) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_INSIDE), document, zipfile.ZIP_DEFLATED)


def relink(source: Path, target: Path, spares: dict[str, str]) -> None:
    """A copy whose results are read from the files that took spare names."""
    with zipfile.ZipFile(source) as archive:
        document = archive.read(_INSIDE).decode()
    for name, spare in spares.items():
        document = re.sub(rf'(?<=[>"]\./){re.escape(name)}(?=[|<"])', spare, document)
    write_qgz(target, document)
