"""The tables of the sites: their status, storage, fits and ranking."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headpond.export.study import Study
from headpond.hydrology.river import accumulate, links
from headpond.names import rounded

if TYPE_CHECKING:
    from headpond.terrain.tables import SiteTable

CUT_MESSAGE = (
    "Its catchment reaches the DEM's edge or a void, so the area is only a lower bound and the site is kept out of "
    "the plan. Add tiles, or give its true_catchment_km2 or mean_inflow_m3s. If the DEM was clipped along the divide, "
    "set terrain.clipped_to_basin to true."
)
STORAGE_COLUMNS = ["site_id", "level_m", "height_m", "area_km2", "volume_mcm", "crest_length_m", "fill_m3", "dam_cost"]
_BAND_COLUMNS = ("volume_low_mcm", "volume_high_mcm", "fill_low_m3", "fill_high_m3")
_SITE_COLUMNS = [
    *("site_id", "status", "catchment_km2", "local_catchment_km2", "downstream_site_id", "bed_m", "max_level_m"),
    *("limited_by", "escape_x", "escape_y", "max_storage_mcm", "storage_above_water", "file_name", "message"),
    *("dem_bed_m", "confidence"),
]


def _size_notes(study: Study, name: str) -> list[str]:
    """What is in doubt at the size at which the site is built or ranked."""
    table, storage_mcm = study.surveys[name], reference_mcm(study, name)[0]
    assert table.rows is not None
    if table.rests_on_hollow(storage_mcm):
        return [
            "Much of its pool lies in a hollow, below the river bed at the axis or behind a sill too large to be a "
            "plugged gorge. If a river does run through, draw it in terrain.rivers: the dam may be higher than shown."
        ]
    if name not in study.built or study.sites[name].existing or table.confidence != "poor":
        return []
    low, high, fill, most_fill = (
        np.interp(storage_mcm, table.rows["volume_mcm"], table.rows[column])
        for column in ("volume_low_mcm", "volume_high_mcm", "fill_m3", "fill_high_m3")
    )
    return [
        f"The DEM is too coarse for this valley. The pool may hold {rounded(low)} to {rounded(high)} mcm, and the dam "
        f"may need {most_fill / fill - 1:.0%} more fill. Confirm it on a finer DEM."
    ]


def site_notes(study: Study, name: str) -> list[str]:
    if name not in study.surveys:
        return []
    outlet = study.network.outlets.get(name) if study.network else None
    notes = [CUT_MESSAGE] * bool(outlet and outlet.cut) + list(study.surveys[name].survey.notes)
    notes += outlet.notes if outlet else ()
    if study.sites[name].declared:
        notes.append("Its figures come from the curves given in the project, but its pool is mapped from the DEM.")
    elif name in study.curves:
        notes += _size_notes(study, name)
    return notes


def _declared_areas(study: Study, name: str) -> dict[str, object]:
    if study.inflows is None or name not in study.inflows.river:
        return {}
    below = links(study.inflows.river)
    areas = {node: reach.local_km2 for node, reach in study.inflows.river.items()}
    local = accumulate({node: None if node in study.sites else lower for node, lower in below.items()}, areas)
    lower = below[name]
    while lower is not None and lower not in study.sites:
        lower = below[lower]
    total = accumulate(below, areas)[name]
    return {
        "catchment_km2": total or None,
        "local_catchment_km2": local[name] if total else None,
        "downstream_site_id": lower,
    }


def _measured(table: "SiteTable") -> dict[str, object]:
    section, limit, lake = table.survey.section, table.survey.limit, table.survey.lake
    if section is None or limit is None:
        return {}
    return {
        "bed_m": table.bed_m,
        "dem_bed_m": section.dem_bed_m,
        "max_level_m": limit.level_m,
        "limited_by": limit.cause,
        "storage_above_water": lake is not None and not (table.completed and lake.at_dam),
        "confidence": table.confidence,
    } | dict(zip(("escape_x", "escape_y"), limit.xy or (), strict=False))


def sites_table(study: Study) -> pd.DataFrame:
    rows = []
    for name in study.sites:
        row: dict[str, object] = {"site_id": name, "status": study.status(name), "file_name": study.stems[name]}
        if curves := study.curves.get(name):
            top_m = None if curves.bed_m is None else curves.bed_m + float(curves.height(curves.max_mcm))
            row |= {
                "bed_m": curves.bed_m,
                "max_level_m": top_m,
                "max_storage_mcm": curves.max_mcm,
                "limited_by": "max_height",
            }
        if study.network and name in study.network.outlets:
            row["catchment_km2"] = study.network.outlets[name].total_km2
            row["local_catchment_km2"] = study.network.site_local_km2.get(name)
            row["downstream_site_id"] = _declared_areas(study, name).get(
                "downstream_site_id", study.network.next_site.get(name)
            )
        else:
            row |= _declared_areas(study, name)
        measured = name in study.surveys and not study.sites[name].declared
        row |= _measured(study.surveys[name]) if measured else {}
        rows.append(row | {"message": " ".join(site_notes(study, name))})
    return pd.DataFrame(rows, columns=_SITE_COLUMNS)


def storage_table(study: Study) -> pd.DataFrame:
    parts = [pd.DataFrame(columns=STORAGE_COLUMNS)]
    for name, curves in study.curves.items():
        rows = curves.rows
        if rows is None:
            volume = np.unique(np.linspace(0, curves.max_mcm, 41))
            height = curves.height(volume)
            rows = pd.DataFrame(
                {"level_m": height + (np.nan if curves.bed_m is None else curves.bed_m), "height_m": height}
            )
            rows = rows.assign(
                area_km2=curves.area(volume), volume_mcm=volume, dam_cost=curves.costs["dam_cost"](volume)
            )
        parts.append(rows.assign(site_id=name))
    table = pd.concat(parts[1:] or parts, ignore_index=True)
    columns = [column for column in dict.fromkeys([*STORAGE_COLUMNS, *table.columns]) if column not in _BAND_COLUMNS]
    table = table.reindex(columns=[*columns, *_BAND_COLUMNS])
    return table.fillna({column: 0.0 for column in table.columns if column.startswith("land_class_")})


def fits_table(study: Study) -> pd.DataFrame:
    return pd.DataFrame([{"site_id": name} | fit for name, curves in study.curves.items() for fit in curves.fits])


def _is_completed(study: Study, name: str) -> bool:
    """Whether it is an existing dam whose table ends at its own full level."""
    return name in study.surveys and study.surveys[name].completed


def reference_mcm(study: Study, name: str) -> tuple[float, str]:
    """The size at which a site is ranked and drawn, and what makes it so."""
    curves, alone = study.curves[name], study.alone.get(name)
    if name in study.built:
        return study.built[name].storage_mcm, "the plan"
    if alone:
        return alone.storage_mcm, "best alone"
    if curves.rows is None or not curves.rows["total_cost"].any() or _is_completed(study, name):
        return curves.max_mcm, "largest"
    height_m, volume_mcm, cost = (curves.rows[column].to_numpy() for column in ("height_m", "volume_mcm", "total_cost"))
    high_enough = height_m >= min(study.sites[name].min_height_m, height_m.max())
    with np.errstate(divide="ignore", invalid="ignore"):
        mcm_per_cost = np.nan_to_num(volume_mcm / cost)
    return float(volume_mcm[high_enough][np.argmax(mcm_per_cost[high_enough])]), "cheapest storage"


def verdict(study: Study, name: str) -> str:
    if study.status(name) != "ok":
        return site_notes(study, name)[0]
    if study.plan is None or study.assembled is None:
        return ""
    if name in study.built:
        return "Exists." if study.sites[name].existing else "Built."
    if name in study.assembled.left_out:
        return study.assembled.left_out[name]
    from headpond.studies.worth import why_rejected

    alone = study.alone.get(name)
    return why_rejected(study.assembled.basin, study.plan, name, alone.gain if alone else None, study.money)


def ranking_table(study: Study) -> pd.DataFrame:
    """Built sites first, then by the cost of storage."""
    rows = []
    for name in study.sites:
        row: dict[str, object] = {"site_id": name, "built": name in study.built, "verdict": verdict(study, name)}
        if (curves := study.curves.get(name)) and curves.max_mcm:
            size, basis = reference_mcm(study, name)
            row |= {"sized_for": basis, "height_m": float(curves.height(size)), "storage_mcm": size}
            cost = float(curves.cost_fit(size)) if curves.cost_fit else np.nan
            if curves.rows is not None:
                cost = float(np.interp(size, curves.rows["volume_mcm"], curves.rows["total_cost"]))
                if "fill_m3" in curves.rows and size and not _is_completed(study, name):
                    row["storage_per_fill"] = (
                        1e6 * size / np.interp(size, curves.rows["volume_mcm"], curves.rows["fill_m3"])
                    )
            row["cost_per_m3"] = cost / size if size and not study.sites[name].existing else None
        if alone := study.alone.get(name):
            row |= {"worth_alone": alone.gain, "cost_per_mwh": alone.cost_per_mwh}
        if study.plan and name in study.built and not study.sites[name].existing:
            from headpond.studies.worth import cost_per_mwh

            row |= {"cost_per_mwh": cost_per_mwh(study.plan, name), "loss_without": study.without.get(name)}
        rows.append(row)
    columns = [
        "site_id",
        "built",
        "sized_for",
        "height_m",
        "storage_mcm",
        "storage_per_fill",
        "cost_per_m3",
        "cost_per_mwh",
    ]
    table = pd.DataFrame(rows, columns=[*columns, "worth_alone", "loss_without", "verdict"])
    table = table.astype(dict.fromkeys([*columns[3:], "worth_alone", "loss_without"], float))
    return table.sort_values(["built", "cost_per_m3"], ascending=[False, True], kind="stable", ignore_index=True)
