"""The ideal: the best plan for operators who know all future flows, and a bound that no plan can pass."""
