"""Our REMIND's levels as the original's solver would leave them: exactly on their bounds.

DIETER tests them for zero, so an interior-point solver's traces would count as plants.
"""

import pandas as pd

from remind_dieter.coupling.interface.tables.tolerances import (
    NEGLIGIBLE_ENERGY,
    NEGLIGIBLE_MW,
    NEGLIGIBLE_SHARE,
)
from remind_dieter.data.units import MW_PER_TW
from remind_dieter.models.remind.periods import PRESENT, YEARS
from remind_dieter.models.remind.solution import RemindSolution

LEAST_IN_GRADE = 1e-8  # TW; vm_capDistr.lo of the original, after 2020


def capacities(solution: RemindSolution) -> dict[str, pd.DataFrame]:
    """vm_cap, vm_deltaCap and vm_capEarlyReti by technology, and vm_capDistr by grade as well."""
    capacity, added = (_without_traces(solution.levels(name)) for name in ("vm_cap", "vm_deltaCap"))
    retired = solution.levels("vm_capEarlyReti")
    retired = retired.mask(retired > 1 - NEGLIGIBLE_SHARE, 1.0)
    by_grade = _by_grade(solution)
    graded = by_grade.T.groupby(level=0).sum().T
    capacity[graded.columns] = graded
    return {
        "vm_cap": capacity.mask(retired == 1, 0.0),
        "vm_deltaCap": added,
        "vm_capEarlyReti": retired,
        "vm_capDistr": by_grade,
    }


def energy(solution: RemindSolution, flows: pd.DataFrame) -> pd.DataFrame:
    return flows.where(flows.gt(NEGLIGIBLE_ENERGY * solution.electricity_demand, axis=0), 0.0)


def _without_traces(capacity: pd.DataFrame) -> pd.DataFrame:
    return capacity.where(capacity > NEGLIGIBLE_MW / MW_PER_TW, 0.0)


def _by_grade(solution: RemindSolution) -> pd.DataFrame:
    grades = solution.inputs.technologies.grades.index
    levels = solution.raw.level("vm_capDistr").droplevel(1).unstack([1, 2])
    levels = levels.rename(index=int).reindex(index=list(YEARS), columns=grades).fillna(0.0)
    plants = grades.get_level_values(0)
    total = solution.levels("vm_cap")[plants].to_numpy()
    levels = _without_traces(levels.where(levels > NEGLIGIBLE_SHARE * total, 0.0))
    least = LEAST_IN_GRADE * solution.inputs.exists[plants]
    least.loc[:PRESENT] = 0.0
    return levels.clip(lower=least.to_numpy())
