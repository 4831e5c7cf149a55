"""Whole runs of worlds that are small enough for a test."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from remind_dieter.coupling import read_results, run
from remind_dieter.coupling.world import regional
from remind_dieter.data.errors import SolveError
from remind_dieter.data.remind.regions import REGIONS_21, regions_of
from remind_dieter.models.remind.periods import TS

UNCOUPLED = {"scheme": "uncoupled", "workers": 1}
BUDGET_GT = 100.0  # about a third of what the two regions emit without it


@pytest.fixture(scope="module")
def two_regions():
    """Germany and the USA as the whole world, which no user can ask for."""
    with pytest.MonkeyPatch.context() as patch:
        members = {"DEU": ("DEU",), "USA": ("USA",)}
        patch.setattr("remind_dieter.coupling.scenarios.study.regions_of", lambda _: members)
        yield


@pytest.fixture(scope="module")
def baseline(two_regions):
    return run("world-baseline", **UNCOUPLED)


@pytest.fixture(scope="module")
def with_budget(two_regions):
    return run("world-baseline", settings={"policy.world_budget_gt": BUDGET_GT}, **UNCOUPLED)


def annual(results, variable):
    rows = results.annual.query("model == 'REMIND' and tech == 'all' and variable == @variable")
    return rows.pivot(index="year", columns="region", values="value").loc[:2100]


def trade(results, variable):
    rows = results.trade[results.trade["variable"] == variable]
    return rows.pivot(index=["region", "year"], columns="commodity", values="value")


def real_prices(results):
    prices = trade(results, "price").groupby("year").first()
    return prices.drop(columns="good").div(prices["good"], axis=0).loc[:2100]


def assert_equilibrium(results):
    assert results.converged
    exports = trade(results, "net_export")
    surplus = exports.groupby("year").sum().loc[:2100].abs().max()
    assert surplus["good"] <= 20e9 * 1.2
    assert surplus[["coal", "gas", "oil", "biomass"]].max() * 3.6e-9 <= 0.3
    worth = (exports * trade(results, "price")).mul(TS.rename_axis("year"), axis=0, level="year")
    turnover = worth.abs().sum(axis=1).groupby("region").sum()
    assert (worth.sum(axis=1).groupby("region").sum().abs() < 1e-3 * turnover).all()


@pytest.mark.slow
def test_markets_clear_and_budgets_close(baseline, with_budget):
    assert_equilibrium(baseline)
    assert_equilibrium(with_budget)
    emissions = annual(with_budget, "emissions").sum(axis=1) / 1e9
    assert np.trapezoid(emissions, emissions.index) == approx(BUDGET_GT, rel=0.01)


@pytest.mark.slow
def test_a_budget_makes_co2_dearer_and_fossil_fuels_and_german_solar_cheaper(baseline, with_budget):
    def solar(results):
        rows = results.technologies.query("variable == 'capital_cost' and tech == 'spv'")
        return rows[rows["region"] == "DEU"].set_index("year")["value"].loc[2030:2060]

    rise = (annual(with_budget, "co2_price") - annual(baseline, "co2_price")).loc[2025:]
    assert (rise > 0).all(axis=None)
    assert list(rise["DEU"]) == approx(list(rise["USA"]), rel=1e-4)
    ratio = (real_prices(with_budget) / real_prices(baseline)).loc[2030:]
    assert (ratio[["coal", "gas", "oil"]] < 1).all(axis=None)
    assert (solar(with_budget) < solar(baseline)).all()


@pytest.mark.slow
def test_lignite_keeps_germanys_coal_of_2020_ahead_of_its_gas(two_regions):
    settings = {"dieter.days": 2, "coupling.max_iterations": 4}
    rows = run("world-baseline", settings=settings, workers=1).annual
    rows = rows.query("model == 'DIETER' and year == 2020 and variable == 'generation'")
    made = rows.set_index("tech")["value"]
    assert made["coal"] > made["CCGT"] + made["OCGT_eff"]


@pytest.mark.slow
def test_a_region_that_fails_is_named_and_the_run_resumes_to_the_same_result(
    two_regions, tmp_path, monkeypatch
):
    keys = {"settings": {"dieter.days": 2, "coupling.max_iterations": 3}, "workers": 1}
    unbroken, solve = run("world-baseline", **keys), regional._solve

    def failing(job, models):
        if (job.region, job.number) == ("USA", 3):
            raise SolveError("no solution")
        return solve(job, models)

    with monkeypatch.context() as patch:
        patch.setattr(regional, "_solve", failing)
        with pytest.raises(SolveError, match="region USA, iteration 3: no solution"):
            run("world-baseline", out=tmp_path, **keys)
    run(out=tmp_path, resume=True, workers=2)
    for name, table in read_results(tmp_path).tables.items():
        pd.testing.assert_frame_equal(table, unbroken.tables[name], check_exact=True)


@pytest.mark.slow
def test_nash_and_negishi_agree_without_spillovers(tmp_path, monkeypatch):
    monkeypatch.setattr("remind_dieter.coupling.scenarios.study.regions_of", regions_of)
    homes = dict.fromkeys(("CHA", "IND", "OAS"), "ASIA")
    homes |= dict.fromkeys(("LAM", "MEA", "REF", "SSA"), "REST")
    rows = [f"{code},{homes.get(code, 'OECD')}\n" for code in REGIONS_21]
    (tmp_path / "three.csv").write_text("".join(["region21,region\n", *rows]))
    keys = {"world.regions": str(tmp_path / "three.csv"), "world.spillovers": False}
    nash, negishi = (
        run("world-baseline", settings=keys | {"world.method": method}, **UNCOUPLED)
        for method in ("nash", "negishi")
    )
    assert_equilibrium(nash)
    assert_equilibrium(negishi)
    consumption = annual(nash, "consumption") / annual(negishi, "consumption")
    assert consumption.to_numpy() == approx(1, rel=0.005)
    assert (real_prices(nash) / real_prices(negishi)).to_numpy() == approx(1, rel=0.02)
