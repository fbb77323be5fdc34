"""The stretch of a large river that one dam bears on most, as a small river of its own."""

from dataclasses import replace

import numpy as np

from headpond.basin import network
from headpond.basin.problem import Basin, capital_by_work
from headpond.basin.simulator.river import Run, Simulator
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.judge import Judge
from headpond.basin.sizing.knobs import largest_mcm, may_have_plant
from headpond.units import MCM_PER_M3S_HOUR, Array

_DAMS_BELOW = 2  # This bounds the work. The whole river has the last word on each change.


def _stretch(basin: Basin, scheme: Scheme, name: str) -> list[str]:
    """From the dam downwards, past a few more dams and every place that has a requirement or floods."""
    path = network.below(basin, name)
    needed = basin.harmed | {need.places[0] for need in basin.requirements.values() if need.kind != "firm_energy"}
    dams = [node for node in path[1:] if node in scheme.works]
    end = dams[_DAMS_BELOW - 1] if len(dams) > _DAMS_BELOW else path[-1]
    return network.stretch(basin, name, needed | {end})


def _own_basin(basin: Basin, scheme: Scheme, name: str, nodes: list[str]) -> Basin:
    """It keeps the size limits that dams outside it set, and its share of the budget."""
    part = network.cut_out(basin, nodes, basin.natural_mcm)
    dams = {node: dam for node, dam in part.dams.items() if node in scheme.works}
    own = replace(basin.dams[name], max_mcm=largest_mcm(basin, scheme, name))
    part = replace(
        part,
        dams=dams | {name: own if may_have_plant(basin, scheme, name) else replace(own, max_mw=0.0)},
        requirements={n: need for n, need in part.requirements.items() if need.kind != "firm_energy"},
        drowning=(),
        shared_falls=(),
        alternatives=(),
    )
    if basin.capital_budget is None:
        return part
    capital = capital_by_work(basin, scheme.works, scheme.farm_ha)
    return replace(part, capital_budget=basin.budget_left_for(part, capital))


def part_around(
    whole: Judge, scheme: Scheme, settled: Run, name: str, values: dict[str, Array]
) -> tuple[Judge, Scheme]:
    """Side streams flow as they did in the `settled` run, and the water that leaves is sold at its monthly `values`."""
    simulator, basin = whole.simulator, whole.basin
    nodes, years = _stretch(basin, scheme, name), simulator.years
    local_m3s, shape_of = {}, dict(years.shape_of)
    for node in nodes:
        sides = [upper for upper in network.feeders(basin, node) if upper not in nodes]
        joining_mcm = settled.balance["leaving_mcm"][:, [simulator.number[side] for side in sides]].sum(axis=1)
        local_m3s[node] = years.local_m3s[node] + joining_mcm / years.hours / MCM_PER_M3S_HOUR
        shape_of[node] = max(shape_of[other] for other in [node, *sides])
    part = _own_basin(basin, scheme, name, nodes)
    own_years = replace(years, local_m3s=local_m3s, shape_of={node: shape_of[node] for node in nodes})
    leaving = values.get(basin.downstream[nodes[-1]] or "", np.zeros(12))[years.month]
    judge = Judge(Simulator(part, own_years, simulator.life, simulator.priorities), whole.stake, whole.sizing, leaving)
    judge.per_overspent = whole.per_overspent
    return judge, scheme.on(part)
