"""Dates as people spell them. An order that the dates leave open is asked for, not guessed.

    2024-01-31T09:00Z    31.01.24    Jan 31, 2024    Wed 31 janv. 2024    20240131    Jan-24    45322 (from Excel)

Each date is cut into its parts, such as ("31", "01", "24"). The whole column is then read day first, month first and
year first. An order is dropped if it gives a date that does not exist. If several are left, the one in which the dates
run steadily is taken.
"""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from headpond.errors import InputError
from headpond.inputs.questions import question
from headpond.inputs.tables import Row, Table
from headpond.names import as_key
from headpond.units import Array

MINUTES_PER_DAY = 24 * 60
NOON = 12 * 60  # In minutes.

_MONTHS = (
    "january janvier enero janeiro januar janner gennaio",
    "february fevrier febrero fevereiro februar febbraio",
    "march mars marzo marco marz maerz mrz",
    "april avril abril aprile",
    "may mai mayo maio maggio",
    "june juin junio junho juni giugno",
    "july juillet julio julho juli luglio",
    "august aout agosto",
    "september septembre septiembre setembro settembre",
    "october octobre octubre outubro oktober ottobre",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro dezember dicembre",
)
_FILLERS = ("st", "nd", "rd", "th", "de", "M", "年", "月", "日")  # As in 1st, 31 de enero, 2024M01 and 2024年1月.

EXCEL_SERIAL = re.compile(r"\d{5}(\.\d+)?")  # 45322.375, in days since Excel's epoch
_TIME_AFTER_DATE = re.compile(
    r"""
    [T ,]+
    (\d{1,2}):(\d\d) (?::\d\d(?:\.\d+)?)?   # 9:15 or 09:15:00.000
    [ ]? ([AaPp][Mm])?
    [ ]? (?:Z|[+-]\d\d(?::?\d\d)?)?         # Z or +10:00
    (?:[ ]?\(?[A-Z]{3,4}\)?)?               # UTC or (CEST)
    $
    """,
    re.VERBOSE,
)
_COMPACT_STAMP = re.compile(
    r"""
    (?P<day> (?:1[89]|2\d)\d\d[01]\d[0-3]\d ) [T/_ .:-]?     # 20240131, run together with its time or not
    (?P<hour> [0-2]\d ) (?P<minute> [0-5]\d )? (?:[0-5]\d)? Z?
    """,
    re.VERBOSE,
)
_HHMM_AFTER_DATE = re.compile(r"(?P<day>.*\d)[T ,]+(?P<hour>[0-2]\d)(?P<minute>[0-5]\d)Z?")  # 31JAN2024 2400
_NUMBERED_MONTH = re.compile(r"(0?[1-9]|1[0-2]) ?[月월]")  # As in Chinese, Japanese and Korean.
_UTC_OFFSET = re.compile(r":\d\d(\.\d+)? ?(Z|UTC|[+-]\d\d:?\d\d)$")  # The end of 23:00Z or 23:00+01:00
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)  # `Wed ` or `Wednesday, `
_DIGITS_OR_LETTERS = re.compile(r"[0-9]+|[^\W\d_]+")  # Each of 31, Jan and 2024 in 31Jan2024
_COMPACT_DATE = re.compile(r"(1[89]|2\d)\d\d[01]\d([0-3]\d)?")  # 20240131 or 202401
_DECIMAL_NUMBER = re.compile(r"[+-]?\d+[.,]\d+")  # 12.5
_MONTH_POINT_YEAR = re.compile(r"[01]\d\.(19|20)\d\d")  # 01.2024
_NUMBER_WITH_EXPONENT = re.compile(r"[+-]?[\d.,]+[eE][+-]?\d+")  # 1.2e-10
_TIME_ALONE = re.compile(r"\d{1,2}:\d\d(:\d\d)?")  # 09:15

_EXCEL_EPOCH = datetime(1899, 12, 30)
_LAST_YEAR_OF_TWO_DIGITS = 2049  # As Windows reads them.
# These lie within the years that pandas can hold.
_FIRST_YEAR = 1700
_LAST_YEAR = 2250
_STEADY_GAPS_DAYS = ((1, 1), (8, 11), (28, 31))  # The least and the most between days, ten days, and months.
_MOSTLY = 0.95  # Monthly dates, read in the wrong order, still step by a day 11 times in 12.
_LONGEST_MONTH_NAME = 13  # With room for punctuation. It only bounds the work.

Parts = tuple[str, ...]
"""A date's numbers and words, such as ("31", "Jan", "2024")."""
Shape = tuple[int, ...]
"""The number of digits in each part, such as (2, 0, 4)."""

