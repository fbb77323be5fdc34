"""Whitebox's tools, on plain arrays. They run in a process of their own, where a panic cannot take the run with it."""
