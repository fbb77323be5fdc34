"""The costs stage: each site's costs by level, and its head, area and cost as curves of storage."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from headpond.config.costs import CostLaw, Costs
from headpond.config.defaults import GIVEN, source_of
from headpond.config.sites import WEIR_HEIGHTS_M, Site
from headpond.config.terrain import Impacts
from headpond.costs.body import Body
from headpond.costs.catalogue import catalogue_rows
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
from headpond.costs.dam import access_road, dam_works, weir_works
from headpond.costs.items import Item, by_law, contingency, given, measured, owners_costs
from headpond.errors import InputError
from headpond.hydrology.floods.design import DesignFlood
from headpond.inputs.site_table import read_site_table
from headpond.inputs.tailwater import read_tailwater
from headpond.notices import Notice
from headpond.terrain.pools.tables import SiteTable
from headpond.terrain.siting.access import Access
from headpond.terrain.siting.waterways import Diversion
from headpond.units import Array

_GIVEN_DAM = "Dam, spillway and land"
_WEIR_M = 3.0  # Assumed, for a weir that has no table.
_CRAMPED_M = 0.3
_DEPTH_TRIALS = 5


@dataclass(frozen=True)
class Setting:
    """What is known of a site beyond its own options."""

    table: SiteTable | None = None
    flood: DesignFlood | None = None
    diversion: Diversion | None = None
    access: Access = field(default_factory=Access)


@dataclass(frozen=True)
class SiteCurves:
    """Curves of gross storage in mcm. `costs` are in millions, by their column's name, and `items` are by row."""

    height: Curve
    area: Curve
    costs: dict[str, Curve]
    max_mcm: float
    bed_m: float | None = None
    people: Curve = field(default_factory=lambda: constant(0.0))
    rows: pd.DataFrame | None = None
    fits: list[dict[str, object]] = field(default_factory=list)
    cost_fit: PowerLaw | None = None
    items: tuple[Item, ...] = ()
    setting: Setting = Setting()
    safe_mcm: float = np.inf  # The largest pool whose design flood stays below the saddles and the axis's ends.
    weir: dict[str, float] = field(default_factory=dict)  # The columns on the flood, of a weir that has no table.
    below_bed_m: float = 0.0  # Of a diversion that is given by its head. Its `bed_m` and `height` start that far down.
    notices: tuple[Notice, ...] = ()  # On the site's own table.

    def at(self, column: str, storage_mcm: float) -> float | None:
        """A column of the table, if it has one."""
        if self.rows is None or column not in self.rows:
            return self.weir.get(column)
        rising = self.rows.drop_duplicates("volume_mcm", keep="last")
        return float(np.interp(storage_mcm, rising["volume_mcm"], rising[column]))

    def crest_length_m(self, storage_mcm: float) -> float | None:
        """As it is built: above the flood, if one was routed."""
        return self.at("flood_crest_length_m", storage_mcm) or self.at("crest_length_m", storage_mcm)

    def flood_at(self, storage_mcm: float) -> DesignFlood | None:
        """None unless the works are priced for one."""
        if self.setting.flood is None or not self.at("surcharge_m", storage_mcm):
            return None
        return self.setting.flood.at_size(float(self.height(storage_mcm)) - self.below_bed_m, storage_mcm)

    def is_weir(self, storage_mcm: float) -> bool:
        return any(item.name == "Weir" and item.cost for item in self.estimate(storage_mcm))

    def estimate(self, storage_mcm: float) -> list[Item]:
        """Without the owner's costs."""
        volume_mcm = np.zeros(1) if self.rows is None else self.rows["volume_mcm"].to_numpy()
        items = [item.between(storage_mcm, volume_mcm) for item in self.items]
        law = self.costs["dam_cost"]
        return [replace(item, cost=float(law(storage_mcm))) if item.name == _GIVEN_DAM else item for item in items]


def as_curve(law: CostLaw, scale: float = 1.0) -> PowerLaw:
    return PowerLaw(law.fixed * scale, law.factor * scale, law.exponent)


