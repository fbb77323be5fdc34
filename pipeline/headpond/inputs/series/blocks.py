"""The parts of a table of dated values: the notes above it, its headings, any lines of units, and its rows."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from headpond.errors import InputError
from headpond.inputs.series.dates import looks_like_date, month_number
from headpond.inputs.tables import Row, Table, is_number
from headpond.names import as_key, suggestion

WATER_YEAR = {"water_year", "wy", "hydrological_year", "hydrologic_year", "ano_hidrologico"}
YEAR = {"year", "yr", "yyyy", "year_nu", "ano", "annee", "jahr", "anno"} | WATER_YEAR
MONTH = {"month", "mon", "mnth", "mm", "month_nu", "mes", "mois", "monat", "mese"}
DAY = {"day", "dd", "day_nu", "dia", "jour", "tag", "giorno"}
DATE = {"date", "datetime", "date_time", "time", "fecha", "datum", "data", "timestamp", "yyyy_mm_dd"}
_SUMMARY = re.compile(
    r"(total|sum|mean|average|avg|min|max|median|st\.? ?d|sd\b|cv\b|source|note|count|exported|generated|end)", re.I
)
_TOP = 200  # Lines in which the headings are looked for.


@dataclass(frozen=True)
class Block:
    notes: list[Row]
    header: Row | None
    unit_rows: list[Row]
    rows: list[Row]
    later_headers: tuple[Row, ...] = ()  # Where several tables were pasted into one file.
    later_notes: tuple[Row, ...] = ()

    @property
    def headings(self) -> list[str]:
        """One for each column, blank if it has none."""
        width = max(len(row.cells) for row in [*self.rows[:_TOP], *self.rows[-_TOP:], self.header or self.rows[0]])
        return [str(self.header[column]) if self.header else "" for column in range(width)]

    @property
    def keys(self) -> list[str]:
        return [as_key(heading) for heading in self.headings]

    def sample(self) -> list[Row]:
        """Rows from end to end, enough to tell what a column holds."""
        return self.rows[:: max(len(self.rows) // 500, 1)]

    def find(self, names: set[str]) -> int | None:
        return next((column for column, name in enumerate(self.keys) if name in names), None)

    def title(self, column: int) -> str:
        return self.headings[column] or f"column {column + 1}"

    def named(self, name: str, table: Table) -> int:
        """The column with this heading, or else with this number."""
        for spelt, headings in ((name, self.headings), (as_key(name), self.keys)):
            if headings.count(spelt) == 1:
                return headings.index(spelt)
        number = re.fullmatch(r"(?:column_)?([1-9]\d?)", as_key(name))
        if number and as_key(name) not in self.keys and int(number[1]) <= len(self.keys):
            return int(number[1]) - 1
        titles = map(self.title, range(len(self.keys)))
        raise InputError(table.file, f"no single column is headed '{name}'", suggestion(name, titles))


def _is_figure(cell: object) -> bool:
    return bool(is_number(cell) or looks_like_date(cell) or month_number(cell))


def _has_figures(row: Row) -> bool:
    return any(map(_is_figure, row.cells))


def _anchor(row: Row) -> tuple[int, bool] | None:
    """The column of the row's first date, or else of its first other figure, and whether it is a date."""
    for is_date, test in ((True, looks_like_date), (False, _is_figure)):
        for column, cell in enumerate(row.cells):
            if test(cell):
                return column, is_date
    return None


def _names_time(row: Row) -> bool:
    return bool({as_key(cell) for cell in row.cells} & (DATE | YEAR | MONTH)) and not any(
        map(looks_like_date, row.cells)
    )


def _with_rows(block: Block, lines: list[Row], column: int) -> Block:
    """Lines of words among the rows, and totals and notes below them, are left out."""
    lines = list(lines)
    while lines and (not _has_figures(lines[-1]) or _SUMMARY.match(str(lines[-1]))):
        lines.pop()
    rows, headers, notes = [], [], []
    for row in lines:
        if block.header and row.cells == block.header.cells:
            headers.append(row)
        elif str(row[column])[:1].isdigit() or (not _names_time(row) and _has_figures(row)):
            rows.append(row)
        elif _names_time(row):
            headers.append(row)
        else:
            notes.append(row)
    return replace(block, rows=rows, later_headers=tuple(headers), later_notes=tuple(notes))


def _first_row(table: Table) -> tuple[int, int]:
    """The index of the first row that is like most, and the column by which that is told."""
    lines = table.rows[:_TOP] + table.rows[max(_TOP, len(table.rows) - 2 * _TOP) :]
    anchors = Counter(anchor for row in lines if (anchor := _anchor(row)) and not _names_time(row))
    if not anchors:
        raise InputError(table.file, "it has headings but no values", "Check that it is the right file.")
    column, is_date = anchors.most_common(1)[0][0]
    test, width = looks_like_date if is_date else _is_figure, max(len(row.cells) for row in lines[-3:])
    named = [index for index, row in enumerate(table.rows[:_TOP]) if _names_time(row) and len(row.cells) >= width]
    alike = [index for index, row in enumerate(table.rows[:_TOP]) if test(row[column]) and not _names_time(row)]
    # A station's details may hold a date or a figure in the same column, but not as many as the table.
    if named and sum(index < named[0] for index in alike) < len(alike) / 2:
        alike = [index for index in alike if index > named[0]]
    if not alike:
        raise InputError(table.file, f"its values do not start in the first {_TOP} lines", "Remove the notes above.")
    return alike[0], column


def _header_among(above: list[Row], rows: list[Row]) -> Row | None:
    """The last line that names the dates, or else the widest line of words that stands directly above the rows."""
    width = min(max(len(row.cells) for row in rows[:_TOP]), 2)
    if named := [row for row in above if _names_time(row) and len(row.cells) >= width]:
        return max(reversed(named), key=lambda row: len(row.cells))
    words = []
    for row in reversed(above):
        if any(map(looks_like_date, row.cells)) or all(_is_figure(cell) for cell in row.cells if cell != ""):
            break
        words.append(row)
    header = max(words, key=lambda row: len(row.cells), default=None)
    return header if header and len(header.cells) >= width else None


def block_under(table: Table, header: Row) -> Block:
    notes = [row for row in table.rows + table.comments if row.line < header.line]
    lines = [row for row in table.rows if row.line > header.line]
    start = next((index for index, row in enumerate(lines) if _has_figures(row)), len(lines))
    return _whole(table, _with_rows(Block(notes, header, lines[:start], []), lines[start:], 0))


def _whole(table: Table, block: Block) -> Block:
    if not block.rows:
        raise InputError(table.file, "it has headings but no values", "Check that it is the right file.")
    below = [row for row in table.rows[-_TOP:] + table.comments if row.line > block.rows[-1].line]
    return replace(block, notes=block.notes + below)


def find_block(table: Table) -> Block:
    start, column = _first_row(table)
    above, lines = table.rows[:start], table.rows[start:]
    comments = [row for row in table.comments if row.line < lines[0].line]
    header = _header_among(above, lines)
    if header is None:
        width = max(len(row.cells) for row in lines[:_TOP])
        header = next((row for row in reversed(comments) if _names_time(row) and len(row.cells) >= width), None)
    between = [row for row in sorted(above + comments, key=lambda row: row.line) if header and row.line > header.line]
    mistyped = [row for row in between if row in above and any(map(is_number, row.cells[column + 1 :]))]
    notes = [row for row in above + comments if row is not header and row not in between]
    block = Block(notes, header, [row for row in between if row not in mistyped], [])
    return _whole(table, _with_rows(block, mistyped + lines, column))
