"""Guesses where a table's headings are, where its rows start, and how many lines follow them.

The rows start where the lines begin to have figures in one column, and go on so.
"""

import re
from collections import Counter
from itertools import groupby, pairwise
from typing import NamedTuple

from headpond.errors import InputError
from headpond.inputs.series.blocks import (
    END_LINES,
    has_dates,
    has_figures,
    is_figure,
    is_summary,
    lone_year,
    names_time,
    no_values,
    width_of,
)
from headpond.inputs.series.dates import looks_like_date
from headpond.inputs.tables import Row, Table, is_number

_PERIOD = re.compile(r"\d{4} ?[-–/] ?\d{4}")  # 1991-2020, before its mean
_MOST_NOTED = 11  # A judgement: more lines of figures in a row are values, and not a station's details or a summary.


class _Anchor(NamedTuple):
    """The column of a row's first date, or else of its first other figure. The rows of one table share it."""

    column: int
    is_date: bool

    def fits(self, row: Row) -> bool:
        cell = row[self.column]
        return looks_like_date(cell) if self.is_date else is_figure(cell)


def _anchor_of(row: Row) -> _Anchor | None:
    for column, cell in enumerate(row.cells):
        if looks_like_date(cell):
            return _Anchor(column, is_date=True)
    for column, cell in enumerate(row.cells):
        if is_figure(cell):
            return _Anchor(column, is_date=False)
    return None


def _usual_anchor(table: Table) -> _Anchor:
    """The one that most lines have, at the top and the foot of the file."""
    foot_start = max(END_LINES, len(table.rows) - 2 * END_LINES)
    counts: Counter[_Anchor] = Counter()
    for row in table.rows[:END_LINES] + table.rows[foot_start:]:
        anchor = _anchor_of(row)
        if anchor and not names_time(row):
            counts[anchor] += 1
    if not counts:
        raise no_values(table)
    return counts.most_common(1)[0][0]


def _spelling(cell: object) -> str:
    """Alike for the cells of one column of dates: `31.01.2024` and `1.2.2024` give `0.0.0`."""
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", str(cell)))


def _without_dated_notes(top: list[Row], alike: list[int], anchor: _Anchor) -> list[int]:
    """A few dated lines, such as a datum's history, are notes if `name: value` lines part them from the rest."""
    runs = [[index for _, index in run] for _, run in groupby(enumerate(alike), lambda pair: pair[1] - pair[0])]
    while len(runs) > 1 and len(runs[0]) <= _MOST_NOTED < max(map(len, runs)):
        between = top[runs[0][-1] + 1 : runs[1][0]]
        is_unlike = _spelling(top[runs[0][0]][anchor.column]) != _spelling(top[runs[-1][0]][anchor.column])
        if not any(str(row[0]).endswith(":") for row in between) or not (is_unlike or len(between) > 1):
            break
        del runs[0]
    return [index for run in runs for index in run]


def _first_row(table: Table, anchor: _Anchor) -> int:
    """The index of the first row of values."""
    top = table.rows[:END_LINES]
    width = width_of(table.rows[-3:])
    headers = [index for index, row in enumerate(top) if names_time(row) and len(row.cells) >= width]
    alike = [index for index, row in enumerate(top) if anchor.fits(row) and not names_time(row)]
    if headers:
        # A station's details may hold a date or a figure in the same column, but not as many as the table.
        below_header = [index for index in alike if index > headers[0]]
        if len(below_header) > len(alike) / 2:
            alike = below_header
    if not alike:
        cause = f"its values do not start in the first {END_LINES} lines"
        raise InputError(table.file, cause, "Give their line as `first_line`.")
    return _without_dated_notes(top, alike, anchor)[0]


def _header_among(above: list[Row], rows: list[Row]) -> Row | None:
    """The widest line that names the dates, or else the widest of the lines of words directly above the rows.

    Of lines that are equally wide, the last is taken.
    """
    least_width = min(width_of(rows[:END_LINES]), 2)
    candidates = [row for row in reversed(above) if names_time(row) and len(row.cells) >= least_width]
    if not candidates:
        for row in reversed(above):
            if has_dates(row) or all(is_figure(cell) for cell in row.cells if cell != ""):
                break
            if len(row.cells) >= least_width and not str(row[0]).endswith(":"):  # As `Unit:` does.
                candidates.append(row)
    return max(candidates, key=lambda row: len(row.cells), default=None)


def _header_in_comments(comments: list[Row], rows: list[Row]) -> Row | None:
    """The last comment that names the dates, and has a heading for every column."""
    width = width_of(rows[:END_LINES])
    for row in reversed(comments):
        if names_time(row) and len(row.cells) >= width:
            return row
    return None


def find_start(table: Table, heading_line: int | None, first_line: int | None) -> tuple[int, int]:
    """The lines of the headings, or 0, and of the first values. One of them may be known."""
    if heading_line is not None:
        below = (row for row in table.rows if row.line > heading_line)
        start = next((row for row in below if _has_digits_or_figures(row) and not lone_year(row)), None)
        if start is None:
            raise no_values(table)
        return heading_line, start.line
    if first_line is None:
        anchor = _usual_anchor(table)
        first_line = table.rows[_first_row(table, anchor)].line
    else:
        anchor = None
    above = [row for row in table.rows[:first_line] if row.line < first_line]
    lines = table.rows[len(above) :]
    if not lines:
        raise no_values(table)
    comments = [row for row in table.comments if row.line < first_line]
    header = _header_among(above, lines) or _header_in_comments(comments, lines)
    if header and anchor:  # Rows with values but a bad date are kept, so that the date is reported.
        mistyped = [
            row for row in above if row.line > header.line and any(map(is_number, row.cells[anchor.column + 1 :]))
        ]
        first_line = mistyped[0].line if mistyped else first_line
    return header.line if header else 0, first_line


def _has_digits_or_figures(row: Row) -> bool:
    return has_figures(row) or str(row[0])[:1].isdigit()


def _forms(rows: list[Row]) -> set[object]:
    """Rows are alike if they start with one spelling, or have their dates and their numbers in the same columns."""
    forms: set[object] = {_spelling(row[0]) for row in rows}
    for row in (row for row in rows if not is_summary(row) and not _PERIOD.match(str(row))):
        dates = tuple(column for column, cell in enumerate(row.cells) if looks_like_date(cell))
        numbers = tuple(column for column, cell in enumerate(row.cells) if is_number(cell))
        forms.add((dates, numbers))
    return forms


def find_foot(table: Table, first_line: int) -> int:
    """Totals and notes, and the last few lines after a blank one if none of them is like the rows."""
    lines = [row for row in table.rows[-END_LINES:] if row.line >= first_line]
    end = len(lines)
    breaks = [index for index, (row, below) in enumerate(pairwise(lines), 1) if below.line > row.line + 1]
    for index in breaks:
        is_short = len(lines) - index <= _MOST_NOTED < index
        if is_short and _forms(lines[:index]).isdisjoint(_forms(lines[index:])):
            end = index
            break
    while end and (not _has_digits_or_figures(lines[end - 1]) or is_summary(lines[end - 1])):
        end -= 1
    return len(lines) - end
