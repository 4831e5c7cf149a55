"""Factorises Newton's symmetric system by QDLDL, in an order that is found once for a pattern."""

import numpy as np
import qdldl
from scipy import sparse

from remind_dieter.models.backends.algebra.instance import Vector
from remind_dieter.models.backends.nonlinear.interior.derivatives import Derivatives


class Factors:
    """Of [[H + C, J'], [J, -R]], with the Hessian H, the Jacobian J, and diagonal C and R."""

    def __init__(self, derivatives: Derivatives, columns: int, rows: int) -> None:
        size, self._columns = columns + rows, columns
        jacobian = derivatives.jacobian_places[::-1] + np.array([[0], [columns]])
        above, right = np.hstack([derivatives.hessian_places, jacobian, [np.arange(size)] * 2])
        keys, self._slots = np.unique(right * size + above, return_inverse=True)
        starts = np.searchsorted(keys, np.arange(size + 1) * size)
        identity = np.bincount(self._slots[-size:]).astype(float)
        self._matrix = sparse.csc_matrix((identity, keys % size, starts), shape=(size, size))
        self._solver = qdldl.Solver(self._matrix, upper=True)

    def factorise(self, hessian: Vector, jacobian: Vector, columns: Vector, rows: Vector) -> bool:
        """Whether the pivots' signs show a minimum, and not a saddle."""
        entries = np.concatenate([hessian, jacobian, columns, -rows])
        self._matrix.data = np.bincount(self._slots, entries)
        self._solver.update(self._matrix, upper=True)
        pivots = self._solver.factors()[1]
        # QDLDL stops in silence at a pivot of zero, which then counts for neither sign.
        return bool((pivots > 0).sum() == len(columns) and (pivots < 0).sum() == len(rows))

    def solve(self, side: Vector) -> Vector:
        return self._solver.solve(side)
