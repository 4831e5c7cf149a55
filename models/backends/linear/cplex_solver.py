"""CPLEX, through its own Python package and with the user's licence."""

from collections.abc import Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

from scipy import sparse

from remind_dieter.data.errors import InputError, SolveError
from remind_dieter.models.backends.linear import licensed
from remind_dieter.models.backends.linear.problem import LinearProblem, Point, no_point

# The barrier method, on one thread, since each worker has one core.
DEFAULTS = {"threads": 1, "lpmethod": 4, "qpmethod": 4, "barrier.convergetol": 1e-10}
CAREFUL = {
    "emphasis.numerical": 1,
    "barrier.algorithm": 1,
    "simplex.tolerances.feasibility": 1e-9,
    "simplex.tolerances.optimality": 1e-9,
}
_FULL_LICENCE = (
    "The package cplex brings the Community Edition; link it to a full CPLEX Studio as IBM's "
    "installation guide says"
)


def run_cplex(problem: LinearProblem, settings: Mapping[str, object]) -> tuple[Point, str]:
    """The last point and the status, whatever that is."""
    cplex = licensed.package_of("cplex")
    sides = licensed.Sides.of(problem, "E", "G", "L")
    try:
        with cplex.Cplex() as model:
            for stream in ("log", "results", "warning", "error"):
                getattr(model, f"set_{stream}_stream")(None)
            for key, value in {**DEFAULTS, **settings}.items():
                _set(cplex, model.parameters, key, value)
            _load(model, problem, sides)
            model.solve()
            return _read(cplex, model.solution, problem, sides)
    except cplex.exceptions.CplexError as error:
        words, *details = error.args
        if details and details[-1] == cplex.exceptions.error_codes.CPXERR_RESTRICTED_VERSION:
            size = len(sides.rows), len(problem.cost)
            raise licensed.too_large("cplex", *size, _FULL_LICENCE) from None
        raise SolveError(f"CPLEX failed: {str(words).strip()}") from None


def _set(cplex: Any, parameters: Any, key: str, value: object) -> None:
    try:
        parameter = reduce(getattr, key.lower().split("."), parameters)
        setter = parameter.set
    except AttributeError:
        raise InputError(
            f"CPLEX has no option {key!r}; use the names of its Python interface, such as "
            "lpmethod or barrier.convergetol"
        ) from None
    try:
        setter(value)
    except (cplex.exceptions.CplexError, TypeError, ValueError, OverflowError) as error:
        reason = str(error).strip()
        raise InputError(f"CPLEX does not accept the option {key}={value} ({reason})") from None


def _load(model: Any, problem: LinearProblem, sides: licensed.Sides) -> None:
    model.variables.add(problem.cost.tolist(), problem.lower.tolist(), problem.upper.tolist())
    rows = _rows(problem.matrix[sides.rows])
    model.linear_constraints.add(rows, "".join(sides.senses), sides.values.tolist())
    if problem.quadratic is not None and problem.quadratic.nnz:
        # Scaling rounds the two halves differently, and CPLEX wants them equal.
        symmetric = sparse.csr_array(problem.quadratic + problem.quadratic.T) / 2
        model.objective.set_quadratic(_rows(symmetric))


def _rows(matrix: sparse.csr_array) -> list[list[list[Any]]]:
    """Each row's columns and entries."""
    matrix.sum_duplicates()
    columns, entries = matrix.indices.tolist(), matrix.data.tolist()
    return [[columns[a:b], entries[a:b]] for a, b in pairwise(matrix.indptr.tolist())]


def _read(
    cplex: Any, solution: Any, problem: LinearProblem, sides: licensed.Sides
) -> tuple[Point, str]:
    if solution.get_status() == solution.status.abort_user:  # CPLEX takes Ctrl-C for itself
        raise KeyboardInterrupt
    status = solution.get_status_string()
    try:
        duals = solution.get_dual_values() if len(sides.rows) else []
        return sides.point(problem, solution.get_values(), duals), status
    except cplex.exceptions.CplexError:
        return no_point(problem), status
