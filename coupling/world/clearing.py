"""One step of Newton's method on all markets at once.

Each region says how its trade, emissions and taxes would respond. The step finds the prices, the
CO2 price, and each region's expected trade and tax refund, at which all markets would clear.
"""

from dataclasses import dataclass

import numpy as np

from remind_dieter.coupling.world import carbon
from remind_dieter.coupling.world.carbon import Budget
from remind_dieter.coupling.world.step_limits import StepLimits
from remind_dieter.data import units
from remind_dieter.models.backends.algebra.instance import Vector
from remind_dieter.models.remind.periods import YEARS
from remind_dieter.models.remind.world.nash import Slopes
from remind_dieter.models.remind.world.resources import COMMODITIES

MARKETS = len(YEARS) * len(COMMODITIES)
TRADE, EMISSIONS, TAXES = slice(MARKETS), slice(MARKETS, -len(YEARS)), slice(-len(YEARS), None)

# How much of the predicted change in trade is expected of a region. The pull acts on the rest.
_TRUST = 0.9
_LEAST_DAMPING, _MOST_ROUNDS = 0.01, 500


@dataclass(frozen=True)
class Position:
    """A region after its solve. `levels` and the slopes' rows are trade, emissions and taxes."""

    levels: Vector
    anchor: Vector
    slopes: Slopes


@dataclass(frozen=True)
class Step:
    """`co2_level` and `anchors` are the new ones; the others are changes."""

    log_prices: Vector
    co2_level: float
    anchors: list[Vector]
    refunds: list[Vector]
    limits: StepLimits


@dataclass(frozen=True)
class _Plan:
    """Matrices that take a one, the changes of the log prices, and that of the CO2 price."""

    own: Vector  # to the changes of the anchor and of the refund
    outcome: Vector  # to the levels


def newton_step(
    positions: list[Position], sizes: Vector, budget: Budget, limits: StepLimits
) -> Step:
    """`sizes` are those of the world's markets. The last entry of `limits` is the CO2 price's."""
    plans = [_plan(position) for position in positions]
    world = np.sum([plan.outcome for plan in plans], axis=0)
    moves = _damped_changes(world[TRADE] / sizes[:, None], world[EMISSIONS], budget, limits.limit)
    changes = [plan.own @ np.append(1.0, moves) for plan in plans]
    return Step(
        moves[:-1],
        budget.level + float(moves[-1]),
        [each.anchor + own[TRADE] for each, own in zip(positions, changes, strict=True)],
        [own[TAXES] for own in changes],
        limits.after(np.append(moves[:-1], moves[-1] / budget.scale)),
    )


def _plan(position: Position) -> _Plan:
    """The anchor follows the trade that is predicted, and the refund equals the taxes."""
    slopes, levels = position.slopes, position.levels
    by_own = np.hstack([slopes.anchor, slopes.refund])
    by_world = np.column_stack(
        [0 * levels, slopes.log_price, slopes.co2_tax @ carbon.SHAPE.to_numpy()]
    )
    matrix = np.vstack([np.eye(MARKETS, by_own.shape[1]) - _TRUST * by_own[TRADE], -by_own[TAXES]])
    sides = np.vstack([_TRUST * by_world[TRADE], by_world[TAXES]])
    sides[:, 0] = np.append(levels[TRADE] - position.anchor, levels[TAXES])
    own = np.linalg.solve(matrix, sides)
    outcome = by_world + by_own @ own
    outcome[:, 0] += levels
    return _Plan(own, outcome)


def _damped_changes(surplus: Vector, emissions: Vector, budget: Budget, limits: Vector) -> Vector:
    """Of the log prices and the CO2 price. A market whose price would move too far is taken to
    be more elastic than it is, and the others still clear."""
    emitted = units.CO2_PER_C * carbon.YEARS_COUNTED.to_numpy() @ emissions
    dampings, most = np.zeros(MARKETS - 1), limits[1:-1]
    for _ in range(_MOST_ROUNDS):
        # Only relative prices matter: the first stays, and its market follows from the budgets.
        matrix = surplus[1:, 2:-1] + np.diag(dampings)
        alone, following = -np.linalg.solve(matrix, surplus[1:, [0, -1]]).T
        expected, slope = emitted[[0, -1]] + emitted[2:-1] @ np.column_stack([alone, following])
        change = budget.next_level(expected, slope, limits[-1]) - budget.level
        prices = alone + following * change
        excess = abs(prices) / most
        too_far = excess > max(1.0, excess.max() / 2)
        if not too_far.any():
            break
        dampings[too_far] = 1.3 * dampings[too_far] + _LEAST_DAMPING
    return np.r_[0.0, prices.clip(-most, most), change]
