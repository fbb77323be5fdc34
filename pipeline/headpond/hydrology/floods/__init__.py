"""Floods: the one that a spillway must pass (`design`), and those that strike within a plan (`strikes`, `inflows`)."""
