"""The unit that a heading or a title states. If words around it could change its size, it is not understood.

    Mill Creek (cfs)        cfs
    flow_m3s_mean           m³/s
    Flow per day (ML)       ML a day
    Flow (cfs) x1000        A unit is stated, but not understood.
    Mill Creek              No unit is stated.

A unit is looked for in brackets first, and among the other words only if the brackets hold none.
"""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from headpond.inputs.units.spellings import MEASURES, TIMES, plain_spelling
from headpond.inputs.units.text import Token, Unit, tokens_of, unit_of


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


FLOW_WORDS = word_set(
    "q flow flows inflow inflows outflow discharge discharges streamflow runoff yield volume volumes vol caudal "
    "caudales aportacion aportaciones volumen debit debits apport apports vazao abfluss zufluss durchfluss portata"
)
LEVEL_WORDS = word_set(
    "level levels stage height elevation elev altitude altura nivel cota cote hauteur niveau pegel wasserstand livello"
)
WEATHER_WORDS = word_set(
    "rain rainfall precipitation precip prcp pluie lluvia chuva niederschlag evaporation evap pet temperature temp"
)
# These say what the values are, and cannot scale them.
_NEUTRAL = (FLOW_WORDS | LEVEL_WORDS | WEATHER_WORDS) | word_set(
    "in en em mean average avg median total daily monthly hourly observed measured simulated natural net gross value "
    "values unit units price prices cost tariff load demand power storage capacity area surface specific release "
    "provisional approved estimated computed gauged naturalised naturalized "
    "a s l asl amsl msl aod ahd above sea navd navd88 ngvd ngvd29 datum"
)
_MAY_SCALE = word_set(
    "% percent log log10 ln sqrt hundred hundreds tens tenths hundredths thousandths kilo mega giga milli "
    "milliers milhares tausend tsd thsd thous thou mn bn mrd crore crores mgd gpm gal gallon gallons тыс млн "
    "anomaly cumulative accumulated mil mill miles mille multiplier"
)
_HARMLESS_IN_TITLES = word_set("% percent miles mill mn")  # As in `Mill Creek, MN, 40 square miles`.
_SHORT_MULTIPLIERS = word_set("k m mil mill mille")  # Each is a thousand or a million, by the country.
_OF_LEVELS = word_set("water gauge gage staff river lake reservoir pool air de d eau agua parameter datatype type")
_CENTS = word_set("cent cents pence")
_SURELY_MONEY = _CENTS | word_set("$ € £ ct")
_TIMES_OR_NAMES = word_set("a an j y min mon")  # In `m3/s A` and `flow_mcm_min`, the last word is part of a name.
_SMALL_VOLUMES = word_set("m l ft cum")
_LOST_POWERS = (103, 106, 109)  # 10³, 10⁶ and 10⁹, saved as plain text.
# Judgements on a bare number in a label.
_LARGEST_SERIAL_NUMBER = 100  # As in `Gauge 10`.
_LEAST_SURE_MULTIPLIER = 1e6

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")  # (m3/s), [m3/s] or {m3/s}
_WORD = re.compile(r"[^\W\d_]+")  # Letters of any alphabet: the `flow` and `m` of flow_m3
_APOSTROPHE_THOUSAND = re.compile("['’]000")  # Volumes in '000


@dataclass(frozen=True)
class Stated:
    """`unit` is None if the text seems to give a unit, but not all of it is understood."""

    text: str
    unit: Unit | None
    bracketed: bool = False
    has_number: bool = False  # In a title, `10 m3/s` may be a flow and not a unit.


def words_of(label: str) -> set[str]:
    return set(_WORD.findall(plain_spelling(label)))


def is_only(label: str, names: frozenset[str]) -> bool:
    """Whether it has one of these words, and none that could be a place's name, as `Pegel Maxau` has."""
    words = words_of(label)
    if not words & names or words & FLOW_WORDS:
        return False
    return all(word in _NEUTRAL or word in _OF_LEVELS or word in MEASURES for word in words)


def _token_at(tokens: list[Token], at: int) -> Token:
    """An empty token beyond either end."""
    return tokens[at] if 0 <= at < len(tokens) else Token()


