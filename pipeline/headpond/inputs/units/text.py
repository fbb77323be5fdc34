"""Units as hydrologists write them. A unit is understood whole, or not at all.

    text       1000 m³/day
    tokens     1000, m to the power 3, a slash, day
    factors    1000 × meter³ × day⁻¹
    unit       Unit(kind="volume", per="second", size=0.011574)

The words are those of `spellings.py`, and Pint multiplies the factors.
"""

import math
import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, NamedTuple

from headpond.inputs.units.spellings import MEASURES, MULTIPLIERS, TIMES, plain_spelling
from headpond.units import Array

if TYPE_CHECKING:
    import pint

Kind = Literal["volume", "length", "area", "energy", "heat", "price"]
Per = Literal["step", "second", "month"]

_BASES: dict[Kind, str] = {
    "volume": "meter**3",
    "length": "meter",
    "area": "meter**2",
    "energy": "joule",
    "heat": "joule/meter**2",
    "price": "money/megawatt_hour",
}
_PERIODS: dict[Per, str] = {"step": "1", "second": "second", "month": "calendar_month"}
_NEVER_RATES = ("price", "area")
_LENGTHS = ("meter", "foot", "inch", "mile")
_TOKEN = re.compile(
    r"""
    (?P<times> \bx[ ]? | \*[ ]? )?                          # The x of x1000
    (?P<number> 10\^-?\d+ | \d+(?:\.\d+)?(?:e[+-]?\d+)? )   # 10^6, 1000 or 1e6
    | (?P<sign> [$€£¥₹¢%/] )
    | (?P<word> [^\W\d_]+ ) (?:
        \^? (?P<power> -?[123] ) (?![\d]|\.\d)              # m3, m^3 or s-1
        | (?P<digits> \d+ )                                 # Other digits are part of the word: q10, navd88
    )?
    """,
    re.VERBOSE,
)
_NOT_PUNCTUATION = re.compile(r"[^\s.·*()\[\]-]")  # The ! of m3/s!


@dataclass(frozen=True)
class Unit:
    """`size` is in m, m², m³, J, J/m² or money per MWh, for each `per`. A `step` is a total, or no rate at all."""

    kind: Kind
    per: Per
    size: float

    def per_second(self, step_hours: Array | float, month_hours: Array | float) -> Array | float:
        """Its size as a rate, in steps and months of these lengths. A price stays as it is."""
        if self.per == "second" or self.kind == "price":
            return self.size
        hours = step_hours if self.per == "step" else month_hours
        return self.size / (hours * 3600)


class Factor(NamedTuple):
    name: str  # As Pint spells it.
    power: int


@dataclass(frozen=True)
class Token:
    """A word or a sign with its power, or a number. An empty token stands for the start or the end of the text."""

    word: str = ""
    power: int | None = None
    number: float | None = None
    times: bool = False  # Written as × 1000.

    @property
    def measure(self) -> Factor | None:
        """What it measures in, if it is a unit of anything but time."""
        with_power = f"{self.word}^{self.power}"
        if with_power in MEASURES:  # `Mm3` is a million m³, and not a cube of `mm`.
            return Factor(MEASURES[with_power], 1)
        if self.word in MEASURES:
            return Factor(MEASURES[self.word], self.power or 1)
        return None

    @property
    def scales(self) -> bool:
        """Whether it could be a multiplier: only powers of ten are."""
        if self.number is None:
            return self.word in MULTIPLIERS
        return 0 < self.number < math.inf and math.log10(self.number).is_integer()

    @property
    def has_negative_power(self) -> bool:
        return self.power is not None and self.power < 0


def tokens_of(plain: str) -> list[Token]:
    """The tokens of a text in plain spelling. Punctuation is passed over."""
    tokens = []
    for match in _TOKEN.finditer(plain):
        if match["number"]:
            number = float(match["number"].replace("10^", "1e"))
            tokens.append(Token(number=number, times=bool(match["times"])))
        elif match["sign"]:
            tokens.append(Token(match["sign"]))
        elif match["power"]:
            tokens.append(Token(match["word"], int(match["power"])))
        else:
            tokens.append(Token(match["word"] + (match["digits"] or "")))
    return tokens


