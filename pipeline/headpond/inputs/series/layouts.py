"""Finds the dates and the values in a table: a row for each date, each month of days, or each year of months."""

import itertools
import re
from dataclasses import dataclass

import numpy as np

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.series.blocks import YEAR, Block, block_under, find_block
from headpond.inputs.series.clock import (
    UNDATED_YEAR,
    Clock,
    beside_values,
    find_clock,
    read_times,
    undated_times,
    whole_number,
)
from headpond.inputs.series.dates import Dates, month_number, parse_dates
from headpond.inputs.series.selection import (
    UNIT_HEADING,
    are_measured,
    comparable,
    is_label,
    keep_rows,
    require_one_series,
)
from headpond.inputs.series.units import Labels, fitness
from headpond.inputs.tables import Row, Table, is_number, read_table
from headpond.units import Array

_NOT_A_VALUE = re.compile(r"(.*_)?(id|no|index|count)|unnamed.*|[xy]|lat(itude)?|lon(gitude)?|")
_LEGEND = re.compile(r"\((\w+) ?= ?(\w+)\)")  # As in the Water Survey of Canada's `Discharge (m3/s) (PARAM = 1)`.
_UNIT_NOTE = re.compile(
    r"(?:^|\s)(?:units?(?: of measure(?:ment)?| name| symbol)?|unidad(?:es|e)?|unit[ée]s?|einheit)"
    r"(?:\s*[:=,;]|\s)\s*(.+)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Observations:
    """Numbers as the file has them. `lines` say where each stands, in a file that has lines."""

    dates: Dates | None
    numbers: Array
    lines: Array | None
    labels: Labels
    dated: bool


def _labels(block: Block, column: int | None) -> Labels:
    """All that the file says of a column's values, or of every column's."""
    heading = "" if column is None else block.headings[column]
    own, units, titles = [heading], list[str](), list[str]()
    for row in block.unit_rows:
        if column is not None and len(row.cells) > 1:
            own.append(f"{heading.split('(')[0]} ({str(row[column]).strip('()[]')})")
        else:
            titles += map(str, dict.fromkeys(row.cells))
    for other, key in enumerate(block.keys):
        if UNIT_HEADING.fullmatch(key):
            units += [str(row[other]) for row in block.sample() if row[other] != "" and not is_number(row[other])][:1]
        elif re.fullmatch(r"(parameter|variable)(_name)?", key):
            own.append(str(block.rows[0][other]))
    noted = []
    if column is None and block.header:
        titles += [str(cell) for cell in block.header.cells if not month_number(cell)][:1]
    for line in block.notes:
        note = str(line)
        if column and block.header and line.line == block.header.line - 1 and line[0] == "" and line[column] != "":
            own[0] = f"{line[column]} {heading}"  # The upper half of a heading.
            continue
        legend = _LEGEND.split(note)
        if len(legend) > 1 and (coded := block.find({legend[1].casefold()})) is not None:
            meanings = dict(zip(map(comparable, legend[2::3]), legend[::3], strict=False))
            own.append(meanings.get(comparable(block.rows[0][coded]), "").strip().removeprefix("and "))
        elif "_" in heading and note.split()[: heading.count("_") + 1] == heading.split("_"):
            own.append(note.split(maxsplit=heading.count("_") + 1)[-1])  # The USGS's key to its headings.
        elif (match := _UNIT_NOTE.search(note)) and match.start() < 12:
            noted.append(match[1])
        elif re.match(r"(datatype )?parameter(type)?( name)?\b", note, re.IGNORECASE):
            own.append(note)
        else:
            titles.append(note)
    return Labels(heading, tuple(filter(None, own)), tuple(units), tuple(noted), tuple(titles))


def _observed(
    table: Table, spec: SeriesFile, dates: Dates | None, cells: list[tuple[Row, object]], labels: Labels, dated: bool
) -> Observations:
    numbers = np.array(table.numbers(cells, spec.missing))
    return Observations(dates, numbers, np.array([row.line for row, _ in cells]), labels, dated)


def _settled(table: Table, block: Block, spec: SeriesFile) -> set[int]:
    return {block.named(name, table) for name in spec.where}


def _row_per_year(table: Table, spec: SeriesFile, header: Row, months: dict[int, int]) -> Observations:
    block = keep_rows(table, block_under(table, header), spec.where)
    table.require_headings(header, block.rows)
    rows, year_column = block.rows, block.find(YEAR)
    if year_column is None and min(months) > 0 and re.match(r"\d{4}", str(rows[0][min(months) - 1])):
        year_column = min(months) - 1
    if year_column is None and len(rows) > 1:
        raise table.error(header, "there are month columns, but no column of years", "Head that column `year`.")
    require_one_series(table, block, [year_column or 0], list(months), _settled(table, block, spec))
    order, stamps, cells = list(months.values()), list[object](), []
    in_turn = all(after == before % 12 + 1 for before, after in itertools.pairwise(order))
    first_month = order[0] if in_turn else 1
    for row in rows:
        year = UNDATED_YEAR if year_column is None else whole_number(table, row, year_column)
        if year_column is not None and re.fullmatch(r"\d{4}[/-]\d+", str(row[year_column])):
            if not in_turn:
                raise table.error(header, "its years are split but its months are not in order", "Put them in order.")
            year += first_month > 1
        for column, month in months.items():
            # A water year, such as October to September, bears the number of the year in which it ends.
            earlier = year_column is not None and 1 < first_month <= month
            stamps.append(f"{(year - earlier) % (100 if year < 100 else 10_000):02}-{month}-1")
            cells.append((row, row[column]))
    dates = parse_dates(table, [row for row, _ in cells], stamps, "ymd", spec.first_year)
    return _observed(table, spec, dates, cells, _labels(block, None), year_column is not None)


def _day_columns(block: Block) -> list[int]:
    """The columns of days 1 to 31, as in `Vazao01` or `FLOW1`, if there are such."""
    families: dict[str, dict[int, int]] = {}
    for column, key in enumerate(block.keys):
        if (match := re.fullmatch(r"(\D*)(\d\d?)", key)) and not is_label(match[1].strip("_")):
            families.setdefault(match[1], {})[int(match[2])] = column
    months = [days for days in families.values() if sorted(days) == list(range(1, 32))]
    return [months[0][day] for day in range(1, 32)] if len(months) == 1 else []


def _row_per_month(table: Table, spec: SeriesFile, block: Block, months: Dates, columns: list[int]) -> Observations:
    firsts = months.times.astype("datetime64[M]")
    days = firsts.astype("datetime64[D]")[:, None] + np.arange(31)
    real = days.astype("datetime64[M]") == firsts[:, None]
    cells = [(block.rows[index], block.rows[index][columns[day]]) for index, day in np.argwhere(real).tolist()]
    dates = Dates(days[real].astype("datetime64[m]"), months.century_assumed)
    return _observed(table, spec, dates, cells, _labels(block, columns[0]), True)


def _value_columns(table: Table, block: Block, clock: Clock, spec: SeriesFile, quantity: Quantity) -> list[int]:
    """Those that could hold the values. A heading that states the right kind of unit outranks one that does not."""
    keys = block.keys
    if spec.column:
        return [block.named(spec.column, table)]
    if table.is_grdc and "calculated" in keys:
        return [keys.index("calculated")]
    free = [c for c in range(len(keys)) if c not in (*clock.columns, *clock.others, *_settled(table, block, spec))]
    numeric = [c for c in free if any(is_number(row[c]) for row in block.sample())]
    numeric = numeric or [c for c in free if any(is_number(row[c]) for row in block.rows)]
    if not numeric:
        raise table.error(block.rows[0], "no column holds plain numbers", "Put the values, without units, in a column.")
    if block.header:
        labels = [c for c in numeric if is_label(keys[c]) and not are_measured(row[c] for row in block.sample())]
        numeric = [c for c in numeric if c not in labels and not _NOT_A_VALUE.fullmatch(keys[c])] or numeric
    else:
        numeric = [c for c in numeric if c > max(clock.columns, default=-1)] or numeric
    fits = {column: fitness(_labels(block, column), quantity) for column in numeric} if len(numeric) > 1 else {}
    return [column for column in fits if fits[column]] or numeric


def _row_per_date(table: Table, spec: SeriesFile, quantity: Quantity) -> Observations:
    block = keep_rows(table, find_block(table), spec.where)
    clock = find_clock(block)
    days = _day_columns(block) if clock.dated and clock.day is None and not spec.column else []
    columns = days or _value_columns(table, block, clock, spec, quantity)
    block, clock = beside_values(block, clock, columns[0])
    if clock.columns:
        require_one_series(table, block, [*clock.columns], columns, _settled(table, block, spec) | set(clock.others))
    if block.header:
        table.require_headings(block.header, block.rows)
    dates = read_times(table, block, clock, spec) if clock.columns else undated_times(table, block, columns[0])
    if days and dates and (dates.times == dates.times.astype("datetime64[M]")).all():
        return _row_per_month(table, spec, block, dates, days)
    if len(columns) > 1:
        names = ", ".join(f"'{block.title(column)}'" for column in columns[:40])
        raise InputError(table.file, f"several columns hold numbers ({names})", "Name the right one with `column`.")
    [column] = columns
    cells = [(row, row[column]) for row in block.rows]
    if table.is_grdc and not spec.column and (original := block.find({"original"})) is not None:
        # The GRDC calculates a month only where it has the days.
        cells = [(row, row[original] if str(cell).startswith("-99") else cell) for row, cell in cells]
    return _observed(table, spec, dates, cells, _labels(block, column), clock.dated)


def read_observations(spec: SeriesFile, quantity: Quantity) -> Observations:
    table = read_table(spec)
    for row in table.rows[:100] + table.comments[-5:]:
        months = {column: number for column, cell in enumerate(row.cells) if (number := month_number(cell))}
        if sorted(months.values()) == list(range(1, 13)):
            return _row_per_year(table, spec, row, months)
        if len(months) > 6:
            raise table.error(row, f"it has {len(months)} month columns", "Give each of the 12 months one column.")
    return _row_per_date(table, spec, quantity)
