"""Removes what an interior-point method cannot handle: rows that leave their variables no room.

A row with one free variable, or one that can only hold with all its variables at their bounds,
fixes them. That may settle further rows, so it goes in rounds. Marginals are recovered in reverse.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from remind_dieter.models.backends.algebra.checks import check_ranges
from remind_dieter.models.backends.algebra.functions import SMOOTH
from remind_dieter.models.backends.algebra.instance import Instance, Mask, Vector
from remind_dieter.models.backends.axes import Positions

NO_ROOM = 1e-13  # of the size of a row's terms: rounding only


@dataclass(frozen=True)
class Round:
    """Rows that share no free column, and their coefficients on the columns that they fixed.

    `sides` is +1 for a row held at its lower bound by its greatest value, -1 for the reverse,
    and 0 for an equality with one free column.
    """

    rows: Positions
    sides: Vector
    matrix: sparse.csr_array


@dataclass(frozen=True)
class Reduction:
    """`live` marks the columns and terms that still vary; `values` holds the others."""

    instance: Instance
    rows: Positions
    live: Mask
    values: Vector
    rounds: tuple[Round, ...]

    @property
    def columns(self) -> Positions:
        return np.flatnonzero(self.live[: self.instance.columns])

    def levels(self, own: Vector) -> Vector:
        levels = self.values[: self.instance.columns].copy()
        levels[self.columns] = own
        return levels

    def marginals(self, point: Vector, own: Vector) -> Vector:
        """Each removed row gets the least marginal that makes its columns optimal."""
        marginals = np.zeros(len(self.instance.row_lower))
        marginals[self.rows] = own
        costs = self.instance.reduced_costs(point, marginals)
        for done in reversed(self.rounds):
            matrix, firsts = done.matrix, done.matrix.indptr[:-1]
            ratios = costs[matrix.indices] / matrix.data
            ratios[~np.isfinite(ratios)] = 0.0
            rising = np.maximum(np.maximum.reduceat(ratios, firsts), 0.0)
            falling = np.minimum(np.minimum.reduceat(ratios, firsts), 0.0)
            choices = [done.sides > 0, done.sides < 0]
            marginals[done.rows] = np.select(choices, [rising, falling], ratios[firsts])
            owners, columns, data = _entries(self.instance.matrix, done.rows)
            weights = np.bincount(columns, data * marginals[done.rows][owners], len(point))
            with np.errstate(invalid="ignore"):
                costs -= self.instance.gradient(point, weights.astype(float))
        return marginals


@dataclass(frozen=True)
class Iterate:
    """Over the rows and columns that presolve left, with GAMS's signs for a minimum."""

    levels: Vector
    row_marginals: Vector
    column_marginals: Vector
    status: str = ""
    iterations: int = 0


def presolve(instance: Instance) -> Reduction:
    count = instance.columns
    known, values = np.zeros(len(instance.cost), bool), np.zeros(len(instance.cost))
    known[:count] = instance.lower == instance.upper
    values[:count] = np.where(known[:count], instance.lower, 0.0)
    tightness, changed = _Tightness(instance), None
    rounds: list[Round] = []
    _settle_terms(instance, known, values)
    while changed is None or changed.any():
        tightness.update(known, values, changed)
        if done := tightness.next_round(known):
            changed = np.zeros(len(known), bool)
            values[done.matrix.indices] = _forced_values(instance, done, tightness.base)
            known[done.matrix.indices] = changed[done.matrix.indices] = True
            rounds.append(done)
        else:  # Terms wait until now, since a chain over periods takes many rounds without them.
            changed = _settle_terms(instance, known, values)
    rows = np.flatnonzero(tightness.active)
    live = instance.reach(instance.mentioned(instance.matrix[rows]), known)
    unused = np.flatnonzero(~(live | known)[:count])
    values[unused] = np.clip(instance.level, instance.lower, instance.upper)[unused]
    return Reduction(instance, rows, live, values, tuple(rounds))


def _settle_terms(instance: Instance, known: Mask, values: Vector) -> Mask:
    """A term is known if its arguments are, or if it is a multiple of a known zero.

    Returns the terms that changed.
    """
    known_before, values_before = known.copy(), values.copy()
    for stage in instance.stages:
        settled = [argument.magnitudes @ ~known == 0 for argument in stage.arguments]
        arguments = [argument.at(values) for argument in stage.arguments]
        zero = np.zeros(len(stage.terms), bool)
        for n in {"times": (0, 1), "rdivide": (0,)}.get(stage.function, ()):
            zero |= settled[n] & (arguments[n] == 0)
        complete = settled[0] & settled[-1]
        with np.errstate(all="ignore"):
            values[stage.terms] = np.where(complete, SMOOTH[stage.function].value(*arguments), 0.0)
        known[stage.terms] = complete | zero
    return (known != known_before) | (np.isnan(values) & ~np.isnan(values_before))


