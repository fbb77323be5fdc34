"""One river and its years, set up for the compiled step, so that many schemes can be run on it in turn."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.network import branch_by_branch
from headpond.basin.problem import Basin, Dam, Works
from headpond.basin.simulator import state
from headpond.basin.simulator.claims import claim_table, list_claims, priorities
from headpond.basin.simulator.floods import Floods
from headpond.basin.simulator.rules import Rule, Scheme
from headpond.basin.simulator.sediment import deposits
from headpond.basin.simulator.step import simulate
from headpond.costs.finance import Finance
from headpond.costs.turbines import LOADS, Turbines
from headpond.hydrology.years import Years
from headpond.units import MCM_PER_M3S_HOUR, MWH_PER_MCM_M, Array

_CURVE_POINTS = 200  # Of a curve that is no table, closer together at small storages.
_UNLIMITED_M3S = 1e30


@dataclass(frozen=True)
class Life:
    """What the simulator needs to know beyond the basin."""

    finance: Finance
    sediment_mcm: dict[str, float]  # A year, from each node's own catchment.

    @property
    def weights(self) -> Array:
        """They turn an amount in each year of the life into the even amount with the same present value."""
        return np.asarray(self.finance.annuity * (1 + self.finance.rate) ** -np.arange(1.0, self.finance.years + 1))


@dataclass(frozen=True)
class Run:
    """Each array has a row for each month of the run."""

    order: Array  # Which month of the years on offer it was.
    balance: Array  # By node: the fields of state.BALANCE.
    shortfall: Array  # By claim: the mcm, or GWh, that it lacked.
    start_mcm: Array | None = None  # Of a settled run: each node's storage before the first month.

    def settled(self, lead: int) -> "Run":
        """The years once through in their own order, out of a run that began with this many more."""
        first = 12 * lead - self.order[0] % 12
        months = slice(first, first + len(self.order) - 12 * lead)
        start_mcm = self.balance["storage_mcm"][first - 1]
        return Run(self.order[months], self.balance[months], self.shortfall[months], start_mcm)


def _wet_season_start(inflow_mcm: Array, years: Years) -> int:
    """When a dam would be closed, in months from the first: where the mean year's residual mass curve is lowest.

    It must not depend on when the record happens to begin.
    """
    mcm = np.bincount(years.month, inflow_mcm)
    hours = np.bincount(years.month, years.hours)
    surplus = np.cumsum(np.r_[0, mcm - hours * mcm.sum() / hours.sum()])[:12]
    return int(np.argmin(np.round(surplus / (mcm.sum() or 1), 9)) - years.month[0]) % 12


def storages_mcm(dam: Dam) -> Array:
    """Between these, the dam's curves are as good as straight."""
    mcm = np.r_[dam.head.knots, dam.area.knots, dam.yearly_cost.knots, 0, dam.min_mcm, dam.max_mcm]
    if not (len(dam.head.knots) and len(dam.area.knots)):
        mcm = np.r_[mcm, dam.max_mcm * np.linspace(0, 1, _CURVE_POINTS) ** 3]
    return np.unique(mcm[mcm <= dam.max_mcm])


def _nodes(basin: Basin, years: Years, number: dict[str, int]) -> Array:
    nodes = np.zeros(len(number), state.NODE)
    nodes["first_above"] = np.arange(len(number))
    for name, index in number.items():
        node = nodes[index]
        node["record"] = years.shape_of[name]
        lower = basin.downstream[name]
        node["lower"] = state.NO_NODE if lower is None else number[lower]
        if lower is not None:
            below = nodes[number[lower]]
            below["first_above"] = min(below["first_above"], node["first_above"])
        if name in basin.wetlands:
            _, curve = basin.wetlands[name]
            node["wetland_a"], node["wetland_b"], node["wetland_c"] = curve.coefficients
            node["wetland_overflow_m3s"] = curve.overflow_m3s
    return nodes


def _river(basin: Basin, years: Years, number: dict[str, int], ranks: int) -> state.River:
    """With all that no scheme changes, and no dam built."""
    count = len(number)
    storages = {name: storages_mcm(dam) for name, dam in basin.dams.items()}
    dams = np.zeros(count, state.DAM)
    plants = np.zeros(count, state.PLANT)
    curves = np.zeros((count, max(map(len, storages.values()), default=1)), state.CURVE_POINT)
    for name, dam in basin.dams.items():
        node = number[name]
        mcm = storages[name]
        curve = curves[node, : len(mcm)]
        curve["storage_mcm"] = mcm
        curve["head_m"] = dam.head(mcm)
        curve["area_km2"] = dam.area(mcm)
        dams["curve_points"][node] = len(mcm)
        dams["min_flow_m3s"][node] = dam.min_flow_m3s
        plants["friction_m"][node] = dam.turbines.friction_m
        plants["bypassed_nodes"][node] = len(basin.reach_of(name))
        plants["leaves_min_flow"][node] = dam.bypasses
    now = np.zeros(count, state.STATE)
    return state.River(_nodes(basin, years, number), dams, plants, curves, now, np.zeros((count, ranks)))


