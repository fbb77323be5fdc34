"""Which columns of a table give the time of each row, as a layout names them or by a guess. `times.py` reads them.

    Date,Hour,Price             Clock(date=0, hour=1)
    Year,Month,Day,Flow         Clock(year=0, month=1, day=2)
    Month,Evaporation           Clock(month=0), for the twelve months of no particular year
    09999999 1999 01 31 12.5    Clock(year=1, month=2, day=3), known by the figures alone

A column is known by its heading where it has a usual one, and by a sample of its cells.
"""

import re
from dataclasses import dataclass, replace
from datetime import time
from itertools import pairwise

from headpond.config.base import YEAR_IN_NOTES, TimeColumns
from headpond.inputs.series.blocks import DATE, DAY, MONTH, WATER_YEAR, YEAR, Block
from headpond.inputs.series.dates import EXCEL_SERIAL, looks_like_date, month_number
from headpond.inputs.tables import Table, is_number

UNDATED_YEAR = 2001  # Any year that is not a leap year.

# Headings, as keys.
_DAY_OF_YEAR = {"doy", "day_of_year", "julian_day", "jday", "yday"}
_WEEK = {"week", "wk", "week_no", "semana", "semaine", "woche", "kw", "settimana", "uke"}
_HOUR = {
    "time",
    "hh_mm",
    "hhmm",
    "hour",
    "hours",
    "hr",
    "hour_ending",
    "he",
    "hora",
    "heure",
    "stunde",
    "uhrzeit",
    "ora",
}
_TEN_DAYS = {"dekad", "decad", "decade", "dekade", "decada", "decena"}
_MINUTE = {"minute", "min", "mi", "minuto"}
_NEVER_VALUES = (_HOUR | YEAR | MONTH | DAY | DATE | _DAY_OF_YEAR) - {"mm"}  # `mm` may head depths.

_END_OF_PERIOD = re.compile(r"(^|_)(end|to|until|fin|bis)(_|$)")  # The keys end_date and valid_to
_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d(:\d\d)?( ?[AaPp][Mm])?( ?- ?\d{1,2}:\d\d)?")  # 9:00, 9:00 PM or 9:00-10:00
HOUR_RANGE = re.compile(r"([01]?\d|2[0-3]) ?h? ?[-–—] ?([01]?\d|2[0-4]) ?h?")  # 00 - 01 or 9h-10h
_HHMM = re.compile(r"([01]\d|2[0-4])[0-5]\d")  # 0930
_SMALL_WHOLE_NUMBER = re.compile("[0-9]{1,4}")  # 7 or 1999
_ROWS_TO_SHOW_DAYS = 40  # In so many rows of days, a month must come twice.


@dataclass(frozen=True)
class Clock:
    """Columns, by their index."""

    date: int | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    ten_days: int | None = None
    hour: int | None = None
    minute: int | None = None
    day_of_year: int | None = None
    week: int | None = None
    is_water_year: bool = False

    @property
    def parts(self) -> dict[str, int]:
        """By their keys under `time`."""
        parts = {name: column for name, column in vars(self).items() if column is not None and name != "is_water_year"}
        if self.is_water_year:
            parts["water_year"] = parts.pop("year")
        return parts

    @property
    def columns(self) -> list[int]:
        return list(self.parts.values())

    @property
    def dated(self) -> bool:
        return self.date is not None or (self.year is not None and self.divides_years)

    @property
    def divides_years(self) -> bool:
        return (self.month, self.day_of_year, self.week) != (None, None, None)


def clock_of(table: Table, block: Block, keys: TimeColumns) -> Clock:
    """Years from the notes are in the block's last column."""
    columns = {}
    for part, name in keys:
        if name is not None:
            is_noted = part == "year" and name == YEAR_IN_NOTES
            columns[part.removeprefix("water_")] = len(block.keys) - 1 if is_noted else block.named(name, table)
    return Clock(**columns, is_water_year=keys.water_year is not None)


