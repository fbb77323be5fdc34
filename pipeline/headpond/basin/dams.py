"""Each site as a dam of the planning problem: its curves, its costs, its plant and its minimum flow."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.plants import Fall, design_plant
from headpond.basin.problem import Dam
from headpond.basin.sizes import SizeRange, with_rule
from headpond.config.costs import Costs
from headpond.config.sites import Site
from headpond.costs.curves import Curve, constant, lowered, weighted_sum
from headpond.costs.finance import Finance
from headpond.costs.items import COMPENSATION
from headpond.costs.site import SiteCurves
from headpond.costs.turbines import BEST_EFFICIENCY
from headpond.hydrology.timeline import Timeline
from headpond.inputs.rule_tables import GivenRule
from headpond.notices import Notice
from headpond.units import MWH_PER_MCM_M, Array

_SHORTEST_PEAK_HOURS = 2.0  # A judgement. No plant is tried that would run for less of a day, in its wettest month.
# Pastor et al. (2014): the shares of the mean flow that part low, middle and high months, and what each month keeps.
_LOW_MONTH, _HIGH_MONTH, _KEPT_SHARES = 0.4, 0.8, (0.6, 0.45, 0.3)


@dataclass(frozen=True)
class DamTerms:
    """What is the same at every site."""

    timeline: Timeline
    costs: Costs
    finance: Finance
    mean_price_per_gwh: float
    sells_power: bool
    pays_for_peaking: bool
    evaporation_mm: Array

    @property
    def capital_per_mwh(self) -> float:
        """The millions of measured works that a MWh a year would pay for."""
        markup = (1 + self.costs.contingency) * (1 + self.costs.owner_share)
        return max(self.mean_price_per_gwh, 0.0) / 1000 / (self.finance.plant_charge * markup)


@dataclass(frozen=True)
class Water:
    """What can reach a site."""

    natural_mcm: Array
    reachable_mcm: Array  # With what links could bring.
    stored_mcm: float  # The most that can be added to that in one step, here and upstream.


def _min_flow_m3s(site: Site, rule: GivenRule, natural_mcm: Array, timeline: Timeline) -> Array:
    """By calendar month."""
    if "min_flow_m3s" in rule:
        return np.array(rule["min_flow_m3s"])
    natural, mean = timeline.m3s(natural_mcm), _mean_m3s(natural_mcm, timeline)
    if site.min_flow_rule != "variable_monthly":
        return np.full(12, site.min_flow_share * mean * (site.min_flow_rule != "none"))
    monthly, (low, middle, high) = timeline.calendar_means(natural), _KEPT_SHARES
    return monthly * np.select([monthly <= _LOW_MONTH * mean, monthly <= _HIGH_MONTH * mean], [low, middle], high)


def _dam_costs(items: dict[str, Curve], owner_share: float, finance: Finance) -> tuple[Curve, Curve]:
    """The capital and its yearly charge. Works bear the owner's costs and upkeep; compensation bears neither."""
    capital, yearly = [], []
    for column, curve in items.items():
        markup, charge = (
            (1.0, finance.capital_charge) if column in COMPENSATION else (1 + owner_share, finance.works_charge)
        )
        capital.append((markup, curve))
        yearly.append((markup * charge, curve))
    return weighted_sum(capital), weighted_sum(yearly)


def _mean_m3s(natural_mcm: Array, timeline: Timeline) -> float:
    return float(np.average(timeline.m3s(natural_mcm), weights=timeline.hours * ~timeline.in_flood))


def dam_of(
    name: str,
    stated: Site,
    curves: SiteCurves,
    sizes: SizeRange,
    fall: Fall,
    water: Water,
    terms: DamTerms,
    notices: list[Notice],
) -> Dam:
    site, timeline, natural_mcm = with_rule(stated, sizes.rule), terms.timeline, water.natural_mcm
    mean_m3s = _mean_m3s(water.reachable_mcm, timeline)
    plant = design_plant(name, site, curves, sizes, fall, mean_m3s, terms.capital_per_mwh, terms.costs)
    head = plant.net_head
    gwh_per_mcm_m = (site.efficiency or BEST_EFFICIENCY) * MWH_PER_MCM_M / 1000
    mw_per_mcm = 1000 * gwh_per_mcm_m * float(head(sizes.most_mcm)) / timeline.hours
    usual_mw = float((mw_per_mcm * water.reachable_mcm)[~timeline.in_flood].max())
    largest_mw = float((mw_per_mcm * (water.reachable_mcm + water.stored_mcm)).max())
    if site.max_power_mw is not None:
        largest_mw = site.max_power_mw
    elif terms.pays_for_peaking and site.peaking and sizes.most_mcm:
        largest_mw = max(largest_mw, usual_mw * 24 / _SHORTEST_PEAK_HOURS)
    capital, yearly_cost = _dam_costs({} if site.existing else curves.costs, terms.costs.owner_share, terms.finance)
    min_flow_m3s = _min_flow_m3s(site, sizes.rule, natural_mcm, timeline)
    lost_mm = terms.evaporation_mm
    if site.evaporation_mm is not None:
        lost_mm = timeline.spread(site.evaporation_mm, "depth", notices)
    return Dam(
        head=head,
        area=curves.area,
        people=constant(0.0) if site.existing else curves.people,
        capital=capital,
        yearly_cost=yearly_cost,
        min_mcm=sizes.least_mcm,
        max_mcm=sizes.most_mcm,
        sizes_mcm=sizes.rows_mcm,
        existing=site.existing,
        must_build=site.must_build,
        dead_share=site.dead_storage_share,
        dead_mcm=site.dead_storage_mcm,
        head_range=site.head_range,
        start_mcm=site.start_storage_mcm,
        gwh_per_mcm_m=gwh_per_mcm_m,
        min_mw=site.installed_mw or 0.0,
        max_mw=largest_mw * terms.sells_power if site.installed_mw is None else site.installed_mw,
        usual_mw=min(usual_mw or largest_mw, largest_mw),
        plant=plant.cost,
        turbines=plant.turbines,
        min_ha=site.irrigation_ha or 0.0,
        max_ha=site.max_irrigation_ha if site.irrigation_ha is None else site.irrigation_ha,
        evaporation_m=lost_mm / 1000,
        may_peak=site.peaking,
        rule=sizes.rule,
        level=None if curves.bed_m is None else lowered(curves.height, -curves.bed_m),
        min_release_mcm=np.minimum(timeline.mcm(min_flow_m3s[timeline.month]), natural_mcm) * ~timeline.in_flood,
        min_flow_m3s=tuple(min_flow_m3s.tolist()),
        bypasses=fall.bypasses,
        bypassed=fall.bypassed,
        waterway=plant.waterway,
    )
