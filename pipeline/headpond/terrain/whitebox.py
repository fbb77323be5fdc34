"""Runs Whitebox in a child process, where a panic cannot take the run with it."""

import json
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

    # By name, not as methods of the engine: each of those takes a quarter of a second to look up.
    def tool(name: str, **arguments: object) -> str:
        return str(json.loads(whitebox_workflows.run_tool_json(name, json.dumps(arguments)))["path"])

    def release(raster: str, to_file: str | None = None) -> None:
        held = whitebox_workflows.Raster(raster)
        if to_file:
            engine.write_raster(held, to_file, options={"compress": False})
        engine.remove_raster_from_memory(held)

    # Wang and Liu's (2006) fill is exact; Whitebox's default fill is not.
    filled = tool("fill_depressions_wang_and_liu", dem=DEM, fix_flats=True, flat_increment=1e-6)
    pointer = tool("d8_pointer", dem=filled)
    release(filled)
    accumulation = tool("d8_flow_accum", input=pointer, out_type="cells", input_is_pointer=True)
    release(pointer, POINTER)
    streams = tool("extract_streams", flow_accumulation=accumulation, threshold=stream_cells - 0.5)
    release(accumulation, ACCUMULATION)
    release(streams, STREAMS)


if __name__ == "__main__":
    _route_here(int(sys.argv[1]))
