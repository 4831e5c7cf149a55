"""Regions solve apart, at prices that are moved until all markets clear."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from uuid import uuid4

import numpy as np
import pandas as pd

from remind_dieter.coupling.iteration.loop import make_scheme
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.coupling.schemes.base import Scheme
from remind_dieter.coupling.world.carbon import Budget
from remind_dieter.coupling.world.clearing import MARKETS, Position, newton_step
from remind_dieter.coupling.world.method import Method, Round, Trading
from remind_dieter.coupling.world.regional import Answer, Job, solve_region
from remind_dieter.coupling.world.step_limits import StepLimits
from remind_dieter.coupling.world.terms import Terms, net_exports
from remind_dieter.data.profiles.regions import NO_SERIES
from remind_dieter.models.remind.periods import LAST_REPORTED
from remind_dieter.models.remind.solution import RemindSolution
from remind_dieter.models.remind.world.nash import WATCHED
from remind_dieter.models.remind.world.resources import COMMODITIES, GOOD
from remind_dieter.models.remind.world.trade import two_way_volume

# By this share a region's price would fall if it exported its whole market's size unexpectedly.
# It fades with the price step, as the predictions come true.
_PULLS, _PULL_PER_STEP = (0.02, 0.5), 5.0


class Nash(Method):
    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self._run = uuid4().hex

    @cached_property
    def schemes(self) -> Mapping[str, Scheme]:
        return {name: make_scheme(region) for name, region in self.study.regions.items()}

    def trade(self, current: Round) -> Trading:
        terms, names = current.terms, list(self.study.regions)
        jobs = [self._job(name, current) for name in names]
        solved = current.executor.map(solve_region, jobs, "regions solved")
        answers = dict(zip(names, solved, strict=True))
        sizes = {name: _market_sizes(answer.solution) for name, answer in answers.items()}
        step = newton_step(
            [_position(answers[job.region], job.terms) for job in jobs],
            np.sum([each.to_numpy().ravel() for each in sizes.values()], axis=0),
            Budget(self.study.scenario.policy.world_budget_gt, terms.co2_level),
            _step_limits(terms),
        )
        usual_step = max(np.sqrt(np.mean(step.log_prices**2)), abs(step.limits.last[-1]))
        strength = np.clip(_PULL_PER_STEP * usual_step, *_PULLS)
        prices, own, refunds = terms.prices, {"reach": pd.DataFrame(vars(step.limits))}, {}
        for name, anchor, refund in zip(names, step.anchors, step.refunds, strict=True):
            own[f"{name}/anchor"] = _like(prices, anchor)
            own[f"{name}/weight"] = strength / sizes[name]
            solution = answers[name].solution
            refunds[name] = solution.tax_revenue - solution.path("vm_taxrev") + refund
        moved = prices * np.exp(_like(prices, step.log_prices))
        after = replace(terms, prices=moved, co2_level=step.co2_level, own=own)
        pull = max(_pull_percent(answers[job.region].solution, job.terms) for job in jobs)
        return Trading(answers, prices, pull, after, refunds)

    def _job(self, name: str, current: Round) -> Job:
        """Without what only DIETER needs, which is large."""
        study, state = self.study.regions[name], current.states.get(name)
        return Job(
            self._run,
            replace(study, profiles=NO_SERIES),
            current.number,
            state and replace(state, dieter_starts={}),
            terms_of(name, current.terms),
            current.resolution,
        )


def terms_of(region: str, terms: Terms) -> Terms:
    """The first iteration has no pull."""
    nothing = 0 * terms.prices
    own = {key: terms.own.get(f"{region}/{key}", nothing) for key in ("anchor", "weight")}
    return replace(terms, foreign={region: terms.foreign[region]}, own=own)


def _step_limits(terms: Terms) -> StepLimits:
    if "reach" not in terms.own:
        return StepLimits.first(MARKETS + 1)
    return StepLimits(*terms.own["reach"].to_numpy().T)


def _position(answer: Answer, terms: Terms) -> Position:
    assert answer.slopes
    levels = np.concatenate([answer.solution.raw.dense(name).ravel() for name in WATCHED])
    return Position(levels, terms.own["anchor"].to_numpy().ravel(), answer.slopes)


def _market_sizes(solution: RemindSolution) -> pd.DataFrame:
    """Output, or a fuel's use and exports."""
    assert solution.inputs.resources
    used = solution.levels("vm_prodPe", "enty")
    used = used.assign(**{GOOD: solution.levels("vm_cesIO", "all_in")["inco"]})
    sizes = (used + solution.levels("vm_Xport", "enty"))[list(COMMODITIES)]
    return sizes + two_way_volume(solution.inputs.resources)


def _pull_percent(solution: RemindSolution, terms: Terms) -> float:
    pull = terms.own["weight"] * (net_exports(solution) - terms.own["anchor"])
    return 100 * float(pull.abs().loc[:LAST_REPORTED].max().max())


def _like(frame: pd.DataFrame, values: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(values.reshape(frame.shape), frame.index, frame.columns)
