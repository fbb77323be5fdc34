"""Reads the dates and the values of a table by its layout, and guesses nothing. The layout has one of three shapes:

rows                days_across                        months_across
Date,Flow           Month,Flow1,Flow2,...,Flow31       Year,Jan,Feb,...,Dec      or   Year: 2024
2024-01-30,12.5     2024-01,12.5,13.1,...,9.8          2023,12.5,13.1,...,9.8         Day,Jan,Feb,...,Dec
2024-01-31,13.1     2024-02,9.6,9.4,...,               2024,11.0,14.2,...,8.7         1,12.5,13.1,...,9.8
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from headpond.config.base import YEAR_IN_NOTES, SeriesFile
from headpond.errors import InputError
from headpond.inputs.series.blocks import Block, block_of, with_years_of_notes
from headpond.inputs.series.clock import UNDATED_YEAR, Clock, clock_of, time_columns
from headpond.inputs.series.dates import Dates, month_number, parse_dates
from headpond.inputs.series.labels import Labels, labels_of
from headpond.inputs.series.selection import is_label, keep_rows, require_one_series
from headpond.inputs.series.times import SPLIT_YEAR, read_times, undated_times, whole_number
from headpond.inputs.tables import Row, Table, is_number
from headpond.names import as_key
from headpond.units import Array

_NUMBERED_HEADING = re.compile(r"(\D*)(\d\d?)(\D*)")  # The keys vazao01, flow1, 1 or 1st
_ORDINAL = re.compile(r"st|nd|rd|th")
_DAYS_OF_MONTH = list(range(1, 32))

Cells = list[tuple[Row, object]]
"""Each value's cell, after the row in which it stands."""


@dataclass(frozen=True)
class Observations:
    """Numbers as the file has them."""

    dates: Dates | None  # None if the rows simply follow each other.
    numbers: Array
    lines: Array | None  # Where each stands, in a file that has lines.
    labels: Labels
    dated: bool  # False for the months or hours of no particular year.
    gap_words: tuple[str, ...] = ()  # Those that were met.


def day_columns(header: Row) -> list[int]:
    """Those of days 1 to 31, as in `Vazao01` or `FLOW1`, if there is just one such set."""
    by_name: dict[tuple[str, str], dict[int, int]] = {}
    for column, cell in enumerate(header.cells):
        match = _NUMBERED_HEADING.fullmatch(as_key(cell))
        if match and not is_label(match[1].strip("_")) and not is_label(match[3].strip("_")):
            prefix, day, suffix = match.groups()
            by_name.setdefault((prefix, "" if _ORDINAL.fullmatch(suffix) else suffix), {})[int(day)] = column
    whole_months = [column_of_day for column_of_day in by_name.values() if sorted(column_of_day) == _DAYS_OF_MONTH]
    return [whole_months[0][day] for day in _DAYS_OF_MONTH] if len(whole_months) == 1 else []


def _from_the_first(table: Table, block: Block, layout: SeriesFile, count: int) -> list[int]:
    if layout.column is None:
        cause = f"its headings do not show the {count} columns of `shape: {layout.shape}`"
        raise InputError(table.file, cause, "Name the first of them with `column`.")
    first = block.named(layout.column, table)
    return list(range(first, first + count))


def month_columns(table: Table, block: Block, layout: SeriesFile) -> dict[int, int]:
    """The number of each month, by its column."""
    months = {column: month for column, cell in enumerate(block.headings) if (month := month_number(cell))}
    if sorted(months.values()) == list(range(1, 13)):
        return months
    return dict(zip(_from_the_first(table, block, layout, 12), range(1, 13), strict=True))


def _value_columns(table: Table, block: Block, layout: SeriesFile) -> list[int]:
    if layout.shape == "months_across":
        return list(month_columns(table, block, layout))
    if layout.shape == "days_across":
        headed = day_columns(block.header) if block.header else []
        return headed or _from_the_first(table, block, layout, 31)
    return [block.named(layout.column or "calculated", table)]  # Only the GRDC's has no `column`.


def value_cells(table: Table, block: Block, layout: SeriesFile) -> Iterator[tuple[Row, object]]:
    columns = _value_columns(table, block, layout)
    return ((row, row[column]) for row in block.rows for column in columns)


def _cells_in(table: Table, block: Block, column: int, layout: SeriesFile) -> Cells:
    original = None if layout.column else block.find({"original"})
    if original is None:
        return [(row, row[column]) for row in block.rows]
    # The GRDC calculates a month only where it has the days. Elsewhere it may have the month as it was reported.
    cells: Cells = []
    for row in block.rows:
        is_missing = str(row[column]).startswith("-99")
        cells.append((row, row[original] if is_missing else row[column]))
    return cells


