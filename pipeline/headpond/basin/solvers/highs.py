"""HiGHS, for linear, mixed-integer and convex quadratic programmes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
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
_MOST_NODES = 1_000_000
_Status = highspy.HighsModelStatus


class Unbounded(HeadpondError):
    """A programme can gain without limit, so some bound or cost is missing from it."""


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

    def check_numbers(self) -> None:
        """The solvers take a NaN without a word, and may then report an optimum."""
        entries = self.rows.data if sparse.issparse(self.rows) else self.rows
        parts = [self.gains, entries, *self.row_bounds, *self.bounds, self.offset]
        if self.curvature is not None:
            parts.append(self.curvature)
        if any(np.isnan(part).any() for part in parts):
            raise HeadpondError("A solver was given a value that is not a number. Please report this, with the inputs.")


@dataclass(frozen=True)
class Solution:
    x: Array
    value: float
    duals: Array  # The gain from raising each row's bound by one.
    optimal: bool  # False if the solver stopped early, at a limit on its time, nodes or iterations.


@dataclass(frozen=True)
class Effort:
    """When branching stops. `work` limits nodes × variables, which, unlike time, gives the same answer on every run."""

    gap: float = 1e-4
    time_limit_s: float = np.inf
    work: float = np.inf
    on_time_limit: Callable[[], None] | None = None  # Called if the time runs out.


def maximise(programme: Programme, effort: Effort = Effort()) -> Solution | None:
    """The optimum or, if the `effort` runs out, the best solution with whole numbers that was found by then.

    It is None if the programme is infeasible, or if the time runs out with no such solution. If the programme is
    unbounded, this raises Unbounded.
    """
    programme.check_numbers()
    if not len(programme.gains):
        return _without_variables(programme)
    solver = _run(programme, effort)
    status = solver.getModelStatus()
    if status == _Status.kInfeasible:
        return None
    if status == _Status.kUnboundedOrInfeasible and feasible_point(programme, effort) is None:
        return None
    if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
        raise Unbounded("A programme can gain without limit, which it should not. Please report this, with the inputs.")
    if status == _Status.kOptimal or (_is_mixed(programme) and _has_solution(solver)):
        found = solver.getSolution()
        return Solution(
            x=np.array(found.col_value),
            value=-solver.getInfo().objective_function_value,
            duals=-np.array(found.row_dual),
            optimal=status == _Status.kOptimal,
        )
    if status == _Status.kTimeLimit:
        return None
    raise HeadpondError(
        f"HiGHS stopped without a solution ({solver.modelStatusToString(status)}). "
        "Plan on fewer sites, or on the mean year."
    )


def feasible_point(programme: Programme, effort: Effort = Effort()) -> Array | None:
    """Any x that keeps the rows and the bounds, or None."""
    solver = _run(replace(programme, gains=np.zeros(len(programme.gains)), curvature=None), effort)
    if _has_solution(solver):
        return np.array(solver.getSolution().col_value)
    status = solver.getModelStatus()
    # With nothing to gain, a programme cannot be unbounded.
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible, _Status.kTimeLimit):
        return None
    raise HeadpondError(f"HiGHS could not tell whether there is a solution ({solver.modelStatusToString(status)}).")


def _without_variables(programme: Programme) -> Solution | None:
    """HiGHS only says that such a programme is empty, even if one of its rows cannot be 0."""
    low, high = programme.row_bounds
    if np.any(low > 0) or np.any(high < 0):
        return None
    return Solution(x=np.empty(0), value=programme.offset, duals=np.zeros(programme.rows.shape[0]), optimal=True)


def _is_mixed(programme: Programme) -> bool:
    return programme.integer is not None and bool(programme.integer.any())


def _has_solution(solver: highspy.Highs) -> bool:
    return bool(solver.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible)


def _linear_part(programme: Programme) -> highspy.HighsLp:
    """HiGHS minimises, so the gains change sign."""
    matrix = sparse.csc_array(programme.rows)
    rows, columns = matrix.shape
    lp = highspy.HighsLp()
    lp.num_row_ = rows
    lp.num_col_ = columns
    lp.col_cost_ = -np.asarray(programme.gains, dtype=float)
    lp.offset_ = -programme.offset
    lp.col_lower_, lp.col_upper_ = (np.broadcast_to(side, columns).astype(float) for side in programme.bounds)
    lp.row_lower_, lp.row_upper_ = (np.broadcast_to(side, rows).astype(float) for side in programme.row_bounds)
    lp.a_matrix_.start_ = matrix.indptr
    lp.a_matrix_.index_ = matrix.indices
    lp.a_matrix_.value_ = matrix.data
    if programme.integer is not None and programme.integer.any():
        lp.integrality_ = [highspy.HighsVarType(int(flag)) for flag in programme.integer]
    return lp


def _loaded(programme: Programme, effort: Effort) -> highspy.Highs:
    columns = len(programme.gains)
    options = {
        "output_flag": False,
        "mip_rel_gap": effort.gap,
        "mip_abs_gap": 1e-7,
        "mip_max_nodes": max(int(min(effort.work / columns, _MOST_NODES)), _LEAST_NODES),
        "time_limit": float(effort.time_limit_s),
    }
    solver = highspy.Highs()
    for option, value in (options | _LEAN).items():
        solver.setOptionValue(option, value)
    if programme.interior:
        solver.setOptionValue("solver", "ipm")
    statuses = [solver.passModel(_linear_part(programme))]
    if programme.curvature is not None:
        diagonal = sparse.csc_array(np.diag(programme.curvature))
        solver.setOptionValue("qp_regularization_value", 1e-11)
        statuses.append(solver.passHessian(columns, diagonal.nnz, 1, diagonal.indptr, diagonal.indices, diagonal.data))
    if highspy.HighsStatus.kError in statuses:  # It would go on to solve what little it had taken.
        raise HeadpondError("HiGHS refused a programme, as a number in it is out of range. Check the inputs' units.")
    return solver


def _run(programme: Programme, effort: Effort) -> highspy.Highs:
    solver = _loaded(programme, effort)
    solver.run()
    if solver.getModelStatus() == _Status.kSolutionLimit and not _has_solution(solver):
        # The nodes ran out too soon, so it goes on to its first solution.
        solver.setOptionValue("mip_max_nodes", 2**31 - 1)
        solver.setOptionValue("mip_max_improving_sols", 1)
        solver.run()
    if solver.getModelStatus() in (_Status.kUnknown, _Status.kSolveError, _Status.kNotset):
        solver.setOptionValue("presolve", "off")
        solver.run()
    if solver.getModelStatus() == _Status.kTimeLimit and effort.on_time_limit:
        effort.on_time_limit()
    return solver


def compile_model(model: "ConcreteModel") -> tuple[Programme, list[Any], list[Any]] | None:
    """A linear Pyomo model as arrays, with the variable of each column and the constraint of each row.

    It is None if a constraint that has no variable in it is false.
    """
    from pyomo.common.errors import InfeasibleConstraintException
    from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

    try:
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM, set_sense=None)
    except InfeasibleConstraintException:
        return None
    rhs = np.array(form.rhs, dtype=float)
    kinds = np.array([row.bound_type for row in form.rows])  # −1 for ≥, 0 for =, and 1 for ≤.
    bounds = np.array([(v.lb, v.ub) for v in form.columns], dtype=float).reshape(-1, 2)
    programme = Programme(
        gains=form.c.toarray().ravel(),
        rows=form.A,
        row_bounds=(np.where(kinds <= 0, rhs, -np.inf), np.where(kinds >= 0, rhs, np.inf)),
        bounds=(np.nan_to_num(bounds[:, 0], nan=-np.inf), np.nan_to_num(bounds[:, 1], nan=np.inf)),
        integer=np.array([variable.is_integer() for variable in form.columns]),
        offset=float(form.c_offset[0]),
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
