"""A scheme: what is built, the rule curves by which each dam is run, and the release that they give."""

from dataclasses import dataclass, field

from headpond.basin.problem import Basin, Works
from headpond.basin.simulator.energy import capacity_mcm, full_load_gwh_per_mcm, offered_mcm
from headpond.basin.simulator.state import River, Step
from headpond.compiling import flattened
from headpond.units import MCM_PER_M3S_HOUR, Array

FULL = (1.0,) * 12
NEVER = 1.25  # As a transfer's `stop`, or any share above it.
_HEAD_TRIALS = 3  # A step's release moves the head little, so these few come near enough.


@dataclass(frozen=True)
class Rule:
    """Curves are shares of the active storage at the end of each month, from January."""

    guide: tuple[float, ...] = FULL  # The water above it is let down through the turbines.
    # By priority: uses of that priority, or a lower one, stop there.
    reserves: dict[int | str, tuple[float, ...]] = field(default_factory=dict)
    flood_pool: float = 0.0  # Kept free in the flood season.
    flood_release_m3s: float = 0.0  # In a flood, the dam stores all above this until it is full.
    drawdown_m3s: float | None = None  # The release above the guide, where the turbines' is not the right one.
    # A release for power, at its own plant or at those below, that rises with the storage. It may go under the guide.
    release_at_floor_m3s: float = 0.0
    release_at_top_m3s: float = 0.0
    hedging_months: float = 0.0  # Optional uses are rationed so that the water in hand would last this long.


@dataclass(frozen=True)
class Transfer:
    """A transfer that is built, and its rule."""

    capacity_m3s: float
    flow: tuple[float, ...] = FULL  # By month: the share of its capacity that it takes unasked.
    leave_m3s: float = 0.0  # It takes only what is beyond this flow in its own river.
    reserve: float = 0.0  # The share of the active storage that it leaves in a reservoir at its source.
    stop: float = NEVER  # The share of the active storage of the dam that it feeds, at which it stops.


@dataclass(frozen=True)
class Scheme:
    """`served` is the share of each optional demand that is worth serving."""

    works: dict[str, Works]
    rules: dict[str, Rule]
    farm_ha: dict[str, float]
    served: dict[str, float]
    links: dict[str, Transfer] = field(default_factory=dict)

    @property
    def link_m3s(self) -> dict[str, float]:
        return {name: link.capacity_m3s for name, link in self.links.items()}

    @property
    def plants(self) -> set[str]:
        return {name for name, works in self.works.items() if works.power_mw}

    def on(self, river: Basin) -> "Scheme":
        """Its part on one river."""
        works = {name: sizes for name, sizes in self.works.items() if name in river.dams}
        rules = {name: self.rules[name] for name in works}
        farm_ha = {name: self.farm_ha[name] for name in river.farms}
        served = {name: share for name, share in self.served.items() if name in river.requirements}
        links = {name: self.links[name] for name in river.transfers if name in self.links}
        return Scheme(works, rules, farm_ha, served, links)


@flattened
def _level_mcm(last_month_mcm: float, this_month_mcm: float, step: Step, floor_mcm: float) -> float:
    """A curve runs straight from one month's end to the next, and never under the floor."""
    return max(last_month_mcm + step.elapsed * (this_month_mcm - last_month_mcm), floor_mcm)


@flattened
def set_levels(river: River, reserve_curves_mcm: Array, node: int, step: Step, silt_mcm: float) -> None:
    """Reads a dam's rule curves at the step's end. Silt fills the dead storage first, and then raises the floor."""
    dam = river.dams[node]
    now = river.now[node]
    month = step.calendar
    before = month - 1 if month else 11
    floor_mcm = min(max(dam.floor_mcm, silt_mcm), dam.size_mcm)
    now.floor_mcm = floor_mcm
    now.top_mcm = _level_mcm(dam.top_mcm[before], dam.top_mcm[month], step, floor_mcm)
    now.guide_mcm = _level_mcm(dam.guide_mcm[before], dam.guide_mcm[month], step, floor_mcm)
    for rank in range(1, river.reserves_mcm.shape[1]):
        river.reserves_mcm[node, rank] = _level_mcm(
            reserve_curves_mcm[node, rank, before], reserve_curves_mcm[node, rank, month], step, floor_mcm
        )


