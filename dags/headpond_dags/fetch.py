"""`headpond init --at` and `headpond fetch`: public data for a project's catchments, in a file that it includes."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely

from headpond.config.included import CATCHMENTS, FOLDER, INCLUDED, PARTS
from headpond.config.load import ProjectFile, as_yaml, included_values
from headpond.config.migrate import Values
from headpond.errors import HeadpondError, InputError
from headpond.inputs.vectors.features import read_layer, reproject
from headpond.public_data import copernicus, covers, power
from headpond.public_data.clips import Box
from headpond.public_data.downloads import Downloads, ServiceError
from headpond.units import Array
from headpond_dags.engine.runner import quiet
from headpond_dags.graph.files import InputFiles
from headpond_dags.scratch import terrain_stages

_HEADER = "# Written by `headpond fetch`, which writes it afresh. To change a key, give it in the project file.\n"
_WITHOUT = {
    "weather": "There are no flows, and so no plan, unless the project gives some",
    "land": "Flooded land is not told apart by its cover",
    "people": "Resettlement is not priced",
}
# In degrees.
_FIRST_MARGIN, _LEAST_MARGIN = 0.15, 0.01  # Around the points. Only the second is worth another tile.
_LAST_MARGIN = 0.05  # Around the catchments, with room for a powerhouse below.
_LEAST_GROWTH = 0.25
_WEATHER_MARGIN = 0.01  # A later run's catchments may differ by a few cells.
_OF_THE_GROUND = ("format_version", "terrain", "axes", "places", "places_file")


@dataclass
class Fetched:
    """`values` are the keys of the included file."""

    values: Values
    lacking: list[str] = field(default_factory=list)

    def put(self, part: str, keys: dict[str, Any], credit: str) -> None:
        section = PARTS[part].section
        self.values[section] = self.values.get(section, {}) | keys
        self.values.setdefault("credits", {})[PARTS[part].title] = credit


def parts_named(text: str) -> list[str]:
    parts = [part.strip().lower() for part in text.split(",") if part.strip()]
    if not parts or not set(parts) <= set(PARTS):
        raise InputError(f"--fetch {text}", "it is not a list of parts", f"Name some of {','.join(PARTS)}.")
    return parts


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


@dataclass(frozen=True)
class _Catchments:
    """In degrees."""

    outline: shapely.Geometry
    leaks: Array  # The points by which a run would find them cut.
    lines: list[str]  # On each point's river.


def _catchments(file: ProjectFile) -> _Catchments:
    project = file.project()
    assert project.axes is not None
    axes = InputFiles().axes(project.axes, None) if project.axes.file else []
    scratch = tempfile.TemporaryDirectory(prefix="headpond-", ignore_cleanup_errors=True)
    with terrain_stages(project, scratch, quiet) as (ground, runner):
        preview = runner.fetch(ground.preview(axes, [axis.name for axis in axes], with_outline=True))
        crs = ground.layout.frame.crs
    if preview.outline is None:
        raise InputError(file.source, "none of its axes or places lies on a river", "Check them in QGIS.")
    leaks = shapely.get_coordinates(reproject(preview.leaks, crs, "EPSG:4326"))
    return _Catchments(reproject(preview.outline, crs, "EPSG:4326"), leaks, preview.lines)


def _grown(box: Box, leaks: Array) -> Box:
    """The edge nearest to each leak moves out, but stops at the end of its tile before it enters another."""
    edges = list(box)
    for side in np.unique(np.abs(np.tile(leaks, 2) - box).argmin(axis=1)).tolist():
        outward, span = -1 if side < 2 else 1, box[side % 2 + 2] - box[side % 2]
        tiles_end = np.floor(outward * box[side] + 1e-9) + 1
        edges[side] = outward * float(min(outward * box[side] + max(span, _LEAST_GROWTH), tiles_end))
    return Box(*edges)


def _require_on_the_map(box: Box) -> None:
    if box.west < -180 or box.east > 180 or max(abs(box.south), abs(box.north)) > 84:
        cause = "it reaches the 180th meridian, or lies beyond 84° of latitude"
        raise InputError("the catchment", cause, "Download its tiles yourself, and give them with --dem.")


def _dem_keys(dem: copernicus.Dem, box: Box, folder: Path, home: Path) -> dict[str, Any]:
    _require_on_the_map(box)
    if not (paths := dem.clips(box, folder)):
        raise InputError(
            "the point", "it lies in the open sea", "Give the latitude first. South and west are negative."
        )
    names = [path.relative_to(home).as_posix() if path.is_relative_to(home) else str(path) for path in paths]
    cell_sizes = set()  # They differ where a 90 m tile stands in, and across such latitudes as 50°.
    for path in paths:
        with rasterio.open(path) as clip:
            cell_sizes.add(tuple(np.round(clip.res, 9)))
    return {"dem": names} | ({"mixed_tiles": "allow"} if len(cell_sizes) > 1 else {})


def _catchments_in(box: Box, dem: copernicus.Dem, file: ProjectFile) -> _Catchments:
    with tempfile.TemporaryDirectory(prefix="headpond-", ignore_cleanup_errors=True) as scratch:
        return _catchments(file.over({"terrain": _dem_keys(dem, box, Path(scratch), file.folder)}))


def _fetch_dem(file: ProjectFile, resolution_m: int, downloads: Downloads, found: Fetched) -> _Catchments:
    """Routes the flow on a growing box of the DEM, until no water may come in over its edges."""
    dem, points = copernicus.Dem(downloads, resolution_m), _points_box(file)
    tiles = points.widened(_LEAST_MARGIN).tiles(1)
    box = points.widened(_FIRST_MARGIN).within(Box(*tiles[0][:2], *tiles[-1][2:]))
    while len((catchments := _catchments_in(box, dem, file)).leaks):
        box = _grown(box, catchments.leaks)
    needed = Box(*shapely.total_bounds([catchments.outline, shapely.box(*points)])).widened(_LAST_MARGIN).within(box)
    if needed != box and not len((in_less := _catchments_in(needed, dem, file)).leaks):
        box, catchments = needed, in_less
    keys = _dem_keys(dem, box, file.folder / FOLDER, file.folder)
    found.values.pop("terrain", None)
    found.put("dem", keys, " ".join(map(copernicus.credit, sorted(dem.resolutions_m(box)))))
    return catchments


def _on_the_earlier_dem(file: ProjectFile, found: Fetched) -> _Catchments | None:
    """None unless it is there, and still holds all the points and their catchments."""
    terrain = found.values.get("terrain")
    if not terrain or not all((file.folder / name).is_file() for name in terrain["dem"]):
        return None
    file = file.over({"terrain": terrain})
    if not shapely.box(*_dem_box(file)).covers(shapely.box(*_points_box(file).widened(_LEAST_MARGIN))):
        return None
    return None if len((catchments := _catchments(file)).leaks) else catchments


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
        downloads.announce(PARTS[part].title, list(wanted[part]))
    for part in (part for part in wanted if part in parts):
        name = f"{FOLDER}/{part}.{'nc' if part == 'weather' else 'tif'}"
        try:
            if part == "weather":
                credit = power.write_weather(cells, downloads, home / name)
                grid = {"file": name, "heights": "elevation", "coarse": "true"}
                weather = {key: grid | {"variable": key} for key in ("precipitation", "temperature")}
                found.put(part, {"weather": weather}, credit)
            elif part == "land":
                covers.write_cover(covers.LAND, box, catchments, downloads, home / name)
                classes = {str(code): {"name": title} for code, title in covers.LAND_CLASSES.items()}
                found.put(part, {"land_cover": name, "land_classes": classes}, covers.LAND.credit)
            else:
                covers.write_cover(covers.PEOPLE, box, catchments, downloads, home / name)
                found.put(part, {"population": name}, covers.PEOPLE.credit)
        except ServiceError as error:
            has_earlier = PARTS[part].title in found.values.get("credits", {})
            follows = "What was fetched before is kept" if has_earlier else _WITHOUT[part]
            found.lacking.append(f"{PARTS[part].title} could not be fetched: {error}. {follows}.")


def _resolution_m(found: Fetched) -> int:
    """That of an earlier fetch, and else the finer."""
    return 90 if found.values.get("credits", {}).get(PARTS["dem"].title) == copernicus.credit(90) else 30


def fetch_public_data(
    own: ProjectFile, parts: Sequence[str], resolution_m: int | None, downloads: Downloads
) -> list[str]:
    """`own` is the project without what it includes. Returns a sentence on each part that is lacking.

    With no `resolution_m`, a DEM that was fetched before is kept if it is enough.
    """
    path = own.folder / INCLUDED
    found = Fetched(included_values(path) if path.exists() else {})
    terrain_only = ProjectFile(
        own.source, own.folder, {key: own.values[key] for key in _OF_THE_GROUND if key in own.values}
    )
    try:
        if "dem" in parts:
            earlier = None if resolution_m else _on_the_earlier_dem(terrain_only, found)
            catchments = earlier or _fetch_dem(terrain_only, resolution_m or _resolution_m(found), downloads, found)
        with_dem = terrain_only.over({"terrain": found.values.get("terrain", {})})
        if "dem" not in parts:
            catchments = _catchments(with_dem)
        for line in catchments.lines:
            downloads.say(line)
        (own.folder / FOLDER).mkdir(exist_ok=True)
        (own.folder / CATCHMENTS).write_text(shapely.to_geojson(catchments.outline.simplify(1e-4)), encoding="utf-8")
        _fetch_layers(with_dem, parts, catchments.outline, downloads, found)
        notes = "".join(f"# Lacking: {' '.join(line.split())}\n" for line in found.lacking)
        path.write_text(_HEADER + notes + as_yaml(found.values), encoding="utf-8")
    except ServiceError as error:
        raise HeadpondError(
            f"The DEM could not be fetched: {error}. Try again later, or give a DEM of your own."
        ) from None
    except OSError as error:
        raise InputError(own.folder, f"it cannot be written ({error.strerror})", "Close its files in QGIS.") from None
    return found.lacking
