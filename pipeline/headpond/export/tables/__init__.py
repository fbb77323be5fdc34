"""The results as tables, notices and a summary, and the files that hold them: CSV, JSON, xlsx and NetCDF."""