@flattened
def hedge(river: River, node: int, step: Step) -> None:
    """Rations the optional uses in a drought, by raising their reserve for this step. They may then take

        (the step's share of a month × (storage at its start − reserve) + net inflow) ÷ hedging_months

    and any water over the guide curve. Several small shortages harm a crop less than one large one.
    """
    months = river.dams[node].hedging_months[step.calendar]
    if months <= 1:
        return
    now = river.now[node]
    last_rank = river.reserves_mcm.shape[1] - 1
    reserve_mcm = river.reserves_mcm[node, last_rank]
    net_inflow_mcm = now.storage_mcm - now.start_mcm
    ration_mcm = (step.share * (now.start_mcm - reserve_mcm) + net_inflow_mcm) / months
    river.reserves_mcm[node, last_rank] = max(reserve_mcm, min(now.storage_mcm - ration_mcm, now.guide_mcm))


@flattened
def _rising_release_mcm(river: River, node: int, step: Step) -> float:
    """What is still to go of  at_floor + (at_top − at_floor) × the share of the pool that is full at the step's start.

    It is for power, so it stops at the optional uses' reserve.
    """
    dam = river.dams[node]
    now = river.now[node]
    pool_mcm = now.top_mcm - now.floor_mcm
    full_share = min(max((now.start_mcm - now.floor_mcm) / pool_mcm, 0.0), 1.0) if pool_mcm > 0 else 0.0
    at_floor_m3s = dam.release_at_floor_m3s[step.calendar]
    release_m3s = at_floor_m3s + (dam.release_at_top_m3s[step.calendar] - at_floor_m3s) * full_share
    to_go_mcm = release_m3s * step.hours * MCM_PER_M3S_HOUR - now.release_mcm
    return float(min(to_go_mcm, now.storage_mcm - river.reserves_mcm[node, river.reserves_mcm.shape[1] - 1]))


@flattened
def _turbines_can_take_mcm(river: River, node: int, surplus_mcm: float, hours: float) -> float:
    """Of the surplus, beside what they have already. Their capacity depends on the head, and that on the release."""
    now = river.now[node]
    passing_mcm = offered_mcm(river, node)
    mcm = surplus_mcm
    for _ in range(_HEAD_TRIALS):
        guess_mcm = mcm
        gwh_per_mcm = full_load_gwh_per_mcm(river, node, min(now.storage_mcm - guess_mcm, now.top_mcm), hours)
        room_mcm = capacity_mcm(river, node, gwh_per_mcm, hours) - passing_mcm
        mcm = min(max(room_mcm, 0.0), surplus_mcm)
        if mcm == guess_mcm or now.top_mcm == now.guide_mcm:  # With the guide at the top, the head is known.
            break
    return mcm


@flattened
def further_release_mcm(river: River, node: int, step: Step) -> float:
    """Decides what a dam releases by its own rule, beyond what the uses have drawn from it in this step.

        surplus = storage − guide curve
        release = max(min(surplus, what it can use), its rising release, storage − top), and at least 0

    What it can use is the room left under its `drawdown_m3s`, if it has one. Else it is the room left in its turbines,
    if power pays. With neither, a surplus stays until it reaches the top, and spills.
    """
    dam = river.dams[node]
    now = river.now[node]
    surplus_mcm = now.storage_mcm - now.guide_mcm
    wanted_mcm = 0.0
    if surplus_mcm > 0 and dam.drawdown_m3s[step.calendar] >= 0:
        room_mcm = dam.drawdown_m3s[step.calendar] * step.hours * MCM_PER_M3S_HOUR - now.release_mcm
        wanted_mcm = min(max(room_mcm, 0.0), surplus_mcm)
    elif surplus_mcm > 0 and step.power_pays and river.plants[node].power_mw > 0:
        wanted_mcm = _turbines_can_take_mcm(river, node, surplus_mcm, step.hours)
    if step.power_pays and dam.release_at_top_m3s[step.calendar] > 0:
        wanted_mcm = max(wanted_mcm, _rising_release_mcm(river, node, step))
    return float(max(wanted_mcm, now.storage_mcm - now.top_mcm))
