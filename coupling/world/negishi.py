"""All regions in one problem, whose weights are moved until each region lives within its means.

It shares no step with `nash`, so where nothing spills over, each is a check of the other.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from remind_dieter.coupling.iteration.loop import make_scheme
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.coupling.schemes.base import Scheme
from remind_dieter.coupling.world import carbon
from remind_dieter.coupling.world.gaps import unspent
from remind_dieter.coupling.world.method import Method, Round, Trading
from remind_dieter.coupling.world.regional import Answer
from remind_dieter.coupling.world.step_limits import LONGEST
from remind_dieter.coupling.world.terms import Frames, Solutions, Terms
from remind_dieter.data.errors import RemindDieterError
from remind_dieter.models.backends.solving import new_container
from remind_dieter.models.remind.periods import LAST_REPORTED, TS
from remind_dieter.models.remind.solution import RemindSolution
from remind_dieter.models.remind.world.negishi import WorldProblem
from remind_dieter.models.remind.world.resources import GOOD

_LEAST_FREE_SHARE = 0.3
_BINDING = 1e-4  # a debt limit's shadow price
_LARGEST_STEP = 0.5  # of a weight's logarithm


class Negishi(Method):
    _problem: WorldProblem | None = None

    @cached_property
    def schemes(self) -> Mapping[str, Scheme]:
        shared = new_container(self.study.options)
        regions = self.study.regions.items()
        return {name: make_scheme(replace(region, shared=shared)) for name, region in regions}

    def trade(self, current: Round) -> Trading:
        terms, states = current.terms, current.states
        weights = weights_of(self.study, terms)
        starts = {name: scheme.start(states.get(name)) for name, scheme in self.schemes.items()}
        try:
            solutions, prices = self.problem(current).solve(weights, starts)
        except RemindDieterError as error:
            raise type(error)(f"REMIND, all regions, iteration {current.number}: {error}") from None
        level, own = self._next_co2_level(terms, solutions)
        own["weights"] = _next_weights(weights, solutions, prices).to_frame("weight")
        return Trading(
            {name: Answer(solution) for name, solution in solutions.items()},
            prices,
            _price_change_percent(terms.prices, prices),
            replace(terms, prices=prices, co2_level=level, own=own),
            {name: solution.tax_revenue for name, solution in solutions.items()},
        )

    def problem(self, current: Round) -> WorldProblem:
        """After the first iteration, a coupled region has another power module."""
        parts = [scheme.remind(current.states.get(name)) for name, scheme in self.schemes.items()]
        for part in parts:
            current.terms.assign(part)
        if self._problem is None or self._problem.parts != parts:
            self._problem = WorldProblem(parts, self.study.options)
        return self._problem

    def _next_co2_level(self, terms: Terms, solutions: Solutions) -> tuple[float, Frames]:
        """By the secant through the last two prices that differed."""
        budget, level = self.study.scenario.policy.world_budget_gt, terms.co2_level
        if budget is None:
            return level, {}
        emitted, slope = carbon.emitted_gt(solutions.values()), np.nan
        if "co2" in terms.own:
            before = terms.own["co2"].iloc[0]
            moved = abs(level - before["level"]) > 0.02 * level
            secant = (emitted - before["emitted"]) / (level - before["level"]) if moved else np.nan
            slope = secant if secant < 0 else before["slope"]
        point = pd.DataFrame({"level": [level], "emitted": emitted, "slope": slope})
        return carbon.Budget(budget, level).next_level(emitted, slope, LONGEST), {"co2": point}


def weights_of(study: Study, terms: Terms) -> pd.Series:
    """At first each region's income per head, at which it would need no loans."""
    if "weights" in terms.own:
        return terms.own["weights"]["weight"]
    worth = TS * terms.prices[GOOD]
    baselines = {name: region.inputs.baseline for name, region in study.regions.items()}
    incomes = pd.Series(
        {name: worth @ b.quantity["inco"] / (worth @ b.population) for name, b in baselines.items()}
    )
    return incomes / incomes.mean()


def _next_weights(weights: pd.Series, solutions: Solutions, prices: pd.DataFrame) -> pd.Series:
    """Consumption is in proportion to the weight, in the periods in which debt is not limited."""
    steps = pd.Series(
        {name: unspent(s, prices) / _free_share(s, prices) for name, s in solutions.items()}
    )
    moved = weights * np.exp(steps.clip(-_LARGEST_STEP, _LARGEST_STEP))
    return moved / moved.mean()


def _free_share(solution: RemindSolution, prices: pd.DataFrame) -> float:
    spending = TS * prices[GOOD] * solution.path("vm_cons")
    free = solution.cost("q23_tradeBalance").abs() < _BINDING
    return max(float(spending[free].sum() / spending.sum()), _LEAST_FREE_SHARE)


def _price_change_percent(before: pd.DataFrame, after: pd.DataFrame) -> float:
    """Of fuels in terms of the good, since the limits on debt counted with the prices before."""
    old, new = (prices.div(prices[GOOD], axis=0) for prices in (before, after))
    return 100 * float((new / old - 1).abs().loc[:LAST_REPORTED].max().max())
