"""Bounds that a model has without stating them, since its functions are undefined beyond."""

from dataclasses import replace

import numpy as np

from remind_dieter.models.backends.algebra.instance import Instance, Mask, Stage
from remind_dieter.models.backends.nonlinear.presolve import Reduction

# Of the first argument.
DOMAINS = {
    **dict.fromkeys(("sqrt", "log", "log10", "power"), (0.0, np.inf)),
    **dict.fromkeys(("asin", "acos"), (-1.0, 1.0)),
}


def within_domains(reduction: Reduction) -> Instance | None:
    """The same problem, with a bound wherever such an argument has one column. None if no news."""
    instance = reduction.instance
    lower, upper = instance.lower.copy(), instance.upper.copy()
    for stage in (stage for stage in instance.stages if stage.function in DOMAINS):
        argument = stage.arguments[0]
        single = (argument.magnitudes > 0) @ reduction.live.astype(int) == 1
        terms = np.flatnonzero(single & reduction.live[stage.terms] & _restricted(stage))
        entries = argument.matrix[terms].tocoo()
        own = reduction.live[entries.col] & (entries.col < instance.columns)
        known = argument.at(np.where(reduction.live, 0.0, reduction.values))[
            terms[entries.row[own]]
        ]
        ends = [(end - known) / entries.data[own] for end in DOMAINS[stage.function]]
        np.maximum.at(lower, entries.col[own], np.minimum(*ends))
        np.minimum.at(upper, entries.col[own], np.maximum(*ends))
    unchanged = np.array_equal(lower, instance.lower) and np.array_equal(upper, instance.upper)
    return (
        None if unchanged or (lower > upper).any() else replace(instance, lower=lower, upper=upper)
    )


def _restricted(stage: Stage) -> Mask:
    """A whole power takes any base."""
    if stage.function != "power":
        return np.ones(len(stage.terms), bool)
    exponent = stage.arguments[1]
    return (np.diff(exponent.matrix.indptr) == 0) & (exponent.constant % 1 != 0)
