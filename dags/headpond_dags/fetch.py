"""`headpond init --at` and `headpond fetch`: public data for a project's catchments, in a file that it includes."""

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from headpond.config.load import ProjectFile, as_yaml, included_values
from headpond.config.migrate import Values
from headpond.errors import HeadpondError, InputError
from headpond.inputs.vectors.features import read_layer, reproject
from headpond.public_data import copernicus, covers, power
from headpond.public_data.clips import Box
from headpond.public_data.downloads import Downloads, ServiceError
from headpond_dags.engine.runner import quiet
from headpond_dags.graph.files import InputFiles
from headpond_dags.scratch import terrain_stages

PARTS = ("dem", "weather", "land", "people")
INCLUDED, FOLDER = "public_data.yaml", "public_data"
CATCHMENTS = f"{FOLDER}/catchments.geojson"
_HEADER = "# Written by `headpond fetch`, which writes it afresh. To change a key, give it in the project file.\n"
_TITLES = {"dem": "Elevation", "weather": "Weather", "land": covers.LAND.title, "people": covers.PEOPLE.title}
_WITHOUT = {
    "weather": "There are no flows, and so no plan, unless the project gives some",
    "land": "Flooded land is not told apart by its cover",
    "people": "Resettlement is not priced",
}
# In degrees. Around the points at first, around the catchments at last, and the least that an edge moves.
_FIRST_MARGIN, _LAST_MARGIN, _LEAST_GROWTH = 0.15, 0.05, 0.25
_EDGE_CELLS = 5  # A catchment that comes so near an edge may go on beyond it.
_WEATHER_MARGIN = 0.01  # A later run's catchments may differ by a few cells.
_OF_THE_GROUND = ("format_version", "terrain", "axes", "places", "places_file")


@dataclass
class Fetched:
    """`values` are the keys of the included file."""

    values: Values
    lacking: list[str] = field(default_factory=list)

    def put(self, part: str, section: str, keys: dict[str, Any], credit: str) -> None:
        self.values[section] = self.values.get(section, {}) | keys
        self.values.setdefault("credits", {})[_TITLES[part]] = credit


def parts_named(text: str) -> list[str]:
    parts = [part.strip().lower() for part in text.split(",") if part.strip()]
    if not parts or not set(parts) <= set(PARTS):
        raise InputError(f"--fetch {text}", "it is not a list of parts", f"Name some of {','.join(PARTS)}.")
    return parts


def parts_not_given(own: Values) -> list[str]:
    """`own` is the project file alone."""
    keys = {
        "dem": ("terrain", ["dem"]),
        "weather": ("hydrology", ["weather", "soil", "runoff_grid", "monthly_shares"]),
        "land": ("impacts", ["land_cover"]),
        "people": ("impacts", ["population"]),
    }
    return [part for part, (section, names) in keys.items() if not set(names) & set(own.get(section) or ())]


def _points_box(file: ProjectFile) -> Box:
    """Around the project's places and axes."""
    project = file.changed({"terrain.dem": "to come"}).project()
    shapes = [shapely.Point((place.lon + 180) % 360 - 180, place.lat) for place in project.places.values()]
    if project.places_file:
        shapes += read_layer(project.places_file, ("Point",)).in_crs("EPSG:4326")
    if project.axes and project.axes.file:
        shapes += [reproject(axis.geometry, axis.crs, "EPSG:4326") for axis in InputFiles().axes(project.axes, None)]
    bounds = shapely.total_bounds(shapes) if shapes else [np.nan]
    if not np.isfinite(bounds).all():
        raise InputError(file.source, "it has no place or axis to fetch data for", "Add one, or start with --at.")
    return Box(*map(float, bounds))


def _catchments(file: ProjectFile) -> tuple[shapely.Geometry, list[str]]:
    """In degrees, as one shape, and a line on each point's river."""
    project = file.project()
    assert project.axes is not None
    axes = InputFiles().axes(project.axes, None) if project.axes.file else []
    scratch = tempfile.TemporaryDirectory(prefix="headpond-", ignore_cleanup_errors=True)
    with terrain_stages(project, scratch, quiet) as (ground, runner):
        preview = runner.fetch(ground.preview(axes, [axis.name for axis in axes], with_outline=True))
        crs = ground.layout.frame.crs
    if preview.outline is None:
        raise InputError(file.source, "none of its axes or places lies on a river", "Check them in QGIS.")
    return reproject(preview.outline, crs, "EPSG:4326"), preview.lines


def _grown(box: Box, catchments: Box, near: float) -> Box:
    """Each edge that the catchments reach moves out, but stops at the end of its tile before it enters another."""
    edges = list(box)
    for side, outward in enumerate((-1, -1, 1, 1)):
        span = box[side % 2 + 2] - box[side % 2]
        if outward * (box[side] - catchments[side]) < near * (1 if side % 2 else 1 / np.cos(np.radians(box.north))):
            tiles_end = np.floor(outward * box[side] + 1e-9) + 1
            edges[side] = outward * float(min(outward * box[side] + max(span, _LEAST_GROWTH), tiles_end))
    return Box(*edges)


def _require_on_the_map(box: Box) -> None:
    if box.west < -180 or box.east > 180 or max(abs(box.south), abs(box.north)) > 84:
        cause = "it reaches the 180th meridian, or lies beyond 84° of latitude"
        raise InputError("the catchment", cause, "Download its tiles yourself, and give them with --dem.")


