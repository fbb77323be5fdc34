"""Rows of cells from CSV, text and xlsx files, and the numbers in them."""

import csv
import io
import math
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from headpond.config.base import TableFile
from headpond.errors import InputError
from headpond.names import as_key, clean, suggestion
from headpond.text import MAX_TABLE_BYTES, read_text, require_file

MAX_ROWS = 2_000_000  # Fifty years of quarter-hours.
MISSING_WORDS = frozenset(
    # The second line holds the USGS's codes.
    "na n/a n.a. nan null none nil missing #n/a n/e nd n.d. m ? . - -- --- – —".split()  # noqa: SIM905
    + "eqp ice ssn dis bkw mnt rat fld *** tst pr".split()  # noqa: SIM905
)
_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(\D|$))")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_COMMENT = re.compile(r'\s*"?#(?!N/A|[A-Z/0]+[!?])')
_RDB_WIDTHS = re.compile(r"\d*[sdn](\t\d*[sdn])+\s*")  # The line under the headings of a USGS file.


@dataclass(slots=True)
class Row:
    line: int
    cells: tuple[Any, ...]

    def __getitem__(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""

    def __str__(self) -> str:
        return " ".join(str(cell) for cell in self.cells if cell != "")


def _bare(text: str) -> str:
    return _GROUPING_SPACE.sub("", text.replace("−", "-")).lstrip("'")


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_NUMBER.fullmatch(cell) or _NUMBER.fullmatch(_bare(cell)))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


@dataclass(frozen=True)
class Table:
    file: Path
    rows: list[Row]
    comments: list[Row]  # The lines behind `#`.
    delimiter: str | None
    decimal: str | None

    @property
    def is_grdc(self) -> bool:
        return any("GRDC" in str(row) for row in self.comments[:100])

    def error(self, row: Row, cause: str, mend: str) -> InputError:
        return InputError(f"{self.file}, line {row.line}", cause, mend)

    def _decimal_mark(self, cells: list[tuple[Row, Any]]) -> str:
        unclear, all_have_points = None, True
        for row, cell in cells:
            if not isinstance(cell, str) or not is_number(cell):
                continue
            text = cell if _NUMBER.fullmatch(cell) else _bare(cell)
            all_have_points &= "." in text
            marks = re.findall("[.,]", text)
            if _MAYBE_THOUSANDS.fullmatch(text):
                unclear = unclear or (row, text)
            elif len(marks) > 1 and len(set(marks)) == 1:
                return "," if marks[0] == "." else "."
            elif marks:
                return str(marks[-1])
        if unclear is None:
            return "."
        row, text = unclear
        if "." in text and (self.delimiter == "," or (self.delimiter != ";" and all_have_points)):
            return "."
        raise self.error(row, f"'{text}' could be thousands or a decimal", "Set `decimal` to '.' or ',' for this file.")

    def numbers(self, cells: Iterable[tuple[Row, Any]], missing: Iterable[str] | None = None) -> list[float]:
        """The cells as numbers, with one decimal mark for them all. A missing value is NaN."""
        cells = list(cells)
        mark = self.decimal or ("." if self.is_grdc else self._decimal_mark(cells))
        group = "," if mark == "." else "."
        pattern = re.compile(rf"[+-]?(\d*|\d{{1,3}}([{group}]\d{{2,3}})*[{group}]\d{{3}})([{mark}]\d*)?([eE][+-]?\d+)?")
        absent = MISSING_WORDS | {""} | {code.casefold() for code in missing or ()}
        plain, values = re.compile(rf"-?[0-9]+([{mark}][0-9]+)?"), []
        for row, cell in cells:
            if str(cell).casefold() in absent:
                value = math.nan
            elif isinstance(cell, str) and plain.fullmatch(cell):
                value = float(cell.replace(mark, "."))
            elif is_number(cell) and not isinstance(cell, str):
                value = float(cell)
            elif is_number(cell) and pattern.fullmatch(_bare(cell)):
                value = float(_bare(cell).replace(group, "").replace(mark, "."))
            else:
                raise self.error(
                    row,
                    f"'{cell!s:.40}' is not a number with '{mark}' as its decimal mark",
                    "Correct it."
                    if missing is None
                    else "Correct it, or list it under `missing` if it means no value.",
                )
            if math.isinf(value):
                raise self.error(row, f"'{cell}' is too large", "Correct it.")
            values.append(value)
        return values

    def require_headings(self, header: Row, rows: list[Row]) -> None:
        for row in rows:
            if len(row.cells) > len(header.cells) and self.delimiter:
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
        """The first header that has one of the wanted sets of headings, after its columns by heading."""
        for row in self.rows[:100]:
            keys = [as_key(cell) for cell in row.cells]
            for names in wanted:
                if names <= set(keys):
                    if repeated := [name for name in names if keys.count(name) > 1]:
                        raise self.error(row, f"two columns are headed '{repeated[0]}'", "Rename or remove one.")
                    return {name: keys.index(name) for name in keys if name}, row
        return None


