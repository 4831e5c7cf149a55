"""The price step, on regions whose responses are exactly linear."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from remind_dieter.coupling.world import carbon
from remind_dieter.coupling.world.carbon import Budget
from remind_dieter.coupling.world.clearing import (
    EMISSIONS,
    MARKETS,
    TAXES,
    TRADE,
    Position,
    newton_step,
)
from remind_dieter.coupling.world.step_limits import StepLimits
from remind_dieter.data.errors import InfeasibleError
from remind_dieter.models.remind.periods import YEARS
from remind_dieter.models.remind.world.nash import Slopes

PERIODS, LEVEL = len(YEARS), 0.3
ROWS = MARKETS + 2 * PERIODS


def region(seed, surplus):
    draw = np.random.default_rng(seed)

    def slopes(columns, rows, diagonal):
        matrix = 0.002 * draw.normal(size=(ROWS, columns))
        matrix[rows] += diagonal * np.eye(columns)
        return matrix

    levels = np.r_[surplus * draw.normal(size=MARKETS), [2.0] * PERIODS, [0.01] * PERIODS]
    own = Slopes(
        slopes(MARKETS, TRADE, 1.0),
        slopes(MARKETS, TRADE, 0.4),
        slopes(PERIODS, EMISSIONS, -1.0),
        slopes(PERIODS, TAXES, -1.0),
    )
    return Position(levels, 0.9 * levels[TRADE], own)


def step_of(positions, level, budget_gt):
    budget = Budget(budget_gt, level)
    return newton_step(positions, np.ones(MARKETS), budget, StepLimits.first(MARKETS + 1))


def after(positions, step):
    return [
        each.levels
        + each.slopes.log_price @ step.log_prices
        + each.slopes.anchor @ (anchor - each.anchor)
        + each.slopes.co2_tax @ (carbon.SHAPE * (step.co2_level - LEVEL))
        + each.slopes.refund @ refund
        for each, anchor, refund in zip(positions, step.anchors, step.refunds, strict=True)
    ]


def cumulative_gt(emissions):
    path = pd.Series(emissions, YEARS).loc[2020:2100]
    return np.trapezoid(path, path.index) * 44 / 12


def test_one_step_clears_the_markets_refunds_the_taxes_and_meets_the_budget():
    positions = [region(seed, 0.02) for seed in range(3)]
    levels = after(positions, step_of(positions, LEVEL, 1600.0))
    assert sum(levels)[TRADE][1:] == approx(0, abs=1e-10)
    assert np.array([own[TAXES] for own in levels]) == approx(0, abs=1e-10)
    assert cumulative_gt(sum(levels)[EMISSIONS]) == approx(1600)


def test_far_from_the_equilibrium_the_step_is_short():
    positions = [region(seed, 5.0) for seed in range(3)]
    step = step_of(positions, 0.0, None)
    before = sum(each.levels for each in positions)[TRADE]
    assert step.co2_level == 0
    assert 0.1 < abs(step.log_prices).max() <= 0.5
    assert step.log_prices @ before < 0  # what is left over gets cheaper


def test_the_price_of_a_budget_that_does_not_bind_falls_to_zero():
    positions, level = [region(0, 0.01)], LEVEL
    for _ in range(12):
        level = step_of(positions, level, 1e5).co2_level
    assert level == 0


@pytest.mark.parametrize(
    ("emitted", "level", "gap"), [(510, 0.1, 2), (490, 0.1, 2), (490, 0, 0), (510, 0, 2)]
)
def test_a_budget_may_be_left_unused_only_without_a_price(emitted, level, gap):
    assert Budget(500, level).gap_percent(emitted) == approx(gap)


def test_a_budget_that_no_price_meets_ends_the_run():
    level = LEVEL
    with pytest.raises(InfeasibleError, match=r"out of reach: at 1000 USD/t in 2025.*emits 40 Gt"):
        for _ in range(12):
            Budget(-500.0, level).require_within_reach(40.0)
            level = Budget(-500.0, level).next_level(40.0, 0.0, 0.4)


def test_steps_across_a_bend_close_in_on_it():
    """Newton's method alone diverges on the arctangent from here."""
    price, limits = np.array([0.11]), StepLimits.first(1)
    for _ in range(15):
        step = (-np.arctan(50 * price) * (1 + (50 * price) ** 2) / 50).clip(
            -limits.limit, limits.limit
        )
        price, limits = price + step, limits.after(step)
    assert price == approx(0, abs=1e-9)
