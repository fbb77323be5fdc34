"""The tables of the sites: their status, storage, fits and ranking."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headpond.export.sizes import is_completed, reference_mcm
from headpond.export.study import Study
from headpond.export.tables.estimate import DIMENSIONS, plant_rating
from headpond.export.tables.notices import site_notices
from headpond.hydrology.river import accumulate, links
from headpond.inputs.vectors.fields import LAYER_FIELDS, SITE_COLUMNS, SIZE_FIELDS
from headpond.names import distinct
from headpond.studies.verdicts import as_a_substitute, why_rejected
from headpond.terrain.pools.band import lowered

if TYPE_CHECKING:
    from headpond.terrain.pools.tables import SiteTable
    from headpond.terrain.siting.network import Outlet

STORAGE_COLUMNS = ["site_id", "level_m", "height_m", "area_km2", "volume_mcm", "crest_length_m", "fill_m3", "dam_cost"]
_BAND_COLUMNS = ("volume_low_mcm", "volume_high_mcm", "fill_low_m3", "fill_high_m3")
_ITEMISED_COLUMNS = (
    *("surcharge_cost", "foundation_cost", "diversion_cost", "outlet_cost", "access_cost", "contingency_cost"),
    *("surcharge_m", "spillway_width_m", "spillway_outflow_m3s", "flood_crest_length_m"),
)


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


def _measured(table: "SiteTable", outlet: "Outlet | None") -> dict[str, object]:
    section, limit, lake = table.survey.section, table.survey.limit, table.survey.lake
    if section is None or limit is None or outlet is None:
        return {}
    return {
        "bed_m": table.bed_m,
        "dem_bed_m": section.dem_bed_m,
        "max_level_m": limit.level_m,
        "limited_by": limit.cause,
        "storage_above_water": lake is not None and not (table.completed and lake.at_dam),
        "confidence": lowered(table.confidence, outlet.total_km2, outlet.other_km2),
    } | dict(zip(("escape_x", "escape_y"), limit.xy or (), strict=False))


def with_attributes(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    """With the fields of the user's axes. One that bears the name of any result gains the prefix `axis_`."""
    if not (fields := list(dict.fromkeys(name for own in study.attributes.values() for name in own))):
        return table
    taken = {*SITE_COLUMNS, *SIZE_FIELDS, *LAYER_FIELDS, *DIMENSIONS}
    names, table = distinct([f"axis_{name}" if name.casefold() in taken else name for name in fields]), table.copy()
    for name, field in zip(names, fields, strict=True):
        every = [own[field] for own in study.attributes.values() if field in own]
        kinds = {type(value) for value in every}
        kind = (
            "boolean" if kinds == {bool} else "Int64" if kinds == {int} else float if kinds <= {int, float} else object
        )
        values = [study.attributes.get(site, {}).get(field) for site in table["site_id"]]
        texts = [value if value is None or kind is not object else str(value) for value in values]
        table[name] = pd.Series(texts, table.index, dtype=kind)
    return table


def sites_table(study: Study) -> pd.DataFrame:
    rows = []
    for name in study.sites:
        row: dict[str, object] = {"site_id": name, "status": study.status(name), "file_name": study.stems[name]}
        if curves := study.curves.get(name):
            top_m = None if curves.bed_m is None else curves.bed_m + float(curves.height(curves.max_mcm))
            row |= {
                "bed_m": None if curves.bed_m is None else curves.bed_m + curves.below_bed_m,
                "max_level_m": top_m,
                "max_storage_mcm": curves.max_mcm,
                "limited_by": "max_height",
            }
        outlet = study.network.outlets.get(name) if study.network else None
        if study.network and outlet:
            row["catchment_km2"] = outlet.total_km2
            row["other_catchment_km2"] = outlet.other_km2
            row["local_catchment_km2"] = study.network.site_local_km2.get(name)
            row["downstream_site_id"] = _declared_areas(study, name).get(
                "downstream_site_id", study.network.next_site.get(name)
            )
        else:
            row |= _declared_areas(study, name)
        if name in study.surveys and not study.sites[name].declared:
            row |= _measured(study.surveys[name], outlet)
        rows.append(row | {"message": " ".join(map(str, site_notices(study, name)))})
    return pd.DataFrame(rows, columns=list(SITE_COLUMNS))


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
    later = [*_BAND_COLUMNS, *(column for column in _ITEMISED_COLUMNS if column in table)]
    columns = [column for column in dict.fromkeys([*STORAGE_COLUMNS, *table.columns]) if column not in later]
    table = table.reindex(columns=[*columns, *later])
    return table.fillna({column: 0.0 for column in table.columns if column.startswith("land_class_")})


def fits_table(study: Study) -> pd.DataFrame:
    return pd.DataFrame([{"site_id": name} | fit for name, curves in study.curves.items() for fit in curves.fits])


def verdict(study: Study, name: str) -> str:
    if study.status(name) != "ok":
        return str(site_notices(study, name)[0])
    if study.figures is None or study.sizes is None:
        return ""
    if name in study.built:
        return "It exists." if study.sites[name].existing else "Chosen."
    if name in study.sizes.left_out:
        return study.sizes.left_out[name]
    why = why_rejected(study.figures, name, study.alone.get(name), study.rejected(name), study.timed_out, study.money)
    heights = study.operated.heights.get(name, []) if study.operated else []
    return why + as_a_substitute(study.figures, name, heights)


def _uses(study: Study, name: str) -> dict[str, object]:
    """Of the design that is built or, if none is, shown."""
    if study.figures is None:
        return {}
    if name in study.built:
        works, energy_gwh = study.built[name], study.figures.mean("energy_gwh", name)
    elif site := study.unbuilt(name):
        works, energy_gwh = site.works, site.energy_gwh
    else:
        return {}
    uses: dict[str, object] = {
        "power_mw": works.power_mw,
        "energy_gwh": energy_gwh,
        "irrigation_ha": works.irrigation_ha,
    }
    return uses | (plant_rating(study.figures.basin.dams[name], works) if works.power_mw else {})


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
                if "fill_m3" in curves.rows and size and not is_completed(study, name):
                    row["storage_per_fill"] = (
                        1e6 * size / np.interp(size, curves.rows["volume_mcm"], curves.rows["fill_m3"])
                    )
            row["cost_per_m3"] = cost / size if size and not study.sites[name].existing else None
        if alone := study.alone.get(name):
            row["worth_alone"] = alone.gain
        row["cost_per_mwh"] = study.cost_per_mwh(name)
        if without := study.without.get(name):
            row |= {"loss_without": without.loss, "deficit_without": without.deficit}
        rows.append(row | _uses(study, name))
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
    uses = ["power_mw", "energy_gwh", "irrigation_ha", "design_flow_m3s", "net_head_m"]
    table = pd.DataFrame(rows, columns=[*columns, "worth_alone", "loss_without", "verdict", "deficit_without", *uses])
    table = table.astype(dict.fromkeys([*columns[3:], "worth_alone", "loss_without", *uses], float))
    return table.sort_values(["built", "cost_per_m3"], ascending=[False, True], kind="stable", ignore_index=True)
