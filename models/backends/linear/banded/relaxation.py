"""Leaves out the inequalities that would widen the band, in the hope that they hold anyway.

Each gives way to what it says of each of its inner columns alone. A store's inflow that must fit
into the free room, for example, becomes a level within the size.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from remind_dieter.models.backends.linear.banded.form import (
    border_columns,
    one_in_each_row,
    pattern,
)
from remind_dieter.models.backends.linear.problem import LinearProblem, Point
from remind_dieter.models.backends.linear.splitting import DENSE

SLACK = 1e-7  # by which a row of the scaled problem may be broken, of its terms plus one


class Relaxation:
    def __init__(self, problem: LinearProblem) -> None:
        self._problem, border = problem, border_columns(problem)
        inner = pattern(problem.matrix) @ ~border
        one_sided = np.isinf(problem.row_lower) != np.isinf(problem.row_upper)
        self.left_out = one_sided & (inner > 1) & (inner < DENSE)
        kept = sparse.eye_array(len(inner), format="csr")[~self.left_out]
        self._origin, self.relaxed = kept, problem
        if self.left_out.any():
            origin, matrix, most = _implied(problem, self.left_out, border)
            self._origin = sparse.vstack([kept, origin], format="csr")
            self.relaxed = replace(
                problem,
                matrix=sparse.vstack([problem.matrix[~self.left_out], matrix], format="csr"),
                row_lower=np.append(problem.row_lower[~self.left_out], np.full(len(most), -np.inf)),
                row_upper=np.append(problem.row_upper[~self.left_out], most),
            )

    def convert(self, point: Point) -> Point:
        """Of the rows that stand for one, the tightest gets its marginal."""
        marginals, relaxed = self._origin @ point.row_marginals, self.relaxed
        implied = np.arange((~self.left_out).sum(), len(marginals))
        slack = (relaxed.row_upper - relaxed.matrix @ point.levels)[implied]
        source, least = self._origin.indices[implied], np.full(len(self.left_out), np.inf)
        np.minimum.at(least, source, slack)
        marginals[implied[slack > least[source]]] = 0.0
        return Point(point.levels, marginals)

    def restore(self, point: Point) -> Point:
        """An implied row hands its marginal to the row that it came from."""
        return Point(point.levels, point.row_marginals @ self._origin)

    def holds(self, point: Point) -> bool:
        rows, problem = self.left_out, self._problem
        matrix = problem.matrix[rows]
        value = matrix @ point.levels
        excess = np.maximum(problem.row_lower[rows] - value, value - problem.row_upper[rows])
        return bool((excess <= SLACK * (1 + abs(matrix) @ abs(point.levels))).all())


def _implied(
    problem: LinearProblem, chosen: np.ndarray, border: np.ndarray
) -> tuple[sparse.csr_array, sparse.csr_array, np.ndarray]:
    """Rows Ax ≤ b, each with one inner column: the others are where they leave it most room."""
    sign = np.where(np.isinf(problem.row_lower), 1.0, -1.0)
    signed = one_in_each_row(sign[chosen], np.flatnonzero(chosen), len(sign))
    rows = signed @ problem.matrix
    most = np.where(sign > 0, problem.row_upper, -problem.row_lower)[chosen]
    outer = sparse.csr_array(rows @ sparse.diags_array(border.astype(float)))
    inner = (rows - outer).tocoo()
    least = inner.data * np.where(
        inner.data > 0, problem.lower[inner.col], problem.upper[inner.col]
    )
    endless, least = np.isinf(least), np.nan_to_num(least, neginf=0.0)
    others = np.bincount(inner.row, least)[inner.row] - least
    useful = np.bincount(inner.row, endless)[inner.row] == endless
    greatest = inner.data * np.where(
        inner.data > 0, problem.upper[inner.col], problem.lower[inner.col]
    )
    is_new = greatest > most[inner.row] - others  # or else the column's own bound says as much
    useful &= is_new | (np.diff(outer.indptr)[inner.row] > 0)
    source = inner.row[useful]
    own = one_in_each_row(inner.data[useful], inner.col[useful], len(border))
    return signed[source], own + outer[source], most[source] - others[useful]
