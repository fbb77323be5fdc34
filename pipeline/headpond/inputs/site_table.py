"""A site's own table of level, area and volume."""

import numpy as np
import pandas as pd

from headpond.config.base import TableFile
from headpond.errors import InputError
from headpond.inputs.tables import Row, Table, read_table

_COLUMNS = ("height_m", "level_m", "area_km2", "volume_mcm", "crest_length_m", "fill_m3", "dam_cost")
# Volume ÷ (area × height) is 1 for a tank and 1/3 for a V. These limits are loose, to catch only a wrong unit.
_LEAST_FULLNESS, _MOST_FULLNESS = 0.02, 2.0


def _figures(table: Table, spec: TableFile) -> tuple[pd.DataFrame, list[Row]]:
    """The numbers from the lowest level up, and the file's lines by the numbers' index."""
    found = table.under({"height_m", "area_km2", "volume_mcm"}, {"level_m", "area_km2", "volume_mcm"})
    if found is None:
        raise InputError(
            spec.file, "its columns were not found", "Head them height_m or level_m, area_km2, volume_mcm."
        )
    columns, lines = found
    names = [name for name in _COLUMNS if name in columns]
    lines = [line for line in lines if len(line.cells) > 1]
    values = table.numbers((line, line[columns[name]]) for line in lines for name in names)
    rows = pd.DataFrame(np.reshape(values, (-1, len(names))), columns=names).dropna(axis=1, how="all")
    if len(rows) < 2 or not {"area_km2", "volume_mcm"} < set(rows):
        raise InputError(spec.file, "it has under two rows of figures", "Give at least two levels.")
    if (incomplete := rows.isna().any(axis=1)).any():
        raise table.error(lines[incomplete.idxmax()], "a value is missing", "Fill it, or remove the row.")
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
            spec.file, "its volume cannot lie under its area and height", "Use million m³, km² and metres."
        )
    if "level_m" not in rows:
        rows["level_m"] = rows["height_m"] + (np.nan if bed_m is None else bed_m)
    if not starts_empty:
        empty = pd.DataFrame(0.0, [0], rows.columns).assign(level_m=rows["level_m"].iloc[0] - rows["height_m"].iloc[0])
        rows = pd.concat([empty, rows])
    return rows.reset_index(drop=True)
