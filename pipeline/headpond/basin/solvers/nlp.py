"""POUNCE, or another nonlinear solver that Pyomo finds by name."""

import logging

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError, InfeasibleConstraintException
from pyomo.common.log import LoggingIntercept

from headpond.errors import InputError

_OPTIONS = {"tol": 1e-7, "max_iter": 500, "print_level": 0}


def maximise_smooth(model: pyo.ConcreteModel, name: str = "pounce", **options: float) -> bool:
    """Load a local optimum into the model, if one is found. The caller checks it: POUNCE is young."""
    if name == "pounce":
        import pyomo_pounce  # noqa: F401  (registers the solver)
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        solver = pyo.SolverFactory(name)
        if not solver.available(exception_flag=False):
            raise InputError("solver.nlp", f"Pyomo finds no solver named '{name}'", "Install it, or use pounce.")
        try:
            results = solver.solve(
                model, load_solutions=False, options=_OPTIONS | options if name in ("pounce", "ipopt") else {}
            )
        except (ApplicationError, InfeasibleConstraintException):
            return False
        if not pyo.check_optimal_termination(results):
            return False
        model.solutions.load_from(results)
    return True
