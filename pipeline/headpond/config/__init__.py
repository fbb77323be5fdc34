"""The project file: its sections, and how it is read."""
