"""A plan put to work: the water balance, and what it earns. It shares no code with the model."""
