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
from headpond.inputs.units.text import Unit, parse_unit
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
        return self.is_ecmwf and self.attributes.get("GRIB_stepType") == "avgad" and self.unit.split()[:1] == ["m"]

    @property
    def is_gldas_sum(self) -> bool:
        """A sum over 3 hours, or a mean of such sums."""
        return self.name.lower() in ("qs_acc", "qsb_acc", "qsm_acc") and not self.says(r"time: *sum")

    def says(self, pattern: str) -> bool:
        words = " ".join(str(self.attributes.get(name, "")) for name in ("long_name", "cell_methods", "GRIB_stepType"))
        return bool(re.search(pattern, words, re.IGNORECASE))

    @property
    def may_be_a_mean(self) -> bool:
        """Whether a bare depth in a month's step may be a day's, or less."""
        is_gldas = "GLDAS" in str(self.file_attributes.get("title", ""))
        return (is_gldas or self.says(r"time: *mean(?! over years)|daily|\bavg")) and not self.says(r"sum\b")


def _time_of_day(days: Array) -> Array:
    return np.asarray(np.round(days % 1 * 1440) % 1440)


def daily_restart(values: Array, ends: Array) -> float | None:
    """The minute of the day after which running totals start again, as ERA5-Land's do at 00 UTC, or None."""
    minutes, size = _time_of_day(ends)[:-1], np.nan_to_num(np.abs(values)).mean(axis=1)
    step_days, rises = float(np.median(np.diff(ends))), np.diff(size)
    if step_days > 0.3 or len(ends) * step_days < 20:
        return None
    minute = min(np.unique(minutes), key=lambda minute: rises[minutes == minute].sum())
    before, after = size[:-1][minutes == minute].sum(), size[1:][minutes == minute].sum()
    changes = rises[(minutes != minute) & (np.abs(rises) > 1e-4 * size.max())]
    never_falls = before > 1.5 * after and len(changes) > 0 and np.mean(changes > 0) >= _NEVER_FALLS
    # No weather drops to a quarter, on average, within one hour of every day.
    return float(minute) if never_falls or (step_days < 0.05 and before > 4 * after) else None


def step_totals(spec: ClimateGrid, running: Array, periods: Periods, restart_minute: float) -> Array:
    """From running totals, each at the end of its period."""
    restarts = _time_of_day(periods.starts) == restart_minute
    if periods.step_days > 0.05 and (restart_minute or not restarts.any()):
        cause = "its running totals lack the step at 00 UTC, which holds each day's whole"
        raise InputError(spec.file, cause, "Download it with that step, and leave its times in UTC.")
    before = np.vstack([np.full_like(running[:1], np.nan), running[:-1]])
    before[np.r_[True, ~np.isclose(periods.starts[1:], periods.ends[:-1], rtol=0, atol=1e-4)]] = np.nan
    before[restarts] = 0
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
    some_hours = source.is_ecmwf and 1.1 / 24 < periods.step_days < 1
    return None if some_hours or (periods.monthly and source.may_be_a_mean) else unit


def _seconds_rate(unit: Unit, periods: Periods) -> float:
    return float(unit.per_second(periods.step_days * 24, (periods.step_days if periods.monthly else 30.4) * 24))


def _taken_as_totals(name: str, source: Source, periods: Periods, unit: Unit, running: bool) -> list[Notice]:
    if running or not source.is_ecmwf or unit.per != "step" or periods.step_days < 0.05:
        return []
    text = f"{name} is read as each step's total, but ECMWF's means hold a day's depth, and its hours an hour's."
    return [Notice("unlikely_value", f"{text} Give `unit` its period, as in mm/month, m/day or m/h.")]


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
        notices = [Notice("input_interpreted", f"{name}: {rule[1]}, and is read so.")] if rule else []
        return stated, source.unit, notices + _taken_as_totals(name, source, periods, stated, running)
    if (given := _depth_unit(spec.unit, role)) is None:
        raise InputError(spec.file, f"`unit: {spec.unit}` is not understood as a depth", _ASK)
    if rule and given.per == "step":
        mend = f"Remove `unit`. If you have summed the file yourself, give its period, as in {spec.unit}/month."
        raise InputError(spec.file, f"{rule[1]}, but `unit: {spec.unit}` means a whole step's", mend)
    notices = []
    if stated and not np.isclose(_seconds_rate(stated, periods), _seconds_rate(given, periods), rtol=1e-3, atol=0):
        text = f"{name} gives its unit as '{source.unit}', but is read in {spec.unit}, as `unit` says. Check both."
        notices.append(Notice("unlikely_value", text))
    return given, spec.unit, notices + _taken_as_totals(name, source, periods, given, running)


def part_of_runoff(file_name: str, names: list[str]) -> list[Notice]:
    lacking = [other for name in names if (other := _PARTS_OF_RUNOFF.get(name.lower())) and other not in names]
    if not lacking:
        return []
    text = (
        f"{file_name}: {names[0]} is only one part of the runoff, above or below the ground. To add the other, set "
        f"`variable` to [{names[0]}, {lacking[0]}]."
    )
    return [Notice("unlikely_value", text)]