def _is_measure(tokens: list[Token], at: int, short: bool) -> bool:
    """Short words such as `in`, `m` and `c` are units only in a unit's company, unless `short` is set."""
    token = tokens[at]
    after = _token_at(tokens, at + 1)
    if token.measure is None:
        return False
    if token.measure.name.endswith("money"):
        return after.word in ("/", "mwh", "kwh") or token.word in _SURELY_MONEY
    if token.word == "dam":  # `Volume dam3` is in cubic decametres, but `Inflow to dam3` is the third dam's.
        return _token_at(tokens, at - 1).word in _NEUTRAL
    if token.word == "in":
        is_last = not after.word and after.number is None
        return after.word == "/" or (short and is_last)
    if short or len(token.word) > 1 or token.power is not None:
        return True
    return after.word == "/" or after.word in TIMES or after.has_negative_power


def _continues_unit(tokens: list[Token], at: int) -> bool:
    """Whether a token that is no measure belongs to the unit before it."""
    token = tokens[at]
    if tokens[at - 1].word == "/":
        return True
    if token.word in TIMES:
        return token.power is not None or token.word not in _TIMES_OR_NAMES
    counts_time = token.number is not None and _token_at(tokens, at + 1).has_negative_power  # As in `mm 3 h-1`.
    return token.word == "/" or token.scales or counts_time


def _unit_spans(tokens: list[Token], short: bool) -> list[slice]:
    """Each unbroken run of what can be part of a unit, around a measure."""
    is_measure = [_is_measure(tokens, at, short) for at in range(len(tokens))]
    spans = []
    searched = 0
    while True in is_measure[searched:]:
        measure = is_measure.index(True, searched)
        start = measure
        while start > searched and (tokens[start - 1].scales or tokens[start - 1].word == "/"):
            start -= 1
        end = measure
        while end < len(tokens) and (is_measure[end] or _continues_unit(tokens, end)):
            end += 1
        spans.append(slice(start, end))
        searched = end
    return spans


def _follows_a_figure(tokens: list[Token], span: slice) -> bool:
    """The unit of `554 km2` is that figure's, and not the values'."""
    before = _token_at(tokens, span.start - 1)
    return before.number is not None and before.number not in _LOST_POWERS


def _spans_without_figures(tokens: list[Token], short: bool) -> list[slice]:
    return [span for span in _unit_spans(tokens, short) if not _follows_a_figure(tokens, span)]


def _multiplies(before: Token, token: Token, after: Token) -> bool:
    if token.times:
        return True
    starts_a_name = after.word.isalpha() and after.word not in _NEUTRAL and not after.measure  # Thousand Springs.
    if starts_a_name:
        return False
    if token.word in _MAY_SCALE:
        return True
    is_serial_number = token.number is not None and 1 <= token.number <= _LARGEST_SERIAL_NUMBER and before.word != "in"
    return token.scales and not is_serial_number and after.word not in TIMES


def _may_scale(rest: list[Token]) -> bool:
    """Whether what is left of a label, without its unit, could change the unit's size."""
    return any(_multiplies(_token_at(rest, at - 1), token, _token_at(rest, at + 1)) for at, token in enumerate(rest))


def scales_values(title: str) -> bool:
    """Whether a title multiplies the values, as `All values x 1000` does."""
    tokens = tokens_of(plain_spelling(_APOSTROPHE_THOUSAND.sub(" thousand", title)))
    kept = []
    for before, token in pairwise([Token(), *tokens]):
        if token.number is None:
            counts = token.word not in _HARMLESS_IN_TITLES
        else:
            # In a title, a plain number is likelier a station's or an area.
            counts = token.scales and (token.times or before.word == "in")
        if counts:
            kept.append(token)
    return _may_scale(kept)


def _is_small_volume(run: list[Token], unit: Unit) -> bool:
    """Whether it is a plain m³, litre or ft³, and not one a second."""
    per_second = any(token.word == "s" or token.word.startswith("sec") for token in run)
    return unit.kind == "volume" and run[0].word in _SMALL_VOLUMES and not per_second


