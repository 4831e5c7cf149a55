"""The tables `bounds`, `operation` and `exemptions` in uncoupled REMIND."""

import pytest
from pytest import approx

from remind_dieter.data.errors import InputError
from remind_dieter.data.remind.read import read_inputs
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.solution import without_marginals
from remind_dieter.models.remind import profit
from remind_dieter.models.remind.bounds import shadow_prices
from remind_dieter.models.remind.inputs import prepare_inputs
from remind_dieter.models.remind.model import Remind
from remind_dieter.models.remind.periods import TS
from remind_dieter.models.remind.power.uncoupled import declare_uncoupled
from remind_dieter.models.remind.settings import Policy, RemindSettings

HEADERS = {
    "bounds": "region,year,tech,quantity,min,max,source",
    "operation": "tech,year,min_output,availability,efficiency_factor",
    "exemptions": "use,user,share,co2_tc_per_tj",
}
TWH = 8760


@pytest.fixture(scope="module")
def prepare(tmp_path_factory):
    def inputs(additions="half", **rows):
        folder = tmp_path_factory.mktemp("tables")
        for name, lines in rows.items():
            (folder / f"{name}.csv").write_text("\n".join([HEADERS[name], *lines]))
        tables = read_inputs({name: folder / f"{name}.csv" for name in rows})
        return prepare_inputs(tables, RemindSettings(additions=additions), Policy())

    return inputs


@pytest.fixture(scope="module")
def solve(calibrated):
    def solved(inputs):
        remind = Remind(inputs, calibrated[0], declare_uncoupled, SolverOptions())
        return remind.solve(without_marginals(calibrated[1]))

    return solved


@pytest.fixture(scope="module")
def bounded(prepare, solve):
    bounds = [
        "DEU,2030,Solar,capacity_gw,215,,",
        "DEU,2030-2035,wind,additions_gw_per_year,,0.5,",
        "DEU,2030,coal,generation_twh,,50,",
        "DEU,2040+,coal,capacity_gw,,0,",
        "DEU,2030,elh2,capacity_gw,10,10,",
        "FRA,2030,Solar,capacity_gw,,1,",
    ]
    operation = ["bio,2020,0.5,,"]
    exemptions = ["feedstocks,fehoi,0.5,20", "bunkers,apCarDiT,0.25,20"]
    return solve(prepare("whole", bounds=bounds, operation=operation, exemptions=exemptions))


def test_each_kind_of_bound_holds_in_its_own_periods(bounded):
    capacity, added = (1000 * bounded.levels(name) for name in ("vm_cap", "vm_deltaCap"))
    assert capacity["spv"][2030] == approx(215)
    assert added["wind"][[2030, 2035]].tolist() == approx([0.5, 0.5], abs=1e-4)
    assert added["wind"][2040] > 1
    assert added["windoff"][2035] > 1  # the corridor would tie it to onshore wind
    assert TWH * bounded.output.loc[2030, ["pc", "igcc", "igccc"]].sum() == approx(50, abs=1e-3)
    assert capacity.loc[2040:, ["pc", "igcc", "igccc"]].abs().max().max() < 1e-6
    assert capacity["elh2"][2030] / 0.65 == approx(10)  # its intake


def test_the_rent_of_a_bound_on_generation_is_the_plants_margin(bounded):
    """Coal plants stand idle in 2030, so their capacity earns nothing."""
    prices = {(limit.year, limit.tech): price for limit, price in shadow_prices(bounded)}
    running = sum(cost["pc"][2030] for cost in profit.running_costs(bounded).values())
    earned = -bounded.costs("q32_usableSeTe")["pc"][2030]
    capacity_rent = -bounded.costs("q_limitCapSe")["pc"][2030]
    assert prices[2030, "coal"] == approx(earned - running - capacity_rent, rel=1e-4)
    assert prices[2030, "Solar"] < 0 < min(prices[2030, "coal"], prices[2030, "wind"])


