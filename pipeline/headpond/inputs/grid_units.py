"""What a climate grid's numbers mean. ECMWF's and NASA's files need more than their `units` to tell.

The rules are those of ECMWF's conversion table for accumulated variables, and of NASA's notes on GLDAS.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from headpond.config.hydrology import ClimateGrid
from headpond.errors import InputError
from headpond.inputs.inventory import Role
from headpond.inputs.netcdf import Attributes
from headpond.inputs.netcdf_time import Periods
from headpond.inputs.unit_text import Unit, parse_unit
from headpond.notices import Notice
from headpond.units import Array

_LATENT_HEAT_J_PER_M3 = 2.45e9  # Allen et al. 1998.
_ASK = "Set `unit`, as in mm/month, mm/day, m/day or kg/m2/s."
_PARTS_OF_RUNOFF = {"sro": "ssro", "qs_acc": "Qsb_acc", "qs_tavg": "Qsb_tavg"}
_PARTS_OF_RUNOFF |= {other.lower(): one.capitalize() if "_" in one else one for one, other in _PARTS_OF_RUNOFF.items()}
_NEVER_FALLS = 0.98  # Of the steps within a day. A judgement: packing adds noise, and dew lowers a sum of evaporation.


@dataclass(frozen=True)
class Source:
    """What a file says of one grid."""

    name: str = ""
    unit: str = ""
    attributes: Attributes = field(default_factory=dict)
    file_attributes: Attributes = field(default_factory=dict)

    @property
    def is_ecmwf(self) -> bool:
        text = " ".join(map(str, self.file_attributes.values()))
        is_grib = "GRIB_stepType" in self.attributes and "GRIB_centre" not in self.file_attributes
        return is_grib or bool(re.search(r"ecmf|ECMWF|European Centre for Medium|grib_to_netcdf", text))

    @property
    def is_ecmwf_mean(self) -> bool:
        """A monthly mean of daily sums."""
        return self.is_ecmwf and self.attributes.get("GRIB_stepType") in ("avgad", "avgid", "avgas")

    @property
    def is_gldas_sum(self) -> bool:
        """A sum over 3 hours, or a mean of such sums."""
        return self.name.lower() in ("qs_acc", "qsb_acc", "qsm_acc")


def is_running_total(values: Array, periods: Periods) -> bool:
    """Whether they add up from 00 UTC and start again each day, as in ERA5-Land. `periods` start at the stamps."""
    if periods.step_days > 0.3 or periods.bounded:
        return False
    size, at_midnight = np.nan_to_num(np.abs(values)).mean(axis=1), periods.starts % 1 == 0
    rises, restarts = np.diff(size), at_midnight[:-1]
    if restarts.sum() < 20 or not size[:-1][restarts].sum() > 1.5 * size[1:][restarts].sum():
        return False
    # No weather drops to a quarter, on average, in the hour after midnight.
    drops_at_once = periods.step_days < 0.05 and size[:-1][restarts].sum() > 4 * size[1:][restarts].sum()
    changes = rises[~restarts & (np.abs(rises) > 1e-4 * size.max())]
    return bool(drops_at_once or (len(changes) and np.mean(changes > 0) >= _NEVER_FALLS))


def step_totals(running: Array, periods: Periods) -> Array:
    """From running totals, each at the end of its period."""
    before = np.vstack([np.full_like(running[:1], np.nan), running[:-1]])
    before[np.r_[True, ~np.isclose(periods.starts[1:], periods.ends[:-1], rtol=0, atol=1e-4)]] = np.nan
    before[np.isclose(periods.starts, np.round(periods.starts), rtol=0, atol=1e-4)] = 0
    return np.asarray(running - before)


def _depth_unit(text: str, role: Role) -> Unit | None:
    unit = parse_unit(text)
    if unit and unit.kind == "heat" and role == "evaporation":
        return Unit("length", unit.per, unit.size / _LATENT_HEAT_J_PER_M3)
    return unit if unit and unit.kind == "length" else None


def _producers_period(source: Source, periods: Periods) -> tuple[float, str] | None:
    """The seconds that a bare depth stands for, if its producer's rule makes that other than the step, and the rule."""
    if source.is_gldas_sum and periods.step_days > 0.13:
        return 3 * 3600, "GLDAS gives the mean depth in 3 hours"
    if source.is_ecmwf_mean and periods.monthly:
        return 86400, "ERA5's monthly means give the depth in a day"
    return None


def _stated_unit(source: Source, periods: Periods, role: Role, running: bool) -> Unit | None:
    unit = _depth_unit(source.unit, role)
    if unit is None or unit.per != "step" or running:
        return unit
    if rule := _producers_period(source, periods):
        return Unit("length", "second", unit.size / rule[0])
    # A bare `m` is a month's total in some archives, a day's in others, and in a subset of ERA5 an hour's.
    if unit.size == 1 and periods.step_days > 1.1 / 24:
        return None
    is_mean = re.search(r"time: *mean(?! over years)", str(source.attributes.get("cell_methods", "")))
    return None if is_mean and "sum" not in source.attributes["cell_methods"] and periods.monthly else unit


def _seconds_rate(unit: Unit, periods: Periods) -> float:
    return float(unit.per_second(periods.step_days * 24, (periods.step_days if periods.monthly else 30.4) * 24))


def grid_unit(
    spec: ClimateGrid, source: Source, periods: Periods, role: Role, running: bool
) -> tuple[Unit, str, list[Notice]]:
    """The unit, its words, and what the user should know of it."""
    stated, name = _stated_unit(source, periods, role, running), spec.file.name
    written = _depth_unit(source.unit, role)
    rule = _producers_period(source, periods) if written and written.per == "step" else None
    if spec.unit is None:
        if stated is None:
            cause = f"its unit ('{source.unit}') is not clear" + (": it does not say in what time" if written else "")
            raise InputError(spec.file, cause, _ASK)
        return stated, source.unit, [Notice("input_interpreted", f"{name}: {rule[1]}, and is read so.")] if rule else []
    if (given := _depth_unit(spec.unit, role)) is None:
        raise InputError(spec.file, f"`unit: {spec.unit}` is not understood as a depth", _ASK)
    if rule and given.per == "step":
        mend = f"Remove `unit`. If you have summed the file yourself, give its period, as in {spec.unit}/month."
        raise InputError(spec.file, f"{rule[1]}, but `unit: {spec.unit}` means a whole step's", mend)
    notices = []
    if stated and not np.isclose(_seconds_rate(stated, periods), _seconds_rate(given, periods), rtol=1e-3, atol=0):
        text = f"{name} gives its unit as '{source.unit}', but is read in {spec.unit}, as `unit` says. Check both."
        notices.append(Notice("unlikely_value", text))
    elif stated is None and source.is_ecmwf and given.per == "step":
        text = f"{name} is read as each step's total, but ECMWF's means hold a day's depth, and its hours an hour's."
        notices.append(Notice("unlikely_value", f"{text} Unless you summed it, set `unit` to m/day or m/h."))
    return given, spec.unit, notices


def part_of_runoff(file_name: str, names: list[str]) -> list[Notice]:
    lacking = [other for name in names if (other := _PARTS_OF_RUNOFF.get(name.lower())) and other not in names]
    if not lacking:
        return []
    text = (
        f"{file_name}: {names[0]} is only one part of the runoff, above or below the ground. To add the other, set "
        f"`variable` to [{names[0]}, {lacking[0]}]."
    )
    return [Notice("unlikely_value", text)]
