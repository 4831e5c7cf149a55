"""DIETER's half of an iteration: RMdata_4DT to results_DIETER, for the loop and the drop-in."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from remind_dieter.coupling.interface.availability import yearly_steps
from remind_dieter.coupling.interface.costs import Costs
from remind_dieter.coupling.interface.fuel_prices import FuelPrices, fuel_prices
from remind_dieter.coupling.interface.market import Market
from remind_dieter.coupling.interface.results import results_tables
from remind_dieter.coupling.interface.rmdata import RemindData, RemindYear
from remind_dieter.coupling.interface.schema import ANCHOR
from remind_dieter.coupling.interface.switches import read_switches
from remind_dieter.coupling.interface.technologies import ELECTROLYSER
from remind_dieter.coupling.interface.year_case import YearCase, paper_case
from remind_dieter.data.errors import RemindDieterError
from remind_dieter.data.profiles.load import Profiles
from remind_dieter.data.symbols import Tables
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.result import YearResult
from remind_dieter.models.dieter.steps import TimeSteps

MapYears = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]


@dataclass(frozen=True)
class DieterInput:
    """The years to solve. Money is in USD of 2005 throughout, as in the original."""

    data: RemindData
    fuel_prices: FuelPrices
    year_cases: dict[int, YearCase]
    steps: dict[int, TimeSteps]  # with each year's rescaled availability

    @property
    def cases(self) -> dict[int, Case]:
        return {year: year_case.case for year, year_case in self.year_cases.items()}

    @property
    def costs(self) -> dict[int, Mapping[str, Costs]]:
        return {year: year_case.costs for year, year_case in self.year_cases.items()}


@dataclass(frozen=True)
class DieterOutput(DieterInput):
    """`years` are as solved; `markets` has them under DIETER's names, with the shaved prices."""

    results: Tables
    years: dict[int, YearResult]
    markets: dict[int, Market]
    seconds: dict[int, float]


@dataclass(frozen=True)
class Job:
    year: int
    iteration: int | None
    case: Case
    steps: TimeSteps
    options: SolverOptions


def prepare_years(rmdata: Tables, profiles: Profiles) -> DieterInput:
    """Derive every year's case, so that bad input stops before any solve."""
    data = RemindData(rmdata)
    prices = fuel_prices(data)
    hours = len(profiles.table)
    year_cases = {year: _year_case(RemindYear(data, year), prices, hours) for year in data.years}
    return DieterInput(data, prices, year_cases, yearly_steps(data, profiles.table, year_cases))


def solve_years(
    rmdata: Tables, profiles: Profiles, options: SolverOptions, map_years: MapYears = map
) -> DieterOutput:
    """`map_years` works like `map`, and may run the years in other processes."""
    given = prepare_years(rmdata, profiles)
    jobs = [
        Job(year, given.data.iteration, case, given.steps[year], options)
        for year, case in given.cases.items()
    ]
    solved = dict(zip(given.cases, map_years(solve_job, jobs), strict=True))
    years = {year: result for year, (result, _) in solved.items()}
    return report_years(given, years, {year: seconds for year, (_, seconds) in solved.items()})


def report_years(
    given: DieterInput, years: dict[int, YearResult], seconds: dict[int, float] | None = None
) -> DieterOutput:
    markets = {year: _market(given, year, result) for year, result in years.items()}
    efficiency = {
        year: costs.get(ELECTROLYSER, Costs()).efficiency for year, costs in given.costs.items()
    }
    results = results_tables(given.data.region, markets, efficiency)
    return DieterOutput(
        **vars(given), results=results, years=years, markets=markets, seconds=seconds or {}
    )


def solve_job(job: Job) -> tuple[YearResult, float]:
    # Late, so that deriving the cases does not wait for GAMSPy and the solvers.
    from remind_dieter.coupling.interface.screening import solve_screened

    start = perf_counter()
    try:
        return solve_screened(job.case, job.steps, job.options), perf_counter() - start
    except RemindDieterError as error:
        iteration = "" if job.iteration is None else f", iteration {job.iteration}"
        raise type(error)(f"DIETER, year {job.year}{iteration}: {error}") from None


def _year_case(remind: RemindYear, prices: FuelPrices, hours: int) -> YearCase:
    if ANCHOR in remind.data.tables:
        from remind_dieter.coupling.interface.anchor_case import anchor_case

        return anchor_case(remind, prices, hours)
    return paper_case(remind, prices)


def _market(given: DieterInput, year: int, result: YearResult) -> Market:
    shave = read_switches(RemindYear(given.data, year)).shave_prices
    return Market.of(given.year_cases[year], result, shave)
