"""Accelerates the anchored scheme by giving each link of each period the pull that suits it.

A rent that creeps while its quantity stands still needs a stronger pull, since it moves by the
pull times the gap. A quantity that creeps while its rent stands still needs a weaker one, since
it moves by the gap in rents over the pull. Doubling or halving crosses either plateau quickly.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

_FACTOR = 2.0
_DOMINANCE = 3.0  # of a rent's move over its quantity's; at its square a pull grows twice over
_TARGET_DOMINANCE = 1.5  # the reverse is lower, since a creeping quantity can pass for converged
_PERSISTENCE = 0.5  # the least share of the move before, in the same direction
_RANGE = (1e-3, 300.0)  # around the first weights
_RENT_NOISE, _TARGET_NOISE = 1e-3, 2e-4  # moves below this share of their natural size
_GROWTH = 1.5  # of the residual, beyond which a plain step is taken
# ADMM converges for any fixed weights, so they stop changing in the end.
_LAST_ITERATION = 50


@dataclass(frozen=True)
class Move:
    """From one anchor to REMIND's answer, by period and link."""

    rent: pd.DataFrame
    target: pd.DataFrame

    def sizes(self, weight: pd.DataFrame, turnover: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Both moves in the norm in which ADMM contracts. `turnover` is price × demand."""
        root = weight.where(weight > 0) ** 0.5
        natural = turnover**0.5
        rent, target = self.rent.abs() / root, self.target.abs() * root
        return rent.div(natural, axis=0).fillna(0.0), target.div(natural, axis=0).fillna(0.0)

    def residual(self, weight: pd.DataFrame, turnover: pd.Series) -> float:
        return float(np.linalg.norm(self.sizes(weight, turnover)))


def adapted_weights(
    weight: pd.DataFrame,
    first_weight: pd.DataFrame,
    turnover: pd.Series,
    move: Move,
    before: Move,
    number: int,
) -> pd.DataFrame:
    """The same weights if the residual has grown: that is the safeguard."""
    grown = move.residual(weight, turnover) > _GROWTH * before.residual(weight, turnover)
    if grown or number > _LAST_ITERATION:
        return weight
    rent, target = move.sizes(weight, turnover)
    # A weak pull must not make a move look like noise, nor a strong one the reverse.
    root = (weight / first_weight) ** 0.5
    stiffer = (rent > _DOMINANCE * target) & (rent / root > _RENT_NOISE)
    softer = (target > _TARGET_DOMINANCE * rent) & (target / root.clip(upper=1) > _TARGET_NOISE)
    stiffer &= _persists(move.rent, before.rent)
    softer &= _persists(move.target, before.target)
    kinds = [stiffer & (rent > _DOMINANCE**2 * target), stiffer, softer]
    adapted = weight * np.select(kinds, [_FACTOR**2, _FACTOR, 1 / _FACTOR], 1.0)
    return adapted.clip(first_weight * _RANGE[0], first_weight * _RANGE[1])


def _persists(now: pd.DataFrame, before: pd.DataFrame) -> pd.DataFrame:
    return now * np.sign(before) > _PERSISTENCE * before.abs()
