"""How low emissions can go, for a climate target at which REMIND has no solution."""

from dataclasses import dataclass
from typing import Any

import gamspy as gp

from remind_dieter.data import units
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.solving import prepare
from remind_dieter.models.remind.bounds import forbid_misses
from remind_dieter.models.remind.model import Remind, Start
from remind_dieter.models.remind.periods import PRESENT, path

_CAP, _BUDGET, _AFTER_BUDGET = "q_emiCap", "q_budgetCO2", "q_emiAfterBudget"


@dataclass(frozen=True)
class Reach:
    """Searches on the equations of `remind`, to which it adds its own. Results are in Mt CO2."""

    remind: Remind
    start: Start
    options: SolverOptions

    def least_target(self, year: int, target_mt: float) -> float:
        """The lowest end of the straight line of caps that can be kept, whatever the budget."""
        m = self.remind.m
        part = m.parameter(
            "p_targetPart", "t", "the target's part in the cap [1]", path([PRESENT, year], [0, 1])
        )
        excess = m.variable("v_targetExcess", "", "rise of the target [GtC/a]", "free")
        t, regi = m.sets("t regi")
        cap = m.equation("q_emiCapReach", "t regi", "emissions within the raised cap [GtC/a]")
        cap[t, regi].where[m.tEmiCap[t]] = (
            m.vm_emiTe[t, regi] <= m.p_emiCap[t, regi] + part[t] * excess
        )
        return target_mt + self._least(excess, cap, (_CAP, _BUDGET, _AFTER_BUDGET))

    def least_budget(self) -> float:
        """Within the yearly caps, if there are any."""
        m = self.remind.m
        total = m.variable("v_budgetReach", "", "emissions over the budget's years [GtC]", "free")
        t, regi = m.sets("t regi")
        summed = m.equation("q_budgetReach", "", "emissions over the budget's years [GtC]")
        summed[...] = total == gp.Sum((t, regi), m.p_budgetYears[t] * m.vm_emiTe[t, regi])
        return self._least(total, summed, (_BUDGET,))

    def _least(self, objective: Any, equation: Any, without: tuple[str, ...]) -> float:
        forbid_misses(self.remind.m)
        kept = [each for each in self.remind.model.equations if each.name not in without]
        model = gp.Model(
            self.remind.m.container,
            f"least_{objective.name}",
            equations=[*kept, equation],
            problem="NLP",
            sense="MIN",
            objective=objective,
        )
        return prepare(model, self.options).solve(self.start).objective * units.MT_CO2_PER_GTC
