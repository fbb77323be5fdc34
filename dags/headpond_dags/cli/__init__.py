"""The command line: its commands, what they show, and the files that `init` writes."""

from headpond_dags.cli.commands import app, main

__all__ = ["app", "main"]
