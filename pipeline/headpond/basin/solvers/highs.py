"""HiGHS, for linear, mixed-integer and convex quadratic programmes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import highspy
import numpy as np
from scipy import sparse

from headpond.errors import HeadpondError
from headpond.units import Array

if TYPE_CHECKING:
    from pyomo.environ import ConcreteModel

# These programmes have few binaries and slow relaxations, so plain branching beats heuristics and probing.
_LEAN = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_allow_cut_separation_at_nodes": False,
}
_LEAST_NODES = 30


@dataclass(frozen=True)
class Programme:
    """Maximise gains·x − ½ Σ curvature·x² + offset, with rows·x and x between their bounds."""

    gains: Array
    rows: Array | sparse.sparray
    row_bounds: tuple[Array, Array]
    bounds: tuple[Array, Array]
    integer: Array | None = None
    offset: float = 0.0
    curvature: Array | None = None
    interior: bool = False  # Solve by interior point, which suits long chains of stock.


@dataclass(frozen=True)
class Solution:
    """A dual is the gain from raising its row's bound by one."""

    x: Array
    value: float
    bound: float
    duals: Array
    timed_out: bool


@dataclass(frozen=True)
class Effort:
    """When branching stops. `work` limits nodes × variables, which, unlike time, gives the same answer on every run."""

    gap: float = 1e-4
    time_limit_s: float = np.inf
    work: float = np.inf


def maximise(programme: Programme, effort: Effort = Effort()) -> Solution | None:
    """The optimum, or None if the programme is infeasible or the time runs out before any solution."""
    matrix, lp = sparse.csc_array(programme.rows), highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.offset_ = -np.asarray(programme.gains, dtype=float), -programme.offset
    lp.col_lower_, lp.col_upper_ = (np.broadcast_to(side, matrix.shape[1]).astype(float) for side in programme.bounds)
    lp.row_lower_, lp.row_upper_ = (
        np.broadcast_to(side, matrix.shape[0]).astype(float) for side in programme.row_bounds
    )
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    mixed = programme.integer is not None and bool(programme.integer.any())
    if mixed and programme.integer is not None:
        lp.integrality_ = [highspy.HighsVarType(int(flag)) for flag in programme.integer]
    nodes = max(int(min(effort.work / max(lp.num_col_, 1), 1e6)), _LEAST_NODES)
    solver, status = highspy.Highs(), highspy.HighsModelStatus
    options = {"output_flag": False, "mip_rel_gap": effort.gap, "mip_abs_gap": 1e-7, "mip_max_nodes": nodes}
    for option, value in (options | _LEAN | {"time_limit": float(effort.time_limit_s)}).items():
        solver.setOptionValue(option, value)
    if programme.interior:
        solver.setOptionValue("solver", "ipm")
    solver.passModel(lp)
    if programme.curvature is not None:
        diagonal = sparse.csc_array(np.diag(programme.curvature))
        solver.setOptionValue("qp_regularization_value", 1e-11)
        solver.passHessian(lp.num_col_, diagonal.nnz, 1, diagonal.indptr, diagonal.indices, diagonal.data)
    solver.run()
    if (
        solver.getModelStatus() == status.kSolutionLimit
        and solver.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible
    ):
        solver.setOptionValue("mip_max_nodes", 2**31 - 1)
        solver.setOptionValue("mip_max_improving_sols", 1)
        solver.run()
    if solver.getModelStatus() in (status.kUnknown, status.kSolveError, status.kNotset):
        solver.setOptionValue("presolve", "off")
        solver.run()
    outcome, info = solver.getModelStatus(), solver.getInfo()
    if outcome in (status.kInfeasible, status.kUnboundedOrInfeasible):
        return None
    stopped_early = mixed and info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if outcome == status.kTimeLimit and not stopped_early:
        return None
    if outcome not in (status.kOptimal, status.kModelEmpty) and not stopped_early:
        raise HeadpondError(
            f"HiGHS stopped without a solution ({solver.modelStatusToString(outcome)}). "
            "Plan on fewer sites, or on the mean year."
        )
    found, value = solver.getSolution(), -info.objective_function_value
    bound = -info.mip_dual_bound if mixed else value
    return Solution(np.array(found.col_value), value, bound, -np.array(found.row_dual), outcome == status.kTimeLimit)


def compile_model(model: "ConcreteModel") -> tuple[Programme, list[Any], list[Any]] | None:
    """A linear Pyomo model as arrays, with the variable of each column and the constraint of each row."""
    from pyomo.common.errors import InfeasibleConstraintException
    from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

    try:
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM, set_sense=None)
    except InfeasibleConstraintException:
        return None
    rhs, kinds = np.array(form.rhs, dtype=float), np.array([row.bound_type for row in form.rows])
    bounds = np.array([(v.lb, v.ub) for v in form.columns], dtype=float).reshape(-1, 2)
    programme = Programme(
        form.c.toarray().ravel(),
        form.A,
        (np.where(kinds <= 0, rhs, -np.inf), np.where(kinds >= 0, rhs, np.inf)),
        (np.nan_to_num(bounds[:, 0], nan=-np.inf), np.nan_to_num(bounds[:, 1], nan=np.inf)),
        np.array([variable.is_integer() for variable in form.columns]),
        float(form.c_offset[0]),
    )
    return programme, list(form.columns), [row.constraint for row in form.rows]


def maximise_model(model: "ConcreteModel", effort: Effort) -> tuple[Solution, dict[int, float]] | None:
    """Solve a linear Pyomo model and load its variables. Also returns the duals, by the id of each constraint."""
    if (compiled := compile_model(model)) is None:
        return None
    programme, variables, constraints = compiled
    if (solution := maximise(programme, effort)) is None:
        return None
    for variable, value in zip(variables, solution.x.tolist(), strict=True):
        variable.set_value(value, skip_validation=True)
    return solution, {id(row): dual for row, dual in zip(constraints, solution.duals.tolist(), strict=False)}
