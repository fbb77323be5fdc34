"""The suggest:shortlist and suggest:dams stages: the search for dam sites, with each priced as a run would price it."""

from dataclasses import replace

import numpy as np
import shapely

from headpond.config.costs import Costs
from headpond.config.hydrology import Gauge
from headpond.config.sites import Site
from headpond.config.terrain import Impacts, Suggest
from headpond.costs.items import BY_FILL
from headpond.costs.site import Setting, priced_rows
from headpond.hydrology.floods.design import estimated_flood
from headpond.hydrology.floods.records import gauge_record
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.long_profile import LongProfile
from headpond.terrain.drainage.rerouting import Reroutings
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.tables import SiteTable
from headpond.terrain.siting.suggest import Search, Suggestion, best_sites, new_search, shortlist
from headpond.units import Array

Land = tuple[Grid, Drainage, LongProfile]
Terms = tuple[Suggest, Costs, tuple[Gauge, ...], bool]
"""The filters, the prices, the gauges for the design floods, and whether the DEM is clipped to its basin."""


def _priced_search(land: Land, reroutings: Reroutings, terms: Terms) -> Search:
    landscape = Landscape(*land)
    config, costs, gauges, clipped_to_basin = terms
    records = [record for gauge in gauges if (record := gauge_record(gauge, {}))]

    def price(table: SiteTable) -> tuple[Array, Array]:
        assert table.rows is not None and table.survey.catchment is not None
        km2 = table.survey.catchment.cells * landscape.drainage.frame.cell_km2
        record = min(records, key=lambda own: (not own.is_long, abs(np.log(own.km2 / km2))), default=None)
        flood = estimated_flood(km2, costs.spillway_flood, record)
        rows, items = priced_rows("", table.rows, Site(), Setting(table, flood), costs, Impacts())
        by_fill = BY_FILL if "surcharge_m" in rows else (*BY_FILL, "spillway_cost")
        fill_cost = sum(item.cost for item in items if item.column in by_fill)
        more = (rows["fill_high_m3"] / rows["fill_m3"].clip(lower=1e-9) - 1).to_numpy()
        total = rows["total_cost"].to_numpy()
        cautious = total + more * fill_cost * (1 + costs.contingency) * (1 + costs.owner_share)
        return total, np.asarray(cautious)

    if config.rank_by == "cost_per_mwh":  # These are only candidates, beside the weirs.
        config = config.model_copy(update={"count": 2 * config.count + 5})
    return new_search(landscape, config, costs, clipped_to_basin, price, reroutings)


def shortlist_dams(
    land: Land, reroutings: Reroutings, terms: Terms, is_on_wider_cells: bool
) -> list[shapely.LineString]:
    return shortlist(replace(_priced_search(land, reroutings, terms), is_on_wider_cells=is_on_wider_cells))


def suggest_dams(lines: list[shapely.LineString], land: Land, reroutings: Reroutings, terms: Terms) -> list[Suggestion]:
    return best_sites(_priced_search(land, reroutings, terms), lines)
