"""Moves a finished draft into its place, in one step."""

import time
from pathlib import Path

_PAUSES_S = (0.01, 0.05, 0.2, 0.5, 1.0, 2.0)  # A judgement of how long a scanner holds a file.


def move_into_place(draft: Path, target: Path) -> None:
    """Windows refuses while any program has the file open, or any file in the folder.

    Virus scanners and file-sync tools open each new file for a moment, so a refusal is tried again.
    """
    for pause_s in _PAUSES_S:
        try:
            draft.replace(target)
            return
        except PermissionError:
            time.sleep(pause_s)
    draft.replace(target)
