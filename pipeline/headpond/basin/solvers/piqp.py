"""PIQP, for large and sparse convex quadratic programmes. On a long river it is many times quicker than a simplex."""

from dataclasses import replace

import numpy as np
import piqp
from scipy import sparse

from headpond.basin.solvers.highs import Programme, Solution, feasible_point, maximise
from headpond.errors import HeadpondError


def maximise_curved(programme: Programme, accuracy: float, most_iterations: int = 100) -> Solution | None:
    """The optimum, or None if the programme is infeasible. If it is unbounded, this raises Unbounded.

    Where the solver stalls or runs out of iterations, the solution is its last point, and is not `optimal`.
    """
    programme.check_numbers()
    rows = sparse.csr_array(programme.rows)
    low, high = programme.row_bounds
    is_equal = low == high
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_rel = accuracy
    solver.settings.eps_duality_gap_abs = solver.settings.eps_duality_gap_rel = accuracy
    solver.settings.max_iter = most_iterations
    solver.setup(
        P=sparse.csc_matrix(sparse.diags_array(programme.curvature)),
        c=-programme.gains,
        A=sparse.csc_matrix(rows[is_equal]),
        b=low[is_equal],
        G=sparse.csc_matrix(rows[~is_equal]),
        h_l=low[~is_equal],
        h_u=high[~is_equal],
        x_l=programme.bounds[0],
        x_u=programme.bounds[1],
    )
    status = solver.solve()
    if status in (piqp.PIQP_INVALID_SETTINGS, piqp.PIQP_UNSOLVED):
        raise HeadpondError(f"PIQP did not run ({status.name}). Please report this, with the project.")
    result = solver.result
    duals = np.zeros(len(low))
    duals[is_equal] = result.y
    duals[~is_equal] = result.z_u - result.z_l
    last = Solution(
        x=np.array(result.x),
        value=programme.offset - result.info.primal_obj,
        duals=duals,
        optimal=status == piqp.PIQP_SOLVED,
    )
    stopped_at_feasible = status == piqp.PIQP_MAX_ITER_REACHED and result.info.primal_res <= accuracy
    if last.optimal or (stopped_at_feasible and _is_finite(last)):
        return last
    return _after_failure(programme, last)


def _is_finite(solution: Solution) -> bool:
    return bool(np.isfinite(solution.x).all() and np.isfinite(solution.duals).all())


def _after_failure(programme: Programme, last: Solution) -> Solution | None:
    """PIQP only infers from its iterates that a programme is infeasible or unbounded, so linear programmes decide."""
    x = feasible_point(programme)
    if x is None:
        return None
    # No variable with curvature gains without limit. So with those held, the programme is unbounded only if it was.
    assert programme.curvature is not None
    is_curved = programme.curvature > 0
    low, high = programme.bounds
    held = replace(programme, bounds=(np.where(is_curved, x, low), np.where(is_curved, x, high)), curvature=None)
    # Scaled, as dual prices that run away in a branch with no plan give gains that HiGHS takes for infinite.
    maximise(replace(held, gains=held.gains / max(np.abs(held.gains).max(), 1.0)))
    if _is_finite(last):
        return last
    value = programme.gains @ x - programme.curvature @ x**2 / 2 + programme.offset
    return Solution(x=x, value=float(value), duals=np.zeros(len(last.duals)), optimal=False)
