"""Leaving out unbuilt plants must give the optimum of the whole year."""

import numpy as np
import pandas as pd
import pytest

from remind_dieter.coupling.interface.screening import solve_screened
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.dieter.case import Case, Dispatchable, Pull
from remind_dieter.models.dieter.steps import make_steps
from remind_dieter.models.dieter.year import solve_year

STEPS = make_steps(pd.DataFrame({"load": 1000 + 400 * np.sin(np.arange(48) / 4)}))


def plant(fixed, variable, target):
    pulls = {"capacity_pull": Pull(0, target, 0.1), "generation_pull": Pull(0, 30 * target, 1e-4)}
    return Dispatchable(fixed_cost=fixed, variable_cost=variable, **pulls)


@pytest.mark.parametrize(("fixed_cost", "built"), [(100.0, True), (5000.0, False)])
def test_a_plant_comes_back_if_it_would_pay(fixed_cost, built):
    plants = {"gas": plant(300.0, 50.0, 1400), "new": plant(fixed_cost, 20.0, 0)}
    case = Case(demand_mwh=48_000, dispatchable=plants)
    screened, whole = solve_screened(case, STEPS, SolverOptions()), solve_year(case, STEPS)
    assert (whole.capacity["new"] > 100) == built
    assert screened.objective == pytest.approx(whole.objective, rel=1e-7)


@pytest.mark.parametrize("keys", [{"min_output": 0.7}, {"annual_factor": 0.7}, {"min_mw": 50.0}])
@pytest.mark.parametrize("fixed_cost", [-100.0, 100.0])
def test_plants_that_must_run_or_stand_are_screened_exactly(keys, fixed_cost):
    plants = {"gas": plant(300.0, 50.0, 1400), "new": plant(fixed_cost, 58.0, 0)}
    plants["new"] = plants["new"].model_copy(update=keys)
    case = Case(demand_mwh=48_000, dispatchable=plants)
    screened, whole = solve_screened(case, STEPS, SolverOptions()), solve_year(case, STEPS)
    assert screened.objective == pytest.approx(whole.objective, rel=1e-7)
