"""Tries each solver of the open backend on a model whose optimum is known."""

from collections.abc import Iterator
from importlib.util import find_spec

import gamspy as gp
import numpy as np
from scipy import sparse

from remind_dieter.data.errors import InputError, RemindDieterError
from remind_dieter.models.backends.linear.licensed import PACKAGES
from remind_dieter.models.backends.linear.problem import LinearProblem
from remind_dieter.models.backends.linear.solve import SOLVERS
from remind_dieter.models.backends.open import LP_SOLVERS, NLP_SOLVERS
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.solving import new_container, prepare

# Above the limits of the editions that come with gurobipy and cplex, and far below an hourly year.
LARGE = 6000


def solver_health() -> Iterator[tuple[str, str]]:
    """Each solver's name, and whether it works."""
    # The first of each kind is our own, and would hand so small a model on.
    for solver in LP_SOLVERS[1:]:
        yield solver, _licensed(solver) if solver in PACKAGES else _try_lp(solver)
    for solver in NLP_SOLVERS[1:]:
        yield solver, _try(solver, "NLP", SolverOptions(nlp_solver=solver))


def _try_lp(solver: str) -> str:
    return _try(solver, "LP", SolverOptions(lp_solver=solver))


def _licensed(solver: str) -> str:
    if find_spec(PACKAGES[solver]) is None:
        return f"not installed (optional: pip install 'remind-dieter[{solver}]')"
    if (state := _try_lp(solver)).startswith("fails"):
        return state
    ones = np.ones(LARGE)
    large = LinearProblem(ones, sparse.eye_array(LARGE, format="csr"), ones, ones, -ones, ones)
    try:
        SOLVERS[solver](large, {})
    except InputError:
        return f"{state}, but its licence is too small for an hourly year"
    return state


def _try(solver: str, kind: str, options: SolverOptions) -> str:
    m = new_container(options)
    x, y = gp.Variable(m, "x", "positive"), gp.Variable(m, "y", "positive")
    rows = [
        gp.Equation(m, "a", definition=x + 2 * y <= 4),
        gp.Equation(m, "b", definition=3 * x + y <= 7),
    ]
    try:
        solution = prepare(gp.Model(m, "check", "", kind, rows, "max", x + y), options).solve()
    except (RemindDieterError, ImportError, RuntimeError) as error:
        return f"fails: {error}"
    if not solution.solver.startswith(solver) or abs(solution.objective - 3) > 1e-6:
        return f"fails: got {solution.objective} from {solution.solver}, where the optimum is 3"
    return f"works ({kind})"
