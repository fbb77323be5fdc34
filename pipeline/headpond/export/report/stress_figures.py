"""The plan's own works under other conditions: what they add, and how often they meet their targets."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm

from headpond.export.formats import number
from headpond.export.gis.styles import CHOSEN, WATER
from headpond.export.report.figures import GREY, HALO, as_image, panels_of, shortened
from headpond.export.study import Study
from headpond.units import Array

_MOST_TARGETS = 5
_MOST_WRITTEN = 14  # Columns or rows. Among more, there is no room for a cell's figure.


def flow_loss_figure(table: pd.DataFrame, break_even: float | None, money: str) -> str:
    figure, (axes,) = panels_of(1, height_inches=2.4)
    losses, added = 100 * table["flow_loss"], table["added_net_benefit"]
    axes.plot(losses, added, color=WATER)
    is_missed = table["unmet"] != ""
    axes.plot(losses[~is_missed], added[~is_missed], "o", color=WATER, label="Every target is met")
    axes.plot(losses[is_missed], added[is_missed], "o", color=CHOSEN, mfc="white", label="A target is missed")
    axes.axhline(0, color="black", lw=0.8)
    if break_even:
        axes.axvline(100 * break_even, color=GREY, ls="--", lw=0.8)
    if is_missed.any():
        axes.legend()
    axes.set(title="Net benefit that the plan adds", xlabel="Loss of flow (%)", ylabel=f"{money} a year")
    return as_image(figure)


def _short_key(key: str) -> str:
    return key.removeprefix("economics.").removeprefix("hydrology.")


def _as_text(value: object) -> str:
    return shortened(", ".join(map(str, value)) if isinstance(value, list) else str(value))


def _cells(axes: Axes, values: Array, texts: list[list[str]], centre: float, reach: float) -> None:
    """Red under the `centre`, and blue over it."""
    axes.imshow(values, "RdBu", CenteredNorm(centre, 1.6 * reach or 1.0), aspect="auto", origin="lower")
    if max(values.shape) <= _MOST_WRITTEN:
        for (row, column), _ in np.ndenumerate(values):
            axes.text(column, row, texts[row][column], ha="center", va="center", path_effects=HALO)


def _reliabilities(study: Study) -> list[tuple[str, float, pd.Series]]:
    """The uses that fall furthest under their targets: each one's name, its target, and its reliability by point."""
    rows = []
    for point in study.stress_points:
        for row in study.scenarios[point].targets.to_dict("records"):
            name = f"Irrigation at {row['name']}" if row["use"] == "irrigation" else row["name"]
            rows.append((point, name, row["target"], row["annual_reliability"]))
    table = pd.DataFrame(rows, columns=["point", "name", "target", "met"]).dropna()
    uses = [
        (str(name), float(own["target"].iloc[0]), own.set_index("point")["met"]) for name, own in table.groupby("name")
    ]
    return sorted(uses, key=lambda use: use[2].min() - use[1])[:_MOST_TARGETS]


def sweep_figure(study: Study) -> str:
    """The sweep's first key runs across, and its others up."""
    first, *others = next(iter(study.stress_points.values()))
    columns = list(dict.fromkeys(str(point[first]) for point in study.stress_points.values()))
    grid = np.array(list(study.stress_points), dtype=object).reshape(len(columns), -1).T
    across = [_as_text(study.stress_points[name][first]) for name in grid[0]]
    up = [", ".join(_as_text(study.stress_points[name][key]) for key in others) for name in grid[:, 0]]

    uses = _reliabilities(study)
    height_inches = 1.2 + 0.25 * min(len(grid), _MOST_WRITTEN)
    figure, panels = panels_of(1 + bool(uses), 1 + len(uses) // 2, height_inches, left=0.1 if others else 0.02)
    figure.subplots_adjust(hspace=1.0 / (height_inches - 0.9))
    added = np.array([[study.scenarios[name].row["added_net_benefit"] for name in row] for row in grid], dtype=float)
    _cells(panels[0], added, [[number(value) for value in row] for row in added], 0.0, np.abs(added).max())
    panels[0].set_title(f"Net benefit that the plan adds ({study.money} a year)")
    for axes, (name, target, by_point) in zip(panels[1:], uses, strict=False):
        met = by_point.reindex(grid.ravel()).to_numpy(dtype=float).reshape(grid.shape)
        texts = [["–" if np.isnan(share) else f"{share:.0%}" for share in row] for row in met]
        _cells(axes, np.where(met >= target - 1e-9, target + 0.2, np.minimum(met, target - 0.1)), texts, target, 0.5)
        axes.set_title(f"{shortened(name)}: years met, for a target of {target:.0%}")
    for axes in panels[: 1 + len(uses)]:
        axes.set_xticks(range(len(across)), across, rotation=20 if max(map(len, across)) > 8 else 0)
        axes.set_yticks(range(len(up)) if others else [], up if others else [])
        axes.set(xlabel=_short_key(first), ylabel=", ".join(map(_short_key, others)))
    for axes in panels[1 + len(uses) :]:
        axes.set_visible(False)
    return as_image(figure)
