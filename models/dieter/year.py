"""Solve one DIETER year."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from threading import Lock
from typing import Any

from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.solving import new_container, prepare
from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.least_flows import solve_with_least_flows
from remind_dieter.models.dieter.model import declare_year, model_of, structure
from remind_dieter.models.dieter.reading import read_year
from remind_dieter.models.dieter.result import YearResult, YearStart
from remind_dieter.models.dieter.starts import start_for, start_of
from remind_dieter.models.dieter.steps import TimeSteps
from remind_dieter.models.dieter.symbols import Year

KEPT_MODELS = 16  # each year of a run may have its own number of merged steps

# A coupled run solves hundreds of years that differ in their figures only. A model is taken out
# while it is in use, so that two threads never share one.
_idle: dict[Hashable, tuple[Year, Any]] = {}
_lock = Lock()


def solve_year(
    case: Case,
    steps: TimeSteps,
    options: SolverOptions | None = None,
    start: YearStart | None = None,
) -> YearResult:
    """Raises InputError if case and profiles do not fit, and SolveError without an optimum.

    `start` is that of an earlier result. With one, even an empty one, this result has one too.
    """
    solve = partial(_solve, steps=steps, options=options or SolverOptions(), start=start)
    return solve_with_least_flows(case, solve)


def _solve(
    case: Case, steps: TimeSteps, options: SolverOptions, start: YearStart | None
) -> YearResult:
    key = (structure(case, steps), repr(options))
    with _lock:
        kept = _idle.pop(key, None)
    if kept:
        year, problem = kept
        year.load(case, steps)
    else:
        year = declare_year(new_container(options), case, steps)
        problem = prepare(model_of(year), options)
    solution = problem.solve(start_for(year, start) if start else None)
    result = read_year(year, solution)
    if start is not None:
        result = replace(result, start=start_of(year, solution))
    with _lock:
        _idle[key] = year, problem
        if len(_idle) > KEPT_MODELS:
            del _idle[next(iter(_idle))]
    return result
