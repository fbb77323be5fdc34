"""The unit of a series, from all that its file states and from the `unit` key. They must agree."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.units.labels import (
    FLOW_WORDS,
    LEVEL_WORDS,
    WEATHER_WORDS,
    Stated,
    is_only,
    scales_values,
    units_in,
    words_of,
)
from headpond.inputs.units.text import Unit, parse_unit
from headpond.units import Array

_KINDS = {"flow": ("volume", "length"), "depth": ("length",), "price": ("price",), "power": ("energy",)}
_EXAMPLES = {
    "flow": "m3/s, cfs, l/s, ML/day, 1000 acre-feet or mcm",
    "depth": "mm, mm/day or inches",
    "price": "per_mwh, per_kwh or cents/kWh",
    "power": "MW, kW or MWh",
}
_ABOUT_VALUES = {"values", "value", "data", "figures", "price", "prices", "load", "demand", "evaporation"}
_OF_OTHER_VALUES = {"from", "original", "originally", "converted"}
_PERIODS = {
    "daily": (
        {"daily", "diaria", "diario", "journalier", "journaliere", "taglich", "tagliche", "giornaliera"},
        86400.0,
    ),
    "hourly": ({"hourly"}, 3600.0),
}
_SAME = 1e-4  # The two acre-feet differ by less.


@dataclass(frozen=True)
class Labels:
    """What a file says of its values, from the surest to the least sure."""

    heading: str
    own: tuple[str, ...] = ()  # The heading, and whatever else names this column alone.
    units: tuple[str, ...] = ()  # From a column of units, or an attribute.
    noted: tuple[str, ...] = ()  # From lines such as `Unit: cfs`.
    titles: tuple[str, ...] = ()

    @property
    def words(self) -> set[str]:
        return words_of(" ".join(self.own))

    @property
    def names_a_level(self) -> bool:
        return any(is_only(label, LEVEL_WORDS) for label in self.own) and not self.words & FLOW_WORDS


def _fits(unit: Unit | None, quantity: Quantity, labels: Labels) -> bool:
    if unit is None or unit.kind not in _KINDS[quantity]:
        return False
    if quantity != "flow" or unit.kind == "volume":
        return True
    # A depth is a flow if it is runoff. Metres and feet are a level, and metres a second a velocity.
    if labels.words & (LEVEL_WORDS | WEATHER_WORDS) and not labels.words & FLOW_WORDS:
        return False
    return unit.size <= 1e-3 or (unit.per == "step" and unit.size < 0.1 and "runoff" in labels.words)


def _whole_text(text: str) -> Stated:
    unit = parse_unit(text)
    found = [] if unit else units_in(f"({text})") if "(" not in text else units_in(text)
    return Stated(text, found[0].unit if len(found) == 1 else unit, bracketed=True)


def _is_a_name(stated: Stated, labels: Labels, quantity: Quantity) -> bool:
    """Without brackets, `flow_MW` and `Six Mile Creek` are likelier names than wrong units."""
    if stated.bracketed or stated.unit is None:
        return False
    if (stated.unit.kind, stated.unit.per) == ("length", "step") and stated.unit.size > 0.1:
        return not labels.words & LEVEL_WORDS
    return stated.unit.kind not in _KINDS[quantity]


def _own(labels: Labels, quantity: Quantity) -> list[Stated]:
    stated = [found for label in labels.own for found in units_in(label) if not _is_a_name(found, labels, quantity)]
    return stated + [_whole_text(text) for text in labels.units]


def fitness(labels: Labels, quantity: Quantity) -> bool:
    """False if the labels show that the column holds something else."""
    if units := [stated.unit for stated in _own(labels, quantity) if stated.unit]:
        return any(_fits(unit, quantity, labels) for unit in units)
    return quantity != "flow" or not is_only(" ".join(labels.own), LEVEL_WORDS | WEATHER_WORDS)


def _in_titles(labels: Labels, quantity: Quantity) -> list[Stated]:
    found = []
    for title in labels.titles:
        gives_a_figure = re.search(r"[)\]]\s*[:=]?\s*-?[\d.,]+\s*$", title)  # As in `Mean flow (m3/s): 12`.
        about = words_of(title) & (FLOW_WORDS | _ABOUT_VALUES) or parse_unit(title.strip("()[]"))
        for stated in units_in(title, title=True) if about and not gives_a_figure else ():
            # A length in the title of flows is an altitude, unless it speaks of runoff.
            is_length = quantity == "flow" and stated.unit is not None and stated.unit.kind == "length"
            fits = _fits(stated.unit, quantity, Labels(title, (title,))) and (
                not is_length or "runoff" in title.lower()
            )
            if stated.unit is None or fits:
                doubtful = (stated.has_number and not stated.bracketed) or words_of(title) & _OF_OTHER_VALUES
                found.append(replace(stated, unit=None) if doubtful else stated)
    return found


def _per_period(stated: list[Stated], labels: Labels) -> list[Stated]:
    """`Daily evaporation (mm)` may be a day's depth even in a row for a month."""
    totals = [s.unit for s in stated if s.unit and s.unit.per == "step" and s.unit.kind != "price"]
    found = []
    for words in map(words_of, labels.own + labels.titles):
        summed = words & {"total", "totals", "sum"} and not words & {"mean", "average"}
        for period, (names, seconds) in _PERIODS.items():
            if totals and words & names and not summed:
                found.append(Stated(f"a {period} total", Unit(totals[0].kind, "second", totals[0].size / seconds)))
    return found


