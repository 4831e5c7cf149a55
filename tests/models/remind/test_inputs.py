"""The inputs in REMIND's units, against values worked by hand."""

from dataclasses import replace

import pytest

from remind_dieter.data.errors import InputError
from remind_dieter.data.remind.read import read_inputs
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.remind.inputs import prepare_inputs
from remind_dieter.models.remind.model import Remind
from remind_dieter.models.remind.periods import TS
from remind_dieter.models.remind.power.uncoupled import declare_uncoupled
from remind_dieter.models.remind.settings import Policy, RemindSettings
from remind_dieter.models.remind.vintages import Vintages


def test_periods_have_the_originals_weights():
    assert TS[[2005, 2060, 2100, 2110, 2130, 2150]].tolist() == [5, 7.5, 10, 15, 20, 27]


def test_a_vintage_counts_half_its_period_and_then_wears_out():
    matrix = Vintages(whole=False, rate=0.05).matrix(lifetime=40)
    assert matrix[2020][2020] == pytest.approx(2.5 * (1 - (1.5 / 50) ** 4))
    assert matrix[2020][2050] == pytest.approx(5 * (1 - (31.5 / 50) ** 4))
    assert matrix[2020][2070] == 0
    assert matrix[2020][2015] == 0


def test_whole_additions_are_those_of_the_years_since_the_period_before():
    matrix = Vintages(whole=True, rate=0.05).matrix(lifetime=40)
    assert matrix[2020][2020] == pytest.approx(5 * (1 - (1.5 / 50) ** 4))
    assert matrix[2060][2060] == matrix[2020][2020]
    assert matrix[2070][2090] == pytest.approx(10 * (1 - (24.5 / 50) ** 4))
    # Steady building keeps 0.8 of 50 years' additions standing, also where periods get longer.
    # REMIND counts a vintage as a year younger than it is, which adds one.
    assert matrix.sum(axis=1).loc[2020:2110].to_numpy() == pytest.approx(41, rel=0.02)


def test_whole_additions_pay_about_half_a_periods_interest(tables):
    interest = prepare_inputs(tables, RemindSettings(additions="whole"), Policy()).interest["spv"]
    assert interest[2025] == pytest.approx(1.05**2.5, rel=0.02)
    assert interest[2070] == pytest.approx(1.05**5, rel=0.02)


def test_capital_cost_includes_interest_during_construction(inputs):
    turnkey = 500 * (1.06**0.5 + 1.06**1.5) / 2
    assert inputs.technologies.cost["ngt"][2030] == pytest.approx(turnkey / 1.2 / 1000)


def test_a_learning_curve_starts_at_its_cost_and_falls_by_about_its_rate(inputs):
    curve = inputs.technologies.learning.loc["spv"]

    def cost(tw):
        return curve["floorcost"] + curve["learnMult"] * tw ** curve["learnExp"]

    assert cost(0.005) == pytest.approx(5160 * 1.06**0.5 / 1200)
    assert cost(0.010) / cost(0.005) == pytest.approx(1 - 0.207, abs=0.002)


def test_history_gives_the_statistics_in_every_year(inputs, tables):
    for row in tables["capacities"].query("year >= 2005").itertuples():
        assert inputs.history.capacity[row.te][int(row.year)] * 1000 == pytest.approx(row.gw)


def test_without_offshore_wind_none_stands_or_is_built(tables):
    inputs = prepare_inputs(tables, RemindSettings(cm_wind_offshore=0), Policy())
    assert not inputs.exists["windoff"].any()


def test_a_cost_factor_scales_the_whole_curve(tables, inputs):
    halved = prepare_inputs(tables, RemindSettings(cost_factor={"SPV": 0.5}), Policy())
    ratio = halved.technologies.cost["spv"] / inputs.technologies.cost["spv"]
    assert ratio.tolist() == pytest.approx([0.5] * 19)


def test_a_cost_factor_of_no_technology_gets_a_suggestion(tables):
    with pytest.raises(InputError, match="did you mean 'windoff'"):
        prepare_inputs(tables, RemindSettings(cost_factor={"windof": 2.0}), Policy())


def test_the_region_comes_from_the_tables():
    inputs = prepare_inputs(replace(read_inputs(), region="FRA"), RemindSettings(), Policy())
    m = Remind(inputs, None, declare_uncoupled, SolverOptions()).m
    assert m.regi.toList() == ["FRA"]
    assert set(m.pm_pop.records["regi"]) == {"FRA"}