def _dem_keys(paths: list[Path], home: Path, dem: copernicus.Dem, box: Box) -> dict[str, Any]:
    """North and south of 50°, as at 90 m, a tile's cells have another size."""
    names = [path.relative_to(home).as_posix() if path.is_relative_to(home) else str(path) for path in paths]
    return {"dem": names} | ({"mixed_tiles": "allow"} if len(dem.resolutions_m(box)) > 1 else {})


def _fetch_dem(file: ProjectFile, resolution_m: int, downloads: Downloads, found: Fetched) -> shapely.Geometry:
    """Routes the flow on a growing box of the DEM, until the catchments reach none of its edges."""
    dem, points, near = copernicus.Dem(downloads, resolution_m), _points_box(file), _EDGE_CELLS * resolution_m / 111_000
    tiles = points.widened(3 * near).tiles(1)
    box = points.widened(_FIRST_MARGIN).within(Box(*tiles[0][:2], *tiles[-1][2:]))
    with tempfile.TemporaryDirectory(prefix="headpond-", ignore_cleanup_errors=True) as scratch:
        while True:
            _require_on_the_map(box)
            paths = dem.clips(box, folder := Path(tempfile.mkdtemp(dir=scratch)))
            if not paths:
                raise InputError(
                    "the point", "it lies in the open sea", "Give the latitude first, with south and west negative."
                )
            keys = _dem_keys(paths, file.folder, dem, box)
            catchments, lines = _catchments(file.changed({f"terrain.{key}": value for key, value in keys.items()}))
            shutil.rmtree(folder, ignore_errors=True)
            if (wider := _grown(box, Box(*catchments.bounds), near)) == box:
                break
            box = wider
    for line in lines:
        downloads.say(line)
    box = Box(*shapely.total_bounds([catchments, shapely.box(*points)])).widened(_LAST_MARGIN).within(box)
    keys = _dem_keys(dem.clips(box, file.folder / FOLDER), file.folder, dem, box)
    found.values.pop("terrain", None)
    found.put("dem", "terrain", keys, " ".join(map(copernicus.credit, sorted(dem.resolutions_m(box)))))
    return catchments


def _dem_box(file: ProjectFile) -> Box:
    frame = InputFiles().tiles(file.project().terrain)[1].frame
    return Box(*reproject(shapely.box(*frame.bounds).segmentize(1000), frame.crs, "EPSG:4326").bounds)


def _fetch_layers(
    file: ProjectFile, parts: Sequence[str], catchments: shapely.Geometry, downloads: Downloads, found: Fetched
) -> None:
    """All are announced before any is downloaded. One that fails leaves what an earlier fetch gave."""
    box, home = _dem_box(file), file.folder
    cells = power.cells_over(catchments.buffer(_WEATHER_MARGIN))
    wanted = {
        "weather": cells.values(),
        "land": covers.LAND.tiles(box).values(),
        "people": covers.PEOPLE.tiles(box).values(),
    }
    for part in (part for part in wanted if part in parts):
        downloads.announce(_TITLES[part], list(wanted[part]))
    for part in (part for part in wanted if part in parts):
        name = f"{FOLDER}/{part}.{'nc' if part == 'weather' else 'tif'}"
        try:
            if part == "weather":
                credit = power.write_weather(cells, downloads, home / name)
                grid = {"file": name, "heights": "elevation", "coarse": "true"}
                weather = {key: grid | {"variable": key} for key in ("precipitation", "temperature")}
                found.put(part, "hydrology", {"weather": weather}, credit)
            elif part == "land":
                covers.write_cover(covers.LAND, box, catchments, downloads, home / name)
                classes = {str(code): {"name": title} for code, title in covers.LAND_CLASSES.items()}
                found.put(part, "impacts", {"land_cover": name, "land_classes": classes}, covers.LAND.credit)
            else:
                covers.write_cover(covers.PEOPLE, box, catchments, downloads, home / name)
                found.put(part, "impacts", {"population": name}, covers.PEOPLE.credit)
        except ServiceError as error:
            has_earlier = _TITLES[part] in found.values.get("credits", {})
            follows = "What was fetched before is kept" if has_earlier else _WITHOUT[part]
            found.lacking.append(f"{_TITLES[part]} could not be fetched: {error}. {follows}.")


def fetch_public_data(own: ProjectFile, parts: Sequence[str], resolution_m: int, downloads: Downloads) -> list[str]:
    """`own` is the project without what it includes. Returns a sentence on each part that is lacking."""
    path = own.folder / INCLUDED
    found = Fetched(included_values(path) if path.exists() else {})
    terrain_only = ProjectFile(
        own.source, own.folder, {key: own.values[key] for key in _OF_THE_GROUND if key in own.values}
    )
    try:
        if "dem" in parts:
            catchments = _fetch_dem(terrain_only, resolution_m, downloads, found)
        with_dem = terrain_only.over({"terrain": found.values.get("terrain", {})})
        if "dem" not in parts:
            catchments, _ = _catchments(with_dem)
        (own.folder / FOLDER).mkdir(exist_ok=True)
        (own.folder / CATCHMENTS).write_text(shapely.to_geojson(catchments.simplify(1e-4)), encoding="utf-8")
        _fetch_layers(with_dem, parts, catchments, downloads, found)
        notes = "".join(f"# Lacking: {' '.join(line.split())}\n" for line in found.lacking)
        path.write_text(_HEADER + notes + as_yaml(found.values), encoding="utf-8")
    except ServiceError as error:
        raise HeadpondError(
            f"The DEM could not be fetched: {error}. Try again later, or give a DEM of your own."
        ) from None
    except OSError as error:
        raise InputError(own.folder, f"it cannot be written ({error.strerror})", "Close its files in QGIS.") from None
    return found.lacking
