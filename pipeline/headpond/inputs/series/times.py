"""The time of each row, from the columns that `clock.py` found.

    Date,Time            2024-01-31,9:15 PM     2024-01-31 21:15
    Date,Hour            2024-01-31,1           2024-01-31 00:00, if the hours run from 1 to 24
    Year,Month,Dekad     2024,Jan,3             2024-01-21
    Water year,Month     2024,Oct               2023-10-01, if the years turn in October

Each line shows the headings, one row, and the time that it gives.
"""

import re
from datetime import date
from itertools import pairwise

import numpy as np

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.series.blocks import DATE, MONTH, YEAR, Block
from headpond.inputs.series.clock import HOUR_RANGE, UNDATED_YEAR, Clock, is_time_of_day
from headpond.inputs.series.dates import MINUTES_PER_DAY, NOON, Dates, hour_of_24, in_format, month_number, parse_dates
from headpond.inputs.tables import Row, Table, is_number

SPLIT_YEAR = re.compile(r"(\d{4})[/-]\d+")  # 2023/24 or 2023-2024
_WITH_ZERO_DECIMALS = re.compile(r"(\d{1,4})[.,]0*")  # 2024.0
_TIME_OR_BLANK = re.compile(r"(\d{1,2}):(\d\d)(?::\d\d)? ?([ap]m)?|$")  # 21:15 or 9:15:00 pm
_ROW_NUMBER = re.compile(r"\D*(\d{1,6})")  # 7 or Hour 7
_LONG_STAMP = re.compile(r"\d{8,}")  # 202401310900
_ROWS_CHECKED = 1000  # It only bounds the work.


def whole_number(table: Table, row: Row, column: int) -> int:
    """A year, month, day or hour. A split year gives its first part, and a month's name its number."""
    text = str(row[column])
    if text.isascii() and text.isdigit() and len(text) <= 4:
        return int(text)
    if match := _WITH_ZERO_DECIMALS.fullmatch(text) or SPLIT_YEAR.fullmatch(text):
        return int(match[1])
    if month := month_number(text):
        return month
    raise table.error(row, f"'{text:.40}' is not a year, month, day or hour", "Correct it, or remove the row.")


def _market_hours_on_the_clock(hours: list[int]) -> list[int]:
    """Markets number a day's hours from 1, to 23 or 25 when the clocks change. This gives the clock's 1 to 24."""
    spring_day = [1, 2, *range(4, 25)]
    autumn_day = [1, 2, 3, *range(3, 25)]
    if 25 not in hours:  # Then a day of 23 may simply lack its last.
        return hours
    hours = list(hours)
    day_starts = [index for index, hour in enumerate(hours) if hour == 1]
    for start, end in pairwise([*day_starts, len(hours)]):
        length = end - start
        if length in (23, 25) and hours[start:end] == list(range(1, length + 1)):
            hours[start:end] = spring_day if length == 23 else autumn_day
    return hours


