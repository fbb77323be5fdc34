"""One site by itself, buying its inflow and selling its release at given prices: its best design, and a bound."""