def _compensation(columns: dict[str, Array], site: Site, costs: Costs, impacts: Impacts) -> list[Item]:
    items, other_ha = [], 100 * columns["area_km2"]
    if not site.dam_cost:
        for code, land in impacts.land_classes.items():
            hectares = 100 * columns.get(f"land_class_{code}_km2", 0.0)
            name = f"Flooded land: {land.name}"
            if land.cost_per_ha is None:
                items.append(measured(costs, "land_per_ha", name, hectares, "ha", "land_cost"))
            else:
                items.append(given(name, hectares, "ha", hectares * land.cost_per_ha / 1e6, "land_cost"))
            other_ha = other_ha - hectares
        items.append(measured(costs, "land_per_ha", "Flooded land", other_ha, "ha", "land_cost"))
    for name, amount, unit, column, key in (
        ("Resettlement", "people", "people", "resettlement_cost", "cost_per_person"),
        ("Flooded buildings", "buildings", "buildings", "buildings_cost", "cost_per_building"),
        ("Flooded roads", "road_km", "km", "roads_cost", "cost_per_road_km"),
    ):
        if amount in columns:
            cost, source = columns[amount] * getattr(impacts, key) / 1e6, source_of(impacts, key, costs.scales)
            items.append(Item(name, columns[amount], unit, cost, source or GIVEN, column))
    return items


def _room_m(columns: dict[str, Array], site: Site, setting: Setting) -> Array:
    """How far a flood may rise above each level before it gets out, where the DEM shows that."""
    limit = setting.table.survey.limit if setting.table and not site.declared else None
    if limit is None or limit.cause == "max_height":
        return np.full(len(columns["height_m"]), np.inf)
    return np.asarray(limit.level_m - columns["level_m"])


def _works(
    name: str, rows: pd.DataFrame, site: Site, setting: Setting, costs: Costs
) -> tuple[list[Item], dict[str, Array]]:
    """The items, and the table's columns on the flood. The low rows of a diversion are a weir's."""
    table = {column: values.to_numpy() for column, values in rows.items()}
    if site.dam_cost:
        return [given(_GIVEN_DAM, 1.0, "sum", by_law(site.dam_cost, table["volume_mcm"]), "dam_cost")], {}
    body, height_m, room_m = Body(name, rows, site, costs), table["height_m"], _room_m(table, site, setting)
    if setting.flood:
        # A declared site may be built between two rows. The lower then has the upper's flood, so that it is safe.
        sized_as = np.minimum(np.arange(len(rows)) + site.declared, len(rows) - 1)
        table["flood_m3s"] = setting.flood.peaks_m3s(height_m[sized_as], table["volume_mcm"][sized_as])
    items, spillway = dam_works(body, table, setting.flood, room_m, costs)
    design = {} if spillway is None else vars(spillway) | {"spare_m": room_m - spillway.surcharge_m}
    is_low = (height_m <= WEIR_HEIGHTS_M[1] + 1e-6) & (site.has_waterway and not site.declared)
    if setting.flood and not body.is_given and (is_weir := is_low | (site.dam_type == "weir")).any():
        own, sill = weir_works(height_m, setting.flood, body, costs, table["volume_mcm"])
        items = [item.where(~is_weir) for item in items] + [item.where(is_weir) for item in own]
        of_weir = vars(sill) | {"spare_m": np.inf}
        design = {
            key: np.where(is_weir, of_weir[key], design.get(key, np.inf if key == "spare_m" else 0)) for key in of_weir
        }
    if not design:
        return items, {}
    flood_m = height_m + design["surcharge_m"]
    columns = {"surcharge_m": design["surcharge_m"], "spillway_width_m": design["width_m"]}
    columns |= {"spillway_outflow_m3s": design["outflow_m3s"], "spare_m": design["spare_m"]}
    return items, columns | ({"flood_crest_length_m": body.crest_m(flood_m)} if body.crest_m else {})


