"""Refines the time steps as the gaps shrink, so that they are never finer than is of use."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from remind_dieter.coupling.results import convergence
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.models.dieter.steps import Resolution

_FINER = 4  # times as many steps after a refinement
_FULL_SHARE = 0.2  # of the iterations allowed: these last ones have the full steps in any case


class Refining(Protocol):
    """A region under its scheme, or a world of them."""

    study: Study
    refinements: tuple[float, ...]

    @property
    def limits(self) -> dict[str, float]: ...


def next_resolution(scheme: Refining, records: Sequence[Mapping[str, Any]]) -> Resolution:
    """`records` are those of the iterations so far."""
    study = scheme.study
    dieter, allowed = study.scenario.dieter, study.scenario.coupling.max_iterations
    level = _level(scheme, records)
    segments = dieter.coarse_steps * _FINER**level
    coarse = (
        level < len(scheme.refinements)
        and not dieter.days
        and 0 < segments < study.time_steps / 2
        and len(records) + 1 <= (1 - _FULL_SHARE) * allowed
        and all(record["coarse"] for record in records)
    )
    return Resolution(step=dieter.step, segments=segments) if coarse else dieter.resolution


def _level(scheme: Refining, records: Sequence[Mapping[str, Any]]) -> int:
    """How many of the scheme's refinements have been passed, one at most in each iteration."""
    level = 0
    for record in records:
        if level < len(scheme.refinements):
            near = {name: scheme.refinements[level] * most for name, most in scheme.limits.items()}
            level += not convergence.unmet(record, near)
    return level
