"""A generated model: sparse matrices over the columns, followed by the non-linear terms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from remind_dieter.models.backends.algebra.functions import SMOOTH
from remind_dieter.models.backends.axes import Group, Positions, record_name
from remind_dieter.models.backends.solution import Size

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Argument:
    """`structure` keeps coefficients that happen to be zero; `matrix` does not."""

    structure: sparse.csr_array
    constant: Vector

    @cached_property
    def matrix(self) -> sparse.csr_array:
        matrix = self.structure.copy()
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def transposed(self) -> sparse.csc_array:
        return self.matrix.T

    @cached_property
    def magnitudes(self) -> sparse.csr_array:
        return abs(self.matrix)

    def at(self, point: Vector) -> Vector:
        return self.matrix @ point + self.constant


@dataclass(frozen=True)
class Stage:
    """Terms with one function, whose arguments hold columns and earlier stages' terms."""

    function: str
    terms: Positions
    arguments: tuple[Argument, ...]


@dataclass(frozen=True)
class Instance:
    """Minimise cost·z + offset with row_lower ≤ matrix z ≤ row_upper and lower ≤ x ≤ upper.

    The point z is the columns x, followed by the values of the non-linear terms.
    """

    name: str
    cost: Vector
    offset: float
    matrix: sparse.csr_array
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    level: Vector
    stages: tuple[Stage, ...]
    equations: tuple[Group, ...]
    variables: tuple[Group, ...]

    @property
    def columns(self) -> int:
        return len(self.lower)

    @property
    def constrained(self) -> Mask:
        """The rows that have a bound."""
        return np.isfinite(self.row_lower) | np.isfinite(self.row_upper)

    def nonlinear_rows(self) -> Positions:
        places = np.flatnonzero(self.matrix.indices >= self.columns)
        return np.unique(np.searchsorted(self.matrix.indptr, places, "right") - 1)

    def row_name(self, row: int | np.integer) -> str:
        return record_name(self.equations, row)

    def column_name(self, column: int | np.integer) -> str:
        return record_name(self.variables, column)

    @property
    def size(self) -> Size:
        """Non-zeros are those of the rows' Jacobian."""
        pattern = abs(self.matrix)
        for stage in reversed(self.stages):
            inner = sum(argument.magnitudes for argument in stage.arguments)
            pattern = pattern + pattern[:, stage.terms] @ inner
        return Size(len(self.row_lower), self.columns, int(pattern[:, : self.columns].nnz))

    def point(self, levels: Vector) -> Vector:
        point = np.zeros(len(self.cost))
        point[: self.columns] = levels
        with np.errstate(all="ignore"):
            for stage in self.stages:
                arguments = (argument.at(point) for argument in stage.arguments)
                point[stage.terms] = SMOOTH[stage.function].value(*arguments)
        return point

    def objective(self, point: Vector) -> float:
        used = self.cost != 0
        return float(self.cost[used] @ point[used] + self.offset)

    def gradient(self, point: Vector, weights: Vector, absolute: bool = False) -> Vector:
        """Of weights·z by the columns. With `absolute`, no contribution cancels another."""
        weights = weights.copy()
        with np.errstate(all="ignore"):
            for stage in reversed(self.stages):
                own = weights[stage.terms]
                if not own.any():
                    continue
                partials = SMOOTH[stage.function].partials(*(a.at(point) for a in stage.arguments))
                for argument, partial in zip(stage.arguments, partials, strict=True):
                    inner = np.where((own == 0) | (partial == 0), 0.0, own * partial)
                    weights += (
                        argument.magnitudes.T @ abs(inner)
                        if absolute
                        else argument.transposed @ inner
                    )
        return weights[: self.columns]

    def reduced_costs(self, point: Vector, row_marginals: Vector) -> Vector:
        return self.gradient(point, self.cost - self.matrix.T @ row_marginals)

    def reach(self, wanted: Mask, settled: Mask | None = None) -> Mask:
        """`wanted` and all that its terms depend on, except by way of `settled` ones."""
        reached = wanted.copy() if settled is None else wanted & ~settled
        for stage in reversed(self.stages):
            for argument in stage.arguments:
                reached |= argument.magnitudes.T @ reached[stage.terms] > 0
            if settled is not None:
                reached &= ~settled
        return reached

    def mentioned(self, rows: sparse.csr_array) -> Mask:
        """The columns and terms in these rows of the matrix or in the objective."""
        mentioned = self.cost != 0
        mentioned[rows.indices] = True
        return mentioned


@dataclass(frozen=True)
class Optimum:
    """A marginal is the objective's change per unit of the row's or column's bound."""

    levels: Vector
    row_marginals: Vector
    column_marginals: Vector
    solver: str
    iterations: int | None = None
