"""How well a monthly runoff grid, or the soil balance, matches each gauge."""

from typing import TYPE_CHECKING

import pandas as pd

from headpond.hydrology.flows import MEAN_YEAR, Flow
from headpond.hydrology.gauges.records import Record
from headpond.hydrology.natural.doubts import POOR_NSE
from headpond.hydrology.river import River, accumulate, catchments_km2, links
from headpond.hydrology.runoff.scores import kling_gupta, nash_sutcliffe
from headpond.notices import Notice

if TYPE_CHECKING:
    from headpond.hydrology.runoff.soil import GriddedRunoff


def _fit(modelled: pd.Series, gauge: Flow, dated: bool) -> dict[str, float]:
    """Over the months that they share, or else over the mean year."""
    pairs = pd.DataFrame({"model": modelled, "gauge": gauge.m3s}).dropna()
    if not (dated and gauge.dated and len(pairs) >= 12):
        pairs = pd.DataFrame({"model": Flow(modelled).on(MEAN_YEAR, False), "gauge": gauge.on(MEAN_YEAR, False)})
    ours, theirs = pairs.to_numpy().T
    bias = float(ours.mean() / theirs.mean() - 1)
    return {"months": len(pairs), "nse": nash_sutcliffe(ours, theirs), "kge": kling_gupta(ours, theirs), "bias": bias}


def grid_fits(
    records: list[Record], river: River, flows: dict[str, Flow], gridded: "GriddedRunoff", notices: list[Notice]
) -> dict[str, dict[str, float]]:
    months, areas_km2, fits = gridded.depth_mm.index, catchments_km2(river), {}
    natural_m3s = accumulate(links(river), {name: flow.on(months, True) for name, flow in flows.items()})
    for record in records:
        if record.site is None:
            continue
        modelled = pd.Series(natural_m3s[record.site] * record.km2 / areas_km2[record.site], months)
        fit = fits[record.name] = _fit(modelled, Flow.of_days(record.m3s, False, record.dated), gridded.dated)
        if not fit["nse"] >= POOR_NSE:
            gauge = "the gauge" if len(records) == 1 else record.name
            text = f"The gridded runoff fits {gauge} poorly (NSE {fit['nse']:.2f}, bias {fit['bias']:+.0%})."
            notices.append(Notice("poor_gauge_fit", text))
    return fits
