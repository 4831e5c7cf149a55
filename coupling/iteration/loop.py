"""The loop that all schemes share: solve, measure the gaps, refine the time steps, stop."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd

from remind_dieter.coupling.interface.dieter_side import solve_years
from remind_dieter.coupling.iteration.refinement import Refining, next_resolution
from remind_dieter.coupling.iteration.targets import explained
from remind_dieter.coupling.results import convergence
from remind_dieter.coupling.results.dieter_results import dieter_annual
from remind_dieter.coupling.results.remind_results import remind_annual
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.coupling.schemes.anchored import Anchored
from remind_dieter.coupling.schemes.base import Outcome, Scheme, State, Turn
from remind_dieter.coupling.schemes.joint import Joint
from remind_dieter.coupling.schemes.paper import Paper
from remind_dieter.coupling.schemes.uncoupled import Uncoupled
from remind_dieter.coupling.workers.executors import Executor
from remind_dieter.data.errors import SolveError
from remind_dieter.models.dieter.steps import Resolution
from remind_dieter.models.remind.calibration import tax_imbalance

SCHEMES: dict[str, type[Scheme]] = {
    "paper": Paper,
    "anchored": Anchored,
    "joint": Joint,
    "uncoupled": Uncoupled,
}

Record = dict[str, Any]  # iteration, time_steps, coarse, and the gaps


@dataclass(frozen=True)
class Checkpoint:
    """Where a run stands after some whole iterations."""

    records: list[Record] = field(default_factory=list)
    annual: pd.DataFrame | None = None
    state: State | None = None


@dataclass(frozen=True)
class Iteration:
    outcome: Outcome
    annual: pd.DataFrame
    records: list[Record]
    converged: bool
    last: bool
    # In a world, `outcome` is the first coupled region's, with the tables and the state of all.
    regions: Mapping[str, Outcome] = field(default_factory=dict)
    trade: pd.DataFrame | None = None

    @property
    def checkpoint(self) -> Checkpoint:
        return Checkpoint(self.records, self.annual, self.outcome.state)


def make_scheme(study: Study) -> Scheme:
    return SCHEMES[study.scenario.scheme](study)


class Alone:
    """A region that takes the world's prices as given."""

    def __init__(self, study: Study) -> None:
        self.study, self._scheme = study, make_scheme(study)
        self.refinements = self._scheme.refinements

    @property
    def limits(self) -> dict[str, float]:
        return self._scheme.limits

    def iteration(self, executor: Executor, before: Checkpoint) -> Iteration:
        scheme, study, number = self._scheme, self.study, len(before.records) + 1
        resolution = next_resolution(self, before.records)
        try:
            solution = scheme.solve_remind(before.state)
        except SolveError as error:
            cause = explained(error, scheme, before.state)
            raise type(cause)(f"REMIND, iteration {number}: {cause}") from None
        solve_dieter = partial(
            solve_years, profiles=study.profiles, options=study.options, map_years=executor.map
        )
        outcome = scheme.exchange(Turn(number, before.state, solution, resolution, solve_dieter))
        annual = annual_table(outcome)
        gaps = gaps_of(outcome, annual, before.annual)
        return concluded(self, outcome, annual, gaps, resolution, before.records)


def concluded(
    scheme: Refining,
    outcome: Outcome,
    annual: pd.DataFrame,
    gaps: Record,
    resolution: Resolution,
    before: list[Record],
) -> Iteration:
    number = len(before) + 1
    record = {
        "iteration": number,
        "time_steps": len(next(iter(outcome.dieter.steps.values()))) if outcome.dieter else 0,
        "coarse": resolution.segments is not None,
        **gaps,
    }
    converged = not record["coarse"] and not convergence.unmet(record, scheme.limits)
    last = converged or number >= scheme.study.scenario.coupling.max_iterations
    return Iteration(outcome, annual, [*before, record], converged, last)


def annual_table(outcome: Outcome) -> pd.DataFrame:
    tables = {"REMIND": remind_annual(outcome.remind, outcome.usable)}
    if outcome.dieter:
        tables["DIETER"] = dieter_annual(outcome.dieter)
    return pd.concat(tables, names=["model"]).reset_index(level="model").reset_index(drop=True)


def gaps_of(outcome: Outcome, annual: pd.DataFrame, before: pd.DataFrame | None) -> Record:
    change = None
    if before is not None:
        change = convergence.share_distance(
            *(convergence.shares(t, "REMIND") for t in (annual, before))
        )
    own = {"change_pp": change, "tax_gap_percent": 100 * tax_imbalance(outcome.remind)}
    return convergence.model_gaps(annual) | own | outcome.gaps
