"""A release's figures beside today's, one by one, and the differences that have been accepted.

`accepted/FORMAT.yaml` lists each figure that is no longer the release's: today's value, under the reason for it.
To see what a change has moved, in the form of that file:

    python tests/release/differences.py format_2 valley/project OUTPUT_FOLDER
"""

import json
import math
import re
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import interface
import pandas as pd
import yaml

HERE = Path(__file__).parent
ABSENT, PRESENT = "(absent)", "(present)"
# Each dam that is built has a raster and its rents, so which of those there are is a part of the answer.
OF_A_DAM = re.compile(r"inundation/.+|rents\.json dams\.[^.]+")
RELATIVE, ABSOLUTE = 1e-4, 1e-6  # The one tolerance, for every figure.
WORDING = ["message", "verdict", "text", "source"]  # Columns of prose, which may improve.
BOUND = "upper_bound"  # It belongs to the method that proves it, so it has a test of its own.
ROW_LABELS = ("site_id", "owner", "name", "place", "region", "use", "item", "quantity", "driver", "scenario", "scope")
ROW_LABELS += ("externals", "year", "month")


def _flattened(value, place):
    if isinstance(value, list):
        value = {_label(item, position): item for position, item in enumerate(value)}
    if not isinstance(value, dict):
        return {place: value}
    found = {}
    for key, item in value.items():
        if key != BOUND:
            found |= _flattened(item, f"{place}/{key}".lstrip("/"))
    return found


def _label(item, position):
    return item["site_id"] if isinstance(item, dict) and "site_id" in item else position


def _cells(path, labels):
    """Each row is named by its `labels` and, if others have the same, by its number among them."""
    table = pd.read_csv(path, keep_default_na=False, na_values=[""]).drop(columns=WORDING, errors="ignore")
    found, seen = {}, Counter()
    for row in table.astype(object).where(table.notna(), None).to_dict("records"):
        name = ", ".join(str(row.pop(label)) for label in labels)
        seen[name] += 1
        number = f" ({seen[name]})" if seen[name] > 1 else ""
        found |= _flattened(row, f"{path.name}/{name}{number}")
    return found


def _table_cells(release, folder):
    """Of the tables that the release stored, as they are in this folder."""
    found = {}
    for stored in sorted((HERE / release / "valley" / "results" / "tables").iterdir()):
        columns = pd.read_csv(stored).select_dtypes(exclude=float).columns
        labels = [column for column in columns if column in ROW_LABELS]
        found |= _cells(folder / "tables" / stored.name, labels)
    return found


@cache
def recorded(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text(encoding="utf-8"))


def _of_dams(outputs):
    return {name: PRESENT for name in outputs if OF_A_DAM.fullmatch(name)}


def released_figures(release, project):
    figures = _flattened(recorded(release, "answers")[project], "")
    figures |= _of_dams(recorded(release, "interface")["outputs"][project])
    if project == interface.STORED_PROJECT:
        figures |= _table_cells(release, HERE / release / "valley" / "results")
    return figures


def todays_figures(release, project, folder):
    figures = _flattened(interface.answer(folder), "")
    figures |= _of_dams(interface.outputs(folder))
    if project == interface.STORED_PROJECT:
        figures |= _table_cells(release, folder)
    return figures


def accepted_figures(release, project):
    figures = {}
    for entry in yaml.safe_load((HERE / "accepted" / f"{release}.yaml").read_text(encoding="utf-8")):
        assert entry["reason"] and not figures.keys() & entry.get(project, {}).keys()
        figures |= entry.get(project, {})
    return figures


def same(one, other):
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in (one, other)):
        return math.isclose(one, other, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return one == other


def unexplained(release, project, folder):
    """Each figure that is neither the release's nor the accepted one: what it is, and what it should be."""
    expected = released_figures(release, project) | accepted_figures(release, project)
    found = todays_figures(release, project, folder)
    pairs = {place: (found.get(place, ABSENT), value) for place, value in expected.items()}
    return {place: pair for place, pair in pairs.items() if not same(*pair)}


def as_yaml(differences):
    def short(value):
        return float(f"{value:.6g}") if isinstance(value, float) else value

    lines = []
    for place, (found, expected) in differences.items():
        line = yaml.safe_dump({place: short(found)}, allow_unicode=True, width=1000).strip()
        lines.append(f"    {line}  # was {short(expected)}")
    return "\n".join(lines)


if __name__ == "__main__":
    print(as_yaml(unexplained(sys.argv[1], sys.argv[2], Path(sys.argv[3]))))
