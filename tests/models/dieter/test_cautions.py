"""Figures in the wrong unit and idle settings are named; an ordinary case gets no warning."""

import copy
import runpy
from pathlib import Path

import pandas as pd
import pytest

from remind_dieter.data.profiles.load import load_profiles
from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.cautions.first_hour import first_hour_hint
from remind_dieter.models.dieter.cautions.no_effect import doubtful_steps, idle_settings
from remind_dieter.models.dieter.cautions.wrong_units import wrong_units
from remind_dieter.models.dieter.steps import Resolution, make_steps

CASES = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "dieter_cases.py"))
ORDINARY = CASES["make_case"](50, True).model_dump()
HOURLY = load_profiles().table.assign(river=60.0, calm=0.0)


def warnings(case):
    return [*wrong_units(case, HOURLY), *idle_settings(case, make_steps(HOURLY[:48]))]


def changed(key, value):
    fields = section = copy.deepcopy(ORDINARY)
    *path, last = key.split(".")
    for part in path:
        section = section[part]
    section[last] = value
    return Case(**fields)


@pytest.mark.parametrize("seed", range(10))
def test_ordinary_cases_get_no_warning(seed):
    assert not warnings(CASES["random_case"](seed))


@pytest.mark.parametrize(
    ("key", "value", "unit"),
    [
        ("demand_mwh", 700, "TWh"),
        ("demand_mwh", 700e3, "GWh"),
        ("demand_mwh", 700e9, "kWh"),
        ("demand_mwh", 80e3, "the mean load in MW"),
        ("flexible.elh2.demand_mwh", 120, "TWh"),
        ("flexible.elh2.demand_mwh", 120e3, "GWh"),
        ("dispatchable.nuc.fixed_cost", 400, "USD/kW"),
        ("grid.fixed_cost", 0.055, "million USD/MW"),
        ("storage.lith.power_cost", 14, "USD/kW"),
        ("storage.lith.energy_cost", 4.3, "USD/kWh"),
        ("storage.hydrogen.energy_cost", 0.014, "USD/kWh"),
        ("storage.lith.energy_cost", 200e3, "an overnight cost"),
        ("dispatchable.CCGT.fixed_cost", 900e3, "an overnight cost"),
        ("renewable.Solar.fixed_cost", 450e3, "an overnight cost"),
        ("renewable.Wind_on.fixed_cost", 1.2e6, "an overnight cost"),
        ("dispatchable.coal.variable_cost", 0.07, "USD/kWh"),
        ("dispatchable.OCGT_eff.variable_cost", 9.5, "ct/kWh"),
        ("renewable.Solar.min_mw", 60, "GW"),
        ("renewable.Solar.min_mw", 60e6, "kW"),
        ("storage.lith.max_mwh", 400, "GWh"),
    ],
)
def test_a_figure_in_another_unit_is_named_with_that_unit(key, value, unit):
    (warning,) = warnings(changed(key, value))
    assert warning.startswith(f"{key} = ")
    assert f"looks like {unit}" in warning


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("dispatchable.coal.ramp_down_cost", 5, "ramp_down_cost: no effect without ramping"),
        ("ramping", True, "none has a ramp_up_cost"),
        ("grid", None, "Wind_off.grid_weight: no effect without a [grid]"),
        ("dispatchable.ror.annual_limit", 0.5, "annual_factor replaces it"),
        ("dispatchable.coal.min_profile", "heat", "no effect without min_output"),
        ("renewable.Wind_on.profile", "calm", "Wind_on generates nothing"),
        ("renewable.Wind_on.profile", "river", "per cent or MW"),
    ],
)
def test_a_setting_that_cannot_do_what_it_says_is_named(key, value, text):
    (warning,) = warnings(changed(key, value))
    assert text in warning


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"days": 6}, "rough sketch"),
        ({"days": 7}, None),
        ({"days": 10}, "no effect"),
        ({"segments": 119, "step": 2}, None),
        ({"segments": 120, "step": 2}, "no effect"),
    ],
)
def test_too_few_or_too_many_steps(keys, text):
    resolution = Resolution(**keys)
    found = list(doubtful_steps(resolution, make_steps(HOURLY[:240], resolution)))
    assert [text in warning for warning in found] == [True] * bool(text)


@pytest.mark.parametrize(("gas_mw", "step", "named"), [(5, 1, True), (20, 1, False), (5, 2, False)])
def test_a_first_hour_that_needs_a_store_is_named(gas_mw, step, named):
    case = Case(
        demand_mwh=20,
        dispatchable={"gas": {"fixed_cost": 1, "max_mw": gas_mw}},
        renewable={"sun": {"fixed_cost": 1}},
        storage={"store": {"power_cost": 1, "energy_cost": 1}},
    )
    steps = make_steps(pd.DataFrame({"load": 1.0, "sun": [0, 1]}), Resolution(step=step))
    assert ("at most 5 of 10 MW" in first_hour_hint(case, steps)) == named
