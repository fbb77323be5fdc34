"""What each site is worth alone and to the plan."""

from dataclasses import dataclass, replace
from typing import TypeVar

from headpond.basin import network
from headpond.basin.ideal.outcome import Outcome, replay
from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.priorities import best_effort, try_plan, with_sizes
from headpond.basin.problem import Basin, Dam, Works
from headpond.config.studies import Solver
from headpond.studies.reaches import reach_around

_NOTABLE_SHORTFALL = 1e-3  # Less is the solvers' rounding.
_WHOLE_RIVER_SITES = 20  # On a river of more, only the reach around a dam is planned again.
_RESERVES = 4
Built = TypeVar("Built")
Work = tuple[str, str]
"""A `dam`, a `farm` or a `link`, and its name."""


@dataclass(frozen=True)
class Alone:
    gain: float
    works: Works
    cost_per_mwh: float | None
    energy_gwh: float
    is_best: bool  # Whether these are its best sizes. If none pays, they may be its most plausible.
    timed_out: bool


@dataclass(frozen=True)
class Without:
    """The loss is infinite if a requirement then falls shorter. `deficit` says which, and by how much."""

    loss: float
    deficit: str
    gain: float = 0.0  # If the plan without it came out better.
    timed_out: bool = False

    @classmethod
    def of(cls, dam: Dam, loss: float) -> "Without":
        """Only a dam that must be built can cost more than it gives. For another, the first search fell short."""
        return cls(loss, "") if dam.must_build else cls(max(loss, 0.0), "", max(-loss, 0.0))


def _on(river: Basin, plan: Plan) -> Outcome:
    """A plan's part on one river."""
    schedule = plan.outcome.schedule
    works = {name: size for name, size in schedule.works.items() if name in river.dams}
    farm_ha = {name: schedule.farm_ha[name] for name in river.farms}
    withdrawals = {name: need.amount for name, need in river.requirements.items()} | schedule.withdrawal_mcm
    link_m3s = {name: m3s for name, m3s in schedule.link_m3s.items() if name in river.transfers}
    return replay(river, replace(schedule, works=works, farm_ha=farm_ha, withdrawal_mcm=withdrawals, link_m3s=link_m3s))


def _briefly(settings: Solver) -> Solver:
    return settings.model_copy(update={"rounds": 1})


def worth_alone(basin: Basin, baseline: Plan, name: str, settings: Solver) -> Alone | None:
    """The yearly gain from building only this dam, at its best size. None if it cannot be run."""
    if name not in basin.dams or basin.dams[name].existing:
        return None
    # The baseline's requirements are those that can be met with no new dam. Farms may be built with it or without.
    without = replace(baseline.outcome.basin, farms=basin.farms, capital_budget=None)
    alone = network.own_river(
        replace(without, dams=without.dams | {name: replace(basin.dams[name], must_build=True)}), name
    )
    alone = network.without_idle_nodes(
        replace(alone, dams={node: alone.dams[node] for node in alone.downstream if node in alone.dams})
    )
    if (plan := try_plan(alone, settings)) is None:
        return None
    if any(farm.capital_per_ha for farm in alone.farms.values()):
        before = best_effort(alone.only(()), settings).outcome
    else:
        before = _on(alone.only(()), baseline)
    works = plan.outcome.schedule.works[name]
    gain, energy_gwh = plan.net_benefit - before.total(), plan.figures.mean("energy_gwh", name)
    return Alone(gain, works, plan.figures.cost_per_mwh(name), energy_gwh, True, plan.timed_out)


def shortfall(outcome: Outcome) -> float:
    """The sum of each requirement's deficit, as a share of its amount."""
    needs = {name: need for name, need in outcome.basin.requirements.items() if need.priority != "none"}
    return float(sum(outcome.deficit(name).sum() / (need.amount.sum() or 1) for name, need in needs.items()))


def best_unbuilt(works: dict[str, Works], alone: dict[str, Alone | None]) -> list[str]:
    """The sites that a barred dam's share of a budget is most likely to go to."""
    gains = {name: found.gain for name, found in alone.items() if found and name not in works}
    return sorted((name for name in gains if gains[name] > 0), key=lambda name: (-gains[name], name))[:_RESERVES]


def loss_without(basin: Basin, plan: Plan, name: str, reserves: list[str], settings: Solver) -> Without | None:
    """What the best plan loses a year if this dam is barred. Only its own river, or its reach, is planned again."""
    if name not in plan.outcome.schedule.works or basin.dams[name].existing:
        return None
    river = network.own_river(basin, name)
    is_a_tree = all(link.source == link.target for link in river.links.values())
    if is_a_tree and sum(not dam.existing for dam in river.dams.values()) > _WHOLE_RIVER_SITES:
        river = reach_around(river, plan, name, reserves)
    before = _on(river, plan)
    barred = best_effort(network.without_idle_nodes(river.only(set(river.dams) - {name})), _briefly(settings))
    other = barred.outcome
    if shortfall(other) <= shortfall(before) + _NOTABLE_SHORTFALL:
        return replace(Without.of(basin.dams[name], before.total() - other.total()), timed_out=barred.timed_out)
    shares = {n: other.deficit(n).sum() / (river.requirements[n].amount.sum() or 1) for n in other.unmet()}
    return Without(
        float("inf"), "; ".join(f"{n} by {share:.1%}" for n, share in shares.items()), timed_out=barred.timed_out
    )


def only_works(
    basin: Basin, works: dict[str, Works], farm_ha: dict[str, float], chosen: frozenset[Work]
) -> tuple[dict[str, Works], dict[str, float]]:
    """An existing dam that is not chosen stays as it is, and a farm that needs no capital is always there."""
    kept = {name: sizes for name, sizes in works.items() if ("dam", name) in chosen}
    for name, dam in basin.dams.items():
        if dam.existing and name not in kept:
            kept[name] = Works(works[name].storage_mcm, dam.min_mw, dam.min_ha)
    return kept, {n: ha * (("farm", n) in chosen or not basin.farms[n].capital_per_ha) for n, ha in farm_ha.items()}


def only_links(basin: Basin, built: dict[str, Built], chosen: frozenset[Work]) -> dict[str, Built]:
    return {name: own for name, own in built.items() if ("link", name) in chosen or basin.links[name].existing}


def with_works(basin: Basin, plan: Plan, chosen: frozenset[Work], settings: Solver) -> Outcome:
    """The best operation with only some of the plan's dams and farms, at the plan's sizes."""
    works, farm_ha = only_works(basin, plan.outcome.schedule.works, plan.outcome.schedule.farm_ha, chosen)
    link_m3s = only_links(basin, plan.outcome.schedule.link_m3s, chosen)
    return best_effort(network.without_idle_nodes(with_sizes(basin, works, farm_ha, link_m3s)), settings).outcome
