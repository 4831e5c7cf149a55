"""Solves the Newton system of a `Form`: inner columns first, then the band, then the border.

With H = Q + G'DG the system is [H E'; E 0]. H is diagonal on the inner columns, so they leave at
once. What remains on the inner rows is a band, and on the border a small dense matrix.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee

from remind_dieter.models.backends.linear.banded.form import Form, one_in_each_row, pattern
from remind_dieter.models.backends.linear.banded.panels import Indices, Layout, panel_numbers
from remind_dieter.models.backends.linear.problem import Vector
from remind_dieter.models.backends.linear.splitting import DENSE

WIDEST_BAND = 40
WIDEST_BORDER = 120  # of a panel
# These keep the pivots away from zero. They bend the steps, not the optimum.
PRIMAL_SHIFT = 1e-10
DUAL_SHIFT = 1e-10
RELATIVE_SHIFT = 1e-14


class UnsuitableError(Exception):
    """The problem has another shape."""


@dataclass(frozen=True)
class Products:
    """The entries of A'·diag(d)·B, as a linear map of d."""

    rows: Indices
    columns: Indices
    source: NDArray[np.int32]
    values: Vector

    @classmethod
    def of(cls, a: sparse.csr_array, b: sparse.csr_array) -> "Products":
        of_a = np.repeat(np.arange(a.shape[0]), np.diff(a.indptr))
        partners = np.diff(b.indptr)[of_a]
        left = np.repeat(np.arange(a.nnz), partners)
        right = (b.indptr[of_a] - (np.cumsum(partners) - partners))[left]
        right += np.arange(len(left))
        values = a.data[left]
        values *= b.data[right]
        rows, columns = a.indices.astype(np.intp)[left], b.indices.astype(np.intp)[right]
        return cls(rows, columns, of_a.astype(np.int32)[left], values)

    def into(self, places: Indices, size: int, count: int) -> sparse.coo_array:
        """From `count` values of d to `size` places. An entry with a negative place is dropped."""
        kept = places >= 0
        where = places[kept].astype(np.int32), self.source[kept]
        return sparse.coo_array((self.values[kept], where), (size, count))


