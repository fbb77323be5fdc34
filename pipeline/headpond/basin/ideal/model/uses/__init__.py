"""Each module adds one part of the basin to the model."""
