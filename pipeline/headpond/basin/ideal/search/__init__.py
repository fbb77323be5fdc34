"""The search for the best plan, and for the dual prices that bound every other: branch and price.

ideal/__init__.py states the problem, and the Lagrangian bound L(λ). One river is solved in these steps, which
branch_and_price.py drives:

1. Pricing (pricing.py). At the prices λ, each site proposes good designs with their operations. It may buy any inflow
   that could reach it (inflows.py). Each proposal x_ik becomes a column of the master problem (master.py):

       maximise    Σ_ik w_ik·f_i(x_ik) + g·z
       subject to  Σ_ik w_ik·A_i(x_ik) + B·z ≤ b,    Σ_k w_ik = 1 for each site,    w ≥ 0

   The weights w are a *blend* of the proposals. L(λ), with each site held to its proposals so far, is the *estimate*.
2. New prices (bundle.py). The master's duals are the next λ, but they are held near the best so far, or they would
   swing. Steps 1 and 2 repeat until the estimate stops falling. This is column generation.
3. A whole choice (blends.py). A blend may hold half a dam, so mixed-integer programmes choose what is built.
4. A true plan (refine.py, pulses.py). With the dams chosen, the full model is solved from the blend, and replayed.
5. Branching (branching.py). While the estimate is too far above the plan, one site's range of sizes is split in two,
   and steps 1 to 4 are repeated in each half.
6. The proof. In each branch, bound/ proves each site's term of L(λ) at the last prices. The branches cover every plan,
   so the highest of their L is the bound.

The bound's validity rests on these. All the rest only makes the plan better or the bound tighter.

  - Step 6, and the limits in inflows.py.
  - The master's rows, which come from the `Relaxed` model and must allow every true plan.
  - `Master.shared_gain`, at prices that have passed `Master.with_valid_signs`.
  - The branches leaving no size out, unless `_is_infeasible` in bundle.py has proven that it has no plan.

Around that, rivers.py shares the work among independent rivers, priorities.py minimises the deficits before the net
benefit, conflicts.py explains why there is no plan, and clock.py limits the time.
"""
