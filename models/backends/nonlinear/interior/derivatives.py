"""First and second derivatives of what presolve left, by the chain rule on arrays of entries.

Which entries exist is worked out once for a pattern. An entry may be listed several times, and
then stands for the sum.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from remind_dieter.models.backends.algebra.frames import join
from remind_dieter.models.backends.algebra.functions import SMOOTH
from remind_dieter.models.backends.algebra.instance import Instance, Mask, Stage, Vector
from remind_dieter.models.backends.axes import Positions
from remind_dieter.models.backends.nonlinear.presolve import Reduction

# The second derivatives that are not zero, by the numbers of their two arguments.
CURVATURES: dict[str, dict[tuple[int, int], Callable[..., Any]]] = {
    "times": {(0, 1): lambda a, b: np.ones_like(a)},
    "rdivide": {(0, 1): lambda a, b: -1 / b**2, (1, 1): lambda a, b: 2 * a / b**3},
    "power": {
        (0, 0): lambda a, b: np.where(b == 1, 0.0, b * (b - 1) * a ** (b - 2)),
        (0, 1): lambda a, b: a ** (b - 1) * (1 + b * np.log(a)),
        (1, 1): lambda a, b: a**b * np.log(a) ** 2,
    },
    "sq": {(0, 0): lambda a: np.full_like(a, 2.0)},
    "sqrt": {(0, 0): lambda a: -0.25 / a**1.5},
    "exp": {(0, 0): np.exp},
    "log": {(0, 0): lambda a: -1 / a**2},
    "log10": {(0, 0): lambda a: -1 / (a**2 * np.log(10))},
    "sin": {(0, 0): lambda a: -np.sin(a)},
    "cos": {(0, 0): lambda a: -np.cos(a)},
    "tan": {(0, 0): lambda a: 2 * np.tan(a) / np.cos(a) ** 2},
    "asin": {(0, 0): lambda a: a / (1 - a**2) ** 1.5},
    "acos": {(0, 0): lambda a: -a / (1 - a**2) ** 1.5},
    "atan": {(0, 0): lambda a: -2 * a / (1 + a**2) ** 2},
    "sinh": {(0, 0): np.sinh},
    "cosh": {(0, 0): np.cosh},
    "tanh": {(0, 0): lambda a: -2 * np.tanh(a) * (1 - np.tanh(a) ** 2)},
}


@dataclass(frozen=True)
class _Links:
    """The slopes of a matrix's rows: each is a coefficient times a slope of a column or term."""

    rows: Positions
    columns: Positions
    coefficients: Positions
    slopes: Positions


@dataclass(frozen=True)
class _Pairs:
    """The slopes of two arguments of one term, whose product is an entry of the Hessian."""

    arguments: tuple[int, int]
    terms: Positions
    left: Positions
    right: Positions
    factor: Vector


@dataclass(frozen=True)
class Slopes:
    """At one point. `stages` has each stage's arguments, their partials and their own slopes."""

    gradient: Vector
    jacobian: Vector
    stages: list[tuple[list[Vector], tuple[Vector, ...], list[Vector]]]


