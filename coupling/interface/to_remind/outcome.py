"""A solved year as the reports see it: under DIETER's names, and without the solver's noise."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from remind_dieter.coupling.interface.tables.tolerances import (
    NEGLIGIBLE_ENERGY,
    NEGLIGIBLE_POWER,
    NEGLIGIBLE_PRICE,
)
from remind_dieter.models.dieter.result import Series, YearResult

Value = TypeVar("Value", float, Series)


def tidy(result: YearResult, groups: Mapping[str, str]) -> YearResult:
    """Any name can be looked up: a technology that the case lacks has zeros."""
    result = _curtailed_pro_rata(result)
    least = NEGLIGIBLE_POWER * result.total(result.demand) / result.hours
    capacity = _without_noise(_summed(result.capacity, groups), least)

    def flows(series: dict[str, Series]) -> dict[str, Series]:
        return _flows(result, _summed(series, groups), lambda name: capacity[name] > 0)

    return replace(
        result,
        price=np.where(np.abs(result.price) < NEGLIGIBLE_PRICE, 0.0, result.price),
        generation=flows(result.generation),
        curtailment=flows(result.curtailment),
        storage_in=flows(result.storage_in),
        storage_out=flows(result.storage_out),
        storage_level=flows(result.storage_level),
        flexible_demand=_flows(result, result.flexible_demand, lambda _: True),
        capacity=capacity | {name: result.capacity[name] for name in result.flexible_demand},
        storage_energy=_without_noise(result.storage_energy, least),
    )


def _curtailed_pro_rata(result: YearResult) -> YearResult:
    """Which renewable is curtailed is a tie, so each solver would split it in its own way."""
    if not result.curtailment:
        return result
    available = {name: result.generation[name] + mw for name, mw in result.curtailment.items()}
    total = np.sum(list(available.values()), axis=0)
    share = np.sum(list(result.curtailment.values()), axis=0) / np.where(total > 0, total, np.inf)
    return replace(
        result,
        generation=result.generation | {name: mw * (1 - share) for name, mw in available.items()},
        curtailment={name: mw * share for name, mw in available.items()},
    )


def _summed(values: dict[str, Value], groups: Mapping[str, str]) -> dict[str, Value]:
    sums: dict[str, Value] = {}
    for name, value in values.items():
        group = groups.get(name, name)
        sums[group] = sums[group] + value if group in sums else value
    return sums


def _without_noise(sizes: dict[str, float], least: float) -> dict[str, float]:
    return defaultdict(float, {name: size for name, size in sizes.items() if size > least})


def _flows(
    result: YearResult, series: dict[str, Series], exists: Callable[[str], bool]
) -> dict[str, Series]:
    least = NEGLIGIBLE_ENERGY * result.total(result.demand)
    kept = {name: mw for name, mw in series.items() if exists(name) and result.total(mw) > least}
    return defaultdict(np.zeros(len(result.weight)).copy, kept)
