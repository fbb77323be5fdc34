"""Whitebox's process. It runs one tool for each line of its input, and ends when that input does."""

import json
import os
import sys
from pathlib import Path
from typing import Any

DONE = "\x06"  # Starts the line that answers a request. Any other line is Whitebox's own talk.


def _serve() -> None:
    import whitebox_workflows

    environment = whitebox_workflows.WbEnvironment()
    home = Path(sys.executable).parent
    for line in sys.stdin:
        request: dict[str, Any] = json.loads(line)
        os.chdir(request["folder"])
        # By name, not as a method of the environment: each of those takes a quarter of a second to look up.
        result = json.loads(whitebox_workflows.run_tool_json(request["tool"], json.dumps(request["arguments"])))
        if request["raster_file"]:
            raster = whitebox_workflows.Raster((result[request["which"]] if request["which"] else result)["path"])
            environment.write_raster(raster, str(Path.cwd() / request["raster_file"]), options={"compress": False})
        environment.clear_memory()
        os.chdir(home)  # Windows cannot remove a folder that a process is in.
        print(f"\n{DONE}", flush=True)


if __name__ == "__main__":
    _serve()