def _statements(labels: Labels, quantity: Quantity) -> list[Stated]:
    stated, titled = _own(labels, quantity), _in_titles(labels, quantity)
    noted = [_whole_text(text) for text in labels.noted]
    fitting = [s for s in noted if _fits(s.unit, quantity, labels)]  # Other `Unit` lines may be other columns'.
    stated = stated + fitting or noted
    # A title may give the period of the heading's unit, as `(ML/day)` does over `Flow (ML)`, or may scale it.
    totals = [s.unit.kind for s in stated if s.unit and s.unit.per == "step"]
    whole = [s.text for s in titled if s.unit and not stated]
    stated += [s for s in titled if not stated or (s.unit and s.unit.per != "step" and s.unit.kind in totals)]
    stated += [Stated(title, None) for title in labels.titles if title not in whole and scales_values(title)]
    return stated + _per_period(stated, labels)


def _given(spec: SeriesFile, quantity: Quantity) -> Stated | None:
    if spec.unit is None:
        return None
    unit, mend = parse_unit(spec.unit), f"Write it like {_EXAMPLES[quantity]}."
    if unit is None:
        raise InputError(spec.file, f"`unit: {spec.unit}` is not understood", mend)
    if not _fits(unit, quantity, Labels("runoff", ("runoff",))):
        raise InputError(spec.file, f"`unit: {spec.unit}` is not a unit of {quantity}", mend)
    return Stated(spec.unit, unit)


def choose_unit(
    spec: SeriesFile, labels: Labels, quantity: Quantity, per_second: Callable[[Unit], Array | float]
) -> tuple[Unit, str]:
    """The unit, and the words that gave it. `per_second` is its size on the series' own steps."""

    def same(one: Unit | None, other: Unit | None) -> bool:
        assert one is not None and other is not None
        return one.kind == other.kind and np.allclose(per_second(one), per_second(other), rtol=_SAME, atol=0)

    given, stated = _given(spec, quantity), _statements(labels, quantity)
    known, unclear = [s for s in stated if s.unit], [s for s in stated if s.unit is None]
    ask = f"Set `unit`, as in {_EXAMPLES[quantity]}."
    if known and not any(_fits(s.unit, quantity, labels) for s in known):
        what = "a level or a depth, not a flow" if quantity == "flow" and labels.names_a_level else f"not a {quantity}"
        mend = "Choose the right values with `column` or `where`, or use another file."
        raise InputError(spec.file, f"its values are '{known[0].text:.80}', which is {what}", mend)
    known = [s for s in known if _fits(s.unit, quantity, labels)]
    if given:
        if known and not unclear and not any(same(s.unit, given.unit) for s in known):
            cause = f"the file says '{known[0].text:.80}', but `unit` says {given.text}"
            raise InputError(spec.file, cause, "Remove `unit`, or correct the file.")
    elif unclear:
        raise InputError(spec.file, f"the unit in '{unclear[0].text:.80}' is not wholly understood", ask)
    elif not known:
        raise InputError(spec.file, "the unit of its values is not stated", ask)
    elif other := next((s for s in known if not same(s.unit, known[0].unit)), None):
        cause = f"it states two units, '{known[0].text:.80}' and '{other.text:.80}'"
        raise InputError(spec.file, cause, "Set `unit` to the right one.")
    chosen = given or known[0]
    assert chosen.unit is not None
    return chosen.unit, chosen.text
