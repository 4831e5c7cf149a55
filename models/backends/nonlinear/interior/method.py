"""Mehrotra's predictor and corrector, with Gondzio's further correctors.

There is no line search, which makes it quick and leaves it without a guarantee. It gives up when
it makes no headway, and its result counts only once it is verified.
"""

import numpy as np

from remind_dieter.models.backends.algebra import checks
from remind_dieter.models.backends.nonlinear import verify
from remind_dieter.models.backends.nonlinear.interior.newton import Newton
from remind_dieter.models.backends.nonlinear.interior.problem import Point, Problem, Residuals
from remind_dieter.models.backends.nonlinear.presolve import Iterate

SOLVED = "solved"
LAST_BARRIER = 1e-11  # each side's gap × price at the end, as in Ipopt
# The shares of verification's tolerances that the method aims for. Near a retired plant, a product
# of two vanishing factors, the largest gap × price falls by only a third in a step.
MARGIN, GAP_MARGIN = 0.1, 0.5
MOST_ITERATIONS = 400
CORRECTORS = 6
DIVERGED = 1e3  # a mean gap × price
STALL_STEPS, STALL_LENGTH = 12, 0.1  # so many steps must add up to this length
REUSE_GAIN = 0.6  # of the error, for a step with the factors of the step before


def minimise(problem: Problem, newton: Newton, point: Point) -> Iterate:
    residuals, lengths = problem.residuals(point), list[float]()
    while residuals is not None:
        if _error(problem, point, residuals) <= 1:
            return problem.iterate(point, SOLVED, len(lengths))
        if _is_hopeless(point, lengths) or not newton.factorise(point, residuals):
            break
        direction, target = _direction(newton, point, residuals)
        point, residuals, length = _step(problem, point, direction)
        lengths.append(length)
        if residuals is not None and target < 30 * LAST_BARRIER and length > 0.9:
            point, residuals = _polished(problem, newton, point, residuals)
    return problem.iterate(point, "gave up", len(lengths))


def _barrier(point: Point) -> float:
    return float((point.gaps * point.prices).mean())


def _error(problem: Problem, point: Point, residuals: Residuals) -> float:
    """Verification's measures, and the barrier, as a multiple of what is aimed for."""
    costs = residuals.columns + problem.by_place(problem.signs * point.prices)[0]
    slope = verify.STEEPEST_SLOPE
    zero = verify.ABSOLUTE_STATIONARITY * slope + verify.RELATIVE_STATIONARITY * residuals.worth
    gap = verify.COMPLEMENTARITY * slope * GAP_MARGIN
    room = problem.room(point.levels, costs)
    violation = max(abs(residuals.rows).max(initial=0.0), abs(residuals.sides).max())
    worst = max(
        (abs(costs) * np.minimum(1 / (MARGIN * zero), room / gap)).max(),
        violation / (MARGIN * checks.ABSOLUTE_FEASIBILITY),
        (point.gaps * point.prices).max() / gap,
        _barrier(point) / (2 * LAST_BARRIER),
    )
    return float(worst)


def _is_hopeless(point: Point, lengths: list[float]) -> bool:
    stalled = len(lengths) >= STALL_STEPS and sum(lengths[-STALL_STEPS:]) < STALL_LENGTH
    return stalled or len(lengths) >= MOST_ITERATIONS or not _barrier(point) < DIVERGED


def _direction(newton: Newton, point: Point, residuals: Residuals) -> tuple[Point, float]:
    """And the barrier that it aims for."""
    products, barrier = point.gaps * point.prices, _barrier(point)
    predictor = newton.direction(residuals, -products)
    reach = min(1.0, point.room(predictor))
    fall = min(1.0, _barrier(point.moved(predictor, reach)) / barrier)
    target = max(fall**3 * barrier, LAST_BARRIER)
    wanted = target - products - reach**2 * predictor.gaps * predictor.prices
    direction = newton.direction(residuals, wanted)
    if point.room(direction) < 0.9 * reach:
        wanted = target - products
        direction = newton.direction(residuals, wanted)
    reach = point.room(direction)
    for _ in range(CORRECTORS):
        if reach > 0.95:
            break
        trial = point.moved(direction, min(1.0, 1.2 * reach + 0.1))
        outcome = trial.gaps * trial.prices
        centred = np.clip(outcome, target / 10, 10 * target)
        wanted = wanted + np.maximum(centred - outcome, -10 * target)
        corrected = newton.direction(residuals, wanted)
        if (further := point.room(corrected)) < 1.01 * reach:
            break
        direction, reach = corrected, further
    return direction, target


def _step(
    problem: Problem, point: Point, direction: Point
) -> tuple[Point, Residuals | None, float]:
    """Nearly to the first bound, or less far if a function is undefined there."""
    share = np.clip(1 - 10 * np.sqrt(_barrier(point)), 0.99, 0.9999)
    length = min(1.0, share * point.room(direction))
    for _ in range(30):
        moved = point.moved(direction, length)
        if (residuals := problem.residuals(moved)) is not None:
            return moved, residuals, length
        length /= 2
    return point, None, 0.0


def _polished(
    problem: Problem, newton: Newton, point: Point, residuals: Residuals
) -> tuple[Point, Residuals]:
    """The last steps move so little that they need no factorisation of their own."""
    error = _error(problem, point, residuals)
    while error > 1:
        direction = newton.direction(residuals, LAST_BARRIER - point.gaps * point.prices)
        if point.room(direction) <= 1.01:
            break
        moved = point.moved(direction, 1.0)
        new = problem.residuals(moved)
        if new is None or not (smaller := _error(problem, moved, new)) < REUSE_GAIN * error:
            break
        point, residuals, error = moved, new, smaller
    return point, residuals
