"""The objectives of a Pareto front, other than the net benefit and the capital, for many trials at once."""

import numpy as np

from headpond.basin.simulator.designs import Changes
from headpond.basin.simulator.earnings import FIRM_SHARE, failures_allowed
from headpond.basin.simulator.rules import Scheme
from headpond.basin.simulator.trials import Results, Trials
from headpond.units import MCM_PER_M3S_HOUR, Array


def firm(by_month: Array) -> Array:
    """What every month reaches in FIRM_SHARE of the years. The months are the last axis."""
    lowest = by_month.reshape(*by_month.shape[:-1], -1, 12).min(axis=-1)
    return np.asarray(np.sort(lowest, axis=-1)[..., failures_allowed(FIRM_SHARE, lowest.shape[-1])])


def _on_river(name: str, scheme: Scheme, changes: Changes, trials: Trials, results: Results) -> Array | float:
    simulator = trials.simulator
    hours = simulator.years.hours
    kind, _, place = name.partition(":")

    def rows(*kinds: str) -> list[int]:
        return [row for row, claim in enumerate(simulator.claims) if claim.kind in kinds]

    total: Array | float = 0.0
    match kind:
        case "energy_gwh":
            total = 12 * results.energy_gwh.mean(axis=1)
        case "firm_mw":
            total = firm(1000 * results.energy_gwh / hours)
        case "low_flow_m3s" if place in trials.watched:
            total = firm(results.watched_mcm[:, :, trials.watched.index(place)] / hours / MCM_PER_M3S_HOUR)
        case "farm_benefit":
            total = results.of_claims[:, rows("irrigation", "farm")].sum(axis=1)
        case "flood_damage":
            weighed = [
                row for row in rows("region") if simulator.basin.regions[simulator.claims[row].name].in_objective
            ]
            total = results.flood_damage - results.of_claims[:, weighed].sum(axis=1)
        case "supply_mcm":
            for row in rows("supply"):
                served = (scheme.served | changes.served).get(simulator.claims[row].name, 1.0)
                total = total + served * 12 * simulator.wanted[:, row].mean() - results.lacked[:, row]
        case "flooded_km2" | "people":
            for site, dam in simulator.basin.dams.items():
                curve = dam.area if kind == "flooded_km2" else dam.people
                if site in changes.designs and not dam.existing:
                    total = total + changes.designs[site]["built"] * curve(changes.designs[site]["storage_mcm"])
                elif site in scheme.works and not dam.existing:
                    total = total + curve(scheme.works[site].storage_mcm)
    return total


def measure(name: str, scheme: Scheme, changes: Changes, trials: list[Trials], results: list[Results]) -> Array:
    """The sum over the rivers, which are taken to be dry in the same years."""
    total = np.zeros(changes.count)
    for own_trials, own_results in zip(trials, results, strict=True):
        total += _on_river(name, scheme, changes, own_trials, own_results)
    return total
