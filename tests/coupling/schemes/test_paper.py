"""The paper's scheme, read from the tables of a short run."""

import numpy as np
import pandas as pd
import pytest

from remind_dieter.coupling import read_results, run
from remind_dieter.coupling.interface.to_remind.remind_feedback import (
    Reported,
    capacity_factor_slopes,
)
from remind_dieter.coupling.iteration.state_files import read_state
from remind_dieter.data.gdx import read_gdx

TO_REMIND = 8.76e9 / 1e12  # USD/MWh to trillion USD/TWa


def rmdata(folder, number):
    return read_gdx(folder / "iterations" / f"{number:03d}" / "RMdata_4DT.gdx")


def reported(folder, number):
    return Reported.of(read_gdx(folder / "iterations" / f"{number:03d}" / "results_DIETER.gdx"))


def parameters(folder, number):
    return read_state(folder / "iterations" / f"{number:03d}" / "state.npz").frames


def test_dieter_gets_reminds_demand_and_co2_price(paper_run):
    annual = read_results(paper_run).annual.query("tech == 'all' and variable == 'demand'")
    demand = annual.pivot(index="year", columns="model", values="value")
    np.testing.assert_allclose(demand["DIETER"], demand["REMIND"], rtol=1e-6)
    price = rmdata(paper_run, 3)["p32_CO2price4DT"].series()
    assert [price["2020", "DEU"], price["2050", "DEU"]] == pytest.approx([25, 37 / 1.2])


def test_remind_gets_dieters_market_values_and_their_prefactors(paper_run):
    results, frames = reported(paper_run, 1), parameters(paper_run, 1)
    value, factor = (results[name]["Solar"][2050] for name in ("market_value", "value_factor"))
    assert factor < 1
    assert frames["p32_DIETER_MV"]["spv"][2050] == pytest.approx(value * TO_REMIND)
    assert frames["p32_prefac"]["spv"][2050] == pytest.approx(1 / factor)


def test_capacity_factors_and_prices_are_averaged_over_iterations(paper_run):
    used = rmdata(paper_run, 2)["vm_capFac"].series()["2030", "DEU", "pc"]
    frames = parameters(paper_run, 2)
    expected = (used + reported(paper_run, 2)["capfac"]["coal"][2030]) / 2
    assert frames["pm_cf"]["pc"][2030] == pytest.approx(expected)
    prices = [reported(paper_run, number)["elec_price"]["all_te"][2030] for number in (1, 2)]
    damped = frames["p32_DIETER_elecprice"]["all_te"][2030]
    assert damped == pytest.approx(np.mean(prices) * TO_REMIND)


def test_reminds_firm_capacity_covers_dieters_residual_peak(paper_run):
    tables, peak = rmdata(paper_run, 2), reported(paper_run, 1)["ResPeakDem_relFac"]["all_te"]
    capacity = tables["vm_cap"].series().xs("2050").droplevel([0, 2])
    firm = capacity.drop(
        ["hydro", "wind", "windoff", "spv", "elh2", "gridwind", "storspv", "storcsp"]
    ).sum()
    demand = tables["p32_usableSeDisp"].series()["2050", "DEU", "seel"]
    flexible = tables["p32_seh2elh2Dem"].series()["2050", "DEU", "seh2"]
    assert firm >= peak[2050] * 8760 * (demand - flexible) * (1 - 1e-6) > 0.03


def test_base_load_runs_more_as_its_share_grows_and_peakers_less():
    slopes = capacity_factor_slopes(pd.DataFrame({"pc": [0.7], "ngt": [0.05]}))
    assert slopes.iloc[0].tolist() == [0.5, -0.5]


def test_solars_market_value_falls_as_its_share_rises(paper_run):
    results = reported(paper_run, 3)
    share, value = results["gen_share"]["Solar"], results["value_factor"]["Solar"]
    # After 2100 electrolysers take most of the electricity, and set the value of solar power.
    assert share.loc[:2100].corr(value) < -0.8


def test_the_run_says_which_tests_it_missed(paper_run):
    summary = read_results(paper_run).summary
    assert not summary["converged"]
    assert summary["iterations"] == 3
    assert summary["verdict"].startswith("stopped at the iteration limit with")


@pytest.mark.slow
@pytest.mark.parametrize(
    "setting",
    [
        {"cm_DTmode": "none"},
        {"cm_DTmode": "dispatch", "cm_DT_dispatch_i1": 1, "cm_DT_dispatch_i2": 2},
        {"cm_DTcapcon": "none", "cm_DTmrkup": "off"},
        {"cm_DTnoER": "on", "cm_wind_offshore": 0, "cm_DTdem_avg": "on"},
        {"remind.economy": "fixed-demand", "dieter.ramping_cost": {"coal": 30}},
        {"paper.prefactors": "original", "paper.damping": 0},
    ],
)
def test_every_switch_changes_the_result(setting, shared_run):
    short = {"dieter.days": 4, "coupling.max_iterations": 3}
    default = read_results(shared_run("switches", "proof-of-concept", "paper", short))
    changed = run(settings=short | setting, workers=1)
    assert abs(changed.summary["share_gap_pp"] - default.summary["share_gap_pp"]) > 1e-3
