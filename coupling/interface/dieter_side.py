"""DIETER's half of an iteration: RMdata_4DT to results_DIETER, for the loop and the drop-in."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from remind_dieter.coupling.interface.to_dieter.years import prepare_years
from remind_dieter.coupling.interface.to_remind.output import DieterOutput, report_years
from remind_dieter.data.errors import RemindDieterError
from remind_dieter.data.profiles.load import Profiles
from remind_dieter.data.symbols import Tables
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.result import YearResult, YearStart
from remind_dieter.models.dieter.steps import TimeSteps

MapYears = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]
Starts = Mapping[int, YearStart]


@dataclass(frozen=True)
class Job:
    year: int
    iteration: int | None
    case: Case
    steps: TimeSteps
    options: SolverOptions
    start: YearStart | None = None


def solve_years(
    rmdata: Tables,
    profiles: Profiles,
    options: SolverOptions,
    map_years: MapYears = map,
    starts: Starts | None = None,
) -> DieterOutput:
    """`map_years` works like `map`, and may run the years in other processes.

    With `starts`, even none, each result has a start for the next iteration.
    """
    given = prepare_years(rmdata, profiles)
    jobs = [
        Job(
            year,
            given.data.iteration,
            case,
            given.steps[year],
            options,
            None if starts is None else starts.get(year, {}),
        )
        for year, case in given.cases.items()
    ]
    solved = dict(zip(given.cases, map_years(solve_job, jobs), strict=True))
    years = {year: result for year, (result, _) in solved.items()}
    return report_years(given, years, {year: seconds for year, (_, seconds) in solved.items()})


def solve_job(job: Job) -> tuple[YearResult, float]:
    # Late, so that deriving the cases does not wait for GAMSPy and the solvers.
    from remind_dieter.coupling.interface.screening import solve_screened

    start = perf_counter()
    try:
        result = solve_screened(job.case, job.steps, job.options, job.start)
    except RemindDieterError as error:
        iteration = "" if job.iteration is None else f", iteration {job.iteration}"
        raise type(error)(f"DIETER, year {job.year}{iteration}: {error}") from None
    return result, perf_counter() - start
