"""Runs Whitebox in a child process, where a panic cannot take the run with it."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from headpond.errors import HeadpondError

DEM, POINTER, ACCUMULATION, STREAMS = "dem.tif", "pointer.tif", "accumulation.tif", "streams.tif"


@contextmanager
def routing(folder: Path, stream_cells: int) -> Iterator[None]:
    """From a plain GeoTIFF `DEM` in the folder, write `POINTER` before the block, and the other two by its end.

    Whitebox misreads TIFF predictors and remembers files by path, so it gets only new files that rasterio wrote.
    """
    command = [sys.executable, "-m", __name__, str(stream_cells)]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as child:
        said = ["no message"]
        for line in child.stdout or ():
            if line.strip() == POINTER:
                yield
            elif line.strip():
                said.append(line.strip())
    if child.returncode:
        raise HeadpondError(
            f"Whitebox stopped with exit code {child.returncode} while routing flow ({said[-1]}). Nothing was lost: "
            "run again. If memory or disk ran out, free some, or lower terrain.memory_gb."
        )


def _route_here(stream_cells: int) -> None:
    import whitebox_workflows

    engine = whitebox_workflows.WbEnvironment()

    # By name, not as methods of the engine: each of those takes a quarter of a second to look up.
    def tool(name: str, **arguments: object) -> str:
        return str(json.loads(whitebox_workflows.run_tool_json(name, json.dumps(arguments)))["path"])

    def save(raster: str, file: str) -> None:
        engine.write_raster(whitebox_workflows.Raster(raster), file, options={"compress": False})

    def release(raster: str) -> None:
        engine.remove_raster_from_memory(whitebox_workflows.Raster(raster))

    # Wang and Liu's (2006) fill is exact; Whitebox's default fill is not.
    filled = tool("fill_depressions_wang_and_liu", dem=DEM, fix_flats=True, flat_increment=1e-6)
    pointer = tool("d8_pointer", dem=filled)
    release(filled)
    save(pointer, POINTER)
    print(POINTER, flush=True)
    accumulation = tool("d8_flow_accum", input=pointer, out_type="cells", input_is_pointer=True)
    release(pointer)
    streams = tool("extract_streams", flow_accumulation=accumulation, threshold=stream_cells - 0.5)
    save(accumulation, ACCUMULATION)
    release(accumulation)
    save(streams, STREAMS)


if __name__ == "__main__":
    _route_here(int(sys.argv[1]))
