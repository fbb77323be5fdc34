"""The basin in real years, run by fixed rules and with no foresight.

Start with `step.py`, which has the water balance and the order of events in a step. It is compiled, as are the
modules that it stands on:

    state.py        the named fields that they all read and write
    flow.py         how water passes a wetland and goes down the river, and a pool's head and area
    rules.py        a dam's rule curves, and the one function that decides its release by them
    allocation.py   how a use gets its water, from the river and from the dams above it
    links.py        the same by transfers, and how return flows come back
    firm_energy.py  the same for plants that owe a firm energy
    energy.py       the one function that turns flow into energy
    peaking.py      the same by the hour, for a tariff or a payment for firm capacity

`river.py` fills the fields from a basin and a scheme, and runs the steps. `claims.py` puts the uses in order,
`given.py` puts in the parts of a rule that are given, and `link_tables.py` sets up the links.
`settling.py` runs the record until it ends as it began. `earnings.py`, `lifetime.py` and `tables.py` turn runs into
money, yearly figures and tables. `floods.py` routes the design floods, and `sediment.py` silts up the reservoirs.
For the sizing, `designs.py` holds many schemes as arrays, and `trials.py` runs them side by side.
"""
