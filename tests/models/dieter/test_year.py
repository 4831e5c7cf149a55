"""Small years whose optimum can be worked out by hand, one feature at a time."""

import gc
import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from remind_dieter.data.errors import InfeasibleError, InputError
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.dieter.case import Case, Pull
from remind_dieter.models.dieter.steps import Resolution, make_steps
from remind_dieter.models.dieter.year import solve_year
from remind_dieter.models.dieter.zero_profit import COSTS, zero_profit_terms


def plant(fixed_cost, variable_cost=0, **more):
    return {"fixed_cost": fixed_cost, "variable_cost": variable_cost, "annual_limit": 1, **more}


def solve(load, sun=0.0, step=1, solver=None, **fields):
    """Every solution must also obey the zero-profit rules."""
    case = Case(demand_mwh=float(sum(load)), **fields)
    steps = make_steps(pd.DataFrame({"load": load, "sun": sun}), Resolution(step=step))
    result = solve_year(case, steps, SolverOptions(lp_solver=solver))
    terms = zero_profit_terms(case, result)
    assert terms[list(COSTS)].sum(axis=1).to_numpy() == approx(terms.revenue.to_numpy(), abs=1e-4)
    return result


def near(expected):
    return approx(expected, abs=1e-5)


@pytest.mark.parametrize("solver", ["piqp", "highs"])
def test_screening_curves(solver):
    # The base plant pays from 2.5 hours on. The peak hour pays for the peaker, and the third
    # hour for what the base plant still lacks: 30 - (10 + 5) - 10.
    plants = {"base": plant(30, 10), "peak": plant(5, 20)}
    result = solve([10, 8, 6, 4], dispatchable=plants, solver=solver)
    assert result.capacity == near({"base": 6, "peak": 4})
    assert result.price == near([25, 20, 15, 10])
    assert result.objective == near(30 * 6 + 10 * 22 + 5 * 4 + 20 * 6)
    assert result.marginals.hourly_limit == near({"base": -30, "peak": -5})
    assert pickle.loads(pickle.dumps(result)).solver == solver


def test_longer_steps_give_prices_per_mwh():
    result = solve([10, 10, 4, 4, 4], step=2, dispatchable={"gas": plant(6, 20)})
    assert result.weight == near([2, 2, 1])
    assert result.price == near([20 + 6 / 2, 20, 20])
    assert result.annual_generation == near({"gas": 32})


def test_a_leap_year_has_its_extra_day_in_the_annual_limit():
    result = solve([8] * 8784, step=8784, dispatchable={"gas": plant(8784, annual_limit=0.8)})
    assert result.capacity == near({"gas": 10})
    assert result.mean_price == near(1 / 0.8)


@pytest.mark.parametrize("name", ["coal", "nuc"])
def test_annual_limit(name):
    result = solve([4, 4], dispatchable={name: plant(10, 1, annual_limit=0.5)})
    assert result.capacity == near({name: 8})
    assert result.price == near([11, 11])
    assert result.marginals.annual_limit == near({name: -10})


def test_run_of_river_must_deliver_its_yearly_energy_within_its_hourly_limit():
    river = plant(0, 50, min_mw=10, max_mw=10, hourly_limit=0.6, annual_factor=0.4)
    result = solve([12, 4], dispatchable={"ror": river, "gas": plant(1, 2)})
    assert result.generation["ror"] == near([6, 2])
    assert result.marginals.annual_limit["ror"] == near(50 - 2)


@pytest.mark.parametrize(("profile", "least"), [(None, 4), ("sun", 2)])
def test_a_plant_with_a_least_output_pushes_out_a_cheaper_one(profile, least):
    # The peak pays for a MW of it, 2 + 10, and for the loss on what that MW must deliver later.
    chp = plant(2, 10, min_output=1 if profile is None else 0.5, min_profile=profile)
    cheap = plant(0, 1, min_mw=6, max_mw=6)
    result = solve([10, 5], [0, 1], dispatchable={"cheap": cheap, "chp": chp})
    assert result.generation["chp"] == near([4, least])
    assert result.price == near([12 + 9 * least / 4, 1])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"hourly_limit": 0.4}, r"0\.5 of capacity at its highest, above hourly_limit"),
        ({"annual_limit": 0.2, "min_profile": "sun"}, r"'sun' is 0\.25 .* above annual_limit"),
        ({"min_profile": "heat"}, "min_profile: the profiles have no column 'heat'"),
    ],
)
def test_a_least_output_that_cannot_hold_is_named(keys, message):
    with pytest.raises(InputError, match=rf"dispatchable\.chp.*{message}"):
        solve([1, 1], [1, 0], dispatchable={"chp": plant(1, min_output=0.5, **keys)})


