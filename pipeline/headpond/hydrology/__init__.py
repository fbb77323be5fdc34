"""Time steps, inflows and what storage can yield from them."""
