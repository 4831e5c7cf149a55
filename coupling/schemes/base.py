"""What a scheme is, and what one iteration leaves behind."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial

import pandas as pd

from remind_dieter.coupling.interface.dieter_side import Starts
from remind_dieter.coupling.interface.to_remind.output import DieterOutput
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.data.symbols import Tables
from remind_dieter.models.backends.solution import without_marginals
from remind_dieter.models.dieter.steps import Resolution
from remind_dieter.models.remind.model import Remind, Start
from remind_dieter.models.remind.power.uncoupled import declare_uncoupled
from remind_dieter.models.remind.settings import Policy
from remind_dieter.models.remind.solution import RemindSolution


@dataclass(frozen=True)
class State:
    """All that the next iteration depends on, so that a run can go on in another process."""

    start: Start
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    dieter_starts: Starts = field(default_factory=dict)
    regions: Mapping[str, "State"] = field(default_factory=dict)  # of a world


@dataclass(frozen=True)
class Turn:
    """One iteration, at the moment when REMIND is solved and DIETER is next."""

    number: int
    state: State | None  # what the iteration before left
    solution: RemindSolution
    resolution: Resolution
    solve_dieter: Callable[..., DieterOutput]  # takes RMdata_4DT, and optionally `starts`


@dataclass(frozen=True)
class Outcome:
    remind: RemindSolution
    usable: pd.DataFrame  # REMIND's generation less losses [TWa]
    rmdata: Tables
    dieter: DieterOutput | None
    state: State
    gaps: dict[str, float] = field(default_factory=dict)  # the scheme's own


class Scheme(ABC):
    """An iteration solves REMIND and then DIETER. The first has no state: REMIND is uncoupled."""

    # The coarse steps get finer each time all gaps come within the next of these multiples of
    # their limits. After the last one, or without any, the steps are the full ones.
    refinements: tuple[float, ...] = ()

    def __init__(self, study: Study) -> None:
        self.study = study

    @property
    @abstractmethod
    def limits(self) -> dict[str, float]:
        """The largest gaps at which the run has converged."""

    @abstractmethod
    def coupled_remind(self, state: State) -> Remind:
        """REMIND with the parameters of that state."""

    @abstractmethod
    def exchange(self, turn: Turn) -> Outcome:
        """Hand REMIND's solution to DIETER, and prepare the next iteration from both."""

    def remind(self, state: State | None) -> Remind:
        if state is None:
            return self.uncoupled
        remind = self.coupled_remind(state)
        remind.m.assign("p21_taxrev0", state.frames["taxes"]["revenue"])
        return remind

    def solve_remind(self, state: State | None) -> RemindSolution:
        return self._first_solution if state is None else self.remind(state).solve(state.start)

    def start(self, state: State | None) -> Start:
        return self._after_a_jump(self.study.calibrated[1]) if state is None else state.start

    @cached_property
    def _first_solution(self) -> RemindSolution:
        return self.uncoupled.solve(self.start(None))

    def start_after(self, turn: Turn) -> Start:
        """Where the next solve starts. After the first one, the power module changes."""
        return turn.solution.start if turn.state else self._after_a_jump(turn.solution.start)

    def _after_a_jump(self, start: Start) -> Start:
        """Under a policy of its own, the old marginals would only mislead the solver."""
        same = self.study.scenario.policy == Policy() and not self.study.inputs.limits
        return start if same else without_marginals(start)

    @cached_property
    def uncoupled(self) -> Remind:
        return self.study.remind(partial(declare_uncoupled, sectors=self.study.scenario.sectors))


def taxes(solution: RemindSolution) -> dict[str, pd.DataFrame]:
    """The part of a state that every scheme needs."""
    return refunding(solution.tax_revenue)


def refunding(revenue: pd.Series) -> dict[str, pd.DataFrame]:
    return {"taxes": revenue.to_frame("revenue")}


def usable_in_remind(solution: RemindSolution) -> pd.DataFrame:
    return solution.levels("vm_usableSeTe")[solution.inputs.technologies.generators]
