"""Improving one dam of a scheme by direct search: far-apart values, a simplex, and the curves month by month."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from headpond.basin import network
from headpond.basin.problem import Works
from headpond.basin.simulator.rules import FULL, Rule, Scheme
from headpond.basin.sizing import knobs
from headpond.basin.sizing.judge import Judge, Verdict
from headpond.basin.sizing.knobs import CurveKnob, Knob, Turn, with_works
from headpond.units import Array

# These trade time against how near the best the result comes. docs/validation.md sets it beside brute force.
_SIMPLEX_TRIES, _SIMPLEX_TOLERANCE = 22, 2e-3  # For each knob, and as a step.
_SIZE_FACTORS = (0.2, 0.5, 0.75, 1.35, 2.0, 5.0)
_SEASONS = [np.roll([0.5, 1, 1, 1, 0.5, 0, 0, 0, 0, 0, 0, 0], month) for month in range(0, 12, 2)]


def best(*verdicts: Verdict) -> Verdict:
    """The first, unless another is better by more than rounding."""
    most = max(verdicts, key=lambda verdict: verdict.score)
    return most if most.score > verdicts[0].score + 1e-9 * abs(verdicts[0].score) + 1e-12 else verdicts[0]


def _affordable(judge: Judge, scheme: Scheme, knob: Knob, value: float) -> Verdict:
    """With the knob at this value or, if that is over the budget, as near to it as the budget allows."""
    tried = judge(knob.put(scheme, value))
    if not tried.over_budget or knob.unit or (within := judge(knob.put(scheme, knob.low))).over_budget:
        return tried
    for _ in range(8):
        middle = judge(knob.put(scheme, (knob.get(within.scheme) + knob.get(tried.scheme)) / 2))
        within, tried = (within, middle) if middle.over_budget else (middle, tried)
    return within


def scan(judge: Judge, found: Verdict, knob: Knob) -> Verdict:
    return best(
        found, *(_affordable(judge, found.scheme, knob, float(value)) for value in dict.fromkeys(knob.settings))
    )


def simplex(judge: Judge, found: Verdict, turns: list[Turn], step: float) -> Verdict:
    """Nelder and Mead's (1965) method, which can follow the edge that a target draws."""
    start, verdicts = found.scheme, [found]

    def loss(steps: Array) -> float:
        scheme = start
        for turn, by in zip(turns, steps.tolist(), strict=True):
            scheme = turn(scheme, by)
        verdicts.append(judge(scheme))
        return -verdicts[-1].score

    if turns:
        # A knob at its upper end can only be turned down.
        corners = np.diag([-step if turn(start, step) == start else step for turn in turns])
        options: dict[str, object] = {
            "xatol": _SIMPLEX_TOLERANCE,
            "fatol": np.inf,
            "maxfev": _SIMPLEX_TRIES * len(turns),
        }
        options["initial_simplex"] = np.vstack([np.zeros(len(turns)), corners])
        minimize(loss, np.zeros(len(turns)), method="Nelder-Mead", options=options)
    return best(*verdicts)


def _shape(judge: Judge, found: Verdict, curve: CurveKnob, moves: list[Array]) -> Verdict:
    for move in moves:
        for sign in (1, -1):
            before = found
            while (moved := curve.put(found.scheme, curve.get(found.scheme) + sign * move)) != found.scheme:
                if (tried := best(found, judge(moved))) is found:
                    break
                found = tried
            if found is not before:
                break
    return found


def with_most_land(judge: Judge, scheme: Scheme, name: str, tolerance: float, kept: Iterable[int] = ()) -> Verdict:
    """The scheme with as much land as this dam can water reliably, while the claims in `kept` meet their targets."""
    row, most_ha = judge.simulator.claim_of["irrigation", name], judge.basin.dams[name].max_ha
    met, short_ha, hectares, stride = None, np.inf, scheme.works[name].irrigation_ha or most_ha / 4, 1 + 4 * tolerance
    while True:
        tried = judge(with_works(scheme, name, irrigation_ha=hectares))
        met, short_ha = (
            (met, hectares) if tried.missed.keys() & {row, *kept} or tried.over_budget else (tried, short_ha)
        )
        if met is None and hectares < 1e-4 * most_ha:
            return judge(with_works(scheme, name, irrigation_ha=0.0))
        met_ha = met.scheme.works[name].irrigation_ha if met else 0.0
        if met and (met_ha >= most_ha or short_ha <= met_ha * (1 + tolerance)):
            return met
        hectares = short_ha / stride if not met else min(met_ha * stride, most_ha, float(np.sqrt(met_ha * short_ha)))
        stride *= stride


