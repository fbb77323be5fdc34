"""The unit that a heading or a title states. If words around it could change its size, it is not understood."""

import re
from dataclasses import dataclass
from itertools import pairwise

from headpond.inputs.units.text import MEASURES, TIMES, Token, Unit, plain_spelling, tokens_of, unit_of


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


FLOW_WORDS = _words(
    "q flow flows inflow inflows outflow discharge discharges streamflow runoff yield volume volumes vol caudal "
    "caudales aportacion aportaciones volumen debit debits apport apports vazao abfluss zufluss durchfluss portata"
)
LEVEL_WORDS = _words(
    "level levels stage height elevation elev altitude altura nivel cota cote hauteur niveau pegel wasserstand livello"
)
WEATHER_WORDS = _words(
    "rain rainfall precipitation precip prcp pluie lluvia chuva niederschlag evaporation evap pet temperature temp"
)
# These say what the values are, and cannot scale them.
_NEUTRAL = (FLOW_WORDS | LEVEL_WORDS | WEATHER_WORDS) | _words(
    "in en em mean average avg median total daily monthly hourly observed measured simulated natural net gross value "
    "values unit units price prices cost tariff load demand power storage capacity area surface specific release "
    "provisional approved estimated computed gauged naturalised naturalized "
    "a s l asl amsl msl aod ahd above sea navd navd88 ngvd ngvd29 datum"
)
_MAY_SCALE = _words(
    "% percent log log10 ln sqrt hundred hundreds tens tenths hundredths thousandths kilo mega giga milli "
    "milliers milhares tausend tsd thsd thous thou mn bn mrd crore crores mgd gpm gal gallon gallons тыс млн "
    "anomaly cumulative accumulated mil mill miles mille multiplier"
)
_OF_LEVELS = _words("water gauge gage staff river lake reservoir pool air de d eau agua parameter datatype type")
_LOST_POWERS = (103, 106, 109)  # 10³, 10⁶ and 10⁹, saved as plain text.
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


@dataclass(frozen=True)
class Stated:
    """`unit` is None if the text seems to give a unit, but not all of it is understood."""

    text: str
    unit: Unit | None
    bracketed: bool = False
    has_number: bool = False  # In a title, `10 m3/s` may be a flow and not a unit.


def is_only(label: str, names: frozenset[str]) -> bool:
    """Whether it has one of these words, and none that could be a place's name, as `Pegel Maxau` has."""
    words = words_of(label)
    return (
        bool(words & names)
        and not words & FLOW_WORDS
        and all(w in _NEUTRAL or w in _OF_LEVELS or w in MEASURES for w in words)
    )


