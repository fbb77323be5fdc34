"""The three scales of temperature. Like any unit, the scale is stated or asked for, and never guessed."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from headpond.errors import InputError
from headpond.inputs.units.labels import word_set, words_of
from headpond.notices import Notice
from headpond.units import Array

CELSIUS, KELVIN, FAHRENHEIT = "°C", "K", "°F"
_SPELLINGS = {
    CELSIUS: word_set("c oc degc degreec degreesc celsius celcius centigrade"),
    KELVIN: word_set("k degk kelvin kelvins"),
    FAHRENHEIT: word_set("f degf degreef degreesf fahrenheit"),
}
_SCALED = re.compile(r"tenth|hundredth|0[.,]0?1|1/10|[x*×] ?10")  # As in `0.1 °C`.
_EXTREMES = word_set("min max minimum maximum tmin tmax tasmin tasmax tn tx tmmn tmmx")
_COLDEST_C, _HOTTEST_C = -90.0, 60.0  # Just beyond the world's records.


def scale_in(label: str) -> str | None:
    """The one scale that a label names, unless it also multiplies the values."""
    words = words_of(label.replace("℃", " c").replace("℉", " f").replace("º", " ").replace("°", " "))
    scales = [scale for scale, spellings in _SPELLINGS.items() if words & spellings]
    return scales[0] if len(scales) == 1 and not _SCALED.search(label.casefold()) else None


def temperature_scale(file: Path, unit: str | None, *labels: str) -> str:
    """From the `unit` key and the file's labels, which must agree."""
    stated = {scale for label in labels if (scale := scale_in(label))}
    mend = "Set `unit` to degC, K or degF."
    if unit is None:
        if len(stated) != 1:
            raise InputError(file, "the scale of its temperatures is not clear", mend)
        return stated.pop()
    if (given := scale_in(unit)) is None:
        raise InputError(file, f"`unit: {unit}` is not a scale of temperature", mend)
    if stated and given not in stated:
        cause = f"the file says {min(stated)}, but `unit` says {unit}"
        raise InputError(file, cause, "Remove `unit`, or correct the file.")
    return given


def in_celsius(values: Array, scale: str) -> Array:
    if scale == KELVIN:
        return values - 273.15
    return (values - 32) / 1.8 if scale == FAHRENHEIT else values


def first_impossible(celsius: Array) -> int | None:
    """Its flat index."""
    is_impossible = (celsius < _COLDEST_C) | (celsius > _HOTTEST_C)
    return int(np.argmax(is_impossible)) if is_impossible.any() else None


def extreme_notices(name: str, labels: Sequence[str]) -> list[Notice]:
    """If the values are each day's lowest or highest."""
    if not words_of(" ".join(labels)) & _EXTREMES:
        return []
    text = (
        f"{name}: its temperatures are read as each day's mean, but the file calls them its lowest or highest. "
        "Give the lowest as `temperature`, and the highest as max_temperature."
    )
    return [Notice("unlikely_value", text)]