class Derivatives:
    """`jacobian_places` and `hessian_places` are rows and columns; the Hessian is upper."""

    def __init__(self, reduction: Reduction) -> None:
        instance, live = reduction.instance, reduction.live
        self._owners = reduction.columns  # the column or term that each slope is of, ...
        self._columns = np.arange(len(self._owners))  # ... and the column that it is along
        self._count = len(self._owners)
        self._links: list[list[_Links]] = []
        self._pairs: list[list[_Pairs]] = []
        places = [np.empty((2, 0), np.int64)]
        for stage in instance.stages:
            links = [self._link(own, live[stage.terms]) for own in coefficients(stage)]
            pairs = [_pair(links, arguments) for arguments in CURVATURES[stage.function]]
            self._links.append(links)
            self._pairs.append([own for own, _ in pairs if len(own.terms)])
            places += [own for _, own in pairs]
            self._add_slopes(stage, links)
        kept = np.zeros(len(instance.row_lower), bool)
        kept[reduction.rows] = True
        self._rows = self._link(instance.matrix, kept)
        self.jacobian_places = np.array([np.cumsum(kept)[self._rows.rows] - 1, self._rows.columns])
        self.hessian_places = np.hstack(places)

    def _link(self, matrix: sparse.csr_array, wanted: Mask) -> _Links:
        rows = rows_of(matrix)
        entries = np.flatnonzero(wanted[rows])
        own, slopes = join(matrix.indices[entries], self._owners)
        return _Links(rows[entries[own]], self._columns[slopes], entries[own], slopes)

    def _add_slopes(self, stage: Stage, links: list[_Links]) -> None:
        self._owners = np.concatenate([self._owners, *(stage.terms[own.rows] for own in links)])
        self._columns = np.concatenate([self._columns, *(own.columns for own in links)])

    def slopes(self, instance: Instance, point: Vector) -> Slopes:
        slopes, filled = np.ones(len(self._owners)), self._count
        stages = []
        for stage, links in zip(instance.stages, self._links, strict=True):
            arguments = [argument.at(point) for argument in stage.arguments]
            partials = SMOOTH[stage.function].partials(*arguments)
            inner = []
            for matrix, partial, own in zip(coefficients(stage), partials, links, strict=True):
                inner.append(matrix.data[own.coefficients] * slopes[own.slopes])
                slopes[filled : filled + len(own.rows)] = partial[own.rows] * inner[-1]
                filled += len(own.rows)
            stages.append((arguments, partials, inner))
        gradient = sums(self._columns, instance.cost[self._owners] * slopes, self._count)
        jacobian = instance.matrix.data[self._rows.coefficients] * slopes[self._rows.slopes]
        return Slopes(gradient, jacobian, stages)

    def hessian(self, instance: Instance, slopes: Slopes, weights: Vector) -> Vector:
        """Of the sum of the terms with these weights."""
        weights, parts = weights.copy(), [np.empty(0)]
        stages = zip(instance.stages, self._pairs, slopes.stages, strict=True)
        for stage, pairs, (arguments, partials, inner) in reversed(list(stages)):
            own = weights[stage.terms]
            for pair in reversed(pairs):
                first, second = pair.arguments
                curvature = own * CURVATURES[stage.function][pair.arguments](*arguments)
                products = inner[first][pair.left] * inner[second][pair.right]
                parts.append(pair.factor * curvature[pair.terms] * products)
            for argument, partial in zip(stage.arguments, partials, strict=True):
                if argument.matrix.indices.max(initial=0) >= instance.columns:
                    weights += argument.transposed @ np.where(own == 0, 0.0, own * partial)
        return np.concatenate(parts[::-1])


def rows_of(matrix: sparse.csr_array) -> Positions:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def sums(groups: Positions, values: Vector, count: int) -> Vector:
    return np.bincount(groups, values, count).astype(float, copy=False)


def coefficients(stage: Stage) -> list[sparse.csr_array]:
    """Weights under a square come and go between solves, so their zeros stay in the pattern."""
    return [own.structure if stage.function == "sq" else own.matrix for own in stage.arguments]


def _pair(links: list[_Links], arguments: tuple[int, int]) -> tuple[_Pairs, Positions]:
    first, second = (links[n] for n in arguments)
    left, right = join(first.rows, second.rows)
    if first is second:
        upper = first.columns[left] <= second.columns[right]
        left, right = left[upper], right[upper]
    places = np.sort([first.columns[left], second.columns[right]], axis=0)
    # A mixed derivative stands on both sides of the diagonal, and so twice on it.
    factor = np.where((places[0] == places[1]) & (first is not second), 2.0, 1.0)
    return _Pairs(arguments, first.rows[left], left, right, factor), places
