"""The unit of a series, from all that its file states and from the `unit` key. They must agree.

    The file says                     `unit`    Result
    Flow (cfs)                                  cfs
    Flow (cfs)                        m3/s      Refused, as they differ
    Flow, or Flow (Tsd. m3)                     `unit` is asked for
    Flow, or Flow (Tsd. m3)           1000 m3   1000 m³
    Unit: cfs, above Flow (m3/s)                `unit` is asked for, and must be one of the two
    Stage (m)                         m3/s      Refused, as it is no flow

Two units agree if they give the same rates on the series' own steps.
"""

import re
from dataclasses import replace

import numpy as np

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.questions import question
from headpond.inputs.series.labels import Labels
from headpond.inputs.series.steps import Steps
from headpond.inputs.series.weather_labels import names_precipitation, names_temperature
from headpond.inputs.units.labels import (
    FLOW_WORDS,
    LEVEL_WORDS,
    WEATHER_WORDS,
    Stated,
    is_only,
    scales_values,
    units_in,
    word_set,
    words_of,
)
from headpond.inputs.units.text import Unit, parse_unit

_KINDS = {
    "flow": ("volume", "length"),
    "depth": ("length",),
    "precipitation": ("length",),
    "price": ("price",),
    "power": ("energy",),
}
_EXAMPLES = {
    "flow": "m3/s, cfs, l/s, ML/day, 1000 acre-feet or mcm",
    "depth": "mm, mm/day or inches",
    "precipitation": "mm, mm/day or inches",
    "price": "per_mwh, per_kwh or cents/kWh",
    "power": "MW, kW or MWh",
}
_USUAL = (
    *("m3/s", "cfs", "l/s", "mm", "mm/day", "per_mwh", "per_kwh", "cents/kWh", "MW", "kW", "MWh", "GWh", "mcm", "m3"),
    *("ML", "ML/day", "m3/day", "acre-feet", "1000 acre-feet", "1000 cfs", "l/s/km2", "inches", "mm/month", "kg/m2/s"),
)
_ABOUT_VALUES = FLOW_WORDS | word_set(
    "values value data figures price prices load demand evaporation precipitation rainfall"
)
_OF_OTHER_VALUES = word_set("from original originally converted")  # As in `Flows converted from cfs`.
# The words for each period, and its seconds.
_PERIODS = {
    "daily": (word_set("daily diaria diario journalier journaliere taglich tagliche giornaliera"), 86400.0),
    "hourly": (word_set("hourly"), 3600.0),
}
_ENDS_IN_A_FIGURE = re.compile(r"[)\]]\s*[:=]?\s*-?[\d.,]+\s*$")  # Mean flow (m3/s): 12
_SAME_WITHIN = 1e-4  # The two acre-feet differ by less.
_MILLIMETRE_M = 1e-3
_LEVEL_UNIT_M = 0.1  # Levels come in longer units than this, and runoff in shorter ones.


def _is_runoff(length: Unit, words: set[str]) -> bool:
    """Metres and feet are a level, and metres a second a velocity. Inches and centimetres must be called runoff."""
    if words & (LEVEL_WORDS | WEATHER_WORDS) and not words & FLOW_WORDS:
        return False
    if length.size <= _MILLIMETRE_M:
        return True
    return length.per == "step" and length.size < _LEVEL_UNIT_M and "runoff" in words


def _fits(unit: Unit | None, quantity: Quantity, words: set[str]) -> bool:
    """Whether values in this unit, and labelled with these words, could be of the quantity."""
    if unit is None or unit.kind not in _KINDS[quantity]:
        return False
    if quantity == "flow" and unit.kind == "length":
        return _is_runoff(unit, words)
    return True


def _as_unit(text: str) -> Stated:
    """Reads a text that should be nothing but a unit, such as a cell in a column of units."""
    unit = parse_unit(text)
    if unit is None:
        found = units_in(text if "(" in text else f"({text})")
        if len(found) == 1:
            unit = found[0].unit
    return Stated(text, unit, bracketed=True)


