"""Writers for the result files."""