def _month_starts(table: Table, block: Block, row: Row, year_column: int | None, months: list[int]) -> list[str]:
    """The first day of each of a row's months, as text.

    A water year, such as October to September, bears the number of the year in which it ends. Months that are out of
    turn are taken as a calendar year's.
    """
    if year_column is None:
        return [f"{UNDATED_YEAR}-{month}-1" for month in months]
    in_turn = all(after == before % 12 + 1 for before, after in pairwise(months))
    is_water_year = in_turn and months[0] > 1
    last_year = whole_number(table, row, year_column)
    if SPLIT_YEAR.fullmatch(str(row[year_column])):
        if not in_turn:
            cause = "its years are split but its months are not in order"
            raise table.error(block.header or row, cause, "Put them in order.")
        if is_water_year:
            last_year += 1  # 2023/24 was read as 2023.
    wraps_at = 100 if last_year < 100 else 10_000  # The year before 00 is 99.
    starts = []
    for month in months:
        year = last_year - 1 if is_water_year and month >= months[0] else last_year
        starts.append(f"{year % wraps_at:02}-{month}-1")
    return starts


def _on_days(table: Table, months: Dates, days: Array, cells: Cells) -> tuple[Dates, Cells]:
    """Each cell on its day of its month. One for a day that does not exist, such as 30 February, is left out."""
    month_starts = months.times.astype("datetime64[M]")
    times = month_starts.astype("datetime64[D]") + (days - 1)
    exists = times.astype("datetime64[M]") == month_starts
    for row, cell in (cells[index] for index in np.flatnonzero(~exists)):
        if is_number(cell) and str(cell).strip("0.,") and not str(cell).startswith(("-", "99")):
            cause = f"it has the value {cell} for a day that does not exist, so its values may be in the wrong columns"
            raise table.error(row, cause, "Leave such cells blank, and keep the others in their columns.")
    kept = [cell for cell, is_kept in zip(cells, exists.tolist(), strict=True) if is_kept]
    return Dates(times[exists].astype("datetime64[m]"), months.century_assumed), kept


def _months_across(table: Table, block: Block, clock: Clock, layout: SeriesFile) -> tuple[Dates, Cells]:
    months = list(month_columns(table, block, layout).values())
    if clock.year is None and (clock.day is not None or len(block.rows) > 1):
        mend = "Head that column `year`, or name it under `time`."
        raise table.error(block.header or block.rows[0], "there are month columns, but no column of years", mend)
    starts: list[object] = []
    for row in block.rows:
        starts += _month_starts(table, block, row, clock.year, months)
    cells = list(value_cells(table, block, layout))
    dates = parse_dates(table, [row for row, _ in cells], starts, "ymd", layout.first_year)
    if clock.day is None:
        return dates, cells
    return _on_days(table, dates, np.repeat([whole_number(table, row, clock.day) for row in block.rows], 12), cells)


def _days_across(table: Table, block: Block, clock: Clock, layout: SeriesFile) -> tuple[Dates, Cells]:
    if not clock.dated:
        mend = "Name their columns under `time`, as in time: {year: 1, month: 2}."
        raise table.error(block.rows[0], "there are day columns, but no year and month", mend)
    months = read_times(table, block, clock, layout)
    if (months.times != months.times.astype("datetime64[M]")).any():
        mend = "If each row is one time, set `shape: rows`, and name the values with `column`."
        raise table.error(block.rows[0], "it has columns for 31 days, but its rows are not months", mend)
    by_cell = replace(months, times=np.repeat(months.times, 31))
    return _on_days(table, by_cell, np.tile(_DAYS_OF_MONTH, len(block.rows)), list(value_cells(table, block, layout)))


def _rows_to_read(table: Table, layout: SeriesFile) -> tuple[Block, Clock]:
    assert layout.time is not None
    block = keep_rows(table, block_of(table, layout), layout.where)
    if block.header:
        table.require_headings(block.header, block.rows)
    if layout.time.year == YEAR_IN_NOTES:
        block = with_years_of_notes(table, block)
    clock = clock_of(table, block, layout.time)
    if layout.shape == "rows" and clock.date is not None:  # Of tables side by side, the other may be the longer.
        [column] = _value_columns(table, block, layout)
        block = replace(block, rows=[row for row in block.rows if row[clock.date] != "" or row[column] != ""])
    return block, clock


def read_by_layout(table: Table, layout: SeriesFile) -> Observations:
    block, clock = _rows_to_read(table, layout)
    columns = _value_columns(table, block, layout)
    if clock.columns:
        settled = {block.named(name, table) for name in layout.where} | time_columns(block)
        require_one_series(table, block, clock.columns, columns, settled, layout.where)

    dates: Dates | None
    if layout.shape == "months_across":
        dates, cells = _months_across(table, block, clock, layout)
    elif layout.shape == "days_across":
        dates, cells = _days_across(table, block, clock, layout)
    else:
        dates = read_times(table, block, clock, layout) if clock.columns else undated_times(table, block, columns[0])
        cells = _cells_in(table, block, columns[0], layout)
    numbers = np.array(replace(table, decimal=layout.decimal).numbers(cells, layout.missing, layout.flags))
    gap_words = {str(cells[index][1]) for index in np.flatnonzero(np.isnan(numbers))} - {""}
    labels = labels_of(block, None if layout.shape == "months_across" else columns[0])
    dated = clock.year is not None if layout.shape == "months_across" else clock.dated
    return Observations(
        dates, numbers, np.array([row.line for row, _ in cells]), labels, dated, tuple(sorted(gap_words))
    )
