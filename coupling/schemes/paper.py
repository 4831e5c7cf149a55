"""The coupling of Gong et al. (2023): markups, capacity factors, prefactors and averaging."""

from functools import cached_property, partial

import numpy as np
import pandas as pd

from remind_dieter.coupling.interface.from_remind import remind_additions as additions
from remind_dieter.coupling.interface.from_remind.remind_side import (
    Contents,
    adjustment_costs,
    remind_tables,
)
from remind_dieter.coupling.interface.tables.schema import Parameters
from remind_dieter.coupling.interface.to_remind import remind_feedback
from remind_dieter.coupling.interface.to_remind.remind_feedback import (
    Reported,
    capacity_factor_slopes,
    feedback,
)
from remind_dieter.coupling.schemes import averages, correction
from remind_dieter.coupling.schemes.base import (
    Outcome,
    Scheme,
    State,
    Turn,
    taxes,
    usable_in_remind,
)
from remind_dieter.coupling.schemes.damping import RENT_PREMIUM, damped
from remind_dieter.models.remind.model import Remind
from remind_dieter.models.remind.power.markups import declare_markups
from remind_dieter.models.remind.technology import ELECTROLYSER

_HIGHEST_CAPACITY_FACTOR = 0.85
_UP_TO_ONE = ["tnrs", "fnrs", ELECTROLYSER]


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
        remind = self.study.remind(
            partial(
                declare_markups, peak=peak, flexible=scenario.flexible, sectors=scenario.sectors
            )
        )
        remind.m.assign("p32_lossPreFac", remind_feedback.LOSS_SLOPE)
        if scenario.flexible:
            remind.m.assign("p32_demPreFac", remind_feedback.DEMAND_SLOPE)
        return remind

    def coupled_remind(self, state: State) -> Remind:
        m = self._remind.m
        for name, frame in state.frames.items():
            if name.startswith("p32_"):
                m.assign(name, frame.iloc[:, 0] if m[name].dimension == 2 else frame)
        self._set_capacity_factors(state.frames["pm_cf"])
        return self._remind

    def _set_capacity_factors(self, coupled: pd.DataFrame) -> None:
        m, given = self._remind.m, self.study.inputs.history.capacity_factor
        # Averaging must not take a plant's factor below its least output.
        least = self.study.inputs.operation.min_output.to_numpy()
        factors = np.maximum(coupled.reindex_like(given).to_numpy(), least)

        def where_coupled(values: np.ndarray | float) -> pd.DataFrame:
            chosen = np.where(np.isnan(factors), given.to_numpy(), values)
            return pd.DataFrame(chosen, given.index, given.columns)

        unbounded = self.study.scenario.paper.cm_DTmode == "none"
        highest = np.where(given.columns.isin(_UP_TO_ONE) | unbounded, 1, _HIGHEST_CAPACITY_FACTOR)
        m.assign("pm_cf", where_coupled(factors))
        m.assign("p32_cfPreFac", capacity_factor_slopes(coupled))
        # q32_capFac keeps them from being negative.
        m.bound("vm_capFac", where_coupled(-np.inf), where_coupled(highest), where_coupled(factors))

    def exchange(self, turn: Turn) -> Outcome:
        scenario, solution = self.study.scenario, turn.solution
        usable = usable_in_remind(solution)
        replacements, history = self._for_dieter(turn, usable)
        rmdata = remind_tables(
            solution, usable, scenario, turn.number, turn.resolution, replacements
        )
        dieter = turn.solve_dieter(rmdata)
        parameters = feedback(dieter.results, solution, scenario)
        parameters |= averages.for_remind(parameters, turn, scenario.paper)
        frames = damped(parameters, turn, scenario.paper) | history | taxes(solution)
        price = parameters["p32_DIETER_elecprice"]["all_te"]
        frames["pm_cf"] = remind_feedback.covering_the_present(frames["pm_cf"], solution, price)
        frames |= correction.next_correction(
            turn, usable, Reported.of(dieter.results), price, scenario.paper
        )
        gaps = {"cost_correction_percent": correction.largest_percent(correction.given(turn))}
        state = State(self.start_after(turn), frames)
        return Outcome(solution, usable, rmdata, dieter, state, gaps)

    def _for_dieter(self, turn: Turn, usable: pd.DataFrame) -> tuple[Contents, Parameters]:
        """What takes the place of REMIND's own symbols, and what the next iteration needs."""
        scenario, solution = self.study.scenario, turn.solution
        averaged, history = averages.for_dieter(turn, scenario.paper)
        replacements: Contents = averaged | additions.probed(averaged, scenario)
        if scenario.paper.capture_cost == "on":
            replacements["p32_captureCost"] = additions.capture_cost(solution)
        if scenario.paper.capital_cost == "rent":
            # Uncoupled rents say nothing of the hours.
            premium = additions.rent_premium(solution, usable) * bool(turn.state)
            history |= damped({RENT_PREMIUM: premium}, turn, scenario.paper)
            replacements |= {"o_margAdjCostInv": history[RENT_PREMIUM], "s32_margVRE": 0}
        if (factors := correction.given(turn)).to_numpy().any():
            premium = replacements.get("o_margAdjCostInv", adjustment_costs(solution))
            replacements["o_margAdjCostInv"] = correction.corrected(premium, factors, solution)
        return replacements, history
