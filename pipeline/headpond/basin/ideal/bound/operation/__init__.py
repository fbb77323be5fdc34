"""The best operation of one reservoir at given prices, by dynamic programming. It proves nothing.

For one design, with a size V, a floor F, a plant of P MW and a share a of the irrigable land, the problem is:

    maximise    Σ_t  energy_price_t·E_t + sell_price_t·R_t − buy_price_t·I_t
    subject to  S_t+1 = S_t + I_t − R_t − a·demand_t − evaporation_t·A(S̄_t)     the water balance
                E_t ≤ k(S̄_t)·min(R_t, turbine_t),  E_t ≤ P·gwh_per_mw_t         the head and the plant
                R_t ≥ min_release_t,  F ≤ S_t+1 ≤ V
                least_inflow_t ≤ I_t ≤ most_inflow_t,  least_total ≤ Σ_t I_t ≤ most_total

S is the storage at a step's start, S̄ the mean of its first and last, I the inflow that the site buys and R the release
that it sells, all in mcm. E is the energy in GWh, A the pool's area in km², and k the GWh that an mcm makes.
A cyclic operation ends with the storage that it began with. Money is in millions.

    records.py            The inputs, a box of designs, the prices on its capacities, and an operation
    curves.py             k(S) and A(S)
    step.py               The best I, R and E of one step, given its first and last storage
    value_function.py     The value of stored water, as a table
    storage_grid.py       Which storages that table holds
    dynamic_programme.py  The best storages, by Bellman's recursion
    inflow_total.py       The multiplier that keeps Σ I within its limits

The loops are compiled. `innermost` ones may fuse a product with a sum, so regrouping their arithmetic changes its last
digit, and the search can magnify that into another plan.
"""
