"""Values that are likelier a code for "no value", or a slip, than a measurement.

    12, 14, 9999, 13          Refused: it looks like a code, and is far above every other value.
    12, 9999, 13, ..., 8000   Warned of: it is far above its neighbours, but the river does run that high.
    12, 14, 1300, 13, ...     Warned of: it may have lost its decimal point.

Codes that are negative, or listed under `missing`, have been made gaps before this.
"""

import re

import numpy as np
import pandas as pd

from headpond.inputs.inventory import Quantity
from headpond.inputs.questions import question
from headpond.inputs.series.steps import Fault
from headpond.notices import Notice
from headpond.units import Array

_CODE = re.compile(
    r"""
    9{3,}(\.9+)? | 99\.99+ | 8{4,}  # 999, 9999.9, 99.99 or 8888
    | 32767 | 65535                 # The largest numbers of 16 bits
    | 1e\+(20|30) | 9\.969\d*e\+36  # The fill values of climate models, and of NetCDF
    """,
    re.VERBOSE,
)
_LEAST_CODE = 99.99
# Judgements.
_ABOVE_ALL = 2.0  # A code that is this many times every other value is no flood.
_ABOVE_NEIGHBOURS = 3.0  # One that is this many times its neighbours is in doubt.
_LEAST_SURE_CODE = 8888  # A smaller one, such as 999, may be a real flood if it comes only once.
_LONE_PEAK = 20.0  # A desert river's greatest flood is seldom this many times its second.
_TOO_FEW_FOR_A_PEAK = 12  # Twelve monthly means may well have one wet month.


def _jumps(numbers: Array, code: float) -> bool:
    """Whether the values before and after the code are far below it."""
    is_code = numbers == code
    others = pd.Series(np.where(is_code, np.nan, numbers))
    higher_neighbours = np.fmax(others.ffill(), others.bfill())[is_code]
    return bool(code > _ABOVE_NEIGHBOURS * higher_neighbours.median())


def _is_surely_a_code(code: float, count: int, highest_other: float) -> bool:
    return code > _ABOVE_ALL * highest_other and (code >= _LEAST_SURE_CODE or count > 1)


def _has_lone_peak(ascending: Array) -> bool:
    return len(ascending) > 1 and ascending[-2] > 0 and ascending[-1] > _LONE_PEAK * ascending[-2]


def _notice(name: str, value: float, times: pd.DatetimeIndex) -> Notice:
    first = f"{times[0]:%Y-%m-%d}"
    when = f"on {first}" if len(times) == 1 else f"{len(times):,} times from {first}"
    text = f"{name}: {value:.12g} stands far above the values around it, {when}."
    return Notice("unlikely_value", f"{text} If it means no value, list it under `missing`.")


def find_strays(
    name: str, numbers: Array, times: pd.DatetimeIndex, quantity: Quantity, fault: Fault, missing: tuple[str, ...]
) -> list[Notice]:
    """Raises if one can only be a code, and warns of the others."""
    by_time = np.argsort(times, kind="stable")
    numbers = numbers[by_time]
    distinct = np.unique(numbers[~np.isnan(numbers)])
    codes = [value for value in distinct[distinct >= _LEAST_CODE] if _CODE.fullmatch(f"{value:.12g}")]
    others = np.setdiff1d(distinct, codes)  # In ascending order.
    if not len(others):
        return []
    highest = others[-1]
    doubtful = [code for code in codes if _jumps(numbers, code)]
    if quantity != "price":  # A market's price may really stand at a cap of 9999.
        for code in doubtful:
            places = by_time[numbers == code]
            if _is_surely_a_code(code, len(places), highest):
                cause = f"{code:.12g} looks like a code for no value, as no other value is over {highest:g}"
                mend = f"If it is, set `missing: {code:.12g}`. If it is real, change its last digit."
                raise question(fault(int(places[0]), cause, mend), missing=(*missing, f"{code:.12g}"))
    if len(numbers) > _TOO_FEW_FOR_A_PEAK and _has_lone_peak(others):
        doubtful.append(highest)
    return [_notice(name, value, times[by_time[numbers == value]]) for value in doubtful]
