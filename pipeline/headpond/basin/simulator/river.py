"""One river and its years, set up for the compiled loop, so that many schemes can be run on it in turn."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.network import branch_by_branch
from headpond.basin.problem import Basin, Dam, Works
from headpond.basin.simulator import network, steps
from headpond.basin.simulator.claims import claim_table, list_claims, priorities
from headpond.basin.simulator.floods import Floods
from headpond.basin.simulator.rules import Rule, Scheme
from headpond.basin.simulator.sediment import deposits
from headpond.costs.finance import Finance
from headpond.costs.turbines import LOADS, Turbines
from headpond.hydrology.years import Years
from headpond.units import MCM_PER_M3S_HOUR, MWH_PER_MCM_M, Array

_CURVE_POINTS = 200  # Of a curve that is no table, closer together at small storages.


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
    """By month of the run: `kept` by node and column of steps.py, and `short` by claim."""

    order: Array
    kept: Array
    short: Array
    before: Array | None = None  # `kept` of the month before the first.

    def settled(self, lead: int) -> "Run":
        """The years once through in their own order, out of a run that began with this many more."""
        first = 12 * lead - self.order[0] % 12
        months = slice(first, first + len(self.order) - 12 * lead)
        return Run(self.order[months], self.kept[months], self.short[months], self.kept[first - 1])


def _wet_season_start(inflow_mcm: Array, years: Years) -> int:
    """When a dam would be closed, in months from the first. It must not depend on when the record happens to begin."""
    mcm, hours = np.bincount(years.month, inflow_mcm), np.bincount(years.month, years.hours)
    surplus = np.cumsum(np.r_[0, mcm - hours * mcm.sum() / hours.sum()])[:12]
    return int(np.argmin(np.round(surplus / (mcm.sum() or 1), 9)) - years.month[0]) % 12


def storages_mcm(dam: Dam) -> Array:
    """Between these, the dam's curves are as good as straight."""
    knots = np.r_[dam.head.knots, dam.area.knots, dam.yearly_cost.knots, 0, dam.min_mcm, dam.max_mcm]
    tabled = len(dam.head.knots) and len(dam.area.knots)
    mcm = np.unique(np.r_[knots, [] if tabled else dam.max_mcm * np.linspace(0, 1, _CURVE_POINTS) ** 3])
    return mcm[mcm <= dam.max_mcm]


