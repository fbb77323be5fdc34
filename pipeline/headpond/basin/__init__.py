"""The basin model: what to build and how to run it."""
