"""One module for each solver."""
