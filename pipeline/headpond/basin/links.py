"""The project's transfers and return flows, as the links of the planning problem."""

from dataclasses import dataclass, field, replace

import numpy as np

from headpond.basin.dams import DamTerms
from headpond.basin.problem import Lift, Link
from headpond.basin.sizes import SizeRange
from headpond.config.links import Conduit, Returns, Transfer, TransferRule
from headpond.config.project import Uses
from headpond.config.sites import Site
from headpond.costs.site import SiteCurves
from headpond.costs.transfer import LEAST_GRADIENT, Profile, TransferCost
from headpond.errors import InputError
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.river import require_node, way_down
from headpond.inputs.rule_tables import read_rules
from headpond.names import distinct, rounded
from headpond.notices import Notice
from headpond.terrain.siting.courses import Course
from headpond.units import HOURS_PER_YEAR, MCM_PER_HA_MM, MCM_PER_M3S_HOUR, MWH_PER_MCM_M, Array

MAX_CHOSEN_TRANSFERS = 10  # The basin is sized again with and without each.
# Judgements.
_SMALLEST = 0.001  # Of the largest capacity.
_LARGEST = 2.0  # Times the wettest month's flow at the intake, where no capacity is given.
_DEEPEST_CUT_M = 10.0  # Of a canal.
_USUAL_LOAD = 0.5  # At which the pumping is weighed, in choosing between a tunnel and a pipe.


@dataclass(frozen=True)
class GivenLinks:
    transfers: dict[str, Transfer] = field(default_factory=dict)
    courses: dict[str, Course] = field(default_factory=dict)


def given_links(transfers: dict[str, Transfer], courses: dict[str, Course]) -> GivenLinks:
    return GivenLinks({name: link for name, link in transfers.items() if link.enabled}, courses)


@dataclass(frozen=True)
class _End:
    """The levels at one end of a transfer: the river's, and the lowest and highest that a reservoir may give it."""

    river_m: float
    lowest_m: float
    highest_m: float
    highest_floor_m: float  # To which the largest dam is drawn down.
    least_full_m: float  # Of the smallest dam that must be there.


def _end(
    node: str,
    ground_m: float | None,
    sites: dict[str, Site],
    curves: dict[str, SiteCurves],
    sizes: dict[str, SizeRange],
) -> _End | None:
    bed_m = curves[node].bed_m if node in curves else ground_m
    if bed_m is None:
        return None
    river_m = bed_m + curves[node].below_bed_m if node in curves else bed_m
    if node not in sizes:
        return _End(river_m, river_m, river_m, river_m, river_m)
    site, size = sites[node], sizes[node]

    def level_m(mcm: float) -> float:
        return float(bed_m + curves[node].height(mcm))

    floor_m = level_m(min(max(site.dead_storage_mcm, site.dead_storage_share * size.most_mcm), size.most_mcm))
    least_full_m = level_m(size.least_mcm) if site.existing or site.must_build else river_m
    return _End(river_m, floor_m if site.existing else river_m, level_m(size.most_mcm), floor_m, least_full_m)


def _as_conduit(
    kind: Conduit, link: Link, given: Transfer, course: Course, ends: tuple[_End, _End] | None, terms: DamTerms
) -> Link:
    """With its lift, and the cost that it has with the dams that suit it best."""
    length_m, lift_m = given.length_m or course.length_m or 0.0, given.lift_m or 0.0
    gradient = LEAST_GRADIENT[kind]
    cost = TransferCost(
        terms.costs, given.cost, link.max_m3s, kind, length_m, gradient, lift_m / 2, lift_m, given.pump_efficiency
    )
    if not ends:
        return replace(link, lift=Lift(target_m=lift_m), least_lift_m=lift_m, cost=cost)
    source, target = ends
    summit_m = -np.inf
    if course.summit_m is not None and kind != "tunnel":
        summit_m = course.summit_m - (_DEEPEST_CUT_M if kind == "canal" else 0.0)
    lift = Lift(target_m=lift_m)
    if given.lift_m is None:
        friction_m = 0.0 if given.existing else gradient * length_m
        lift = Lift(source.river_m, target.river_m, summit_m, friction_m, follows_pools=True)
        lift_m = lift.between(source.highest_m, target.lowest_m)
    ground_m = (source.river_m + target.river_m) / 2 if course.mean_ground_m is None else course.mean_ground_m
    cost = replace(cost, profile=Profile(source.river_m, target.river_m, summit_m, ground_m, given.lift_m is not None))
    cost = cost.between(source.highest_floor_m, source.least_full_m, target.least_full_m)
    return replace(link, lift=lift, least_lift_m=lift_m, cost=cost)


