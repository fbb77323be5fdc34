"""The graph that wires Headpond's stages, its result store, and the command line."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from headpond_dags.run import run_project

__all__ = ["run_project"]


def __getattr__(name: str) -> object:
    # Imported on first use, so that `headpond --help` starts at once.
    if name == "run_project":
        from headpond_dags.run import run_project

        return run_project
    raise AttributeError(name)
