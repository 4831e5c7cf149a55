"""How far each price may move in one step.

Where trade sets in, or a technology starts to pay, a response bends, and Newton's steps can leap
to and fro across the equilibrium. So a price that turns round may next move only half as far,
and further again only while its limit holds it back.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from remind_dieter.models.backends.algebra.instance import Vector

LONGEST, _SHORTEST = 0.4, 0.008  # of a price's logarithm
_GROWTH, _AT_LIMIT = 1.4, 0.7


@dataclass(frozen=True)
class StepLimits:
    last: Vector
    limit: Vector

    @classmethod
    def first(cls, count: int) -> Self:
        return cls(np.zeros(count), np.full(count, LONGEST))

    def after(self, step: Vector) -> "StepLimits":
        turn, size = step * self.last, abs(step)
        leaps_back = (turn < 0) & (size > abs(self.last) / 4) & (size > _SHORTEST)
        held_back = (turn > 0) & (size > _AT_LIMIT * self.limit)
        shorter = np.minimum(np.maximum(size, abs(self.last)), self.limit) / 2
        limit = np.select([leaps_back, held_back], [shorter, self.limit * _GROWTH], self.limit)
        return StepLimits(step, limit.clip(_SHORTEST, LONGEST))