def is_time_of_day(cell: object) -> bool:
    return isinstance(cell, time) or bool(_TIME_OF_DAY.fullmatch(str(cell)))


def _holds_whole_numbers(block: Block, column: int, least: int, most: int) -> bool:
    cells = [str(row[column]) for row in block.sample()]
    return all(_SMALL_WHOLE_NUMBER.fullmatch(cell) and least <= int(cell) <= most for cell in cells)


def _middle_cell(block: Block, column: int) -> object:
    return block.rows[len(block.rows) // 2][column]


def _holds_hour_ranges(block: Block, column: int) -> bool:
    """All are equally long and divide a day, which tells them from dates such as `01-02`."""
    matches = [HOUR_RANGE.fullmatch(str(row[column])) for row in block.rows[:_ROWS_TO_SHOW_DAYS]]
    hours = {(int(match[2]) - int(match[1])) % 24 if match else 0 for match in matches}
    return len(hours) == 1 and hours.pop() in (1, 2, 3, 4, 6, 8, 12)


def _columns_of_dates(block: Block) -> list[int]:
    """A period is read by its start, so the columns that give its end come last."""
    starts = []
    ends = []
    for column, key in enumerate(block.keys):
        if looks_like_date(block.rows[0][column]) and looks_like_date(_middle_cell(block, column)):
            if _holds_hour_ranges(block, column):
                continue
            if _END_OF_PERIOD.search(key):
                ends.append(column)
            else:
                starts.append(column)
    return starts + ends


def _columns_of_hours(block: Block, dates: list[int]) -> list[int]:
    """Those with times such as 9:00, and then those with a heading of hours over numbers such as 9 or 0900."""
    with_times = []
    with_numbers = []
    for column, key in enumerate(block.keys):
        if column not in dates and (is_time_of_day(_middle_cell(block, column)) or _holds_hour_ranges(block, column)):
            with_times.append(column)
        if key in _HOUR and _holds_whole_numbers(block, column, 0, 2400):
            with_numbers.append(column)
        elif not key and column - 1 in dates and column + 1 < len(block.keys):
            with_numbers += [column] * all(_HHMM.fullmatch(str(row[column])) for row in block.sample())
    return with_times + with_numbers


def _date_column(block: Block, dates: list[int], hours: list[int]) -> int | None:
    """The best has both a date's heading and dates. Next comes one with dates, and last one with only the heading."""
    headed = [column for column, key in enumerate(block.keys) if key in DATE and column not in hours]
    if headed and EXCEL_SERIAL.fullmatch(str(_middle_cell(block, headed[0]))):
        return headed[0]  # Only its heading tells Excel's count of days from a value.
    headed_dates = [column for column in dates if block.keys[column] in DATE]
    ranked = headed_dates + dates + headed
    return ranked[0] if ranked else None


def _year_column(block: Block) -> int | None:
    calendar_year = block.find(YEAR - WATER_YEAR)
    return block.find(WATER_YEAR) if calendar_year is None else calendar_year


def _month_column(block: Block, has_years: bool) -> int | None:
    """The one that is headed so, if the table bears that out, or else the first with a month's name."""
    first = block.rows[0]
    headed = block.find(MONTH)
    if headed is not None and (has_years or month_number(first[headed]) or _holds_whole_numbers(block, headed, 1, 12)):
        return headed
    return next((column for column in range(len(block.keys)) if month_number(first[column])), None)


def _minute_column(block: Block, hour: int | None) -> int | None:
    """`Min` means minutes only right after the hours. Elsewhere it is a minimum."""
    if hour is None or hour + 1 == len(block.keys):
        return None
    column = hour + 1
    return column if block.keys[column] in _MINUTE and _holds_whole_numbers(block, column, 0, 59) else None


def _month_and_day(block: Block, columns: list[int]) -> tuple[int, int] | None:
    """Of two columns, the month's changes less often."""
    if not all(0 <= column < len(block.keys) - 1 and _holds_whole_numbers(block, column, 1, 31) for column in columns):
        return None
    rows = block.rows[:_ROWS_TO_SHOW_DAYS]
    month, day = sorted(columns, key=lambda column: sum(a[column] != b[column] for a, b in pairwise(rows)))
    months_repeat = len({row[month] for row in rows}) < len(rows) / 2 or len(rows) < _ROWS_TO_SHOW_DAYS
    are_first_days = len({row[day] for row in rows}) <= 12 and len({row[month] for row in rows}) == 1
    if are_first_days and len(rows) > 12:  # The rows are months, and the steady column is their day.
        return day, month
    return (month, day) if months_repeat and _holds_whole_numbers(block, month, 1, 12) else None


def _clock_without_headings(block: Block) -> Clock | None:
    """A year beside its month and perhaps its day, with values after them, as in CAMELS."""
    for year in range(len(block.keys) - 1):
        if not _holds_whole_numbers(block, year, 1800, 2200):
            continue
        if year + 2 < len(block.keys) and _holds_whole_numbers(block, year + 1, 1, 12):
            months = [row.cells[year : year + 2] for row in block.rows[:_ROWS_TO_SHOW_DAYS]]
            has_days = len(set(months)) < len(months) and year + 3 < len(block.keys)
            day = year + 2 if has_days and _holds_whole_numbers(block, year + 2, 1, 31) else None
            return Clock(year=year, month=year + 1, day=day)
        if before := _month_and_day(block, [year - 2, year - 1]):
            return Clock(year=year, month=before[0], day=before[1])
    return None


def time_columns(block: Block) -> set[int]:
    """All that hold dates or times, needed or not, and so are no values."""
    return {*_columns_of_dates(block), *(column for column, key in enumerate(block.keys) if key in _NEVER_VALUES)}


def find_clock(block: Block) -> Clock:
    """A column of whole dates is preferred to columns of their parts. The clock has no columns if neither is found."""
    dates = _columns_of_dates(block)
    hours = _columns_of_hours(block, dates)
    hour = hours[0] if hours else None
    minute = _minute_column(block, hour)

    date = _date_column(block, dates, hours)
    if date is not None:
        return Clock(date=date, hour=hour, minute=minute)

    year = _year_column(block)
    is_water_year = year is not None and block.keys[year] in WATER_YEAR
    month = _month_column(block, has_years=year is not None)
    day = block.find(DAY)
    if month is not None and day is not None:
        return Clock(year=year, month=month, day=day, hour=hour, minute=minute, is_water_year=is_water_year)
    if year is not None and not is_water_year and (day_of_year := block.find(_DAY_OF_YEAR)) is not None:
        return Clock(year=year, day_of_year=day_of_year, hour=hour, minute=minute)
    week = block.find(_WEEK)
    is_weekly = week is not None and _holds_whole_numbers(block, week, 1, 53)
    if is_weekly and year is not None and month is None and not is_water_year:
        return Clock(year=year, week=week)
    if month is not None:
        return Clock(year=year, month=month, ten_days=block.find(_TEN_DAYS), is_water_year=is_water_year)
    return (_clock_without_headings(block) if block.header is None else None) or Clock()


def beside_values(block: Block, clock: Clock, value_column: int) -> Clock:
    """Tables that stand side by side, as in `Date,A,Date,B`, each have their own dates."""
    first = block.rows[0]
    dates_to_the_left = [column for column in range(value_column) if looks_like_date(first[column])]
    if clock.date is None or not dates_to_the_left:
        return clock
    date = dates_to_the_left[-1]
    has_values_between = any(map(is_number, first.cells[clock.date + 1 : date]))
    if not has_values_between:
        return clock
    hour = date + 1 if clock.hour == clock.date + 1 else None
    return replace(clock, date=date, hour=hour, minute=None)