def _resized(judge: Judge, found: Verdict, name: str, size_mcm: float, tolerance: float) -> Verdict:
    """The plant keeps its flow, and the land follows what can be watered."""
    dam, works = judge.basin.dams[name], found.scheme.works[name]
    power_mw = works.power_mw * float(dam.head(size_mcm)) / (float(dam.head(works.storage_mcm)) or np.inf)
    scheme = with_works(found.scheme, name, storage_mcm=size_mcm, power_mw=min(max(power_mw, dam.min_mw), dam.max_mw))
    return with_most_land(judge, scheme, name, tolerance) if works.irrigation_ha else judge(scheme)


def _sizes_mcm(judge: Judge, scheme: Scheme, name: str, wanted_mcm: Array) -> list[float]:
    """The nearest that may be built."""
    dam, most = judge.basin.dams[name], knobs.largest_mcm(judge.basin, scheme, name)
    if most < dam.min_mcm:
        return []
    sizes = np.clip(wanted_mcm, dam.min_mcm, most)
    if dam.sizes_mcm is not None:
        rows = dam.sizes_mcm[dam.sizes_mcm <= most]
        sizes = rows[np.abs(rows[:, None] - sizes).argmin(axis=0)]
    return list(np.unique(sizes).tolist())


def _scan_sizes(judge: Judge, found: Verdict, name: str) -> Verdict:
    size_mcm, most = found.scheme.works[name].storage_mcm, judge.basin.dams[name].max_mcm
    wanted = np.r_[size_mcm * np.array(_SIZE_FACTORS), 0.1 * most, 0.4 * most, most]
    others = [size for size in _sizes_mcm(judge, found.scheme, name, wanted) if size != size_mcm]
    return best(found, *(_resized(judge, found, name, size, 0.02) for size in others))


def _walk_sizes(judge: Judge, found: Verdict, name: str) -> Verdict:
    """From row to row of a table or, for a dam that irrigates, along the most that each size can water."""
    rows, tried = judge.basin.dams[name].sizes_mcm, {found.scheme.works[name].storage_mcm}
    while rows is not None or found.scheme.works[name].irrigation_ha:
        size_mcm = found.scheme.works[name].storage_mcm
        wanted = size_mcm * np.array([0.88, 1 / 0.88])
        if rows is not None:
            wanted = rows[np.clip(np.abs(rows - size_mcm).argmin() + np.array([-2, -1, 1, 2]), 0, len(rows) - 1)]
        near = [
            size for size in _sizes_mcm(judge, found.scheme, name, wanted) if not np.isclose(size, list(tried)).any()
        ]
        tried.update(near)
        if (moved := best(found, *(_resized(judge, found, name, size, 0.004) for size in near))) is found:
            break
        found = moved
    return found


def _land_beside_obligations(judge: Judge, found: Verdict, name: str) -> Verdict:
    """More land needs a reserve for the obligations and a higher dam at once: neither gains by itself."""
    simulator, below = judge.simulator, set(network.below(judge.basin, name))
    kept = [
        row
        for row, c in enumerate(simulator.claims)
        if c.is_obligation and below & set(c.places) and row not in found.missed
    ]
    size_mcm, guesses = found.scheme.works[name].storage_mcm, [found]
    wanted_mcm = np.r_[size_mcm * np.array([1, 1.3, 2]), judge.basin.dams[name].max_mcm]
    for size_mcm in _sizes_mcm(judge, found.scheme, name, wanted_mcm) if kept else ():
        for reserve in (0.0, 0.25, 0.5):
            reserves = found.scheme.rules[name].reserves | {simulator.ranks - 1: (reserve,) * 12}
            scheme = knobs.with_rule(
                with_works(found.scheme, name, storage_mcm=size_mcm), name, guide=FULL, reserves=reserves
            )
            guesses.append(with_most_land(judge, scheme, name, 0.03, kept))
    return best(*guesses)


