"""Numbers that mean no value, and negative numbers that are real.

12, -999, 13            A gap.
12, -1, 13, -1          Asked about: one negative value is likelier a code than a flow.
12, -0.4, 13, -2.1, …   Real, as when an inflow is found from a lake's level. The next days make them good.
"""

import re

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.questions import question
from headpond.inputs.series.steps import Fault
from headpond.notices import Notice
from headpond.units import Array

_USUAL_CODES = (-99, -99.9, -99.99, -777, -888, -999, -999.9, -999.99, -7777, -8888, -9999, -9999.9, -9999.99)
_LONG_CODES = (-99999, -999999)
_HIGHEST_PRICE_CODE = -999  # A market's price may really be -99.
_NUMERIC_CODE = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?")  # 9999, -1.5 or 1e30
# Judgements. Where a flow may be negative, a usual code is one only if it is this many times the deepest other loss.
_BEYOND_LOSSES = 2.0
_SMALL_CODES = (-1, -9, -9.9, -9.99)  # In doubt, if one is the only loss in a measured record.
_LEAST_UNLIKE, _MANY_UNLIKE = 3, 10  # Negative values, among few and among many, for them to be real.
_MOST_NEGATIVE_SHARE = 0.2  # Of the sum of the others.


def _are_noise(numbers: Array) -> bool:
    """Whether the negative values are many and unlike, and none goes deeper than the river runs high."""
    negatives = numbers[numbers < 0]
    values, counts = np.unique(negatives, return_counts=True)
    is_small = -negatives.sum() <= _MOST_NEGATIVE_SHARE * numbers[numbers > 0].sum()
    least_unlike = np.clip(len(negatives) / 4, _LEAST_UNLIKE, _MANY_UNLIKE)
    if len(values) < least_unlike or counts.max() > max(len(negatives) / 2, 1):
        return False
    deepest_is_a_code = counts[0] >= _LEAST_UNLIKE and values[0] < _BEYOND_LOSSES * values[1]
    return bool(not deepest_is_a_code and is_small and -negatives.min() <= np.nanmax(numbers))


def _require_sound_signs(numbers: Array, spec: SeriesFile, quantity: Quantity, signed: bool, fault: Fault) -> None:
    negatives = np.unique(numbers[numbers < 0])
    if quantity not in ("flow", "power", "precipitation") or not len(negatives):
        return
    if quantity == "flow" and spec.signed is not None:
        are_real = spec.signed
    elif signed:
        is_measured = len(np.unique(numbers[numbers > 0])) > 12
        are_real = not (is_measured and len(negatives) == 1 and negatives[0] in _SMALL_CODES)
    else:
        are_real = quantity == "flow" and _are_noise(numbers)
    if not are_real:
        index = int(np.nanargmin(numbers))
        mend = "Correct it, or list it under `missing` if it means no value."
        if quantity == "flow":
            mend += " If it is real, set `signed: true`."
        trial = (*spec.missing, *(f"{number:.12g}" for number in negatives))
        raise question(fault(index, f"{numbers[index]:g} is negative", mend), missing=trial)
    if not signed and np.nansum(numbers) <= 0:
        raise InputError(spec.file, "its flows are negative on the whole", "Check their sign, and `column`.")


def without_codes(
    numbers: Array, spec: SeriesFile, quantity: Quantity, signed: bool, fault: Fault
) -> tuple[Array, list[str]]:
    """With NaN for the usual codes and those under `missing`. Also the codes that were met."""
    usual = [code for code in _USUAL_CODES + _LONG_CODES if quantity != "price" or code <= _HIGHEST_PRICE_CODE]
    declared = [float(code) for code in spec.missing if _NUMERIC_CODE.fullmatch(code)]
    if signed or spec.signed:  # Among many such losses, -99 is one more.
        deepest = np.nanmin(numbers[~np.isin(numbers, usual + declared)], initial=0.0)
        usual = [code for code in usual if code < _BEYOND_LOSSES * deepest]
    met = [f"{code:.12g}" for code in usual if code in numbers and code not in declared]
    numbers = np.where(np.isin(numbers, usual + declared), np.nan, numbers)
    _require_sound_signs(numbers, spec, quantity, signed, fault)
    if np.isnan(numbers).all():
        raise InputError(spec.file, "it holds no values", "Check the file and its `column`.")
    return numbers, met


def with_negatives_made_good(m3s: pd.Series) -> pd.Series:
    """A negative flow becomes nil, and is taken from the flows that follow. So the mean is kept.

    On the mass curve, that is to hold each high point until the curve regains it.
    """
    mass = np.r_[0, np.nancumsum(m3s)]
    held = np.minimum(np.maximum.accumulate(mass), mass[-1])
    return pd.Series(np.diff(held), m3s.index).where(m3s.notna().to_numpy())


def negative_notices(name: str, numbers: Array, signed: bool) -> list[Notice]:
    meaning = "read as water that the reach loses" if signed else "taken from the flows that follow them"
    text = (
        f"{name}: {int((numbers < 0).sum()):,} of its values are negative, down to {np.nanmin(numbers):g}, and are "
        f"{meaning}. If any means no value, list it under `missing`."
    )
    return [Notice("input_interpreted", text)]
