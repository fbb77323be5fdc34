"""Finds the dates and the values in a table: a row per date, a row per year, or a row per calendar month."""

import itertools
import re
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.dates import looks_like_date, month_number, parse_dates
from headpond.inputs.tables import Row, Table, is_number
from headpond.names import as_key, suggestion

UNDATED_YEAR = 2001  # Any year that is not a leap year.
_YEAR = {"year", "yr", "yyyy", "year_nu", "water_year", "wy", "ano", "annee", "jahr", "anno"}
_MONTH = {"month", "mon", "mm", "month_nu", "mes", "mois", "monat", "mese"}
_DAY = {"day", "dd", "day_nu", "dia", "jour", "tag", "giorno"}
_DATE = {"date", "datetime", "time", "fecha", "datum", "data", "timestamp"}
_TIME = {"time", "hh_mm", "hour", "hora", "uhrzeit"}
# Identifiers and quality flags, such as those of USGS and GRDC files.
_NOT_A_VALUE = re.compile(r"(.*_)?(cd|code|flag|id|no|quality|station|index)|unnamed.*|")
_SUMMARY = re.compile(r"(total|sum|mean|average|avg|min|max|median|source|note|count|exported|generated|end)", re.I)


@dataclass(frozen=True)
class Observations:
    times: list[datetime] | None
    cells: list[tuple[Row, Any]]
    heading: str
    dated: bool = True


def _column(keys: list[str], names: set[str]) -> int | None:
    return next((index for index, name in enumerate(keys) if name in names), None)


def _integer(table: Table, row: Row, column: int) -> int:
    text = str(row[column])
    if number := month_number(text):
        return number
    if match := re.fullmatch(r"(\d{1,4})([.,]0*)?", text) or re.fullmatch(r"(\d{4})[/-]\d+", text):
        return int(match[1])
    raise table.error(row, f"'{text:.40}' is not a year, month or day", "Correct it, or remove the row.")


def _date(table: Table, row: Row, year: int, month: int, day: int = 1) -> datetime:
    try:
        if year < 1000:
            raise ValueError("the year needs four digits")
        return datetime(year, month, day)
    except ValueError as error:
        raise table.error(row, f"{year}-{month}-{day} is not a date ({error})", "Correct it.") from None


def _data(table: Table, header: Row | None) -> list[Row]:
    """The rows under the header, without lines of units above them or of totals and notes below."""
    rows = table.body(header) if header else list(table.rows)
    while rows and (not _has_figures(rows[-1]) or _SUMMARY.match(str(next(c for c in rows[-1].cells if c != "")))):
        rows.pop()
    rows = [row for row in rows if _has_figures(row)]
    if not rows:
        raise InputError(table.file, "it has headings but no values", "Check that it is the right file.")
    return rows


def _has_figures(row: Row) -> bool:
    return any(is_number(cell) or looks_like_date(cell) or month_number(cell) for cell in row.cells)


def _row_per_year(table: Table, header: Row, months: dict[int, int]) -> Observations:
    keys = [as_key(cell) for cell in header.cells]
    rows, year_column = _data(table, header), _column(keys, _YEAR)
    if year_column is None and min(months) > 0 and re.match(r"\d{4}", str(rows[0][min(months) - 1])):
        year_column = min(months) - 1
    if year_column is None and len(rows) > 1:
        raise table.error(header, "there are month columns, but no column of years", "Head that column `year`.")
    order, times, cells = list(months.values()), [], []
    in_turn = all(after == before % 12 + 1 for before, after in itertools.pairwise(order))
    first_month = order[0] if in_turn else 1
    for row in rows:
        year = UNDATED_YEAR if year_column is None else _integer(table, row, year_column)
        if year_column is not None and re.fullmatch(r"\d{4}[/-]\d+", str(row[year_column])):
            if not in_turn:
                raise table.error(header, "its years are split but its months are not in order", "Put them in order.")
            year += first_month > 1
        for column, month in months.items():
            # A water year, such as October to September, bears the number of the year in which it ends.
            earlier = year_column is not None and 1 < first_month <= month
            times.append(_date(table, row, year - earlier, month))
            cells.append((row, row[column]))
    return Observations(times, cells, "", dated=year_column is not None)