def test_the_zero_profit_rules_hold_with_the_rents_of_bounds(bounded):
    terms = profit.zero_profit_terms(bounded, bounded.levels("vm_usableSeTe"))
    income, costs = (sum(terms[name] for name in side) for side in (profit.INCOME, profit.COSTS))
    assert (income - costs).abs().max().max() < 1e-6
    paid = sum(terms[name] for name in (*profit.INVESTMENT, profit.ADDITIONS_RENT))
    weight = (bounded.money_weight / bounded.money_weight[2020] * TS[2020]).loc[2020:]
    assert (terms["capital"] - paid).mul(weight, axis=0).sum().abs().max() < 1e-5
    assert terms[profit.ADDITIONS_RENT]["wind"][2030] > 1e-4


def test_a_plant_runs_at_its_least_output_although_it_does_not_pay(bounded, baseline):
    assert baseline.output["bioigcc"][2020] < 1e-6
    assert bounded.output["bioigcc"][2020] == approx(0.5 * 8.09e-3, rel=1e-4)


def test_exempt_carbon_is_not_counted(bounded):
    counted = (bounded.input * bounded.inputs.technologies.data["co2"]).sum(axis=1)[2030]
    fuel = 0.5 * bounded.levels("vm_cesIO", "all_in")["fehoi"] + 0.25 * bounded.input["apCarDiT"]
    exempt = fuel[2030] * 31.536e6 * 20 / 1e9  # TJ per TWa, t per TJ, and t per Gt
    assert bounded.path("vm_emiTe")[2030] == approx(counted - exempt, rel=1e-5)


def test_bounds_that_cannot_be_met_are_named_with_what_can_be_reached(prepare, solve):
    rows = [
        "DEU,2030,Solar,capacity_gw,100,,",
        "DEU,2050,ror,capacity_gw,20,,",
        "DEU,2025,Solar,capacity_gw,,10,",
        "DEU,2035,nuc,generation_twh,5,,",
    ]
    with pytest.raises(InputError) as error:
        solve(prepare(bounds=rows))
    text = str(error.value)
    assert "line 3: the capacity_gw of ror in 2050 cannot reach its min of 20" in text
    assert "gets to 8.18" in text  # the potential in grades.csv
    assert "line 4: the capacity_gw of Solar in 2025 cannot stay within its max of 10" in text
    assert "line 5: the generation_twh of nuc in 2035" in text
    assert "line 2" not in text


@pytest.mark.parametrize(
    ("table", "rows", "message"),
    [
        ("bounds", ["DEU,2038,coal,capacity_gw,,0,"], "2038 holds no period"),
        ("bounds", ["DEU.,2030,coal,capacity_gw,,0,"], "did you mean 'DEU'"),
        ("bounds", ["DEU,soon,coal,capacity_gw,,0,"], "'soon' is no year"),
        ("bounds", ["DEU,2030,cola,capacity_gw,,0,"], "did you mean 'coal'"),
        ("bounds", ["DEU,2030,coal,capacity_mw,,0,"], "did you mean 'capacity_gw'"),
        ("bounds", ["DEU,2030,coal,capacity_gw,5,2,"], r"min \(5\) is above max \(2\)"),
        ("bounds", ["DEU,2030,coal,capacity_gw,-1,,"], "-1 is too small"),
        ("bounds", ["DEU,2030,PSH,generation_twh,1,,"], "bound its capacity_gw"),
        (
            "bounds",
            ["DEU,2040,pc,capacity_gw,5,,", "DEU,2040+,coal,capacity_gw,,0,"],
            "line 2: the least capacity_gw of pc in 2040 .* line 3 allows",
        ),
        ("operation", ["spv,2020,0.1,,"], "no power plant that burns a fuel"),
        ("operation", ["pc,2020,0.5,0.4,"], "min_output of pc .* above its availability"),
        ("exemptions", ["bunkers,pc,0.5,20"], "pc uses no fuel"),
        ("exemptions", ["bunkers,fehoi,0.6,20", "feedstocks,fehoi,0.6,20"], "more than 1"),
    ],
)
def test_a_wrong_row_is_named_before_any_solve(prepare, table, rows, message):
    with pytest.raises(InputError, match=message):
        prepare(**{table: rows})
