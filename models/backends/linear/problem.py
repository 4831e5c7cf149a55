"""An LP or convex QP as matrices, and its solution."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Block:
    """The rows of one equation or the columns of one variable."""

    name: str
    start: int
    stop: int


@dataclass(frozen=True)
class Point:
    """What a solver returns: a candidate for the optimum, not yet verified."""

    levels: Vector
    row_marginals: Vector


@dataclass(frozen=True)
class LinearProblem:
    """Minimise ½ x'Qx + c'x + offset with row_lower ≤ Ax ≤ row_upper and lower ≤ x ≤ upper."""

    cost: Vector
    matrix: sparse.csr_array
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    quadratic: sparse.csr_array | None = None
    offset: float = 0.0
    row_blocks: tuple[Block, ...] = ()
    column_blocks: tuple[Block, ...] = ()

    def objective(self, levels: Vector) -> float:
        return float((self.cost + self.gradient(levels)) @ levels) / 2 + self.offset

    def gradient(self, levels: Vector) -> Vector:
        return self.cost if self.quadratic is None else self.cost + self.quadratic @ levels

    def reduced_costs(self, point: Point) -> Vector:
        return self.gradient(point.levels) - point.row_marginals @ self.matrix


@dataclass(frozen=True)
class LinearSolution:
    """A verified optimum. A marginal is the objective's change per unit of the binding bound."""

    objective: float
    levels: Vector
    row_marginals: Vector
    column_marginals: Vector
    solver: str


def no_point(problem: LinearProblem) -> Point:
    """What a solver returns when it has no candidate."""
    rows, columns = problem.matrix.shape
    return Point(np.full(columns, np.nan), np.full(rows, np.nan))
