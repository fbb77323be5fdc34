"""Cost curves, their fits, and the finance of capital."""
