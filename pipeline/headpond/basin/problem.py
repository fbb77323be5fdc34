"""The planning problem as plain data. Volumes are mcm in a step, energy GWh, and money millions."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, Literal

import numpy as np

from headpond.basin.tariff import Tariff
from headpond.costs.curves import Curve, Expression
from headpond.costs.plant import PlantCost
from headpond.costs.transfer import TransferCost
from headpond.costs.turbines import Turbines
from headpond.costs.waterway import Waterway
from headpond.hydrology.river import accumulate, way_down
from headpond.hydrology.timeline import Timeline
from headpond.inputs.rule_tables import GivenRule
from headpond.units import Array

_BY_STEP = {"by_step": True}  # Marks a field that has a value for each step.


def floor_mcm(
    size_mcm: Array | float, max_mcm: float, head: Curve, head_range: float | None, dead_share: float, dead_mcm: float
) -> Array:
    """The dead storage or, if that is more, the storage that keeps the head within the turbines' range."""
    floor = np.maximum(dead_mcm, dead_share * size_mcm)
    if head_range:
        floor = np.maximum(floor, head.inverse(head(size_mcm) / head_range, max_mcm))
    return np.asarray(np.minimum(floor, size_mcm))


@dataclass(frozen=True)
class Dam:
    """A candidate or existing dam. Its curves are of gross storage. `head` is net, at the design flow."""

    head: Curve
    area: Curve
    people: Curve
    capital: Curve
    yearly_cost: Curve
    min_mcm: float
    max_mcm: float
    sizes_mcm: Array | None  # The table's rows, where the height is chosen from them.
    existing: bool
    must_build: bool
    dead_share: float
    dead_mcm: float
    head_range: float | None
    start_mcm: float | None
    gwh_per_mcm_m: float
    min_mw: float
    max_mw: float
    usual_mw: float  # For the wettest month at full head. It is only a scale for the search.
    plant: PlantCost
    turbines: Turbines
    max_ha: float
    min_release_mcm: Array = field(metadata=_BY_STEP)
    evaporation_m: Array = field(metadata=_BY_STEP)  # Net of the rain on its lake.
    min_flow_m3s: tuple[float, ...] = (0.0,) * 12  # By calendar month. No more than the natural flow is asked for.
    bypasses: bool = False  # Whether that flow stays in the river, and so misses the turbines.
    bypassed: tuple[str, ...] = ()  # The nodes that the turbines' water misses, from the dam's own downwards.
    waterway: Waterway | None = None
    min_ha: float = 0.0  # Land that is given. It is then `max_ha` too.
    may_peak: bool = True  # Whether its output may change within a day.
    rule: GivenRule = field(default_factory=dict)  # The parts that are given.
    level: Curve | None = None  # Of its water, above the datum.

    @property
    def max_turbine_m3s(self) -> float | None:
        return self.turbines.most_m3s

    def most_gwh_per_mw(self, timeline: Timeline) -> Array:
        return np.asarray(self.turbines.availability * timeline.hours / 1000)

    def most_turbined_mcm(self, timeline: Timeline) -> Array:
        most_m3s = np.inf if self.max_turbine_m3s is None else self.max_turbine_m3s
        return timeline.mcm(self.turbines.availability * most_m3s)

    @property
    def can_peak(self) -> bool:
        """At some size."""
        return self.may_peak and self.max_mcm > self.dead_mcm

    @property
    def is_sized(self) -> bool:
        """Whether its height, its plant and its land are all given."""
        return self.min_mcm == self.max_mcm and self.min_mw == self.max_mw and self.min_ha == self.max_ha

    @property
    def unturbined_mcm(self) -> Array:
        return self.min_release_mcm * self.bypasses

    @property
    def forced(self) -> bool:
        return self.existing or self.must_build

    def plant_capital(self, works: "Works") -> float:
        return float(self.plant(works.power_mw, works.storage_mcm)) if works.power_mw > 0 else 0.0

    @property
    def needs_a_plant(self) -> bool:
        """A weir that must be built has no other purpose."""
        return self.must_build and (self.bypasses or not self.max_mcm)

    def floor_mcm(self, size_mcm: Array | float) -> Array:
        """The lowest storage to which a reservoir of this size may be drawn."""
        return floor_mcm(size_mcm, self.max_mcm, self.head, self.head_range, self.dead_share, self.dead_mcm)


