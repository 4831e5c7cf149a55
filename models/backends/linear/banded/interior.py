"""The primal-dual method of Mehrotra (1992), with the correctors of Gondzio (1996)."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError

from remind_dieter.models.backends.linear.banded.form import Form
from remind_dieter.models.backends.linear.banded.newton import Newton, flat
from remind_dieter.models.backends.linear.problem import Point, Vector
from remind_dieter.models.backends.linear.scaling import TYPICAL_COST, TYPICAL_LEVEL

MOST_ITERATIONS = 150
MOST_WARM_ITERATIONS = 60
TALL = 80_000  # equalities: those of three hourly years with storage
WARM_PRODUCTS = (1e-2, 1e-1)  # s·z at a warm start: more where it misses the equalities by more
GAP = 1e-9  # relative, and a thousandth of what verification allows
RESIDUAL = 1e-8  # relative
LAST_GAP = 1e-12  # beyond which rounding only makes the residuals grow
CENTRING_EXPONENT = 5
CORRECTORS = 2
CENTRAL = (0.1, 10.0)  # the range of products s·z around their target that needs no correction
# Going all the way to a bound leaves the iterate off centre, and the next steps short.
CAUTIOUS, BOLD = 0.9, 0.999
STALLED, PATIENCE = 1e-3, 5  # steps this short, so many times in a row, end the solve


class Iterate(NamedTuple):
    """Levels x, marginals y of the equalities, and the inequalities' slacks s and marginals z."""

    x: Vector
    y: Vector
    s: Vector
    z: Vector


@dataclass(frozen=True)
class Step:
    """A direction, and how far its primal and its dual part can go."""

    change: Iterate
    primal: float
    dual: float

    @classmethod
    def of(cls, change: Iterate, at: Iterate) -> Self:
        fall_s, fall_z = -(change.s / at.s).min(), -(change.z / at.z).min()
        return cls(change, 1 / max(1.0, fall_s), 1 / max(1.0, fall_z))

    @property
    def length(self) -> float:
        return min(self.primal, self.dual)


