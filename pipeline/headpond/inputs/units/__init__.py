"""Units of measure, as keys, headings and titles spell them.

- `spellings.py` lists the words for each unit. A new spelling goes there.
- `text.py` reads a text that is nothing but a unit, such as `1000 m3/day`.
- `labels.py` finds the unit among other words, as in `Mean flow at Dry Creek (cfs)`.
"""