@dataclass(frozen=True)
class Requirement:
    """`places` holds the one node of a flow or a supply, or the plants that share a firm energy."""

    kind: Literal["supply", "min_flow", "max_flow", "firm_energy"]
    places: tuple[str, ...]
    priority: int | Literal["hard", "none"]
    price_per_m3: float
    cost_per_m3: float
    amount: Array = field(metadata=_BY_STEP)
    applies: Array = field(metadata=_BY_STEP)
    reliability: float = 1.0
    served_share: float | None = None  # Of an optional supply, if that is given.


@dataclass(frozen=True)
class Farm:
    """Land watered from the river. With `stress`, Kiptala's Eq. 11 gives its yield; without, yield follows water."""

    at: str
    max_ha: float
    benefit_per_ha: float
    capital_per_ha: float
    mcm_per_ha: Array = field(metadata=_BY_STEP)
    stress: Array | None = field(metadata=_BY_STEP)
    min_ha: float = 0.0  # Land that is given. It is then `max_ha` too.


@dataclass(frozen=True)
class WetlandCurve(Curve):
    """Outflow against inflow, in m³/s."""

    coefficients: tuple[float, float, float]
    overflow_m3s: float

    def __call__(self, x: Array | float) -> Array:
        channel = np.minimum(x, self.overflow_m3s)
        return np.clip(self.smooth(channel), 0, np.maximum(channel, 0))

    def smooth(self, x: Expression) -> Expression:
        a, b, c = self.coefficients
        return (a * x + b) * x + c

    @property
    def knots(self) -> Array:
        roots = np.roots(self.coefficients)
        return np.r_[roots[np.isreal(roots)].real, self.overflow_m3s]


@dataclass(frozen=True)
class Region:
    at: str
    damage_per_m3: float
    in_objective: bool
    safe_mcm: Array = field(metadata=_BY_STEP)
    applies: Array = field(metadata=_BY_STEP)


@dataclass(frozen=True)
class Lift:
    """The head that pumps add is max(the level at the outfall, the summit) − the level at the intake + the friction.

    If it `follows_pools`, a reservoir at either end has its own level in place of the river's.
    """

    source_m: float = 0.0
    target_m: float = 0.0
    summit_m: float = -np.inf
    friction_m: float = 0.0
    follows_pools: bool = False

    def between(self, source_m: float, target_m: float) -> float:
        return max(max(target_m, self.summit_m) - source_m + self.friction_m, 0.0)


@dataclass(frozen=True)
class Link:
    """Water that is taken at one node, and of which a share arrives at another in the same step.

    A *return flow* takes all that its `use` withdraws. A *transfer* has no use, and takes what the plan chooses, up to
    its capacity. The water joins the target's inflow, unless that is its source too: it then joins the river below it.
    """

    source: str
    target: str
    arriving_share: float
    most_mcm: Array = field(metadata=_BY_STEP)  # That it could take.
    use: tuple[str, str] | None = None  # A `supply`, a `farm` or a dam's `irrigation`, and its name.
    # The rest are a transfer's.
    min_m3s: float = 0.0
    max_m3s: float = 0.0  # 0 where it may not be built.
    existing: bool = False
    must_build: bool = False
    cost: TransferCost | None = None  # Of a new one, with the dams that make it least. See transfer_cost.
    lift: Lift = Lift()
    least_lift_m: float = 0.0  # Whatever the reservoirs at its ends hold.
    gwh_per_mcm_m: float = 0.0  # ρ·g ÷ η
    price_per_gwh: Array | None = field(default=None, metadata=_BY_STEP)
    has_own_price: bool = False  # Else its pumps pay what the plants earn.
    rule: GivenRule = field(default_factory=dict)  # The parts that are given.

    @property
    def forced(self) -> bool:
        return self.existing or self.must_build

    def least_capital(self, capacity_m3s: Array | float) -> Array:
        return np.zeros(np.shape(capacity_m3s)) if self.cost is None else self.cost(capacity_m3s)

    @property
    def least_bill_per_mcm(self) -> Array:
        """For its pumping, in each step."""
        if self.price_per_gwh is None:
            return np.zeros(len(self.most_mcm))
        return self.gwh_per_mcm_m * self.least_lift_m * self.price_per_gwh


