"""Dated series of flows, depths, prices, loads and weather, from tables and station files.

`reader.read_series` is the way in. It splits a file into rows of cells (`inputs/tables.py`), and then takes two steps.

First `guess.py` completes the layout, which is the project's own keys for the file. It asks:

- `block_finder.py` where the headings and the rows are;
- `clock.py` which columns give the time, and `dates.py` in what order a date's parts stand;
- `labels.py` and `units.py` which column could hold the values.

Then the file is read by that layout alone:

1. Part the notes and the headings from the rows (`blocks.py`), and keep those that `where` names (`selection.py`).
2. Take each value's cell by the table's shape (`layouts.py`), and its time (`times.py`, `dates.py`).
3. Find the step (`steps.py`), and the unit, from the labels and the `unit` key (`units.py`).
4. Make gaps of the codes for no value (`codes.py`), and look for codes that were not declared (`strays.py`).
5. Convert the numbers to rates, and put them on even steps, with NaN in each gap (`steps.py`).

For a NetCDF file of stations, `stations.py` gives the times and the numbers.

Nothing picks one of two likely readings. It raises a `Question` that names the key which settles the matter, and
`inputs/questions.py` gathers them all into one refusal.
"""
