"""The words for units, and what each means to Pint, the library that does the arithmetic.

`plain_spelling` first brings a text to one form, so that the lists can be short:

    Thousands of Acre-Feet per Day    thousands af / day
    m³ s⁻¹                            m^3 s^-1

Pint's own names would mislead here: it reads `Mm3` as cubic megametres, and `ml` as millilitres.
"""

import re
import unicodedata

from headpond.names import without_accents


def _spellings(table: dict[str, str]) -> dict[str, str]:
    """Turns each meaning's list of words into each word's meaning."""
    meanings = {}
    for meaning, words in table.items():
        for word in words.split():
            meanings[word] = meaning
    return meanings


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
        "1e6 meter**3": "mcm mcum mmc mm^3",
        "1e9 meter**3": "bcm gm^3",
        "liter": "l liter liters litre litres",
        "1e6 liter": "ml megaliter megaliters megalitre megalitres",
        "1e9 liter": "gl gigaliter gigaliters gigalitre gigalitres",
        "foot**3": "cuft",
        "1e6 foot**3": "mcft mmcf",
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

_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")  # The power in m³ or s⁻¹
_PLAIN_SIGNS = str.maketrans("−–×_", "--* ")
# Each pattern and what replaces it, in this order.
_PHRASES = (
    (r"\^[({](-?\d+)[)}]", r"^\1"),  # s^(-1)
    (r"/ ?\(([^()]*)\)", r"/\1"),  # l/(s km2)
    (r"\bac(re)?s?[-. ]*f(ee|oo)?t\b", "af"),  # acre-feet, ac ft
    (r"\bsec(ond)?-f(ee|oo)?t\b", "cfs"),  # second-feet
    (r"\bu\.?s\.? gal(lon)?s?\b", "usgal"),  # u.s. gallons
    (r"\b(imp(erial)?|uk)\.? gal(lon)?s?\b", "impgal"),  # imperial gallons
    (r"\b(cubic|cu)[. ]+([a-z]+)", r"\2^3"),  # cubic feet, cu. m
    (r"\b(square[. ]+|sq[. ]*)([a-z]+)", r"\2^2"),  # square miles, sqkm
    (r"\b(us|r|a|au|c|ca|nz)\$", "$"),  # us$
    (r"\bsek(?= ?/)", "currency"),  # sek/mwh is in kronor, but m3/sek in seconds
    (r"\b(thousands|millions|billions|millones) (of|de)\b", r"\1"),  # millions of m3
    (r"\bmiles de\b", "thousand"),  # miles de m3
    (r"\bof water( equivalent)?\b", ""),  # m of water equivalent
    (r"\b(per|por|par|pro)\b|\ban?\b(?= (second|hour|day|month|year)\b)", "/"),  # mm per day, mm a year
    (r"(?<!\d)['’]?000'?s?\b(?<!\d[.,]000)", "1000"),  # '000 m3, 000s
    (r"(?<=\d),(?=000\b)", ""),  # 1,000 cfs
    (r"\b(10+)'?s( of)?\b", r"\1"),  # 1000s of cfs
)
# Where the capitals decide.
_BY_CASE = (
    (r"\bM[ .]m\^?3\b", "mcm"),  # M m3, where `m m3` is a slip
    (r"\bm[lL](?= ?(/|per) ?s(ec(ond)?)?\b| s\^?-1)", "milli l"),  # ml/s is no megalitre a second, and is asked about
)


def _with_caret(superscript: re.Match[str]) -> str:
    return "^" + unicodedata.normalize("NFKC", superscript[0])


def plain_spelling(text: str) -> str:
    """In lower case, with one spelling of powers and of the units that take several words."""
    text = text.replace("Â", "")  # `mÂ³` is `m³` in UTF-8, opened as Windows text.
    text = _SUPERSCRIPTS.sub(_with_caret, text)
    for pattern, spelling in _BY_CASE:
        text = re.sub(pattern, spelling, text)
    text = without_accents(text).casefold()
    text = text.replace("**", "^").translate(_PLAIN_SIGNS)
    for pattern, spelling in _PHRASES:
        text = re.sub(pattern, spelling, text)
    return text