def _is_a_name(stated: Stated, labels: Labels, quantity: Quantity) -> bool:
    """Without brackets, `flow_MW` and `Six Mile Creek` are likelier names than wrong units."""
    unit = stated.unit
    if stated.bracketed or unit is None:
        return False
    if unit.kind == "length" and unit.per == "step" and unit.size > _LEVEL_UNIT_M:
        return not labels.words & LEVEL_WORDS
    return unit.kind not in _KINDS[quantity]


def _of_the_column(labels: Labels, quantity: Quantity) -> list[Stated]:
    """The units that are stated for this column alone."""
    found = []
    for label in labels.own:
        found += [stated for stated in units_in(label) if not _is_a_name(stated, labels, quantity)]
    return found + [_as_unit(text) for text in labels.units]


def could_hold(labels: Labels, quantity: Quantity) -> bool:
    """False if the labels show that the column holds something else."""
    if quantity == "temperature":
        return names_temperature(labels)
    if quantity == "precipitation":
        return names_precipitation(labels)
    units = [stated.unit for stated in _of_the_column(labels, quantity) if stated.unit]
    if units:
        return any(_fits(unit, quantity, labels.words) for unit in units)
    return quantity != "flow" or not is_only(" ".join(labels.own), LEVEL_WORDS | WEATHER_WORDS)


def _fits_title(unit: Unit, title: str, quantity: Quantity) -> bool:
    if quantity == "flow" and unit.kind == "length" and "runoff" not in title.lower():
        return False  # It is the gauge's altitude.
    return _fits(unit, quantity, words_of(title))


def _in_title(title: str, quantity: Quantity) -> list[Stated]:
    """The units that a line above or below the table states for its values."""
    words = words_of(title)
    is_about_values = words & _ABOUT_VALUES or parse_unit(title.strip("()[]"))
    if not is_about_values or _ENDS_IN_A_FIGURE.search(title):
        return []
    found = []
    for stated in units_in(title, title=True):
        if stated.unit is not None and not _fits_title(stated.unit, title, quantity):
            continue
        may_be_a_figure = stated.has_number and not stated.bracketed  # As in `Flows over 100 cfs`.
        if may_be_a_figure or words & _OF_OTHER_VALUES:
            found.append(replace(stated, unit=None))
        else:
            found.append(stated)
    return found


def _totals(statements: list[Stated]) -> list[Unit]:
    return [stated.unit for stated in statements if stated.unit and stated.unit.per == "step"]


def _totals_as_rates(statements: list[Stated], labels: Labels) -> list[Stated]:
    """`Daily evaporation (mm)` may be a day's depth even in a row for a month, so it also states mm a day."""
    totals = [unit for unit in _totals(statements) if unit.kind != "price"]
    if not totals:
        return []
    total = totals[0]
    rates = []
    for label in labels.own + labels.titles:
        words = words_of(label)
        is_summed = words & {"total", "totals", "sum"} and not words & {"mean", "average"}
        for period, (period_words, seconds) in _PERIODS.items():
            if words & period_words and not is_summed:
                rates.append(Stated(f"a {period} total", Unit(total.kind, "second", total.size / seconds)))
    return rates


def _statements(labels: Labels, quantity: Quantity) -> list[Stated]:
    """Every unit that the file states for the values, the surest first."""
    statements = _of_the_column(labels, quantity)
    noted = [_as_unit(text) for text in labels.noted]
    # A `Unit` line that does not fit may be another column's. It counts only if there is nothing else.
    statements += [stated for stated in noted if _fits(stated.unit, quantity, labels.words)]
    statements = statements or noted

    titled = []
    for title in labels.titles:
        titled += _in_title(title, quantity)
    if statements:
        # A title may still give the period of the heading's unit, as `(ML/day)` does over `Flow (ML)`.
        kinds_of_total = [unit.kind for unit in _totals(statements)]
        for stated in titled:
            if stated.unit and stated.unit.per != "step" and stated.unit.kind in kinds_of_total:
                statements.append(stated)
        read_whole = []
    else:
        statements = titled
        read_whole = [stated.text for stated in titled if stated.unit]

    # Any other title that scales the values leaves their unit in doubt.
    statements += [Stated(title, None) for title in labels.titles if title not in read_whole and scales_values(title)]
    return statements + _totals_as_rates(statements, labels)