def _kept_low(judge: Judge, scheme: Scheme, name: str) -> list[Verdict]:
    """Under a greatest flow or above a plant, a low guide curve and a steady release gain only together."""
    releases_m3s = knobs.steady_releases_m3s(judge.simulator, scheme, name)
    guides = dict.fromkeys(tuple(share * level for level in scheme.rules[name].guide) for share in (0, 0.5, 0.8, 1))
    rules = [(guide, m3s) for guide in guides for m3s in releases_m3s]
    return [judge(knobs.with_rule(scheme, name, guide=guide, drawdown_m3s=m3s)) for guide, m3s in rules]


def _explore(judge: Judge, found: Verdict, name: str) -> Verdict:
    simulator = judge.simulator
    if judge.sizing and judge.basin.dams[name].max_ha:
        found = best(found, with_most_land(judge, found.scheme, name, 0.01))
    found = best(found, *_kept_low(judge, found.scheme, name))
    simulator.adopt(found.scheme)
    for curve in knobs.curve_knobs(simulator, found.scheme, name):
        shapes = [np.full(12, share) for share in (0, 0.3, 0.6, 1)] + [(curve.get(found.scheme) + 1) / 2]
        found = best(found, *(judge(curve.put(found.scheme, shape)) for shape in shapes))
    if judge.sizing and found.scheme.works[name].irrigation_ha:  # Land that the guide curve starved may now be watered.
        kept_full = with_most_land(judge, knobs.with_rule(found.scheme, name, guide=FULL), name, 0.01)
        found = best(found, kept_full)
    for knob in 2 * knobs.rule_knobs(simulator, found.scheme, name):
        found = scan(judge, found, knob)
    if judge.sizing:
        found = _scan_sizes(judge, found, name)
        found = _land_beside_obligations(judge, found, name) if judge.basin.dams[name].max_ha else found
        for knob in knobs.works_knobs(simulator, found.scheme, name):
            found = scan(judge, found, knob)
    return found


def tune_dam(judge: Judge, found: Verdict, name: str, explore: bool) -> Verdict:
    """Without `explore`, only small changes are tried."""
    simulator = judge.simulator
    found = _explore(judge, found, name) if explore else found
    simulator.adopt(found.scheme)
    curves = knobs.curve_knobs(simulator, found.scheme, name)
    curves = [curve for curve in curves if not curve.rank or curve.get(found.scheme).any()]
    for curve in curves:
        moves = [0.3 * season for season in _SEASONS] + list(0.15 * np.eye(12)) if explore else list(0.06 * np.eye(12))
        found = _shape(judge, found, curve, moves)
    turned = knobs.rule_knobs(simulator, found.scheme, name)
    if judge.sizing:
        turned += knobs.size_knob(judge.basin, found.scheme, name) + knobs.works_knobs(simulator, found.scheme, name)
    turns: list[Turn] = [knob.turn for knob in turned if knob.unit or knob.get(found.scheme)]
    found = simplex(judge, found, turns + [curve.turn for curve in curves], 0.15 if explore else 0.05)
    return _walk_sizes(judge, found, name) if judge.sizing else found


def with_new_dam(judge: Judge, found: Verdict, name: str) -> Verdict | None:
    """The best of a few first guesses at a dam that the scheme lacks. None if it may not be built."""
    dam, guesses = judge.basin.dams[name], []
    for size_mcm in _sizes_mcm(judge, found.scheme, name, dam.max_mcm * np.array([0.004, 0.03, 0.15, 0.5, 1])):
        works, rules = found.scheme.works | {name: Works(size_mcm, dam.min_mw)}, found.scheme.rules | {name: Rule()}
        guesses.append(judge(replace(found.scheme, works=works, rules=rules)))
        if dam.max_mw > dam.min_mw:
            plant = knobs.works_knobs(judge.simulator, guesses[-1].scheme, name)[0]
            guesses[-1] = scan(judge, guesses[-1], replace(plant, settings=plant.settings[2:3]))
        if dam.max_ha:
            guesses.append(with_most_land(judge, guesses[-1].scheme, name, 0.08))
        scheme = guesses[-1].scheme
        if knobs.rule_knobs(judge.simulator, scheme, name):
            guesses += [judge(knobs.with_rule(scheme, name, flood_pool=1.0)), *_kept_low(judge, scheme, name)]
    return best(*guesses) if guesses else None