def _minutes_from_numbers(numbers: list[int]) -> list[int]:
    if max(numbers) >= 100:  # As in 0930.
        return [60 * (hhmm // 100) + hhmm % 100 for hhmm in numbers]
    if 0 not in numbers and 24 in numbers:  # Hours 1 to 24 are named by their ends.
        return [60 * (hour - 1) for hour in _market_hours_on_the_clock(numbers)]
    return [60 * hour for hour in numbers]


def _minutes_of_day(table: Table, rows: list[Row], column: int) -> list[int]:
    if str(rows[0][column]).isdigit():
        return _minutes_from_numbers([whole_number(table, row, column) for row in rows])
    minutes = []
    for row in rows:
        if hours := HOUR_RANGE.fullmatch(str(row[column])):
            minutes.append(60 * int(hours[1]))
            continue
        match = _TIME_OR_BLANK.match(str(row[column]).lower())
        if not match:
            raise table.error(row, f"'{row[column]!s:.40}' is not a time", "Write times like 23:15.")
        hour, minute, am_or_pm = match.groups()
        if hour is None:  # A spreadsheet may leave midnight blank.
            minutes.append(0)
        else:
            minutes.append(60 * hour_of_24(hour, am_or_pm) + int(minute))
    return minutes


def _day_of_month(table: Table, row: Row, clock: Clock) -> int:
    if clock.day is not None:
        return whole_number(table, row, clock.day)
    if clock.ten_days is not None:
        third = (whole_number(table, row, clock.ten_days) - 1) % 3  # They count to 3 in a month, or to 36 in a year.
        return 10 * third + 1
    return 1


def _joined_dates(table: Table, rows: list[Row], clock: Clock) -> list[object]:
    """Each row's year, month and day as one text, such as `2024-1-31`."""
    texts: list[object] = []
    year = UNDATED_YEAR
    for row in rows:
        # A merged cell is blank after its first row.
        if clock.year is not None and (row[clock.year] != "" or row is rows[0]):
            year = whole_number(table, row, clock.year)
        day = _day_of_month(table, row, clock)
        month = 1 if clock.month is None else whole_number(table, row, clock.month)
        texts.append(f"{year:02}-{month}-{day}")
    return texts


def _require_calendar_years(table: Table, block: Block, dates: Dates) -> None:
    months = dates.times.astype("datetime64[M]")
    years = months.astype("datetime64[Y]")
    month_of_year = months.astype(int) % 12 + 1
    january_after_december = (month_of_year[:-1] == 12) & (month_of_year[1:] == 1)
    if (january_after_december & (years[1:] == years[:-1])).any():
        mend = (
            "If each is named by the year in which it ends, head that column `water year`, or name it so under `time`."
        )
        raise table.error(block.rows[0], "its years run on from December to January", mend)


def _from_water_years(table: Table, block: Block, clock: Clock, dates: Dates) -> Dates:
    """A water year bears the number of the year in which it ends, and its rows show with which month it starts."""
    assert clock.year is not None
    months = dates.times.astype("datetime64[M]")
    years = months.astype("datetime64[Y]")
    month_of_year = months.astype(int) % 12 + 1
    first_months = set(month_of_year[1:][years[1:] > years[:-1]])
    if first_months == {1}:
        return dates
    if len(first_months) != 1 or clock.day is not None:
        raise table.error(block.rows[0], "its years are water years", "Give calendar years, or dates like 2024-01-31.")
    shift_months = np.where(month_of_year >= first_months.pop(), -12, 0)
    first_year = str(block.rows[0][clock.year])
    if "/" in first_year or "-" in first_year:  # 2023/24 was read as 2023, but ends in 2024.
        shift_months += 12
    into_month = dates.times - months
    return Dates((months + shift_months).astype("datetime64[m]") + into_month, dates.century_assumed)


def _on_days_of_year(table: Table, rows: list[Row], column: int, dates: Dates) -> Dates:
    years = dates.times.astype("datetime64[Y]")
    days = years.astype("datetime64[D]") + np.array([whole_number(table, row, column) - 1 for row in rows])
    if (is_outside := days.astype("datetime64[Y]") != years).any():
        raise table.error(rows[int(is_outside.argmax())], "its year has no such day", "Count the days from 1.")
    return Dates(days.astype("datetime64[m]"), dates.century_assumed)


def _in_weeks(table: Table, rows: list[Row], column: int, dates: Dates) -> Dates:
    """The Monday of each ISO week."""
    mondays = []
    for row, new_year in zip(rows, dates.times.astype("datetime64[D]").tolist(), strict=True):
        try:
            mondays.append(date.fromisocalendar(new_year.year, whole_number(table, row, column), 1))
        except ValueError:
            raise table.error(row, "its year has no such ISO week", "Give the date on which each starts.") from None
    return Dates(np.array(mondays, "datetime64[m]"), dates.century_assumed)


def _read_dates(table: Table, block: Block, clock: Clock, spec: SeriesFile) -> Dates:
    rows = block.rows
    if clock.date is not None:
        cells = [row[clock.date] for row in rows]
        if spec.date_format:
            cells = in_format(table, rows, cells, spec.date_format)
        return parse_dates(table, rows, cells, spec.date_order, spec.first_year)
    if not clock.divides_years:
        raise InputError(table.file, "`time` gives no day or month", "Name its date, month, week or day_of_year.")
    dates = parse_dates(table, rows, _joined_dates(table, rows, clock), "ymd", spec.first_year)
    if clock.day_of_year is not None:
        return _on_days_of_year(table, rows, clock.day_of_year, dates)
    if clock.week is not None:
        return _in_weeks(table, rows, clock.week, dates)
    if clock.year is None:
        return dates
    if clock.is_water_year:
        return _from_water_years(table, block, clock, dates)
    _require_calendar_years(table, block, dates)
    return dates


def read_times(table: Table, block: Block, clock: Clock, spec: SeriesFile) -> Dates:
    dates = _read_dates(table, block, clock, spec)
    if clock.hour is None:
        return dates
    minutes = np.array(_minutes_of_day(table, block.rows, clock.hour))
    if clock.minute is not None:
        minutes += [whole_number(table, row, clock.minute) for row in block.rows]
    if (minutes == MINUTES_PER_DAY).all():  # A day's value, stamped as the day ends.
        minutes[:] = 0
    return Dates(dates.times.astype("datetime64[D]") + minutes.astype("timedelta64[m]"), dates.century_assumed)


def _times_without_dates(table: Table, rows: list[Row], column: int) -> Dates:
    """A new day starts wherever the time falls back by over half a day."""
    minutes = np.array(_minutes_of_day(table, rows, column))
    starts_a_day = np.diff(minutes, prepend=minutes[0]) < -NOON
    minutes += MINUTES_PER_DAY * np.cumsum(starts_a_day)
    return Dates(np.datetime64(f"{UNDATED_YEAR}-01-01") + minutes.astype("timedelta64[m]"))


def _row_numbers(cells: list[str]) -> list[int] | None:
    """The number that each cell ends in, if all do."""
    numbers = []
    for cell in cells:
        match = _ROW_NUMBER.fullmatch(cell)
        if not match:
            return None
        numbers.append(int(match[1]))
    return numbers


def _count_in_turn(numbers: list[int]) -> bool:
    """Whether they start from 0 or 1, and then only rise by one, stay, or start again."""
    first = numbers[0]
    return first in (0, 1) and all(after in (before + 1, before, first) for before, after in pairwise(numbers))


def _may_be_unread_times(block: Block, column: int) -> bool:
    """Whether a column might put the rows in another order than the one in which they stand."""
    cells = [str(row[column]) for row in block.rows[:_ROWS_CHECKED]]
    numbers = _row_numbers(cells)
    if len(set(cells)) == 1 or (numbers and _count_in_turn(numbers)):
        return False
    if numbers and sorted(numbers) == list(range(1, 13)):  # Months, perhaps from October.
        return True
    return not is_number(cells[0]) or block.keys[column] in YEAR | MONTH | DATE or bool(_LONG_STAMP.fullmatch(cells[0]))


def undated_times(table: Table, block: Block, value_column: int) -> Dates | None:
    """Times of day, or None if the rows simply follow each other. Labels that might say otherwise are refused."""
    first = block.rows[0]
    for column in range(min(value_column, len(block.keys))):
        if is_time_of_day(first[column]):
            return _times_without_dates(table, block.rows, column)
        if _may_be_unread_times(block, column):
            mend = "Write dates like 2024-01-31, or name their columns under `time`, with any `date_format`."
            raise table.error(first, f"'{first[column]!s:.40}' is not a known date or month", mend)
    return None
