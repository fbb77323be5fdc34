"""Guesses the parts of a table's layout that the project does not give. `layouts.py` then reads by that layout alone.

    Dry Creek
    Datum;Pegel;Abfluss              {separator: ';', heading_line: 2, first_line: 3, foot_lines: 1, shape: rows,
    31.01.2024;1,25;12,5     gives    time: {date: Datum}, date_order: dmy, column: Abfluss, decimal: ','}
    Mittel;1,25;12,5

A wrong guess can do no more than a wrong key: every check on the rows is made as they are read.
"""

import re
from dataclasses import replace
from typing import Literal

from headpond.config.base import YEAR_IN_NOTES, SeriesFile, TimeColumns
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.questions import question
from headpond.inputs.series.block_finder import find_foot, find_start
from headpond.inputs.series.blocks import DAY, YEAR, Block, block_of, lone_year
from headpond.inputs.series.clock import Clock, beside_values, clock_of, find_clock, time_columns
from headpond.inputs.series.dates import date_order_of, month_number
from headpond.inputs.series.labels import labels_of
from headpond.inputs.series.layouts import day_columns, month_columns, value_cells
from headpond.inputs.series.selection import are_measured, is_label, keep_rows
from headpond.inputs.series.units import could_hold
from headpond.inputs.tables import HEADER_ROWS, SEPARATOR_NAMES, Row, Table, is_number

# The keys row_id, unnamed_0, x or latitude, or a blank key
_NOT_A_VALUE = re.compile(r"(.*_)?(id|no|index|count)|unnamed.*|[xy]|lat(itude)?|lon(gitude)?|")
_FULL_YEAR = re.compile(r"\d{4}")  # The start of 2023 or 2023/24
_LAST_COMMENTS = 5  # A header behind `#` is among these.
_MOST_NAMED = 40  # Columns, in a message.


def _wide_header(table: Table) -> tuple[Row, Literal["months_across", "days_across"]] | None:
    """A line with the twelve months' names, or one with little but the days from 1 to 31, and the shape it shows."""
    for row in table.rows[:HEADER_ROWS] + table.comments[-_LAST_COMMENTS:]:
        months = [month for cell in row.cells if (month := month_number(cell))]
        if sorted(months) == list(range(1, 13)):
            return row, "months_across"
        if len(months) > 6:  # Most of a year.
            raise table.error(row, f"it has {len(months)} month columns", "Give each of the 12 months one column.")
    for row in table.rows[:HEADER_ROWS]:
        if len(row.cells) > 30 and (days := day_columns(row)) and not any(map(is_number, row.cells[: days[0]])):
            return row, "days_across"
    return None


def _with_lines(table: Table, spec: SeriesFile) -> SeriesFile:
    """Where the headings and the rows are. Also the shape, if the headings show it."""
    heading_line, first_line, shape = spec.heading_line, spec.first_line, spec.shape
    if wide := None if shape == "rows" else _wide_header(table):
        header, its_shape = wide
        names_one_day = its_shape == "days_across" and spec.column and shape is None
        if heading_line in (None, header.line) and not names_one_day:
            heading_line, shape = header.line, shape or its_shape
    if heading_line is None or first_line is None:
        heading_line, first_line = find_start(table, heading_line, first_line)
    foot_lines = find_foot(table, first_line) if spec.foot_lines is None else spec.foot_lines
    lines = {"heading_line": heading_line, "first_line": first_line, "foot_lines": foot_lines, "shape": shape or "rows"}
    return spec.model_copy(update=lines)


def _years_are_in_notes(block: Block) -> bool:
    """One line above the rows could be any note, unless it says that it gives the year, or holds nothing else."""
    return any(lone_year(row) for row in (*block.notes, *block.unit_rows) if row.line < block.rows[0].line)


