"""Dates as people spell them. An order that the dates leave open is asked for, not guessed."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache

import numpy as np

from headpond.inputs.tables import Row, Table
from headpond.names import as_key
from headpond.units import Array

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
_PREFIXES = {
    (word[:length], number)
    for number, words in enumerate(_MONTHS, 1)
    for word in words.split()
    for length in range(3, len(word) + 1)
}
_MONTH_OF = {prefix: number for prefix, number in _PREFIXES if prefix != "jui"}
_CLOCK = re.compile(
    r"[T ,]+(\d{1,2}):(\d\d)(?::\d\d(?:\.\d+)?)? ?([AaPp][Mm])? ?(?:Z|[+-]\d\d(?::?\d\d)?)?(?: ?\(?[A-Z]{3,4}\)?)?$"
)
_OFFSET = re.compile(r":\d\d(\.\d+)? ?(Z|UTC|[+-]\d\d:?\d\d)$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_PARTS = re.compile(r"[0-9]+|[^\W\d_]+")
_FILLERS = ("st", "nd", "rd", "th", "de", "M")
_COMPACT = re.compile(r"(1[89]|2\d)\d\d[01]\d([0-3]\d)?")
_SERIAL = re.compile(r"\d{5}(\.\d+)?")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_LAST_YEAR_OF_TWO_DIGITS = 2049  # As Windows reads them.
_MOSTLY = 0.95  # Monthly dates, read in the wrong order, still step by a day 11 times in 12.

Parts = tuple[str, ...]
Shape = tuple[int, ...]  # The length of each part. A month's name has the length 0.


@dataclass(frozen=True)
class Dates:
    times: Array  # datetime64, in minutes.
    century_assumed: bool = False


class _NotADate(Exception):
    def __init__(self, index: int, reason: str) -> None:
        self.index, self.reason = index, reason


@lru_cache(maxsize=1024)
def _month_named(text: str) -> int | None:
    return _MONTH_OF.get(as_key(text))


def month_number(cell: object) -> int | None:
    return _month_named(cell) if isinstance(cell, str) and len(cell) < 14 else None


@lru_cache(maxsize=1024)  # The hours of a day share its text.
def _parts(text: str) -> Parts:
    if _COMPACT.fullmatch(text):
        return tuple(part for part in (text[:4], text[4:6], text[6:]) if part)
    parts = _PARTS.findall(text if text[:1].isdigit() else _WEEKDAY.sub("", text))
    return tuple([part for part in parts if part not in _FILLERS])


def _split(cell: object) -> tuple[Parts, int]:
    """The parts of the date, and the minutes on the local clock. A period is read by its start."""
    if not isinstance(cell, date) and _SERIAL.fullmatch(str(cell)):
        cell = _EXCEL_EPOCH + timedelta(minutes=round(float(str(cell)) * 1440))
    if isinstance(cell, date):
        # A spreadsheet's times can fall a moment short of the minute.
        moment = cell + timedelta(seconds=30) if isinstance(cell, datetime) else datetime(*cell.timetuple()[:3])
        return (f"{moment.year:04}", str(moment.month), str(moment.day)), moment.hour * 60 + moment.minute
    text = str(cell).partition(" - ")[0].partition(" – ")[0].partition(" — ")[0]
    if ":" in text and (match := _CLOCK.search(text)):
        hour, minute, half = match.groups()
        hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
        return _parts(text[: match.start()]), hours * 60 + int(minute)
    return _parts(text), 0


def looks_like_date(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date)
    if re.fullmatch(r"[+-]?\d+[.,]\d+", cell) and not re.fullmatch(r"[01]\d\.(19|20)\d\d", cell):
        return False
    if _SERIAL.fullmatch(cell) or re.fullmatch(r"[+-]?[\d.,]+[eE][+-]?\d+|\d{1,2}:\d\d(:\d\d)?", cell):
        return False
    parts = _split(cell)[0]
    if not 2 <= len(parts) <= 3 or not all(part.isdigit() or month_number(part) for part in parts):
        return False
    return all(len(part) in (1, 2, 4) for part in parts if part.isdigit())


@lru_cache(maxsize=256)
def _places(shape: Shape, order: str) -> tuple[int, int, int | None] | None:
    """Where the year, month and day stand."""
    if not 2 <= len(shape) <= 3 or shape.count(4) > 1 or shape.count(0) > 1 or 3 in shape or max(shape) > 4:
        return None
    places = list(range(len(shape)))
    numbers = [place for place in places if shape[place]]
    year = shape.index(4) if 4 in shape else numbers[0] if order == "ymd" else numbers[-1]
    places.remove(year)
    if shape[year] == 1:
        return None
    month = shape.index(0) if 0 in shape else places[-1] if order == "dmy" and year > 0 else places[0]
    places.remove(month)
    return year, month, places[0] if places else None


def _in_centuries(years: Array, first_year: int | None) -> Array:
    """Years of two digits run on from one another, so that 99 is followed by 2000."""
    short = years < 100
    run = np.unwrap(years[short], period=100).round().astype(int)
    if first_year is not None:
        run += first_year + (run.min() - first_year) % 100 - run.min()
    else:
        run += (_LAST_YEAR_OF_TWO_DIGITS - run.max()) // 100 * 100
    full = years.copy()
    full[short] = run
    return full


def _reading(parts: list[Parts], shapes: list[Shape], order: str, first_year: int | None) -> Dates:
    numbers = []
    for index, (date_parts, shape) in enumerate(zip(parts, shapes, strict=True)):
        if (places := _places(shape, order)) is None:
            raise _NotADate(index, "it needs a year and a month")
        year, month, day = places
        month_of_year = int(date_parts[month]) if shape[month] else _month_named(date_parts[month]) or 0
        numbers.append((int(date_parts[year]), month_of_year, 1 if day is None else int(date_parts[day])))
    years, months, days = np.array(numbers).T
    assumed = bool((years < 100).any())
    years = _in_centuries(years, first_year) if assumed else years
    days = days if days.any() else days + 1  # The GRDC gives a month as its day 00.
    firsts = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
    times = firsts.astype("datetime64[D]") + (days - 1)
    if (wrong := (months < 1) | (months > 12) | (times.astype("datetime64[M]") != firsts)).any():
        raise _NotADate(int(np.argmax(wrong)), "there is no such month or day")
    if (wrong := (years < 1700) | (years > 2250)).any():
        raise _NotADate(int(np.argmax(wrong)), "the year must be from 1700 to 2250")
    return Dates(times, assumed and first_year is None)


def _steady_share(days: Array) -> float:
    """How far the dates run by days, tens of days or months, as the right order makes them and a wrong one cannot."""
    gaps = np.abs(np.diff(days).astype(int))
    gaps = gaps[gaps > 0]
    shares = [np.mean((least <= gaps) & (gaps <= most)) for least, most in ((1, 1), (8, 11), (28, 31)) if len(gaps)]
    return float(max(shares, default=1))


def _the_right_one(readings: dict[str, Dates]) -> Dates | None:
    distinct = list({dates.times.tobytes(): dates for dates in readings.values()}.values())
    if len(distinct) == 1:
        return distinct[0]
    for least in (1, _MOSTLY):
        if steady := [dates for dates in distinct if _steady_share(dates.times) >= least]:
            return steady[0] if len(steady) == 1 else None
    return None


def _orders(shapes: set[Shape]) -> list[str]:
    """Those that would read these dates differently."""
    orders: dict[object, str] = {}
    for order in ("dmy", "mdy", "ymd"):
        orders.setdefault(tuple(_places(shape, order) for shape in shapes), order)
    return list(orders.values())


def parse_dates(table: Table, rows: list[Row], cells: list[object], order: str | None, first_year: int | None) -> Dates:
    parts, minutes = zip(*map(_split, cells), strict=True)
    # Many rows may share a day, and one reading serves them all.
    changes = [index for index in range(len(parts)) if index == 0 or parts[index] != parts[index - 1]]
    days = [parts[index] for index in changes]
    shapes = [tuple([len(part) if part.isdigit() else 0 for part in day]) for day in days]
    orders = [order] if order else _orders(set(shapes))
    readings, failures = {}, []
    for candidate in orders:
        try:
            readings[candidate] = _reading(days, shapes, candidate, first_year)
        except _NotADate as failure:
            failures.append((changes[failure.index], failure.reason))
    if not readings:
        index, reason = max(failures)
        raise table.error(
            rows[index], f"'{cells[index]!s:.40}' is not a date ({reason})", "Write dates like 2024-01-31."
        )
    if (dates := _the_right_one(readings)) is None:
        one, *others = (reading.times for reading in readings.values())
        index = changes[int(np.argmax((one != np.array(others)).any(axis=0)))]
        cause = f"'{cells[index]}' could be day first or month first" + (", or year first" if "ymd" in readings else "")
        raise table.error(rows[index], cause, f"Set `date_order` to {' or '.join(readings)}.")
    if dates.century_assumed and len(days[0]) == 2 and _steady_share(dates.times) < 0.5:
        raise table.error(rows[0], f"'{cells[0]}' has no year", "Write dates like 2024-01-31.")
    times = np.repeat(dates.times, np.diff([*changes, len(parts)])) + np.array(minutes, dtype="timedelta64[m]")
    if set(minutes) == {1440}:
        times = times - np.timedelta64(1440, "m")  # A day's or a month's value, stamped as it ends.
    if len(days) == len(parts) and _OFFSET.search(str(cells[0])) and all(720 < m < 1439 for m in minutes):
        times = dates.times + np.timedelta64(1440, "m")  # Midnight at the gauge, on a clock to its west such as UTC.
    return Dates(times, dates.century_assumed)
