"""`headpond init`: a project for the user's own basin, or the example, with its schema and the QGIS script."""

import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from headpond.config import schema
from headpond.config.costs import PRICE_YEAR
from headpond.config.included import CATCHMENTS, INCLUDED
from headpond.config.load import ProjectFile, as_yaml
from headpond.config.migrate import FORMAT_VERSION
from headpond.errors import InputError
from headpond.names import clean, near_path
from headpond.notices import Notice
from headpond_dags.check import check_inputs
from headpond_dags.engine.runner import Progress
from headpond_dags.graph.files import InputFiles
from headpond_dags.suggest import suggest_to_file

if TYPE_CHECKING:
    from headpond.export.gis.suggestions import SuggestedAxis

PROJECT, SCRIPT, AXES = "project.yaml", "headpond_processing.py", "axes.gpkg"
_OUTLET = "outlet"
_WITHOUT_FLOWS = "As it stands, it gives catchments, storage and cost tables, and maps."
_POINT = re.compile(r"([+-]?\d+(?:\.\d*)?)°? ?([NS])?(?: ?[,;] ?| )([+-]?\d+(?:\.\d*)?)°? ?([EW])?", re.IGNORECASE)
_HERE = Path(__file__).parent
# Judgements: a first search takes no catchment under this share of the DEM, or this area if that is less.
_CATCHMENT_SHARE, _CATCHMENT_KM2 = 0.01, 50.0


def _require_new(paths: Iterable[Path]) -> None:
    if existing := [path for path in paths if path.exists()]:
        raise InputError(existing[0], "it exists already, and would be overwritten", "Choose a new or empty folder.")


def _texts(folder: Path, project: str) -> dict[Path, str]:
    script = (_HERE / "qgis_script.py").read_text(encoding="utf-8")
    return {
        folder / PROJECT: schema.HEADER + project,
        folder / schema.FILE_NAME: schema.schema_text(),
        folder / SCRIPT: script.replace('"PYTHON_WITH_HEADPOND"', repr(sys.executable)),
    }


def _write(folder: Path, texts: dict[Path, str], copies: dict[Path, Path]) -> None:
    try:
        for target in (*texts, *copies):
            target.parent.mkdir(parents=True, exist_ok=True)
        for target, source in copies.items():
            shutil.copyfile(source, target)
        for target, text in texts.items():
            target.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(folder, f"it cannot be written ({error.strerror})", "Choose another folder.") from None


def write_example(folder: Path) -> None:
    # In a checkout the example lies in the repository; a wheel carries a copy.
    root = next(
        path for path in (_HERE.parent / "example", _HERE.parents[2]) if (path / "config" / "example.yaml").is_file()
    )
    project = (root / "config" / "example.yaml").read_text(encoding="utf-8")
    texts = _texts(
        folder, project.replace("../outputs/example", "outputs").replace("../data_raw/cumberland", "data_raw")
    )
    data = root / "data_raw" / "cumberland"
    copies = {folder / "data_raw" / file.relative_to(data): file for file in data.rglob("*") if file.is_file()}
    _require_new([*texts, *copies])
    _write(folder, texts, copies)


def _first_search(file: ProjectFile, out: Path, progress: Progress) -> list["SuggestedAxis"]:
    """The usual smallest catchment passes nothing on a small DEM, and mere brooks on a large one."""
    project = file.project()
    frame = InputFiles().tiles(project.terrain)[1].frame
    km2 = frame.shape[0] * frame.shape[1] * frame.cell_km2
    assert project.axes is not None and project.axes.suggest is not None
    if "min_catchment_km2" not in project.axes.suggest.model_fields_set:
        file = file.changed({"axes.suggest.min_catchment_km2": min(_CATCHMENT_KM2, _CATCHMENT_SHARE * km2)})
    try:
        return suggest_to_file(file, out, progress)
    except InputError as error:
        mend = f"{error.mend} Pass such a filter as --set axes.suggest.min_height_m=5, or draw axes and pass --axes."
        raise (InputError(error.source, error.cause, mend) if "search" in str(error.source) else error) from None