def _clock_beside_months(block: Block, first_month: int) -> Clock:
    """Each row is a year, or one day of every month."""
    year, day = block.find(YEAR), block.find(DAY)
    before = first_month - 1
    if day is None and before >= 0 and [str(row[before]).lstrip("0") for row in block.rows[:3]] == ["1", "2", "3"]:
        day = before if before != year and len(block.rows) >= 31 else None
    if year is None:
        columns = [column for column in range(first_month) if _FULL_YEAR.match(str(block.rows[0][column]))]
        year = columns[-1] if columns and (day is not None or columns[-1] == before) else None
    return Clock(year=year, day=day)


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


def _is_a_code_before_the_time(block: Block, clock: Clock, column: int) -> bool:
    """One whole number in every row, such as a station's or a sensor's."""
    cells = {str(row[column]) for row in block.sample()}
    return column < min(clock.columns, default=0) and len(cells) == 1 and cells.pop().isdigit()


def _value_column(table: Table, block: Block, clock: Clock, spec: SeriesFile, quantity: Quantity) -> int:
    """Each test narrows the columns down, unless it would leave none."""
    taken = {*clock.columns, *time_columns(block), *(block.named(name, table) for name in spec.where)}
    columns = _numeric_columns(table, block, taken)
    if block.header:
        columns = [column for column in columns if not _is_bookkeeping(block, column)] or columns
        columns = [column for column in columns if not _is_a_code_before_the_time(block, clock, column)] or columns
    else:
        last_of_time = max(clock.columns, default=-1)
        columns = [column for column in columns if column > last_of_time] or columns
    if len(columns) > 1:
        columns = [column for column in columns if could_hold(labels_of(block, column), quantity)] or columns
    if len(columns) > 1:
        names = ", ".join(f"'{block.title(column)}'" for column in columns[:_MOST_NAMED])
        asked = InputError(table.file, f"several columns hold numbers ({names})", "Name the right one with `column`.")
        raise question(asked, column=block.name_of(columns[-1]))
    return columns[0]


def _as_keys(block: Block, clock: Clock, layout: SeriesFile) -> TimeColumns:
    """Twelve months are a mean year, whatever the notes above them say."""
    names = {part: block.name_of(column) for part, column in clock.parts.items()}
    is_a_mean_year = layout.shape == "rows" and len(block.rows) <= 12
    lacks_years = bool(names) and names.keys().isdisjoint({"date", "year", "water_year"})
    if lacks_years and not is_a_mean_year and _years_are_in_notes(block):
        names["year"] = YEAR_IN_NOTES
    return TimeColumns(**names)


def _with_columns(table: Table, block: Block, layout: SeriesFile, quantity: Quantity) -> SeriesFile:
    """Those of the time and of the values."""
    column = layout.column
    if layout.time:
        clock = clock_of(table, block, layout.time)
    elif layout.shape == "months_across":
        clock = _clock_beside_months(block, min(month_columns(table, block, layout)))
    else:
        clock = find_clock(block)
    if layout.shape == "rows" and column is None and not (table.is_grdc and "calculated" in block.keys):
        column = block.name_of(_value_column(table, block, clock, layout, quantity))
    if layout.shape == "rows" and column and not layout.time:
        clock = beside_values(block, clock, block.named(column, table))
    if layout.shape == "days_across" and not layout.time:
        clock = replace(clock, day=None, hour=None, minute=None)
    return layout.model_copy(update={"column": column, "time": layout.time or _as_keys(block, clock, layout)})


def guess_layout(table: Table, spec: SeriesFile, quantity: Quantity) -> SeriesFile:
    """The `spec`, with every key that is needed to find its dates and its numbers."""
    layout = _with_lines(table, spec)
    block = keep_rows(table, block_of(table, layout), layout.where)
    layout = _with_columns(table, block, layout, quantity)
    assert layout.time is not None
    found: dict[str, object] = {"separator": SEPARATOR_NAMES.get(table.delimiter or "", table.delimiter)}
    if layout.time.date and not (layout.date_order or layout.date_format):
        column = block.named(layout.time.date, table)
        rows = [row for row in block.rows if row[column] != ""]
        found["date_order"] = date_order_of(table, rows, [row[column] for row in rows], layout.first_year)
    if table.delimiter and not layout.decimal:
        found["decimal"] = table.decimal_mark(value_cells(table, block, layout))
    return layout.model_copy(update=found)
