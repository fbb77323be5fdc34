"""The parts of a table of dated values: the notes above it, its headings, any lines of units, and its rows.

    Dry Creek at the ford       notes
    Latitude,41.7               notes
    Date,Level,Flow             header
    ,m,ML/d                     unit_rows
    2024-01-30,1.2,310          rows
    2024-01-31,1.3,350          rows
    Total,,660                  notes

A figure is a number, a date or a month's name. The rows start where the lines begin to have figures in one column.
"""

import re
from collections import Counter
from collections.abc import Set
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from headpond.errors import InputError
from headpond.inputs.series.dates import looks_like_date, month_number
from headpond.inputs.tables import Row, Table, is_number
from headpond.names import as_key, suggestion

# The headings of columns of time, as keys.
WATER_YEAR = {"water_year", "wy", "hydrological_year", "hydrologic_year", "ano_hidrologico"}
YEAR = {"year", "yr", "yyyy", "year_nu", "ano", "annee", "jahr", "anno"} | WATER_YEAR
MONTH = {"month", "mon", "mnth", "mm", "month_nu", "mes", "mois", "monat", "mese"}
DAY = {"day", "dd", "day_nu", "dia", "jour", "tag", "giorno"}
DATE = {"date", "datetime", "date_time", "time", "fecha", "datum", "data", "timestamp", "yyyy_mm_dd"}

# The start of a line below the table: `Total,660` or `Source: yearbook of 1990`
_SUMMARY = re.compile(
    r"(total|sum|mean|average|avg|min|max|median|st\.? ?d|sd\b|cv\b|source|note|count|exported|generated|end)",
    re.IGNORECASE,
)
_COLUMN_NUMBER = re.compile(r"(?:column_)?([1-9]\d?)")  # 3 or column_3
# These only bound the work.
_END_LINES = 200  # The lines at each end of a file that show its shape.
_SAMPLE_ROWS = 500


def _width(rows: list[Row]) -> int:
    return max(len(row.cells) for row in rows)


