"""One dam's ladder: the best design at each of a dozen heights, from the least to the greatest."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.problem import Basin
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.climb import Climb
from headpond.basin.sizing.objective import Candidate
from headpond.basin.sizing.space import Space
from headpond.basin.sizing.variables import STEPS, WORKS, DamVariables
from headpond.units import Array

# These trade time against how near the best the result comes. docs/validation.md measures that.
_RUNGS, _FEW_RUNGS, _EFFORT_FOR_ALL = 12, 7, 0.1
_ROUNDS = ((8, 0.6), (8, 0.3), (10, 0))  # The generations of each, and the share of the rungs that go on after it.
# First guesses, as positions: a plant, land, a guide curve and reserves.
_GUESSES = (
    (1.1, 0.0, 1.0, 0.0),
    (1.1, 0.5, 1.0, 0.1),
    (1.2, 0.3, 0.6, 0.1),
    (0.0, 0.7, 1.0, 0.1),
    (0.0, 0.7, 0.0, 0.0),
)
_PEAKING_GUESSES = ((1.9, 0.0, 1.0, 0.0), (1.9, 0.3, 0.6, 0.1))
_OF_PARTNERS = ("storage_mcm", "irrigation_ha")
_PARTNER_STEP = 0.7
_FIRST_SCAN, _LAST_SCAN = (2.0, 1.0), (1.2, 0.6, 0.25, 0.1, 0.04)  # The steps of the scans of plant and land.
_BESIDE = np.array([-0.045, -0.015, 0.015, 0.045])  # As positions: more rungs on each side of a dam's own size.


@dataclass(frozen=True)
class Ladder:
    """`points` are those of the `rungs` in the `space`.

    `without` is the best that was found with no dam there, and `best` the best of all, once the rungs were refined.
    """

    name: str
    space: Space
    points: Array
    rungs: list[Candidate]
    without: Candidate
    best: Candidate


def largest_mcm(basin: Basin, name: str) -> float:
    """Beside the dams that must stand. It is negative if they leave the site no room."""
    forced = {other for other, dam in basin.dams.items() if dam.forced} - {name}
    if any(name in group and not forced.isdisjoint(group) for group in basin.alternatives):
        return -1.0
    most_mcm = basin.dams[name].max_mcm
    for lower, upper, greatest_mcm in basin.drowning:
        if upper == name and lower in forced and basin.dams[lower].min_mcm > greatest_mcm * (1 + 1e-6):
            return -1.0
        if lower == name and upper in forced:
            most_mcm = min(most_mcm, greatest_mcm)
    return most_mcm if most_mcm * (1 + 1e-6) >= basin.dams[name].min_mcm else -1.0


def displaced(basin: Basin, name: str, rung: Scheme, without: Scheme) -> tuple[str, ...]:
    """The dams that it drowns, or must be lowered for, or that it is an alternative to."""
    others = {other for group in basin.alternatives if name in group for other in group}
    works = without.works | {name: rung.works[name]}
    for lower, upper, greatest_mcm in basin.drowning_beside(works):
        if name in (lower, upper) and {lower, upper} <= works.keys():
            others |= {lower, upper} if works[lower].storage_mcm > greatest_mcm * (1 + 1e-6) else set()
    return tuple(other for other in without.works if other in others and other != name)


def _sizes_beside(variables: DamVariables, own_mcm: float, most_mcm: float) -> Array:
    """A little lower and a little higher. In a table, these are the next rows."""
    rows = variables.dam.sizes_mcm
    if rows is None:
        return variables.sizes_mcm(variables.size_position(own_mcm) + _BESIDE, most_mcm)
    own_row = int(np.abs(rows - own_mcm).argmin())
    beside = rows[max(own_row - 2, 0) : own_row + 3]
    return np.asarray(beside[beside <= most_mcm * (1 + 1e-6)])


def rung_sizes_mcm(space: Space, name: str, count: int, is_again: bool) -> Array:
    """Evenly by height, with the size that the dam has in place of the nearest. A second ladder has more beside it."""
    variables = space.dams[name]
    most_mcm = largest_mcm(space.objective.basin, name)
    if "storage_mcm" not in variables.live:
        return np.array([space.scheme.works[name].storage_mcm if name in space.scheme.works else most_mcm])
    positions = np.linspace(0, float(variables.size_position(most_mcm)), count)
    sizes_mcm = variables.sizes_mcm(positions, most_mcm)
    if name in space.scheme.works:
        own_mcm = space.scheme.works[name].storage_mcm
        nearest = np.abs(positions - variables.size_position(own_mcm)).argmin()
        sizes_mcm = np.r_[np.delete(sizes_mcm, nearest) if 0 < nearest < count - 1 else sizes_mcm, own_mcm]
        if is_again:
            sizes_mcm = np.r_[sizes_mcm, _sizes_beside(variables, own_mcm, most_mcm)]
    sizes_mcm = np.unique(sizes_mcm)
    return np.asarray(sizes_mcm[np.r_[True, np.diff(sizes_mcm) > 1e-9 * sizes_mcm[1:]]])


def _make_room(space: Space, points: Array, name: str, sizes_mcm: Array, by_removal: bool) -> None:
    """Takes out the dams that cannot stand beside this one at these sizes.

    One that need only be lower, or lose its plant, stays unless it is `by_removal`. The `Space` itself lowers it.
    """
    basin = space.objective.basin
    for other in space.dams.keys() & space.scheme.works.keys() - {name}:
        positions = space.of_works(points, other)
        must_go = np.full(len(points), any(name in group and other in group for group in basin.alternatives))
        is_in_the_way = must_go.copy()
        for pairs, is_fall in ((basin.drowning, False), (basin.shared_falls, True)):
            for lower, upper, greatest_mcm in pairs:
                limit_mcm = greatest_mcm * (1 + 1e-6)
                if (lower, upper) == (name, other) and is_fall:
                    positions["power_mw"][sizes_mcm > limit_mcm] = 0.0
                    is_in_the_way |= sizes_mcm > limit_mcm
                elif (lower, upper) == (name, other):
                    must_go |= sizes_mcm > limit_mcm
                elif (lower, upper) == (other, name):
                    must_go |= not is_fall and basin.dams[other].min_mcm > limit_mcm
                    is_in_the_way |= space.scheme.works[other].storage_mcm > limit_mcm
        if not basin.dams[other].forced:
            positions["built"][must_go | (by_removal & is_in_the_way)] = 0.0


def _at_sizes(space: Space, points: Array, name: str, sizes_mcm: Array, by_removal: bool = False) -> Array:
    """The dam's own design from each point, at its size, among the other dams of that point."""
    points = np.array(np.broadcast_to(points, (len(sizes_mcm), space.size)), order="C")
    positions = space.of_works(points, name)
    positions["built"] = 1.0
    if "storage_mcm" in space.dams[name].live:
        positions["storage_mcm"] = space.dams[name].size_position(sizes_mcm)
    _make_room(space, points, name, sizes_mcm, by_removal)
    return points


