"""The reports, on a year of three steps that is small enough to add up by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from remind_dieter.coupling.interface.to_dieter.year_case import YearCase
from remind_dieter.coupling.interface.to_remind.market import Market
from remind_dieter.coupling.interface.to_remind.results import price_entries, quantity_entries
from remind_dieter.coupling.interface.to_remind.scarcity import scarce_steps
from remind_dieter.models.dieter.case import Case, Dispatchable
from remind_dieter.models.dieter.result import Marginals, YearResult

CASE = Case(
    demand_mwh=1100,
    dispatchable={
        name: Dispatchable(fixed_cost=1, variable_cost=cost)
        for name, cost in {"ngcc": 50, "ngccc": 50, "OCGT_eff": 90, "bio": 20}.items()
    },
)
YEAR_CASE = YearCase(CASE, {}, {}, groups={"ngcc": "CCGT", "ngccc": "CCGT"})
NOISE = 1e-9


def series(**values):
    return {name: np.array(row, dtype=float) for name, row in values.items()}


# One hour of scarcity, four of gas, five of surplus.
RESULT = YearResult(
    objective=0.0,
    weight=np.array([1.0, 4, 5]),
    price=np.array([40_000, 50, NOISE]),
    load=np.array([200.0, 100, 100]),
    generation=series(
        ngcc=[60, 50, 0],
        ngccc=[40, 30, 0],
        OCGT_eff=[60, 0, 0],
        bio=[NOISE] * 3,
        Solar=[0, 0, 100],
        Wind_on=[10, 20, 30],
    ),
    curtailment=series(Solar=[0, 0, 30], Wind_on=[0, 0, 9]),
    storage_in=series(lith=[0, 0, 10]),
    storage_out=series(lith=[30, 0, 0]),
    storage_level=series(lith=[0, 0, 40]),
    flexible_demand=series(elh2=[0, 0, 20]),
    capacity={"ngcc": 60, "ngccc": 40, "OCGT_eff": 60, "bio": NOISE}
    | {"Solar": 200, "Wind_on": 50, "lith": 30, "elh2": 20},
    storage_energy={"lith": 40},
    grid_capacity=0.0,
    marginals=Marginals({}, {}, 0.0, 0.0, {}, {}, {}, {}),
    solver="none",
)


def report(result=RESULT, shave=True):
    market = Market.of(YEAR_CASE, result, shave)
    entries = [*quantity_entries(market, 0.8), *price_entries(market)]
    return {(name, variable): value for name, variable, value in entries}


LOSS = 20 / 1100  # 50 MWh in and 30 out, over the inflexible demand
MEAN_PRICE = (200 + 400) * 50 / 1200


@pytest.mark.parametrize(
    ("name", "variable", "expected"),
    [
        ("CCGT", "capacity", 100),
        ("CCGT", "capfac", 0.42),
        ("CCGT", "gen_share", 35),
        ("bio", "capacity", 0),
        ("bio", "capfac", 0),
        ("Solar", "total_generation", 650),
        ("Solar", "capfac", 0.25),
        ("Solar", "storloss_ratio", 30 / 39 * LOSS),
        ("Solar", "usable_generation", 500 * (1 - 30 / 39 * LOSS)),
        ("Wind_on", "curt_ratio", 45 / (240 * (1 - 9 / 39 * LOSS))),
        ("Wind_on", "capacity_credit", 0.2),
        ("ror", "capacity_credit", 0),
        ("lith", "capfac", 0.1),
        ("lith", "sto_E_capacity", 40),
        ("elh2", "capacity", 16),
        ("elh2", "capfac", 0.5),
        ("elh2", "dem_share", 100 / 12),
        ("all_te", "ResPeakDem_relFac", 160 / 1100),
        ("all_te", "ResPeakDemHrTotDem_relFrac", 200 / 1100),
        ("all_te", "stor_cap_credit", 0.15),
        ("OCGT_eff", "peak_gen_bin", 1),
        ("bio", "peak_gen_bin", 0),
        ("all_te", "elec_price", MEAN_PRICE),
        ("all_te", "elec_price_wscar", (200 * 40_000 + 400 * 50) / 1200),
        ("OCGT_eff", "market_value", 50),
        ("Wind_on", "market_value", 90 * 50 / 240),
        ("Wind_on", "value_factor", 90 * 50 / 240 / MEAN_PRICE),
        ("Solar", "market_value", 0),
        ("Solar", "value_factor", 1),
        ("bio", "market_value", MEAN_PRICE),
        ("el", "market_price", 600 * 50 / 1100),
        ("elh2", "market_price", MEAN_PRICE / 4),
        ("elh2", "value_factor", 0.25),
    ],
)
def test_worked_values(name, variable, expected):
    assert report()[name, variable] == approx(expected, rel=1e-9, abs=0)


def test_the_solvers_split_of_curtailment_does_not_matter():
    all_solar = replace(
        RESULT,
        generation=RESULT.generation | series(Solar=[0, 0, 91], Wind_on=[10, 20, 39]),
        curtailment=series(Solar=[0, 0, 39], Wind_on=[0, 0, 0]),
    )
    assert report(all_solar) == approx(report())


def test_without_shaving_the_scarcity_price_stays():
    assert report(shave=False)["OCGT_eff", "market_value"] == 40_000


def test_without_scarcity_all_but_hydro_count_towards_the_peak():
    values = report(replace(RESULT, price=np.zeros(3)))
    assert (values["bio", "peak_gen_bin"], values["ror", "peak_gen_bin"]) == (1, 0)
    assert np.isfinite(list(values.values())).all()


@pytest.mark.parametrize(
    ("price", "hours", "scarce"),
    [(5001, 1, True), (4999, 1, False), (90 + 40_000 / 120, 120, True), (90.001, 730, False)],
)
def test_a_surplus_spread_over_a_long_step_is_still_scarcity(price, hours, scarce):
    assert scarce_steps(np.array([price]), np.array([hours]), 90.0)[0] == scarce
