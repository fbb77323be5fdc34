"""Reading 100,000 rows of a series, beside pandas, which is told the layout and checks nothing."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from common import report, require
from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import read_series

ROWS = 100_000
LAYOUTS = {
    "hours, ISO dates": ("h", "%Y-%m-%d %H:%M", ",", "."),
    "quarter-hours, day first, decimal commas": ("15min", "%d.%m.%Y %H:%M", ";", ","),
    "days, month names": ("D", "%d-%b-%Y", ",", "."),
}


def main(folder: Path) -> None:
    flows, path = np.random.default_rng(1).lognormal(2, 1, ROWS).round(2), folder / "flows.csv"
    for name, (step, dates, separator, mark) in LAYOUTS.items():
        table = pd.DataFrame({"Date": pd.date_range("1750-01-01", periods=ROWS, freq=step), "Flow (m3/s)": flows})
        table.to_csv(path, sep=separator, decimal=mark, date_format=dates, index=False)
        start = time.perf_counter()
        series = read_series(SeriesFile(file=path), "flow")  # The first also loads the units library.
        ours = time.perf_counter() - start
        pd.read_csv(path, sep=separator, decimal=mark, parse_dates=["Date"], date_format=dates)
        theirs = time.perf_counter() - start - ours
        require(np.array_equal(series.values, flows) and (series.values.index == table["Date"]).all(), name)
        report(f"{ROWS:,} rows: {name}", f"{ours:.2f} s, {ours / theirs:.1f}× pandas")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
