"""Which columns of a table give the time of each row, and those times."""

import re
from dataclasses import dataclass, replace
from datetime import time
from itertools import pairwise

import numpy as np

from headpond.config.base import SeriesFile
from headpond.inputs.series.blocks import DATE, DAY, MONTH, WATER_YEAR, YEAR, Block
from headpond.inputs.series.dates import Dates, looks_like_date, month_number, parse_dates
from headpond.inputs.tables import Row, Table, is_number

UNDATED_YEAR = 2001  # Any year that is not a leap year.
_HOUR = {"time", "hh_mm", "hour", "hr", "hour_ending", "he", "hora", "heure", "stunde", "uhrzeit", "ora"}
_TEN_DAYS = {"dekad", "decad", "decade", "dekade", "decada", "decena"}
_MINUTE = {"minute", "min", "mi", "minuto"}
_END = re.compile(r"(^|_)(end|to|until|fin|bis)(_|$)")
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
    minute: int | None = None

    @property
    def columns(self) -> list[int]:
        named = (self.date, self.year, self.month, self.day, self.ten_days, self.hour, self.minute)
        return [column for column in named if column is not None]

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
    hours += [c for c in columns if keys[c] in _HOUR and _counts(block, c, 0, 2400)]
    dates.sort(key=lambda column: bool(_END.search(keys[column])))
    year, month, day, ten_days = (block.find(names) for names in (YEAR, MONTH, DAY, _TEN_DAYS))
    year = year if (calendar_year := block.find(YEAR - WATER_YEAR)) is None else calendar_year
    if month is None or not (month_number(first[month]) or _counts(block, month, 1, 12) or year is not None):
        month = next((c for c in columns if month_number(first[c])), None)
    named = next((c for c in columns if keys[c] in DATE and c not in hours), None)
    serials = [named] if named is not None and re.fullmatch(r"\d{5}(\.\d+)?", str(middle[named])) else []
    date = next((c for c in serials + dates if keys[c] in DATE), dates[0] if dates else named)
    others = tuple(c for c in columns if c in dates or keys[c] in _HOUR | YEAR | DAY | DATE | MONTH - {"mm"})
    hour = hours[0] if hours else None
    minute = next((c for c in columns if keys[c] in _MINUTE and c - 1 == hour and _counts(block, c, 0, 59)), None)
    if date is not None:
        return Clock(date=date, hour=hour, others=others, minute=minute)
    if month is not None and day is not None:
        return Clock(None, year, month, day, None, hour, others, minute)
    if month is not None:
        return Clock(None, year, month, None, ten_days, None, others)
    return (None if block.header else _unheaded(block)) or Clock(others=others)


def beside_values(block: Block, clock: Clock, values: int) -> tuple[Block, Clock]:
    """Tables that stand side by side each have their own dates, and their own length."""
    first = block.rows[0]
    dates = [column for column in range(values) if looks_like_date(first[column])]
    if clock.date is None or not dates or not any(map(is_number, first.cells[clock.date + 1 : dates[-1]])):
        return block, clock
    rows = [row for row in block.rows if row[dates[-1]] != "" or row[values] != ""]
    hour = dates[-1] + 1 if clock.hour == clock.date + 1 else None
    return replace(block, rows=rows), replace(clock, date=dates[-1], hour=hour, minute=None)


def _market_hours(hours: list[int]) -> list[int]:
    """Markets count a day's hours from 1, to 23 or 25 when the clocks change."""
    starts = [index for index, hour in enumerate(hours) if hour == 1] + [len(hours)]
    for start, end in pairwise(starts):
        if end - start in (23, 25) and 25 in hours and hours[start:end] == list(range(1, end - start + 1)):
            skip = 24 - (end - start)
            hours[start:end] = [hour + skip * (hour > 2 + (skip < 0)) for hour in hours[start:end]]
    return hours