def with_imports(
    downstream: dict[str, str | None], natural_mcm: dict[str, Array], links: Collection[Link]
) -> dict[str, Array]:
    """Each node's natural flow, and what the links above it would bring if they took all that they could of theirs."""
    flow_mcm = dict(natural_mcm)
    for source in downstream if links else ():
        for link in (link for link in links if link.source == source != link.target):
            brought_mcm = link.arriving_share * np.minimum(link.most_mcm, flow_mcm[source])
            for node in way_down(downstream, link.target):
                flow_mcm[node] = flow_mcm[node] + brought_mcm
    return flow_mcm


@dataclass(frozen=True)
class Basin:
    """`downstream` lists every node, after all those whose water reaches it. A dam bears its node's name."""

    timeline: Timeline
    downstream: dict[str, str | None]
    dams: dict[str, Dam]
    requirements: dict[str, Requirement]
    farms: dict[str, Farm]
    wetlands: dict[str, tuple[str, WetlandCurve]]
    regions: dict[str, Region]
    release_damage_per_m3: dict[str, float]  # Of a design flood's water that passes a site, built or not.
    drowning: tuple[tuple[str, str, float], ...]  # Lower dam, upper dam, and the lower's greatest storage beside it.
    alternatives: tuple[tuple[str, ...], ...]
    capital_budget: float | None
    irrigation_benefit_per_ha: float
    irrigation_capital_per_ha: float
    works_charge: float
    plant_charge: float
    om_per_mw: float
    om_per_gwh: float
    local_mcm: dict[str, Array] = field(metadata=_BY_STEP)
    price_per_gwh: Array = field(metadata=_BY_STEP)
    irrigation_mcm_per_ha: Array = field(metadata=_BY_STEP)
    saved_mcm: dict[str, Array] = field(metadata=_BY_STEP)  # Joins the river at a node, below any dam there.
    irrigation_reliability: float
    shared_falls: tuple[tuple[str, str, float], ...] = ()  # As `drowning`, but only if the upper dam gets a plant.
    tariff: Tariff | None = None  # How the price moves about `price_per_gwh` within each month.
    capacity_per_mw: float = 0.0  # A year, for a firm MW.
    firm_hours: float = 24.0  # For which a firm MW can be held each day.
    links: dict[str, Link] = field(default_factory=dict)

    @property
    def transfers(self) -> dict[str, Link]:
        """Those that stand, or may be built."""
        return {name: link for name, link in self.links.items() if link.use is None and link.max_m3s}

    @property
    def return_flows(self) -> dict[str, Link]:
        """Those whose use is in this basin."""
        uses: dict[str, Collection[str]] = {"supply": self.requirements, "farm": self.farms}
        uses["irrigation"] = {name for name, dam in self.dams.items() if dam.max_ha} if self.links else ()
        return {name: link for name, link in self.links.items() if link.use and link.use[1] in uses[link.use[0]]}

    @property
    def working_links(self) -> dict[str, Link]:
        return self.transfers | self.return_flows

    @property
    def pays_for_peaking(self) -> bool:
        return self.tariff is not None or self.capacity_per_mw > 0

    def firm_gwh_per_mw(self, name: str) -> Array:
        """The least energy that backs a firm MW in each step. A plant that cannot peak must hold it all day."""
        share_of_day = self.firm_hours / 24 if self.dams[name].can_peak else 1.0
        return np.asarray(share_of_day * self.timeline.hours / 1000)

    def rivals(self, name: str) -> set[str]:
        """Its alternatives, and the sites that it could drown or share a fall with, or that could do so to it."""
        groups = [*self.alternatives, *((lower, upper) for lower, upper, _ in self.drowning + self.shared_falls)]
        return {other for group in groups if name in group for other in group if other in self.dams} - {name}

    def drowning_beside(self, works: dict[str, "Works"]) -> list[tuple[str, str, float]]:
        """The limits that hold with these plants."""
        return [*self.drowning, *(pair for pair in self.shared_falls if pair[1] in works and works[pair[1]].power_mw)]

    @property
    def natural_mcm(self) -> dict[str, Array]:
        """Just below each node, with no dam and no withdrawal."""
        return accumulate(self.downstream, {n: mcm + self.saved_mcm.get(n, 0) for n, mcm in self.local_mcm.items()})

    @property
    def reachable_mcm(self) -> dict[str, Array]:
        """The same, with all that the links could bring."""
        return with_imports(self.downstream, self.natural_mcm, self.working_links.values())

    def kept_mcm(self, built: Iterable[str]) -> dict[str, Array]:
        """The minimum flows that no one may take at each node. They hold down to the next dam or wetland."""
        kept, standing = {node: np.zeros(len(self.timeline)) for node in self.downstream}, set(built)
        for node, lower in self.downstream.items():
            if node in standing:
                kept[node] = self.dams[node].min_release_mcm
            if lower is not None and node not in self.wetlands:
                kept[lower] = kept[lower] + kept[node]
        return kept

    def reach_of(self, name: str) -> list[str]:
        """The nodes of this basin that a plant's water misses."""
        return [node for node in self.dams[name].bypassed if node in self.downstream]

    def land_capital_per_ha(self, name: str) -> float:
        """Land that is given at an existing dam has its works already."""
        dam = self.dams[name]
        return 0.0 if dam.existing and dam.min_ha else self.irrigation_capital_per_ha

    def yearly_works_cost(self, name: str, storage_mcm: float, plant_capital: float, land_capital: float) -> float:
        """Of a dam, its plant and its irrigation, without the plant's running costs."""
        dam_cost = float(self.dams[name].yearly_cost(storage_mcm))
        return dam_cost + self.plant_charge * plant_capital + self.works_charge * land_capital

    def budget_left_for(self, part: "Basin", capital: dict[tuple[str, str], float]) -> float | None:
        """The capital budget, less what is spent on the dams and farms outside this part of the basin."""
        if self.capital_budget is None:
            return None
        inside: dict[str, Collection[str]] = {"farm": part.farms, "link": part.links}
        outside = [cost for (kind, name), cost in capital.items() if name not in inside.get(kind, part.dams)]
        return self.capital_budget - sum(outside)

    @property
    def harmed(self) -> set[str]:
        """The places whose flood damage the plan weighs."""
        return {region.at for region in self.regions.values() if region.in_objective} | set(self.release_damage_per_m3)

    def only(self, dams: Iterable[str]) -> "Basin":
        """The basin with no other dams than these and those that exist."""
        kept = set(dams)
        return replace(self, dams={name: dam for name, dam in self.dams.items() if name in kept or dam.existing})

    def mapped(self, change: Callable[[Array], Array], timeline: Timeline) -> "Basin":
        """The basin on other time steps, with every series changed to suit."""

        def visit(value: Any, by_step: bool = False) -> Any:
            if isinstance(value, dict):
                return {name: visit(item, by_step) for name, item in value.items()}
            if by_step:
                return None if value is None else change(value)
            if is_dataclass(value) and isinstance(value, Basin | Dam | Requirement | Farm | Region | Link):
                return replace(
                    value, **{f.name: visit(getattr(value, f.name), "by_step" in f.metadata) for f in fields(value)}
                )
            return value

        return replace(visit(self), timeline=timeline)


