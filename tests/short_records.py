"""The design flood from a few years of a real record, beside the fit to its other years and beside the envelope."""

import numpy as np
import pandas as pd

from headpond.config.costs import SpillwayFlood
from headpond.hydrology.floods.design import estimated_flood
from headpond.hydrology.floods.records import FloodRecord, envelope_m3s, record_of


def short_record_ratios(reference_data, years):
    """For each run of this many annual peaks: the estimates ÷ the 1,000-year flood of the ten or more that are left."""
    folder, rows = reference_data / "runoff", []
    for basin, km2 in pd.read_csv(folder / "basins.csv", dtype={"id": str})[["id", "area_km2"]].to_numpy():
        days = pd.read_csv(folder / "basins" / f"{basin}.csv.gz", index_col="date", parse_dates=True)
        peaks = record_of(days["flow_m3s"], 24, km2).peaks_m3s
        for first in range(0, len(peaks) - years + 1, years) if len(peaks) - years >= 10 else ():
            few, rest = peaks[first : first + years], np.delete(peaks, np.s_[first : first + years])
            flood, later = (estimated_flood(km2, SpillwayFlood(), FloodRecord(x, x.max(), km2, 0)) for x in (few, rest))
            is_held = flood.band_m3s[0] <= later.peak_m3s <= flood.band_m3s[1]
            rows.append((basin, flood.peak_m3s / later.peak_m3s, envelope_m3s(km2, 4.5) / later.peak_m3s, is_held))
    return pd.DataFrame(rows, columns=["basin", "short", "envelope", "is_held"])
