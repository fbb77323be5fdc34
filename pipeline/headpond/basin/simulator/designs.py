"""Many schemes at once, as arrays with a row for each trial, so that a search can try them side by side."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from headpond.basin.problem import Works
from headpond.basin.simulator.rules import Rule, Transfer
from headpond.units import Array

BY_TURBINES = -1.0  # The drawdown of a rule that has none.
_OF_WORKS = ("storage_mcm", "power_mw", "irrigation_ha")
_OF_RULE = ("flood_pool", "flood_release_m3s", "release_at_floor_m3s", "release_at_top_m3s", "hedging_months")


@cache
def design_type(ranks: int) -> np.dtype:
    """A dam's design: the fields of Works and of Rule. `built` is 1 or 0, and `reserves` start with rank 1."""
    figures = [(name, float) for name in ("built", *_OF_WORKS, *_OF_RULE, "drawdown_m3s")]
    return np.dtype([*figures, ("guide", float, (12,)), ("reserves", float, (ranks - 1, 12))])


def design_of(works: Works | None, rule: Rule | None, priorities: list[int | str]) -> Array:
    """An array of one design. With no `works`, no dam is built. `priorities` are those of each rank."""
    design = np.zeros(1, design_type(len(priorities)))
    rule = rule or Rule()
    if works:
        design["built"] = 1.0
        for name in _OF_WORKS:
            design[name] = getattr(works, name)
    for name in _OF_RULE:
        design[name] = getattr(rule, name)
    design["drawdown_m3s"] = BY_TURBINES if rule.drawdown_m3s is None else rule.drawdown_m3s
    design["guide"] = rule.guide
    for row, priority in enumerate(priorities[1:]):
        design["reserves"][:, row] = rule.reserves.get(priority, 0.0)
    return design


def works_of(design: Array) -> Works:
    return Works(**{name: float(design[name]) for name in _OF_WORKS})


def rule_of(design: Array, priorities: list[int | str]) -> Rule:
    reserves = zip(priorities[1:], design["reserves"], strict=True)
    return Rule(
        guide=tuple(design["guide"].tolist()),
        reserves={priority: tuple(curve.tolist()) for priority, curve in reserves if curve.any()},
        drawdown_m3s=None if design["drawdown_m3s"] < 0 else float(design["drawdown_m3s"]),
        **{name: float(design[name]) for name in _OF_RULE},
    )


# A transfer's design: the fields of Transfer.
TRANSFER = np.dtype(
    [("capacity_m3s", float), ("leave_m3s", float), ("reserve", float), ("stop", float), ("flow", float, (12,))]
)


def transfer_design(transfer: Transfer | None) -> Array:
    """An array of one design. With None, it has no capacity."""
    design = np.zeros(1, TRANSFER)
    for name, value in vars(transfer or Transfer(0.0)).items():
        design[name] = value
    return design


def transfer_of(design: Array) -> Transfer:
    figures = {name: float(design[name]) for name in ("capacity_m3s", "leave_m3s", "reserve", "stop")}
    return Transfer(flow=tuple(design["flow"].tolist()), **figures)


@dataclass(frozen=True)
class Changes:
    """How each of `count` trials differs from a scheme: some dams and transfers, farms' land, and demands served."""

    count: int = 1
    designs: dict[str, Array] = field(default_factory=dict)
    farm_ha: dict[str, Array] = field(default_factory=dict)
    served: dict[str, Array] = field(default_factory=dict)
    links: dict[str, Array] = field(default_factory=dict)
