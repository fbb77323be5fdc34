"""Which columns of a table give the time of each row, and those times."""

import re
from dataclasses import dataclass
from datetime import time

import numpy as np

from headpond.config.base import SeriesFile
from headpond.inputs.blocks import DATE, DAY, MONTH, YEAR, Block
from headpond.inputs.dates import Dates, looks_like_date, month_number, parse_dates
from headpond.inputs.tables import Row, Table, is_number

UNDATED_YEAR = 2001  # Any year that is not a leap year.
_HOUR = {"time", "hh_mm", "hour", "hr", "hour_ending", "he", "hora", "heure", "stunde", "uhrzeit", "ora"}
_TEN_DAYS = {"dekad", "decad", "decade", "dekade", "decada", "decena"}
_WATER_YEAR = {"water_year", "wy"}
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d)?( ?[AaPp][Mm])?( ?- ?\d{1,2}:\d\d)?")


@dataclass(frozen=True)
class Clock:
    """Columns, by their index. `others` hold dates or times that are not needed."""

    date: int | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    ten_days: int | None = None
    hour: int | None = None
    others: tuple[int, ...] = ()

    @property
    def columns(self) -> list[int]:
        return [c for c in (self.date, self.year, self.month, self.day, self.ten_days, self.hour) if c is not None]

    @property
    def dated(self) -> bool:
        return self.date is not None or (self.year is not None and self.month is not None)


def whole_number(table: Table, row: Row, column: int) -> int:
    text = str(row[column])
    if text.isascii() and text.isdigit() and len(text) <= 4:
        return int(text)
    if match := re.fullmatch(r"(\d{1,4})[.,]0*", text) or re.fullmatch(r"(\d{4})[/-]\d+", text):
        return int(match[1])
    if number := month_number(text):
        return number
    raise table.error(row, f"'{text:.40}' is not a year, month, day or hour", "Correct it, or remove the row.")


def _counts(block: Block, column: int, least: int, most: int) -> bool:
    cells = [str(row[column]) for row in block.sample()]
    return all(re.fullmatch("[0-9]{1,4}", cell) and least <= int(cell) <= most for cell in cells)


def _unheaded(block: Block) -> Clock | None:
    """Year, month and perhaps day side by side, as in CAMELS."""
    width = len(block.keys)
    for year in range(width - 2):
        if _counts(block, year, 1800, 2200) and _counts(block, year + 1, 1, 12):
            months = [row.cells[year : year + 2] for row in block.rows[:40]]
            daily = len(set(months)) < len(months) and year + 3 < width and _counts(block, year + 2, 1, 31)
            return Clock(year=year, month=year + 1, day=year + 2 if daily else None)
    return None


def find_clock(block: Block) -> Clock:
    keys, first, middle = block.keys, block.rows[0], block.rows[len(block.rows) // 2]
    columns = range(len(keys))
    dates = [c for c in columns if looks_like_date(first[c]) and looks_like_date(middle[c])]
    hours = [c for c in columns if c not in dates and (isinstance(middle[c], time) or _CLOCK.fullmatch(str(middle[c])))]
    hours += [c for c in columns if keys[c] in _HOUR and _counts(block, c, 0, 25)]
    year, month, day, ten_days = (block.find(names) for names in (YEAR, MONTH, DAY, _TEN_DAYS))
    if month is None or not (month_number(first[month]) or _counts(block, month, 1, 12) or year is not None):
        month = next((c for c in columns if month_number(first[c])), None)
    named = next((c for c in columns if keys[c] in DATE and c not in hours), None)
    serials = [named] if named is not None and re.fullmatch(r"\d{5}(\.\d+)?", str(middle[named])) else []
    date = next((c for c in serials + dates if keys[c] in DATE), dates[0] if dates else named)
    others = tuple(c for c in columns if c in dates or keys[c] in _HOUR | YEAR | DAY | DATE | MONTH - {"mm"})
    hour = hours[0] if hours else None
    if date is not None:
        return Clock(date=date, hour=hour, others=others)
    if month is not None:
        return Clock(None, year, month, day, ten_days, hour if day is not None else None, others)
    return (None if block.header else _unheaded(block)) or Clock(others=others)


def _minutes(table: Table, rows: list[Row], column: int) -> list[int]:
    if str(rows[0][column]).isdigit():
        hours = [whole_number(table, row, column) for row in rows]
        first = 1 if 0 not in hours and 24 in hours else 0  # Hours 1 to 24 are named by their ends.
        return [60 * (hour - first) for hour in hours]
    minutes = []
    for row in rows:
        if not (match := re.match(r"(\d{1,2}):(\d\d)(?::\d\d)? ?([ap]m)?|$", str(row[column]).lower())):
            raise table.error(row, f"'{row[column]!s:.40}' is not a time", "Write times like 23:15.")
        hour = int(match[1] or 0) % 12 + 12 * (match[3] == "pm") if match[3] else int(match[1] or 0)
        minutes.append(60 * hour + int(match[2] or 0))
    return minutes


def _date_text(table: Table, row: Row, clock: Clock) -> str:
    assert clock.month is not None
    year = UNDATED_YEAR if clock.year is None else whole_number(table, row, clock.year)
    month, day = whole_number(table, row, clock.month), 1
    if clock.day is not None:
        day = whole_number(table, row, clock.day)
    elif clock.ten_days is not None:
        day = (whole_number(table, row, clock.ten_days) - 1) % 3 * 10 + 1
    return f"{year:02}-{month}-{day}"


def _calendar_years(table: Table, block: Block, clock: Clock, dates: Dates) -> Dates:
    """A water year bears the number of the year in which it ends, and its rows show with which month it starts."""
    assert clock.year is not None
    months = dates.times.astype("datetime64[M]")
    years, of_year = months.astype("datetime64[Y]"), months.astype(int) % 12
    starts = set(of_year[1:][years[1:] > years[:-1]])
    if block.keys[clock.year] not in _WATER_YEAR and "hydro" not in block.keys[clock.year]:
        return dates
    if starts == {0}:
        return dates
    if len(starts) != 1 or clock.day is not None:
        raise table.error(block.rows[0], "its years are water years", "Give calendar years, or dates like 2024-01-31.")
    split = "/" in str(block.rows[0][clock.year]) or "-" in str(block.rows[0][clock.year])
    shifted = months + 12 * split - 12 * (of_year >= starts.pop())
    return Dates(shifted.astype("datetime64[m]") + (dates.times - months), dates.century_assumed)


def read_times(table: Table, block: Block, clock: Clock, spec: SeriesFile) -> Dates | None:
    rows = block.rows
    if clock.date is not None:
        cells: list[object] = [row[clock.date] for row in rows]
        dates = parse_dates(table, rows, cells, spec.date_order, spec.first_year)
    elif clock.month is not None:
        dates = parse_dates(table, rows, [_date_text(table, row, clock) for row in rows], "ymd", spec.first_year)
        dates = dates if clock.year is None else _calendar_years(table, block, clock, dates)
    else:
        for cell in rows[0].cells:
            if not is_number(cell) and len(re.findall(r"\d+", str(cell))) > 2:
                raise table.error(rows[0], f"'{cell!s:.40}' is not a known date", "Write dates like 2024-01-31.")
        return None
    if clock.hour is None:
        return dates
    minutes = np.array(_minutes(table, rows, clock.hour), dtype="timedelta64[m]")
    return Dates(dates.times.astype("datetime64[D]") + minutes, dates.century_assumed)
