"""The search for the best plan, and for a bound on every other."""
