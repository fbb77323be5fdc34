"""Rows of cells from CSV, text and xlsx files, and the numbers in them.

    # Gauge 7              A comment. It is kept apart, as it may state a unit.
    Date;Flow              Row(line=2, cells=("Date", "Flow"))
    31.01.2024;1.234,5     Row(line=3, cells=("31.01.2024", "1.234,5"))

The cells of a text file stay text until `Table.numbers` is asked for them, because it takes a whole column to show
which mark is the decimal one.
"""

import csv
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from headpond.config.base import TableFile
from headpond.errors import InputError
from headpond.inputs.delimited import find_delimiter, split_lines
from headpond.inputs.questions import question
from headpond.names import as_key, clean, suggestion
from headpond.text import ZIP_START, decoded, read_bytes

MAX_ROWS = 2_000_000  # Fifty years of quarter-hours.
_MOST_MARKS = 8  # A column with more kinds of text is not one of numbers.
HEADER_ROWS = 100  # The rows in which a header is looked for. It only bounds the work.
_NO_VALUE = "na n/a n.a. nan null none nil missing #n/a n/e nd n.d. m ? . - -- --- – — lücke luecke lacune manquant s/d"
_USGS_CODES = "eqp ice ssn dis bkw mnt rat fld *** tst pr"
MISSING_WORDS = frozenset(_NO_VALUE.split() + _USGS_CODES.split())

_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?")  # -12, 1.234,5 or .5e3
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(\D|$))")  # The gap in 1 234 or 1'234
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1.234 or 12,345
_PLAINLY_DECIMAL_COMMA = re.compile(r"-?\d+,\d\d?")
_COMMENT = re.compile(r'\s*"?#(?!N/A|[A-Z/0]+[!?])')  # `# Gauge 7`, but not a spreadsheet's #N/A or #DIV/0!
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\s*$')  # Excel's first line, `sep=;`
_RDB_WIDTHS = re.compile(r"\d*[sdn](\t\d*[sdn])+\s*")  # `5s 15s 20d 14n`, under the headings of a USGS file

# <0.1, 12.5E or 12.5 *. A bracket, a last minus, a % or a k could change the number, and is no flag.
_FLAGGED = re.compile(r"([<>~*A-Za-z]{0,3}) ?([+-]?[\d.,]*\d) ?((?![kKM]$)[*?!#$A-Za-z]{0,3})")
_XLS_START = b"\xd0\xcf\x11\xe0"
SEPARATOR_NAMES = {"\t": "tab", " ": "space"}