def _earlier_rungs(space: Space, earlier: Ladder, sizes_mcm: Array) -> Array:
    """By rung: the dam's own design at the nearest size on an earlier ladder, among the other dams as they now are."""
    name = earlier.name
    earlier_mcm = np.array([rung.scheme.works[name].storage_mcm for rung in earlier.rungs])
    nearest = np.abs(np.cbrt(sizes_mcm[:, None]) - np.cbrt(earlier_mcm)).argmin(axis=1)
    points = np.tile(space.point(space.scheme), (len(sizes_mcm), 1))
    space.of_works(points, name)[:] = earlier.space.of_works(earlier.points, name)[nearest]
    return _at_sizes(space, points, name, sizes_mcm)


def _first_guesses(space: Space, name: str, sizes_mcm: Array) -> Array:
    """By rung and guess. The first is the design that the dam has."""
    live = space.dams[name].live
    usual = _GUESSES + _PEAKING_GUESSES if space.objective.basin.pays_for_peaking else _GUESSES
    designs = np.tile(space.point(space.scheme), (1 + len(usual), 1))
    positions = space.of_works(designs, name)
    for column, variable in enumerate(("power_mw", "irrigation_ha", "guide", "reserves")):
        for row, guess in enumerate(usual, 1):
            if variable in live and (variable != "reserves" or space.dams[name].has_senior_use):
                positions[variable][row] = guess[column]
    if name not in space.scheme.works:
        designs = designs[1:]
    ways = (False, True) if space.objective.basin.rivals(name) & space.scheme.works.keys() else (False,)
    firsts = np.sort(np.unique(designs, axis=0, return_index=True)[1])
    guesses = [_at_sizes(space, design, name, sizes_mcm, way) for way in ways for design in designs[firsts]]
    return np.stack(guesses, axis=1)


