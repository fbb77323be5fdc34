"""PIQP, for large and sparse convex quadratic programmes. On a long river it is many times quicker than a simplex."""

import numpy as np
import piqp
from scipy import sparse

from headpond.basin.solvers.highs import Programme, Solution


def maximise_curved(programme: Programme, accuracy: float) -> Solution:
    """The programme must be feasible and bounded. If the solver stalls, this is its last point."""
    (low, high), rows, solver = programme.row_bounds, sparse.csr_array(programme.rows), piqp.SparseSolver()
    equal = low == high
    solver.settings.eps_abs = solver.settings.eps_rel = accuracy
    solver.settings.eps_duality_gap_abs = solver.settings.eps_duality_gap_rel = accuracy
    solver.settings.max_iter = 100
    solver.setup(
        sparse.csc_matrix(sparse.diags_array(programme.curvature)),
        -programme.gains,
        *(sparse.csc_matrix(rows[equal]), low[equal]),
        *(sparse.csc_matrix(rows[~equal]), low[~equal], high[~equal]),
        *programme.bounds,
    )
    solver.solve()
    found, duals = solver.result, np.zeros(len(low))
    duals[equal], duals[~equal] = found.y, found.z_u - found.z_l
    value = programme.offset - found.info.primal_obj
    return Solution(np.nan_to_num(found.x), value, value, np.nan_to_num(duals), False)
