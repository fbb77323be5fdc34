"""Whole commands: the examples, the search for sites, and start-up."""

import os
import tempfile
from pathlib import Path

from common import ROOT, headpond, report, summary


def main(folder: Path) -> None:
    report("`headpond --help`", f"{min(headpond('--help')[0] for _ in range(5)):.2f} s")
    for name in ("example", "panay", "pangani"):
        command = ("run", ROOT / "config" / f"{name}.yaml", "--out", folder / name)
        first, again = headpond(*command)[0], headpond(*command)[0]
        report(
            f"`config/{name}.yaml`",
            f"{first:.1f} s, gap {summary(folder / name)['gap']:.1%}; unchanged rerun {again:.1f} s",
        )
    search = ("suggest", "--project", ROOT / "config" / "example.yaml", "--rank-by", "cost_per_mwh")
    report("`suggest` for power, on the example", f"{headpond(*search, '--out', folder / 'power.gpkg')[0]:.0f} s")
    if data := os.environ.get("HEADPOND_REFERENCE_DATA"):
        tile = Path(data) / "provence" / "N43E006.hgt"
        report(
            "`suggest`, 50 sites on a 1° tile at 3″",
            f"{headpond('suggest', '--dem', tile, '--count', 50, '--out', folder / 's.gpkg')[0]:.0f} s",
        )
        plant = ("--storage-mwh", 1000, "--turbine-mw", 50, "--inflow-mw", 20, "--out", folder / "rents")
        report(
            "`rents`, 8,760 hours",
            f"{headpond('rents', '--prices', Path(data) / 'series' / 'entsoe2019.csv', *plant)[0]:.1f} s",
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
