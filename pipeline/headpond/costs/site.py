"""The costs stage: each site's costs by level, and its head, area and cost as curves of storage."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from headpond.config.sites import CostLaw, Costs, Site
from headpond.config.terrain import Impacts
from headpond.costs.curves import (
    Curve,
    Polynomial,
    PowerLaw,
    Table,
    constant,
    fit_errors,
    fit_power_law,
    fit_with_origin,
)
from headpond.errors import InputError
from headpond.inputs.site_table import read_site_table

WORKS = ("dam_cost", "spillway_cost")
COMPENSATION = ("land_cost", "resettlement_cost", "buildings_cost", "roads_cost")


@dataclass(frozen=True)
class SiteCurves:
    """Curves of gross storage in mcm. `costs` are in millions, by their column's name."""

    height: Curve
    area: Curve
    costs: dict[str, Curve]
    max_mcm: float
    bed_m: float | None = None
    people: Curve = field(default_factory=lambda: constant(0.0))
    rows: pd.DataFrame | None = None
    fits: list[dict[str, object]] = field(default_factory=list)
    cost_fit: PowerLaw | None = None


def as_curve(law: CostLaw, scale: float = 1.0) -> PowerLaw:
    return PowerLaw(law.fixed * scale, law.factor * scale, law.exponent)


def _dam_cost(name: str, rows: pd.DataFrame, site: Site, costs: Costs) -> pd.Series:
    if "dam_cost" in rows:
        return rows["dam_cost"]
    if site.dam_type == "unit" and "crest_length_m" in rows:
        if costs.unit_per_m2 is None:
            raise InputError(
                f"site '{name}'", "its dam_type is unit, but there is no unit price", "Set costs.unit_per_m2."
            )
        return costs.unit_per_m2 * rows["crest_length_m"] * rows["height_m"] / 1e6
    column, price = ("rcc_size", costs.rcc_per_m) if site.dam_type == "rcc" else ("fill_m3", costs.fill_per_m3)
    if column in rows:
        return price * rows[column] / 1e6
    if site.existing:
        return 0 * rows["height_m"]
    raise InputError(
        f"site '{name}'",
        "nothing gives its dam's cost",
        "Set its dam_cost, or add a dam_cost column, or a crest_length_m column with dam_type: unit.",
    )


def _priced(name: str, rows: pd.DataFrame, site: Site, costs: Costs, impacts: Impacts) -> pd.DataFrame:
    columns = {column: values.to_numpy() for column, values in rows.items()}
    if site.dam_cost:
        columns["dam_cost"] = as_curve(site.dam_cost)(columns["volume_mcm"])
    else:
        columns["dam_cost"] = _dam_cost(name, rows, site, costs).to_numpy()
        columns["spillway_cost"] = costs.spillway_share * columns["dam_cost"]
        columns["land_cost"] = columns["area_km2"] * costs.land_per_ha / 1e4
        for code, land in impacts.land_classes.items():
            extra_per_ha = land.cost_per_ha - costs.land_per_ha
            columns["land_cost"] += columns.get(f"land_class_{code}_km2", 0) * extra_per_ha / 1e4
    for amount, cost, price in (
        ("people", "resettlement_cost", impacts.cost_per_person),
        ("buildings", "buildings_cost", impacts.cost_per_building),
        ("road_km", "roads_cost", impacts.cost_per_road_km),
    ):
        if amount in columns:
            columns[cost] = columns[amount] * price / 1e6
    works, compensation = (sum(columns.get(column, 0.0) for column in group) for group in (WORKS, COMPENSATION))
    columns.pop("rcc_size", None)
    return pd.DataFrame(columns | {"total_cost": works * (1 + costs.owner_share) + compensation})


def _from_rows(rows: pd.DataFrame, site: Site) -> SiteCurves:
    # Levels below the first wet cell all store nothing; the highest of them stands for the empty pool.
    rising = rows.drop_duplicates("volume_mcm", keep="last")
    volume = rising["volume_mcm"].to_numpy()
    useful = (rising["height_m"] >= min(site.min_height_m, rising["height_m"].max() / 2)).to_numpy()

    def curve(column: str) -> Table:
        values = rising[column].to_numpy()
        return Table(volume, values, fit_power_law(volume[useful], values[useful]))

    height, area, total = curve("height_m"), curve("area_km2"), curve("total_cost")
    fitted = {"head_m": (height, height.fit), "area_km2": (area, area.fit), "total_cost": (total, total.fit)}
    shapes: list[Curve] = [height, area]
    if site.table_fit == "quadratic":
        shapes = [fit_with_origin(volume, height.y, 2), fit_with_origin(volume, area.y, 1)]
        fitted |= {"head_m": (height, shapes[0]), "area_km2": (area, shapes[1])}
    costs: dict[str, Curve] = {column: curve(column) for column in WORKS + COMPENSATION if column in rows}
    if site.dam_cost:
        costs["dam_cost"] = as_curve(site.dam_cost)
    bed_m = float(rows["level_m"].iloc[0] - rows["height_m"].iloc[0])
    assert isinstance(total.fit, PowerLaw)
    return SiteCurves(
        shapes[0],
        shapes[1],
        costs,
        float(volume[-1]),
        None if np.isnan(bed_m) else bed_m,
        curve("people") if "people" in rows else constant(0.0),
        rows,
        [
            {"quantity": k, "formula": str(fit), **fit_errors(fit, volume[useful], t.y[useful])}
            for k, (t, fit) in fitted.items()
        ],
        total.fit,
    )


def site_curves(name: str, site: Site, rows: pd.DataFrame | None, costs: Costs, impacts: Impacts) -> SiteCurves:
    """From the site's own table or coefficients if it has them, else from its rows measured on the DEM."""
    if site.table:
        rows = read_site_table(site.table, site.bed_m)
    elif site.declared:
        if site.dam_cost is None and site.head_m and not site.existing:
            raise InputError(f"site '{name}'", "nothing gives its dam's cost", "Set its dam_cost.")
        law = as_curve(site.dam_cost or CostLaw(factor=0))
        return SiteCurves(
            Polynomial(site.head_m or (site.run_of_river_head_m or 0.0,)),
            Polynomial(site.area_km2 or (0.0,)),
            {"dam_cost": law},
            (site.max_storage_mcm or site.full_storage_mcm or 0.0) if site.head_m else 0.0,
            site.bed_m,
            cost_fit=as_curve(site.dam_cost or CostLaw(factor=0), 1 + costs.owner_share),
        )
    assert rows is not None
    return _from_rows(_priced(name, rows, site, costs, impacts), site)


def cost_sites(
    sites: dict[str, Site], measured: dict[str, pd.DataFrame | None], costs: Costs, impacts: Impacts
) -> dict[str, SiteCurves]:
    """The curves of every site that has a table, coefficients or a usable axis."""
    usable = {name: site for name, site in sites.items() if site.declared or measured.get(name) is not None}
    return {name: site_curves(name, site, measured.get(name), costs, impacts) for name, site in usable.items()}