class Simulator:
    def __init__(self, basin: Basin, years: Years, life: Life, ranked: list[int | str] | None = None) -> None:
        """A part of a river is `ranked` by the priorities of the whole."""
        self.basin, self.years, self.life, self.number = (
            basin,
            years,
            life,
            {node: number for number, node in enumerate(branch_by_branch(basin))},
        )
        self.priorities = ranked or priorities(basin)
        self.ranks, self.floods = len(self.priorities), Floods(basin, self.number)
        self.claims = list_claims(basin, self.priorities, self.number, self.by_month)
        self.claim_of = {(claim.kind, claim.name): row for row, claim in enumerate(self.claims)}
        self._greatest_flows = [row for row, claim in enumerate(self.claims) if claim.kind == "max_flow"]
        self.price_per_gwh = self._spread(basin.price_per_gwh)
        self.net, self._months = self._network(), self._month_tables()
        min_flow_m3s = np.zeros((len(self.number), 12))
        for name, dam in basin.dams.items():
            min_flow_m3s[self.number[name]] = dam.min_flow_m3s
        self.wanted = np.column_stack([np.empty((len(years.month), 0)), *(claim.wanted for claim in self.claims)])
        self.units, self.levels = np.ones(len(self.claims)), np.zeros((len(self.number), 12, 1 + self.ranks))
        table, plants = claim_table(self.claims, self.number)
        self._claims = steps.Claims(table, plants, self.wanted, self.units, min_flow_m3s, self.levels)
        yearly_mcm = np.r_[0, np.cumsum(12 * self._months.local_mcm.mean(axis=0))]
        self.natural_mcm = yearly_mcm[1:] - yearly_mcm[self.net.links[:, network.FIRST_ABOVE]]  # A year.
        self._load_mcm = np.array([life.sediment_mcm.get(node, 0.0) for node in self.number])
        self._closing = _wet_season_start(self._months.local_mcm.sum(axis=1), years)
        self._floors_mcm: dict[str, tuple[Array, Array]] = {}
        self.scheme = Scheme({}, {}, {}, {})
        self.units[[claim.kind == "irrigation" for claim in self.claims]] = 0

    def _spread(self, by_step: Array) -> Array:
        """From the optimiser's steps to these months: by date where both have it, and else by calendar month."""
        timeline, years = self.basin.timeline, self.years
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

    def _network(self) -> network.Network:
        basin, count = self.basin, len(self.number)
        storages = {name: storages_mcm(dam) for name, dam in basin.dams.items()}
        links, wetlands = np.zeros((count, 6), dtype=np.int64), np.zeros((count, 4))
        curves = np.zeros((count, max(map(len, storages.values()), default=1), 3))
        links[:, network.FIRST_ABOVE] = np.arange(count)
        for name, node in self.number.items():
            links[node, network.LOWER] = lower = self.number.get(basin.downstream[name] or "", -1)
            links[node, network.SHAPE] = self.years.shape_of[name]
            if lower >= 0:
                links[lower, network.FIRST_ABOVE] = links[[lower, node], network.FIRST_ABOVE].min()
            if name in basin.wetlands:
                wetlands[node] = *basin.wetlands[name][1].coefficients, basin.wetlands[name][1].overflow_m3s
            if (mcm := storages.get(name)) is not None:
                links[node, network.CURVE_ROWS], links[node, network.BYPASSED] = len(mcm), len(basin.reach_of(name))
                curves[node, : len(mcm)] = np.column_stack(
                    [mcm, basin.dams[name].head(mcm), basin.dams[name].area(mcm)]
                )
        now = np.zeros((count, network.RESERVE + self.ranks - 1))
        return network.Network(
            links, np.zeros((count, network.DAM_COLUMNS)), curves, wetlands, now, np.ones((count, len(LOADS)))
        )

    def _month_tables(self) -> steps.Months:
        basin, years, none = self.basin, self.years, np.zeros(len(self.years.month))
        pays = self.price_per_gwh >= basin.om_per_gwh
        return steps.Months(
            np.column_stack([years.hours, self.by_month(basin.evaporation_m), pays]),
            years.month.astype(np.int64),
            years.first_step.astype(np.int64),
            np.array(years.shares, dtype=float),
            np.array(years.shapes, dtype=float, order="C"),
            np.column_stack([years.local_m3s[node] * years.hours * MCM_PER_M3S_HOUR for node in self.number]),
            np.column_stack([self.by_month(basin.saved_mcm[n]) if n in basin.saved_mcm else none for n in self.number]),
        )

    def floor_mcm(self, name: str, size_mcm: float) -> float:
        dam = self.basin.dams[name]
        if not dam.head_range:
            return float(dam.floor_mcm(size_mcm))
        if name not in self._floors_mcm:  # Inverting the head curve each time would take longer than a run.
            mcm = storages_mcm(dam)
            self._floors_mcm[name] = mcm, np.maximum.accumulate(dam.head(mcm))
        mcm, head_m = self._floors_mcm[name]
        for_head_mcm = float(np.interp(np.interp(size_mcm, mcm, head_m) / dam.head_range, head_m, mcm))
        return min(max(dam.dead_mcm, dam.dead_share * size_mcm, for_head_mcm), size_mcm)

    def _set_plant(self, node: int, turbines: Turbines, works: Works) -> None:
        curve = self.net.curves[node, : self.net.links[node, network.CURVE_ROWS]]
        rating = turbines.rated(
            works.power_mw, float(np.interp(works.storage_mcm, curve[:, network.MCM], curve[:, network.HEAD]))
        )
        most_m3s = rating.design_m3s if turbines.holds_to_design_flow else turbines.most_m3s
        best_load = max(LOADS[rating.by_load.argmax()], min(rating.least_m3s / (rating.design_m3s or 1.0), 1.0))
        self.net.by_load[node] = rating.by_load
        self.net.dams[node, network.MW :] = (
            *(works.power_mw, rating.efficiency * MWH_PER_MCM_M / 1000, 1e30 if most_m3s is None else most_m3s),
            *(rating.design_m3s, rating.least_m3s, turbines.friction_m, best_load),
        )

    def _set_dam(self, name: str, works: Works | None, rule: Rule) -> None:
        dam, node = self.basin.dams[name], self.number[name]
        self.net.links[node, network.BUILT], works = works is not None, works or Works(0.0)
        floor_mcm = self.floor_mcm(name, works.storage_mcm)
        self.levels[node] = rule.levels_mcm(floor_mcm, works.storage_mcm, self.floods.season, self.ranks)
        start_mcm = self.levels[node, self.years.month[self._closing] - 1, 1] * dam.existing
        self.net.dams[node, : network.MW] = (
            *(works.storage_mcm, floor_mcm, start_mcm if dam.start_mcm is None else dam.start_mcm),
            *(-1.0 if rule.drawdown_m3s is None else rule.drawdown_m3s, rule.flood_release_m3s),
            *(works.irrigation_ha > 0, dam.bypasses),
        )
        self._set_plant(node, dam.turbines, works)
        if dam.max_ha:
            self.units[self.claim_of["irrigation", name]] = works.irrigation_ha

    def adopt(self, scheme: Scheme) -> None:
        old, self.scheme = self.scheme, scheme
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
        lower, size_mcm = self.net.links[:, network.LOWER].copy(), self.net.dams[:, network.SIZE].copy()
        silt = deposits(lower, size_mcm, self.natural_mcm, self._load_mcm, self.life.finance.years)
        return np.asarray((silt[1:] + silt[:-1]) / 2)

    def run(self, first_year: int, count: int, silt_mcm: Array) -> Run:
        """From the wet season's start, with new dams empty. The years start again when they run out."""
        order = (self._closing + np.arange(12 * first_year, 12 * (first_year + count))) % len(self.years.month)
        run = Run(
            order, np.zeros((len(order), len(self.number), steps.COLUMNS)), np.zeros((len(order), len(self.claims)))
        )
        steps.simulate(self.net, self._months, self._claims, order, silt_mcm, run.kept, run.short)
        for row in self._greatest_flows:  # A limit is on the month's mean.
            flow_mcm = run.kept[:, self.number[self.claims[row].places[0]], steps.PASSED]
            run.short[:, row] = np.maximum(flow_mcm - self.wanted[order, row], 0)
        return run

    def lead_years(self) -> int:
        """Ample for the reservoirs to forget how they started."""
        stored = np.r_[0, np.cumsum(self.net.dams[:, network.SIZE])]
        stored = stored[1:] - stored[self.net.links[:, network.FIRST_ABOVE]]
        return int(min(4 * (stored / np.maximum(self.natural_mcm, 1e-9)).max() + 2, self.life.finance.years))

    def settled_run(self) -> tuple[Run, int]:
        """The last few years, to fill the reservoirs, and then all of them. The sediment is that of mid-life."""
        silt_mcm, lead = self.silt_mcm(), self.lead_years()
        return self.run(-lead, lead + len(self.years), silt_mcm[[len(silt_mcm) // 2]]), lead
