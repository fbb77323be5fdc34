"""Plants that together owe a firm energy: they release what makes it, as any other use calls for its water.

`plants` says, for each node, whether its plant shares the obligation. `rank` is that obligation's priority.
"""

from headpond.basin.simulator.allocation import NEGLIGIBLE_MCM, draw_down, survey_spare
from headpond.basin.simulator.energy import capacity_mcm, divert, full_load_gwh_per_mcm, generation, offered_mcm
from headpond.basin.simulator.flow import send_down, unmet_loss_mcm
from headpond.basin.simulator.state import River
from headpond.compiling import flattened
from headpond.units import Array

_MOST_TRIALS = 12
# GWh made for each that was expected: the first guess, and the least that is believed. Too high only takes more trials.
_FIRST_GAIN = 2.0
_LEAST_GAIN = 0.2
_ROUNDING = 1e-9


@flattened
def _try_plants(river: River, plants: Array, hours: float) -> float:
    """The GWh of the releases so far. It sets each node's `diverted_mcm`, so that no two plants count the same water.

    Water over a dam's top will spill, so it adds no head.
    """
    total_gwh = 0.0
    for node in range(len(plants)):
        if plants[node] and river.nodes[node].has_dam:
            now = river.now[node]
            end_mcm = min(now.storage_mcm, now.top_mcm)
            turbine_mcm, gwh = generation(river, node, offered_mcm(river, node), end_mcm, hours)
            divert(river, node, turbine_mcm)
            total_gwh += gwh
    return total_gwh


@flattened
def output_gwh(river: River, plants: Array, hours: float) -> float:
    """What the plants would make of the releases so far."""
    total_gwh = _try_plants(river, plants, hours)
    for node in range(len(plants)):
        river.now[node].diverted_mcm = 0.0
    return float(total_gwh)


@flattened
def _release_share(river: River, plants: Array, share: float, rank: int, only_surplus: bool, hours: float) -> float:
    """Each plant, from the lowest up, passes this share of the further water that it could get and take.

    Returns the GWh that all of that water would make.
    """
    possible_gwh = 0.0
    for node in range(len(plants) - 1, -1, -1):
        if not (plants[node] and river.nodes[node].has_dam and river.plants[node].power_mw > 0):
            continue
        now = river.now[node]
        gwh_per_mcm = full_load_gwh_per_mcm(
            river, node, min(now.storage_mcm + unmet_loss_mcm(river, node), now.top_mcm), hours
        )
        room_mcm = capacity_mcm(river, node, gwh_per_mcm, hours) - offered_mcm(river, node)
        if room_mcm <= NEGLIGIBLE_MCM:
            continue
        spare_mcm = survey_spare(river, node, rank, only_surplus, False, hours)
        if not only_surplus:
            spare_mcm -= max(now.floor_mcm - now.lowest_mcm, 0.0)  # Drawn under its floor, it would make nothing.
        further_mcm = min(room_mcm, spare_mcm)
        possible_gwh += gwh_per_mcm * max(further_mcm, 0.0)
        if share > 0 and further_mcm > 0:
            draw_down(river, node, share * further_mcm, hours)
            send_down(river, node, share * further_mcm, hours)
    return possible_gwh


@flattened
def _possible_gwh(river: River, plants: Array, rank: int, only_surplus: bool, hours: float) -> float:
    """What the plants could make of all the further water that they could get and take. It releases nothing."""
    return float(_release_share(river, plants, 0.0, rank, only_surplus, hours))


@flattened
def generate(river: River, plants: Array, owed_gwh: float, rank: int, hours: float) -> None:
    """Releases until the plants make what they owe: from the water over the guide curves first, and then the rest.

    Water that passes one plant reaches the next, and lowers the head. So the release is found by the secant method:

        share = (owed − made) ÷ (gain × possible)

    where the gain is what the last trial made for each GWh that it was expected to.
    """
    made_gwh = output_gwh(river, plants, hours)
    for only_surplus in (True, False):
        gain = _FIRST_GAIN
        for _ in range(_MOST_TRIALS):
            if made_gwh >= owed_gwh * (1 - _ROUNDING):
                return
            possible_gwh = _possible_gwh(river, plants, rank, only_surplus, hours)
            if possible_gwh <= _ROUNDING * owed_gwh:
                break
            share = min((owed_gwh - made_gwh) / (gain * possible_gwh), 1.0)
            before_gwh = made_gwh
            _release_share(river, plants, share, rank, only_surplus, hours)
            made_gwh = output_gwh(river, plants, hours)
            gain = max((made_gwh - before_gwh) / (share * possible_gwh), _LEAST_GAIN)


@flattened
def keep_in_waterways(river: River, plants: Array, owed_gwh: float, hours: float) -> None:
    """The water that makes this energy misses the bypassed reaches, so no junior use there may count on it."""
    has_diversion = False
    for node in range(len(plants)):
        if plants[node] and river.nodes[node].has_dam and river.plants[node].bypassed_nodes:
            has_diversion = True
    if not has_diversion:
        return
    firm_share = owed_gwh / max(_try_plants(river, plants, hours), owed_gwh)
    for node in range(len(plants)):
        now = river.now[node]
        now.firm_mcm = max(now.firm_mcm, firm_share * now.diverted_mcm)
        now.diverted_mcm = 0.0