def _value_column(table: Table, spec: SeriesFile, header: Row | None, rows: list[Row], taken: set[int | None]) -> int:
    width = max(len(row.cells) for row in rows)
    headings = [str(header[column]) if header else "" for column in range(width)]
    keys = [as_key(heading) for heading in headings]
    if spec.column:
        if keys.count(as_key(spec.column)) != 1:
            raise InputError(
                table.file, f"no single column is headed '{spec.column}'", suggestion(spec.column, headings)
            )
        return keys.index(as_key(spec.column))
    numeric = [c for c in range(width) if c not in taken and any(is_number(row[c]) for row in rows)]
    if "GRDC" in table.comments and "calculated" in keys:
        return keys.index("calculated")
    numeric = [c for c in numeric if not _NOT_A_VALUE.fullmatch(keys[c])] or numeric
    if len(numeric) == 1:
        return numeric[0]
    if not numeric:
        raise table.error(rows[0], "no column holds plain numbers", "Put the values, without units, in one column.")
    names = ", ".join(f"'{headings[c]}'" if headings[c] else f"column {c + 1}" for c in numeric)
    raise InputError(table.file, f"several columns hold numbers ({names})", "Name the right one with `column`.")


def _header(table: Table) -> Row | None:
    """The row of headings: the widest line of words before the figures start, or the last of the widest."""

    def is_data(row: Row) -> bool:
        filled = [cell for cell in row.cells if cell != ""]
        figures = sum(bool(is_number(cell) or looks_like_date(cell) or month_number(cell)) for cell in filled)
        return figures >= min(2, len(filled)) or (figures == 1 and looks_like_date(filled[0]))

    start = next((index for index, row in enumerate(table.rows) if is_data(row)), len(table.rows))
    # Station details, such as `Latitude, 41.7`, may stand above the headings.
    later = [i for i, row in enumerate(table.rows[:100]) if {as_key(c) for c in row.cells} & (_DATE | _YEAR | _MONTH)]
    if later and not is_data(named := table.rows[later[0]]) and len(named.cells) >= len(table.rows[-1].cells):
        return named
    above = [row for row in table.rows[:start] if not all(re.fullmatch(r"\d+[sdn]", str(c)) for c in row.cells)]
    header = max(reversed(above), key=lambda row: len(row.cells), default=None)
    too_narrow = header and start < len(table.rows) and len(header.cells) == 1 < len(table.rows[start].cells)
    return None if too_narrow else header


def find_observations(table: Table, spec: SeriesFile) -> Observations:
    for row in table.rows[:100]:
        months = {column: number for column, cell in enumerate(row.cells) if (number := month_number(cell))}
        if sorted(months.values()) == list(range(1, 13)):
            return _row_per_year(table, row, months)
        if len(months) > 6:
            raise table.error(row, f"it has {len(months)} month columns", "Give each of the 12 months one column.")
    header = _header(table)
    rows = _data(table, header)
    keys = [as_key(cell) for cell in header.cells] if header else []
    columns = range(len(rows[0].cells))
    year, month, day = (_column(keys, names) for names in (_YEAR, _MONTH, _DAY))
    dates = [c for c in columns if looks_like_date(rows[0][c]) and looks_like_date(rows[len(rows) // 2][c])]
    when = next((c for c in dates if c < len(keys) and keys[c] in _DATE), dates[0] if dates else _column(keys, _DATE))
    if month is None:
        month = next((c for c in columns if month_number(rows[0][c])), None)
    clock = next((c for c in columns if re.fullmatch(r"\d{1,2}:\d\d(:\d\d)?", str(rows[0][c]))), None)
    taken = {when, year, month, day, *dates, _column(keys, _TIME)}
    value = _value_column(table, spec, header, rows, taken)
    cells, heading = [(row, row[value]) for row in rows], str(header[value]) if header else ""
    if when is not None:
        if clock is not None:
            rows = [Row(row.line, (f"{str(row[when]).removesuffix(' 00:00:00')} {row[clock]}",)) for row in rows]
        return Observations(parse_dates(table, rows, when if clock is None else 0, spec.date_order), cells, heading)
    if month is None:
        return Observations(None, cells, heading, dated=False)
    times = [
        _date(
            table,
            row,
            UNDATED_YEAR if year is None else _integer(table, row, year),
            _integer(table, row, month),
            1 if day is None else _integer(table, row, day),
        )
        for row in rows
    ]
    return Observations(times, cells, heading, dated=year is not None)
