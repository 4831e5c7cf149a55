import pandas as pd
import pytest

from remind_dieter.coupling.results.convergence import model_gaps, unmet, verdict

LIMITS = {"share_gap_pp": 4.4, "price_gap_percent": 3.0}


def annual(model, year, price, **generation):
    rows = [(tech, "generation", value) for tech, value in generation.items()]
    table = pd.DataFrame([*rows, ("all", "price", price)], columns=["tech", "variable", "value"])
    return table.assign(model=model, year=year)


def test_gaps_count_up_to_2100_and_prices_are_averaged_first():
    table = pd.concat(
        [
            annual("REMIND", 2020, 60, coal=60, Solar=40),
            annual("DIETER", 2020, 50, coal=114, Solar=86),
            annual("REMIND", 2100, 40, Solar=98, bio=2),
            annual("DIETER", 2100, 48, Solar=100),
            annual("REMIND", 2150, 99, coal=100),
            annual("DIETER", 2150, 1, Solar=100),
        ]
    )
    assert model_gaps(table) == pytest.approx({"share_gap_pp": 3.0, "price_gap_percent": 2.0})


def test_a_gap_that_is_unknown_or_not_a_number_is_not_met():
    assert unmet({"share_gap_pp": None, "price_gap_percent": float("nan")}, LIMITS) == list(LIMITS)


def test_the_verdict_names_the_test_that_was_met_last():
    history = [
        {"share_gap_pp": 4.0, "price_gap_percent": 5.0},
        {"share_gap_pp": 4.1, "price_gap_percent": 2.5},
    ]
    assert verdict(history, LIMITS) == "all tests are met, and last price gap 2.50 % (limit 3)"
    assert verdict(history[:1], LIMITS).endswith("limit with price gap 5.00 % (limit 3)")
