"""Dated series of flows, depths, prices and loads, from tables and station files.

`reader.read_series` is the way in. It turns a file into a series in these steps:

1. Split the file into rows of cells (`inputs/tables.py`).
2. Tell whether a row holds one date, a month of days, or a year of months (`layouts.py`, which leads steps 3 to 7).
3. Part the notes, the headings and the lines of units from the rows of values (`blocks.py`).
4. Keep the rows that `where` names. What is left must be one series (`selection.py`).
5. Find the columns that give the time (`clock.py`), and the one that gives the values (`layouts.py`).
6. Read each row's time (`times.py`), however its date is spelt (`dates.py`).
7. Read the numbers, and gather all that the file says about them (`labels.py`).
8. Find the step: minutes, hours, days, ten days or months (`steps.py`).
9. Choose the unit, from the labels and the `unit` key (`units.py`).
10. Make gaps of the codes for no value (`reader.py`), and look for codes that were not declared (`strays.py`).
11. Convert the numbers to rates, and put them on even steps, with NaN in each gap (`steps.py`).

For a NetCDF file of stations, `stations.py` takes the place of steps 1 to 7.

No step picks one of two likely readings. It raises an `InputError` that names the key which settles the matter.
"""
