"""What may be changed in a scheme: each size, and each figure or curve of a rule."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from headpond.basin import network
from headpond.basin.problem import Basin
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import EMPTY, Scheme
from headpond.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR, Array

Turn = Callable[[Scheme, float], Scheme]
"""Moves a scheme by a step: 0 leaves it, and 0.1 is about a tenth more."""
_MUCH_LESS = 0.8  # A judgement, which bounds the work.


@dataclass(frozen=True)
class Knob:
    """`settings` are a few far-apart values, which small steps might not reach."""

    get: Callable[[Scheme], float]
    put: Callable[[Scheme, float], Scheme]
    low: float
    high: float
    settings: tuple[float, ...] = ()
    unit: float = 0.0  # What a step of 1 adds. With none, steps multiply.

    def turn(self, scheme: Scheme, step: float) -> Scheme:
        value = self.get(scheme) + step * self.unit if self.unit else self.get(scheme) * np.exp(min(step, 20))
        return self.put(scheme, float(min(max(value, self.low), self.high)))


@dataclass(frozen=True)
class CurveKnob:
    """The guide curve of a dam or, with a rank, a reserve."""

    name: str
    rank: int = 0

    def get(self, scheme: Scheme) -> Array:
        rule = scheme.rules[self.name]
        return np.array(rule.reserves.get(self.rank, EMPTY) if self.rank else rule.guide)

    def put(self, scheme: Scheme, shares: Array) -> Scheme:
        curve = tuple(np.clip(shares, 0, 1).tolist())
        if self.rank:
            return with_rule(scheme, self.name, reserves=scheme.rules[self.name].reserves | {self.rank: curve})
        return with_rule(scheme, self.name, guide=curve)

    def turn(self, scheme: Scheme, step: float) -> Scheme:
        return self.put(scheme, self.get(scheme) + step / 2)


def with_rule(scheme: Scheme, name: str, **changes: object) -> Scheme:
    return replace(scheme, rules=scheme.rules | {name: replace(scheme.rules[name], **changes)})  # type: ignore[arg-type]


def with_works(scheme: Scheme, name: str, **changes: float) -> Scheme:
    return replace(scheme, works=scheme.works | {name: replace(scheme.works[name], **changes)})


def without_dam(scheme: Scheme, name: str) -> Scheme:
    works = {other: sizes for other, sizes in scheme.works.items() if other != name}
    return replace(scheme, works=works, rules={other: scheme.rules[other] for other in works})


def largest_mcm(basin: Basin, scheme: Scheme, name: str) -> float:
    """Beside the dams that stand. Negative if it may not be built at all."""
    others, most = scheme.works.keys() - {name}, basin.dams[name].max_mcm
    if any(name in group and others & set(group) for group in basin.alternatives):
        return -1.0
    for lower, upper, greatest_mcm in basin.drowning_beside(scheme.works):
        if upper == name and lower in others and scheme.works[lower].storage_mcm > greatest_mcm * (1 + 1e-6):
            return -1.0
        if lower == name and upper in others:
            most = min(most, greatest_mcm)
    return most


def may_have_plant(basin: Basin, scheme: Scheme, name: str) -> bool:
    """Unless a dam below uses its fall."""
    return not any(
        upper == name and lower in scheme.works and scheme.works[lower].storage_mcm > greatest_mcm * (1 + 1e-6)
        for lower, upper, greatest_mcm in basin.shared_falls
    )


def _of_works(name: str, field: str, low: float, high: float, settings: tuple[float, ...]) -> Knob:
    def put(scheme: Scheme, value: float) -> Scheme:
        return with_works(scheme, name, **{field: value})

    return Knob(lambda scheme: float(getattr(scheme.works[name], field)), put, low, high, settings)


def _of_rule(name: str, field: str, high: float, unit: float, settings: tuple[float, ...]) -> Knob:
    def put(scheme: Scheme, value: float) -> Scheme:
        return with_rule(scheme, name, **{field: value})

    return Knob(lambda scheme: float(getattr(scheme.rules[name], field) or 0), put, 0.0, high, settings, unit)


def mean_m3s(simulator: Simulator, name: str) -> float:
    return float(simulator.natural_mcm[simulator.number[name]] / HOURS_PER_YEAR / MCM_PER_M3S_HOUR)


def mean_mw(simulator: Simulator, name: str, size_mcm: float) -> float:
    """What the mean flow would make at the full head."""
    dam = simulator.basin.dams[name]
    return 1000 * dam.gwh_per_mcm_m * float(dam.head(size_mcm)) * mean_m3s(simulator, name) * MCM_PER_M3S_HOUR


def size_knob(basin: Basin, scheme: Scheme, name: str) -> list[Knob]:
    """None for a size that is fixed, or chosen from a table's rows."""
    dam, most = basin.dams[name], largest_mcm(basin, scheme, name)
    is_free = dam.sizes_mcm is None and most > dam.min_mcm
    return [_of_works(name, "storage_mcm", dam.min_mcm, most, ())] if is_free else []


