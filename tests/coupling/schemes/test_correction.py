"""The paper scheme's correction of DIETER's capital costs, and the capacity factors of 2020."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from remind_dieter.coupling.interface.to_remind.remind_feedback import covering_the_present
from remind_dieter.coupling.results.convergence import verdict
from remind_dieter.coupling.scenarios.scenario import PaperSettings
from remind_dieter.coupling.schemes.correction import CORRECTION, corrected, next_correction
from remind_dieter.models.remind.periods import COUPLED_YEARS

YEARS, PLANTS = list(COUPLED_YEARS), ["wind", "ngcc"]
HALVES = pd.DataFrame(0.5, YEARS, PLANTS)
PRICE = pd.Series(1.0, YEARS)
LIMITS = PaperSettings(share_gap_pp=5, price_gap_percent=3)


def solution(**more):
    technologies = SimpleNamespace(generators=PLANTS, dispatchables=["ngcc"])
    inputs = SimpleNamespace(technologies=technologies)
    return SimpleNamespace(**{"inputs": inputs, "electricity_price": PRICE} | more)


def frames_after(number, more_wind=None, price=PRICE, settings=LIMITS, before=None):
    shares = HALVES * 100
    for year, points in (more_wind or {}).items():
        shares.loc[year] += [points, -points]
    state = before and SimpleNamespace(frames=before)
    turn = SimpleNamespace(number=number, state=state, solution=solution())
    reported = SimpleNamespace(for_plants=lambda *_: shares)
    return next_correction(turn, HALVES, reported, price, settings)


def step(*arguments, **keys):
    return frames_after(*arguments, **keys)[CORRECTION]


def settled(more_wind_at):
    """The gap in 2050 that is left of a DIETER that responds to the correction of wind."""
    frames, gap = None, more_wind_at(0.0)
    for number in range(10, 40):
        frames = frames_after(number, {2050: gap}, before=frames)
        gap = more_wind_at(frames[CORRECTION].loc[2050, "wind"])
    return gap


def test_gaps_within_their_limits_are_left_alone():
    assert not step(20, {2050: 4.9}, PRICE * 0.98).any(axis=None)
    off = LIMITS.model_copy(update={"cost_correction": "off"})
    assert not step(20, {2050: 9}, settings=off).any(axis=None)


def test_what_dieter_builds_too_much_of_gets_dearer_in_that_period_alone():
    correction = step(20, {2050: 8})
    assert correction.loc[2050, "wind"] > 0 > correction.loc[2050, "ngcc"]
    assert not correction.drop(2050).any(axis=None)


def test_only_the_bounded_periods_are_corrected_early():
    correction = step(4, {2020: 8, 2050: 8})
    assert correction.index[correction.any(axis=1)].tolist() == [2020]


def test_a_low_price_makes_all_plants_dearer():
    assert (step(20, price=PRICE * 0.9) > 0).all(axis=None)


def test_it_finds_the_narrow_range_of_costs_in_which_two_plants_tie():
    assert abs(settled(lambda dearer: np.clip(1000 * (0.05 - dearer), -16, 16))) <= 5


def test_it_can_keep_dieter_from_a_plant_that_is_worth_four_times_its_cost():
    assert settled(lambda dearer: 15 * (np.exp(dearer) < 4)) == 0


def test_the_factor_is_on_cost_and_premium_together():
    remind = solution(levels=lambda _: HALVES * 2)
    premium = corrected(HALVES, HALVES * 0 + np.log(2), remind)
    assert (1 + premium).to_numpy() == pytest.approx(2 * 1.5)


@pytest.mark.parametrize(("given", "expected"), [(0.1, 0.25), (0.3, 0.3)])
def test_the_plants_of_2020_may_run_as_much_as_its_demand_needs(given, expected):
    remind = solution(output=HALVES, levels=lambda _: HALVES * 4)
    factors = covering_the_present(pd.DataFrame(given, YEARS, ["ngcc"]), remind, PRICE)["ngcc"]
    assert factors[2020] == pytest.approx(expected)
    assert (factors.drop(2020) == given).all()


def test_the_verdict_names_a_correction_and_what_to_try():
    limits = {"share_gap_pp": 4.4}
    assert "corrected by up to 12 %" in verdict(
        [{"share_gap_pp": 4, "cost_correction_percent": 12}], limits
    )
    assert "try --scheme anchored" in verdict([{"share_gap_pp": 5}], limits)
