"""An iteration of the world: all regions, then the coupled ones' DIETER, then prices and links."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial

import pandas as pd

from remind_dieter.coupling.interface.dieter_side import solve_years
from remind_dieter.coupling.interface.tables.regions import joined_results, joined_rmdata
from remind_dieter.coupling.iteration.loop import (
    Checkpoint,
    Iteration,
    Record,
    annual_table,
    concluded,
    gaps_of,
    make_scheme,
)
from remind_dieter.coupling.iteration.refinement import next_resolution
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.coupling.schemes.base import Outcome, Turn, refunding
from remind_dieter.coupling.schemes.uncoupled import TAX_GAP_PERCENT
from remind_dieter.coupling.workers.executors import Executor
from remind_dieter.coupling.world import carbon, gaps, spillovers, tables
from remind_dieter.coupling.world.method import Method, Round, Trading
from remind_dieter.coupling.world.nash import Nash
from remind_dieter.coupling.world.negishi import Negishi
from remind_dieter.coupling.world.regional import Answer, calibrate_region
from remind_dieter.coupling.world.terms import Terms
from remind_dieter.data.errors import RemindDieterError
from remind_dieter.models.remind.calibration import tax_imbalance

_METHODS: dict[str, type[Method]] = {"nash": Nash, "negishi": Negishi}
_TAX_GAP = "tax_gap_percent"

Finished = dict[str, tuple[Outcome, pd.DataFrame]]


class World:
    """Stands where a region that is `Alone` does."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._lead = make_scheme(study.regions[study.region])
        self.refinements = self._lead.refinements
        self._method: Method | None = None

    @cached_property
    def limits(self) -> dict[str, float]:
        return gaps.limits(self.study.scenario) | {_TAX_GAP: TAX_GAP_PERCENT} | self._lead.limits

    def iteration(self, executor: Executor, before: Checkpoint) -> Iteration:
        state = before.state
        current = Round(
            len(before.records) + 1,
            state.regions if state else {},
            Terms.of(state) if state else Terms.first(self.study),
            next_resolution(self, before.records),
            executor,
        )
        method = self._method = self._method or self._calibrated(executor)
        trading = method.trade(current)
        finished = {
            name: answer.finished or _exchange(method, name, answer, current)
            for name, answer in trading.answers.items()
        }
        terms, own_gaps = self._settled(trading, current.terms)
        outcomes = {name: outcome for name, (outcome, _) in finished.items()}
        annual = tables.by_region({name: table for name, (_, table) in finished.items()})
        all_gaps = self._worst_gaps(finished, before.annual) | own_gaps
        whole = self._whole(outcomes, terms, trading.refunds)
        solutions = {name: outcome.remind for name, outcome in outcomes.items()}
        iteration = concluded(self, whole, annual, all_gaps, current.resolution, before.records)
        return replace(
            iteration, regions=outcomes, trade=tables.trade_table(solutions, trading.prices)
        )

    def _calibrated(self, executor: Executor) -> Method:
        regions = self.study.regions
        calibrations = executor.map(calibrate_region, list(regions.values()), "regions calibrated")
        pairs = zip(regions.items(), calibrations, strict=True)
        calibrated = {name: replace(study, calibration=own) for (name, study), own in pairs}
        return _METHODS[self.study.scenario.world.method](replace(self.study, regions=calibrated))

    def _settled(self, trading: Trading, given: Terms) -> tuple[Terms, Record]:
        """The next terms with the spillovers, and the gaps of the world as a whole."""
        scenario, terms = self.study.scenario, trading.terms
        solutions = {name: answer.solution for name, answer in trading.answers.items()}
        found = gaps.market_gaps(solutions, trading.prices)
        found["pull_percent"] = trading.price_error_percent
        if scenario.world.spillovers:
            foreign = spillovers.foreign_capacity(solutions)
            found["spillover_gap_percent"] = spillovers.gap_percent(
                solutions, given.foreign, foreign
            )
            terms = replace(terms, foreign=foreign)
        found["world_emissions_gt"] = emitted = carbon.emitted_gt(solutions.values())
        if scenario.policy.world_budget_gt is not None:
            budget = carbon.Budget(scenario.policy.world_budget_gt, given.co2_level)
            budget.require_within_reach(emitted)
            found["co2_gap_percent"] = budget.gap_percent(emitted)
            found["world_co2_price_usd_per_t"] = carbon.usd_per_tonne(given.co2_level)
        return terms, found

    def _worst_gaps(self, finished: Finished, before: pd.DataFrame | None) -> Record:
        """A scheme's gaps are the coupled regions'; the taxes' gap is that of all the others."""
        coupled = self.study.scenario.coupled_regions
        earlier = {} if before is None else dict(list(before.groupby("region")))
        each = {name: gaps_of(*finished[name], earlier.get(name)) for name in coupled}
        each = each or {name: gaps_of(*finished[name], earlier.get(name)) for name in finished}
        worst = {
            key: None if None in (values := [own[key] for own in each.values()]) else max(values)
            for key in next(iter(each.values()))
        }
        others = [outcome for name, (outcome, _) in finished.items() if name not in coupled]
        return worst | {_TAX_GAP: max((100 * tax_imbalance(o.remind) for o in others), default=0.0)}

    def _whole(
        self, outcomes: Mapping[str, Outcome], terms: Terms, refunds: Mapping[str, pd.Series]
    ) -> Outcome:
        """The first coupled region's outcome, with the tables and the state of all."""
        lead = outcomes[self.study.region]
        ordered = [lead, *(outcome for outcome in outcomes.values() if outcome is not lead)]
        dieter = lead.dieter and replace(
            lead.dieter, results=joined_results([o.dieter.results for o in ordered if o.dieter])
        )
        states = {
            name: replace(own.state, frames=own.state.frames | refunding(refunds[name]))
            for name, own in outcomes.items()
        }
        coupled = self.study.scenario.world.coupled or [self.study.region]
        rmdata = joined_rmdata({name: own.rmdata for name, own in outcomes.items()}, coupled)
        return replace(lead, rmdata=rmdata, dieter=dieter, state=terms.as_state(states))


def _exchange(
    method: Method, name: str, answer: Answer, current: Round
) -> tuple[Outcome, pd.DataFrame]:
    scheme = method.schemes[name]
    study, map_years = scheme.study, partial(current.executor.map, what=f"years of {name} solved")
    dieter = partial(
        solve_years, profiles=study.profiles, options=study.options, map_years=map_years
    )
    turn = Turn(
        current.number, current.states.get(name), answer.solution, current.resolution, dieter
    )
    try:
        outcome = scheme.exchange(turn)
    except RemindDieterError as error:
        raise type(error)(f"region {name}: {error}") from None
    return outcome, annual_table(outcome)
