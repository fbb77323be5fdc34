"""One series out of a table that may hold several stations, parameters or sequences."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from headpond.errors import InputError
from headpond.inputs.series.blocks import Block
from headpond.inputs.series.dates import month_number
from headpond.inputs.tables import Table, is_number
from headpond.inputs.units.labels import units_in
from headpond.names import clean

UNIT_HEADING = re.compile(r"(.*_)?(units?|unit_of_measure|uom|unidad|unidade|unite|einheit|unita)")
_SUBJECT = (
    "station|stn|site|gauge|gage|location|param|parameter|variable|series|sequence|statistic|scenario|estacion|estacao"
)
_IDENTIFIER = re.compile(
    rf"(.*_)?({_SUBJECT})_?(id|no|nr|number|name|code|cd|codigo)|{_SUBJECT}|id|ts_id|indroea|area|zone|river|name"
)
_STATION_NOTE = re.compile(r"(station|site|gauge|gage|estaci|esta..o|grdc.no)", re.IGNORECASE)
_MEASURE = re.compile(rf"(param|parameter|variable)(_.*)?|{UNIT_HEADING.pattern}")  # These cannot be joined.
_FLAG = re.compile(r"(.*_)?(cd|code|flag|quality|qualifier|qcode|sym|symbol|status|grade|approval|remarks?|type)")
_MOST_LISTED = 12
_MOST_SPLICED = 20  # A column with more runs of one value is a calendar, or a count.
_REPEATED_SHARE = 0.02  # Fewer repeats are the clock's changes, or slips.


def is_label(key: str) -> bool:
    """Whether a column with this heading says what a value is, and is not one."""
    return any(pattern.fullmatch(key) for pattern in (_IDENTIFIER, _FLAG, UNIT_HEADING))


def comparable(value: object) -> str:
    """A spreadsheet turns 00060 into 60, and 7 into 7.0."""
    text = clean(value).casefold()
    return match[1] if (match := re.fullmatch(r"0*(\d+?)(\.0*)?", text)) else text


def listed(values: Iterable[object]) -> str:
    texts = [f"'{value!s:.40}'" for value in values]
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {len(texts) - _MOST_LISTED:,} more" * (len(texts) > _MOST_LISTED))


def which_one(file: object, choices: dict[str, list[object]]) -> InputError:
    found = "; ".join(f"{heading} is {listed(values)}" for heading, values in choices.items())
    heading, values = next(iter(choices.items()))
    example = f"where: {{{heading if heading.isalnum() else repr(heading)}: '{values[0]}'}}"
    mend = f"Choose one with `where`, as in {example}."
    return InputError(file, f"it holds several series ({found})", mend)


def _distinct(block: Block, column: int) -> list[object]:
    return list(dict.fromkeys([row[column] for row in block.rows]))


def keep_rows(table: Table, block: Block, where: dict[str, tuple[str, ...]]) -> Block:
    for name, wanted in where.items():
        column = block.named(name, table)
        present = {value: comparable(value) for value in _distinct(block, column)}
        for text in wanted or ("",):
            if comparable(text) not in present.values():
                raise InputError(table.file, f"no row has '{text}' as its {name}", f"Use one of: {listed(present)}.")
        kept = {value for value, text in present.items() if text in set(map(comparable, wanted or ("",)))}
        block = replace(block, rows=[row for row in block.rows if row[column] in kept])
    above = [header for header in block.later_headers if header.line < block.rows[0].line]
    return replace(block, header=above[-1], unit_rows=[]) if above else block


def are_measured(values: Iterable[object]) -> bool:
    """Names and codes have no fractions."""
    return any(re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*", str(value)) for value in values)


def _is_spliced(block: Block, column: int, values: list[object]) -> bool:
    """Whether each value has one run of rows, as stations pasted end to end have, and is no year or month."""
    calendar = all(month_number(value) or re.match(r"(\D{0,3})(1[89]|20)\d\d\b", str(value)) for value in values)
    if (
        calendar
        or len(values) > min(_MOST_SPLICED, len(block.rows) / 4)
        or "." in str(values[0]) * is_number(values[0])
    ):
        return False
    return sum(1 for _ in groupby(row[column] for row in block.rows)) == len(values)


def require_one_series(table: Table, block: Block, times: list[int], values: list[int], settled: set[int]) -> None:
    """`times` and `values` are the columns that hold those, and `settled` those that `where` names."""
    stamps = list(zip(*([row[column] for row in block.rows] for column in times), strict=True))
    distinct_stamps = len(set(stamps))
    repeats, choices = len(stamps) - distinct_stamps, {}
    for column, key in enumerate(block.keys):
        if column in (*times, *values) or (column in settled and not _MEASURE.fullmatch(key)):
            continue
        found = _distinct(block, column)
        if not len({comparable(value) for value in found[:1000]} - {""}) > 1 or len(found) > len(block.rows) / 2:
            continue
        named = _IDENTIFIER.fullmatch(key) or UNIT_HEADING.fullmatch(key)
        if named and (column < values[0] or not all(map(is_number, filter(None, found)))):
            several = not are_measured(found) or len(found) <= _MOST_SPLICED
        elif named and repeats <= _REPEATED_SHARE * len(stamps):
            several = _is_spliced(block, column, found)
        elif repeats > _REPEATED_SHARE * len(stamps):
            pairs = len(set(zip(stamps, [row[column] for row in block.rows], strict=True)))
            several = pairs - distinct_stamps > 0.9 * repeats and len(found) <= 10 * len(stamps) / distinct_stamps
        else:
            several = column < values[0] and not _FLAG.fullmatch(key) and _is_spliced(block, column, found)
        if several:
            choices[block.title(column)] = found
    if choices:
        raise which_one(table.file, dict(sorted(choices.items(), key=lambda choice: len(choice[1]))))
    _require_one_table(table, block)


def _require_one_table(table: Table, block: Block) -> None:
    """Tables that were pasted together may differ in their columns, units or stations."""
    first, last, above = block.rows[0].line, block.rows[-1].line, {str(row) for row in block.notes + block.unit_rows}
    for row in block.later_headers:
        if first < row.line < last and block.header and row.cells != block.header.cells:
            raise table.error(row, "the headings change here", "Keep one table in the file.")
    for row in (*block.later_notes, *table.comments):
        is_new = first < row.line < last and str(row) not in above
        if is_new and (units_in(str(row), title=True) or _STATION_NOTE.match(str(row))):
            raise table.error(row, f"'{row!s:.60}' starts another table", "Keep one table in the file.")
