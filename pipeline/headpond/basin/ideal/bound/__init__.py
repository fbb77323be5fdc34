"""One site by itself, buying its inflow and selling its release at given prices: its best design, and a bound."""

from pathlib import Path

from headpond.compiling import forget_stale

forget_stale(Path(__file__).parent)
