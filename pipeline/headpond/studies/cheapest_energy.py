"""The design at which a site's energy costs least, whether or not it pays."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.variables import mean_mw


def with_each_plant(simulator: Simulator, name: str, scheme: Scheme, multiples: Iterable[float]) -> list[Scheme]:
    """The scheme with plants of these multiples of the MW that the site's mean flow gives, within its limits."""
    dam = simulator.basin.dams[name]
    mean_flow_mw = mean_mw(simulator, name, scheme.works[name].storage_mcm)
    powers_mw = {float(np.clip(multiple * mean_flow_mw, dam.min_mw, dam.max_mw)) for multiple in multiples}
    plants = [replace(scheme.works[name], power_mw=power_mw) for power_mw in sorted(powers_mw)]
    return [replace(scheme, works=scheme.works | {name: works}) for works in plants]


def cheapest_energy(simulator: Simulator, name: str, schemes: Iterable[Scheme]) -> Scheme | None:
    """The one with the least yearly cost of the site's dam and plant ÷ its settled energy, if any makes energy."""
    basin = simulator.basin
    cheapest = None
    least_per_gwh = np.inf
    for scheme in schemes:
        works = scheme.works[name]
        cost = basin.yearly_works_cost(name, works.storage_mcm, basin.dams[name].plant_capital(works), 0.0)
        cost += basin.om_per_mw * works.power_mw
        simulator.adopt(scheme)
        run, lead = simulator.settled_run()
        gwh = run.settled(lead).balance["energy_gwh"][:, simulator.number[name]].sum()
        if gwh > 0 and cost / gwh < least_per_gwh:
            cheapest = scheme
            least_per_gwh = cost / gwh
    return cheapest
