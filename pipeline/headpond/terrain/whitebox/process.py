"""Keeps one Whitebox process alive for each of Headpond's own, and turns its crash into a message."""

import atexit
import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Lock

from headpond.errors import HeadpondError
from headpond.terrain.whitebox import child

_running: dict[int, "subprocess.Popen[str]"] = {}  # By the parent's number, as a forked one needs its own.
_one_at_a_time = Lock()


def _started() -> "subprocess.Popen[str]":
    process = _running.get(os.getpid())
    if process is None or process.poll() is not None:
        stop()
        process = _running[os.getpid()] = subprocess.Popen(
            [sys.executable, "-P", "-X", "utf8", "-m", child.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
    return process


@atexit.register
def stop() -> None:
    """The next tool starts another."""
    if process := _running.pop(os.getpid(), None):
        process.kill()
        with suppress(OSError):  # A request may still be waiting to be written.
            process.communicate()


def _ask(process: "subprocess.Popen[str]", request: dict[str, object]) -> str | None:
    """None if the tool ran. Else the last that Whitebox said."""
    assert process.stdin is not None and process.stdout is not None
    said = "no message"
    with suppress(OSError):
        print(json.dumps(request), file=process.stdin, flush=True)
    for line in process.stdout:
        if line.startswith(child.DONE):
            return None
        if line.strip() and "RUST_BACKTRACE" not in line:
            said = line.strip()
    return said


def run_tool(tool: str, folder: Path, raster_file: str = "", which: str = "", /, **arguments: object) -> None:
    """Files are named relative to the `folder`.

    raster_file: where to write the tool's raster.
    which: the name of that raster, if the tool makes several.
    """
    request = {"tool": tool, "folder": str(folder.resolve()), "raster_file": raster_file, "which": which}
    with _one_at_a_time:
        process = _started()
        try:
            said = _ask(process, request | {"arguments": arguments})
        except BaseException:  # After Ctrl+C, its late answer would be taken for the next tool's.
            stop()
            raise
        if said is not None:
            raise HeadpondError(
                f"Whitebox stopped with exit code {process.wait()} in its tool {tool} ({said}). Nothing was lost: run "
                "again. If memory or disk ran out, free some. If it stops again, set terrain.engine to builtin and "
                "terrain.conditioning to carve."
            )
