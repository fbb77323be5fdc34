"""Runs Whitebox in a child process, where a panic cannot take the run with it."""

import subprocess
import sys
from pathlib import Path

from headpond.errors import HeadpondError

DEM, POINTER, ACCUMULATION, STREAMS = "dem.tif", "pointer.tif", "accumulation.tif", "streams.tif"


def route(folder: Path, stream_cells: int) -> None:
    """From a plain GeoTIFF `DEM` in the folder, write `POINTER`, `ACCUMULATION` and `STREAMS`.

    Whitebox misreads TIFF predictors and remembers files by path, so it gets only new files that rasterio wrote.
    """
    command = [sys.executable, "-m", __name__, str(stream_cells)]
    child = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    if child.returncode:
        reason = child.stderr.strip().splitlines()[-1:] or ["no message"]
        raise HeadpondError(
            f"Whitebox stopped with exit code {child.returncode} while routing flow ({reason[0]}). Nothing was lost: "
            "run again. If memory or disk ran out, free some, or lower terrain.memory_gb."
        )


def _route_here(stream_cells: int) -> None:
    import whitebox_workflows

    engine = whitebox_workflows.WbEnvironment()
    engine.verbose = False
    hydrology, plain = engine.hydrology, {"compress": False}
    # Wang and Liu's (2006) fill is exact; Whitebox's default fill is not.
    filled = hydrology.depressions_storage.fill_depressions_wang_and_liu(
        dem=engine.read_raster(DEM), fix_flats=True, flat_increment=1e-6
    )
    pointer = hydrology.flow_routing.d8_pointer(dem=filled)
    engine.remove_raster_from_memory(filled)
    accumulation = hydrology.flow_routing.d8_flow_accum(input=pointer, out_type="cells", input_is_pointer=True)
    engine.write_raster(pointer, POINTER, options=plain, remove_after_write=True)
    engine.write_raster(accumulation, ACCUMULATION, options=plain)
    streams = engine.streams.network_extraction.extract_streams(
        flow_accumulation=accumulation, threshold=stream_cells - 0.5
    )
    engine.remove_raster_from_memory(accumulation)
    engine.write_raster(streams, STREAMS, options=plain)


if __name__ == "__main__":
    _route_here(int(sys.argv[1]))
