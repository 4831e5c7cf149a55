"""The problem as the method sees it, and how far a point is from its optimum.

Each finite bound of a column or of an inequality is a side, with a gap and a price that stay
positive. The gap is a variable of its own, so it can be widened without moving the levels.
"""

from dataclasses import dataclass

import numpy as np

from remind_dieter.models.backends.algebra.instance import Vector
from remind_dieter.models.backends.nonlinear.interior.derivatives import Derivatives, Slopes, sums
from remind_dieter.models.backends.nonlinear.presolve import Iterate, Reduction


@dataclass(frozen=True)
class Point:
    """Or a direction from one. `marginals` are those of the rows."""

    levels: Vector
    marginals: Vector
    gaps: Vector
    prices: Vector

    def moved(self, direction: "Point", length: float) -> "Point":
        pairs = zip(vars(self).values(), vars(direction).values(), strict=True)
        return Point(*(own + length * change for own, change in pairs))

    def room(self, direction: "Point") -> float:
        """The longest step that keeps gaps and prices from being negative."""
        falls = min((direction.gaps / self.gaps).min(), (direction.prices / self.prices).min())
        return -1 / falls if falls < 0 else np.inf


@dataclass(frozen=True)
class Residuals:
    """Of each column's reduced cost, of each equality, and of each side's gap.

    `worth` is the sum of a reduced cost's terms without their signs.
    """

    slopes: Slopes
    worth: Vector
    columns: Vector
    rows: Vector
    sides: Vector


class Problem:
    """Its objective is multiplied by `scale`. Places number the columns, and then the rows."""

    def __init__(self, reduction: Reduction, derivatives: Derivatives, scale: float) -> None:
        instance, self._columns = reduction.instance, reduction.columns
        self.instance, self.derivatives, self.scale = instance, derivatives, scale
        self._levels = reduction.values[: instance.columns].copy()
        self.count, self._priced = len(self._columns), np.flatnonzero(instance.cost)
        self._lower = lower = np.append(instance.lower[self._columns], instance.row_lower)
        self._upper = upper = np.append(instance.upper[self._columns], instance.row_upper)
        below, above = (np.flatnonzero(np.isfinite(b) & (lower < upper)) for b in (lower, upper))
        self.places = np.append(below, above)
        self.signs = np.repeat([1.0, -1.0], [len(below), len(above)])
        self._limits = np.append(lower[below], upper[above])
        self.equal = instance.row_lower == instance.row_upper

    def by_place(self, of_sides: Vector) -> tuple[Vector, Vector]:
        """Sums for the columns and for the rows."""
        totals = sums(self.places, of_sides, len(self._lower))
        return totals[: self.count], totals[self.count :]

    def by_column(self, entries: Vector) -> Vector:
        return sums(self.derivatives.jacobian_places[1], entries, self.count)

    def by_row(self, entries: Vector) -> Vector:
        return sums(self.derivatives.jacobian_places[0], entries, len(self.equal))

    def distances(self, levels: Vector) -> Vector:
        """From each side's bound; negative beyond it."""
        return self._distances(levels, self.instance.matrix @ self._terms(levels))

    def room(self, levels: Vector, costs: Vector) -> Vector:
        """How far each column could move against its reduced cost."""
        lower, upper = self._lower[: self.count], self._upper[: self.count]
        return np.maximum(np.where(costs > 0, levels - lower, upper - levels), 0.0)

    def residuals(self, point: Point) -> Residuals | None:
        """None where a function is undefined."""
        terms = self._terms(point.levels)
        values, slopes = self.instance.matrix @ terms, self.derivatives.slopes(self.instance, terms)
        gradient = self.scale * slopes.gradient
        parts = slopes.jacobian * point.marginals[self.derivatives.jacobian_places[0]]
        columns = gradient - self.by_column(parts) - self.by_place(self.signs * point.prices)[0]
        if not np.isfinite(values.sum() + columns.sum() + terms[self._priced].sum()):
            return None
        rows = np.where(self.equal, values - self.instance.row_lower, 0.0)
        sides = self._distances(point.levels, values) - point.gaps
        return Residuals(slopes, abs(gradient) + self.by_column(abs(parts)), columns, rows, sides)

    def hessian(self, point: Point, residuals: Residuals) -> Vector:
        weights = self.scale * self.instance.cost - point.marginals @ self.instance.matrix
        return self.derivatives.hessian(self.instance, residuals.slopes, weights)

    def point(self, start: Iterate, gaps: Vector, prices: Vector) -> Point:
        """An inequality's marginal is the price of its side."""
        held = self.by_place(self.signs * prices)[1]
        marginals = np.where(self.equal, self.scale * start.row_marginals, held)
        return Point(start.levels, marginals, gaps, prices)

    def prices(self, start: Iterate) -> Vector:
        marginals = np.append(start.column_marginals, start.row_marginals)
        return np.maximum(self.scale * self.signs * marginals[self.places], 0.0)

    def iterate(self, point: Point, status: str, iterations: int) -> Iterate:
        levels = np.clip(point.levels, self._lower[: self.count], self._upper[: self.count])
        columns = self.by_place(self.signs * point.prices)[0] / self.scale
        return Iterate(levels, point.marginals / self.scale, columns, status, iterations)

    def _terms(self, levels: Vector) -> Vector:
        self._levels[self._columns] = levels
        return self.instance.point(self._levels)

    def _distances(self, levels: Vector, values: Vector) -> Vector:
        return self.signs * (np.append(levels, values)[self.places] - self._limits)
