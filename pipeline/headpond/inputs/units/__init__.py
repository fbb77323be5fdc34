"""Units of measure, as keys, headings and titles spell them."""