def _row(line: int, cells: Iterable[Any]) -> Row:
    tidy = [_tidy(cell) if isinstance(cell, str) else "" if cell is None else cell for cell in cells]
    while tidy and tidy[-1] == "":
        tidy.pop()
    return Row(line, tuple(tidy))


def _tidy(cell: str) -> str:
    cell = cell.strip() if cell.isascii() and cell.isprintable() else clean(cell)
    return cell[2:-1] if cell[:2] == '="' and cell.endswith('"') else cell


def _delimiter(lines: list[str]) -> str:
    """The separator that splits most lines alike. A comma comes last, as it may be a decimal mark."""
    sample = [re.sub(r'"[^"]*"', "x", line) for line in lines[:200] + lines[-200:]]
    for candidate in "\t;|,":
        widths = Counter(line.count(candidate) + 1 for line in sample)
        if sum(count for width, count in widths.items() if width > 1) > len(sample) / 2:
            if candidate == "|" and "|" not in sample[0] and sample[0].count(",") == sample[-1].count(",") > 0:
                continue  # The bar is in a value, such as a market's name.
            lone_heading = candidate not in lines[0] and not re.search(
                r"\d,\S*[^\d\s]|[^\d,]\S*,", lines[-1].lstrip("-")
            )
            # One column of decimal commas, under one heading.
            return ";" if candidate == "," and lone_heading and set(widths) <= {1, 2} and widths[1] == 1 else candidate
    return " " if sum(len(line.split()) > 1 for line in sample) > len(sample) / 2 else "\t"


def _in_columns(fields: list[re.Match[str]], full: list[re.Match[str]]) -> list[str]:
    """In aligned text a blank is no field, so those of a short row go under the nearest of a full row."""
    cells = [""] * len(full)
    for field in fields:
        distances = [min(abs(field.start() - other.start()), abs(field.end() - other.end())) for other in full]
        column = distances.index(min(distances))
        if any(cells[column:]):
            raise csv.Error(f"'{field.string.strip():.40}' lacks a field, and is not aligned with the other rows")
        cells[column] = field[0]
    return cells


def _split_at_spaces(lines: list[str]) -> list[Row]:
    pattern = re.compile(r'"[^"]*"|\S+(?: +\d{1,2}:\d\d\S*| [(\[][^)\]]*[)\]])?')  # A time stays with its date.
    split = [pattern.findall(line) for line in lines]
    widths = Counter(len(cells) for cells in split if cells and cells[0][0].isdigit())
    width, full = widths.most_common(1)[0][0] if widths else 0, None
    for index, cells in enumerate(split):
        if 1 < len(cells) < width and cells[0][0].isdigit() and "  " in lines[index].strip():
            full = full or next(
                line for line, c in zip(lines, split, strict=True) if len(c) == width and c[0][0].isdigit()
            )
            split[index] = _in_columns(list(pattern.finditer(lines[index])), list(pattern.finditer(full)))
        elif len(cells) == width and cells and cells[0][0].isdigit():
            full = lines[index]
    return [_row(number, [cell.strip('"') for cell in cells]) for number, cells in enumerate(split, 1)]


