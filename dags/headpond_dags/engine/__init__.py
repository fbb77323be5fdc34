"""Runs any graph of stages: keys, the store, scheduling and publishing. It knows nothing of dams."""
