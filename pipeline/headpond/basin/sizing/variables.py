"""The sizing's variables.

Each dam has the fields of a design (simulator/designs.py), each on a scale on which 0 to 1 is about its whole range:

    storage_mcm         its cube root, which goes with the height, from the least size to the greatest
    power_mw            the square root of its share of what the mean flow would make at the full head
    irrigation_ha       the square root of its share of the most land that the river could water
    guide, reserves     shares of the active storage, by month
    flood_pool          a share of the active storage
    flood_release_m3s   a share of the greatest flood's peak
    drawdown_m3s        what it is over the turbines' design flow, as a share of the mean flow. Near 0 there is none
    release_at_…_m3s    shares of the mean flow
    hedging_months      a share of a year

Each farm has its share of its land, and each optional demand the share that is served. transfers.py has those of a
transfer. A point outside a variable's
range stands for the nearest one inside.
"""

from collections.abc import Collection

import numpy as np

from headpond.basin import network
from headpond.basin.simulator.designs import BY_TURBINES, design_type
from headpond.basin.simulator.river import Simulator
from headpond.costs.turbines import USUAL_EFFICIENCY
from headpond.inputs.rule_tables import GivenRule
from headpond.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR, Array

# The first step of each variable. They are judgements, and a search soon finds its own.
STEPS = {
    "storage_mcm": 0.06,
    "power_mw": 0.15,
    "irrigation_ha": 0.12,
    "guide": 0.2,
    "reserves": 0.1,
    "flood_pool": 0.25,
    "flood_release_m3s": 0.12,
    "drawdown_m3s": 0.3,
    "release_at_floor_m3s": 0.2,
    "release_at_top_m3s": 0.3,
    "hedging_months": 0.12,
    "farm_ha": 0.15,
    "served": 0.3,
}
WORKS = ("storage_mcm", "power_mw", "irrigation_ha")
_NO_DRAWDOWN = 0.05
_YEARS_FOR_RISING = 20  # Tuned on about 10 years it earns less in others than a guide curve, and on 44 it earns more.
_OPTIONAL_FORMS = ("drawdown_m3s", "release_at_floor_m3s", "release_at_top_m3s", "hedging_months")
_PHASES = 2 * np.pi * np.arange(12) / 12
SEASONS = np.array([np.ones(12), np.cos(_PHASES), np.sin(_PHASES)])  # A curve's level, and its swing over the year.
MONTHS = np.vstack([np.ones(12), np.eye(12)])


def mean_m3s(simulator: Simulator, name: str) -> float:
    return float(simulator.reachable_mcm[simulator.number[name]] / HOURS_PER_YEAR / MCM_PER_M3S_HOUR)


def mean_mw(simulator: Simulator, name: str, size_mcm: Array | float) -> Array:
    """What the mean flow would make at the full head."""
    per_m = 1000 * simulator.basin.dams[name].gwh_per_mcm_m * mean_m3s(simulator, name) * MCM_PER_M3S_HOUR
    return per_m * simulator.head_m(name, size_mcm)


def _not_given(live: dict[str, list[int]], given: GivenRule, reserve_columns: list[str]) -> dict[str, list[int]]:
    columns = {"guide": "guide_mcm", "flood_pool": "top_mcm"}
    tuned = {variable: ranks for variable, ranks in live.items() if columns.get(variable, variable) not in given}
    if "reserves" in tuned:
        tuned["reserves"] = [rank for rank in tuned["reserves"] if reserve_columns[rank] not in given]
        if not tuned["reserves"]:
            del tuned["reserves"]
    return tuned


