"""REMIND alone, with its own costs of integrating wind and solar."""

from remind_dieter.coupling.interface.from_remind.remind_side import remind_tables
from remind_dieter.coupling.schemes.base import (
    Outcome,
    Scheme,
    State,
    Turn,
    taxes,
    usable_in_remind,
)
from remind_dieter.models.remind.model import Remind

TAX_GAP_PERCENT = 0.01


class Uncoupled(Scheme):
    """It iterates only to make the taxes revenue-neutral."""

    @property
    def limits(self) -> dict[str, float]:
        return {"tax_gap_percent": TAX_GAP_PERCENT}

    def coupled_remind(self, state: State) -> Remind:
        return self.uncoupled

    def exchange(self, turn: Turn) -> Outcome:
        solution, number, resolution = turn.solution, turn.number, turn.resolution
        usable = usable_in_remind(solution)
        rmdata = remind_tables(solution, usable, self.study.scenario, number, resolution)
        return Outcome(solution, usable, rmdata, None, State(solution.start, taxes(solution)))