class Newton:
    """The structure is analysed once. `factorise` takes D, and `solve` any right side."""

    def __init__(self, form: Form) -> None:
        self._inner, self._border = np.flatnonzero(~form.border), np.flatnonzero(form.border)
        inside = form.equalities[:, self._inner]
        lengths = np.diff(inside.indptr)
        in_band = (lengths > 0) & (lengths < DENSE)
        self._long = np.flatnonzero(~in_band)
        self._width = len(self._border) + len(self._long)
        if not (self._width and in_band.any() and len(form.least)):
            raise UnsuitableError
        order, self._panel_numbers = _band_order(inside[in_band], inside[self._long])
        heights = np.bincount(self._panel_numbers)
        own_width = len(self._border) + len(self._long) / len(heights)
        if own_width > WIDEST_BORDER:
            raise UnsuitableError
        self.panel_count = len(heights)
        self._short = np.flatnonzero(in_band)[order]
        self._map_band(inside[self._short])
        self._map_border(form, inside[self._long])

    def _map_band(self, band: sparse.csr_array) -> None:
        by_column = sparse.csr_array(band.T)
        pairs = Products.of(by_column, by_column)
        below = pairs.rows - pairs.columns
        self._depth = int(below.max()) + 1
        if self._depth > WIDEST_BAND:
            raise UnsuitableError
        places = np.where(below >= 0, pairs.columns * self._depth + below, -1)
        self._to_band = pairs.into(places, band.shape[0] * self._depth, band.shape[1])
        self._band, self._band_t = flat(band), flat(by_column)

    def _map_border(self, form: Form, long: sparse.csr_array) -> None:
        """C ties the inner columns to the border, and F the band; B is the border's own."""
        count, width, columns = len(form.least), self._width, len(self._border)
        inner, outer = form.inequalities[:, self._inner], form.inequalities[:, self._border]
        self._to_diagonal = flat(inner.power(2).T)
        own = Products.of(outer, outer)
        self._to_b = own.into(own.rows * width + own.columns, width**2, count)
        self._b = np.zeros((width, width))
        self._b[:columns, :columns] = form.quadratic[self._border][:, self._border].toarray()
        self._b[columns:, :columns] = form.equalities[self._long][:, self._border].toarray()
        self._b[:columns, columns:] = self._b[columns:, :columns].T
        self._b += np.diag(np.where(np.arange(width) < columns, PRIMAL_SHIFT, -DUAL_SHIFT))
        self._f = sparse.coo_array(form.equalities[self._short][:, self._border])
        self._map_ties(Products.of(inner, outer), long.tocoo(), count)

    def _map_ties(self, ties: Products, long: sparse.coo_array, count: int) -> None:
        size, width = len(self._inner), self._width
        varying = ties.rows * width + ties.columns
        constant = long.col.astype(np.intp) * width + len(self._border) + long.row
        keys, places = np.unique(np.concatenate([varying, constant]), return_inverse=True)
        self._to_c = ties.into(places[: len(varying)], len(keys), count)
        self._c_constant = np.bincount(places[len(varying) :], long.data, len(keys))
        rows, columns = (part.astype(np.int32) for part in np.divmod(keys, width))
        self._c = sparse.coo_array((np.ones(len(keys)), (rows, columns)), (size, width))
        self._c_t = self._c.T
        # Numbering C's entries turns the products with them into maps of their values.
        numbered = sparse.csr_array(one_in_each_row(np.ones(len(keys)), rows, size).T)
        self._map_panels(
            Products.of(sparse.csr_array(self._band_t), numbered), columns.astype(np.intp)
        )
        both = Products.of(numbered, numbered)
        once = both.rows < both.columns
        self._left, self._right = both.rows[once], both.columns[once]
        self._pair = (columns[self._left] * width + columns[self._right]).astype(np.intp)

    def _map_panels(self, reach: Products, columns: Indices) -> None:
        """`reach` leads from the entries of C, which lie in `columns`, to the band's rows."""
        rows = np.concatenate([reach.rows, self._f.row])
        reached = np.concatenate([columns[reach.columns], self._f.col])
        layout = Layout(self._panel_numbers, rows, reached, self._width)
        of_c, self._f_places = np.split(layout.places(rows, reached), [len(reach.rows)])
        entries = -reach.values, (of_c, reach.columns)
        self._to_v = flat(sparse.coo_array(entries, (layout.size, len(columns))))
        self._panels = layout.panels

    def factorise(self, d: Vector) -> None:
        """Raises LinAlgError if rounding has spoilt the factors."""
        width = self._width
        self._inverse = 1 / (self._to_diagonal @ d + PRIMAL_SHIFT)
        c = self._c.data = self._c_t.data = self._to_c @ d + self._c_constant
        scaled = c * self._inverse[self._c.row]
        self._factorise_band()
        v = self._to_v @ scaled
        v[self._f_places] += self._f.data
        blocks = (v[p.entries].reshape(-1, p.rows.stop - p.rows.start).T for p in self._panels)
        self._y = [
            (panel, self._sweep(block, "N", panel.rows))
            for panel, block in zip(self._panels, blocks, strict=True)
        ]
        across = np.bincount(self._pair, scaled[self._left] * c[self._right], width**2)
        across = across.reshape(width, width)
        corner = self._b + (self._to_b @ d).reshape(width, width) - across - across.T
        corner -= np.diag(np.bincount(self._c.col, scaled * c, width))
        for panel, y in self._y:
            corner[np.ix_(panel.columns, panel.columns)] += y.T @ y
        *self._corner, fault = lapack.dgetrf(corner)
        if fault:
            raise linalg.LinAlgError

    def _factorise_band(self) -> None:
        band = (self._to_band @ self._inverse).reshape(-1, self._depth).T
        band[0] += DUAL_SHIFT + RELATIVE_SHIFT * band[0]
        self._factor, fault = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
        if fault:
            raise linalg.LinAlgError

    def _sweep(self, right: Vector, transposed: str, rows: slice = slice(None)) -> Vector:
        """Divides by the band's Cholesky factor, in place."""
        factor = self._factor[:, rows]
        if self._depth == 1:
            right /= factor.T
            return right
        return lapack.dtbtrs(factor, right, "L", transposed, overwrite_b=1)[0]

    def solve(self, columns: Vector, rows: Vector) -> tuple[Vector, Vector]:
        """The dx and dy with H·dx − E'·dy = `columns` and E·dx = `rows`."""
        first = columns[self._inner] * self._inverse
        half = self._sweep((rows[self._short] - self._band @ first)[:, None], "N")[:, 0]
        outer = np.concatenate([columns[self._border], rows[self._long]]) - self._c_t @ first
        for panel, y in self._y:
            outer[panel.columns] += half[panel.rows] @ y
        w = lapack.dgetrs(*self._corner, outer)[0]
        reached = np.concatenate([y @ w[panel.columns] for panel, y in self._y])
        u = self._sweep((reached - half)[:, None], "T")[:, 0]
        dx, dy = np.empty_like(columns), np.empty_like(rows)
        dx[self._inner] = first - self._inverse * (self._band_t @ u + self._c @ w)
        dx[self._border], long = np.split(w, [len(self._border)])
        dy[self._short], dy[self._long] = -u, -long
        return dx, dy


def _band_order(rows: sparse.csr_array, long: sparse.csr_array) -> tuple[Indices, Indices]:
    """The order of the rows, panel by panel, and the panel of each in that order."""
    touching = sparse.csr_array(pattern(rows) @ pattern(rows).T)
    order = reverse_cuthill_mckee(touching, symmetric_mode=True)
    panel = panel_numbers(touching, pattern(long) @ pattern(rows).T)
    order = order[np.argsort(panel[order], kind="stable")]
    return order, panel[order]


def flat(matrix: sparse.sparray) -> sparse.coo_array:
    """With so few entries to a row, a plain list of them multiplies fastest."""
    matrix = matrix.tocoo(copy=False)
    matrix.coords = tuple(part.astype(np.int32, copy=False) for part in matrix.coords)
    return matrix
