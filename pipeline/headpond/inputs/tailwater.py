"""A tailwater curve: the level below a plant's turbines, against the dam's whole outflow."""

import numpy as np

from headpond.config.base import TableFile
from headpond.config.sites import TailwaterCurve
from headpond.errors import InputError
from headpond.inputs.tables import HEADER_ROWS, Row, has_numbers, read_table
from headpond.inputs.units.labels import units_in
from headpond.units import Array

_SAMPLES = 129  # Of a polynomial, closer together at low flows.


def _columns(header: Row, below: Row) -> dict[str, list[tuple[int, float]]]:
    """Of flows and of levels: each one's place, and the factor to m³/s or m. A unit may stand below its heading."""
    found: dict[str, list[tuple[int, float]]] = {"flow": [], "level": []}
    for place, heading in enumerate(header.cells):
        unit_below = "" if has_numbers(below) else str(below[place]).strip("()[]-")
        stated = units_in(f"({unit_below})" if unit_below else str(heading).lower(), short=True)
        unit = stated[0].unit if len(stated) == 1 else None
        if unit is None:
            continue
        if (unit.kind, unit.per) == ("volume", "second"):
            found["flow"].append((place, unit.size))
        elif (unit.kind, unit.per) == ("length", "step"):
            found["level"].append((place, unit.size))
    return found


def _read_pairs(spec: TableFile) -> Array:
    table = read_table(spec)
    for header, below in zip(table.rows[:HEADER_ROWS], table.rows[1:], strict=False):
        found = _columns(header, below)
        if has_numbers(header) or len(found["flow"]) != 1 or len(found["level"]) != 1:
            continue
        places, factors = zip(*found["flow"], *found["level"], strict=True)
        rows = [row for row in table.body(header) if has_numbers(row) or (len(row.cells) > 1 and row is not below)]
        pairs = np.reshape(table.numbers((row, row[place]) for row in rows for place in places), (-1, 2))
        if (is_blank := np.isnan(pairs).any(axis=1)).any():
            raise table.error(rows[int(is_blank.argmax())], "a value is missing", "Fill it, or remove the row.")
        return np.asarray(pairs * factors)
    mend = "Head them like `Outflow (m3/s)` and `Level (m)`, each with its unit."
    raise InputError(spec.file, "it does not plainly have one column of flows and one of levels", mend)


def read_tailwater(name: str, given: TailwaterCurve, most_m3s: float = 1.0) -> tuple[Array, Array]:
    """Rising outflows in m³/s, from 0, and their levels in m. Under its first row, a table is level.

    A polynomial is read up to `most_m3s`. Where it turns down, as fits do beyond their data, it stays level.
    """
    if not isinstance(given, TableFile) and np.ndim(given) == 1:
        flows_m3s = most_m3s * np.linspace(0, 1, _SAMPLES) ** 2
        return flows_m3s, np.maximum.accumulate(np.polyval(np.array(given), flows_m3s))
    pairs = _read_pairs(given) if isinstance(given, TableFile) else np.array(given, dtype=float)
    flows_m3s, levels_m = pairs[np.argsort(pairs[:, 0])].T
    if not len(pairs) or flows_m3s[0] < 0 or (np.diff(flows_m3s) <= 0).any() or (np.diff(levels_m) < 0).any():
        source = given.file if isinstance(given, TableFile) else f"sites.{name}.tailwater"
        mend = "Give each outflow once, and then its level."
        raise InputError(source, "its levels do not rise with the outflow", mend)
    if flows_m3s[0] > 0:
        return np.r_[0.0, flows_m3s], np.r_[levels_m[0], levels_m]
    return flows_m3s, levels_m
