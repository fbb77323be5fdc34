"""The suggest:dams stage: the search for dam sites, with each priced as a run would price it."""

import numpy as np

from headpond.config.costs import Costs
from headpond.config.hydrology import Gauge
from headpond.config.sites import Site
from headpond.config.terrain import Impacts, Suggest
from headpond.costs.items import BY_FILL
from headpond.costs.site import Setting, priced_rows
from headpond.hydrology.design_floods import estimated_flood, gauge_record
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.long_profile import LongProfile
from headpond.terrain.drainage.rerouting import Reroutings
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.tables import SiteTable
from headpond.terrain.siting.suggest import Suggestion, new_search, suggest_sites
from headpond.units import Array


def suggest_dams(
    grid: Grid,
    drainage: Drainage,
    rivers: LongProfile,
    config: Suggest,
    costs: Costs,
    gauge: Gauge | None,
    clipped_to_basin: bool,
    reroutings: Reroutings,
    screened: tuple[Grid, Drainage, LongProfile],
) -> list[Suggestion]:
    """The sites are sought on the `screened` ground, and measured on the first."""
    record = gauge_record(gauge, {}) if gauge else None

    def price(table: SiteTable) -> tuple[Array, Array]:
        assert table.rows is not None and table.survey.catchment is not None
        flood = estimated_flood(table.survey.catchment.cells * drainage.frame.cell_km2, costs.spillway_flood, record)
        rows, items = priced_rows("", table.rows, Site(), Setting(table, flood), costs, Impacts())
        by_fill = BY_FILL if "surcharge_m" in rows else (*BY_FILL, "spillway_cost")
        fill_cost = sum(item.cost for item in items if item.column in by_fill)
        more = (rows["fill_high_m3"] / rows["fill_m3"].clip(lower=1e-9) - 1).to_numpy()
        total = rows["total_cost"].to_numpy()
        cautious = total + more * fill_cost * (1 + costs.contingency) * (1 + costs.owner_share)
        return total, np.asarray(cautious)

    if config.rank_by == "cost_per_mwh":  # These are only candidates, beside the weirs.
        config = config.model_copy(update={"count": 2 * config.count + 5})
    search = new_search(Landscape(grid, drainage, rivers), config, costs, clipped_to_basin, price, reroutings)
    return suggest_sites(search, Landscape(*screened))
