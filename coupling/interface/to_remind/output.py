"""All solved years, with their markets and results_DIETER."""

from dataclasses import dataclass

from remind_dieter.coupling.interface.tables.rmdata import RemindYear
from remind_dieter.coupling.interface.tables.switches import read_switches
from remind_dieter.coupling.interface.tables.technologies import ELECTROLYSER
from remind_dieter.coupling.interface.to_dieter.costs import Costs
from remind_dieter.coupling.interface.to_dieter.years import DieterInput
from remind_dieter.coupling.interface.to_remind.market import Market
from remind_dieter.coupling.interface.to_remind.results import results_tables
from remind_dieter.data.symbols import Tables
from remind_dieter.models.dieter.result import YearResult


@dataclass(frozen=True)
class DieterOutput(DieterInput):
    """`years` are as solved; `markets` has them under DIETER's names, with the shaved prices."""

    results: Tables
    years: dict[int, YearResult]
    markets: dict[int, Market]
    seconds: dict[int, float]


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


def _market(given: DieterInput, year: int, result: YearResult) -> Market:
    shave = read_switches(RemindYear(given.data, year)).shave_prices
    return Market.of(given.year_cases[year], result, shave)