def live_variables(
    simulator: Simulator, name: str, built: Collection[str], plants: Collection[str], sizing: bool
) -> dict[str, list[int]]:
    """The variables of a dam that can change what it earns. The reserves have the ranks at which they can.

    built, plants: the dams that stand beside it, and those that have a plant. Either may include itself.
    """
    basin, dam = simulator.basin, simulator.basin.dams[name]
    live: dict[str, list[int]] = {}
    can_vary = dam.max_mcm > dam.min_mcm, dam.max_mw > dam.min_mw, dam.max_ha > dam.min_ha
    for variable, varies in zip(WORKS, can_vary, strict=True):
        if sizing and varies:
            live[variable] = []
    if dam.max_mcm <= simulator.floor_mcm(name, dam.max_mcm) * (1 + 1e-6):
        return live

    path = network.reached_from(basin, name)
    claims = [claim for claim in simulator.claims if not set(path).isdisjoint(claim.places)]
    claims = [claim for claim in claims if claim.kind != "irrigation" or claim.name in built]
    ranks = sorted({claim.rank for claim in claims if claim.rank >= 0})
    has_plant_below = any(lower in plants for lower in path[1:])
    has_limit_below = any(claim.kind in ("max_flow", "region") for claim in claims)
    makes_power = has_plant_below or name in plants
    waters_a_crop = any(claim.kind == "farm" and basin.farms[claim.name].stress is not None for claim in claims)
    # Under its guide curve a dam rations a crop's water, and keeps its own land's from the other optional uses.
    other_optional = [claim for claim in claims if claim.rank == simulator.ranks - 1 and claim.name != name]
    holds_back = waters_a_crop or (dam.max_ha > 0 and bool(other_optional))
    if makes_power or has_limit_below or holds_back or (ranks and sum(other in built for other in basin.dams) > 1):
        live["guide"] = []
    if ranks[1:] or (ranks and makes_power):
        live["reserves"] = sorted({*ranks[1:], *([simulator.ranks - 1] if makes_power else [])})
    # Under a tariff each further MWh of a month sells for less, so a plant gains by evening out its own months.
    wants_even_flow = has_plant_below or (name in plants and basin.pays_for_peaking and dam.may_peak)
    if wants_even_flow or has_limit_below:
        live["drawdown_m3s"] = []
    if wants_even_flow and len(simulator.years) >= _YEARS_FOR_RISING:
        live |= {"release_at_floor_m3s": [], "release_at_top_m3s": []}
    if waters_a_crop:
        live["hedging_months"] = []
    if simulator.floods.season.any() and not basin.harmed.isdisjoint(path):
        live |= {"flood_pool": [], "flood_release_m3s": []}
    return _not_given(live, dam.rule, simulator.reserve_columns)