def _sure_unit(tokens: list[Token], span: slice, bracketed: bool) -> Unit | None:
    """The unit in a span, or None if what stands before it leaves its size in doubt."""
    run = tokens[span]
    before = tokens[span.start - 1] if span.start else Token("in")  # The label's start is as safe as `Flow in`.
    if run[0].word == "/":
        price = unit_of(run)
        if price and price.kind == "price":  # As in `Price per MWh`. An unknown word there may be a coin.
            return price if before.word in _NEUTRAL else None
        run = run[1:]  # As in `Q / m3 s-1`.
    unit = unit_of(run)
    first = run[0]
    if unit is None or before.number in _LOST_POWERS or before.word in _SHORT_MULTIPLIERS:
        return None
    if first.number is not None:
        is_multiplier = bracketed or first.times or before.word == "in" or first.number >= _LEAST_SURE_MULTIPLIER
        if not is_multiplier:
            return None  # As in `Gauge 100 cfs`.
    if _is_small_volume(run, unit) and before.word not in _NEUTRAL:
        return None  # A river's volumes are large, so the unknown word is likely a multiplier.
    return unit


def _in_brackets(text: str) -> Stated | None:
    """The unit that the text in a pair of brackets states, if any."""
    tokens = tokens_of(text)
    whole = unit_of(tokens)
    if whole is not None:
        return Stated(text, whole, bracketed=True, has_number=tokens[0].number is not None)
    spans = _spans_without_figures(tokens, short=True)
    if not spans:
        return None
    span = spans[0]
    rest = tokens[: span.start] + tokens[span.stop :]
    if all(token.word in _NEUTRAL for token in rest):  # As in `(m3/s, daily mean)`.
        unit = _sure_unit(tokens, span, bracketed=True)
        return Stated(text, unit, bracketed=True, has_number=tokens[span.start].number is not None)
    if _spans_without_figures(tokens, short=False):  # As in `(Tsd. m3/s)`.
        return Stated(text, None, bracketed=True)
    return None  # A lone letter among unknown words, as in `(site M)`.


def _with_divisor(stated: Stated, outside: list[Token]) -> Stated:
    """`Flow per day (ML)` and `Flow (l/s) per km2` give their unit in two places."""
    if stated.unit is None:
        return stated
    is_total = stated.unit.per == "step" and stated.unit.kind != "price"
    for slash, divisor in pairwise(outside):
        if slash.word != "/" or len(divisor.word) <= 1:
            continue
        divides = is_total if divisor.word in TIMES else divisor.measure is not None
        if divides:
            return Stated(stated.text, unit_of([*tokens_of(stated.text), slash, divisor]), bracketed=True)
    return stated


def _without_brackets(label: str, tokens: list[Token], short: bool, title: bool) -> tuple[list[Stated], list[Token]]:
    """The units among a label's other words, and the tokens that are left."""
    spans = _spans_without_figures(tokens, short) if title else _unit_spans(tokens, short)
    found = []
    used: set[int] = set()
    for span in spans:
        unit = _sure_unit(tokens, span, bracketed=False)
        found.append(Stated(label, unit, has_number=tokens[span.start].number is not None))
        used.update(range(span.start, span.stop))
    return found, [token for at, token in enumerate(tokens) if at not in used]


def units_in(label: str, short: bool = False, title: bool = False) -> list[Stated]:
    """Every unit in a label. With `short`, a bare `m` counts. In a `title`, a unit after a figure is that figure's."""
    plain = plain_spelling(label)
    found = []
    in_other_brackets: list[Token] = []
    for text in _BRACKETS.findall(plain):
        if stated := _in_brackets(text):
            found.append(stated)
        else:
            in_other_brackets += tokens_of(text)

    outside = tokens_of(_BRACKETS.sub(" ", plain))
    if not found:
        found, outside = _without_brackets(label, outside, short, title)
    elif len(found) == 1:
        found = [_with_divisor(found[0], outside)]

    may_scale = _may_scale(in_other_brackets) or _may_scale(outside)
    if not found:
        return [Stated(label, None)] if may_scale and not title else []
    if may_scale or any(token.word in _CENTS for token in outside):
        return [Stated(label, None)]
    return [replace(stated, text=label) for stated in found]
