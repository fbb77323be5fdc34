"""Chooses the works and their rules, by running the simulator. docs/sizing.md gives the method.

From the top down:

    operated.py     the stage: it sizes each river, and then runs the result through its life
    link_choice.py  which transfers to build, by sizing the basin with and without each
    heights.py      the last choice by whole lives (lives.py), each dam's heights, and the sites left out (rejected.py)
    search.py       the order of the search's steps
    visits.py       a visit to one site, which climbs its ladder of heights (ladder.py)
    turns.py        which dams change together, on whole rivers (rivers.py) or on stretches of them (parts.py)
    effort.py       how much work a local search gets
    climb.py        a local search: an evolution strategy (evolution.py), scans, and guesses (reserves.py)
    space.py        the variables (variables.py, transfers.py) as one vector
    objective.py    what is maximised, with a front's other measures (measures.py)

`plain.py` takes out of the rules what earns nothing, and `conditions.py` sets a search up.
"""
