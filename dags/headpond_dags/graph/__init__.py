"""What needs what. `study.py` is the whole graph."""
