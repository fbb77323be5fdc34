"""The parts of a table of dated values: the notes above it, its headings, any lines of units, and its rows.

    Dry Creek at the ford       notes
    Latitude,41.7               notes
    Date,Level,Flow             header
    ,m,ML/d                     unit_rows
    2024-01-30,1.2,310          rows
    2024-01-31,1.3,350          rows
    Total,,660                  notes

A figure is a number, a date or a month's name. `block_finder.py` guesses where the rows start and end.
"""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass, replace
from functools import cached_property

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.series.dates import looks_like_date, month_number
from headpond.inputs.tables import Row, Table, is_number
from headpond.names import as_key, suggestion

# The headings of columns of time, as keys.
WATER_YEAR = {"water_year", "wy", "hydrological_year", "hydrologic_year", "ano_hidrologico"}
YEAR = {"year", "yr", "yyyy", "year_nu", "ano", "annee", "jahr", "anno"} | WATER_YEAR
MONTH = {"month", "mon", "mnth", "mm", "month_nu", "mes", "mois", "monat", "mese"}
DAY = {"day", "dd", "day_nu", "dia", "jour", "tag", "giorno"}
DATE = {"date", "datetime", "date_time", "time", "zeitstempel", "fecha", "datum", "data", "timestamp", "yyyy_mm_dd"}

# The start of a line below the table: `Total,660` or `Source: yearbook of 1990`
_SUMMARY = re.compile(
    r"(total|mittel|moyenne|media\b|promedio|sum|mean|average|avg|min|max|median|st\.? ?d|sd\b|cv\b"
    r"|source|note|count|exported|generated|end)",
    re.IGNORECASE,
)
_COLUMN_NUMBER = re.compile(r"(?:column_)?([1-9]\d?)")  # 3 or column_3
_A_YEAR = r"(?P<year>(1[89]|20)\d\d([/-]\d\d(\d\d)?)?)"  # 2024 or 2023/24
_LONE_YEAR = re.compile(rf"{_A_YEAR} ?[年년]?")
_YEAR_WORD = "(year|a[nñ]o|ann[eé]e|jahr|anno)"
_YEAR_IN_TITLE = re.compile(rf"\b{_YEAR_WORD}[ :=]+{_A_YEAR}\b", re.IGNORECASE)  # Year: 2024
_LABELLED_YEAR = re.compile(rf"(^(\w+ )?{_YEAR_WORD} +|\b{_YEAR_WORD} ?[:=] *){_A_YEAR}\b", re.IGNORECASE)
_ANY_YEAR = re.compile(rf"(?<![\d.]){_A_YEAR}(?!\d)")
# These only bound the work.
END_LINES = 200  # The lines at each end of a file that show its shape.
_SAMPLE_ROWS = 500


def width_of(rows: list[Row]) -> int:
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
        ends = self.rows[:END_LINES] + self.rows[-END_LINES:]
        if self.header is None:
            return [""] * width_of(ends)
        return [str(self.header[column]) for column in range(width_of([self.header, *ends]))]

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

    def name_of(self, column: int) -> str:
        """What a layout calls a column: its heading, if that is its own, and else its number."""
        heading = self.headings[column]
        if heading and self.headings.count(heading) == 1:
            return heading
        return f"column {column + 1}" if str(column + 1) in self.keys else str(column + 1)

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


def is_figure(cell: object) -> bool:
    return bool(is_number(cell) or looks_like_date(cell) or month_number(cell))


def has_figures(row: Row) -> bool:
    return any(map(is_figure, row.cells))


def has_dates(row: Row) -> bool:
    return any(map(looks_like_date, row.cells))


def names_time(row: Row) -> bool:
    """Whether it could be a header, such as `Date,Flow`. A note such as `Date,2024-01-31` could not."""
    keys = {as_key(cell) for cell in row.cells}
    return bool(keys & (DATE | YEAR | MONTH)) and not has_dates(row)


def no_values(table: Table) -> InputError:
    return InputError(table.file, "it has headings but no values", "Check that it is the right file.")


