"""Checks the optimality conditions on the model as generated, without CasADi or presolve."""

from dataclasses import dataclass

import numpy as np

from remind_dieter.models.backends.algebra.checks import allowed_violation
from remind_dieter.models.backends.algebra.instance import Instance, Optimum, Vector

# A reduced cost counts as zero below this share of the terms that it is the sum of, ...
RELATIVE_STATIONARITY = 1e-6
# ... or below this share of the objective's steepest slope.
ABSOLUTE_STATIONARITY = 1e-9
# A marginal times the distance from its bound, as a share of the objective's steepest slope.
# The objective's value would be a poor measure: most of welfare does not depend on any choice.
COMPLEMENTARITY = 1e-9
ROUNDING = 1e-12  # of the objective's terms
STEEPEST_SLOPE = 10.0  # of the objective as the solvers see it


@dataclass(frozen=True)
class Fault:
    """`excess` is the violation as a multiple of its tolerance."""

    excess: float
    text: str


def infeasibility(instance: Instance, point: Vector) -> Fault | None:
    """The most violated row."""
    with np.errstate(invalid="ignore"):
        value = instance.matrix @ point
        miss = np.maximum(instance.row_lower - value, value - instance.row_upper)
        excess = miss / allowed_violation(abs(instance.matrix) @ abs(point))
    excess = np.where(instance.constrained, np.nan_to_num(excess, nan=np.inf), 0.0)
    if not (excess > 1).any():
        return None
    row = np.argmax(np.where(excess > 1, np.nan_to_num(miss, nan=np.inf), 0.0))
    how = f"violated by {miss[row]:.3g}" if np.isfinite(miss[row]) else "undefined"
    return Fault(float(excess.max()), f"{instance.row_name(row)} is {how}")


def suboptimality(instance: Instance, point: Vector, optimum: Optimum) -> Fault | None:
    """The worst marginal that is neither negligible nor held by a bound on the right side."""
    if not np.isfinite(instance.objective(point)):
        return Fault(np.inf, "the objective is undefined")
    slope = steepest_slope(instance, point)
    gap = COMPLEMENTARITY * slope + ROUNDING * _objective_size(instance, point)
    weights = abs(instance.cost) + abs(instance.matrix).T @ abs(optimum.row_marginals)
    sizes = instance.gradient(point, weights, absolute=True)
    negligible = RELATIVE_STATIONARITY * sizes + ABSOLUTE_STATIONARITY * slope
    rooms = optimum.levels - instance.lower, instance.upper - optimum.levels
    columns = _excess(optimum.column_marginals, *rooms, negligible, gap)
    with np.errstate(invalid="ignore"):
        value = instance.matrix @ point
        rooms = value - instance.row_lower, instance.row_upper - value
    rows = _excess(optimum.row_marginals, *rooms, ABSOLUTE_STATIONARITY * slope, gap)
    rows[instance.row_lower == instance.row_upper] = 0.0
    if rows.max(initial=0.0) > max(1.0, columns.max(initial=0.0)):
        return Fault(rows.max(), f"{instance.row_name(rows.argmax())} has slack and a marginal")
    if columns.max(initial=0.0) > 1:
        return Fault(columns.max(), f"{instance.column_name(columns.argmax())} is not optimal")
    return None


def steepest_slope(instance: Instance, point: Vector) -> float:
    """Of the objective along any column that is not fixed; 1 if there is none."""
    slopes = instance.gradient(point, abs(instance.cost), absolute=True)
    slopes = slopes[(instance.lower < instance.upper) & np.isfinite(slopes)]
    return float(slopes.max(initial=0.0)) or 1.0


def _objective_size(instance: Instance, point: Vector) -> float:
    used = instance.cost != 0
    return float(abs(instance.cost[used]) @ abs(point[used]))


def _excess(
    marginals: Vector, below: Vector, above: Vector, negligible: Vector | float, gap: float
) -> Vector:
    with np.errstate(all="ignore"):
        room = np.maximum(np.where(marginals > 0, below, above), 0.0)
        excess = np.fmin(abs(marginals) / negligible, abs(marginals) * room / gap)
    # A slope may be undefined on a bound, as that of sqrt(x) at zero, but nowhere else.
    on_bound = np.minimum(below, above) <= 0
    return np.where(np.isnan(excess), np.where(on_bound | (marginals == 0), 0.0, np.inf), excess)