def test_capacity_bounds_earn_or_lose_a_rent():
    plants = {"cheap": plant(1, max_mw=3), "old": plant(9, min_mw=2), "new": plant(5)}
    result = solve([10], dispatchable=plants | {"banned": plant(2, max_mw=0)})
    assert result.marginals.capacity == near({"cheap": -4, "old": 4, "new": 0, "banned": -3})


def test_solar_curtails_and_pays_for_its_grid():
    # With the grid, 1 MW costs 1 + 2 × 2 × 0.5 = 3. It saves 5 in the half-lit hour, less 1 for
    # curtailing at noon, until that hour is covered.
    sun = {"fixed_cost": 1, "grid_weight": 2, "curtailment_cost": 1}
    result = solve(
        [4, 4, 4],
        [1, 0.5, 0],
        dispatchable={"gas": plant(1, 10)},
        renewable={"sun": sun},
        grid={"fixed_cost": 2},
    )
    assert (result.capacity["sun"], result.grid_capacity) == near((8, 8))
    assert result.curtailment["sun"] == near([4, 0, 0])
    assert result.price == near([-1, 8, 11])


@pytest.mark.parametrize(("factor", "available"), [(0.2, [0.4, 0.2, 0]), (0.6, [1, 0.8, 0])])
def test_capacity_factor_rescales_a_named_profile_up_to_one(factor, available):
    pv = {"fixed_cost": 0, "min_mw": 1, "max_mw": 1, "profile": "sun", "capacity_factor": factor}
    result = solve(
        [4, 4, 4], [0.8, 0.4, 0], dispatchable={"gas": plant(1, 1)}, renewable={"pv": pv}
    )
    assert result.generation["pv"] == near(available)


def test_a_renewable_that_is_never_available_keeps_its_standing_capacity():
    idle = {"sun": {"fixed_cost": 7, "min_mw": 2}}
    result = solve([4], dispatchable={"gas": plant(1)}, renewable=idle)
    assert result.objective == near(4 + 14)


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"profile": "wind"}, "no column 'wind'"), ({"capacity_factor": 0.6}, "only 50.0%")],
)
def test_a_profile_that_does_not_fit_is_named(keys, message):
    with pytest.raises(InputError, match=rf"renewable\.sun.*{message}"):
        solve([1, 1], [1, 0], renewable={"sun": {"fixed_cost": 1, **keys}})


@pytest.mark.parametrize(("max_hours", "power"), [(None, 10), (0.5, 16)])
def test_storage_carries_the_day_into_the_night(max_hours, power):
    # 4 MWh at night are 8 in the store and 10 at its inlet.
    store = {"power_cost": 2, "energy_cost": 3, "variable_cost": 1, "eta_in": 0.8, "eta_out": 0.5}
    store |= {"initial_level": 0, "max_hours": max_hours}
    result = solve([1, 4], [1, 0], renewable={"sun": {"fixed_cost": 1}}, storage={"store": store})
    assert result.capacity == near({"sun": 11, "store": power})
    assert result.storage_level["store"] == near([8, 0])
    assert result.objective == near(11 + 2 * power + 3 * 8 + 14)


def test_storage_starts_and_ends_half_full_and_fills_for_a_whole_step():
    result = solve(
        [0, 0, 3, 3],
        [1, 1, 0, 0],
        step=2,
        renewable={"sun": {"fixed_cost": 1}},
        storage={"store": {"power_cost": 1, "energy_cost": 1}},
    )
    assert result.storage_level["store"] == near([12, 6])


@pytest.mark.parametrize("resolution", [Resolution(step=6), Resolution(days=1)], ids=str)
def test_only_the_first_hour_of_an_hourly_year_is_closed_to_a_store(resolution):
    table = pd.DataFrame({"load": 1.0, "sun": np.tile(np.repeat([0.0, 1.0], 12), 2)})
    store = {"power_cost": 1, "energy_cost": 1}
    plants = {"renewable": {"sun": {"fixed_cost": 1}}, "dispatchable": {"gas": plant(0, 1000)}}
    case = Case(demand_mwh=48, storage={"store": store}, **plants)
    assert solve_year(case, make_steps(table)).annual_generation["gas"] == near(1)
    assert solve_year(case, make_steps(table, resolution)).annual_generation["gas"] == near(0)