def works_knobs(simulator: Simulator, scheme: Scheme, name: str) -> list[Knob]:
    """The plant and the land."""
    dam, works, knobs = simulator.basin.dams[name], scheme.works[name], []
    if dam.max_mw > dam.min_mw and may_have_plant(simulator.basin, scheme, name):
        usual = mean_mw(simulator, name, works.storage_mcm) * np.array([0, 0.5, 1.2, 3])
        knobs.append(_of_works(name, "power_mw", dam.min_mw, dam.max_mw, tuple(np.clip(usual, dam.min_mw, dam.max_mw))))
    return [*knobs, _of_works(name, "irrigation_ha", 0.0, dam.max_ha, (0.0,))] if dam.max_ha else knobs


def _for_plant_below_m3s(simulator: Simulator, scheme: Scheme, name: str) -> list[float]:
    """The dam's share of what the largest plant below can take, if its own turbines would let down much less."""
    plants = [
        lower
        for lower in network.below(simulator.basin, name)[1:]
        if lower in scheme.works and scheme.works[lower].power_mw
    ]
    if not plants or not scheme.works[name].storage_mcm:
        return []

    def times_mean(site: str) -> float:
        works = scheme.works[site]
        return works.power_mw / (mean_mw(simulator, site, works.storage_mcm) or np.inf)

    wanted = times_mean(max(plants, key=lambda lower: scheme.works[lower].power_mw))
    shares = (wanted, min(0.8 * wanted, 1.0)) if times_mean(name) < _MUCH_LESS * min(wanted, 1.0) else ()
    return [share * mean_m3s(simulator, name) for share in shares]


def steady_releases_m3s(simulator: Simulator, scheme: Scheme, name: str) -> tuple[float, ...]:
    """Worth trying for a plant below, and under each greatest or safe flow: all of it, and the dam's share of it."""
    below, found = set(network.below(simulator.basin, name)), _for_plant_below_m3s(simulator, scheme, name)
    for claim in simulator.claims:
        if claim.kind in ("max_flow", "region") and claim.places[0] in below:
            limit_m3s = float((claim.wanted / simulator.years.hours).min() / MCM_PER_M3S_HOUR) * (1 - 1e-9)
            found += [limit_m3s, limit_m3s * mean_m3s(simulator, name) / (mean_m3s(simulator, claim.places[0]) or 1)]
    return tuple(dict.fromkeys(found))


def rule_knobs(simulator: Simulator, scheme: Scheme, name: str) -> list[Knob]:
    basin, node, knobs = simulator.basin, simulator.number[name], list[Knob]()
    if not scheme.works[name].storage_mcm:
        return knobs
    if simulator.floods.season.any() and basin.harmed & set(network.below(basin, name)):
        peak_m3s = simulator.floods.largest_m3s(range(simulator.river.nodes["first_above"][node], node + 1))
        releases = tuple(peak_m3s * np.array([0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75]))
        knobs.append(_of_rule(name, "flood_pool", 1.0, 0.5, (0.0, 0.25, 0.5, 0.75, 1.0)))
        knobs.append(_of_rule(name, "flood_release_m3s", peak_m3s, 0.3 * peak_m3s or 1.0, releases))
    if steady_releases_m3s(simulator, scheme, name):
        usual_m3s = mean_m3s(simulator, name) or 1.0
        knobs.append(
            _of_rule(name, "drawdown_m3s", np.inf, usual_m3s, tuple(usual_m3s * np.array([0.7, 1, 1.4, 2, 3])))
        )
    return knobs


def curve_knobs(simulator: Simulator, scheme: Scheme, name: str) -> list[CurveKnob]:
    """A reserve matters only where the dam serves a use that it might do better to cut."""
    works, below = scheme.works[name], set(network.below(simulator.basin, name))
    if works.storage_mcm <= simulator.floor_mcm(name, works.storage_mcm) * (1 + 1e-6):
        return []
    rows = [
        row for row, c in enumerate(simulator.claims) if c.rank >= 0 and below & set(c.places) and simulator.units[row]
    ]
    claims = [simulator.claims[row] for row in rows]
    guides = works.power_mw or len(claims) > 1 or steady_releases_m3s(simulator, scheme, name)
    ranks = {claim.rank for claim in claims}
    cut = [rank for rank in sorted(ranks) if rank > min(ranks) or (rank == simulator.ranks - 1 and guides)]
    return [CurveKnob(name)] * bool(guides) + [CurveKnob(name, rank) for rank in cut]


def river_knobs(simulator: Simulator, scheme: Scheme, sizing: bool) -> list[Knob]:
    """The optional demands, and the farms."""

    def served(name: str) -> Knob:
        def put(scheme: Scheme, share: float) -> Scheme:
            return replace(scheme, served=scheme.served | {name: share})

        return Knob(lambda scheme: scheme.served[name], put, 0.0, 1.0, (0.0, 0.5, 1.0), 0.5)

    def farmed(name: str, most_ha: float) -> Knob:
        def put(scheme: Scheme, hectares: float) -> Scheme:
            return replace(scheme, farm_ha=scheme.farm_ha | {name: hectares})

        return Knob(
            lambda scheme: scheme.farm_ha[name], put, 0.0, most_ha, tuple(most_ha * np.array([0, 0.1, 0.3, 0.6, 1]))
        )

    farms = [farmed(name, farm.max_ha) for name, farm in simulator.basin.farms.items() if farm.max_ha and sizing]
    return [*(served(name) for name in scheme.served), *farms]
