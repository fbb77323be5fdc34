"""The catchments stage: each site's and place's total and local area, and which lies downstream of which."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from headpond.config.base import VectorFile
from headpond.config.terrain import Place
from headpond.errors import InputError
from headpond.inputs.vectors import read_layer, reproject
from headpond.terrain.catchment import Catchment
from headpond.terrain.drainage import Drainage
from headpond.terrain.tables import SiteTable


@dataclass(frozen=True)
class Outlet:
    """A site or a place on the river. Its `downstream` and `local_km2` are among sites and places alike."""

    catchment: Catchment
    xy: tuple[float, float]
    total_km2: float
    local_km2: float
    downstream: str | None
    cut: bool


@dataclass(frozen=True)
class Network:
    """Outlets from upstream to downstream, and for each site the next site and its area below other sites."""

    outlets: dict[str, Outlet] = field(default_factory=dict)
    next_site: dict[str, str | None] = field(default_factory=dict)
    site_local_km2: dict[str, float] = field(default_factory=dict)


def _place_points(
    places: dict[str, Place], file: VectorFile | None, crs: str
) -> dict[str, tuple[object, shapely.Point]]:
    points: dict[str, tuple[object, shapely.Point]] = {
        name: (f"places.{name}", reproject(shapely.Point(place.lon, place.lat), "EPSG:4326", crs))
        for name, place in places.items()
    }
    if file:
        layer = read_layer(file, ("Point",))
        for name, shape in zip(layer.names("place"), layer.in_crs(crs), strict=True):
            if shapely.get_num_coordinates(shape) != 1:
                raise InputError(file.file, f"place '{name}' is not one point", "Mark each place with one point.")
            points.setdefault(name, (f"{file.file}, place '{name}'", shape.centroid))
    return points


def _next_down(catchments: dict[str, Catchment]) -> dict[str, str | None]:
    """For each, the first of the later ones whose catchment holds its river."""
    names = list(catchments)
    numbers = np.array([catchment.main_number for catchment in catchments.values()])
    below: dict[str, str | None] = dict.fromkeys(names)
    for index in reversed(range(len(names))):
        for upper in np.flatnonzero(catchments[names[index]].holds(numbers[:index])):
            below[names[upper]] = names[index]
    return below


def _feeders(below: dict[str, str | None]) -> dict[str, list[str]]:
    feeders: dict[str, list[str]] = {name: [] for name in below}
    for name, lower in below.items():
        if lower is not None:
            feeders[lower].append(name)
    return feeders


def link_catchments(
    drainage: Drainage,
    tables: dict[str, SiteTable],
    true_km2: dict[str, float],
    axes_name: str = "axes",
    gauged: tuple[str, ...] = (),
    places: dict[str, Place] | None = None,
    places_file: VectorFile | None = None,
    clipped_to_basin: bool = False,
) -> Network:
    """`gauged` names the sites whose inflow is given, which a cut catchment cannot mislead."""
    _require_usable(tables, axes_name)
    frame = drainage.frame
    catchments = {name: table.survey.catchment for name, table in tables.items() if table.survey.catchment}
    for name, (source, point) in _place_points(places or {}, places_file, frame.crs).items():
        if name in tables:
            raise InputError(source, "an axis has the same name", "Rename one of them.")
        if (cell := drainage.nearest_stream(np.array(point.coords[0]))) is None:
            raise InputError(
                source,
                "it is off the DEM, or over three cells from any stream",
                "Check its coordinates, or move it onto the river.",
            )
        catchments[name] = Catchment.above(drainage, np.array(cell[:1]), np.array(cell[1:]))
    true_km2 = true_km2 | {name: p.catchment_km2 for name, p in (places or {}).items() if p.catchment_km2}
    # A place in a dam's own cell counts as below the dam.
    catchments = dict(
        sorted(catchments.items(), key=lambda item: (item[1].main_cells, item[0] not in tables, item[1].cells))
    )
    below, outlets = _next_down(catchments), dict[str, Outlet]()
    for name, feeders in _feeders(below).items():
        catchment, above = catchments[name], [outlets[feeder] for feeder in feeders]
        cells, edge_cells = catchment.less([outlet.catchment for outlet in above], drainage)
        total_km2 = cells * frame.cell_km2 + sum(outlet.total_km2 for outlet in above)
        cut = (edge_cells > 0 and not clipped_to_basin) or any(outlet.cut for outlet in above)
        total_km2, cut = true_km2.get(name, total_km2), cut and name not in true_km2 and name not in gauged
        if (local_km2 := total_km2 - sum(outlet.total_km2 for outlet in above)) < -1e-9:
            raise InputError(
                f"site or place '{name}'",
                f"its true catchment of {total_km2:g} km² is less than that of {', '.join(feeders)} above it",
                "Correct the areas.",
            )
        xy = tuple(frame.centres(*catchment.outlets[0]))
        outlets[name] = Outlet(catchment, xy, total_km2, max(local_km2, 0.0), below[name], cut)
    next_site = _next_down({name: catchment for name, catchment in catchments.items() if name in tables})
    local = {
        name: max(outlets[name].total_km2 - sum(outlets[feeder].total_km2 for feeder in feeders), 0.0)
        for name, feeders in _feeders(next_site).items()
    }
    return Network(outlets, next_site, local)


def _require_usable(tables: dict[str, SiteTable], source: str) -> None:
    """A run needs one site with a pool or, failing that, a valley whose catchment it can report."""
    if not any(table.survey.status in ("ok", "no_storage") for table in tables.values()):
        faults = "".join(
            f"\n  {name}: {t.survey.status}. {' '.join(t.survey.notes)}" for name, t in list(tables.items())[:20]
        )
        raise InputError(source, "no axis is usable", f"Mend at least one:{faults}")