def _dearest(link: Link, ends: tuple[_End, _End] | None) -> TransferCost:
    """With the dams that suit it worst."""
    assert link.cost is not None
    return link.cost.between(ends[0].lowest_m, ends[0].highest_m, ends[1].highest_m) if ends else link.cost


def _usual_yearly_cost(link: Link, ends: tuple[_End, _End] | None, terms: DamTerms) -> float:
    """Midway between the least and the most that the dams at its ends could make it."""
    assert link.cost is not None
    m3s = link.min_m3s if link.min_m3s == link.max_m3s else _USUAL_LOAD * link.max_m3s
    pumped_mcm = _USUAL_LOAD * m3s * HOURS_PER_YEAR * MCM_PER_M3S_HOUR
    price_per_gwh = terms.mean_price_per_gwh if link.price_per_gwh is None else float(link.price_per_gwh.mean())
    yearly = 0.0
    for cost in (link.cost, _dearest(link, ends)):
        bill = pumped_mcm * link.gwh_per_mcm_m * cost.lift_m * price_per_gwh
        yearly += float(terms.finance.works_charge * cost(m3s) + bill) / 2
    return yearly


def _laid_out(
    name: str,
    link: Link,
    given: Transfer,
    course: Course,
    ends: tuple[_End, _End] | None,
    terms: DamTerms,
    notices: list[Notice],
) -> Link:
    source = f"links.{name}"
    if not (given.existing or given.cost or given.length_m or course.length_m):
        raise InputError(source, "nothing gives its cost", "Give its length_m, draw its line, or set its cost.")
    kinds: list[Conduit] = [given.kind] if given.kind else ["tunnel"] if given.existing else ["tunnel", "pipe"]
    tried = [_as_conduit(kind, link, given, course, ends, terms) for kind in kinds]
    link = min(tried, key=lambda own: _usual_yearly_cost(own, ends, terms))
    assert link.cost is not None
    if (most_lift_m := float(_dearest(link, ends).lift_m)) and link.price_per_gwh is None:
        cause = f"it lifts its water by up to {most_lift_m:.0f} m, but nothing prices the energy"
        raise InputError(source, cause, "Give its energy_price_per_mwh, or set lift_m: 0 if it runs by gravity.")
    if given.lift_m is None and not ends:
        text = (
            "The levels at its ends are not known, so it is taken to run by gravity. Give its lift_m, which may be 0."
        )
        notices.append(Notice("assumed_lift", text, site=name))
    if not (given.existing or given.cost or given.length_m or course.is_drawn):
        text = "It is priced as a straight line between its ends. Draw its course, or give its length_m."
        notices.append(Notice("assumed_waterway", text, f"It is {rounded(link.cost.length_m)} m.", name))
    return replace(link, cost=None) if given.existing else link


def _largest_m3s(given: Transfer, others: list[Transfer], inflows: Inflows) -> float:
    """Unless it is given, it allows for all that the other transfers could bring to its intake."""
    if stated_m3s := given.capacity_m3s or given.max_m3s:
        return stated_m3s
    timeline = inflows.timeline
    m3s = _LARGEST * float(timeline.m3s(inflows.natural_mcm[given.source])[~timeline.in_flood].max())
    others = [other for other in others if other is not given]
    downstream = {node: reach.downstream for node, reach in inflows.river.items()}
    for other in others:
        if given.source in way_down(downstream, other.to):
            m3s += _largest_m3s(other, others, inflows)
    return m3s