def _finished(works: list[Item], site: Site, setting: Setting, costs: Costs) -> list[Item]:
    """With the road and the contingency, and without what costs nothing."""
    works = [*works, *access_road(site, setting.access.road_km, costs)]
    is_kept = ("dam_cost", "spillway_cost")
    return [item for item in (*works, contingency(works, costs)) if item.column in is_kept or np.any(item.cost)]


def _by_column(items: list[Item]) -> dict[str, Array]:
    columns: dict[str, Array] = {}
    for item in items:
        columns[item.column] = columns.get(item.column, 0.0) + np.asarray(item.cost)
    return columns


def priced_rows(
    name: str, rows: pd.DataFrame, site: Site, setting: Setting, costs: Costs, impacts: Impacts
) -> tuple[pd.DataFrame, list[Item]]:
    columns = {column: values.to_numpy() for column, values in rows.items() if column != "rcc_size"}
    works, design = _works(name, rows, site, setting, costs)
    items = _finished(works, site, setting, costs) + _compensation(columns, site, costs, impacts)
    total = sum(item.cost for item in (*items, owners_costs(items, costs)))
    return pd.DataFrame(columns | _by_column(items) | {"total_cost": total} | design), items


def _from_rows(rows: pd.DataFrame, items: list[Item], site: Site, setting: Setting) -> SiteCurves:
    spare_m = rows.pop("spare_m") if "spare_m" in rows else pd.Series(np.inf, rows.index)  # Above the flood.
    holds_flood = spare_m >= 0
    # Levels below the first wet cell all store nothing; the highest of them stands for the empty pool.
    rising = rows.drop_duplicates("volume_mcm", keep="last")
    volume = rising["volume_mcm"].to_numpy()
    useful = (rising["height_m"] >= min(site.min_height_m, rising["height_m"].max() / 2)).to_numpy()
    # Just under a saddle the spillway must be far wider, which no smooth law follows.
    if (roomy := useful & (spare_m[rising.index] > _CRAMPED_M).to_numpy()).sum() > useful.sum() / 2:
        useful = roomy

    def curve(column: str) -> Table:
        values = rising[column].to_numpy()
        return Table(volume, values, fit_power_law(volume[useful], values[useful]))

    height, area, total = curve("height_m"), curve("area_km2"), curve("total_cost")
    fitted = {"head_m": (height, height.fit), "area_km2": (area, area.fit), "total_cost": (total, total.fit)}
    shapes: list[Curve] = [height, area]
    if site.table_fit == "quadratic":
        shapes = [fit_with_origin(volume, height.y, 2), fit_with_origin(volume, area.y, 1)]
        fitted |= {"head_m": (height, shapes[0]), "area_km2": (area, shapes[1])}
    costs: dict[str, Curve] = {column: curve(column) for column in _by_column(items)}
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
        tuple(items),
        setting,
        np.inf if holds_flood.iloc[-1] else float(rows["volume_mcm"][holds_flood].to_numpy().max(initial=0)),
    )


def _weir(
    name: str, site: Site, setting: Setting, costs: Costs, height_m: float
) -> tuple[list[Item], dict[str, float]]:
    if setting.flood is None:
        raise InputError(
            f"site '{name}'",
            "nothing gives its weir's cost",
            "Give it a catchment, an inflow or a design_flood_m3s, or set its dam_cost.",
        )
    items, sill = weir_works(np.array([height_m]), setting.flood, None, costs)
    columns = {"surcharge_m": sill.surcharge_m, "spillway_width_m": sill.width_m, "crest_length_m": sill.width_m}
    return [item.between(0, np.zeros(1)) for item in items], {name: float(one[0]) for name, one in columns.items()}