class Simulator:
    """`adopt` a scheme, and then `run` it. `number` gives each node's row, and `claim_of` each claim's."""

    def __init__(self, basin: Basin, years: Years, life: Life, ranked: list[int | str] | None = None) -> None:
        """A part of a river is `ranked` by the priorities of the whole."""
        self.basin = basin
        self.years = years
        self.life = life
        self.scheme = Scheme({}, {}, {}, {})
        self.number = {node: number for number, node in enumerate(branch_by_branch(basin))}
        self.priorities = ranked or priorities(basin)
        self.ranks = len(self.priorities)
        self.floods = Floods(basin, self.number)
        self.price_per_gwh = self._spread(basin.price_per_gwh)
        self.river = _river(basin, years, self.number, self.ranks)
        self._inflows = self._inflow_tables()

        self.claims = list_claims(basin, self.priorities, self.number, self.by_month)
        self.claim_of = {(claim.kind, claim.name): row for row, claim in enumerate(self.claims)}
        self._greatest_flows = [row for row, claim in enumerate(self.claims) if claim.kind == "max_flow"]
        self.wanted = np.zeros((len(years.month), len(self.claims)))
        for row, claim in enumerate(self.claims):
            self.wanted[:, row] = claim.wanted
        self.units = np.array([0.0 if claim.kind == "irrigation" else 1.0 for claim in self.claims])
        self.reserve_curves_mcm = np.zeros((len(self.number), self.ranks, 12))
        table, plants = claim_table(self.claims, self.number)
        self._claims = state.Claims(table, plants, self.wanted, self.units, self.reserve_curves_mcm)

        self.natural_mcm = self._in_catchment(12 * self._inflows.local_mcm.mean(axis=0))  # A year.
        self._load_mcm = np.array([life.sediment_mcm.get(node, 0.0) for node in self.number])
        self._closing_month = _wet_season_start(self._inflows.local_mcm.sum(axis=1), years)
        self._rising_heads_m: dict[str, Array] = {}

    def _in_catchment(self, by_node: Array) -> Array:
        """Each node's own amount, plus that of all the nodes above it."""
        running = np.zeros(len(by_node) + 1)
        np.cumsum(by_node, out=running[1:])
        return np.asarray(running[1:] - running[self.river.nodes["first_above"]])

    def _spread(self, by_step: Array) -> Array:
        """From the optimiser's steps to these months: by date where both have it, and else by calendar month."""
        timeline = self.basin.timeline
        years = self.years
        values = timeline.calendar_means(by_step)[years.month]
        if timeline.first_month and years.variability is None:
            first_year, first_month = map(int, timeline.first_month.split("-"))
            period = 12 * (years.year - first_year) + years.month + 1 - first_month
            dated = (period >= 0) & (period < 12 * timeline.years)
            values[dated] = by_step[~timeline.in_flood][period[dated]]
        return np.asarray(values)

    def by_month(self, by_step: Array) -> Array:
        """Of an amount that grows with the step's length."""
        return np.asarray(self._spread(by_step / self.basin.timeline.hours) * self.years.hours)

    def _inflow_tables(self) -> state.Inflows:
        basin = self.basin
        years = self.years
        months = np.zeros(len(years.month), state.MONTH)
        months["calendar"] = years.month
        months["first_step"] = years.first_step[:-1]
        months["end_step"] = years.first_step[1:]
        months["hours"] = years.hours
        months["evaporation_m"] = self.by_month(basin.evaporation_m)
        months["power_pays"] = self.price_per_gwh >= basin.om_per_gwh
        local_mcm = np.zeros((len(months), len(self.number)))
        saved_mcm = np.zeros((len(months), len(self.number)))
        for name, node in self.number.items():
            local_mcm[:, node] = years.local_m3s[name] * years.hours * MCM_PER_M3S_HOUR
            if name in basin.saved_mcm:
                saved_mcm[:, node] = self.by_month(basin.saved_mcm[name])
        # Fresh, writable and in one layout, or Numba would compile the step again for each kind of array.
        shares = np.array(years.shares, dtype=float)
        shapes = np.array(years.shapes, dtype=float, order="C")
        return state.Inflows(months, local_mcm, saved_mcm, shares, shapes)

    def curve(self, node: int) -> Array:
        """The points of a pool's curves, with the fields of state.CURVE_POINT."""
        return self.river.curves[node, : self.river.dams["curve_points"][node]]

    def floor_mcm(self, name: str, size_mcm: float) -> float:
        """As `Dam.floor_mcm`, but on the points of the curves. Inverting the head curve takes longer than a run."""
        dam = self.basin.dams[name]
        floor_mcm = max(dam.dead_mcm, dam.dead_share * size_mcm)
        if dam.head_range:
            curve = self.curve(self.number[name])
            if name not in self._rising_heads_m:
                self._rising_heads_m[name] = np.maximum.accumulate(curve["head_m"])
            heads_m = self._rising_heads_m[name]
            lowest_m = np.interp(size_mcm, curve["storage_mcm"], heads_m) / dam.head_range
            floor_mcm = max(floor_mcm, float(np.interp(lowest_m, heads_m, curve["storage_mcm"])))
        return min(floor_mcm, size_mcm)

    def _set_plant(self, node: int, turbines: Turbines, works: Works) -> None:
        curve = self.curve(node)
        full_head_m = float(np.interp(works.storage_mcm, curve["storage_mcm"], curve["head_m"]))
        rating = turbines.rated(works.power_mw, full_head_m)
        most_m3s = rating.design_m3s if turbines.holds_to_design_flow else turbines.most_m3s
        least_load = min(rating.least_m3s / (rating.design_m3s or 1.0), 1.0)
        plant = self.river.plants[node]
        plant["power_mw"] = works.power_mw
        plant["gwh_per_mcm_m"] = rating.efficiency * MWH_PER_MCM_M / 1000
        plant["design_m3s"] = rating.design_m3s
        plant["most_m3s"] = _UNLIMITED_M3S if most_m3s is None else most_m3s
        plant["least_m3s"] = rating.least_m3s
        plant["efficiency_by_load"] = rating.by_load
        plant["best_load"] = max(LOADS[rating.by_load.argmax()], least_load)

    def _set_dam(self, name: str, works: Works | None, rule: Rule) -> None:
        site = self.basin.dams[name]
        node = self.number[name]
        self.river.nodes["has_dam"][node] = works is not None
        works = works or Works(0.0)
        floor_mcm = self.floor_mcm(name, works.storage_mcm)
        curves = rule.curves(floor_mcm, works.storage_mcm, self.floods.season, self.ranks)
        self.reserve_curves_mcm[node] = curves.reserves_mcm

        dam = self.river.dams[node]
        dam["size_mcm"] = works.storage_mcm
        dam["floor_mcm"] = floor_mcm
        dam["top_mcm"] = curves.top_mcm
        dam["guide_mcm"] = curves.guide_mcm
        dam["drawdown_m3s"] = -1.0 if rule.drawdown_m3s is None else rule.drawdown_m3s
        dam["flood_release_m3s"] = rule.flood_release_m3s
        dam["irrigates"] = works.irrigation_ha > 0
        if site.start_mcm is not None:
            dam["start_mcm"] = site.start_mcm
        elif site.existing:
            dam["start_mcm"] = curves.guide_mcm[self.years.month[self._closing_month] - 1]

        self._set_plant(node, site.turbines, works)
        if site.max_ha:
            self.units[self.claim_of["irrigation", name]] = works.irrigation_ha

    def adopt(self, scheme: Scheme) -> None:
        """Only the dams that differ from the last scheme's are set again."""
        old = self.scheme
        self.scheme = scheme
        for name in old.works.keys() | scheme.works.keys():
            if scheme.works.get(name) is not old.works.get(name) or scheme.rules.get(name) is not old.rules.get(name):
                self._set_dam(name, scheme.works.get(name), scheme.rules.get(name) or Rule())
        for name, hectares in scheme.farm_ha.items():
            self.units[self.claim_of["farm", name]] = hectares
        for name, share in scheme.served.items():
            self.units[self.claim_of["supply", name]] = share

    def silt_mcm(self) -> Array:
        """At each node, at the middle of each year of the life."""
        if not self._load_mcm.any():
            return np.zeros((self.life.finance.years, len(self.number)))
        lower = self.river.nodes["lower"].copy()
        size_mcm = self.river.dams["size_mcm"].copy()
        silt = deposits(lower, size_mcm, self.natural_mcm, self._load_mcm, self.life.finance.years)
        return np.asarray((silt[1:] + silt[:-1]) / 2)

    def run(self, first_year: int, count: int, silt_mcm: Array) -> Run:
        """`count` years from the wet season's start, with new dams empty. The years start again when they run out."""
        order = (self._closing_month + np.arange(12 * first_year, 12 * (first_year + count))) % len(self.years.month)
        balance = np.zeros((len(order), len(self.number)), state.BALANCE)
        shortfall = np.zeros((len(order), len(self.claims)))
        simulate(self.river, self._inflows, self._claims, order, silt_mcm, balance, shortfall)
        for row in self._greatest_flows:  # A limit is on the month's mean.
            flow_mcm = balance["flow_mcm"][:, self.number[self.claims[row].places[0]]]
            shortfall[:, row] = np.maximum(flow_mcm - self.wanted[order, row], 0)
        return Run(order, balance, shortfall)

    def lead_years(self) -> int:
        """Ample for the reservoirs to forget how they started: two, plus four times the longest filling."""
        filling_years = self._in_catchment(self.river.dams["size_mcm"]) / np.maximum(self.natural_mcm, 1e-9)
        return int(min(4 * filling_years.max() + 2, self.life.finance.years))

    def settled_run(self) -> tuple[Run, int]:
        """The last few years, to fill the reservoirs, and then all of them. Returns the run, and how many led in.

        The sediment is that of mid-life.
        """
        silt_mcm = self.silt_mcm()
        lead = self.lead_years()
        return self.run(-lead, lead + len(self.years), silt_mcm[[len(silt_mcm) // 2]]), lead
