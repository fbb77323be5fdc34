"""Units as hydrologists write them. A unit is understood whole, or not at all."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

from headpond.names import without_accents
from headpond.units import Array

if TYPE_CHECKING:
    import pint

Kind = Literal["volume", "length", "area", "energy", "heat", "price"]
Per = Literal["step", "second", "month"]


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in table.items() for word in words.split()}


# Pint's own names would mislead here: it reads `Mm3` as cubic megametres, and `ml` as millilitres.
TIMES = _spellings(
    {
        "second": "s sec secs second seconds seg segundo seconde sek",
        "minute": "min minute minutes",
        "hour": "h hr hrs hour hours",
        "day": "d day days j jour dia tag",
        "week": "wk week",
        "calendar_month": "mo mon month months mth mois mes monat",
        "julian_year": "a an ano y yr year years annum jahr",
    }
)
MULTIPLIERS = _spellings(
    {
        "1e3": "thousand thousands",
        "1e5": "lakh lakhs",
        "1e6": "million millions mio mln millones milhoes millionen",
        "1e9": "billion billions",
    }
)
MEASURES = _spellings(
    {
        "meter": "m meter meters metre metres masl mamsl maod mahd msnm",
        "millimeter": "mm millimeter millimeters millimetre millimetres",
        "centimeter": "cm centimeter centimeters centimetre centimetres",
        "kilometer": "km kilometer kilometers kilometre kilometres",
        "hectometer": "hm hectometer hectometers hectometre hectometres",
        "foot": "ft foot feet",
        "inch": "in inch inches",
        "mile": "mi mile miles",
        "1e6 meter**2": "mm^2",
        "hectare": "ha hectare hectares",
        "43560 foot**2": "ac acre acres",
        "meter**3": "cum cbm",
        "1e3 meter**3": "dam^3",
        "1e6 meter**3": "mcm mcum mm^3",
        "1e9 meter**3": "bcm gm^3",
        "liter": "l liter liters litre litres",
        "1e6 liter": "ml megaliter megaliters megalitre megalitres",
        "1e9 liter": "gl gigaliter gigaliters gigalitre gigalitres",
        "foot**3": "cuft",
        "1e9 foot**3": "tmc tmcft",
        "43560 foot**3": "af",
        "43560e3 foot**3": "kaf taf",
        "43560e6 foot**3": "maf",
        "US_liquid_gallon": "usgal",
        "imperial_gallon": "impgal",
        "meter**3/second": "cumec cumecs cms",
        "liter/second": "lps",
        "1e6 liter/day": "mld",
        "foot**3/second": "cfs cusec cusecs",
        "1e3 foot**3/second": "kcfs",
        "foot**3/second/mile**2": "cfsm",
        "decimeter**3": "kg",  # Of water.
        "watt": "w",
        "kilowatt": "kw",
        "megawatt": "mw megawatt megawatts",
        "gigawatt": "gw",
        "kilowatt_hour": "kwh",
        "megawatt_hour": "mwh",
        "gigawatt_hour": "gwh",
        "money": "currency dollar dollars euro euros rs kr $ € £ ¥ ₹ usd eur gbp chf nok dkk isk pln czk huf ron "
        "bgn rsd uah try rub gel cad aud nzd brl clp cop pen ars mxn inr pkr npr lkr bdt cny rmb jpy krw php idr myr "
        "thb vnd zar kes tzs ugx etb ngn ghs zmw egp mad",
        "0.01 money": "c ct cts cent cents usc p pence ¢ øre ore",
    }
)
_BASES: dict[Kind, str] = {
    "volume": "meter**3",
    "length": "meter",
    "area": "meter**2",
    "energy": "joule",
    "heat": "joule/meter**2",
    "price": "money/megawatt_hour",
}
_PERIODS: dict[Per, str] = {"step": "1", "second": "second", "month": "calendar_month"}
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_PHRASES = (
    (r"\^[({](-?\d+)[)}]", r"^\1"),
    (r"/ ?\(([^()]*)\)", r"/\1"),
    (r"\bac(re)?s?[-. ]*f(ee|oo)?t\b", "af"),
    (r"\bsec(ond)?-f(ee|oo)?t\b", "cfs"),
    (r"\bu\.?s\.? gal(lon)?s?\b", "usgal"),
    (r"\b(imp(erial)?|uk)\.? gal(lon)?s?\b", "impgal"),
    (r"\b(cubic|cu)[. ]+([a-z]+)", r"\2^3"),
    (r"\b(square[. ]+|sq[. ]*)([a-z]+)", r"\2^2"),
    (r"\b(us|r|a|au|c|ca|nz)\$", "$"),
    (r"\bsek(?= ?/)", "currency"),
    (r"\b(thousands|millions|billions|millones) (of|de)\b", r"\1"),
    (r"\bmiles de\b", "thousand"),
    (r"\bof water( equivalent)?\b", ""),
    (r"\b(per|por|par|pro)\b|\ban?\b(?= (second|hour|day|month|year)\b)", "/"),
    (r"(?<!\d)['’]?000'?s?\b(?<!\d[.,]000)", "1000"),
    (r"(?<=\d),(?=000\b)", ""),
    (r"\b(10+)'?s( of)?\b", r"\1"),
)
_TOKEN = re.compile(
    r"(?P<times>\bx ?|\* ?)?(?P<number>10\^-?\d+|\d+(?:\.\d+)?(?:e[+-]?\d+)?)"
    r"|(?P<sign>[$€£¥₹¢%/])|(?P<word>[^\W\d_]+)(?:\^?(?P<power>-?[123])(?![\d]|\.\d)|(?P<digits>\d+))?"
)


@dataclass(frozen=True)
class Unit:
    """`size` is in m, m², m³, J, J/m² or money per MWh, for each `per`. A `step` is a total, or no rate at all."""

    kind: Kind
    per: Per
    size: float

    def per_second(self, step_hours: Array | float, month_hours: Array | float) -> Array | float:
        hours = {"step": step_hours, "month": month_hours}.get(self.per)
        return self.size if hours is None or self.kind == "price" else self.size / (hours * 3600)


@dataclass(frozen=True)
class Token:
    word: str = ""
    power: int | None = None
    number: float | None = None
    times: bool = False  # Written as × 1000.

    @property
    def measure(self) -> tuple[str, int] | None:
        """Its name for Pint, and its power."""
        if name := MEASURES.get(f"{self.word}^{self.power}"):
            return name, 1
        return (MEASURES[self.word], self.power or 1) if self.word in MEASURES else None

    @property
    def scales(self) -> bool:
        """Whether it could be a multiplier: only powers of ten are."""
        if self.number is None:
            return self.word in MULTIPLIERS
        return 0 < self.number < math.inf and math.log10(self.number).is_integer()


def plain_spelling(text: str) -> str:
    """In lower case, with one spelling of powers and of the units that take several words."""
    text = _SUPERSCRIPTS.sub(lambda raised: "^" + unicodedata.normalize("NFKC", raised[0]), text.replace("Â", ""))
    text = without_accents(text).casefold().replace("**", "^").translate(str.maketrans("−–×_", "--* "))
    for pattern, spelling in _PHRASES:
        text = re.sub(pattern, spelling, text)
    return text


def tokens_of(plain: str) -> list[Token]:
    tokens = []
    for match in _TOKEN.finditer(plain):
        if number := match["number"]:
            tokens.append(Token(number=float(number.replace("10^", "1e")), times=bool(match["times"])))
        elif match["sign"]:
            tokens.append(Token(match["sign"]))
        else:
            tokens.append(Token(match["word"] + (match["digits"] or ""), int(match["power"] or 0) or None))
    return tokens


@cache
def _registry() -> "pint.UnitRegistry":
    import pint  # It takes over half a second.

    registry: pint.UnitRegistry = pint.UnitRegistry()
    registry.define("calendar_month = [calendar_month]")
    registry.define("money = [money]")
    return registry


def _factors(tokens: list[Token]) -> list[tuple[str, int]] | None:
    """Each factor and its power. All that follows a slash divides, as in `l/s km2`."""
    factors, sign, count = list[tuple[str, int]](), 1, None
    for token, after in pairwise([*tokens, Token()]):
        if token.word == "/":
            sign = -1
            factors = factors or [("money", 1)]  # As in `per MWh`.
        elif token.number and not token.times and factors and after.word in TIMES:
            count = token.number  # As in `per 3 hours`.
        elif token.scales and all(name[0].isdigit() and " " not in name for name, _ in factors):
            factors.append((MULTIPLIERS.get(token.word, repr(token.number)), 1))
        elif token.word in TIMES and factors:
            # Column names drop the slash, as in `m3s` and `mm_day`. But `cfs day` and `MW h` are totals.
            is_rate = any("second" in name or "watt" in name for name, _ in factors)
            if token.power is None and sign > 0 and len(token.word) == 1 and token.word not in ("s", "d", "h"):
                return None
            power = sign * token.power if token.power else 1 if is_rate and sign > 0 else -1
            factors.append((f"{count or 1} {TIMES[token.word]}", power))
            count = None
        elif token.measure:
            if factors and factors[-1][0].endswith("money"):
                sign = -1  # As in `eur_mwh`.
            factors.append((token.measure[0], sign * token.measure[1]))
        else:
            return None
    return factors if tokens and tokens[-1].word != "/" else None


@cache
def _unit(factors: tuple[tuple[str, int], ...]) -> Unit | None:
    registry = _registry()
    quantity = registry.Quantity(1.0)
    for name, power in factors:
        quantity = quantity * registry.Quantity(name) ** power
    for kind, base in _BASES.items():
        for per, period in _PERIODS.items():
            ratio = quantity * registry.Quantity(period) / registry.Quantity(base)
            if ratio.dimensionless and (per == "step" or kind not in ("price", "area")):
                # To 12 digits, so that a round factor stays round.
                return Unit(kind, per, float(f"{ratio.to('').magnitude:.12g}"))
    return None


def unit_of(tokens: list[Token]) -> Unit | None:
    factors = _factors(tokens)
    if not factors or sum(token.measure is not None for token in tokens) == 0:
        return None
    # `m m3` and `ft ft` are slips, not volumes and areas.
    lengths = [power > 0 for name, power in factors if name.endswith(("meter", "foot", "inch", "mile"))]
    return None if lengths.count(True) > 1 else _unit(tuple(factors))


def parse_unit(text: str) -> Unit | None:
    """None unless every part of the text is understood."""
    plain = plain_spelling(text)
    if re.search(r"[^\s.·*()\[\]-]", _TOKEN.sub("", plain)) or plain.lstrip().startswith("-"):
        return None
    return unit_of(tokens_of(plain))
