"""Newton's directions at one point.

QDLDL does not pivot, so each diagonal entry gets a small addition. It is a share of that entry's
natural size: one number for all would drown the smallest plants, and not steady the largest.
The additions shorten a step a little, and do not move the optimum.
"""

import numpy as np

from remind_dieter.models.backends.algebra.instance import Vector
from remind_dieter.models.backends.nonlinear.interior.derivatives import sums
from remind_dieter.models.backends.nonlinear.interior.factors import Factors
from remind_dieter.models.backends.nonlinear.interior.problem import Point, Problem, Residuals

COLUMN_SHARE, ROW_SHARE = 1e-8, 1e-7
LEAST_WORTH, LEAST_ROW, LARGEST_LEVEL = 1e-4, 1e-8, 1e3  # for sizes where the model gives none
# Multiples of the addition that makes the Hessian diagonally dominant, and so convex.
LEAST_SHIFT, MOST_SHIFT = 1e-4, 1e4


class Newton:
    def __init__(self, problem: Problem, factors: Factors) -> None:
        self._problem, self._factors = problem, factors
        self._last_shift = 0.0

    def factorise(self, point: Point, residuals: Residuals) -> bool:
        """Where the problem is not convex, the Hessian is shifted until it is."""
        problem, jacobian = self._problem, residuals.slopes.jacobian
        barrier, of_rows = problem.by_place(point.prices / point.gaps)
        self._point, self._softness = point, np.where(problem.equal, 0.0, 1 / of_rows)
        sizes = _natural_levels(problem, point.levels, abs(jacobian))
        stiffness = barrier + (residuals.worth + LEAST_WORTH) / sizes
        yielding = problem.by_row(jacobian**2 / stiffness[problem.derivatives.jacobian_places[1]])
        columns = barrier + COLUMN_SHARE * stiffness
        rows = self._softness + ROW_SHARE * np.maximum(yielding, 1e-30)
        hessian = problem.hessian(point, residuals)
        if self._factors.factorise(hessian, jacobian, columns, rows):
            return True
        dominant, shift = _dominant(problem, hessian, sizes), max(self._last_shift / 3, LEAST_SHIFT)
        while not self._factors.factorise(hessian, jacobian, columns + shift * dominant, rows):
            shift *= 10
            if shift > MOST_SHIFT:
                return False
        self._last_shift = shift
        return True

    def direction(self, residuals: Residuals, products: Vector) -> Point:
        """To remove the residuals, and to add `products` to each side's gap × price."""
        problem, gaps, prices = self._problem, self._point.gaps, self._point.prices
        columns, rows = problem.by_place(
            problem.signs * (products - prices * residuals.sides) / gaps
        )
        side = np.append(columns - residuals.columns, rows * self._softness - residuals.rows)
        solution = self._factors.solve(side)
        levels, marginals = solution[: problem.count], -solution[problem.count :]
        moves = np.append(levels, (rows - marginals) * self._softness)
        widening = problem.signs * moves[problem.places] + residuals.sides
        return Point(levels, marginals, widening, (products - prices * widening) / gaps)


def _natural_levels(problem: Problem, levels: Vector, magnitudes: Vector) -> Vector:
    """For each column, about the level at which it would dominate one of its rows."""
    rows, columns = problem.derivatives.jacobian_places
    totals = problem.by_row(magnitudes * abs(levels)[columns]) + LEAST_ROW
    return 1 / np.maximum(problem.by_column(magnitudes / totals[rows]), 1 / LARGEST_LEVEL)


def _dominant(problem: Problem, hessian: Vector, sizes: Vector) -> Vector:
    first, second = problem.derivatives.hessian_places
    ratios, magnitudes = sizes[second] / sizes[first], abs(hessian)
    above = sums(first, magnitudes * ratios, problem.count)
    return above + sums(second, magnitudes / ratios, problem.count)