MINIMISED = ("flooded_km2", "people", "capital", "flood_damage", "deficit")
MAXIMISED = ("net_benefit", "energy_gwh", "firm_mw", "farm_benefit", "supply_mcm", "low_flow_m3s")


def sense(metric: str) -> int:
    """1 if more is better. A metric may name its subject after a colon: `low_flow_m3s:estuary`, `deficit:1`."""
    return -1 if metric.partition(":")[0] in MINIMISED else 1


@dataclass(frozen=True)
class Goal:
    """Improve a weighted sum of metrics, while others get no worse than their limits."""

    weights: dict[str, float] = field(default_factory=lambda: {"net_benefit": 1.0})
    limits: dict[str, float] = field(default_factory=dict)

    def score(self, metric: Callable[[str], Expression]) -> Expression:
        return sum(weight * sense(name) * metric(name) for name, weight in self.weights.items())


@dataclass(frozen=True)
class Works:
    storage_mcm: float
    power_mw: float = 0.0
    irrigation_ha: float = 0.0


@dataclass(frozen=True)
class Schedule:
    """What is built and what its operators aim for: all that a replay takes from the optimiser."""

    works: dict[str, Works]
    farm_ha: dict[str, float]
    start_mcm: dict[str, float]
    release_mcm: dict[str, Array]
    withdrawal_mcm: dict[str, Array]
    energy_gwh: dict[str, Array] = field(default_factory=dict)  # The most to generate where the price is below cost.
    watered_ha: dict[str, float] = field(default_factory=dict)  # Of land that is given, which may be too much to water.
    link_m3s: dict[str, float] = field(default_factory=dict)  # The capacity of each transfer that is built.
    transfer_mcm: dict[str, Array] = field(default_factory=dict)

    def watered(self, name: str) -> float:
        return self.watered_ha.get(name, self.works[name].irrigation_ha)