def _in_place_of(space: Space, guesses: Array, partners: list[str]) -> Array:
    """By rung: the guesses, and then each without each of the partners, which may be there only for an obligation."""
    dams = space.objective.basin.dams
    every = [guesses]
    for other in partners:
        if not dams[other].forced and space.dams[other].has_senior_use:
            without = guesses.reshape(-1, space.size).copy()
            space.of_works(without, other)["built"] = 0.0
            every.append(without.reshape(guesses.shape))
    return np.concatenate(every, axis=1)


def _from_neighbours(space: Space, points: Array, name: str, sizes_mcm: Array) -> Array:
    """By rung: the designs of the rungs above and below it, at its own size."""
    rungs = np.arange(len(points))
    guesses = []
    for neighbours in (np.maximum(rungs - 1, 0), np.minimum(rungs + 1, len(points) - 1)):
        guesses.append(_at_sizes(space, points[neighbours], name, sizes_mcm))
    return np.stack(guesses, axis=1)


def climb_ladder(
    space: Space, name: str, partners: list[str], effort: float, step: float, seed: int, earlier: Ladder | None
) -> Climb:
    """One search for each rung, in rising order. The `partners` may change their sizes to suit.

    After each round, each rung tries its neighbours' designs, and only the best rungs go on. With no `effort` there
    are no rounds, but only the guesses and the scans.
    """
    sizes_mcm = rung_sizes_mcm(space, name, _RUNGS if effort >= _EFFORT_FOR_ALL else _FEW_RUNGS, earlier is not None)
    guesses = _first_guesses(space, name, sizes_mcm)
    if name not in space.scheme.works and effort >= _EFFORT_FOR_ALL and not space.objective.is_part:
        guesses = _in_place_of(space, guesses, partners)
    if earlier:
        guesses = np.concatenate([guesses, _earlier_rungs(space, earlier, sizes_mcm)[:, None]], axis=1)
    if len(sizes_mcm) == 1:  # Each guess has a search of its own.
        guesses = guesses.swapaxes(0, 1)
        sizes_mcm = sizes_mcm.repeat(len(guesses))
    fixed = {"storage_mcm"} if space.dams[name].has_senior_use else {"storage_mcm", "reserves"}
    own = space.moves({name: set(STEPS) - fixed})
    theirs = space.moves(dict.fromkeys(partners, _OF_PARTNERS), with_river=False)
    plant_and_land = space.moves({name: WORKS[1:]}, with_river=False)
    climb = Climb(space, guesses[:, 0], np.vstack([own, _PARTNER_STEP * theirs]), step, seed)
    if guesses.shape[1] > 1:
        climb.offer(guesses[:, 1:])
    if not earlier:
        climb.jump_links()
        climb.scan(plant_and_land, _FIRST_SCAN)
    for _ in range(2 if effort >= _EFFORT_FOR_ALL else 0):
        climb.reserve_for_droughts([name], may_lower=False)
    for generations, share in _ROUNDS:
        climb.run(round(generations * effort))
        if effort * generations >= 1 or not share:
            climb.offer(_from_neighbours(space, climb.points, name, sizes_mcm))
        climb.go_on_with(climb.ranking()[: max(round(share * len(sizes_mcm)), 1)])
    climb.jump([name], with_seasons=effort >= _EFFORT_FOR_ALL)
    if effort < _EFFORT_FOR_ALL:
        climb.scan(plant_and_land, _LAST_SCAN[1:2])
        return climb
    their_land = space.moves(dict.fromkeys(partners, WORKS[2:]), with_river=False)
    climb.scan(np.vstack([plant_and_land, their_land]), _LAST_SCAN)
    return climb