def words_of(label: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", plain_spelling(label)))


def _is_measure(tokens: list[Token], at: int, short: bool) -> bool:
    """Short words such as `in`, `m` and `c` are units only in a unit's company."""
    token, after = tokens[at], tokens[at + 1] if at + 1 < len(tokens) else Token()
    if token.measure is None:
        return False
    if token.measure[0].endswith("money"):
        return after.word in ("/", "mwh", "kwh") or token.word in ("$", "€", "£", "cent", "cents", "ct", "pence")
    if token.word == "dam":
        return at > 0 and tokens[at - 1].word in _NEUTRAL  # Else it is the third dam.
    if token.word == "in":
        return after.word == "/" or (short and not after.word and after.number is None)
    alone = len(token.word) == 1 and token.power is None and after.word != "/" and after.word not in TIMES
    return short or not alone or (after.power or 0) < 0


def _spans(tokens: list[Token], short: bool) -> list[slice]:
    """Each unbroken run of what can be part of a unit, around a measure."""
    measures = [_is_measure(tokens, at, short) for at in range(len(tokens))]
    spans, at = [], 0
    while True in measures[at:]:
        start = end = measures.index(True, at)
        while start > at and (tokens[start - 1].scales or tokens[start - 1].word == "/"):
            start -= 1
        while end < len(tokens) and (measures[end] or _continues(tokens, end)):
            end += 1
        spans.append(slice(start, end))
        at = end
    return spans


def _continues(tokens: list[Token], at: int) -> bool:
    token, divides = tokens[at], tokens[at - 1].word == "/"
    if token.word in TIMES:  # In `m3/s A` and `flow_mcm_min`, the last word is part of a name.
        return divides or token.power is not None or token.word not in ("a", "an", "j", "y", "min", "mon")
    counts_time = token.number is not None and at + 1 < len(tokens) and (tokens[at + 1].power or 0) < 0
    return divides or token.word == "/" or token.scales or counts_time


def _may_scale(rest: list[Token]) -> bool:
    """Whether what is left of a label, without its unit, could change the unit's size."""
    for before, token, after in zip([Token(), *rest], rest, [*rest[1:], Token()], strict=False):
        in_a_name = after.word.isalpha() and after.word not in _NEUTRAL and not after.measure  # Thousand Springs.
        small = 1 <= (token.number or 0) <= 100 and before.word != "in"
        multiplies = token.word in _MAY_SCALE or (token.scales and not small and after.word not in TIMES)
        if token.times or (multiplies and not in_a_name):
            return True
    return False


def scales_values(title: str) -> bool:
    """As `All values x 1000` does. In a title, a plain number is likelier a station's or an area."""
    tokens = tokens_of(plain_spelling(re.sub("['’]000", " thousand", title)))
    counted = [t for before, t in pairwise([Token(), *tokens]) if t.number is None or t.times or before.word == "in"]
    kept = [
        t for t in counted if t.word not in ("%", "percent", "miles", "mill", "mn") and (t.number is None or t.scales)
    ]
    return _may_scale(kept)


def _whole(tokens: list[Token], span: slice, bracketed: bool) -> Unit | None:
    run, before = tokens[span], tokens[span.start - 1] if span.start else Token("in")
    if run[0].word == "/":
        if (price := unit_of(run)) and price.kind == "price":
            return price if before.word in _NEUTRAL else None
        run = run[1:]  # As in `Q / m3 s-1`.
    unit, first = unit_of(run), run[0]
    if unit is None or before.number in _LOST_POWERS or before.word in ("k", "m", "mil", "mill", "mille"):
        return None
    if first.number is not None and not (bracketed or first.times or before.word == "in" or first.number >= 1e6):
        return None  # `Gauge 100 cfs`.
    # Volumes are large, so an unknown word before a bare m³ is likely a multiplier.
    bare = first.word in ("m", "l", "ft", "cum") and unit.kind == "volume" and all(t.word != "s" for t in run)
    return None if bare and before.word not in _NEUTRAL and not any(t.word.startswith("sec") for t in run) else unit


def _is_figure(tokens: list[Token], span: slice) -> bool:
    """As in `554 km2`."""
    before = tokens[span.start - 1] if span.start else Token()
    return before.number is not None and before.number not in _LOST_POWERS


def _in_brackets(text: str) -> tuple[Stated | None, list[Token]]:
    """The unit in a pair of brackets, and their other words."""
    tokens = tokens_of(text)
    if (whole := unit_of(tokens)) is not None:
        return Stated(text, whole, True, tokens[0].number is not None), []
    spans = [span for span in _spans(tokens, short=True) if not _is_figure(tokens, span)]
    if not spans:
        return None, tokens
    rest = tokens[: spans[0].start] + tokens[spans[0].stop :]
    if any(token.word not in _NEUTRAL for token in rest):
        sure = any(not _is_figure(tokens, span) for span in _spans(tokens, short=False))
        return (Stated(text, None, True), []) if sure else (None, tokens)
    return Stated(text, _whole(tokens, spans[0], True), True, tokens[spans[0].start].number is not None), []


def _joined(found: list[Stated], rest: list[Token]) -> list[Stated]:
    """`Flow per day (ML)` and `Flow (l/s) per km2` give their unit in two places."""
    for at, token in enumerate(rest[:-1]):
        after = rest[at + 1]
        if token.word == "/" and len(after.word) > 1 and (after.word in TIMES or after.measure) and len(found) == 1:
            unit = found[0].unit
            if unit and (after.word not in TIMES or (unit.per == "step" and unit.kind != "price")):
                return [Stated(found[0].text, unit_of([*tokens_of(found[0].text), token, after]), True)]
    return found


def units_in(label: str, short: bool = False, title: bool = False) -> list[Stated]:
    """Every unit in a label. With `short`, a bare `m` counts. In a `title`, a unit after a figure is that figure's."""
    plain, found, rest = plain_spelling(label), list[Stated](), list[Token]()
    for inside in _BRACKETS.findall(plain):
        stated, others = _in_brackets(inside)
        found += [stated] if stated else []
        rest += others
    outside = tokens_of(_BRACKETS.sub(" ", plain))
    if found:
        found = _joined(found, outside)
    elif spans := [span for span in _spans(outside, short) if not (title and _is_figure(outside, span))]:
        for span in spans:
            found.append(Stated(label, _whole(outside, span, False), False, outside[span.start].number is not None))
        outside = [token for at, token in enumerate(outside) if not any(s.start <= at < s.stop for s in spans)]
    cents = any(token.word in ("cent", "cents", "pence") for token in outside)
    if _may_scale(rest) or _may_scale(outside) or (found and cents):
        return [Stated(label, None)] if found or not title else []
    return [Stated(label, stated.unit, stated.bracketed, stated.has_number) for stated in found]