@cache
def _registry() -> "pint.UnitRegistry":
    import pint  # It takes over half a second.

    registry: pint.UnitRegistry = pint.UnitRegistry()
    registry.define("calendar_month = [calendar_month]")
    registry.define("money = [money]")
    return registry


def _are_plain_numbers(factors: list[Factor]) -> bool:
    return all(factor.name[0].isdigit() and " " not in factor.name for factor in factors)


def _power_of_time(time: Token, before: list[Factor], sign: int) -> int | None:
    """The power of a word of time, or None if it may be no such word. `sign` is -1 after a slash."""
    if time.power:
        return sign * time.power
    if sign < 0:
        return -1
    if len(time.word) == 1 and time.word not in ("s", "d", "h"):
        return None  # The `a` of `m3 a` may be a year, or a name.
    # Column names drop the slash, as in `m3s` and `mm_day`. But `cfs day` and `MW h` are totals.
    follows_a_rate = any("second" in factor.name or "watt" in factor.name for factor in before)
    return 1 if follows_a_rate else -1


def _factors(tokens: list[Token]) -> list[Factor] | None:
    """None if a token has no place in a unit. All that follows a slash divides, as in `l/s km2`."""
    factors: list[Factor] = []
    sign = 1
    count: float = 1  # Of the next word of time.
    for token, after in pairwise([*tokens, Token()]):
        if token.word == "/":
            sign = -1
            factors = factors or [Factor("money", 1)]  # As in `per MWh`.
        elif token.number and not token.times and factors and after.word in TIMES:
            count = token.number  # As in `per 3 hours`.
        elif token.scales and _are_plain_numbers(factors):
            factors.append(Factor(MULTIPLIERS.get(token.word, repr(token.number)), 1))
        elif token.word in TIMES and factors:
            power = _power_of_time(token, factors, sign)
            if power is None:
                return None
            factors.append(Factor(f"{count} {TIMES[token.word]}", power))
            count = 1
        elif token.measure:
            if factors and factors[-1].name.endswith("money"):
                sign = -1  # As in `eur_mwh`.
            factors.append(Factor(token.measure.name, sign * token.measure.power))
        else:
            return None
    return factors


@cache
def _product(factors: tuple[Factor, ...]) -> Unit | None:
    """The unit that the factors make, if it is of a kind that Headpond reads."""
    registry = _registry()
    quantity = registry.Quantity(1.0)
    for name, power in factors:
        quantity = quantity * registry.Quantity(name) ** power
    for kind, base in _BASES.items():
        for per, period in _PERIODS.items():
            ratio = quantity * registry.Quantity(period) / registry.Quantity(base)
            if ratio.dimensionless and (per == "step" or kind not in _NEVER_RATES):
                # To 12 digits, so that a round factor stays round.
                return Unit(kind, per, float(f"{ratio.to('').magnitude:.12g}"))
    return None


def unit_of(tokens: list[Token]) -> Unit | None:
    """None unless the tokens make one unit, with none to spare."""
    if not any(token.measure for token in tokens) or tokens[-1].word == "/":
        return None
    factors = _factors(tokens)
    if not factors:
        return None
    lengths = [factor for factor in factors if factor.name.endswith(_LENGTHS) and factor.power > 0]
    if len(lengths) > 1:
        return None  # `m m3` and `ft ft` are slips, not volumes and areas.
    return _product(tuple(factors))


def parse_unit(text: str) -> Unit | None:
    """None unless every part of the text is understood."""
    plain = plain_spelling(text)
    between_tokens = _TOKEN.sub("", plain)
    if _NOT_PUNCTUATION.search(between_tokens) or plain.lstrip().startswith("-"):
        return None
    return unit_of(tokens_of(plain))
