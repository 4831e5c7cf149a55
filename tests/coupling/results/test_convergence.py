import pandas as pd
import pytest

from remind_dieter.coupling.results.convergence import largest_price_gap, model_gaps, unmet, verdict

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
    assert "limit with price gap 5.00 % (limit 3); try" in verdict(history[:1], LIMITS)


def test_the_largest_price_gap_is_that_of_whole_running_means_up_to_2100():
    # REMIND less DIETER is 30, -30, 6, -12, 3 and 90; the means up to 2100 are 2, -12 and -1.
    remind = {2020: 80, 2025: 30, 2030: 56, 2090: 48, 2100: 53, 2110: 150}
    dieter = dict(zip(remind, [50, 60] * 3, strict=True))
    table = pd.concat(
        annual(model, year, price)
        for model, prices in (("REMIND", remind), ("DIETER", dieter))
        for year, price in prices.items()
    ).assign(variable="price_with_scarcity")
    assert largest_price_gap(table) == pytest.approx(12)
    assert largest_price_gap(table.query("model == 'REMIND'")) is None