def _without_table(name: str, site: Site, setting: Setting, costs: Costs) -> SiteCurves:
    """A site that is given by coefficients or by its head, or a weir on an axis that holds no pool."""
    law, weir_m = site.dam_cost or CostLaw(factor=0), min(_WEIR_M, site.max_height_m)
    works, weir = [given(_GIVEN_DAM, 1.0, "sum", 0.0, "dam_cost")], dict[str, float]()
    if site.dam_cost is None and not site.existing:
        if site.head_m:
            raise InputError(f"site '{name}'", "nothing gives its dam's cost", "Set its dam_cost.")
        works, weir = _weir(name, site, setting, costs, site.run_of_river_head_m or 0.0 if site.is_barrage else weir_m)
    items = _finished(works, site, setting, costs)
    fixed = {column: float(cost) for column, cost in _by_column(items).items()}
    curves: dict[str, Curve] = {column: constant(cost) for column, cost in fixed.items()}
    curves["dam_cost"] = PowerLaw(law.fixed + fixed["dam_cost"], law.factor, law.exponent)
    whole = law.model_copy(update={"fixed": law.fixed + sum(fixed.values())})
    bed_m = setting.table.bed_m if setting.table and not site.declared else site.bed_m
    below_m = site.run_of_river_head_m - weir_m if site.run_of_river_head_m and site.has_reach else 0.0
    return SiteCurves(
        Polynomial(site.head_m or (site.run_of_river_head_m or weir_m,)),
        Polynomial(site.area_km2 or (0.0,)),
        curves,
        (site.max_storage_mcm or site.full_storage_mcm or 0.0) if site.head_m else 0.0,
        None if bed_m is None else bed_m - max(below_m, 0.0),
        cost_fit=as_curve(whole, 1 + costs.owner_share),
        items=tuple(items),
        setting=setting,
        weir=weir,
        below_bed_m=max(below_m, 0.0),
    )


def catalogued(name: str, site: Site, setting: Setting, costs: Costs) -> pd.DataFrame:
    """The full level lies under the crest by the freeboard and the surcharge, and the surcharge depends on it.

    It is never under half the height. If the flood needs more room, the dam is priced higher than it is listed.
    """
    assert site.catalogue is not None
    height_m, surcharge_m = site.catalogue.height_m, 0.0
    for _ in range(_DEPTH_TRIALS):
        depth_m = max(height_m - costs.freeboard_m - surcharge_m, height_m / 2)
        rows = catalogue_rows(
            site.catalogue, depth_m, site.bed_m, setting.flood.peak_m3s if setting.flood else 0.0, costs
        )
        surcharge_m = float(_works(name, rows, site, setting, costs)[1].get("surcharge_m", [0.0])[-1])
    return rows


def site_curves(
    name: str, site: Site, setting: Setting, costs: Costs, impacts: Impacts, listed_rows: pd.DataFrame | None = None
) -> SiteCurves:
    """From the site's own table or coefficients if it has them, else from its rows measured on the DEM.

    listed_rows: a catalogued dam's, if its full level is not to follow the flood.
    """
    rows = setting.table.rows if setting.table and not site.declared else None
    notices: list[Notice] = []
    if site.catalogue:
        rows = catalogued(name, site, setting, costs) if listed_rows is None else listed_rows
    if site.table:
        bed_m = site.bed_m
        if bed_m is None and site.tailwater and site.existing and not site.extra_head_m:
            bed_m = float(read_tailwater(name, site.tailwater)[1][0])  # Its head is known, if not its bed.
        rows, notices = read_site_table(site.table, bed_m, site.existing)
    if rows is None:
        return _without_table(name, site, setting, costs)
    curves = _from_rows(*priced_rows(name, rows, site, setting, costs, impacts), site, setting)
    return replace(curves, notices=tuple(notices))


def cost_sites(
    sites: dict[str, Site],
    tables: dict[str, SiteTable],
    floods: dict[str, DesignFlood],
    diversions: dict[str, Diversion],
    access: dict[str, Access],
    costs: Costs,
    impacts: Impacts,
) -> dict[str, SiteCurves]:
    """The curves of every site that has a table, coefficients or a usable axis."""
    curves = {}
    for name, site in sites.items():
        if site.declared or (name in tables and tables[name].survey.status == "ok"):
            setting = Setting(tables.get(name), floods.get(name), diversions.get(name), access.get(name, Access()))
            found = site_curves(name, site, setting, costs, impacts)
            curves[name] = replace(found, setting=replace(setting, table=None))  # That is stored by its own stage.
    return curves
