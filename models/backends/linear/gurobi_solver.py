"""Gurobi, through gurobipy and with the user's licence."""

from collections.abc import Mapping
from typing import Any

from remind_dieter.data.errors import InputError, SolveError
from remind_dieter.models.backends.linear import licensed
from remind_dieter.models.backends.linear.problem import LinearProblem, Point, no_point

# The barrier method gives the same result each time, which the default race of methods does not.
DEFAULTS = {"OutputFlag": 0, "Method": 2, "BarConvTol": 1e-10}
CAREFUL = {"NumericFocus": 3, "BarHomogeneous": 1, "FeasibilityTol": 1e-9, "OptimalityTol": 1e-9}
_FULL_LICENCE = "Put a full licence into your home folder as gurobi.lic, or set GRB_LICENSE_FILE"


def run_gurobi(problem: LinearProblem, settings: Mapping[str, object]) -> tuple[Point, str]:
    """The last point and the status. The licence is held only during the solve."""
    gurobi = licensed.package_of("gurobi")
    with gurobi.Env(empty=True) as environment:
        _start(gurobi, environment, {**DEFAULTS, **settings})
        with gurobi.Model(env=environment) as model:
            return _solve(gurobi, model, problem)


def _start(gurobi: Any, environment: Any, settings: Mapping[str, object]) -> None:
    for key, value in settings.items():
        try:
            environment.setParam(key, value)
        except (gurobi.GurobiError, TypeError, ValueError, OverflowError) as error:
            raise InputError(f"Gurobi does not accept the option {key}={value} ({error})") from None
    try:
        environment.start()
    except gurobi.GurobiError as error:
        raise InputError(
            f"--lp-solver gurobi: Gurobi does not start ({error}). Check its licence, and whether "
            f"that allows as many jobs at once as there are workers; or {licensed.WITHOUT_LICENCE}"
        ) from None


def _solve(gurobi: Any, model: Any, problem: LinearProblem) -> tuple[Point, str]:
    sides = licensed.Sides.of(problem, "=", ">", "<")
    try:
        levels = model.addMVar(len(problem.cost), lb=problem.lower, ub=problem.upper)
        model.addMConstr(problem.matrix[sides.rows], levels, sides.senses, sides.values)
        half = None if problem.quadratic is None else problem.quadratic / 2
        model.setMObjective(half, problem.cost, 0.0)
        model.optimize()
    except gurobi.GurobiError as error:
        if error.errno == gurobi.GRB.Error.SIZE_LIMIT_EXCEEDED:
            size = len(sides.rows), len(problem.cost)
            raise licensed.too_large("gurobi", *size, _FULL_LICENCE) from None
        raise SolveError(f"Gurobi failed: {error}") from None
    if model.Status == gurobi.GRB.INTERRUPTED:  # Gurobi takes Ctrl-C for itself
        raise KeyboardInterrupt
    status = _status(gurobi.GRB.Status, model.Status)
    try:
        return sides.point(problem, model.getAttr("X"), model.getAttr("Pi")), status
    except gurobi.GurobiError:
        return no_point(problem), status


def _status(codes: Any, code: int) -> str:
    names = (name for name in dir(codes) if name.isupper() and getattr(codes, name) == code)
    return next(names, f"status {code}").replace("_", " ").lower()
