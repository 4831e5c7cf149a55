"""All that REMIND is built from, converted from the input tables and the scenario."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from remind_dieter.data import units
from remind_dieter.data.remind.read import InputTables
from remind_dieter.models.remind.baseline import Baseline, prepare_baseline
from remind_dieter.models.remind.history import History, prepare_history
from remind_dieter.models.remind.periods import PRESENT, YEARS, path, paths
from remind_dieter.models.remind.settings import Policy, RemindSettings
from remind_dieter.models.remind.technology import OFFSHORE, Technologies, prepare_technologies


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

    @property
    def region(self) -> str:
        return self.tables.region

    @cached_property
    def buildable(self) -> pd.DataFrame:
        """Periods by technologies: whether the model decides on additions."""
        data = self.technologies.data
        buildable = self._years.ge(data["first_year"]) & ~self.phased_out
        buildable.loc[: PRESENT - 1, self.technologies.generators] = False
        buildable[OFFSHORE] &= bool(self.settings.cm_wind_offshore)
        return buildable

    @cached_property
    def phased_out(self) -> pd.DataFrame:
        return self._years.gt(self.technologies.data["last_year"])

    @cached_property
    def exists(self) -> pd.DataFrame:
        """Periods by technologies: whether there can be any capacity."""
        stands = self.history.capacity + self.history.standing > 0
        return (stands | self.buildable) & ~self.phased_out

    @property
    def _years(self) -> pd.DataFrame:
        return pd.DataFrame(dict.fromkeys(self.technologies.names, YEARS), list(YEARS))


def prepare_inputs(tables: InputTables, settings: RemindSettings, policy: Policy) -> Inputs:
    technologies = prepare_technologies(tables, settings.cost_factor)
    baseline = prepare_baseline(tables)
    excluded = [] if settings.cm_wind_offshore else [OFFSHORE]
    tax = path([int(year) for year in policy.co2_price], list(policy.co2_price.values()))
    return Inputs(
        tables,
        settings,
        policy,
        technologies,
        baseline,
        prepare_history(tables, technologies, baseline, excluded),
        paths(tables["prices"], "carrier", "usd_per_mwh") / units.USD_PER_MWH_PER_ENERGY_PRICE,
        tax / units.USD_PER_TONNE_PER_CARBON_PRICE,
    )
