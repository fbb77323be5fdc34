"""The real solvers, on programmes that are infeasible, unbounded, malformed or stopped early."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest

from headpond.basin.solvers.highs import Effort, Programme, Unbounded, maximise, maximise_model
from headpond.basin.solvers.nlp import maximise_smooth
from headpond.basin.solvers.piqp import maximise_curved
from headpond.errors import HeadpondError

INF = np.inf
SOLVERS = {
    "linear": maximise,
    "mixed": lambda given: maximise(replace(given, integer=np.array([True, True]))),
    "quadratic": lambda given: maximise(replace(given, curvature=np.array([1.0, 0]))),
    "piqp": lambda given: maximise_curved(replace(given, curvature=np.array([1.0, 0])), 1e-8),
}
each_solver = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)


def programme(gains, rows, low, high, most=INF):
    """Every variable lies between 0 and `most`."""
    gains, rows, low, high = (np.array(part, dtype=float) for part in (gains, rows, low, high))
    return Programme(gains, rows, (low, high), (np.zeros(len(gains)), np.full(len(gains), most)))


@each_solver
def test_an_optimum_is_marked_as_one(solve):
    found = solve(programme([1, 2], [[1, 1]], [-INF], [3]))
    assert found.optimal
    assert found.x == pytest.approx([0, 3], abs=1e-6)
    assert found.value == pytest.approx(6)


@each_solver
@pytest.mark.parametrize("least", [2.001, 5])
def test_an_infeasible_programme_has_no_solution(solve, least):
    assert solve(programme([1, 1], [[1, 1]], [least], [INF], most=1)) is None


@each_solver
def test_an_unbounded_programme_is_not_taken_for_infeasible(solve):
    with pytest.raises(Unbounded):
        solve(programme([1, 1], [[1, -1]], [-INF], [1]))


@each_solver
def test_an_infeasible_programme_with_a_free_gain_is_not_taken_for_unbounded(solve):
    assert solve(programme([0, 1], [[1, 0], [1, 0]], [2, -INF], [INF, 1])) is None


@each_solver
@pytest.mark.parametrize(
    "parts", [([np.nan, 1], [[1, 1]], [0], [1]), ([1, 1], [[np.nan, 1]], [0], [1]), ([1, 1], [[1, 1]], [0], [np.nan])]
)
def test_a_value_that_is_not_a_number_is_refused(solve, parts):
    with pytest.raises(HeadpondError, match="not a number"):
        solve(programme(*parts, most=1))


def test_a_programme_that_highs_will_not_load_is_not_solved():
    with pytest.raises(HeadpondError, match="out of range"):
        maximise(programme([1, 1], [[1e20, 1]], [0], [1]))


def test_a_programme_with_no_variables_must_still_keep_its_rows():
    assert maximise(programme([], np.zeros((1, 0)), [1], [1])) is None
    assert maximise(replace(programme([], np.zeros((1, 0)), [0], [1]), offset=4.0)).value == 4


def knapsack():
    weights = np.random.default_rng(0).uniform(1, 100, (5, 25))
    packing = programme(weights.mean(axis=0) + 10, weights, np.full(5, -INF), weights.sum(axis=1) / 2, most=1)
    return replace(packing, integer=np.ones(25, dtype=bool))


def test_branching_that_runs_out_of_nodes_gives_a_feasible_solution_that_is_not_marked_optimal():
    packing = knapsack()
    hurried = maximise(packing, Effort(gap=0.0, work=1))
    best = maximise(packing, Effort(gap=0.0))
    assert best.optimal and not hurried.optimal
    assert hurried.x == pytest.approx(hurried.x.round())
    assert (packing.rows @ hurried.x <= packing.row_bounds[1]).all()
    assert 0 < hurried.value <= best.value + 1e-9


@pytest.mark.parametrize("whole_numbers", [True, False])
def test_a_solve_with_no_time_gives_nothing(whole_numbers):
    packing = replace(knapsack(), integer=np.full(25, whole_numbers))
    assert maximise(packing, Effort(time_limit_s=0.0)) is None


def test_piqp_out_of_iterations_gives_its_last_point_which_is_not_marked_optimal():
    curved = replace(knapsack(), integer=None, curvature=np.ones(25))
    best = maximise_curved(curved, 1e-8)
    hurried = maximise_curved(curved, 1e-8, most_iterations=4)
    assert best.optimal and not hurried.optimal
    assert best.value == pytest.approx(maximise(curved).value)
    assert hurried.value == pytest.approx(best.value, rel=0.1)


def test_piqp_out_of_iterations_still_gives_nothing_for_an_infeasible_programme():
    infeasible = replace(programme([1, 1], [[1, 1]], [5], [INF], most=1), curvature=np.ones(2))
    assert maximise_curved(infeasible, 1e-8, most_iterations=1) is None


def model_of(objective, least, most):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, most), initialize=0.5)
    model.rule = pyo.Constraint(expr=model.x >= least)
    model.objective = pyo.Objective(expr=objective(model.x), sense=pyo.maximize)
    return model


def test_an_infeasible_model_keeps_its_values():
    model = model_of(lambda x: x, least=2, most=1)
    assert maximise_model(model, Effort()) is None
    assert model.x.value == 0.5


def test_the_nonlinear_solver_loads_an_optimum():
    model = model_of(lambda x: -((x - 3) ** 4) - x**2, least=0, most=9)
    assert maximise_smooth(model)
    assert model.x.value == pytest.approx(2, abs=1e-5)


@pytest.mark.parametrize(
    ("objective", "least", "most", "options"),
    [
        pytest.param(lambda x: x**2, 2, 1, {}, id="infeasible"),
        pytest.param(lambda x: x**2, 0, None, {}, id="unbounded"),
        pytest.param(lambda x: -((x - 3) ** 4) - x**2, 0, 9, {"max_iter": 1}, id="stopped early"),
    ],
)
def test_the_nonlinear_solver_loads_nothing_else(objective, least, most, options):
    model = model_of(objective, least, most)
    assert not maximise_smooth(model, **options)
    assert model.x.value == 0.5
