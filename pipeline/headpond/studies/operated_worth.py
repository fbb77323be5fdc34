"""What each site is worth alone and to the plan, where the works are sized on the simulator."""

from dataclasses import replace

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.problem import Basin, as_it_is
from headpond.basin.simulator.earnings import MET
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.knobs import largest_mcm, may_have_plant
from headpond.basin.sizing.operated import Conditions, Operated, lifetime_figures, water_values
from headpond.basin.sizing.sweeps import Tuner
from headpond.basin.sizing.tuning import best, with_new_dam
from headpond.studies.cheapest_energy import cheapest_energy, with_each_plant
from headpond.studies.reaches import nearest_sites
from headpond.studies.worth import Alone, Without

_PLANTS = np.geomspace(0.2, 3, 12).tolist()  # As multiples of the mean flow's MW.


def _tuner(river: Basin, conditions: Conditions, plan: Plan) -> Tuner:
    """Without the nodes at which nothing happens, unless their days differ from those of the next."""
    river = network.in_fixed_order(river)
    years = conditions.years(river)
    differing = {n for n, lower in river.downstream.items() if lower and years.shape_of[n] != years.shape_of[lower]}
    small = network.without_idle_nodes(river, differing)
    local_m3s = network.gathered(river, small.downstream, years.local_m3s)
    years = replace(years, local_m3s=local_m3s, shape_of={node: years.shape_of[node] for node in local_m3s})
    sediment_mcm = network.gathered(river, small.downstream, conditions.life.sediment_mcm)
    life = replace(conditions.life, sediment_mcm=sediment_mcm)
    return Tuner(small, years, life, True, water_values(plan), Clock(conditions.solver))


def operated_alone(
    basin: Basin, baseline: Plan, before: Operated, planned: Scheme, name: str, conditions: Conditions
) -> Alone | None:
    """The yearly gain from building only this dam, at its best size, with any farms that it makes possible."""
    if name not in basin.dams or basin.dams[name].existing:
        return None
    dams = as_it_is(basin).dams | {name: replace(basin.dams[name], must_build=True)}
    river = network.own_river(
        replace(basin, dams={n: dams[n] for n in basin.dams if n in dams}, capital_budget=None), name
    )
    tuner = _tuner(river, conditions, baseline)
    without = tuner.sweep(tuner.quick, tuner.quick(before.scheme.on(river)), True, [])
    if (guess := with_new_dam(tuner.quick, without, name)) is None:
        return None
    if name in planned.works and largest_mcm(river, without.scheme, name) >= planned.works[name].storage_mcm:
        works, rules = (
            without.scheme.works | {name: planned.works[name]},
            without.scheme.rules | {name: planned.rules[name]},
        )
        guess = best(guess, tuner.quick(replace(without.scheme, works=works, rules=rules)))
    found = tuner.sweep(tuner.quick, tuner.sweep(tuner.quick, guess, True, [name]), False, [name])
    simulator = tuner.exact.simulator
    scheme, total_without = tuner.finish(found.scheme).scheme, lifetime_figures(simulator, without.scheme)[1].total()
    figures = lifetime_figures(simulator, scheme)[1]
    # A diversion may lose least as a bare weir, which is not the scheme that was asked about.
    is_bare = river.dams[name].bypasses and not scheme.works[name].power_mw and may_have_plant(river, scheme, name)
    if is_bare and figures.total() < total_without:
        with_plant = cheapest_energy(simulator, name, with_each_plant(simulator, name, scheme, _PLANTS))
        figures = lifetime_figures(simulator, with_plant or scheme)[1]
    return Alone(figures.total() - total_without, figures.works[name], figures.cost_per_mwh(name))


def operated_without(
    basin: Basin, plan: Plan, operated: Operated, name: str, reserves: list[str], conditions: Conditions
) -> Without | None:
    """What the plan loses a year if this dam is barred. The nearest sites, and the `reserves`, may take its place."""
    if name not in operated.scheme.works or basin.dams[name].existing:
        return None
    river = network.own_river(basin, name)
    free = (
        nearest_sites(river, name)
        | set(reserves)
        | {n for n in network.below(river, name)[:3] if n in operated.scheme.works}
    )
    tuner = _tuner(river.only(free | set(operated.scheme.works)), conditions, plan)
    scheme, simulator = operated.scheme.on(river), tuner.exact.simulator
    before, other = tuner.exact(scheme), tuner.finish(tuner.instead_of(scheme, name, sorted(free)).scheme)
    lifetime, figures = lifetime_figures(simulator, other.scheme)
    failed = (tuner.exact.earnings.shortages(lifetime.settled) > MET).mean(axis=0)
    if worse := [row for row, shortage in other.missed.items() if shortage > 1.01 * before.missed.get(row, 0.0)]:
        return Without(
            float("inf"), "; ".join(f"{simulator.claims[r].name} in {failed[r]:.0%} of years" for r in worse)
        )
    return Without.of(basin.dams[name], lifetime_figures(simulator, scheme)[1].total() - figures.total())
