"""One series out of a table that may hold several stations, parameters or sequences.

    Side by side in time        End to end
    Station,Date,Flow           Station,Date,Flow
    A,2024-01-30,12.5           A,1999-12-31,12.5
    B,2024-01-30,80.1           B,2000-01-01,80.1

Either is refused until `where: {Station: A}` chooses. Read whole, the second would pass for one gauge's record.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby

from headpond.errors import InputError
from headpond.inputs.questions import question
from headpond.inputs.series.blocks import Block
from headpond.inputs.series.dates import month_number
from headpond.inputs.tables import Table, is_number
from headpond.inputs.units.labels import units_in
from headpond.names import clean

_SUBJECT = (
    "station|stn|site|gauge|gage|location|param|parameter|variable|series|sequence|statistic|scenario|estacion|estacao"
)
# These four match headings as keys.
UNIT_HEADING = re.compile(r"(.*_)?(units?|unit_of_measure|uom|unidad|unidade|unite|\w*einheit|unita)")  # flow_unit
_IDENTIFIER = re.compile(
    rf"""
    (.*_)? ({_SUBJECT}) _? (id|no|nr|number|name|code|cd|codigo)    # site_no or usgs_station_id
    | {_SUBJECT}                                                    # station
    | id | ts_id | indroea | area | zone | river | name
    """,
    re.VERBOSE,
)
_WHAT_IS_MEASURED = re.compile(rf"(param|parameter|variable)(_.*)?|{UNIT_HEADING.pattern}")  # parameter_code or unit
# quality_code or remarks
_FLAG = re.compile(r"(.*_)?(cd|code|flag|quality|qualifier|qcode|sym|symbol|status|grade|approval|remarks?|type)")

_STATION_NOTE = re.compile(r"(station|site|gauge|gage|estaci|esta..o|grdc.no)", re.IGNORECASE)  # Station: Dry Creek
_PADDED_WHOLE_NUMBER = re.compile(r"0*(\d+?)(\.0*)?")  # 00060 or 7.0
_WITH_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*")  # 12.5, but not 12.0
_YEAR_LABEL = re.compile(r"(\D{0,3})(1[89]|20)\d\d\b")  # 2024 or WY2024

_MOST_LISTED = 12  # Values, in a message.
_VALUES_COMPARED = 1000  # It only bounds the work.
# Judgements.
_MOST_SPLICED = 20  # A column with more runs of one value is a calendar, or a count.
_LEAST_ROWS_PER_SERIES = 4
_REPEATED_SHARE = 0.02  # Fewer repeated times are the clock's changes, or slips.
_EXPLAINED_SHARE = 0.9  # Of the repeated times, a column of stations tells at least these apart.
_MOST_SERIES_RATIO = 10  # Of a column's distinct values to the rows at each time. With more, it is a measurement.


Where = dict[str, tuple[str, ...]]


def is_label(key: str) -> bool:
    """Whether a column with this heading says what a value is, and is not one."""
    return any(pattern.fullmatch(key) for pattern in (_IDENTIFIER, _FLAG, UNIT_HEADING))


def are_measured(values: Iterable[object]) -> bool:
    """Names and codes have no fractions."""
    return any(_WITH_FRACTION.fullmatch(str(value)) for value in values)


def comparable(value: object) -> str:
    """One spelling of a name or a code. A spreadsheet turns 00060 into 60, and 7 into 7.0."""
    text = clean(value).casefold()
    match = _PADDED_WHOLE_NUMBER.fullmatch(text)
    return match[1] if match else text


def listed(values: Iterable[object]) -> str:
    texts = [f"'{value!s:.40}'" for value in values]
    shown = ", ".join(texts[:_MOST_LISTED])
    if len(texts) > _MOST_LISTED:
        return f"{shown} and {len(texts) - _MOST_LISTED:,} more"
    return shown


def which_one(file: object, choices: dict[str, list[object]], where: Where) -> InputError:
    """The error that asks for `where`. `choices` has the values under each heading that tells the series apart."""
    found = "; ".join(f"{heading} is {listed(values)}" for heading, values in choices.items())
    heading, values = next(iter(choices.items()))
    yaml_key = heading if heading.isalnum() else repr(heading)
    mend = f"Choose one with `where`, as in where: {{{yaml_key}: '{values[0]}'}}."
    trial = where | {heading: (str(values[0]),)}
    return question(InputError(file, f"it holds several series ({found})", mend), where=trial)


def _distinct(block: Block, column: int) -> list[object]:
    return list(dict.fromkeys([row[column] for row in block.rows]))


def _rows_with(table: Table, block: Block, name: str, wanted: tuple[str, ...]) -> Block:
    column = block.named(name, table)
    present = {value: comparable(value) for value in _distinct(block, column)}
    for text in wanted:
        if comparable(text) not in present.values():
            raise InputError(table.file, f"no row has '{text}' as its {name}", f"Use one of: {listed(present)}.")
    spellings = {comparable(text) for text in wanted}
    kept = {value for value, spelling in present.items() if spelling in spellings}
    return replace(block, rows=[row for row in block.rows if row[column] in kept])


def keep_rows(table: Table, block: Block, where: Where) -> Block:
    """The rows that `where` names, under the last header above them. To name no value is to name the blanks."""
    for name, wanted in where.items():
        block = _rows_with(table, block, name, wanted or ("",))
    headers_above = [header for header in block.later_headers if header.line < block.rows[0].line]
    if headers_above:
        return replace(block, header=headers_above[-1], unit_rows=[])
    return block


@dataclass(frozen=True)
class _Stamps:
    """Each row's cells of time, and how many different times they make."""

    by_row: list[tuple[object, ...]]
    distinct: int

    @property
    def repeats(self) -> int:
        return len(self.by_row) - self.distinct


