"""A site's own table of level, area and volume.

    Survey of 1990
    Elevation (m),Area (ha),Capacity (ML)        level_m  area_km2  volume_mcm  height_m
    450,0,0                                          450         0           0         0
    500,200,40000                     gives          500         2          40        50
    540,400,120000                                   540         4         120        90

A level is above the sea, and a height above the river's bed. A heading such as `Height` or `Stage` may mean either, so
its column goes by the name `height_or_level` until the figures show which. `storage_physics.py` then holds the figures
to each other.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from headpond.config.base import StorageFile
from headpond.errors import InputError
from headpond.inputs import storage_physics as physics
from headpond.inputs.questions import asking_all, question
from headpond.inputs.tables import HEADER_ROWS, Row, Table, has_numbers, read_table
from headpond.inputs.units.labels import LEVEL_WORDS, units_in, word_set, words_of
from headpond.inputs.units.spellings import MEASURES, MULTIPLIERS
from headpond.inputs.units.text import Kind, Unit
from headpond.names import as_key
from headpond.notices import Notice


class _Heading(NamedTuple):
    """How a column is known: by one of these words, with a unit of this kind."""

    words: frozenset[str]
    kind: Kind
    our_unit_si: float  # In m, m² or m³.


class _Column(NamedTuple):
    place: int
    to_our_unit: float
    heading: str


_OUR_HEADINGS = ("height_m", "level_m", "area_km2", "volume_mcm", "crest_length_m", "fill_m3", "dam_cost")
# The first that fits is taken.
_OTHER_HEADINGS = {
    "crest_length_m": _Heading(word_set("crest"), "length", 1.0),
    "fill_m3": _Heading(word_set("fill embankment"), "volume", 1.0),
    "height_or_level": _Heading(word_set("height depth altura hauteur stage"), "length", 1.0),
    "level_m": _Heading(LEVEL_WORDS | word_set("rl el wl fsl contour"), "length", 1.0),
    "area_km2": _Heading(word_set("area surface superficie flache"), "area", 1e6),
    "volume_mcm": _Heading(
        word_set("volume vol storage stor capacity content contents volumen capacidad cumulative"), "volume", 1e6
    ),
}
# A heading with any other word, such as `live` or `shoreline`, may mean something else.
_GAINS = word_set("incremental increment partial")
_QUALIFIERS = word_set("gross total water reservoir lake pool surface flooded stored in") | _GAINS
_SUMMED = re.compile(r"(ac+umul|cumul|kumul)[^\W\d_]*", re.IGNORECASE)  # Accumulated, acumulado or cumulé
_DATUMS = word_set("navd ngvd usbr msl amsl asl aod ahd ngf nn nhn egm datum project local")
_VERTICAL = {"level_m", "height_m", "height_or_level"}
# A table needs one column of each of these.
_NEEDED = {"level or height": _VERTICAL, "volume": {"volume_mcm"}}
_KEYS = {"level": ("length", 1.0), "area": ("area", 1e6), "volume": ("volume", 1e6)}
# Volume ÷ (area × height) is 1 for a tank and 1/3 for a V. These limits are loose, to catch only a wrong unit.
_LEAST_FULLNESS = 0.02
_MOST_FULLNESS = 2.0
# A judgement: even in a gorge that flares like a trumpet, the volume grows no faster than this power of the depth.
_STEEPEST_POWER = 5
_LEAST_SHIFT_M = 0.05  # Between two datums. Less is rounding.


def _naming_words(heading: str) -> set[str]:
    """The words of a heading, without its unit."""
    before_brackets = _SUMMED.sub("cumulative", heading.split("(")[0].split("[")[0])
    words = {word for word in words_of(before_brackets) if word not in MEASURES and word not in MULTIPLIERS}
    if "crest" in words:
        words.discard("length")
    return words


def _stated_unit(heading: str, unit_below: str) -> Unit | None:
    # A cumulative flow is in doubt, but a cumulative volume is just what this table should hold.
    label = f"({unit_below})" if unit_below else _SUMMED.sub("", heading)
    stated = units_in(label, short=True)
    return stated[0].unit if len(stated) == 1 else None


def _meaning(heading: str, unit_below: str) -> tuple[str, float] | None:
    """Our name for a column, and the factor to our unit."""
    key = as_key(heading)
    is_ours = key in _OUR_HEADINGS and heading.lower() != "height (m)"  # That one may be a level.
    if is_ours and (not unit_below or key == "dam_cost"):
        return key, 1.0
    unit = _stated_unit(heading, unit_below)
    if unit is None or unit.per != "step":
        return None
    words = _naming_words(heading)
    for name, known in _OTHER_HEADINGS.items():
        allowed = known.words | _QUALIFIERS
        if name == "fill_m3":
            allowed |= {"volume"}
        elif name in _VERTICAL:
            allowed |= _DATUMS
        if unit.kind == known.kind and words & known.words and words <= allowed:
            return (key if is_ours else name), unit.size / known.our_unit_si
    return None


def _units_below(header: Row, below: Row) -> list[str]:
    """A unit may stand in the line below its heading."""
    has_units = len(below.cells) > 1 and not has_numbers(below)
    return [str(below[place]).strip("()[]-") if has_units else "" for place in range(len(header.cells))]


def _named_columns(table: Table, spec: StorageFile, header: Row, below: Row) -> dict[str, list[_Column]]:
    """Those that the project names, if this line has them."""
    keys, units, named = [as_key(cell) for cell in header.cells], _units_below(header, below), {}
    for key, (kind, our_unit_si) in _KEYS.items():
        if (given := getattr(spec, key)) is None:
            continue
        place = keys.index(as_key(given)) if as_key(given) in keys else int(given) - 1 if given.isdigit() else -1
        if not 0 <= place < len(keys):
            return {}
        heading = str(header[place])
        unit, meaning = _stated_unit(heading, units[place]), _meaning(heading, units[place])
        if unit is not None and unit.kind == kind:
            name = {"area": "area_km2", "volume": "volume_mcm"}.get(key, meaning[0] if meaning else "height_or_level")
            named[name] = [_Column(place, unit.size / our_unit_si, heading)]
        elif not given.isdigit():
            raise table.error(header, f"'{heading}' states no unit of {kind}", "Add it to the heading, in brackets.")
    return named


def _candidates(table: Table, spec: StorageFile, header: Row, below: Row) -> dict[str, list[_Column]]:
    """The columns that could give each of ours."""
    keys = [as_key(cell) for cell in header.cells]
    candidates: dict[str, list[_Column]] = {}
    for place, (heading, unit_below) in enumerate(zip(header.cells, _units_below(header, below), strict=True)):
        meaning = _meaning(str(heading), unit_below)
        if meaning is None:
            continue
        name, factor = meaning
        if keys[place] in _OUR_HEADINGS or name not in keys:  # Our own headings outrank others.
            candidates.setdefault(name, []).append(_Column(place, factor, str(heading)))
    has_plainer_column = "level_m" in candidates or "height_m" in candidates
    if has_plainer_column and "height_m" not in keys:
        candidates.pop("height_or_level", None)
    named = _named_columns(table, spec, header, below)
    if any(getattr(spec, key) for key in _KEYS) and not named:
        return {}
    if spec.level:
        candidates = {name: columns for name, columns in candidates.items() if name not in _VERTICAL}
    return candidates | named


def _require_area_or_none(table: Table, header: Row, below: Row, candidates: dict[str, list[_Column]]) -> None:
    """Areas that are there must not be passed over for want of a unit, or of a known name."""
    if "area_km2" in candidates:
        return
    for cell, unit_below in zip(header.cells, _units_below(header, below), strict=True):
        words, unit = words_of(str(cell)), _stated_unit(str(cell), unit_below)
        is_named = words & _OTHER_HEADINGS["area_km2"].words - {"surface"} or words == {"surface"}
        if is_named or (unit is not None and unit.kind == "area"):
            mend = "Head it like `Area (ha)`, or name it with `area`."
            raise table.error(header, f"'{cell}' does not plainly give the pool's area in a known unit", mend)


def _find_columns(table: Table, spec: StorageFile) -> tuple[dict[str, list[_Column]], list[Row]]:
    """The columns under the first line that names all that are needed, and the lines of figures."""
    lacking = "level or volume"
    for header, below in zip(table.rows[:HEADER_ROWS], table.rows[1:], strict=False):
        columns = {} if has_numbers(header) else _candidates(table, spec, header, below)
        absent = [what for what, names in _NEEDED.items() if names.isdisjoint(columns)]
        if not absent:
            _require_area_or_none(table, header, below, columns)
            without_units = [row for row in table.body(header) if row is not below or has_numbers(row)]
            return columns, [row for row in without_units if len(row.cells) > 1]
        if len(absent) < len(_NEEDED):
            lacking = " or ".join(absent)
    mend = (
        "Head them like `Level (m)`, `Area (ha)` and `Volume (hm3)`, each with its unit, or name them with `level`, "
        "`area` and `volume`."
    )
    raise InputError(table.file, f"its columns were not found: none plainly gives the {lacking} in a known unit", mend)


def _in_our_units(table: Table, columns: list[_Column], lines: list[Row]) -> dict[_Column, pd.Series]:
    """A value for each line."""
    cells = []
    for line in lines:
        cells += [(line, line[column.place]) for column in columns]
    numbers = np.reshape(table.numbers(cells), (-1, len(columns)))
    return {column: pd.Series(numbers[:, place] * column.to_our_unit) for place, column in enumerate(columns)}


def _one_of(table: Table, name: str, figures: dict[_Column, pd.Series], notices: list[Notice]) -> pd.Series:
    """Of columns that give the same thing in other units, on other datums, or as totals beside their increments."""
    (first, values), *others = figures.items()
    if not others:
        return values
    if name == "volume_mcm" and (totals := physics.totals_among(list(figures.values()))) is not None:
        return totals
    is_on_one_datum = name not in _VERTICAL or all(abs((values - other).mean()) < _LEAST_SHIFT_M for _, other in others)
    if name != "volume_mcm" and is_on_one_datum and all(physics.agree(values, other) for _, other in others):
        return values
    headings = " and ".join(f"'{column.heading}'" for column in figures)
    if name in _VERTICAL and all(physics.differ_by_a_constant(values, other) for _, other in others):
        text = (
            f"{table.file.name}: {headings} are on different datums, and the first is used. "
            "If the project's other levels are on another, name its column with `level`."
        )
        notices.append(Notice("input_interpreted", text))
        return values
    key = {"area_km2": "area", "volume_mcm": "volume"}.get(name, "level" if name in _VERTICAL else None)
    asked = InputError(table.file, f"two columns give {name}: {headings}", "Rename or remove one.")
    if key is None:
        raise asked
    raise question(InputError(asked.source, asked.cause, f"Name one with `{key}`."), **{key: first.heading})


def _are_levels(rows: pd.DataFrame) -> bool:
    """Whether the lowest row holds far too little water for its `height_or_level` to be a depth."""
    lowest = rows.loc[rows["height_or_level"].idxmin()]
    share_of_height = lowest["height_or_level"] / rows["height_or_level"].max()
    least_mcm = share_of_height**_STEEPEST_POWER * rows["volume_mcm"].max()
    return bool(lowest["volume_mcm"] < least_mcm / 2)


def _settle_height_or_level(rows: pd.DataFrame) -> None:
    """It is whichever of the two the table lacks. If it lacks both, the figures decide."""
    if "height_m" in rows:
        name = "level_m"
    elif "level_m" in rows:
        name = "height_m"
    else:
        name = "level_m" if _are_levels(rows) else "height_m"
    figures = rows.pop("height_or_level")
    if name not in rows:
        rows[name] = figures


def _figures(
    table: Table, candidates: dict[str, list[_Column]], lines: list[Row], least_rows: int, notices: list[Notice]
) -> pd.DataFrame:
    """The numbers from the lowest level up, indexed as the lines are."""
    figures = _in_our_units(table, [column for columns in candidates.values() for column in columns], lines)
    rows = pd.DataFrame()
    for name, columns in candidates.items():
        if filled := {column: figures[column] for column in columns if figures[column].notna().any()}:
            rows[name] = _one_of(table, name, filled, notices)
    is_one_pool = len(rows) == 1 and {"area_km2", "volume_mcm"} <= set(rows) and rows["volume_mcm"].iloc[0] > 0
    if len(rows) < (least_rows if is_one_pool else 2) or "volume_mcm" not in rows or _VERTICAL.isdisjoint(rows):
        raise InputError(table.file, "it has under two rows of figures", "Give at least two levels.")
    incomplete = rows.isna().any(axis=1)
    if incomplete.any():
        raise table.error(lines[incomplete.idxmax()], "a value is missing", "Fill it, or remove the row.")
    if "height_or_level" in rows:
        _settle_height_or_level(rows)
    return rows.sort_values("height_m" if "height_m" in rows else "level_m")


def _require_rising(table: Table, rows: pd.DataFrame, lines: list[Row]) -> None:
    rise = rows.filter(["height_m", "volume_mcm", "area_km2"]).diff()
    falling = (rise["height_m"] <= 0) | (rise < 0).any(axis=1)
    negative = (rows.drop(columns="level_m", errors="ignore") < 0).any(axis=1)
    wrong = falling | negative
    if wrong.any():
        cause = "its figures are negative, or do not rise with the level"
        raise table.error(lines[wrong.idxmax()], cause, "Correct the row.")


def _require_possible_shape(table: Table, top: pd.Series) -> None:
    tank_mcm = top["area_km2"] * top["height_m"]
    fullness = top["volume_mcm"] / (tank_mcm + 1e-12)  # The area may be zero.
    if not _LEAST_FULLNESS < fullness < _MOST_FULLNESS:
        cause = "its volume cannot lie under its area and height"
        raise InputError(table.file, cause, "Check the units in its headings.")


def _with_empty_pool(rows: pd.DataFrame) -> pd.DataFrame:
    empty = pd.DataFrame(0.0, index=[0], columns=rows.columns)
    empty["level_m"] = rows["level_m"].iloc[0] - rows["height_m"].iloc[0]
    return pd.concat([empty, rows])


def read_site_table(spec: StorageFile, bed_m: float | None, exists: bool = False) -> tuple[pd.DataFrame, list[Notice]]:
    """Rows from the empty pool up, with both `height_m` and `level_m`. The levels are NaN if no bed is known.

    A pool that `exists` may have only the one level at which it is held.
    """
    return asking_all(lambda asked: _read(asked, bed_m, exists), spec)


def _read(spec: StorageFile, bed_m: float | None, exists: bool) -> tuple[pd.DataFrame, list[Notice]]:
    table, notices = read_table(spec), list[Notice]()
    candidates, lines = _find_columns(table, spec)
    rows = physics.from_the_bed(_figures(table, candidates, lines, 1 if exists else 2, notices))
    starts_empty = rows["volume_mcm"].iloc[0] <= 0
    if "height_m" not in rows:
        if bed_m is None and not starts_empty:
            mend = "Set the site's bed_m, or add the row of zero volume."
            raise InputError(spec.file, "its levels give no heights", mend)
        datum_m = rows["level_m"].iloc[0] if bed_m is None else bed_m
        rows["height_m"] = rows["level_m"] - datum_m
    headed_as_gains = all(words_of(column.heading) & _GAINS for column in candidates["volume_mcm"])
    rows = physics.as_totals(rows, spec.file, headed_as_gains, notices)
    _require_rising(table, rows, lines)
    rows = physics.without_repeats(rows, spec.file)
    if "area_km2" in rows:
        _require_possible_shape(table, rows.iloc[-1])
        notices += physics.require_integral(rows, spec.file) + physics.dead_storage_notices(rows, spec.file, bed_m)
    else:
        rows = physics.with_areas(rows, spec.file, notices)
    if "level_m" not in rows:
        rows["level_m"] = np.nan if bed_m is None else rows["height_m"] + bed_m
    if not starts_empty:
        rows = _with_empty_pool(rows)
    return rows.reset_index(drop=True), notices
