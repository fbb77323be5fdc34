"""One dam axis on the ground: its section, its pool, and its tables by level."""
