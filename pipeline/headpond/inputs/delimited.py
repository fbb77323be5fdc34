"""Splits lines of text into fields, at the separator that most of the lines share.

    Date,Flow (m3/s)        Datum;Abfluss        Date        Flow  Level
    2024-01-31,12.5         31.01.2024;12,5      2024-01-31  12.5   1.25
    2024-02-01,             01.02.2024;          2024-02-01         1.20

Tabs and bars serve too. In aligned text, as on the right, a blank leaves no trace but the places of the other fields.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

_SAMPLE_LINES = 200  # From each end of the file. It only bounds the work.
_LEAST_WIDE = 13  # Fields, in a table of a day or a year by its months.
_QUOTED = re.compile(r'"[^"]*"')  # "Flow, mean"
_COMMA_BESIDE_TEXT = re.compile(
    r"""
    \d,\S*[^\d\s]   # More than digits after the comma: 12,A or 12,3.5
    | [^\d,]\S*,    # More than digits before it: 2024-01-31,12
    """,
    re.VERBOSE,
)
_FIELD_BETWEEN_SPACES = re.compile(
    r"""
    "[^"]*"                     # "Dry Creek"
    | \S+ (?:
        [ ]+ \d{1,2}:\d\d\S*    # A time stays with its date: 2024-01-31 09:00
        | [ ] [(\[][^)\]]*[)\]] # A unit stays with its heading: Flow (m3/s)
    )?
    """,
    re.VERBOSE,
)


def _is_most(count: int, sample: list[str]) -> bool:
    return count > len(sample) / 2


def _bar_is_in_a_value(sample: list[str]) -> bool:
    """A market's name, such as `BZN|FR`, may hold a bar in a file of commas."""
    heading_commas = sample[0].count(",")
    return "|" not in sample[0] and heading_commas > 0 and heading_commas == sample[-1].count(",")


def _is_one_column_of_decimal_commas(lines: list[str], sample: list[str]) -> bool:
    """Whether the heading has no comma, and every other line has one, as in `12,5`."""
    if "," in lines[0] or _COMMA_BESIDE_TEXT.search(lines[-1].lstrip("-")):
        return False
    commas = [line.count(",") for line in sample]
    return max(commas) == 1 and commas.count(0) == 1


def find_delimiter(lines: list[str]) -> str:
    """The separator that most lines hold. A comma is tried last, as it may be a decimal mark."""
    filled = [line for line in lines if line.strip()]
    if not filled:
        return ","
    sample = [_QUOTED.sub("x", line) for line in filled[:_SAMPLE_LINES] + filled[-_SAMPLE_LINES:]]
    for candidate in "\t;|,":
        if not _is_most(sum(candidate in line for line in sample), sample):
            continue
        if candidate == "|" and _bar_is_in_a_value(sample):
            continue
        if candidate == "," and _is_one_column_of_decimal_commas(filled, sample):
            return ";"
        return candidate
    with_spaces = sum(len(line.split()) > 1 for line in sample)
    return " " if _is_most(with_spaces, sample) else "\t"


def _aligned_with(short_line: str, full_line: str) -> list[str]:
    """Puts each field of a short row under the nearest field of a full row, and leaves the other cells blank."""
    columns = list(_FIELD_BETWEEN_SPACES.finditer(full_line))
    cells = [""] * len(columns)
    for field in _FIELD_BETWEEN_SPACES.finditer(short_line):
        distances = [min(abs(field.start() - other.start()), abs(field.end() - other.end())) for other in columns]
        nearest = distances.index(min(distances))
        if any(cells[nearest:]):
            raise csv.Error(f"'{short_line.strip():.40}' lacks a field, and is not aligned with the other rows")
        cells[nearest] = field[0]
    return cells


def _lines_up(line: str, wider_line: str) -> bool:
    """Whether each of its fields starts or ends just where one of the wider line does."""
    columns = list(_FIELD_BETWEEN_SPACES.finditer(wider_line))
    starts, ends = {column.start() for column in columns}, {column.end() for column in columns}
    return all(field.start() in starts or field.end() in ends for field in _FIELD_BETWEEN_SPACES.finditer(line))


def _full_line(lines: list[str], rows: list[list[str]], with_figures: list[int]) -> int:
    """One of the usual width. But if a month is mostly blank, only the headings or a few rows show every column."""
    usual_width = Counter(len(rows[index]) for index in with_figures).most_common(1)[0][0]
    usual = next(index for index in with_figures if len(rows[index]) == usual_width)
    wider = [
        index for index, cells in enumerate(rows[:_SAMPLE_LINES]) if len(cells) >= max(usual_width + 1, _LEAST_WIDE)
    ]
    is_aligned = "  " in lines[usual].strip()
    fitting = [index for index in wider if is_aligned and _lines_up(lines[usual], lines[index])]
    return max(fitting, key=lambda index: len(rows[index]), default=usual)


def _split_at_spaces(lines: list[str]) -> list[list[str]]:
    rows = [_FIELD_BETWEEN_SPACES.findall(line) for line in lines]
    with_figures = [index for index, cells in enumerate(rows) if cells and cells[0][0].isdigit()]
    if not with_figures:
        return rows
    full = _full_line(lines, rows, with_figures)
    full_line, usual_width = lines[full], len(rows[full])
    for index in with_figures:
        width = len(rows[index])
        if width == usual_width:
            full_line = lines[index]
        elif 1 < width < usual_width and "  " in lines[index].strip():
            rows[index] = _aligned_with(lines[index], full_line)
    return rows


def split_lines(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and fields. Raises `csv.Error` if they cannot be told apart."""
    if delimiter == " ":
        for number, fields in enumerate(_split_at_spaces(lines), 1):
            yield number, [field.strip('"') for field in fields]
    else:
        reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
        for fields in reader:
            yield reader.line_num, fields