@dataclass(frozen=True)
class Block:
    notes: list[Row]
    header: Row | None
    unit_rows: list[Row]
    rows: list[Row]
    later_headers: tuple[Row, ...] = ()  # Where several tables were pasted into one file.
    later_notes: tuple[Row, ...] = ()

    @cached_property
    def headings(self) -> list[str]:
        """One for each column, blank if it has none."""
        ends = self.rows[:_END_LINES] + self.rows[-_END_LINES:]
        if self.header is None:
            return [""] * _width(ends)
        return [str(self.header[column]) for column in range(_width([self.header, *ends]))]

    @cached_property
    def keys(self) -> list[str]:
        """The headings in one spelling: `Flow (m3/s)` gives `flow_m3_s`."""
        return [as_key(heading) for heading in self.headings]

    def sample(self) -> list[Row]:
        """Rows from end to end, enough to tell what a column holds."""
        stride = max(len(self.rows) // _SAMPLE_ROWS, 1)
        return self.rows[::stride]

    def find(self, names: Set[str]) -> int | None:
        """The first column with one of these keys."""
        return next((column for column, key in enumerate(self.keys) if key in names), None)

    def title(self, column: int) -> str:
        """What a message calls a column."""
        return self.headings[column] or f"column {column + 1}"

    def named(self, name: str, table: Table) -> int:
        """The column with this heading, or else with this number."""
        if self.headings.count(name) == 1:
            return self.headings.index(name)
        key = as_key(name)
        if self.keys.count(key) == 1:
            return self.keys.index(key)
        number = _COLUMN_NUMBER.fullmatch(key)
        if number and key not in self.keys and int(number[1]) <= len(self.keys):
            return int(number[1]) - 1
        titles = [self.title(column) for column in range(len(self.keys))]
        raise InputError(table.file, f"no single column is headed '{name}'", suggestion(name, titles))


def _is_figure(cell: object) -> bool:
    return bool(is_number(cell) or looks_like_date(cell) or month_number(cell))


def _has_figures(row: Row) -> bool:
    return any(map(_is_figure, row.cells))


def _has_dates(row: Row) -> bool:
    return any(map(looks_like_date, row.cells))


def _names_time(row: Row) -> bool:
    """Whether it could be a header, such as `Date,Flow`. A note such as `Date,2024-01-31` could not."""
    keys = {as_key(cell) for cell in row.cells}
    return bool(keys & (DATE | YEAR | MONTH)) and not _has_dates(row)


class _Anchor(NamedTuple):
    """The column of a row's first date, or else of its first other figure. The rows of one table share it."""

    column: int
    is_date: bool

    def fits(self, row: Row) -> bool:
        cell = row[self.column]
        return looks_like_date(cell) if self.is_date else _is_figure(cell)


def _anchor_of(row: Row) -> _Anchor | None:
    for column, cell in enumerate(row.cells):
        if looks_like_date(cell):
            return _Anchor(column, is_date=True)
    for column, cell in enumerate(row.cells):
        if _is_figure(cell):
            return _Anchor(column, is_date=False)
    return None


def _no_values(table: Table) -> InputError:
    return InputError(table.file, "it has headings but no values", "Check that it is the right file.")


def _usual_anchor(table: Table) -> _Anchor:
    """The one that most lines have, at the top and the foot of the file."""
    foot_start = max(_END_LINES, len(table.rows) - 2 * _END_LINES)
    counts: Counter[_Anchor] = Counter()
    for row in table.rows[:_END_LINES] + table.rows[foot_start:]:
        anchor = _anchor_of(row)
        if anchor and not _names_time(row):
            counts[anchor] += 1
    if not counts:
        raise _no_values(table)
    return counts.most_common(1)[0][0]


def _first_row(table: Table, anchor: _Anchor) -> int:
    """The index of the first row of values."""
    top = table.rows[:_END_LINES]
    width = _width(table.rows[-3:])
    headers = [index for index, row in enumerate(top) if _names_time(row) and len(row.cells) >= width]
    alike = [index for index, row in enumerate(top) if anchor.fits(row) and not _names_time(row)]
    if headers:
        # A station's details may hold a date or a figure in the same column, but not as many as the table.
        below_header = [index for index in alike if index > headers[0]]
        if len(below_header) > len(alike) / 2:
            alike = below_header
    if not alike:
        cause = f"its values do not start in the first {_END_LINES} lines"
        raise InputError(table.file, cause, "Remove the notes above.")
    return alike[0]


def _header_among(above: list[Row], rows: list[Row]) -> Row | None:
    """The widest line that names the dates, or else the widest of the lines of words directly above the rows.

    Of lines that are equally wide, the last is taken.
    """
    least_width = min(_width(rows[:_END_LINES]), 2)
    candidates = [row for row in reversed(above) if _names_time(row) and len(row.cells) >= least_width]
    if not candidates:
        for row in reversed(above):
            if _has_dates(row) or all(_is_figure(cell) for cell in row.cells if cell != ""):
                break
            if len(row.cells) >= least_width:
                candidates.append(row)
    return max(candidates, key=lambda row: len(row.cells), default=None)


def _header_in_comments(comments: list[Row], rows: list[Row]) -> Row | None:
    """The last comment that names the dates, and has a heading for every column."""
    width = _width(rows[:_END_LINES])
    for row in reversed(comments):
        if _names_time(row) and len(row.cells) >= width:
            return row
    return None


def _without_summary(lines: list[Row]) -> list[Row]:
    """Leaves out the totals and notes at the foot."""
    end = len(lines)
    while end and (not _has_figures(lines[end - 1]) or _SUMMARY.match(str(lines[end - 1]))):
        end -= 1
    return lines[:end]


def _with_rows(table: Table, block: Block, lines: list[Row], anchor_column: int) -> Block:
    """Sorts the lines under the header into rows of values, further headers, and notes."""
    rows = []
    headers = []
    notes = []
    for row in _without_summary(lines):
        if block.header and row.cells == block.header.cells:
            headers.append(row)
        elif str(row[anchor_column])[:1].isdigit():  # Most rows pass this quick test.
            rows.append(row)
        elif _names_time(row):
            headers.append(row)
        elif _has_figures(row):
            rows.append(row)
        else:
            notes.append(row)
    if not rows:
        raise _no_values(table)
    below = [row for row in table.rows[-_END_LINES:] + table.comments if row.line > rows[-1].line]
    return replace(block, notes=block.notes + below, rows=rows, later_headers=tuple(headers), later_notes=tuple(notes))


def block_under(table: Table, header: Row) -> Block:
    """The parts of a table whose header is already known."""
    notes = [row for row in table.rows + table.comments if row.line < header.line]
    lines = [row for row in table.rows if row.line > header.line]
    start = next((index for index, row in enumerate(lines) if _has_figures(row)), len(lines))
    block = Block(notes, header, unit_rows=lines[:start], rows=[])
    return _with_rows(table, block, lines[start:], anchor_column=0)


def find_block(table: Table) -> Block:
    """Finds the first row of values, and from there the header and the other parts."""
    anchor = _usual_anchor(table)
    start = _first_row(table, anchor)
    above = table.rows[:start]
    lines = table.rows[start:]
    comments = [row for row in table.comments if row.line < lines[0].line]
    header = _header_among(above, lines) or _header_in_comments(comments, lines)

    notes = []
    unit_rows = []
    mistyped = []  # Rows with values but a bad date. They are kept, so that the date is reported.
    for row in above + comments:
        if header is None or row.line < header.line:
            notes.append(row)
        elif row is header:
            continue
        elif row in above and any(map(is_number, row.cells[anchor.column + 1 :])):
            mistyped.append(row)
        else:
            unit_rows.append(row)
    unit_rows.sort(key=lambda row: row.line)
    return _with_rows(table, Block(notes, header, unit_rows, rows=[]), mistyped + lines, anchor.column)
