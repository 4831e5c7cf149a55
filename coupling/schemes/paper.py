"""The coupling of Gong et al. (2023): markups, capacity factors, prefactors and averaging."""

from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from remind_dieter.coupling.interface import remind_additions as additions
from remind_dieter.coupling.interface import remind_feedback
from remind_dieter.coupling.interface.remind_feedback import (
    Parameters,
    capacity_factor_slopes,
    feedback,
)
from remind_dieter.coupling.interface.remind_side import prices_and_demand, remind_tables
from remind_dieter.coupling.schemes.base import (
    Outcome,
    Scheme,
    SolveDieter,
    State,
    taxes,
    usable_in_remind,
)
from remind_dieter.models.dieter.steps import Resolution
from remind_dieter.models.remind.model import Remind
from remind_dieter.models.remind.periods import PRESENT
from remind_dieter.models.remind.power.markups import declare_markups
from remind_dieter.models.remind.solution import RemindSolution
from remind_dieter.models.remind.technology import ELECTROLYSER, VRE

_HIGHEST_CAPACITY_FACTOR = 0.85
_UP_TO_ONE = ["tnrs", "fnrs", ELECTROLYSER]
_RENT_DAMPING = 0.7
_LAST_FULL_STEP = 7  # iteration
_SHORTEST_STEP = 0.3
# The original averages the first two by its own rules; the third is REMIND's own last share.
_NOT_DAMPED = ("pm_cf", "p32_DIETERCurtRatio", "p32_shSeElDem")
_DEMANDS = ("p32_usableSeDisp", "p32_seh2elh2Dem")


class Paper(Scheme):
    refinements = (1.0,)

    @property
    def limits(self) -> dict[str, float]:
        return self.study.scenario.paper.model_dump(
            include={"share_gap_pp", "price_gap_percent", "change_pp"}
        )

    @cached_property
    def _remind(self) -> Remind:
        scenario = self.study.scenario
        peak = scenario.paper.cm_DTcapcon == "hard"
        remind = self.study.remind(partial(declare_markups, peak=peak, flexible=scenario.flexible))
        remind.m.assign("p32_lossPreFac", remind_feedback.LOSS_SLOPE)
        if scenario.flexible:
            remind.m.assign("p32_demPreFac", remind_feedback.DEMAND_SLOPE)
        return remind

    def coupled_remind(self, state: State) -> Remind:
        m = self._remind.m
        for name, frame in state.frames.items():
            if name.startswith("p32_"):
                m.assign(name, frame.iloc[:, 0] if m.container[name].dimension == 2 else frame)
        self._set_capacity_factors(state.frames["pm_cf"])
        return self._remind

    def _set_capacity_factors(self, coupled: pd.DataFrame) -> None:
        m, given = self._remind.m, self.study.inputs.history.capacity_factor
        factors = coupled.combine_first(given)
        unbounded = self.study.scenario.paper.cm_DTmode == "none"
        highest = coupled * 0 + (1.0 if unbounded else _HIGHEST_CAPACITY_FACTOR)
        highest[highest.columns.intersection(_UP_TO_ONE)] = 1.0
        # q32_capFac keeps them from being negative.
        lowest = (coupled * 0 - np.inf).combine_first(given)
        m.assign("pm_cf", factors)
        m.assign("p32_cfPreFac", capacity_factor_slopes(coupled))
        m.bound("vm_capFac", lowest, highest.combine_first(given), factors)

    def exchange(
        self,
        solution: RemindSolution,
        state: State | None,
        number: int,
        resolution: Resolution,
        solve_dieter: SolveDieter,
    ) -> Outcome:
        scenario, usable = self.study.scenario, usable_in_remind(solution)
        averaged, history = self._average_for_dieter(solution, state)
        replacements: dict[str, Any] = averaged | additions.probed(averaged, scenario)
        if scenario.paper.capture_cost == "on":
            replacements["p32_captureCost"] = additions.capture_cost(solution)
        if scenario.paper.capital_cost == "rent":
            history["rent_premium"] = self._rent_premium(solution, usable, state)
            replacements |= {"o_margAdjCostInv": history["rent_premium"], "s32_margVRE": 0}
        rmdata = remind_tables(solution, usable, scenario, number, resolution, replacements)
        dieter = solve_dieter(rmdata)
        parameters = self._average_for_remind(
            feedback(dieter.results, solution, scenario), solution, state
        )
        if state and scenario.paper.damping:
            parameters = _settled(parameters, state.frames, number)
        frames = parameters | history | taxes(solution)
        return Outcome(
            solution, usable, rmdata, dieter, State(self.start_from(solution, state), frames)
        )

    def _rent_premium(
        self, solution: RemindSolution, usable: pd.DataFrame, state: State | None
    ) -> pd.DataFrame:
        premium = additions.rent_premium(solution, usable)
        if state is None:  # uncoupled rents say nothing of the hours
            return premium * 0
        return premium + _RENT_DAMPING * (state.frames["rent_premium"] - premium)

    def _average_for_dieter(
        self, solution: RemindSolution, state: State | None
    ) -> tuple[Parameters, Parameters]:
        """The averaged symbols, and what the next average needs."""
        settings, now = self.study.scenario.paper, prices_and_demand(solution)
        fuel: pd.DataFrame = now["p32_fuelprice_avgiter"]
        earlier = state.frames if state else {}
        last = earlier.get("fuel_last", fuel)
        averaged = {name: now[name] for name in _DEMANDS}
        if settings.cm_DTfc_avg == "on":
            averaged["p32_fuelprice_avgiter"] = (
                fuel + 2 * last + earlier.get("fuel_before", fuel)
            ) / 4
        if settings.cm_DTdem_avg == "on":
            averaged |= {
                name: (now[name] + earlier.get(f"last_{name}", now[name])) / 2 for name in _DEMANDS
            }
        history = {f"last_{name}": averaged[name] for name in _DEMANDS}
        return averaged, history | {"fuel_last": fuel, "fuel_before": last}

    def _average_for_remind(
        self, parameters: Parameters, solution: RemindSolution, state: State | None
    ) -> Parameters:
        settings, averaged = self.study.scenario.paper, dict(parameters)
        earlier = state.frames if state else parameters
        for name in parameters.keys() - _NOT_DAMPED:
            averaged[name] = parameters[name] + settings.damping * (
                earlier[name] - parameters[name]
            )
        if settings.cm_DTcf_avg == "on" and state:
            used = solution.levels("vm_capFac").loc[PRESENT:, parameters["pm_cf"].columns]
            averaged["pm_cf"] = (used + parameters["pm_cf"]) / 2
        if settings.cm_DTcurt_avg == "on":
            before = state.frames["p32_DIETERCurtRatio"] if state else _own_loss_ratio(solution)
            averaged["p32_DIETERCurtRatio"] = (before + parameters["p32_DIETERCurtRatio"]) / 2
        return averaged


def _settled(parameters: Parameters, before: Parameters, number: int) -> Parameters:
    """Ever shorter steps in late iterations average out the jumps of DIETER's optimum."""
    step = np.clip(2 / max(1, number - _LAST_FULL_STEP + 2), _SHORTEST_STEP, 1.0)
    return parameters | {
        name: before[name] + step * (values - before[name])
        for name, values in parameters.items()
        if name != "p32_shSeElDem"
    }


def _own_loss_ratio(solution: RemindSolution) -> pd.DataFrame:
    ratio = solution.levels("v32_storloss") / solution.levels("vm_usableSeTe")
    return ratio.loc[PRESENT:, list(VRE)].fillna(0.0)
