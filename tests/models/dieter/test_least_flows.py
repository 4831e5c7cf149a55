"""Stores move no more energy than the least cost needs, and burn it only where that pays."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from remind_dieter.data.errors import SolveError
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.cautions.burning import burning_stores
from remind_dieter.models.dieter.least_flows import solve_with_least_flows
from remind_dieter.models.dieter.steps import Resolution, make_steps
from remind_dieter.models.dieter.year import solve_year

# Two days with a load of 10 MW. The sun gives 100 MW, but for two hours of each day.
SUNNY = pd.DataFrame({"load": 1.0, "sun": np.tile([1.0] * 12 + [0.0] * 2 + [1.0] * 10, 2)})


def standing(mw, **more):
    return {"min_mw": mw, "max_mw": mw, **more}


def store(eta, **more):
    sizes = {"power_cost": 1, "energy_cost": 1, "min_mwh": 200, "max_mwh": 200}
    return standing(30, eta_in=eta, eta_out=eta, **sizes, **more)


def sunny_case(stores, **sun):
    renewable = {"sun": standing(100, fixed_cost=1, **sun)}
    return Case(demand_mwh=480, renewable=renewable, storage=stores)


@pytest.mark.parametrize("solver", ["piqp", "highs"])
@pytest.mark.parametrize("resolution", [Resolution(), Resolution(step=2), Resolution(days=1)])
def test_the_better_of_two_stores_serves_the_dark_hours_and_no_more(solver, resolution):
    case = sunny_case({"good": store(0.8), "poor": store(0.5)})
    result = solve_year(case, make_steps(SUNNY, resolution), SolverOptions(lp_solver=solver))
    assert result.totals(result.storage_out) == approx({"good": 40, "poor": 0}, abs=1e-3)
    assert result.totals(result.storage_in) == approx({"good": 40 / 0.64, "poor": 0}, abs=1e-3)
    assert not np.minimum(result.storage_in["good"], result.storage_out["good"]).any()
    assert result.objective == approx(100 + 2 * 230)
    assert not list(burning_stores(case, result))


@pytest.mark.parametrize(("dear", "moved"), [(50.0, 0), (50.01, 2)])
def test_a_lossless_store_moves_energy_only_for_a_gain_however_small(dear, moved):
    plants = {
        name: standing(10, fixed_cost=0, variable_cost=cost, annual_limit=1)
        for name, cost in {"base": 50.0, "peak": dear}.items()
    }
    case = Case(demand_mwh=26, dispatchable=plants, storage={"store": store(1.0, initial_level=0)})
    result = solve_year(case, make_steps(pd.DataFrame({"load": [7, 7, 12]})))
    assert result.total(result.storage_out["store"]) == approx(moved, abs=1e-2)


def test_burning_that_pays_is_kept_and_warned_of():
    case = sunny_case({"poor": store(0.5)}, curtailment_cost=10)
    result = solve_year(case, make_steps(SUNNY))
    assert result.total(result.storage_in["poor"]) > 44 * 30 - 1
    (warning,) = burning_stores(case, result)
    burnt = 3 * (result.total(result.storage_out["poor"]) - 40)
    assert warning.startswith(f"storage.poor burns {burnt:,.0f} MWh")


def test_a_store_with_a_variable_cost_needs_one_solve():
    calls, steps = [], make_steps(SUNNY)
    case = sunny_case({"good": store(0.8, variable_cost=0.3)})
    solve_with_least_flows(case, lambda given: calls.append(given) or solve_year(given, steps))
    assert calls == [case]


def test_the_first_solution_stands_if_no_second_is_found():
    case = sunny_case({"good": store(0.8)})
    first = solve_year(case, make_steps(SUNNY))

    def only_the_first(given):
        if given is not case:
            raise SolveError("stalled")
        return first

    assert solve_with_least_flows(case, only_the_first).capacity == first.capacity
