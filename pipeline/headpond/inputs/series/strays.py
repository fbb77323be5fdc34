"""Values that are likelier a code for "no value", or a slip, than a measurement."""

import re

import numpy as np
import pandas as pd

from headpond.inputs.inventory import Quantity
from headpond.inputs.series.steps import Fault
from headpond.notices import Notice
from headpond.units import Array

_CODE = re.compile(r"9{3,}(\.9+)?|99\.99+|8{4,}|32767|65535|1e\+(20|30)|9\.969\d*e\+36")
# Judgements. A code this far above all else is no flood, and one that its neighbours lie this far below is in doubt.
_ABOVE_ALL, _ABOVE_NEIGHBOURS = 2.0, 3.0
_LONE_PEAK = 20.0  # A desert river's greatest flood is seldom this many times its second.


def _jumps(numbers: Array, is_code: Array) -> bool:
    """Whether the values before and after the code are far below it."""
    others = pd.Series(np.where(is_code, np.nan, numbers))
    neighbours = np.fmax(others.ffill(), others.bfill())[is_code]
    return bool(numbers[is_code][0] > _ABOVE_NEIGHBOURS * neighbours.median())


def find_strays(name: str, numbers: Array, times: pd.DatetimeIndex, quantity: Quantity, fault: Fault) -> list[Notice]:
    """Raises if one can only be a code. A market's price may really stand at a cap of 9999."""
    order = np.argsort(times, kind="stable")
    numbers, distinct, notices = numbers[order], np.unique(numbers[~np.isnan(numbers)]), []
    codes = [value for value in distinct[distinct >= 99.99] if _CODE.fullmatch(f"{value:.12g}")]
    others = np.setdiff1d(distinct, codes)
    if not len(others):
        return []
    doubtful = [code for code in codes if _jumps(numbers, numbers == code)]
    for code in doubtful:
        found = numbers == code
        if quantity != "price" and code > _ABOVE_ALL * others[-1] and (code >= 8888 or found.sum() > 1):
            cause = f"{code:.12g} looks like a code for no value, as no other value is over {others[-1]:g}"
            mend = f"If it is, set `missing: {code:.12g}`. If it is real, change its last digit."
            raise fault(int(order[np.argmax(found)]), cause, mend)
    if len(others) > 1 and others[-1] > _LONE_PEAK * others[-2] > 0 and len(numbers) > 12:
        doubtful.append(others[-1])
    for value in doubtful:
        found = numbers == value
        text = (
            f"{name}: {value:.12g} stands far above the values around it, {found.sum():,} times from "
            f"{times[order][found][0]:%Y-%m-%d}. If it means no value, list it under `missing`."
        )
        notices.append(Notice("unlikely_value", text.replace(" 1 times from", " on")))
    return notices