def spelling_of(unit: Unit | None) -> str | None:
    """As the key `unit` would give it, if it is a usual one."""
    return next((text for text in _USUAL if parse_unit(text) == unit), None)


def _from_key(spec: SeriesFile, quantity: Quantity) -> Stated | None:
    if spec.unit is None:
        return None
    unit = parse_unit(spec.unit)
    mend = f"Write it like {_EXAMPLES[quantity]}."
    if unit is None:
        raise InputError(spec.file, f"`unit: {spec.unit}` is not understood", mend)
    if not _fits(unit, quantity, {"runoff"}):  # Whoever gives a flow in inches means runoff.
        raise InputError(spec.file, f"`unit: {spec.unit}` is not a unit of {quantity}", mend)
    return Stated(spec.unit, unit)


def _fitting(spec: SeriesFile, statements: list[Stated], labels: Labels, quantity: Quantity) -> list[Stated]:
    """Those that are understood and fit the quantity. Raises if the file states only units of something else."""
    understood = [stated for stated in statements if stated.unit]
    fitting = [stated for stated in understood if _fits(stated.unit, quantity, labels.words)]
    if understood and not fitting:
        what = "a level or a depth, not a flow" if quantity == "flow" and labels.names_a_level else f"not a {quantity}"
        mend = "Choose the right values with `column` or `where`, or use another file."
        raise InputError(spec.file, f"its values are '{understood[0].text:.80}', which is {what}", mend)
    return fitting


def _agree(one: Stated, other: Stated, steps: Steps) -> bool:
    """Whether they give the same rates on these steps, as `ML` and `ML/day` do on days."""
    assert one.unit is not None and other.unit is not None
    if one.unit.kind != other.unit.kind:
        return False
    one_rate = one.unit.per_second(steps.hours, steps.month_hours)
    other_rate = other.unit.per_second(steps.hours, steps.month_hours)
    return np.allclose(one_rate, other_rate, rtol=_SAME_WITHIN, atol=0)


def _from_file(
    spec: SeriesFile, fitting: list[Stated], unclear: list[Stated], quantity: Quantity, steps: Steps
) -> Stated:
    """Without the `unit` key, the file must state one unit, and nothing that casts doubt on it."""
    mend, trial = f"Set `unit`, as in {_EXAMPLES[quantity]}.", _EXAMPLES[quantity].partition(",")[0]
    if unclear:
        cause = f"the unit in '{unclear[0].text:.80}' is not wholly understood"
        raise question(InputError(spec.file, cause, mend), unit=trial)
    if not fitting:
        raise question(InputError(spec.file, "the unit of its values is not stated", mend), unit=trial)
    surest = fitting[0]
    for other in fitting:
        if not _agree(other, surest, steps):
            cause = f"it states two units, '{surest.text:.80}' and '{other.text:.80}'"
            raise question(InputError(spec.file, cause, "Set `unit` to the right one."), unit=spelling_of(surest.unit))
    return surest


def choose_unit(spec: SeriesFile, labels: Labels, quantity: Quantity, steps: Steps) -> tuple[Unit, str]:
    """The unit, and the words that gave it."""
    chosen = _from_key(spec, quantity)
    statements = _statements(labels, quantity)
    fitting = _fitting(spec, statements, labels, quantity)
    unclear = [stated for stated in statements if stated.unit is None]
    if chosen is None:
        chosen = _from_file(spec, fitting, unclear, quantity, steps)
    elif fitting and not unclear and not any(_agree(stated, chosen, steps) for stated in fitting):
        cause = f"the file says '{fitting[0].text:.80}', but `unit` says {chosen.text}"
        raise InputError(spec.file, cause, "Remove `unit`, or correct the file.")
    assert chosen.unit is not None
    return chosen.unit, chosen.text
