"""The natural_flows stage: the one place where the sources of runoff are chosen and combined. Start at `combine`."""