def _minutes(table: Table, rows: list[Row], column: int) -> list[int]:
    if str(rows[0][column]).isdigit():
        hours = [whole_number(table, row, column) for row in rows]
        if max(hours) >= 100:
            return [60 * (hhmm // 100) + hhmm % 100 for hhmm in hours]
        if 0 not in hours and 24 in hours:  # Hours 1 to 24 are named by their ends.
            return [60 * (hour - 1) for hour in _market_hours(hours)]
        return [60 * hour for hour in hours]
    minutes = []
    for row in rows:
        if not (match := re.match(r"(\d{1,2}):(\d\d)(?::\d\d)? ?([ap]m)?|$", str(row[column]).lower())):
            raise table.error(row, f"'{row[column]!s:.40}' is not a time", "Write times like 23:15.")
        hour = int(match[1] or 0) % 12 + 12 * (match[3] == "pm") if match[3] else int(match[1] or 0)
        minutes.append(60 * hour + int(match[2] or 0))
    return minutes


def _date_texts(table: Table, rows: list[Row], clock: Clock) -> list[object]:
    assert clock.month is not None
    texts, year = list[object](), UNDATED_YEAR
    for row in rows:
        if clock.year is not None and (
            row[clock.year] != "" or not texts
        ):  # A merged cell is blank after its first row.
            year = whole_number(table, row, clock.year)
        day = 1
        if clock.day is not None:
            day = whole_number(table, row, clock.day)
        elif clock.ten_days is not None:
            day = (whole_number(table, row, clock.ten_days) - 1) % 3 * 10 + 1
        texts.append(f"{year:02}-{whole_number(table, row, clock.month)}-{day}")
    return texts


def _calendar_years(table: Table, block: Block, clock: Clock, dates: Dates) -> Dates:
    """A water year bears the number of the year in which it ends, and its rows show with which month it starts."""
    assert clock.year is not None
    months = dates.times.astype("datetime64[M]")
    years, of_year = months.astype("datetime64[Y]"), months.astype(int) % 12
    starts = set(of_year[1:][years[1:] > years[:-1]])
    if block.keys[clock.year] not in WATER_YEAR:
        if ((years[1:] == years[:-1]) & (of_year[:-1] == 11) & (of_year[1:] == 0)).any():
            mend = "If each is named by the year in which it ends, head that column `water year`."
            raise table.error(block.rows[0], "its years run on from December to January", mend)
        return dates
    if starts == {0}:
        return dates
    if len(starts) != 1 or clock.day is not None:
        raise table.error(block.rows[0], "its years are water years", "Give calendar years, or dates like 2024-01-31.")
    split = "/" in str(block.rows[0][clock.year]) or "-" in str(block.rows[0][clock.year])
    shifted = months + 12 * split - 12 * (of_year >= starts.pop())
    return Dates(shifted.astype("datetime64[m]") + (dates.times - months), dates.century_assumed)


def read_times(table: Table, block: Block, clock: Clock, spec: SeriesFile) -> Dates:
    rows = block.rows
    if clock.date is not None:
        dates = parse_dates(table, rows, [row[clock.date] for row in rows], spec.date_order, spec.first_year)
    else:
        dates = parse_dates(table, rows, _date_texts(table, rows, clock), "ymd", spec.first_year)
        dates = dates if clock.year is None else _calendar_years(table, block, clock, dates)
    if clock.hour is None:
        return dates
    minutes = np.array(_minutes(table, rows, clock.hour))
    if clock.minute is not None:
        minutes += [whole_number(table, row, clock.minute) for row in rows]
    minutes *= not (minutes == 1440).all()  # A day's value, stamped as the day ends.
    return Dates(dates.times.astype("datetime64[D]") + minutes.astype("timedelta64[m]"), dates.century_assumed)


def undated_times(table: Table, block: Block, values: int) -> Dates | None:
    """Times of day, or None if the rows simply follow each other. Labels that might say otherwise are refused."""
    rows = block.rows
    for column, key in enumerate(block.keys[:values]):
        cells = [str(row[column]) for row in rows[:1000]]
        if isinstance(rows[0][column], time) or _CLOCK.fullmatch(cells[0]):
            minutes = np.array(_minutes(table, rows, column))
            minutes += 1440 * np.cumsum(np.diff(minutes, prepend=minutes[0]) < -720)
            return Dates(np.datetime64(f"{UNDATED_YEAR}-01-01") + minutes.astype("timedelta64[m]"))
        counts = [int(match[1]) if (match := re.fullmatch(r"\D*(\d{1,6})", cell)) else -9 for cell in cells]
        in_turn = counts[0] in (0, 1) and all(b in (a + 1, counts[0]) or a == b for a, b in pairwise(counts))
        is_label = not is_number(cells[0]) or key in YEAR | MONTH | DATE or re.fullmatch(r"\d{8,}", cells[0])
        is_month = len(rows) == 12 and sorted(counts) == list(range(1, 13))
        if (is_label or is_month) and not in_turn and len(set(cells)) > 1:
            mend = "Write dates like 2024-01-31, or months by their number in a column headed `month`."
            raise table.error(rows[0], f"'{cells[0]:.40}' is not a known date or month", mend)
    return None