_MONTH_NAME = 0  # Digits.
_FULL_YEAR = 4  # Digits.


@dataclass(frozen=True)
class Dates:
    times: Array  # datetime64.
    century_assumed: bool = False
    order: str | None = None


class _Places(NamedTuple):
    """Where each stands among a date's parts."""

    year: int
    month: int
    day: int | None


class _NotADate(Exception):
    def __init__(self, index: int, reason: str) -> None:
        self.index = index
        self.reason = reason


def _months_by_spelling() -> dict[str, int]:
    """Each name, whole or cut to three letters or more."""
    months = {}
    for number, names in enumerate(_MONTHS, 1):
        for name in names.split():
            for length in range(3, len(name) + 1):
                months[name[:length]] = number
    del months["jui"]  # It could be juin or juillet.
    return months


_MONTH_OF = _months_by_spelling()


@lru_cache(maxsize=1024)
def _month_named(text: str) -> int | None:
    numbered = _NUMBERED_MONTH.fullmatch(text)
    return int(numbered[1]) if numbered else _MONTH_OF.get(as_key(text))


def month_number(cell: object) -> int | None:
    """From 1 to 12, if the cell is a month's name."""
    return _month_named(cell) if isinstance(cell, str) and len(cell) <= _LONGEST_MONTH_NAME else None


@lru_cache(maxsize=256)  # It is called for every row.
def hour_of_24(hour: str, am_or_pm: str | None) -> int:
    if not am_or_pm:
        return int(hour)
    if am_or_pm.lower() == "pm":
        return int(hour) % 12 + 12
    return int(hour) % 12


@lru_cache(maxsize=1024)  # The hours of a day share its text.
def _parts(text: str) -> Parts:
    if _COMPACT_DATE.fullmatch(text):
        return tuple(part for part in (text[:4], text[4:6], text[6:]) if part)
    if not text[:1].isdigit():
        text = _WEEKDAY.sub("", text)
    return tuple([part for part in _DIGITS_OR_LETTERS.findall(text) if part not in _FILLERS])


def _split_spreadsheet_date(cell: date) -> tuple[Parts, int]:
    minutes = 0
    if isinstance(cell, datetime):
        cell += timedelta(seconds=30)  # A spreadsheet's times can fall a moment short of the minute.
        minutes = cell.hour * 60 + cell.minute
    return (f"{cell.year:04}", str(cell.month), str(cell.day)), minutes


def _split(cell: object) -> tuple[Parts, int]:
    """The parts of the date, and the minutes on the local clock."""
    if isinstance(cell, date):
        return _split_spreadsheet_date(cell)
    text = str(cell)
    if EXCEL_SERIAL.fullmatch(text):
        return _split_spreadsheet_date(_EXCEL_EPOCH + timedelta(minutes=round(float(text) * MINUTES_PER_DAY)))
    # A period, with any kind of dash between its ends, is read by its start.
    text = text.partition(" - ")[0].partition(" – ")[0].partition(" — ")[0]
    if ":" in text and (match := _TIME_AFTER_DATE.search(text)):
        hour, minute, am_or_pm = match.groups()
        return _parts(text[: match.start()]), hour_of_24(hour, am_or_pm) * 60 + int(minute)
    if len(text) > 9 and (match := _COMPACT_STAMP.fullmatch(text) or _HHMM_AFTER_DATE.fullmatch(text)):
        parts = _parts(match["day"])
        if len(parts) == 3:  # Else the last figures are the year, as in `Jan 31 2024`.
            return parts, 60 * int(match["hour"]) + int(match["minute"] or 0)
    return _parts(text), 0


def _is_number_or_time(text: str) -> bool:
    if _COMPACT_STAMP.fullmatch(text):
        return False
    if _DECIMAL_NUMBER.fullmatch(text):
        return not _MONTH_POINT_YEAR.fullmatch(text)
    return bool(EXCEL_SERIAL.fullmatch(text) or _NUMBER_WITH_EXPONENT.fullmatch(text) or _TIME_ALONE.fullmatch(text))


def _could_be_date_part(part: str) -> bool:
    return len(part) in (1, 2, _FULL_YEAR) if part.isdigit() else month_number(part) is not None


def looks_like_date(cell: object) -> bool:
    """Whether it has the form of a date. It may still be one that does not exist."""
    if not isinstance(cell, str):
        return isinstance(cell, date) or bool(_COMPACT_STAMP.fullmatch(str(cell)))  # A sheet keeps it as a number.
    if _is_number_or_time(cell):
        return False
    parts, _ = _split(cell)
    return len(parts) in (2, 3) and all(map(_could_be_date_part, parts))


