"""Tuning the rules, and the sizes, on the simulator."""
