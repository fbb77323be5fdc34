"""A site's own table of level, area and volume."""

from collections import defaultdict

import numpy as np
import pandas as pd

from headpond.config.base import TableFile
from headpond.errors import InputError
from headpond.inputs.tables import Row, Table, is_number, read_table
from headpond.inputs.units.labels import LEVEL_WORDS, units_in, words_of
from headpond.inputs.units.text import MEASURES, MULTIPLIERS
from headpond.names import as_key

_COLUMNS = ("height_m", "level_m", "area_km2", "volume_mcm", "crest_length_m", "fill_m3", "dam_cost")
# The words that name each column, the kind of its unit, and our unit in SI. The first that fits is taken.
_HEADINGS = {
    "crest_length_m": ({"crest"}, "length", 1.0),
    "fill_m3": ({"fill", "embankment"}, "volume", 1.0),
    "height_or_level": ({"height", "depth", "altura", "hauteur", "stage"}, "length", 1.0),
    "level_m": (LEVEL_WORDS | {"rl", "el", "wl", "fsl", "contour"}, "length", 1.0),
    "area_km2": ({"area", "surface", "superficie", "flache"}, "area", 1e6),
    "volume_mcm": ({"volume", "vol", "storage", "stor", "capacity", "content", "contents", "volumen"}, "volume", 1e6),
}
# A heading with any other word, such as `live` or `shoreline`, may mean something else.
_QUALIFIERS = {
    "gross",
    "total",
    "cumulative",
    "water",
    "reservoir",
    "lake",
    "pool",
    "surface",
    "flooded",
    "stored",
    "in",
}
_UPWARD = {"level_m", "height_m", "height_or_level"}
# Volume ÷ (area × height) is 1 for a tank and 1/3 for a V. These limits are loose, to catch only a wrong unit.
_LEAST_FULLNESS, _MOST_FULLNESS = 0.02, 2.0


def _meaning(heading: str, unit_below: str) -> tuple[str, float] | None:
    """Our name for a column, and the factor to our unit."""
    key = as_key(heading)
    if key in _COLUMNS and heading.lower() != "height (m)" and (not unit_below or key == "dam_cost"):
        return key, 1.0
    words = {word for word in words_of(heading.split("(")[0].split("[")[0]) if word not in MEASURES | MULTIPLIERS}
    stated = units_in(f"({unit_below})" if unit_below else heading.lower().replace("cumulative", ""), short=True)
    unit, words = stated[0].unit if len(stated) == 1 else None, words - {"length"} if "crest" in words else words
    for name, (names, kind, size) in _HEADINGS.items():
        known = names | _QUALIFIERS | ({"volume"} if name == "fill_m3" else set())
        if unit and (unit.kind, unit.per) == (kind, "step") and words & names and words <= known:
            return key if key in _COLUMNS else name, unit.size / size
    return None


def _columns(table: Table, header: Row, below: Row) -> dict[str, tuple[int, float]]:
    """By our name, each one's place and factor. Its unit may stand in the line below the headings."""
    found, keys = defaultdict(list), [as_key(cell) for cell in header.cells]
    has_units = len(below.cells) > 1 and not any(map(is_number, below.cells))
    for column, heading in enumerate(map(str, header.cells)):
        unit_below = str(below[column]).strip("()[]-") if has_units else ""
        meaning = _meaning(heading, unit_below)
        if meaning and meaning[0] == "height_m" and heading.lower() == "height (m)":
            meaning = "height_or_level", meaning[1]
        if meaning and (keys[column] in _COLUMNS or meaning[0] not in keys):  # Our own headings outrank others.
            found[meaning[0]].append((column, meaning[1]))
    if "height_or_level" in found and "height_m" not in keys and _UPWARD & set(found) != {"height_or_level"}:
        del found["height_or_level"]
    for name, columns in found.items():
        if len(columns) > 1 and "area_km2" in found and "volume_mcm" in found:
            headings = " and ".join(f"'{header[column]}'" for column, _ in columns)
            raise table.error(header, f"two columns give {name}: {headings}", "Rename or remove one.")
    return {name: columns[0] for name, columns in found.items() if columns}