class _Tightness:
    """For each row that is still active: its known part, and whether that leaves it any room."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._magnitudes = instance, abs(instance.matrix)
        terms = np.full(len(instance.cost) - instance.columns, np.inf)
        self._bounds = np.append(instance.lower, -terms), np.append(instance.upper, terms)
        self.active = instance.constrained
        self.base, self._least, self._most, self._size = np.zeros((4, len(self.active)))
        self._sides = np.full(len(self.active), np.nan)  # as in a Round; NaN if there is room

    def update(self, known: Mask, values: Vector, changed: Mask | None) -> None:
        instance = self._instance
        touched = (
            self.active.copy()
            if changed is None
            else self.active & (self._magnitudes @ changed > 0)
        )
        rows = np.flatnonzero(touched)
        counts, linear = self._measure(rows, known, values)
        lower, upper = instance.row_lower[rows], instance.row_upper[rows]
        within = (self._least[rows] <= upper) & (self._most[rows] >= lower)
        if not (within & np.isfinite(self.base[rows])).all():
            check_ranges(instance, touched, self._least, self._most, self._size)
        with np.errstate(invalid="ignore"):
            at_most = self._most[rows] - lower <= NO_ROOM * self._size[rows]
            at_least = upper - self._least[rows] <= NO_ROOM * self._size[rows]
        sides = np.where(at_most, 1.0, np.where(at_least, -1.0, np.nan))
        sides[(counts == 1) & (lower == upper)] = 0.0
        self._sides[rows] = np.where(linear, sides, np.nan)
        self.active[rows] = counts > 0

    def _measure(self, rows: Positions, known: Mask, values: Vector) -> tuple[Positions, Mask]:
        """Each row's least and greatest value within the bounds, and the size of its known terms.

        Returns how many of its entries are free, and whether those are all columns.
        """
        instance = self._instance
        owners, columns, data = _entries(instance.matrix, rows)
        free, total = ~known[columns], partial(np.bincount, owners, minlength=len(rows))
        side = np.minimum(abs(instance.row_lower[rows]), abs(instance.row_upper[rows]))
        with np.errstate(invalid="ignore"):
            fixed = data * values[columns]
            ends = [np.where(free, data * bounds[columns], 0.0) for bounds in self._bounds]
            self.base[rows] = base = total(fixed)
            self._least[rows] = base + total(np.minimum(*ends))
            self._most[rows] = base + total(np.maximum(*ends))
            self._size[rows] = total(abs(fixed)) + side
        return total(free), total(free & (columns >= instance.columns)) == 0

    def next_round(self, known: Mask) -> Round | None:
        """The tight rows that come first in each of their free columns. The others wait."""
        tight = np.flatnonzero(self.active & ~np.isnan(self._sides))
        if not len(tight):
            return None
        owners, columns, data = _entries(self._instance.matrix, tight)
        free = ~known[columns]
        owners, columns, data = owners[free], columns[free], data[free]
        first = np.full(len(known), len(tight))
        np.minimum.at(first, columns, owners)
        chosen = np.bincount(owners, first[columns] != owners) == 0
        rows, own = tight[chosen], chosen[owners]
        starts = np.append(0, np.cumsum(np.bincount(owners)[chosen]))
        self.active[rows] = False
        matrix = sparse.csr_array((data[own], columns[own], starts), (len(rows), len(known)))
        return Round(rows, self._sides[rows], matrix)


def _entries(matrix: sparse.csr_array, rows: Positions) -> tuple[Positions, Positions, Vector]:
    """Each entry's place among these rows, its column and its value."""
    firsts = matrix.indptr[rows]
    counts = matrix.indptr[rows + 1] - firsts
    places = np.arange(counts.sum()) + np.repeat(firsts - (np.cumsum(counts) - counts), counts)
    return np.repeat(np.arange(len(rows)), counts), matrix.indices[places], matrix.data[places]


def _forced_values(instance: Instance, done: Round, base: Vector) -> Vector:
    counts, columns = np.diff(done.matrix.indptr), done.matrix.indices
    direction = np.repeat(done.sides, counts) * done.matrix.data
    solved = np.repeat((instance.row_lower - base)[done.rows], counts) / done.matrix.data
    lower, upper = instance.lower[columns], instance.upper[columns]
    return np.select([direction > 0, direction < 0], [upper, lower], np.clip(solved, lower, upper))