def _is_shape_of_date(shape: Shape) -> bool:
    if len(shape) not in (2, 3) or shape.count(_FULL_YEAR) > 1 or shape.count(_MONTH_NAME) > 1:
        return False
    return set(shape) <= {_MONTH_NAME, 1, 2, _FULL_YEAR}


def _place_of_year(shape: Shape, order: str) -> int:
    if _FULL_YEAR in shape:
        return shape.index(_FULL_YEAR)
    numbers = [place for place, digits in enumerate(shape) if digits != _MONTH_NAME]
    return numbers[0] if order == "ymd" else numbers[-1]


@lru_cache(maxsize=256)
def _places(shape: Shape, order: str) -> _Places | None:
    """A year of four digits and a month's name show themselves. The order settles only what they leave open."""
    if not _is_shape_of_date(shape):
        return None
    year = _place_of_year(shape, order)
    if shape[year] == 1:
        return None
    free = [place for place in range(len(shape)) if place != year]
    if _MONTH_NAME in shape:
        month = shape.index(_MONTH_NAME)
    elif order == "dmy" and year > 0:
        month = free[-1]
    else:
        month = free[0]
    free.remove(month)
    return _Places(year, month, day=free[0] if free else None)


def _with_centuries(years: Array, first_year: int | None) -> Array:
    """Years of two digits run on from one another, so that 99 is followed by 2000."""
    short = years < 100
    running = np.unwrap(years[short], period=100).round().astype(int)
    if first_year is None:
        centuries = (_LAST_YEAR_OF_TWO_DIGITS - running.max()) // 100
        running += 100 * centuries
    else:
        earliest = first_year + (running.min() - first_year) % 100
        running += earliest - running.min()
    full = years.copy()
    full[short] = running
    return full


def _years_months_days(dates: list[Parts], shapes: list[Shape], order: str) -> Array:
    """Three rows of numbers. A word that names no month gives month 0."""
    numbers = []
    for index, (parts, shape) in enumerate(zip(dates, shapes, strict=True)):
        places = _places(shape, order)
        if places is None:
            raise _NotADate(index, "it needs a year and a month")
        year_at, month_at, day_at = places
        month = _month_named(parts[month_at]) if shape[month_at] == _MONTH_NAME else int(parts[month_at])
        day = 1 if day_at is None else int(parts[day_at])
        numbers.append((int(parts[year_at]), month or 0, day))
    return np.array(numbers).T


def _read_in_order(dates: list[Parts], shapes: list[Shape], order: str, first_year: int | None) -> Dates:
    """Raises `_NotADate` if this order cannot be the right one."""
    years, months, days = _years_months_days(dates, shapes, order)
    has_short_years = bool((years < 100).any())
    if has_short_years:
        years = _with_centuries(years, first_year)
    if not days.any():  # The GRDC gives a month as its day 00.
        days = days + 1
    month_starts = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")  # NumPy counts from January 1970.
    times = month_starts.astype("datetime64[D]") + (days - 1)
    impossible = (months < 1) | (months > 12) | (times.astype("datetime64[M]") != month_starts)
    if impossible.any():
        raise _NotADate(int(np.argmax(impossible)), "there is no such month or day")
    out_of_range = (years < _FIRST_YEAR) | (years > _LAST_YEAR)
    if out_of_range.any():
        raise _NotADate(int(np.argmax(out_of_range)), f"the year must be from {_FIRST_YEAR} to {_LAST_YEAR}")
    return Dates(times, has_short_years and first_year is None, order)


def _orders_to_try(shapes: set[Shape]) -> list[str]:
    """Those that would read these dates differently."""
    orders: dict[object, str] = {}
    for order in ("dmy", "mdy", "ymd"):
        places = tuple(_places(shape, order) for shape in shapes)
        orders.setdefault(places, order)
    return list(orders.values())


def _possible_readings(dates: list[Parts], order: str | None, first_year: int | None) -> dict[str, Dates]:
    """By their order. If there is none, it raises the fault of the order that got furthest."""
    shapes = []
    for parts in dates:
        shapes.append(tuple([len(part) if part.isdigit() else _MONTH_NAME for part in parts]))
    orders = [order] if order else _orders_to_try(set(shapes))
    readings = {}
    failures = []
    for candidate in orders:
        try:
            readings[candidate] = _read_in_order(dates, shapes, candidate, first_year)
        except _NotADate as failure:
            failures.append((failure.index, failure.reason))
    if not readings:
        raise _NotADate(*max(failures))
    return readings