def _find_columns(table: Table) -> tuple[dict[str, tuple[int, float]], list[Row]]:
    lacking = "level, area or volume"
    for header, below in zip(table.rows[:100], table.rows[1:], strict=False):
        columns = {} if any(map(is_number, header.cells)) else _columns(table, header, below)
        needed = {
            "level or height": _UPWARD,
            "area": {"area_km2"},
            "volume": {"volume_mcm"},
        }
        absent = [what for what, names in needed.items() if not names & set(columns)]
        if not absent:
            return columns, [row for row in table.body(header) if row is not below or any(map(is_number, row.cells))]
        lacking = " or ".join(absent) if len(absent) < 3 else lacking
    mend = "Head them like `Level (m)`, `Area (ha)` and `Volume (hm3)`, each with its unit."
    raise InputError(table.file, f"its columns were not found: none plainly gives the {lacking} in a known unit", mend)


def _are_levels(rows: pd.DataFrame) -> bool:
    """`Height (m)` may be above the sea. A depth of water starts near zero."""
    low = rows.loc[rows["height_or_level"].idxmin()]
    # Even a gorge that flares as a trumpet holds the fifth power of its share of the height.
    return bool(
        low["volume_mcm"] < (low["height_or_level"] / rows["height_or_level"].max()) ** 5 * rows["volume_mcm"].max() / 2
    )


def _figures(table: Table, spec: TableFile) -> tuple[pd.DataFrame, list[Row]]:
    """The numbers from the lowest level up, and the file's lines by the numbers' index."""
    columns, lines = _find_columns(table)
    lines = [line for line in lines if len(line.cells) > 1]
    values = table.numbers((line, line[column]) for line in lines for column, _ in columns.values())
    factors = [factor for _, factor in columns.values()]
    rows = pd.DataFrame(np.reshape(values, (-1, len(columns))) * factors, columns=list(columns))
    rows = rows.dropna(axis=1, how="all")
    if len(rows) < 2 or not {"area_km2", "volume_mcm"} < set(rows):
        raise InputError(spec.file, "it has under two rows of figures", "Give at least two levels.")
    if (incomplete := rows.isna().any(axis=1)).any():
        raise table.error(lines[incomplete.idxmax()], "a value is missing", "Fill it, or remove the row.")
    if "height_or_level" in rows:
        name = "level_m" if "height_m" in rows or ("level_m" not in rows and _are_levels(rows)) else "height_m"
        rows = rows.assign(**{name: rows.get(name, rows["height_or_level"])}).drop(columns="height_or_level")
    return rows.sort_values("height_m" if "height_m" in rows else "level_m"), lines


def _rows_out_of_order(rows: pd.DataFrame) -> pd.Series:
    steps = rows[["height_m", "volume_mcm", "area_km2"]].diff()
    falling = (steps["height_m"] <= 0) | (steps["volume_mcm"] <= 0) | (steps["area_km2"] < 0)
    return falling | (rows.drop(columns="level_m", errors="ignore") < 0).any(axis=1)


def read_site_table(spec: TableFile, bed_m: float | None) -> pd.DataFrame:
    """Rows from the empty pool up, with both `height_m` and `level_m`. The levels are NaN if no bed is known."""
    table = read_table(spec)
    rows, lines = _figures(table, spec)
    starts_empty = rows["volume_mcm"].iloc[0] <= 0
    if "height_m" not in rows:
        if bed_m is None and not starts_empty:
            raise InputError(
                spec.file, "its levels give no heights", "Set the site's bed_m, or add the row of zero volume."
            )
        rows["height_m"] = rows["level_m"] - (rows["level_m"].iloc[0] if bed_m is None else bed_m)
    if (wrong := _rows_out_of_order(rows)).any():
        raise table.error(
            lines[wrong.idxmax()], "its figures are negative, or do not rise with the level", "Correct the row."
        )
    top = rows.iloc[-1]
    if not _LEAST_FULLNESS < top["volume_mcm"] / (top["area_km2"] * top["height_m"] + 1e-12) < _MOST_FULLNESS:
        raise InputError(
            spec.file, "its volume cannot lie under its area and height", "Check the units in its headings."
        )
    if "level_m" not in rows:
        rows["level_m"] = rows["height_m"] + (np.nan if bed_m is None else bed_m)
    if not starts_empty:
        empty = pd.DataFrame(0.0, [0], rows.columns).assign(level_m=rows["level_m"].iloc[0] - rows["height_m"].iloc[0])
        rows = pd.concat([empty, rows])
    return rows.reset_index(drop=True)
