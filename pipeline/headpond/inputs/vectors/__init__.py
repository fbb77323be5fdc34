"""Vector layers: dam axes, waterways and any other features."""