@dataclass(slots=True)
class Row:
    """A cell beyond the last is blank."""

    line: int
    cells: tuple[Any, ...]

    def __getitem__(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""

    def __str__(self) -> str:
        return " ".join(str(cell) for cell in self.cells if cell != "")


def _bare(text: str) -> str:
    """With a plain minus, and without spaces between thousands or the apostrophe that marks text in a spreadsheet."""
    return _GROUPING_SPACE.sub("", text.replace("−", "-")).lstrip("'")


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_NUMBER.fullmatch(cell) or _NUMBER.fullmatch(_bare(cell)))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def has_numbers(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _decimal_mark_of(number: str) -> str | None:
    """A mark that is repeated, as in 1.234.567, groups thousands. Otherwise the last mark is the decimal one."""
    marks = [character for character in number if character in ".,"]
    if not marks:
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return marks[-1]


def _unflagged(cell: Any, flags: Sequence[str]) -> Any:
    match = _FLAGGED.fullmatch(cell) if isinstance(cell, str) else None
    return match[2] if match and {match[1], match[3]} <= {"", *flags} else cell


def _grouped_number(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    return re.compile(
        rf"""
        [+-]?
        (\d* | \d{{1,3}} ([{thousands_mark}]\d{{2,3}})* [{thousands_mark}]\d{{3}})  # 1234, 1,234 or India's 1,23,456
        ([{decimal_mark}]\d*)?
        ([eE][+-]?\d+)?
        """,
        re.VERBOSE,
    )


@dataclass(frozen=True)
class Table:
    file: Path
    rows: list[Row]
    comments: list[Row]  # The lines behind `#`.
    delimiter: str | None  # None for a workbook.
    decimal: str | None  # The `decimal` key.

    @property
    def is_grdc(self) -> bool:
        return any("GRDC" in str(row) for row in self.comments[:HEADER_ROWS])

    def error(self, row: Row, cause: str, mend: str) -> InputError:
        return InputError(f"{self.file}, line {row.line}", cause, mend)

    def _has_decimal_comma_above(self, first: Row) -> bool:
        """As in a station's height of `411,20`."""
        notes = [row for row in self.rows[:HEADER_ROWS] if row.line < first.line]
        return any(_PLAINLY_DECIMAL_COMMA.fullmatch(str(cell)) for row in notes for cell in row.cells)

    def decimal_mark(self, cells: Iterable[tuple[Row, Any]]) -> str:
        """The first number that can be read in only one way settles it."""
        if self.decimal or self.is_grdc:
            return self.decimal or "."
        first_unclear = None
        all_have_points = all_have_commas = True
        for row, cell in cells:
            if not isinstance(cell, str) or not is_number(cell):
                continue
            text = cell if _NUMBER.fullmatch(cell) else _bare(cell)
            all_have_points &= "." in text
            all_have_commas &= "," in text
            if _MAYBE_THOUSANDS.fullmatch(text):
                first_unclear = first_unclear or (row, text)
            elif mark := _decimal_mark_of(text):
                return mark
        if first_unclear is None:
            return "."
        row, text = first_unclear
        # Commas between fields go with decimal points, and semicolons often with decimal commas.
        points_are_likely = self.delimiter == "," or (self.delimiter != ";" and all_have_points)
        if "." in text and points_are_likely:
            return "."
        if all_have_commas and self.delimiter != "," and self._has_decimal_comma_above(row):
            return ","
        mend = "Set `decimal` to '.' or ',' for this file."
        raise question(
            self.error(row, f"'{text}' could be thousands or a decimal", mend), decimal=_decimal_mark_of(text)
        )

    def _not_numbers(
        self, odd: dict[str, Row], mark: str, missing: Iterable[str] | None, flags: Iterable[str]
    ) -> InputError:
        """`odd` has each such text, and its first row. One with digits is never offered as a gap: it may be a flood."""
        text, row = next(iter(odd.items()))
        cause = f"'{text:.40}' is not a number with '{mark}' as its decimal mark"
        words = [text for text in odd if not any(map(str.isdigit, text))]
        marks = {part for match in map(_FLAGGED.fullmatch, odd) if match for part in (match[1], match[3]) if part}
        if missing is not None and text in words and len(words) <= _MOST_MARKS:
            mend = f"Correct it, or list it under `missing` if it means no value, as in missing: {words}."
            return question(self.error(row, cause, mend), missing=(*missing, *words))
        if missing is not None and text not in words and 0 < len(marks) <= _MOST_MARKS:
            mend = f"Correct it, or list its mark under `flags` if the number stands as it is: flags: {sorted(marks)}."
            return question(self.error(row, cause, mend), flags=(*flags, *marks))
        return self.error(row, cause, "Correct it.")

    def numbers(
        self, cells: Iterable[tuple[Row, Any]], missing: Iterable[str] | None = None, flags: Sequence[str] = ()
    ) -> list[float]:
        """The cells as numbers, with one decimal mark for them all. A missing value is NaN.

        `missing` holds the user's own codes for no value. It is None for a file that has no such key.
        """
        cells = [(row, _unflagged(cell, flags)) for row, cell in cells] if flags else list(cells)
        mark = self.decimal_mark(cells)
        thousands_mark = "," if mark == "." else "."
        plain = re.compile(rf"-?[0-9]+([{mark}][0-9]+)?")  # -12.5, as most are. It is tried first, for speed.
        grouped = _grouped_number(mark, thousands_mark)
        no_value = MISSING_WORDS | {""} | {code.casefold() for code in missing or ()}
        values, odd = [], dict[str, Row]()
        for row, cell in cells:
            if str(cell).casefold() in no_value:
                value = math.nan
            elif isinstance(cell, str) and plain.fullmatch(cell):
                value = float(cell.replace(mark, "."))
            elif is_number(cell) and not isinstance(cell, str):
                value = float(cell)
            elif is_number(cell) and grouped.fullmatch(_bare(cell)):
                value = float(_bare(cell).replace(thousands_mark, "").replace(mark, "."))
            else:
                odd.setdefault(str(cell), row)
                value = math.nan
            if math.isinf(value):
                raise self.error(row, f"'{cell}' is too large", "Correct it.")
            values.append(value)
        if odd:
            raise self._not_numbers(odd, mark, missing, flags)
        return values

    def require_headings(self, header: Row, rows: list[Row]) -> None:
        """In a text file, a field too many may be the half of a number that held the separator.

        Text beyond a blank field is a note in the margin.
        """
        for row in rows:
            if row[len(header.cells)] != "" and self.delimiter:
                raise self.error(
                    row,
                    f"it has {len(row.cells)} fields under {len(header.cells)} headings",
                    "Give every column a heading, and quote any value that holds the separator.",
                )

    def body(self, header: Row) -> list[Row]:
        """The rows under a header, less any repeats of it."""
        rows = [row for row in self.rows if row.line > header.line and row.cells != header.cells]
        self.require_headings(header, rows)
        return rows

    def under(self, *wanted: set[str]) -> tuple[dict[str, int], Row] | None:
        """Finds the first header that has one of the wanted sets of headings. Gives its columns by heading, and it."""
        for row in self.rows[:HEADER_ROWS]:
            keys = [as_key(cell) for cell in row.cells]
            for names in wanted:
                if not names <= set(keys):
                    continue
                repeated = [name for name in names if keys.count(name) > 1]
                if repeated:
                    raise self.error(row, f"two columns are headed '{repeated[0]}'", "Rename or remove one.")
                columns = {name: keys.index(name) for name in keys if name}
                return columns, row
        return None


def _tidy(cell: Any) -> Any:
    if not isinstance(cell, str):
        return "" if cell is None else cell
    text = cell.strip() if cell.isascii() and cell.isprintable() else clean(cell)
    if text[:2] == '="' and text.endswith('"'):  # ="007" keeps its zeros in a spreadsheet.
        return text[2:-1]
    return text


def _filled_rows(numbered: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    """Makes rows of line numbers and cells, without the blank cells at their ends. Empty rows are left out."""
    rows = []
    for line, raw_cells in numbered:
        cells = list(map(_tidy, raw_cells))
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(line, tuple(cells)))
    return rows


def _take_out_comments(lines: list[str], holds_names: bool) -> dict[int, str]:
    """Blanks the lines that are no part of the table, and returns the comments among them by line number."""
    comments = {}
    for index, line in enumerate(lines):
        if "#" in line and _COMMENT.match(line):
            # A spreadsheet quotes a comment that holds the separator. But in a list of names, `"#1"` is a name.
            is_name = holds_names and line.lstrip().startswith('"')
            if not is_name:
                comments[index + 1] = line.replace("#", "", 1).strip(" ")
                lines[index] = ""
        elif "\t" in line and _RDB_WIDTHS.fullmatch(line):
            lines[index] = ""
    return comments


def _comment_rows(comments: dict[int, str], delimiter: str) -> list[Row]:
    """Each is split on its own, so that an open quote cannot swallow the next."""
    numbered = []
    for line, text in comments.items():
        _, fields = next(split_lines([text or " "], delimiter))
        numbered.append((line, fields))
    return _filled_rows(numbered)


def _read_delimited(data: bytes, spec: TableFile, holds_names: bool) -> Table:
    lines = decoded(data, spec.file, spec.encoding, holds_names).split("\n")
    if len(lines) > MAX_ROWS:
        raise InputError(spec.file, f"it has over {MAX_ROWS:,} lines", "Shorten it, or average it to days.")
    declared = _DECLARED_DELIMITER.match(lines[0])
    if declared:
        lines[0] = ""
    comments = _take_out_comments(lines, holds_names)
    if spec.separator:
        delimiter = {name: mark for mark, name in SEPARATOR_NAMES.items()}.get(spec.separator, spec.separator)
    else:
        delimiter = declared[1] if declared else find_delimiter(lines)
    try:
        rows = _filled_rows(split_lines(lines, delimiter))
        comment_rows = _comment_rows(comments, delimiter)
    except csv.Error as error:
        mend = "Close any open quote, or save it as CSV."
        raise InputError(spec.file, f"it is not a readable table ({error})", mend) from None
    return Table(spec.file, rows, comment_rows, delimiter, spec.decimal)


def _read_sheets(data: bytes, spec: TableFile) -> dict[str, list[Row]]:
    """The rows of the sheet that `sheet` names, or else of every visible sheet."""
    import openpyxl

    sheets = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                if sheet.title == spec.sheet or (spec.sheet is None and sheet.sheet_state == "visible"):
                    sheet.reset_dimensions()  # The size that a sheet states may be wrong.
                    numbered = zip(range(1, MAX_ROWS), sheet.iter_rows(values_only=True), strict=False)
                    sheets[sheet.title] = _filled_rows(numbered)
        except (KeyError, ValueError, OSError, zipfile.BadZipFile) as error:
            raise InputError(spec.file, f"it is not a readable workbook ({error})", "Save it as xlsx or CSV.") from None
    if spec.sheet and not sheets:
        raise InputError(spec.file, f"it has no sheet '{spec.sheet}'", suggestion(spec.sheet, book.sheetnames))
    return sheets


def _read_workbook(data: bytes, spec: TableFile) -> Table:
    """The one sheet that has rows of numbers, or else the longest."""
    sheets = _read_sheets(data, spec)
    numeric = [name for name, rows in sheets.items() if sum(map(has_numbers, rows)) > 1]
    if len(numeric) > 1:
        cause = f"it has numbers on the sheets {', '.join(numeric)}"
        raise question(InputError(spec.file, cause, "Choose one with `sheet`."), sheet=numeric[0])
    rows = sheets[numeric[0]] if numeric else max(sheets.values(), key=len, default=[])
    return Table(spec.file, rows, comments=[], delimiter=None, decimal=spec.decimal)


def read_table(spec: TableFile, holds_names: bool = False) -> Table:
    """`holds_names` says that its text will be used as names, such as those of dams, and not only as headings."""
    data = read_bytes(spec.file, member=spec.member)
    if data.startswith(_XLS_START):
        raise InputError(spec.file, "this is an old or encrypted Excel workbook", "Save it as xlsx or CSV.")
    table = _read_workbook(data, spec) if data.startswith(ZIP_START) else _read_delimited(data, spec, holds_names)
    if not table.rows:
        raise InputError(spec.file, "it holds no rows", "Check that it is the right file.")
    return table