def lone_year(row: Row) -> str | None:
    """The year of a line that gives only that, or of a title that calls it the year."""
    if len(row.cells) > 2 and sum(map(is_number, row.cells)) > 1:
        return None
    match = _LONE_YEAR.fullmatch(str(row)) or _YEAR_IN_TITLE.search(str(row))
    if match is None:
        return None
    first, last = match["year"][:4], match["year"][5:]
    return match["year"] if not last or str(int(first) + 1).endswith(last) else None  # 1991-2020 is a period.


def is_summary(row: Row) -> bool:
    """Whether it starts as a total or a note does."""
    return bool(_SUMMARY.match(str(row)))


def block_of(table: Table, layout: SeriesFile) -> Block:
    """Lines among the rows are sorted into further headers, notes, and rows of values."""
    assert layout.first_line is not None and layout.heading_line is not None and layout.foot_lines is not None
    first_line, heading_line = layout.first_line, layout.heading_line
    above = [row for row in table.rows[:first_line] + table.comments if row.line < first_line]
    header = next((row for row in above if row.line == heading_line), None)
    if heading_line and header is None:
        cause = f"`heading_line: {heading_line}` is blank, or is not above the values in line {first_line}"
        raise InputError(table.file, cause, "Count the lines from 1, with the blank ones.")
    lines = [row for row in table.rows if row.line >= first_line]
    lines = lines[: max(len(lines) - layout.foot_lines, 0)]
    is_wide = layout.shape != "rows"
    rows, headers, notes = [], [], []
    for row in lines:
        if header and row.cells == header.cells:
            headers.append(row)
        elif len(row.cells) > 1 and str(row.cells[0])[:1].isdigit():  # Most rows pass this quick test.
            rows.append(row)
        elif (header and len(header.cells) > 1 and lone_year(row)) or (is_wide and is_summary(row)):
            notes.append(row)
        elif names_time(row):
            headers.append(row)
        elif has_figures(row) or (layout.date_format and any(map(str.isdigit, str(row)))):
            rows.append(row)
        else:
            notes.append(row)
    if not rows:
        raise no_values(table)
    below = [row for row in table.rows[-END_LINES:] + table.comments if row.line > rows[-1].line]
    unit_rows = sorted((row for row in above if header and row.line > header.line), key=lambda row: row.line)
    notes_above = [row for row in above if not header or row.line < header.line]
    return Block(notes_above + below, header, unit_rows, rows, tuple(headers), tuple(notes))


def _year_among(table: Table, notes: list[Row]) -> str | None:
    """Of the notes above one run of rows. A line such as `Year: 2024` settles it. Else all must agree."""
    naming = [row for row in notes if lone_year(row)]
    if not naming:
        return None
    years = {match["year"] for row in naming if (match := _LABELLED_YEAR.search(str(row)))}
    years = years or {match["year"] for row in notes for match in _ANY_YEAR.finditer(str(row))}
    if len({year[:4] for year in years}) > 1:
        cause = f"the lines above these rows name the years {' and '.join(sorted(years))}"
        raise table.error(naming[-1], cause, "Give the rows' own in one line, such as `Year: 2024`.")
    return max(years, key=len)


def with_years_of_notes(table: Table, block: Block) -> Block:
    """With one more column, in which each row has the year that the notes above it last gave."""
    row_lines, notes_above = [row.line for row in block.rows], defaultdict(list)
    for note in (*block.notes, *block.unit_rows, *block.later_notes, *table.comments):
        if lone_year(note) or not is_summary(note):
            notes_above[bisect(row_lines, note.line)].append(note)
    width, rows, year = len(block.keys), [], None
    for index, row in enumerate(block.rows):
        if not (year := _year_among(table, notes_above.get(index, [])) or year):
            raise table.error(row, "no line above it gives the year", "Add one, such as `Year: 2024`.")
        rows.append(Row(row.line, (*(row[column] for column in range(width)), year)))
    later_notes = tuple(row for row in block.later_notes if not lone_year(row))
    return replace(block, rows=rows, later_notes=later_notes)