def _split(lines: list[str], delimiter: str) -> list[Row]:
    if delimiter == " ":
        return _split_at_spaces(lines)
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    return [_row(reader.line_num, cells) for cells in reader]


def _read_delimited(spec: TableFile, holds_names: bool) -> Table:
    lines = read_text(spec.file, spec.encoding, holds_names=holds_names).split("\n")
    if len(lines) > MAX_ROWS:
        raise InputError(spec.file, f"it has over {MAX_ROWS:,} lines", "Shorten it, or average it to days.")
    declared, comments = re.match(r'"?sep=(.)"?\s*$', lines[0]), {}
    for index, line in enumerate(lines):
        # A spreadsheet quotes a comment that holds the separator. In a list of names, `"#1"` is a name.
        if "#" in line and _COMMENT.match(line) and not (holds_names and line.lstrip().startswith('"')):
            comments[index + 1], lines[index] = line.replace("#", "", 1).strip(" "), ""
        elif (declared and index == 0) or _RDB_WIDTHS.fullmatch(line):
            lines[index] = ""
    filled = [line for line in lines if line.strip()]
    try:
        delimiter = declared[1] if declared else _delimiter(filled) if filled else ","
        rows = [row for row in _split(lines, delimiter) if row.cells]
        notes = [Row(line, _split([text or " "], delimiter)[0].cells) for line, text in comments.items()]
    except csv.Error as error:
        raise InputError(
            spec.file, f"it is not a readable table ({error})", "Close any open quote, or save it as CSV."
        ) from None
    return Table(spec.file, rows, [note for note in notes if note.cells], delimiter, spec.decimal)


def _read_workbook(spec: TableFile) -> Table:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            book = openpyxl.load_workbook(io.BytesIO(spec.file.read_bytes()), read_only=True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                if sheet.title == spec.sheet or (spec.sheet is None and sheet.sheet_state == "visible"):
                    sheet.reset_dimensions()
                    rows = zip(range(1, MAX_ROWS), sheet.iter_rows(values_only=True), strict=False)
                    sheets[sheet.title] = [row for line, cells in rows if (row := _row(line, cells)).cells]
        except (KeyError, ValueError, OSError, zipfile.BadZipFile) as error:
            raise InputError(spec.file, f"it is not a readable workbook ({error})", "Save it as xlsx or CSV.") from None
    if spec.sheet and not sheets:
        raise InputError(spec.file, f"it has no sheet '{spec.sheet}'", suggestion(spec.sheet, book.sheetnames))
    numeric = [name for name, rows in sheets.items() if sum(any(map(is_number, row.cells)) for row in rows) > 1]
    if len(numeric) > 1:
        raise InputError(spec.file, f"it has numbers on the sheets {', '.join(numeric)}", "Choose one with `sheet`.")
    chosen = sheets[numeric[0]] if numeric else max(sheets.values(), key=len, default=[])
    return Table(spec.file, chosen, [], None, spec.decimal)


def read_table(spec: TableFile, holds_names: bool = False) -> Table:
    require_file(spec.file, MAX_TABLE_BYTES)
    with spec.file.open("rb") as stream:
        magic = stream.read(4)
    if magic == b"\xd0\xcf\x11\xe0":
        raise InputError(spec.file, "this is an old or encrypted Excel workbook", "Save it as xlsx or CSV.")
    table = _read_workbook(spec) if magic == b"PK\x03\x04" else _read_delimited(spec, holds_names)
    if not table.rows:
        raise InputError(spec.file, "it holds no rows", "Check that it is the right file.")
    return table