def _transfer(
    name: str, transfers: dict[str, Transfer], inflows: Inflows, price_per_gwh: Array | None, notices: list[Notice]
) -> Link:
    """Without its lift and its cost."""
    given, river, timeline = transfers[name], inflows.river, inflows.timeline
    if name in river:
        raise InputError(f"links.{name}", "a site, node or place has the same name", "Rename it.")
    if given.source == given.to:
        raise InputError(f"links.{name}", f"it is a loop, from {given.to} to {given.to}", "Correct `from` or `to`.")
    max_m3s = _largest_m3s(given, list(transfers.values()), inflows)
    if not max_m3s:
        raise InputError(f"links.{name}", f"{given.source} has no flow of its own to size it by", "Give its max_m3s.")
    if given.energy_price_per_mwh is not None:
        price_per_gwh = timeline.spread(given.energy_price_per_mwh, "price", notices) / 1000
    return Link(
        given.source,
        given.to,
        arriving_share=1 - given.loss_share,
        most_mcm=timeline.mcm(max_m3s) * ~timeline.in_flood,
        min_m3s=max_m3s if given.existing or given.capacity_m3s else _SMALLEST * max_m3s,
        max_m3s=max_m3s,
        existing=given.existing,
        must_build=given.must_build,
        gwh_per_mcm_m=MWH_PER_MCM_M / 1000 / given.pump_efficiency,
        price_per_gwh=price_per_gwh,
        has_own_price=given.energy_price_per_mwh is not None,
    )


def _return_flows(inflows: Inflows, uses: Uses, sites: dict[str, Site]) -> list[tuple[str, Link]]:
    timeline, found = inflows.timeline, []

    def add(name: str, key: str, use: tuple[str, str], at: str, returns: Returns, most_mcm: Array) -> None:
        require_node(inflows.river, returns.at or at, f"{key}.at")
        if returns.share:
            found.append((name, Link(at, returns.at or at, returns.share, most_mcm * ~timeline.in_flood, use)))

    for name, demand in uses.demands.items():
        if demand.enabled and demand.returns:
            mcm = demand.share * timeline.mcm(timeline.spread(demand.flow_m3s, "flow", []))
            add(f"{name} return", f"uses.demands.{name}.returns", ("supply", name), demand.at, demand.returns, mcm)
    for name, crop in uses.crops.items():
        if crop.enabled and crop.returns:
            mcm = timeline.spread(crop.demand_mm, "depth", []) * MCM_PER_HA_MM * (crop.area_ha or crop.max_ha)
            add(f"{name} return", f"uses.crops.{name}.returns", ("farm", name), crop.at, crop.returns, mcm)
    for name, site in sites.items():
        hectares = site.max_irrigation_ha if site.irrigation_ha is None else site.irrigation_ha
        if uses.irrigation and hectares and (returns := site.irrigation_returns or uses.irrigation.returns):
            key = f"sites.{name}.irrigation_returns" if site.irrigation_returns else "uses.irrigation.returns"
            mcm = timeline.spread(uses.irrigation.demand_mm, "depth", []) * MCM_PER_HA_MM * hectares
            add(f"{name} irrigation return", key, ("irrigation", name), name, returns, mcm)
    return found


def links_of(
    given: GivenLinks,
    inflows: Inflows,
    uses: Uses,
    sites: dict[str, Site],
    curves: dict[str, SiteCurves],
    sizes: dict[str, SizeRange],
    terms: DamTerms,
    price_per_gwh: Array | None,
    notices: list[Notice],
) -> dict[str, Link]:
    """`price_per_gwh` is what pumps pay, unless a transfer says otherwise."""
    chosen = [link for link in given.transfers.values() if not (link.existing or link.must_build)]
    if len(chosen) > MAX_CHOSEN_TRANSFERS:
        cause = f"{len(chosen)} are left to the plan, and the limit is {MAX_CHOSEN_TRANSFERS}"
        raise InputError("links", cause, "Set must_build or enabled: false on some.")
    rules = read_rules(
        {name: link.rule for name, link in given.transfers.items() if link.rule}, "link_id", TransferRule
    )
    for name, transfer in given.transfers.items():
        require_node(inflows.river, transfer.source, f"links.{name}.from")
        require_node(inflows.river, transfer.to, f"links.{name}.to")
    links = []
    for name, transfer in given.transfers.items():
        link = replace(_transfer(name, given.transfers, inflows, price_per_gwh, notices), rule=rules.get(name, {}))
        course = given.courses.get(name, Course())
        source = _end(link.source, course.source_m, sites, curves, sizes)
        target = _end(link.target, course.target_m, sites, curves, sizes)
        ends = (source, target) if source and target else None
        links.append((name, _laid_out(name, link, transfer, course, ends, terms, notices)))
    links += _return_flows(inflows, uses, {name: sites[name] for name in sizes})
    return dict(zip(distinct([name for name, _ in links]), (link for _, link in links), strict=True))
