"""Where a solver starts: at a stored solution, or at the declared levels."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from remind_dieter.models.backends.algebra.instance import Vector
from remind_dieter.models.backends.axes import Axis, Group
from remind_dieter.models.backends.nonlinear.presolve import Iterate, Reduction
from remind_dieter.models.backends.solution import Start, read_start


@dataclass(frozen=True)
class Stored:
    """A start with its gaps filled, and the shares of its levels and of all values that it had."""

    iterate: Iterate
    known_levels: float
    known_values: float


def cold_start(reduction: Reduction) -> Iterate:
    """The declared levels. Those on a bound move inside, as Ipopt would move them."""
    instance, columns = reduction.instance, reduction.columns
    lower, upper = instance.lower[columns], instance.upper[columns]
    levels, step = instance.level[columns], np.minimum(1e-2, (upper - lower) / 100)
    levels = np.select([levels <= lower, levels >= upper], [lower + step, upper - step], levels)
    return Iterate(levels, np.zeros(len(reduction.rows)), np.zeros(len(columns)))


def stored_start(reduction: Reduction, start: Start) -> Stored:
    instance, columns = reduction.instance, reduction.columns
    levels, column_marginals = _read(start, instance.variables)[:, columns]
    row_marginals = _read(start, instance.equations)[1, reduction.rows]
    known = np.isfinite(levels)
    levels = np.where(known, levels, cold_start(reduction).levels)
    levels = np.clip(levels, instance.lower[columns], instance.upper[columns])
    iterate = Iterate(levels, _finite(row_marginals), _finite(column_marginals))
    return Stored(iterate, known.mean(), np.append(known, np.isfinite(row_marginals)).mean())


def _read(start: Start, groups: tuple[Group, ...]) -> Vector:
    parts = [
        (start[f"{group.name}.level"], start[f"{group.name}.marginal"])
        if _has_same_records(start, group)
        else read_start(start, group)
        for group in groups
    ]
    return np.concatenate(parts, axis=1)


def _has_same_records(start: Start, group: Group) -> bool:
    """Then no label needs to be looked up."""
    wanted = {f"labels{n}": _labels(axis) for n, axis in enumerate(group.axes)}
    return f"{group.name}.labels{len(group.axes)}" not in start and all(
        np.array_equal(start.get(f"{group.name}.{field}", np.nan), values)
        for field, values in (wanted | {"keys": group.keys}).items()
    )


@lru_cache(maxsize=64)
def _labels(axis: Axis) -> NDArray[Any]:
    return np.array(axis.labels.tolist(), dtype=str)


def _finite(values: Vector) -> Vector:
    return np.where(np.isfinite(values), values, 0.0)
