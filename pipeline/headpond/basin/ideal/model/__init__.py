"""The Pyomo model of a basin, with a module for each use of its water.

Each constraint's name and equation stand beside its code in uses/. Volumes are mcm in a step t, and money is millions.

    y   1 if the dam is built          S   its storage at a step's start; S̄ is the mean of a step's first and last
    V   its gross size                 h   its net head, and A its pool's area; both are curves of storage
    P   its plant, in MW               Q   the flow that passes a node; q is the part that goes through turbines
    E   its energy, in GWh
"""