@pytest.mark.parametrize(
    ("least", "intake", "price"), [(0.3, [0, 4], 1 + 1), (0.8, [1.5, 2.5], 5.375)]
)
def test_flexible_demand_seeks_the_cheap_hour(least, intake, price):
    # At 80 % use, one more MWh is 0.625 MW at 1, 0.625 MWh of sun at 1 and 0.375 of gas at 11.
    result = solve(
        [1, 1],
        [0, 1],
        dispatchable={"gas": plant(1, 10)},
        renewable={"sun": {"fixed_cost": 1}},
        flexible={"elh2": {"demand_mwh": 4, "fixed_cost": 1, "min_capacity_factor": least}},
    )
    assert result.flexible_demand["elh2"] == near(intake)
    assert result.marginals.flexible_demand == near({"elh2": price})


@pytest.mark.parametrize(("ramping", "prices"), [(False, [10, 11, 10]), (True, [7, 16, 8])])
def test_ramping_costs_are_a_switch(ramping, prices):
    gas = plant(1, 10, ramp_up_cost=3, ramp_down_cost=2)
    result = solve([2, 6, 5], dispatchable={"gas": gas}, ramping=ramping)
    assert result.price == near(prices)
    assert result.objective == near(6 + 130 + ramping * (3 * 4 + 2 * 1))


def test_pulls_settle_where_their_slopes_meet():
    # -2 + (a - 1) = 3 + 2 (b - 5) with a + b = 11.
    plants = {
        "a": plant(0, capacity_pull=Pull(-2, 1, 1)),
        "b": plant(1, -1, generation_pull=Pull(3, 5, 2)),
    }
    result = solve([11], dispatchable=plants)
    assert result.capacity == near({"a": 6, "b": 5})
    assert (result.objective, result.mean_price) == near((-12 + 12.5 + 15, 3))


def test_a_pull_frees_the_flexible_demand():
    elh2 = {"demand_mwh": 99, "fixed_cost": 1, "demand_pull": Pull(-10, 2, 2)}
    result = solve([1], dispatchable={"gas": plant(1, 4)}, flexible={"elh2": elh2})
    assert result.annual_flexible_demand == near({"elh2": 2 + (10 - 6) / 2})


def test_a_kept_model_forgets_the_year_before():
    first = solve([3, 1], dispatchable={"gas": plant(2, 1, min_mw=9, max_mw=9)})
    second = solve([1, 12], dispatchable={"gas": plant(5, 0)})
    assert (first.objective, second.objective) == near((22, 60))


def test_too_little_capacity_is_named():
    plants = {"a": plant(1, max_mw=2), "b": plant(2, max_mw=2)}
    with pytest.raises(InfeasibleError, match=r"con1a_bal.*bounds of N_CON"):
        solve([1, 5], dispatchable=plants)


def test_a_store_on_typical_days_conserves_energy_and_pays_for_the_season():
    # Three sunny weeks charge for a dark one.
    sun = np.repeat([1.0, 1.0, 1.0, 0.0], 168)
    steps = make_steps(pd.DataFrame({"load": 1.0, "sun": sun}), Resolution(days=2, step=12))
    store = {"power_cost": 1, "energy_cost": 1, "eta_in": 0.5, "initial_level": 0}
    case = Case(demand_mwh=672, renewable={"sun": {"fixed_cost": 1}}, storage={"store": store})
    result = solve_year(case, steps)
    assert result.totals(result.storage_in) == near({"store": 2 * 168})
    assert result.storage_energy == near({"store": 168})


def test_a_solve_leaves_nothing_for_the_garbage_collector():
    """That runs by the count of objects, so a worker would pile up years of large arrays."""
    hours = np.arange(300)
    case = {"dispatchable": {"gas": plant(50, 1)}, "renewable": {"sun": {"fixed_cost": 20}}}
    year = 2 + np.sin(hours), (1 + np.cos(hours)) / 2
    solve(*year, **case)
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        solve(*year, **case)
        gc.collect()
        kinds = {str(type(thing)) for thing in gc.garbage}
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
    assert [kind for kind in kinds if "remind_dieter" in kind] == []
