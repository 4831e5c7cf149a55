"""Remove rows and columns that need no solver, and restore their levels and marginals afterwards.

Rows and columns keep their original numbers throughout; masks say which are still in play.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from remind_dieter.models.backends.linear.problem import LinearProblem, Point, Vector

Indices = NDArray[np.intp]
ROUNDING = 1e-9  # bounds that cross by less than this share are equal
MOST_PASSES = 8


class ContradictionError(Exception):
    """These rows cannot hold within the bounds of these columns."""

    def __init__(self, rows: Indices, columns: Indices) -> None:
        super().__init__()
        self.rows, self.columns = rows, columns


class Presolve:
    """`reduced` is the smaller problem, and `restore` turns its solution into the original's."""

    def __init__(self, problem: LinearProblem) -> None:
        self._problem = problem
        self._matrix = matrix = problem.matrix
        self._signs = _with_data(matrix, np.sign(matrix.data))
        self._pattern = _with_data(matrix, abs(self._signs.data))
        self._cost = problem.cost.copy()
        self._lower, self._upper = problem.lower.copy(), problem.upper.copy()
        self._row_lower, self._row_upper = problem.row_lower.copy(), problem.row_upper.copy()
        self._rows = np.ones(matrix.shape[0], dtype=bool)
        self._columns = np.ones(matrix.shape[1], dtype=bool)
        self._linear = self._columns.copy()
        if problem.quadratic is not None:
            self._linear = abs(problem.quadratic).sum(axis=1) == 0
        self._levels = np.zeros(matrix.shape[1])
        self._marginals = np.zeros(matrix.shape[0])
        # These must not refer to self: a cycle would hold each problem in memory after its solve.
        self._undo: list[Callable[[Vector, Vector], None]] = []
        self._reduce()
        del self._signs, self._pattern  # the solver needs their memory
        self.reduced = self._remainder()

    def convert(self, point: Point) -> Point:
        return Point(
            point.levels[self._columns], (point.row_marginals - self._marginals)[self._rows]
        )

    def restore(self, point: Point) -> Point:
        levels, marginals = self._levels.copy(), self._marginals.copy()
        levels[self._columns] = point.levels
        marginals[self._rows] += point.row_marginals
        for undo in reversed(self._undo):
            undo(levels, marginals)
        return Point(levels, marginals)

    def _reduce(self) -> None:
        for _ in range(MOST_PASSES):
            before = self._rows.sum() + self._columns.sum()
            self._absorb_slacks()
            self._fix_columns()
            self._turn_rows_into_bounds()
            if self._rows.sum() + self._columns.sum() == before:
                break

    def _fix_columns(self) -> None:
        """Fix columns with equal bounds, and those that gain and harm no row by going to one."""
        has_lower = (self._rows & np.isfinite(self._row_lower)).astype(float)
        has_upper = self._rows & np.isfinite(self._row_upper)
        sides = (has_lower + has_upper) @ self._pattern
        eased = (has_lower - has_upper) @ self._signs  # by a rise, less the sides that it strains
        may_fall, may_rise = (eased == -sides) & self._linear, (eased == sides) & self._linear
        value = np.where(may_rise & (self._cost <= 0), self._upper, np.inf)
        at_lower = (may_fall & (self._cost >= 0)) | (self._lower == self._upper)
        value = np.where(at_lower, self._lower, value)
        idle = may_fall & may_rise & (self._cost == 0)
        value[idle] = np.clip(0.0, self._lower[idle], self._upper[idle])
        fixed = self._columns & np.isfinite(value)
        self._levels[fixed] = value[fixed]
        self._columns &= ~fixed

    def _turn_rows_into_bounds(self) -> None:
        """Drop free and empty rows; a row with one column left becomes a bound of that column."""
        self._rows &= np.isfinite(self._row_lower) | np.isfinite(self._row_upper)
        count = self._pattern @ self._columns
        self._drop_empty(np.flatnonzero(self._rows & (count == 0)))
        rows = np.flatnonzero(self._rows & (count == 1))
        if not rows.size:
            return
        part = self._matrix[rows]
        live = self._columns[part.indices] & (part.data != 0)
        columns, factor = part.indices[live], part.data[live]
        low, high = _solve_for(
            factor, part @ self._levels, self._row_lower[rows], self._row_upper[rows]
        )
        raised = _tighten(self._lower, columns, low, np.maximum)
        lowered = _tighten(self._upper, columns, high, np.minimum)
        self._settle_crossed_bounds(rows, columns)
        self._rows[rows] = False
        problem = self._problem

        def undo(levels: Vector, marginals: Vector) -> None:
            reduced_cost = problem.reduced_costs(Point(levels, marginals))[columns]
            for tightest, binds in ((raised, reduced_cost > 0), (lowered, reduced_cost < 0)):
                chosen = tightest[binds[tightest]]
                marginals[rows[chosen]] += reduced_cost[chosen] / factor[chosen]

        self._undo.append(undo)

    def _drop_empty(self, rows: Indices) -> None:
        part = self._matrix[rows]
        activity = part @ self._levels
        excess = np.maximum(self._row_lower[rows] - activity, activity - self._row_upper[rows])
        broken = excess > ROUNDING * (1 + abs(part) @ np.abs(self._levels))
        if broken.any():
            raise ContradictionError(rows[broken], part[broken].indices)
        self._rows[rows] = False

    def _settle_crossed_bounds(self, rows: Indices, columns: Indices) -> None:
        lower, upper = self._lower[columns], self._upper[columns]
        broken = lower - upper > ROUNDING * (1 + np.abs(upper))
        if broken.any():
            raise ContradictionError(rows[broken], self._matrix[rows[broken]].indices)
        crossed = columns[lower > upper]
        middle = np.clip(
            self._upper[crossed], self._problem.lower[crossed], self._problem.upper[crossed]
        )
        self._lower[crossed] = self._upper[crossed] = middle

    def _absorb_slacks(self) -> None:
        """A column that occurs in one row only widens that row's bounds, and leaves."""
        rows, columns = self._find_slacks()
        if not rows.size:
            return
        matrix = self._matrix
        factor = matrix[rows, columns]
        lower, upper = self._lower[columns], self._upper[columns]
        row_lower, row_upper = self._row_lower[rows], self._row_upper[rows]
        # The slack's cost passes to the row's other columns, as a head start of its marginal.
        shift = np.zeros_like(self._marginals)
        shift[rows] = self._cost[columns] / factor
        self._cost -= shift @ matrix
        self._marginals += shift
        self._row_lower[rows] -= np.maximum(factor * lower, factor * upper)
        self._row_upper[rows] -= np.minimum(factor * lower, factor * upper)
        self._columns[columns] = False

        def undo(levels: Vector, _: Vector) -> None:
            low, high = _solve_for(factor, (matrix @ levels)[rows], row_lower, row_upper)
            levels[columns] = np.clip(np.clip(0.0, low, high), lower, upper)

        self._undo.append(undo)

    def _find_slacks(self) -> tuple[Indices, Indices]:
        """At most one column for each row: any in an equality, a free one in an inequality."""
        alone = self._rows @ self._pattern == 1
        columns = np.flatnonzero(self._columns & self._linear & alone & (self._lower < self._upper))
        numbers = np.arange(len(self._rows)) * self._rows
        rows = (numbers @ self._pattern)[columns].astype(np.intp)
        fits = (self._row_lower[rows] == self._row_upper[rows]) | (self._cost[columns] == 0)
        rows, first = np.unique(rows[fits], return_index=True)
        return rows, columns[fits][first]

    def _remainder(self) -> LinearProblem:
        rows, columns = self._rows, self._columns
        constant = self._matrix @ self._levels
        cost, quadratic = self._cost, self._problem.quadratic
        if quadratic is not None:
            cost = cost + quadratic @ self._levels
            quadratic = quadratic[columns][:, columns]
        matrix = self._matrix[rows][:, columns]
        matrix.eliminate_zeros()
        return LinearProblem(
            cost=cost[columns],
            matrix=matrix,
            row_lower=(self._row_lower - constant)[rows],
            row_upper=(self._row_upper - constant)[rows],
            lower=self._lower[columns],
            upper=self._upper[columns],
            quadratic=quadratic,
        )


def _with_data(matrix: sparse.csr_array, data: Vector) -> sparse.csr_array:
    return sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)


def _solve_for(factor: Vector, rest: Vector, lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    """The range of x with lower ≤ factor·x + rest ≤ upper."""
    one, other = (lower - rest) / factor, (upper - rest) / factor
    return np.minimum(one, other), np.maximum(one, other)


def _tighten(bounds: Vector, columns: Indices, offered: Vector, tighter: np.ufunc) -> Indices:
    """Take the tightest offer for each column, and return the positions of the offers taken."""
    before = bounds[columns]
    tighter.at(bounds, columns, offered)
    taken = np.flatnonzero((offered == bounds[columns]) & (offered != before))
    return taken[np.unique(columns[taken], return_index=True)[1]]
