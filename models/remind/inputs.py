"""All that REMIND is built from, converted from the input tables and the scenario."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from remind_dieter.data import units
from remind_dieter.data.remind.bounds import ADDITIONS_GW, CAPACITY_GW
from remind_dieter.data.remind.layout import PUMPED_HYDRO
from remind_dieter.data.remind.read import InputTables
from remind_dieter.models.remind.baseline import Baseline, prepare_baseline
from remind_dieter.models.remind.history import History, prepare_history
from remind_dieter.models.remind.limits import Limit, banned, covered, prepare_limits
from remind_dieter.models.remind.operation import Operation, prepare_operation
from remind_dieter.models.remind.periods import PRESENT, YEARS, path, paths
from remind_dieter.models.remind.settings import Policy, RemindSettings
from remind_dieter.models.remind.technology import OFFSHORE, Technologies, prepare_technologies
from remind_dieter.models.remind.vintages import Vintages
from remind_dieter.models.remind.world.resources import Resources

_GROWTH = 0.02  # by which REMIND puts interest above time preference


@dataclass(frozen=True)
class Inputs:
    tables: InputTables
    settings: RemindSettings
    policy: Policy
    technologies: Technologies
    baseline: Baseline
    history: History
    world_prices: pd.DataFrame  # periods by carriers [trillion USD/TWa]
    co2_tax: pd.Series  # [trillion USD/GtC]
    vintages: Vintages
    operation: Operation
    limits: tuple[Limit, ...]
    resources: Resources | None = None  # of a region that trades with others

    @property
    def region(self) -> str:
        return self.tables.region

    @cached_property
    def buildable(self) -> pd.DataFrame:
        """Periods by technologies: whether the model decides on additions."""
        data = self.technologies.data
        buildable = self._years.ge(data["first_year"]) & ~self.phased_out
        buildable &= ~banned(self.limits, ADDITIONS_GW, self.technologies.names)
        buildable.loc[: PRESENT - 1, self.technologies.generators] = False
        if self.tables["capacities"]["capacity_factor"].notna().any():  # the record is complete
            plants = self.technologies.generators
            buildable.loc[PRESENT, plants] &= self.history.capacity.loc[PRESENT, plants] > 0
        buildable[OFFSHORE] &= bool(self.settings.cm_wind_offshore)
        return buildable

    @cached_property
    def phased_out(self) -> pd.DataFrame:
        """Past its last year, or with no capacity allowed from then on."""
        for_good = banned(self.limits, CAPACITY_GW, self.technologies.names)[::-1].cummin()[::-1]
        return self._years.gt(self.technologies.data["last_year"]) | for_good

    @cached_property
    def interest(self) -> pd.DataFrame:
        return self.vintages.interest(self.technologies.data["lifetime"])

    def bounded(self, *quantities: str) -> pd.DataFrame:
        """Periods by technologies: whether the table `bounds` limits one of these quantities."""
        limits = tuple(limit for limit in self.limits if limit.quantity in quantities)
        return covered(limits, self.technologies.names)

    @cached_property
    def exists(self) -> pd.DataFrame:
        """Periods by technologies: whether there can be any capacity."""
        stands = self.history.capacity + self.history.standing > 0
        return (stands | self.buildable.cummax()) & ~self.phased_out

    @property
    def _years(self) -> pd.DataFrame:
        return pd.DataFrame(dict.fromkeys(self.technologies.names, YEARS), list(YEARS))

    @property
    def has_pumped_hydro(self) -> bool:
        return any(limit.tech == PUMPED_HYDRO for limit in self.limits)


def prepare_inputs(tables: InputTables, settings: RemindSettings, policy: Policy) -> Inputs:
    technologies = prepare_technologies(tables, settings.cost_factor)
    baseline, operation = prepare_baseline(tables), prepare_operation(tables)
    technologies = replace(technologies, eta=technologies.eta * operation.efficiency_factor)
    grows = settings.economy == "growth"
    rate = settings.time_preference + _GROWTH if grows else settings.discount_rate
    vintages = Vintages(settings.additions == "whole", rate)
    excluded = [] if settings.cm_wind_offshore else [OFFSHORE]
    history = prepare_history(tables, technologies, baseline, vintages, excluded)
    tax = path([int(year) for year in policy.co2_price], list(policy.co2_price.values()))
    return Inputs(
        tables,
        settings,
        policy,
        technologies,
        baseline,
        replace(history, capacity_factor=operation.within(history.capacity_factor)),
        paths(tables["prices"], "carrier", "usd_per_mwh") / units.USD_PER_MWH_PER_ENERGY_PRICE,
        tax / units.USD_PER_TONNE_PER_CARBON_PRICE,
        vintages,
        operation,
        prepare_limits(tables),
    )
