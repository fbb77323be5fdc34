"""Finds the dates and the values in a table, which may have any of three layouts.

    A row for each date     A row for each month of days       A row for each year of months
    Date,Flow               Month,Flow1,Flow2,...,Flow31       Year,Jan,Feb,...,Dec
    2024-01-30,12.5         2024-01,12.5,13.1,...,9.8          2023,12.5,13.1,...,9.8
    2024-01-31,13.1         2024-02,9.6,9.4,...,               2024,11.0,14.2,...,8.7

A row of twelve months' names marks the third, and headings numbered 1 to 31 the second.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.series.blocks import YEAR, Block, block_under, find_block
from headpond.inputs.series.clock import UNDATED_YEAR, Clock, beside_values, find_clock
from headpond.inputs.series.dates import Dates, month_number, parse_dates
from headpond.inputs.series.labels import Labels, labels_of
from headpond.inputs.series.selection import are_measured, is_label, keep_rows, require_one_series
from headpond.inputs.series.times import SPLIT_YEAR, read_times, undated_times, whole_number
from headpond.inputs.series.units import could_hold
from headpond.inputs.tables import HEADER_ROWS, Row, Table, is_number, read_table
from headpond.units import Array

# The keys row_id, unnamed_0, x or latitude, or a blank key
_NOT_A_VALUE = re.compile(r"(.*_)?(id|no|index|count)|unnamed.*|[xy]|lat(itude)?|lon(gitude)?|")
_NUMBERED_HEADING = re.compile(r"(\D*)(\d\d?)")  # The keys vazao01, flow1 or 1
_FULL_YEAR = re.compile(r"\d{4}")  # The start of 2023 or 2023/24
_DAYS_OF_MONTH = list(range(1, 32))
_LAST_COMMENTS = 5  # A header behind `#` is among these.
_MOST_NAMED = 40  # Columns, in a message.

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


def _observed(
    table: Table, spec: SeriesFile, dates: Dates | None, cells: Cells, labels: Labels, dated: bool
) -> Observations:
    numbers = np.array(table.numbers(cells, spec.missing))
    lines = np.array([row.line for row, _ in cells])
    return Observations(dates, numbers, lines, labels, dated)


def _where_columns(table: Table, block: Block, spec: SeriesFile) -> set[int]:
    return {block.named(name, table) for name in spec.where}


def _year_column(block: Block, first_month_column: int) -> int | None:
    """The one that is headed so, or else the one before the months, if it holds a year."""
    headed = block.find(YEAR)
    if headed is not None:
        return headed
    before = first_month_column - 1
    return before if before >= 0 and _FULL_YEAR.match(str(block.rows[0][before])) else None


def _month_starts(table: Table, header: Row, row: Row, year_column: int | None, months: list[int]) -> list[str]:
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
            raise table.error(header, "its years are split but its months are not in order", "Put them in order.")
        if is_water_year:
            last_year += 1  # 2023/24 was read as 2023.
    wraps_at = 100 if last_year < 100 else 10_000  # The year before 00 is 99.
    starts = []
    for month in months:
        year = last_year - 1 if is_water_year and month >= months[0] else last_year
        starts.append(f"{year % wraps_at:02}-{month}-1")
    return starts


def _row_per_year(table: Table, spec: SeriesFile, header: Row, month_of_column: dict[int, int]) -> Observations:
    block = keep_rows(table, block_under(table, header), spec.where)
    table.require_headings(header, block.rows)
    columns = list(month_of_column)
    months = list(month_of_column.values())
    year_column = _year_column(block, columns[0])
    if year_column is None and len(block.rows) > 1:
        raise table.error(header, "there are month columns, but no column of years", "Head that column `year`.")
    require_one_series(table, block, [year_column or 0], columns, _where_columns(table, block, spec))
    starts: list[object] = []
    cells: Cells = []
    for row in block.rows:
        starts += _month_starts(table, header, row, year_column, months)
        cells += [(row, row[column]) for column in columns]
    dates = parse_dates(table, [row for row, _ in cells], starts, "ymd", spec.first_year)
    return _observed(table, spec, dates, cells, labels_of(block, None), dated=year_column is not None)


def _day_columns(block: Block) -> list[int]:
    """The columns of days 1 to 31, as in `Vazao01` or `FLOW1`, if there is just one such set."""
    by_prefix: dict[str, dict[int, int]] = {}
    for column, key in enumerate(block.keys):
        match = _NUMBERED_HEADING.fullmatch(key)
        if match and not is_label(match[1].strip("_")):
            prefix, day = match.groups()
            by_prefix.setdefault(prefix, {})[int(day)] = column
    whole_months = [column_of_day for column_of_day in by_prefix.values() if sorted(column_of_day) == _DAYS_OF_MONTH]
    if len(whole_months) != 1:
        return []
    return [whole_months[0][day] for day in _DAYS_OF_MONTH]


def _row_per_month(table: Table, spec: SeriesFile, block: Block, months: Dates, columns: list[int]) -> Observations:
    month_starts = months.times.astype("datetime64[M]")[:, None]
    days = month_starts.astype("datetime64[D]") + np.arange(31)
    exists = days.astype("datetime64[M]") == month_starts  # 30 February does not.
    cells: Cells = []
    for index, day in np.argwhere(exists).tolist():
        row = block.rows[index]
        cells.append((row, row[columns[day]]))
    dates = Dates(days[exists].astype("datetime64[m]"), months.century_assumed)
    return _observed(table, spec, dates, cells, labels_of(block, columns[0]), dated=True)


def _numeric_columns(table: Table, block: Block, taken: set[int]) -> list[int]:
    """Those with any number in them. Every row is searched only if a sample shows none."""
    free = [column for column in range(len(block.keys)) if column not in taken]
    for rows in (block.sample(), block.rows):
        numeric = [column for column in free if any(is_number(row[column]) for row in rows)]
        if numeric:
            return numeric
    raise table.error(block.rows[0], "no column holds plain numbers", "Put the values, without units, in a column.")


def _is_bookkeeping(block: Block, column: int) -> bool:
    """Whether its numbers are a station's, a flag, a count or a coordinate."""
    key = block.keys[column]
    if _NOT_A_VALUE.fullmatch(key):
        return True
    return is_label(key) and not are_measured(row[column] for row in block.sample())


