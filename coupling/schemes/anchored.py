"""ADMM on the plants' capacities and yearly output, with a pull that adapts.

DIETER pays REMIND's rents and is pulled towards its quantities; REMIND earns DIETER's values and
is pulled towards DIETER's quantities per unit of demand. Both pulls vanish at agreement, so the
fixed point is the optimum of the two models solved as one.
"""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from remind_dieter.coupling.interface.to_remind.output import DieterOutput
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.coupling.schemes import anchor as anchors
from remind_dieter.coupling.schemes import totals
from remind_dieter.coupling.schemes.adaptation import Move, adapted_weights
from remind_dieter.coupling.schemes.anchor import Anchor
from remind_dieter.coupling.schemes.base import Outcome, Scheme, State, Turn, taxes
from remind_dieter.data import units
from remind_dieter.models.remind.inputs import Inputs
from remind_dieter.models.remind.model import Remind
from remind_dieter.models.remind.periods import LAST_REPORTED, PRESENT
from remind_dieter.models.remind.power.linked import declare_anchor, declare_links
from remind_dieter.models.remind.solution import RemindSolution
from remind_dieter.models.remind.symbols import Symbols
from remind_dieter.models.remind.technology import ENERGY

# 1 would be Peaceman-Rachford splitting, which cycles where costs are linear; ½ is plain ADMM.
_RELAXATION = 0.7

Frames = dict[str, pd.DataFrame]


class Anchored(Scheme):
    def __init__(self, study: Study) -> None:
        super().__init__(study)
        # Hours that merge in any order lose so little that the first steps can do all the work.
        # They go well within the limits, so that one iteration on the full steps is enough.
        self.refinements = (6.0, 1.0) if study.order_of_hours_matters else (0.6,)

    @property
    def limits(self) -> dict[str, float]:
        return self.study.scenario.anchored.model_dump(exclude={"weight", "start"})

    @cached_property
    def _remind(self) -> Remind:
        flexible, sectors = self.study.scenario.flexible, self.study.scenario.sectors

        def power(m: Symbols, inputs: Inputs) -> Any:
            markups = declare_links(m, inputs, flexible=flexible, sectors=sectors)
            declare_anchor(m, sectors=bool(sectors))
            return markups

        remind = self.study.remind(power)
        anchors.limit_use_as_in_dieter(remind, flexible)
        return remind

    def coupled_remind(self, state: State) -> Remind:
        m, frames = self._remind.m, state.frames
        m.assign("p32_DIETER_elecprice", frames["demand"]["price"])
        sectors = [(name, ENERGY) for name in self.study.scenario.sectors]
        for name in ("value", "ratio", "weight", "part"):
            m.assign(f"p32_anchor{name.title()}", frames[name].drop(columns=sectors))
            if sectors:
                m.assign(f"p32_sector{name.title()}", frames[name][sectors].droplevel(1, axis=1))
        m.assign("p32_anchorTotalWeight", frames["total_weight"])
        return self._remind

    def exchange(self, turn: Turn) -> Outcome:
        solution, state, number = turn.solution, turn.state, turn.number
        own = anchors.anchor_of(self.study, solution)
        anchor, frames = _next(own, state.frames, number) if state else self._first(own, solution)
        weight = frames["weight"]
        mix = frames["mix"] = anchors.held_mix(own, state.frames.get("mix") if state else None)
        rmdata = anchors.anchored_tables(
            self.study, solution, anchor, weight, number, turn.resolution, mix
        )
        dieter = turn.solve_dieter(rmdata, starts=state.dieter_starts if state else {})
        frames |= _answer(anchor, weight, dieter) | taxes(solution)
        frames["part"] = totals.parts(frames["value"], weight, frames["demand"]["price"])
        frames["total_weight"] = totals.weights(frames["first_weight"], number)
        usable = anchors.usable_with_dieters_losses(solution, dieter)
        imbalance = usable.sum(axis=1) / solution.electricity_demand - 1
        gaps = {
            "rent_gap_percent": _rent_gap(own.rent, frames["value"], solution),
            "balance_gap_percent": 100 * float(imbalance.loc[PRESENT:LAST_REPORTED].abs().max()),
        }
        starts = {year: result.start for year, result in dieter.years.items() if result.start}
        after = State(self.start_after(turn), frames, starts)
        return Outcome(solution, usable, rmdata, dieter, after, gaps)

    def _first(self, own: Anchor, solution: RemindSolution) -> tuple[Anchor, Frames]:
        weight = anchors.pull_weights(self.study, solution, own.demand)
        empty = self.study.scenario.anchored.start == "empty"
        return Anchor(own.rent, own.target * (not empty), own.demand), {
            "weight": weight,
            "first_weight": weight,
            "scale": (anchors.mean_price(solution) * own.demand).to_frame("turnover"),
        }


def _next(own: Anchor, frames: Frames, number: int) -> tuple[Anchor, Frames]:
    """A step towards REMIND's answer. The last targets scale with demand, as the hours do."""
    demand = frames["demand"]["quantity"]
    move = Move(
        own.rent - frames["rent"], own.target - frames["target"].mul(own.demand / demand, axis=0)
    )
    weight = frames["weight"]
    if "rent_move" in frames:
        before = Move(frames["rent_move"], frames["target_move"])
        turnover = frames["scale"]["turnover"]
        weight = adapted_weights(weight, frames["first_weight"], turnover, move, before, number)
    short = 1 - _RELAXATION
    anchor = Anchor(own.rent - short * move.rent, own.target - short * move.target, own.demand)
    kept = {name: frames[name] for name in ("first_weight", "scale")}
    return anchor, kept | {"weight": weight, "rent_move": move.rent, "target_move": move.target}


def _answer(anchor: Anchor, weight: pd.DataFrame, dieter: DieterOutput) -> Frames:
    """DIETER's quantities, the values that it puts on them, and its price of demand."""
    quantity = anchors.dieter_quantities(dieter, anchor.target)
    prices = [
        year.total(year.price * year.load) / year.total(year.load) for year in dieter.years.values()
    ]
    price = np.array(prices) * units.MWH_PER_TWA / units.USD_PER_TRILLION
    return {
        "rent": anchor.rent,
        "target": anchor.target,
        "demand": pd.DataFrame({"quantity": anchor.demand, "price": price}),
        "value": anchor.rent + weight * (quantity - anchor.target),
        "ratio": quantity.div(anchor.demand, axis=0),
    }


def _rent_gap(rent: pd.DataFrame, value: pd.DataFrame, solution: RemindSolution) -> float:
    """The largest gap between REMIND's rent and DIETER's value, in percent of the mean price.

    For a capacity that is the price of running all year. A dearer rent is its own measure.
    """
    size = rent.abs().clip(lower=anchors.mean_price(solution))
    return 100 * float(((value - rent).abs() / size).loc[:LAST_REPORTED].max().max())
