"""One site by itself at given prices (the pricing subproblem): its best design, and a bound on all its designs.

The search sets a price on each thing that a site takes from the basin or gives to it. The site's *gain* is what it
earns at those prices, less its costs, over the horizon and in millions. For a design d = (size V, plant P, land a):

    gain(d) = design_gain(d) + max over operations of Σ_t [ energy_price·E + sell_price·R − buy_price·I ]

`design_gain` is mostly the cost of the works, as a negative. operation/ states the second term in full, and solves it.

The plan needs only a good d. The bound on the basin (see ideal/__init__.py) needs a number that no d and no operation
can exceed. It comes from five relaxations. Each lets the site do all that it truly can, and more, so each can only
raise the result:

1. Any inflow. The site may buy whatever could physically arrive (search/inflows.py). The limit on the total is priced
   by a multiplier θ, instead of being imposed (operation/inflow_total.py).
2. Boxes. The designs are covered by boxes of sizes, plants and land (branch_and_bound.py). Land that no size in a box
   could water is cut off (irrigable.py). The site's bound is the highest of the boxes' bounds.
3. Capacity prices. In a box, each step may use a different design. It pays a price for the capacity that it uses, and
   the design is paid the same price for the capacity that it has. That parts the design from the operation:

       gain(d) ≤ max over the box of [ design_gain + what the design is paid ]
                 + max over operations of [ earnings − what the steps pay ]

   The first term is a maximum over a list (box_bound.py). Any prices are valid, and dual_prices.py finds good ones.
4. Cells. The second term is bounded by a backward recursion over cells of storage, each with a line that lies over the
   value function (proof.py).
5. Planes. That recursion needs a plane over what one step earns between two cells (step_bound.py), for which the head
   and the area are replaced by lines on their favourable side (curve_lines.py).

Smaller boxes and cells tighten the bound. They are split until it is near the best design found, or the work allowed is
spent. It is valid wherever that stops.

The rest of the package finds good designs, and proves nothing:

    proposals.py    What a site is told (prices, and limits on inflow), and what it answers (a design and its operation)
    subproblem.py   Turns a dam and its prices into a design space, and results into proposals. The search calls this
    designs.py      The design space, the gain of one design, and a local search among them
"""
