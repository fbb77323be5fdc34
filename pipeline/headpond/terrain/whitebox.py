"""Runs Whitebox in a child process, where a panic cannot take the run with it.

Whitebox misreads TIFF predictors and remembers files by path, so it gets only new, plain files that rasterio wrote.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from headpond.errors import HeadpondError

DEM, POINTER, STREAMS = "dem.tif", "pointer.tif", "streams.tif"
_BREACH_CELLS = 4  # The longest breach, kept short for speed.


@contextmanager
def _child(folder: Path, *arguments: str) -> Iterator[None]:
    command = [sys.executable, "-P", "-m", __name__, *arguments]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as child:
        yield
        said = child.communicate()[0].strip().splitlines() or ["no message"]
    if child.returncode:
        raise HeadpondError(
            f"Whitebox stopped with exit code {child.returncode} while routing flow ({said[-1]}). Nothing was lost: "
            "run again. If memory or disk ran out, free some, or lower terrain.memory_gb."
        )


def find_directions(folder: Path) -> None:
    """From `DEM` in the folder, write `POINTER`."""
    with _child(folder, "directions"):
        pass


@contextmanager
def accumulating(folder: Path, stream_cells: int) -> Iterator[None]:
    """From `POINTER` in the folder, accumulate the flow and write `STREAMS`, while the block runs."""
    with _child(folder, "accumulate", str(stream_cells)):
        yield


def _run_here(job: str, stream_cells: str = "") -> None:
    import whitebox_workflows

    engine = whitebox_workflows.WbEnvironment()

    # By name, not as methods of the engine: each of those takes a quarter of a second to look up.
    def tool(name: str, output: str = "", **arguments: object) -> str:
        result = json.loads(whitebox_workflows.run_tool_json(name, json.dumps(arguments)))
        return str((result[output] if output else result)["path"])

    def save(raster: str, file: str) -> None:
        engine.write_raster(whitebox_workflows.Raster(raster), file, options={"compress": False})

    if job == "directions":
        # Thin barriers first, then the lowest pass out of every other hollow.
        breached = tool(
            "breach_depressions_least_cost", dem=DEM, max_dist=_BREACH_CELLS, flat_increment=1e-6, fill_deps=False
        )
        save(tool("flow_accum_full_workflow", "flow_dir", dem=breached), POINTER)
    else:
        accumulation = tool("d8_flow_accum", input=POINTER, out_type="cells", input_is_pointer=True)
        save(tool("extract_streams", flow_accumulation=accumulation, threshold=int(stream_cells) - 0.5), STREAMS)


if __name__ == "__main__":
    _run_here(*sys.argv[1:])
