"""The basin in real years, run by fixed rules and with no foresight. docs/operation.md states the rules."""

from pathlib import Path

from headpond.compiling import forget_stale

forget_stale(Path(__file__).parent)