def _steady_share(days: Array) -> float:
    """The share of the dates that follow at one step: a day, ten days or a month. A wrong order makes them jump."""
    gaps = np.abs(np.diff(days).astype(int))
    gaps = gaps[gaps > 0]
    if not len(gaps):
        return 1.0
    return float(max(np.mean((least <= gaps) & (gaps <= most)) for least, most in _STEADY_GAPS_DAYS))


def _only_steady_reading(readings: dict[str, Dates]) -> Dates | None:
    by_times = {dates.times.tobytes(): dates for dates in readings.values()}
    distinct = list(by_times.values())
    if len(distinct) == 1:
        return distinct[0]
    for least_share in (1, _MOSTLY):
        steady = [dates for dates in distinct if _steady_share(dates.times) >= least_share]
        if steady:
            return steady[0] if len(steady) == 1 else None
    return None


def _first_disagreement(readings: dict[str, Dates]) -> int:
    one, *others = (dates.times for dates in readings.values())
    differs = (one != np.array(others)).any(axis=0)
    return int(np.argmax(differs))


def _lack_years(dates: Dates, first: Parts) -> bool:
    """`Jan-01`, `Jan-02` and so on are days. Read as months of 2001 and 2002, they mostly jump."""
    return dates.century_assumed and len(first) == 2 and _steady_share(dates.times) < 0.5


def _are_midnights_in_utc(first_cell: object, minutes: tuple[int, ...]) -> bool:
    """Midnight at the gauge is the evening before on a clock to its west. But 23:59 is the end of its own day."""
    if not _UTC_OFFSET.search(str(first_cell)):
        return False
    return all(NOON < minute < MINUTES_PER_DAY - 1 for minute in minutes)


def parse_dates(table: Table, rows: list[Row], cells: list[object], order: str | None, first_year: int | None) -> Dates:
    """The time in each row's cell. `order` and `first_year` are the keys `date_order` and `first_year`."""
    parts, minutes = zip(*map(_split, cells), strict=True)
    # Many rows may share a day, and one reading serves them all.
    day_starts = [index for index in range(len(parts)) if index == 0 or parts[index] != parts[index - 1]]
    try:
        readings = _possible_readings([parts[index] for index in day_starts], order, first_year)
    except _NotADate as failure:
        index = day_starts[failure.index]
        cause = f"'{cells[index]!s:.40}' is not a date ({failure.reason})"
        raise table.error(rows[index], cause, "Write dates like 2024-01-31, or give their `date_format`.") from None

    days = _only_steady_reading(readings)
    if days is None:
        index = day_starts[_first_disagreement(readings)]
        cause = f"'{cells[index]}' could be day first or month first"
        if "ymd" in readings:
            cause += ", or year first"
        mend = f"Set `date_order` to {' or '.join(readings)}."
        raise question(table.error(rows[index], cause, mend), date_order=next(iter(readings)))
    if _lack_years(days, parts[0]):
        raise table.error(rows[0], f"'{cells[0]}' has no year", "Write dates like 2024-01-31.")

    if set(minutes) == {MINUTES_PER_DAY}:  # A day's or a month's value, stamped 24:00 as it ends.
        into_day = np.array(0)
    elif len(day_starts) == len(cells) and _are_midnights_in_utc(cells[0], minutes):
        into_day = np.array(MINUTES_PER_DAY)
    else:
        into_day = np.array(minutes)
    rows_per_day = np.diff([*day_starts, len(cells)])
    return replace(days, times=np.repeat(days.times, rows_per_day) + into_day.astype("timedelta64[m]"))


def date_order_of(table: Table, rows: list[Row], cells: list[object], first_year: int | None) -> str | None:
    """None if the spelling shows it, as a year that comes first does."""
    parts = [_split(cell)[0] for cell in (cells[0], cells[len(cells) // 2], cells[-1])] if cells else []
    if all(own and own[0].isdigit() and len(own[0]) == _FULL_YEAR for own in parts):
        return None
    return parse_dates(table, rows, cells, None, first_year).order


def in_format(table: Table, rows: list[Row], cells: list[object], form: str) -> list[object]:
    """The cells as dates, by the key `date_format`. A workbook's own dates need none."""
    if not {"%Y", "%y", "%G"} & set(re.findall("%.", form)):
        raise InputError(table.file, f"`date_format: {form}` has no year", "Add %Y, or name the year under `time`.")
    dates: list[object] = []
    for row, cell in zip(rows, cells, strict=True):
        try:
            dates.append(cell if isinstance(cell, date) else datetime.strptime(str(cell), form))
        except (ValueError, re.error) as error:
            raise table.error(row, f"'{cell!s:.40}' is not a date ({error})", "Check `date_format`.") from None
    return dates
