"""Where the water goes: flow directions, catchments, streams and their beds."""
