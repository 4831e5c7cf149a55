"""A problem as equalities and one-sided inequalities, bounds included."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from remind_dieter.models.backends.linear.problem import LinearProblem, Point, Vector
from remind_dieter.models.backends.linear.scaling import TYPICAL_LEVEL
from remind_dieter.models.backends.linear.splitting import DENSE

Mask = NDArray[np.bool_]
_AT_BOUND = 1e-4 * TYPICAL_LEVEL


@dataclass(frozen=True)
class Form:
    """Minimise ½ x'Qx + c'x with Ex = b and Gx ≥ h.

    A row of G has at most one column outside the `border`. Any other inequality is a row of E,
    with a column for its value behind the problem's own.
    """

    cost: Vector
    quadratic: sparse.csr_array
    equalities: sparse.csr_array
    right: Vector
    inequalities: sparse.csr_array
    least: Vector
    border: Mask
    # A row's marginal is its part of y, plus its part of z.
    rows_of_equalities: sparse.csr_array
    rows_of_inequalities: sparse.csr_array
    added: sparse.csr_array  # gives the added columns from the problem's own

    @classmethod
    def of(cls, problem: LinearProblem) -> Self:
        matrix, border = problem.matrix, border_columns(problem)
        equal = problem.row_lower == problem.row_upper
        long = ~equal & (pattern(matrix) @ ~border > 1)
        added, rows = int(long.sum()), sparse.eye_array(len(equal), format="csr")
        wide = sparse.hstack([matrix, sparse.csr_array(-rows[long].T)], format="csr")
        lower = np.concatenate([problem.lower, problem.row_lower[long]])
        upper = np.concatenate([problem.upper, problem.row_upper[long]])
        row_sides, row_least = _sides(problem.row_lower, problem.row_upper, ~equal & ~long)
        column_sides, column_least = _sides(lower, upper, np.ones(len(lower), bool))
        quadratic = sparse.csr_array(
            matrix.shape[1:] * 2 if problem.quadratic is None else problem.quadratic.copy()
        )
        quadratic.resize(len(lower), len(lower))
        in_equalities = equal | long
        no_row = sparse.csr_array((len(column_least), len(equal)))
        return cls(
            cost=np.pad(problem.cost, (0, added)),
            quadratic=quadratic,
            equalities=wide[in_equalities],
            right=np.where(equal, problem.row_lower, 0.0)[in_equalities],
            inequalities=sparse.vstack([row_sides @ wide, column_sides], format="csr"),
            least=np.concatenate([row_least, column_least]),
            border=np.pad(border, (0, added)),
            rows_of_equalities=rows[in_equalities],
            rows_of_inequalities=sparse.vstack([row_sides, no_row], format="csr"),
            added=matrix[long],
        )

    def restore(self, x: Vector, y: Vector, z: Vector) -> Point:
        marginals = y @ self.rows_of_equalities + z @ self.rows_of_inequalities
        return Point(x[: self.added.shape[1]], marginals)

    def convert(self, point: Point) -> tuple[Vector, Vector, Vector]:
        """x, y and z. Bounds that hold take up what the rows leave of each column's cost."""
        x = np.append(point.levels, self.added @ point.levels)
        y = self.rows_of_equalities @ point.row_marginals
        z = np.maximum(self.rows_of_inequalities @ point.row_marginals, 0.0)
        left = self.cost + self.quadratic @ x - y @ self.equalities - z @ self.inequalities
        is_bound = np.diff(self.rows_of_inequalities.indptr) == 0
        held = self.inequalities @ x - self.least < _AT_BOUND
        return x, y, np.where(is_bound, np.maximum(self.inequalities @ left, 0.0) * held, z)


def border_columns(problem: LinearProblem) -> Mask:
    """Dense and quadratic ones, and free ones, which no barrier keeps away from a zero pivot."""
    dense = dense_columns(problem.matrix)
    if problem.quadratic is not None:
        dense |= np.diff(problem.quadratic.indptr) > 0
    return dense | (np.isinf(problem.lower) & np.isinf(problem.upper))


def dense_columns(matrix: sparse.csr_array) -> Mask:
    return np.bincount(matrix.indices, minlength=matrix.shape[1]) >= DENSE


def pattern(matrix: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)


def _sides(lower: Vector, upper: Vector, chosen: Mask) -> tuple[sparse.csr_array, Vector]:
    """S and h with Sv ≥ h for the finite bounds of the chosen entries of v."""
    below, above = (np.flatnonzero(chosen & np.isfinite(side)) for side in (lower, upper))
    signs = np.repeat([1.0, -1.0], [len(below), len(above)])
    least = np.concatenate([lower[below], -upper[above]])
    return one_in_each_row(signs, np.concatenate([below, above]), len(lower)), least


def one_in_each_row(values: Vector, columns: NDArray[np.integer], width: int) -> sparse.csr_array:
    """With short indices, since long ones would spread to all that is made of it."""
    starts = np.arange(len(values) + 1, dtype=np.int32)
    return sparse.csr_array((values, columns.astype(np.int32), starts), (len(values), width))
