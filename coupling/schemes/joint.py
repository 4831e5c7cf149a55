"""REMIND and all of DIETER's years in one NLP: the optimum that a coupling should reach."""

from functools import cached_property
from typing import Any

import pandas as pd

from remind_dieter.coupling.interface.tables.technologies import RENEWABLES, STORAGE
from remind_dieter.coupling.interface.to_dieter.years import DieterInput, prepare_years
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.coupling.schemes import anchor as anchors
from remind_dieter.coupling.schemes.anchor import Anchor
from remind_dieter.coupling.schemes.base import Outcome, Scheme, State, Turn, taxes
from remind_dieter.data import units
from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.weather import year_count
from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.equations.system import total_cost
from remind_dieter.models.dieter.model import declare_year
from remind_dieter.models.dieter.symbols import Year
from remind_dieter.models.dieter.units import Units
from remind_dieter.models.remind.inputs import Inputs
from remind_dieter.models.remind.model import Remind
from remind_dieter.models.remind.periods import COUPLED_YEARS
from remind_dieter.models.remind.power.linked import declare_links, links
from remind_dieter.models.remind.solution import RemindSolution
from remind_dieter.models.remind.symbols import Symbols
from remind_dieter.models.remind.technology import CAPACITY, ELECTROLYSER, ENERGY

MOST_VARIABLES = 150_000
_STORAGE_COSTS = ("power_cost", "energy_cost", "variable_cost")
_UNITS = Units(units.MW_PER_TW, units.MWH_PER_TWA, units.USD_PER_TRILLION)
_WITHOUT_PULLS = {"fixed_cost": 0.0, "variable_cost": 0.0, "capacity_pull": None}


class Joint(Scheme):
    """It iterates only on taxes and on storage costs, which follow REMIND's interest rate.

    DIETER is then solved alone at the joint solution's rents, to report it and as a check.
    """

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        _refuse_if_too_large(study)
        self._years: dict[int, Year] = {}

    @property
    def limits(self) -> dict[str, float]:
        return self.study.scenario.anchored.model_dump(
            include={"share_gap_pp", "price_gap_percent", "change_pp"}
        )

    @cached_property
    def _template(self) -> DieterInput:
        """DIETER's years as the first iteration sees them; only their structure is kept."""
        solution, resolution = self.solve_remind(None), self.study.scenario.dieter.resolution
        anchor, weight = self._anchor(solution)
        rmdata = anchors.anchored_tables(self.study, solution, anchor, weight, 1, resolution)
        return prepare_years(rmdata, self.study.profiles)

    @cached_property
    def _remind(self) -> Remind:
        remind = self.study.remind(self._declare_power)
        anchors.limit_use_as_in_dieter(remind, self.study.scenario.flexible)
        return remind

    def _declare_power(self, m: Symbols, inputs: Inputs) -> Any:
        scenario = self.study.scenario
        markups = declare_links(m, inputs, flexible=scenario.flexible, sectors=scenario.sectors)
        for period, case in self._template.cases.items():
            self._years[period] = _declare_period(m, period, _bare(case), self._template)
        return markups

    def coupled_remind(self, state: State) -> Remind:
        remind = self._remind
        for period, year in self._years.items():
            stores = {
                name: store.model_copy(update=state.frames[name].loc[period].to_dict())  # type: ignore[arg-type]
                for name, store in year.case.storage.items()
            }
            year.load(year.case.model_copy(update={"storage": stores}), year.steps)
        return remind

    def exchange(self, turn: Turn) -> Outcome:
        solution, number, resolution = turn.solution, turn.number, turn.resolution
        anchor, weight = self._anchor(solution)
        rmdata = anchors.anchored_tables(self.study, solution, anchor, weight, number, resolution)
        dieter = turn.solve_dieter(rmdata)
        usable = anchors.usable_with_dieters_losses(solution, dieter)
        frames = _storage_costs(dieter) | taxes(solution)
        return Outcome(solution, usable, rmdata, dieter, State(solution.start, frames))

    def _anchor(self, solution: RemindSolution) -> tuple[Anchor, pd.DataFrame]:
        anchor = anchors.anchor_of(self.study, solution)
        return anchor, anchors.pull_weights(self.study, solution, anchor.demand)


def _refuse_if_too_large(study: Study) -> None:
    scenario, steps = study.scenario, study.time_steps
    series = sum(kind == ENERGY for _, kind in links(study.inputs, scenario.flexible))
    stores = len(STORAGE) * scenario.storage + study.inputs.has_pumped_hydro
    per_step = len(COUPLED_YEARS) * (
        series + len(RENEWABLES) + 3 * stores + 2 * len(scenario.sectors)
    )
    per_step *= year_count(study.profiles.table)
    if steps * per_step > MOST_VARIABLES:
        raise InputError(
            f"the joint scheme would have about {steps * per_step:,} variables at {steps:,} time "
            f"steps, and solves up to {MOST_VARIABLES:,}; add --set "
            f"dieter.days={MOST_VARIABLES // per_step // 24} or fewer, or use --scheme anchored"
        )


def _bare(case: Case) -> Case:
    """The case without costs and pulls of the plants, which are REMIND's."""

    def bare(plants: dict[str, Any], *pulls: str) -> dict[str, Any]:
        update = _WITHOUT_PULLS | dict.fromkeys(pulls)
        return {name: plant.model_copy(update=update) for name, plant in plants.items()}

    groups = {
        "dispatchable": bare(case.dispatchable, "generation_pull"),
        "renewable": bare(case.renewable),
        "flexible": bare(case.flexible, "demand_pull"),
        "shiftable": {
            name: each.model_copy(update={"demand_pull": None})
            for name, each in case.shiftable.items()
        },
    }
    return case.model_copy(update=groups)


def _declare_period(m: Symbols, period: int, case: Case, template: DieterInput) -> Year:
    t, regi = str(period), m.region
    steps = template.steps[period]
    year = declare_year(
        m.container,
        case,
        steps,
        suffix=f"_{period}",
        units=_UNITS,
        demand=m.v32_seelInflex[t, regi],
        flexible_demand=m.v32_link[t, regi, ELECTROLYSER, ENERGY] if case.flexible else None,
        shiftable_demand={name: m.v32_sectorDem[t, regi, name] for name in case.shiftable},
    )
    sides = {(te, CAPACITY): year["N_CON"][te] for te in case.dispatchable}
    sides |= {(te, ENERGY): year["G_YEAR"][te] for te in case.dispatchable}
    sides |= {(te, CAPACITY): year["N_P2G"][te] for te in case.flexible}
    for name, plant in case.renewable.items():
        full_load = (plant.capacity_factor or 0.0) * steps.hours / units.HOURS_PER_YEAR
        sides[RENEWABLES[name], ENERGY] = full_load * year["P_RES"][name]
    for (te, kind), side in sides.items():
        same = m.equation(f"q32_same_{te}_{kind}_{period}", "", "both models agree [TW or TWa]")
        same[...] = m.v32_link[t, regi, te, kind] == side
    cost = m.equation(f"q32_costDT_{period}", "", "DIETER's own costs [trillion USD/a]")
    cost[...] = m.v32_costDT[t, regi] == total_cost(year)
    return year


def _storage_costs(dieter: DieterInput) -> dict[str, pd.DataFrame]:
    costs: dict[str, dict[int, Any]] = {}
    for period, case in dieter.cases.items():
        for name, store in case.storage.items():
            costs.setdefault(name, {})[period] = store.model_dump(include=set(_STORAGE_COSTS))
    return {name: pd.DataFrame.from_dict(rows, orient="index") for name, rows in costs.items()}
