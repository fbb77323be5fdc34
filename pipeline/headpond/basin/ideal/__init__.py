"""The ideal: the best plan for operators who know all future flows, and a bound on all the plans of this model.

The problem is to choose a design and an operation x_i for each site i, and the rest of the basin's variables z
(withdrawals, farms, flows), so as to

    maximise    Σ_i f_i(x_i) + g·z          the net benefit
    subject to  Σ_i A_i(x_i) + B·z ≤ b      the linking rows; some are equalities
                each x_i is possible at its own site

The linking rows are all that the sites share: the water balance at each node, the requirements, the budget and the
limits on drowning. f_i is neither linear nor concave, so no solver takes the problem whole. It is decomposed by
Lagrangian relaxation. Put a dual price λ on each linking row, with λ ≥ 0 on a "≤", and drop the rows:

    L(λ) = λ·b + max over z of (g − λ·B)·z + Σ_i max over x_i of [ f_i(x_i) − λ·A_i(x_i) ]

A true plan keeps the rows, so it has λ·(b − Σ A_i(x_i) − B·z) ≥ 0. Adding that to its net benefit gives the expression
that L maximises. So **no plan earns more than L(λ), whatever λ is.** In words: each site buys its inflow and sells its
release at the prices, and in a true plan one site buys what another sells, so the payments cancel.

    search/     Finds prices λ that make L low, and makes a true plan from the sites' answers to them
    bound/      Solves one site's term of L: a good x_i, and a proven bound on the maximum
    model/      The linking rows in Pyomo, and the whole problem once the dams are chosen
    replay.py   Runs a plan through a plain water balance. A plan counts only if this confirms it
    outcome.py  What the replayed plan earns, and which rules it breaks
    plan.py     The result: the plan, the bound, and the gap between them
"""