class InteriorPoint:
    def __init__(self, form: Form) -> None:
        self._form, self._newton = form, Newton(form)
        self._g, self._e, self._q = map(flat, (form.inequalities, form.equalities, form.quadratic))
        self._g_t, self._e_t = self._g.T, self._e.T

    def run(self, start: Point | None = None) -> tuple[Point, str]:
        """The last point and the status, whatever that is."""
        if start is None:
            last, status = self._follow_path(self._first(), MOST_ITERATIONS)
        else:
            last, status = self._follow_path(self._near(start), MOST_WARM_ITERATIONS)
        return self._form.restore(last.x, last.y, last.z), status

    def _follow_path(self, at: Iterate, most: int) -> tuple[Iterate, str]:
        short = 0
        for number in range(most):
            gap = self._measure(at)
            if gap < LAST_GAP or (gap < GAP and self._is_feasible(at)):
                return at, f"solved after {number} iterations"
            if not np.isfinite(gap) or short >= PATIENCE:
                break
            try:
                step, centring = self._step(at)
            except LinAlgError:
                break
            short = short + 1 if step.length < STALLED else 0
            at = _moved(at, step, centring)
        return at, f"stalled after {number} iterations"

    def _first(self) -> Iterate:
        """The point nearest to all bounds that meets the equalities, with equal products s·z."""
        form = self._form
        self._newton.factorise(np.ones(len(form.least)))
        x, y = self._newton.solve(self._g_t @ form.least, form.right)
        s = np.maximum(self._g @ x - form.least, 0.0) + TYPICAL_LEVEL
        # A few rows of a long band may have to pay for the whole border. From too low a z, the
        # first steps stall.
        panels = self._newton.panel_count
        dearness = 10 if panels == 1 and len(y) < TALL else 250 * panels
        return Iterate(x, np.zeros_like(y), s, dearness * TYPICAL_COST * TYPICAL_LEVEL / s)

    def _near(self, start: Point) -> Iterate:
        """A neighbouring problem's optimum, moved off its bounds to equal products s·z."""
        x, y, z = self._form.convert(start)
        ratio = TYPICAL_LEVEL / TYPICAL_COST
        product = np.clip(abs(self._form.right - self._e @ x).max() / ratio, *WARM_PRODUCTS)
        lead = self._g @ x - self._form.least - ratio * z
        larger = (abs(lead) + np.sqrt(lead**2 + 4 * product * ratio)) / 2
        s = np.where(lead > 0, larger, product * ratio / larger)
        return Iterate(x, y, s, product / s)

    def _measure(self, at: Iterate) -> float:
        """Keeps the residuals, and returns the relative gap."""
        form = self._form
        gradient = form.cost + self._q @ at.x
        self._of_columns = self._e_t @ at.y + self._g_t @ at.z - gradient
        self._of_equalities = form.right - self._e @ at.x
        self._of_inequalities = form.least + at.s - self._g @ at.x
        return float(at.s @ at.z / (abs(gradient) @ abs(at.x) + TYPICAL_COST * TYPICAL_LEVEL))

    def _is_feasible(self, at: Iterate) -> bool:
        x, e, g = abs(at.x), _sizes(self._e), _sizes(self._g)
        column_terms = e.T @ abs(at.y) + g.T @ at.z + abs(self._form.cost)
        pairs = (
            (self._of_columns, column_terms + TYPICAL_COST),
            (self._of_equalities, e @ x + TYPICAL_LEVEL),
            (self._of_inequalities, g @ x + TYPICAL_LEVEL),
        )
        return all((abs(residual) <= RESIDUAL * terms).all() for residual, terms in pairs)

    def _step(self, at: Iterate) -> tuple[Step, float]:
        self._d = at.z / at.s
        self._newton.factorise(self._d)
        gap, push = at.s @ at.z, self._d * self._of_inequalities
        affine = Step.of(self._towards_feasibility(-at.z, push), at)
        _, _, ds, dz = affine.change
        reached = (at.s + affine.primal * ds) @ (at.z + affine.dual * dz)
        centring = min(float(reached / gap), 1.0) ** CENTRING_EXPONENT
        target = centring * float(gap) / len(at.s)
        step = Step.of(self._towards_feasibility((target - ds * dz) / at.s - at.z, push), at)
        for _ in range(CORRECTORS):
            if step.length > CAUTIOUS:
                break
            corrected = self._corrected(step, at, target)
            if corrected.primal + corrected.dual <= step.primal + step.dual:
                break
            step = corrected
        return step, centring

    def _towards_feasibility(self, dz: Vector, push: Vector) -> Iterate:
        """The direction that removes all residuals. `dz` is what z would do if s stood still."""
        dx, dy = self._newton.solve(self._of_columns + self._g_t @ (dz + push), self._of_equalities)
        ds = self._g @ dx - self._of_inequalities
        return Iterate(dx, dy, ds, dz - self._d * ds)

    def _corrected(self, step: Step, at: Iterate, target: float) -> Step:
        """Moves the products that a longer step would take out of range back into it."""
        primal, dual = (min(1.0, 1.5 * length + 0.3) for length in (step.primal, step.dual))
        products = (at.s + primal * step.change.s) * (at.z + dual * step.change.z)
        low, high = (target * factor for factor in CENTRAL)
        dz = np.maximum(np.clip(products, low, high) - products, -high) / at.s
        dx, dy = self._newton.solve(self._g_t @ dz, np.zeros_like(at.y))
        ds = self._g @ dx
        more = dx, dy, ds, dz - self._d * ds
        return Step.of(Iterate(*(a + b for a, b in zip(step.change, more, strict=True))), at)


def _sizes(matrix: sparse.coo_array) -> sparse.coo_array:
    """abs() would first sort the entries."""
    return sparse.coo_array((abs(matrix.data), matrix.coords), matrix.shape)


def _moved(at: Iterate, step: Step, centring: float) -> Iterate:
    share = (
        np.clip(1 - 10 * abs(centring) ** 0.3, CAUTIOUS, BOLD) if step.length > 0.8 else CAUTIOUS
    )
    lengths = (share * step.primal, share * step.dual) * 2
    return Iterate(*(v + n * dv for v, n, dv in zip(at, lengths, step.change, strict=True)))
