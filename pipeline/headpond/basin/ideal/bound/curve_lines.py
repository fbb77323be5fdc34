"""Straight lines that enclose a curve of head or area, within a window of storage:

    under + slope·S  ≤  curve(S)  ≤  over + slope·S

The narrower the window, the closer the lines. They are made once, for windows of several widths that start at each
point of a CurveTable.
"""

import numpy as np

from headpond.basin.ideal.bound.operation.curves import INTERVALS, CurveTable
from headpond.basin.ideal.bound.operation.records import record
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

_LINES = record("slope", "under", "over")
_WIDTHS = (3, 6, 12, 24, INTERVALS)  # Of the windows, in intervals of the table.


@arithmetic
def enclosing_lines(storages_mcm: Array, values: Array, errors: Array, table: CurveTable, tabulated: Array) -> Array:
    """The lines of each window, in the order that `window_of` counts them.

    The curve has these `values` at `storages_mcm`, and is within `errors` of its chord from each to the next.
    `tabulated` holds its values at the table's points.
    """
    rows = len(storages_mcm)
    lines = np.empty((len(_WIDTHS), INTERVALS + 1), _LINES)
    for number, width in enumerate(_WIDTHS):
        first_row = 0  # The last row at or below the window.
        for start in range(INTERVALS + 1):
            end = start + width
            if end > INTERVALS:  # The window at the top of the table covers this one.
                lines[number, start] = lines[number, INTERVALS - width]
                continue
            low_mcm = table.low_mcm + start * table.interval_mcm
            high_mcm = table.low_mcm + end * table.interval_mcm
            at_low, at_high = tabulated[start], tabulated[end]
            while first_row < rows - 2 and storages_mcm[first_row + 1] <= low_mcm:
                first_row += 1

            # Any slope is valid. It is the chord's, but a pool is often full, so the top window's `over` touches there.
            slope = (at_high - at_low) / (high_mcm - low_mcm) if high_mcm - low_mcm > 1e-9 else 0.0
            if end == INTERVALS:
                for row in range(first_row + 1, rows):
                    if storages_mcm[row] < high_mcm - 1e-9:
                        slope = min(slope, (at_high - values[row]) / (high_mcm - storages_mcm[row]))

            # The intercepts must clear the window's two ends, and every row between them.
            under = min(at_low - slope * low_mcm, at_high - slope * high_mcm)
            over = max(at_low - slope * low_mcm, at_high - slope * high_mcm)
            error = errors[first_row]
            row = first_row + 1
            while row < rows and storages_mcm[row] < high_mcm:
                intercept = values[row] - slope * storages_mcm[row]
                under = min(under, intercept)
                over = max(over, intercept)
                error = max(error, errors[row])
                row += 1
            lines[number, start].slope = slope
            lines[number, start].under = under - error
            lines[number, start].over = over + error
    return lines.reshape(-1)


@innermost
def window_of(table: CurveTable, low_mcm: float, high_mcm: float) -> int:
    """The index of the narrowest window that covers these storages."""
    start = min(max(int((low_mcm - table.low_mcm) / table.interval_mcm), 0), INTERVALS)
    needed = (high_mcm - table.low_mcm) / table.interval_mcm - start
    number = 0
    while number < len(_WIDTHS) - 1 and _WIDTHS[number] < needed:
        number += 1
    return number * (INTERVALS + 1) + start
