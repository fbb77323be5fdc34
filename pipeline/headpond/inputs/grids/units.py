"""What a climate grid's numbers mean. ECMWF's and NASA's files need more than their `units` to tell.

The rules are those of ECMWF's conversion table for accumulated variables, and of NASA's notes on GLDAS.
A "bare depth" is a unit with no time in it, such as `mm` or `kg m-2`. It usually means the total in each step.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from headpond.config.hydrology import ClimateGrid
from headpond.errors import InputError
from headpond.inputs.grids.running_totals import HOURLY_STEP_DAYS
from headpond.inputs.inventory import Role
from headpond.inputs.netcdf import Attributes
from headpond.inputs.netcdf_time import SECONDS_PER_DAY, Periods
from headpond.inputs.units.text import Unit, parse_unit
from headpond.notices import Notice

_LATENT_HEAT_J_PER_M3 = 2.45e9  # To evaporate water: 2.45 MJ/kg (Allen et al. 1998) × 1000 kg/m³.
_MEAN_MONTH_DAYS = 30.4
_OVER_AN_HOUR_DAYS = 1.1 / 24
_OVER_THREE_HOURS_DAYS = 0.13
_ASK_FOR_UNIT = "Set `unit`, as in mm/month, mm/day, m/day or kg/m2/s."

_GLDAS_SUMS = ("qs_acc", "qsb_acc", "qsm_acc")  # Surface runoff, subsurface runoff and snowmelt.
# Runoff above and below the ground are two variables. The keys are in lower case, and the values as files spell them.
_OTHER_PART_OF_RUNOFF = {
    "sro": "ssro",
    "ssro": "sro",
    "qs_acc": "Qsb_acc",
    "qsb_acc": "Qs_acc",
    "qs_tavg": "Qsb_tavg",
    "qsb_tavg": "Qs_tavg",
}

# In a file's global attributes, as in GRIB_centre = "ecmf".
_NAMES_ECMWF = re.compile(r"ecmf|ECMWF|European Centre for Medium|grib_to_netcdf")
# In a variable's description.
_SAYS_SUM_OVER_TIME = re.compile(r"time: *sum", re.IGNORECASE)  # "time: sum"
_SAYS_SUM = re.compile(r"sum\b", re.IGNORECASE)  # "Monthly sum of daily rain"
_SAYS_MEAN = re.compile(r"time: *mean(?! over years)|daily|\bavg", re.IGNORECASE)  # "time: mean", "daily rain", "avgad"


@dataclass(frozen=True)
class Metadata:
    """What a file says of one grid."""

    name: str = ""
    unit: str = ""
    attributes: Attributes = field(default_factory=dict)
    file_attributes: Attributes = field(default_factory=dict)

    @property
    def description(self) -> str:
        return " ".join(str(self.attributes.get(name, "")) for name in ("long_name", "cell_methods", "GRIB_stepType"))

    @property
    def is_ecmwf(self) -> bool:
        """Whether it names ECMWF, or was converted from GRIB and names no centre."""
        if "GRIB_stepType" in self.attributes and "GRIB_centre" not in self.file_attributes:
            return True
        return bool(_NAMES_ECMWF.search(" ".join(map(str, self.file_attributes.values()))))

    @property
    def is_ecmwf_mean(self) -> bool:
        """Whether it is a monthly mean of daily sums, in "m" or "m of water equivalent"."""
        is_in_metres = self.unit.split()[:1] == ["m"]
        return self.is_ecmwf and self.attributes.get("GRIB_stepType") == "avgad" and is_in_metres

    @property
    def is_gldas_sum(self) -> bool:
        """Whether it is a sum over 3 hours, or a mean of such sums, that nobody has summed again."""
        return self.name.lower() in _GLDAS_SUMS and not _SAYS_SUM_OVER_TIME.search(self.description)

    @property
    def may_be_a_mean(self) -> bool:
        """Whether a bare depth in a month's step may be a day's, or less."""
        if _SAYS_SUM.search(self.description):
            return False
        is_gldas = "GLDAS" in str(self.file_attributes.get("title", ""))
        return is_gldas or bool(_SAYS_MEAN.search(self.description))


@dataclass(frozen=True)
class _ProducersRule:
    """The time that a bare depth stands for, where that is not the step, and the rule in words."""

    seconds: float
    text: str


def _depth_unit(text: str, role: Role) -> Unit | None:
    """The unit as a depth of water, or None if it is not one."""
    unit = parse_unit(text)
    if unit is None:
        return None
    if unit.kind == "heat" and role == "evaporation":
        # Depth evaporated (m) = latent heat (J/m²) ÷ the heat of vaporisation (J/m³).
        return Unit("length", unit.per, unit.size / _LATENT_HEAT_J_PER_M3)
    return unit if unit.kind == "length" else None


def _producers_rule(metadata: Metadata, written: Unit | None, periods: Periods) -> _ProducersRule | None:
    if written is None or written.per != "step":
        return None
    if metadata.is_gldas_sum and periods.step_days > _OVER_THREE_HOURS_DAYS:
        return _ProducersRule(3 * 3600, "GLDAS gives the mean depth in 3 hours")
    if metadata.is_ecmwf_mean and periods.monthly:
        return _ProducersRule(SECONDS_PER_DAY, "ERA5's monthly means give the depth in a day")
    return None


def _is_ambiguous(bare_depth: Unit, metadata: Metadata, periods: Periods) -> bool:
    """Whether it could stand for a shorter time than the step."""
    is_over_an_hour = periods.step_days > _OVER_AN_HOUR_DAYS
    if bare_depth.size == 1 and is_over_an_hour:
        return True  # A bare `m` is a month's total in some archives, and a day's in others.
    if metadata.is_ecmwf and is_over_an_hour and periods.step_days < 1:
        return True  # In a download of every sixth hour of ERA5, each value is still one hour's.
    return periods.monthly and metadata.may_be_a_mean


def _files_unit(metadata: Metadata, written: Unit | None, periods: Periods, is_running: bool) -> Unit | None:
    """What the unit that is written in the file means, or None if that is not clear."""
    if written is None or written.per != "step" or is_running:
        return written
    if rule := _producers_rule(metadata, written, periods):
        # Rate (m/s) = depth (m) ÷ the time that it stands for (s).
        return Unit("length", "second", written.size / rule.seconds)
    return None if _is_ambiguous(written, metadata, periods) else written


def _agree(one: Unit, other: Unit, periods: Periods) -> bool:
    """Whether two units are the same rate in m/s, to 0.1%, in a step of the usual length."""
    step_hours = periods.step_days * 24
    month_hours = step_hours if periods.monthly else _MEAN_MONTH_DAYS * 24
    one_m_per_s = float(one.per_second(step_hours, month_hours))
    other_m_per_s = float(other.per_second(step_hours, month_hours))
    return bool(np.isclose(one_m_per_s, other_m_per_s, rtol=1e-3, atol=0))


def _projects_unit(spec: ClimateGrid, text: str, role: Role, rule: _ProducersRule | None) -> Unit:
    unit = _depth_unit(text, role)
    if unit is None:
        raise InputError(spec.file, f"`unit: {text}` is not understood as a depth", _ASK_FOR_UNIT)
    if rule and unit.per == "step":
        mend = f"Remove `unit`. If you have summed the file yourself, give its period, as in {text}/month."
        raise InputError(spec.file, f"{rule.text}, but `unit: {text}` means a whole step's", mend)
    return unit


def _unclear_unit(spec: ClimateGrid, metadata: Metadata, written: Unit | None) -> InputError:
    cause = f"its unit ('{metadata.unit}') is not clear"
    if written:
        cause += ": it does not say in what time"
    return InputError(spec.file, cause, _ASK_FOR_UNIT)


def grid_unit(
    spec: ClimateGrid, metadata: Metadata, periods: Periods, role: Role, is_running: bool
) -> tuple[Unit, str, list[Notice]]:
    """The unit to read the grid in, that unit as it was typed, and what the user should know of it.

    The project's `unit` comes before the file's. `is_running` says that the values are running totals within each day.
    """
    name = spec.file.name
    written = _depth_unit(metadata.unit, role)
    files_unit = _files_unit(metadata, written, periods, is_running)
    rule = _producers_rule(metadata, written, periods)
    notices = []
    if spec.unit is not None:
        unit = _projects_unit(spec, spec.unit, role, rule)
        unit_text = spec.unit
        if files_unit and not _agree(files_unit, unit, periods):
            text = f"{name} gives its unit as '{metadata.unit}', but is read in {spec.unit}, as `unit` says."
            notices.append(Notice("unlikely_value", f"{text} Check both."))
    elif files_unit is not None:
        unit = files_unit
        unit_text = metadata.unit
        if rule:
            notices.append(Notice("input_interpreted", f"{name}: {rule.text}, and is read so."))
    else:
        raise _unclear_unit(spec, metadata, written)

    is_read_as_step_totals = unit.per == "step" and not is_running
    if is_read_as_step_totals and metadata.is_ecmwf and periods.step_days >= HOURLY_STEP_DAYS:
        text = f"{name} is read as each step's total, but ECMWF's means hold a day's depth, and its hours an hour's."
        notices.append(Notice("unlikely_value", f"{text} Give `unit` its period, as in mm/month, m/day or m/h."))
    return unit, unit_text, notices


def part_of_runoff(file_name: str, variable_names: list[str]) -> list[Notice]:
    """A notice if surface runoff is read without subsurface runoff, or the reverse."""
    for name in variable_names:
        other = _OTHER_PART_OF_RUNOFF.get(name.lower())
        if other and other not in variable_names:
            first = variable_names[0]
            text = (
                f"{file_name}: {first} is only one part of the runoff, above or below the ground. "
                f"To add the other, set `variable` to [{first}, {other}]."
            )
            return [Notice("unlikely_value", text)]
    return []