def _stamps(block: Block, time_columns: list[int]) -> _Stamps:
    cells_by_column = []
    for column in time_columns:
        cells_by_column.append([row[column] for row in block.rows])
    by_row = list(zip(*cells_by_column, strict=True))
    return _Stamps(by_row, len(set(by_row)))


def _could_name_series(block: Block, values: list[object]) -> bool:
    """Whether a column's distinct values are several, yet few enough for each to have some rows."""
    spellings = {comparable(value) for value in values[:_VALUES_COMPARED]} - {""}
    return len(spellings) > 1 and len(values) <= len(block.rows) / 2


def _is_spliced(block: Block, column: int, values: list[object]) -> bool:
    """Whether each value has one run of rows, as stations pasted end to end have, and is no year or month."""
    if all(month_number(value) or _YEAR_LABEL.match(str(value)) for value in values):
        return False
    if len(values) > min(_MOST_SPLICED, len(block.rows) / _LEAST_ROWS_PER_SERIES):
        return False
    if is_number(values[0]) and "." in str(values[0]):
        return False
    runs = sum(1 for _ in groupby(row[column] for row in block.rows))
    return runs == len(values)


def _explains_repeats(block: Block, column: int, values: list[object], stamps: _Stamps) -> bool:
    """Whether rows that share a time differ in this column, as those of several stations do."""
    cells = [row[column] for row in block.rows]
    told_apart = len(set(zip(stamps.by_row, cells, strict=True))) - stamps.distinct
    most_series = _MOST_SERIES_RATIO * len(block.rows) / stamps.distinct
    return told_apart > _EXPLAINED_SHARE * stamps.repeats and len(values) <= most_series


def _names_several_series(
    block: Block, column: int, values: list[object], stamps: _Stamps, before_values: bool
) -> bool:
    """`values` are the column's distinct ones. `before_values` says that it stands left of the series' own."""
    key = block.keys[column]
    is_headed_so = _IDENTIFIER.fullmatch(key) or UNIT_HEADING.fullmatch(key)
    # After the values, numbers under a heading such as `Gauge` may be readings.
    if is_headed_so and (before_values or not all(is_number(value) for value in values if value)):
        return not are_measured(values) or len(values) <= _MOST_SPLICED
    if stamps.repeats > _REPEATED_SHARE * len(block.rows):
        return _explains_repeats(block, column, values, stamps)
    if is_headed_so or (before_values and not _FLAG.fullmatch(key)):
        return _is_spliced(block, column, values)
    return False


def _require_one_table(table: Table, block: Block) -> None:
    """Tables that were pasted together may differ in their columns, units or stations."""
    among_rows = range(block.rows[0].line + 1, block.rows[-1].line)
    for row in block.later_headers:
        if row.line in among_rows and block.header and row.cells != block.header.cells:
            raise table.error(row, "the headings change here", "Keep one table in the file.")
    said_already = {str(row) for row in block.notes + block.unit_rows}
    for row in (*block.later_notes, *table.comments):
        note = str(row)
        is_new = row.line in among_rows and note not in said_already
        if is_new and (units_in(note, title=True) or _STATION_NOTE.match(note)):
            raise table.error(row, f"'{note:.60}' starts another table", "Keep one table in the file.")


def _may_be_times_of_day(values: list[object], stamps: _Stamps) -> bool:
    """To choose one of them would keep one hour of each day."""
    has_digits = all(any(map(str.isdigit, str(value))) for value in values)
    per_date = round(len(stamps.by_row) / stamps.distinct)
    return has_digits and per_date in (24, 48, 96, 144, 288)


def require_one_series(
    table: Table, block: Block, time_columns: list[int], value_columns: list[int], settled: set[int], where: Where
) -> None:
    """The `settled` columns may vary, as when `where` joins two stations. Parameters and units never may."""
    stamps = _stamps(block, time_columns)
    choices = {}
    for column, key in enumerate(block.keys):
        if column in time_columns or column in value_columns:
            continue
        if column in settled and not _WHAT_IS_MEASURED.fullmatch(key):
            continue
        values = _distinct(block, column)
        before_values = column < value_columns[0]
        if _could_name_series(block, values) and _names_several_series(block, column, values, stamps, before_values):
            choices[block.title(column)] = values
    if choices:
        fewest_first = sorted(choices.items(), key=lambda choice: len(choice[1]))
        if len(choices) == 1 and _may_be_times_of_day(fewest_first[0][1], stamps):
            heading, values = fewest_first[0]
            cause = f"its dates repeat, with {heading} as {listed(values)}"
            mend = (
                "If those are times of day, name that column as the `hour` under `time`, and write them like 9 or "
                "09:00. Only if they are stations, choose one with `where`."
            )
            raise InputError(table.file, cause, mend)
        raise which_one(table.file, dict(fewest_first), where)
    _require_one_table(table, block)
