"""Cost curves and their fits."""