def _value_columns(table: Table, block: Block, clock: Clock, spec: SeriesFile, quantity: Quantity) -> list[int]:
    """Those that could hold the values. Each test narrows them down, unless it would leave none."""
    if spec.column:
        return [block.named(spec.column, table)]
    if table.is_grdc and "calculated" in block.keys:
        return [block.keys.index("calculated")]
    taken = {*clock.columns, *clock.others, *_where_columns(table, block, spec)}
    columns = _numeric_columns(table, block, taken)
    if block.header:
        columns = [column for column in columns if not _is_bookkeeping(block, column)] or columns
    else:
        last_of_time = max(clock.columns, default=-1)
        columns = [column for column in columns if column > last_of_time] or columns
    if len(columns) > 1:
        columns = [column for column in columns if could_hold(labels_of(block, column), quantity)] or columns
    return columns


def _cells_in(table: Table, block: Block, column: int, spec: SeriesFile) -> Cells:
    original = block.find({"original"}) if table.is_grdc and not spec.column else None
    if original is None:
        return [(row, row[column]) for row in block.rows]
    # The GRDC calculates a month only where it has the days. Elsewhere it may have the month as it was reported.
    cells: Cells = []
    for row in block.rows:
        is_missing = str(row[column]).startswith("-99")
        cells.append((row, row[original] if is_missing else row[column]))
    return cells


def _are_month_starts(dates: Dates) -> bool:
    return bool((dates.times == dates.times.astype("datetime64[M]")).all())


def _row_per_date_or_month(table: Table, spec: SeriesFile, quantity: Quantity) -> Observations:
    block = keep_rows(table, find_block(table), spec.where)
    clock = find_clock(block)
    may_have_day_columns = clock.dated and clock.day is None and not spec.column
    day_columns = _day_columns(block) if may_have_day_columns else []
    columns = day_columns or _value_columns(table, block, clock, spec, quantity)
    block, clock = beside_values(block, clock, columns[0])

    if clock.columns:
        settled = _where_columns(table, block, spec) | set(clock.others)
        require_one_series(table, block, clock.columns, columns, settled)
    if block.header:
        table.require_headings(block.header, block.rows)
    dates = read_times(table, block, clock, spec) if clock.columns else undated_times(table, block, columns[0])

    if day_columns and dates and _are_month_starts(dates):
        return _row_per_month(table, spec, block, dates, day_columns)
    if len(columns) > 1:
        names = ", ".join(f"'{block.title(column)}'" for column in columns[:_MOST_NAMED])
        raise InputError(table.file, f"several columns hold numbers ({names})", "Name the right one with `column`.")
    cells = _cells_in(table, block, columns[0], spec)
    return _observed(table, spec, dates, cells, labels_of(block, columns[0]), clock.dated)


def _months_named_in(row: Row) -> dict[int, int]:
    """The number of each month that heads a column, by that column."""
    months = {}
    for column, cell in enumerate(row.cells):
        if month := month_number(cell):
            months[column] = month
    return months


def read_observations(spec: SeriesFile, quantity: Quantity) -> Observations:
    table = read_table(spec)
    for row in table.rows[:HEADER_ROWS] + table.comments[-_LAST_COMMENTS:]:
        months = _months_named_in(row)
        if sorted(months.values()) == list(range(1, 13)):
            return _row_per_year(table, spec, row, months)
        if len(months) > 6:  # Most of a year.
            raise table.error(row, f"it has {len(months)} month columns", "Give each of the 12 months one column.")
    return _row_per_date_or_month(table, spec, quantity)