def transfer_cost(basin: Basin, name: str, sizes_mcm: Mapping[str, Array | float]) -> TransferCost | None:
    """With the dams that are built at its ends. A dam that is not built has no size, or NaN in that trial."""
    link = basin.links[name]
    if link.cost is None or link.cost.profile is None:
        return link.cost

    def level_m(node: str, river_m: float, is_drawn_down: bool) -> Array | float:
        if node not in sizes_mcm or (level := (dam := basin.dams[node]).level) is None:
            return river_m
        mcm = np.nan_to_num(sizes_mcm[node])
        if is_drawn_down:
            mcm = np.clip(dam.dead_mcm, dam.dead_share * mcm, mcm)
        return np.where(np.isnan(sizes_mcm[node]), river_m, level(mcm))

    source_m, target_m = link.cost.profile.source_m, link.cost.profile.target_m
    return link.cost.between(
        level_m(link.source, source_m, True),
        level_m(link.source, source_m, False),
        level_m(link.target, target_m, False),
    )


def storages_of(works: dict[str, Works]) -> dict[str, float]:
    return {name: sizes.storage_mcm for name, sizes in works.items()}


def capital_by_work(
    basin: Basin, works: dict[str, Works], farm_ha: dict[str, float], link_m3s: Mapping[str, float]
) -> dict[tuple[str, str], float]:
    """Before interest, by kind and owner."""
    spent = {}
    for name, sizes in works.items():
        dam = basin.dams[name]
        spent["dam", name] = float(dam.capital(sizes.storage_mcm))
        spent["plant", name] = dam.plant_capital(sizes)
        spent["irrigation", name] = basin.land_capital_per_ha(name) * sizes.irrigation_ha
    for name, m3s in link_m3s.items():
        cost = transfer_cost(basin, name, storages_of(works))
        spent["link", name] = float(cost(m3s)) if cost else 0.0
    return spent | {("farm", name): basin.farms[name].capital_per_ha * ha for name, ha in farm_ha.items()}


def can_be_added_to(basin: Basin) -> bool:
    is_whole = all(dam.existing and dam.is_sized for dam in basin.dams.values())
    is_whole &= all(link.existing for link in basin.transfers.values())
    return not is_whole or any(farm.capital_per_ha and farm.max_ha for farm in basin.farms.values())


def is_given(basin: Basin) -> bool:
    """Whether there are works, and none of them is left to choose."""
    dams_are_given = all(dam.forced and dam.is_sized for dam in basin.dams.values())
    links_are_given = all(link.forced and link.min_m3s == link.max_m3s for link in basin.transfers.values())
    has_works = bool(basin.dams or basin.transfers)
    return (
        has_works
        and dams_are_given
        and links_are_given
        and all(farm.min_ha == farm.max_ha for farm in basin.farms.values())
    )


def as_it_is(basin: Basin) -> Basin:
    """With nothing new. A farm that needs no capital can be watered with no plan at all."""
    farms = {name: replace(f, min_ha=0.0, max_ha=0.0) if f.capital_per_ha else f for name, f in basin.farms.items()}
    dams = {name: replace(dam, max_ha=dam.min_ha, max_mw=dam.min_mw) for name, dam in basin.only(()).dams.items()}
    existing = {name: link.max_m3s for name, link in basin.links.items() if link.existing}
    return with_transfers(replace(basin, dams=dams, farms=farms), existing)


def with_transfers(basin: Basin, link_m3s: Mapping[str, float]) -> Basin:
    """With these transfers and no others. One that is left out still ties its rivers to the same years."""
    links = dict(basin.links)
    for name, link in basin.transfers.items():
        m3s = link_m3s.get(name, 0.0)
        links[name] = replace(link, min_m3s=m3s, max_m3s=m3s, must_build=m3s > 0)
    return replace(basin, links=links)
