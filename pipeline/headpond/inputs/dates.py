"""Dates as people spell them. An order that the dates leave open is asked for, not guessed."""

import re
from datetime import date, datetime, timedelta
from itertools import pairwise

from headpond.inputs.tables import Row, Table
from headpond.names import as_key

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
    r"[T ,]+(\d{1,2}):(\d\d)(?::\d\d(?:\.\d+)?)? ?([AaPp][Mm])? ?(?:Z|[+-]\d\d:?\d\d)?(?: ?\(?[A-Z]{3,4}\)?)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_EXCEL_EPOCH = datetime(1899, 12, 30)


def month_number(cell: object) -> int | None:
    return _MONTH_OF.get(as_key(cell)) if isinstance(cell, str) else None


def _split(text: str) -> tuple[list[str], timedelta]:
    """The parts of the date, and the time on the local clock. A period is read by its start."""
    text, clock = _WEEKDAY.sub("", text.split(" - ")[0]), timedelta()
    if match := _CLOCK.search(text):
        hour, minute, half = match.groups()
        clock = timedelta(
            hours=int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour), minutes=int(minute)
        )
        text = text[: match.start()]
    parts = [part for part in re.findall(r"\d+|[^\W\d_]+", text) if part not in ("st", "nd", "rd", "th", "de", "M")]
    if len(parts) == 1 and re.fullmatch(r"(1[89]|2\d)\d\d[01]\d([0-3]\d)?", text):
        parts = [part for part in (text[:4], text[4:6], text[6:]) if part]
    return parts, clock


def looks_like_date(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date)
    if re.fullmatch(r"[+-]?\d+[.,]\d+", cell) and not re.fullmatch(r"[01]\d\.(19|20)\d\d", cell):
        return False
    parts = _split(cell)[0]
    if not 2 <= len(parts) <= 3 or not all(part.isdigit() or month_number(part) for part in parts):
        return False
    named = any(not part.isdigit() for part in parts)
    return any(len(part) == 4 for part in parts if part.isdigit()) or named or all(len(part) <= 2 for part in parts)


def _parse(cell: object, order: str) -> datetime:
    if isinstance(cell, datetime):
        return cell
    if isinstance(cell, date):
        return datetime(cell.year, cell.month, cell.day)
    if re.fullmatch(r"\d{5}(\.\d+)?", str(cell)):
        return _EXCEL_EPOCH + timedelta(minutes=round(float(str(cell)) * 1440))
    parts, clock = _split(str(cell))
    years = [part for part in parts if len(part) == 4 and part.isdigit()]
    if len(years) != 1 or len(parts) > 3:
        raise ValueError("it needs one year of four digits")
    rest = [part for part in parts if part != years[0]]
    names = [part for part in rest if not part.isdigit()]
    if names:
        rest = [str(month_number(names[0]) or 0), *(part for part in rest if part != names[0])]
    elif order == "dmy" and parts[0] != years[0]:
        rest.reverse()
    month, day = [*map(int, rest), 1, 1][:2] if rest else (0, 0)
    return datetime(int(years[0]), month, day) + clock


def _steady(times: list[datetime]) -> bool:
    """Whether the dates run by days or by months, as the right order makes them and the wrong one cannot."""
    gaps = [abs((b - a).days) for a, b in pairwise(times)]
    return all(gap <= 1 for gap in gaps) or all(28 <= gap <= 31 for gap in gaps)


def parse_dates(table: Table, rows: list[Row], column: int, order: str | None) -> list[datetime]:
    readings, failure = [], None
    for candidate in (order,) if order else ("dmy", "mdy"):
        times = []
        for row in rows:
            try:
                times.append(_parse(row[column], candidate))
            except (ValueError, OverflowError) as error:
                if failure is None or row.line > failure[0].line:
                    failure = row, error
                break
        else:
            readings.append(times)
            if not isinstance(rows[0][column], str) or all(re.match(r"\d{4}", str(row[column])) for row in rows):
                break
    if failure and not readings:
        row, reason = failure
        raise table.error(row, f"'{row[column]}' is not a date ({reason})", "Write dates like 2024-01-31.")
    if readings[0] == readings[-1]:
        return readings[0]
    steady = [times for times in readings if _steady(times)]
    if len(steady) == 1:
        return steady[0]
    row = next(row for row, a, b in zip(rows, *readings, strict=True) if a != b)
    raise table.error(row, f"'{row[column]}' could be day first or month first", "Set `date_order` to dmy or mdy.")
