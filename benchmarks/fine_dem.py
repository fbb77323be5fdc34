"""`suggest` on 52 million cells of 4 m, beside their drainage and beside the last release, which screens every cell."""

import tempfile
from pathlib import Path

import geopandas

from common import headpond, new_folder, report, unpack_release, write_terrain

SIDE = 7200
MERIT = "cautious_storage_per_fill"


def suggested(dem: Path, env: dict[str, str] | None = None) -> tuple[float, geopandas.GeoDataFrame]:
    out = new_folder(dem.parent) / "axes.gpkg"
    seconds, _ = headpond("suggest", "--dem", dem, "--out", out, env=env)
    return seconds, geopandas.read_file(out, layer="axes")


def main(scratch: Path) -> None:
    release = unpack_release(scratch / "release")
    for env in (None, release):  # So that compiling is not timed.
        suggested(write_terrain(scratch / "small.tif", 400), env)
    dem = write_terrain(scratch / "dem.tif", SIDE)
    seconds, sites = suggested(dem)
    sites.to_file(axes := scratch / "axes.gpkg")
    drainage_s, _ = headpond("run", "--dem", dem, "--axes", axes, "--until", "drainage", "--out", new_folder(scratch))
    report("Time", f"{seconds / drainage_s:.1f}× the drainage: {seconds:.0f} s against {drainage_s:.0f} s")

    # The release takes some 20 minutes on the smooth ground, and hours with the noise.
    smooth = write_terrain(scratch / "smooth.tif", SIDE, noise_m=0.0)
    seconds, sites = suggested(smooth)
    released_s, released = suggested(smooth, release)
    report("The last release's time", f"{released_s / seconds:.0f}× ours: {released_s:.0f} s")
    shares = sites[MERIT].sort_values().to_numpy() / released[MERIT].sort_values().to_numpy()
    mean_share = sites[MERIT].mean() / released[MERIT].mean()
    report("The best ten, as good as the release's", f"{mean_share:.1%}; rank by rank, at least {shares.min():.1%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