@contextmanager
def _made(folder: Path) -> Iterator[None]:
    """No path can lead out of a folder until it is made. After a fault, it goes again."""
    new = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(folder, f"it cannot be written ({error.strerror})", "Choose another folder.") from None
    try:
        yield
    except BaseException:
        with suppress(OSError):
            for path in new:
                path.rmdir()
        raise


@dataclass(frozen=True)
class Start:
    """What `init` was given. `fetch` adds public data to the project's folder, and returns what is lacking."""

    dem: Sequence[str]
    axes: Path | None
    settings: Mapping[str, object]
    at: tuple[float, float] | None = None
    fetch: Callable[[ProjectFile], list[str]] | None = None


def point_of(text: str) -> tuple[float, float]:
    """Latitude and longitude, from `47.41,9.33` or `47.41N 9.33E`."""
    match = _POINT.fullmatch(text.replace("−", "-").strip())
    if not match or any(
        hemisphere and number[0] == "-" for number, hemisphere in (match.group(1, 2), match.group(3, 4))
    ):
        raise InputError(
            f"--at {text}", "it is not LAT,LON", "Write decimal degrees with points, as in --at=-13.52,-71.97."
        )
    lat = float(match[1]) * (-1 if (match[2] or "").upper() == "S" else 1)
    lon = float(match[3]) * (-1 if (match[4] or "").upper() == "W" else 1)
    if abs(lat) > 90 or not -180 <= lon <= 360:
        raise InputError(f"--at {text}", "it is not on Earth", "Give the latitude first.")
    return lat, lon - 360 * (lon > 180)


def _first_keys(home: Path, start: Start) -> ProjectFile:
    values: dict[str, object] = {"format_version": str(FORMAT_VERSION), "name": clean(home.name) or "Study"}
    if start.fetch:
        values["include"] = INCLUDED
    if tiles := [near_path(Path(path).expanduser(), home) for path in start.dem]:
        values["terrain"] = {"dem": tiles[0] if len(tiles) == 1 else tiles}
    values["axes"] = {"file": near_path(start.axes, home)} if start.axes else {"suggest": dict[str, object]()}
    if start.at:
        values["places"] = {_OUTLET: {"lon": f"{start.at[1]:.7g}", "lat": f"{start.at[0]:.7g}"}}
    return ProjectFile("headpond init", home, values).changed(start.settings)


def write_own_basin(
    folder: Path, start: Start, progress_bar: Callable[[], AbstractContextManager[Progress]]
) -> tuple[list["SuggestedAxis"], list[Notice]]:
    """A DEM and axes stay where they are. Without axes, it searches for some, which the user can then edit."""
    _require_new(folder / name for name in (PROJECT, schema.FILE_NAME, SCRIPT, *([] if start.axes else [AXES])))
    own, lacking, suggested = _first_keys(folder.resolve(), start), [], []
    with _made(own.folder):
        if start.fetch:
            own.changed({"terrain.dem": "to come"}).project()  # A mistyped key is found before any download.
            lacking = start.fetch(own)
        file = own.with_included()
        (found := check_inputs(file)).require_sound()
        if not start.axes:
            is_free = start.at and "within" not in own.values["axes"].get("suggest", {})
            search = file.changed({"axes.suggest.within": CATCHMENTS}) if is_free else file
            with progress_bar() as progress:
                suggested = _first_search(search, folder / AXES, progress)
            kept = {key: value for key, value in own.values["axes"].items() if key != "suggest"}
            own = own.changed({"axes": {"file": AXES} | kept})
    template = (_HERE / "own_basin.yaml").read_text(encoding="utf-8")
    has_flows = file.project().hydrology is not None
    state = "It has flows, and gives a plan once it has a price: see 2 below." if has_flows else _WITHOUT_FLOWS
    text = template.format(given=as_yaml(own.values), price_year=PRICE_YEAR, state=state)
    _write(folder, _texts(folder, text), {})
    again = f' To try again, run: headpond fetch "{folder / PROJECT}"'
    return suggested, [Notice("data_lacking", line + again) for line in lacking] + found.notices