class DamVariables:
    """Turns one dam's designs into positions, which have the same fields on the scales above, and back."""

    def __init__(self, simulator: Simulator, name: str, live: dict[str, list[int]]) -> None:
        self.name = name
        self.dam = dam = simulator.basin.dams[name]
        self.live = live
        self.priorities = simulator.priorities
        self._simulator = simulator
        self.type = design_type(simulator.ranks)
        self._least_root, most_root = np.cbrt([dam.min_mcm, dam.max_mcm])
        self._roots = (most_root - self._least_root) or 1.0
        self.has_senior_use = any(0 <= claim.rank < simulator.ranks - 1 for claim in simulator.claims)
        node = simulator.number[name]
        self._mean_m3s = mean_m3s(simulator, name) or 1.0
        self._most_ha = dam.max_ha or 1.0
        if dam.max_ha and (per_ha_mcm := 12 * simulator.wanted[:, simulator.claim_of["irrigation", name]].mean()):
            self._most_ha = min(dam.max_ha, simulator.reachable_mcm[node] / per_ha_mcm or dam.max_ha)
        peak_m3s = simulator.floods.largest_m3s(range(simulator.river.nodes["first_above"][node], node + 1))
        self._units = {
            "flood_release_m3s": peak_m3s or 1.0,
            "release_at_floor_m3s": self._mean_m3s,
            "release_at_top_m3s": self._mean_m3s,
            "hedging_months": 12.0,
        }

    def _mean_mw(self, size_mcm: Array) -> Array:
        return np.maximum(mean_mw(self._simulator, self.name, size_mcm), 1e-9)

    def _design_m3s(self, designs: Array) -> Array:
        head_m = self._simulator.head_m(self.name, designs["storage_mcm"])
        return self.dam.turbines.flow_m3s(designs["power_mw"], head_m, self.dam.turbines.efficiency or USUAL_EFFICIENCY)

    def size_position(self, size_mcm: Array | float) -> Array:
        return np.asarray((np.cbrt(size_mcm) - self._least_root) / self._roots)

    def sizes_mcm(self, positions: Array, most_mcm: Array | float = np.inf) -> Array:
        """The nearest that may be built, up to `most_mcm`."""
        dam, rows = self.dam, self.dam.sizes_mcm
        size_mcm = np.clip((self._least_root + positions * self._roots) ** 3, dam.min_mcm, dam.max_mcm)
        if rows is None:
            return np.asarray(np.minimum(size_mcm, most_mcm))
        nearest = np.searchsorted((rows[1:] + rows[:-1]) / 2, size_mcm)
        highest = np.searchsorted(rows, most_mcm * (1 + 1e-6), side="right") - 1
        return np.asarray(rows[np.minimum(nearest, np.maximum(highest, 0))])

    def positions(self, designs: Array) -> Array:
        positions = designs.copy()
        if "storage_mcm" in self.live:
            positions["storage_mcm"] = self.size_position(designs["storage_mcm"])
        if "power_mw" in self.live:
            positions["power_mw"] = np.sqrt(designs["power_mw"] / self._mean_mw(designs["storage_mcm"]))
        if "irrigation_ha" in self.live:
            positions["irrigation_ha"] = np.sqrt(designs["irrigation_ha"] / self._most_ha)
        for variable, unit in self._units.items():
            positions[variable] /= unit
        beyond_turbines = (designs["drawdown_m3s"] - self._design_m3s(designs)) / self._mean_m3s
        beyond_turbines += np.copysign(_NO_DRAWDOWN, beyond_turbines)
        positions["drawdown_m3s"] = np.where(designs["drawdown_m3s"] == BY_TURBINES, 0.0, beyond_turbines)
        return positions

    def designs(self, positions: Array, most_mcm: Array | float, may_have_plant: Array | bool) -> Array:
        positions = positions.copy()
        for variable in _OPTIONAL_FORMS:
            if variable not in self.live:  # It may be left from a plan that had a plant or a crop below.
                positions[variable] = 0.0
        dam, designs = self.dam, positions.copy()
        if "storage_mcm" in self.live:
            designs["storage_mcm"] = self.sizes_mcm(positions["storage_mcm"], most_mcm)
        if "power_mw" in self.live:
            power_mw = self._mean_mw(designs["storage_mcm"]) * np.maximum(positions["power_mw"], 0) ** 2
            designs["power_mw"] = np.clip(power_mw * may_have_plant, dam.min_mw, dam.max_mw)
        if "irrigation_ha" in self.live:
            hectares = self._most_ha * np.maximum(positions["irrigation_ha"], 0) ** 2
            designs["irrigation_ha"] = np.minimum(hectares, dam.max_ha)
        for variable in WORKS:
            designs[variable] *= designs["built"]
        for variable in ("guide", "reserves", "flood_pool"):
            designs[variable] = np.clip(positions[variable], 0, 1)
        for variable, unit in self._units.items():
            designs[variable] = unit * np.maximum(positions[variable], 0)
        designs["release_at_top_m3s"] = np.maximum(designs["release_at_top_m3s"], designs["release_at_floor_m3s"])

        designs["drawdown_m3s"] = BY_TURBINES
        if (has_drawdown := np.abs(positions["drawdown_m3s"]) >= _NO_DRAWDOWN).any():
            beyond_turbines = positions["drawdown_m3s"] - np.copysign(_NO_DRAWDOWN, positions["drawdown_m3s"])
            drawdown_m3s = np.maximum(self._design_m3s(designs) + self._mean_m3s * beyond_turbines, 0)
            designs["drawdown_m3s"] = np.where(has_drawdown, drawdown_m3s, BY_TURBINES)
        return designs

    def moves(self, variables: Collection[str], by_month: bool) -> Array:
        """A position for each move of those of these variables that are live."""
        moves = []
        for variable in (variable for variable in self.live if variable in variables):
            if variable not in ("guide", "reserves"):
                moves.append(np.zeros(1, self.type))
                moves[-1][variable] = STEPS[variable]
                continue
            shapes = STEPS[variable] * (MONTHS if by_month else SEASONS)
            for rank in self.live[variable] or [0]:  # The guide curve has no rank.
                moves.append(np.zeros(len(shapes), self.type))
                curves = moves[-1]["guide"] if rank == 0 else moves[-1]["reserves"][:, rank - 1]
                curves[:] = shapes
        return np.concatenate(moves) if moves else np.zeros(0, self.type)
