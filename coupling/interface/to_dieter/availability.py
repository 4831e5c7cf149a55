"""Each year's time steps, with wind and solar rescaled to REMIND's capacity factors."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remind_dieter.coupling.interface.tables.rmdata import RemindData, RemindYear
from remind_dieter.coupling.interface.tables.switches import read_resolution
from remind_dieter.coupling.interface.tables.technologies import RENEWABLES
from remind_dieter.coupling.interface.to_dieter import grades
from remind_dieter.coupling.interface.to_dieter.year_case import YearCase
from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.weather import weather_years
from remind_dieter.data.units import MWH_PER_TWA
from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.steps import (
    Resolution,
    TimeSteps,
    averaged,
    make_steps,
    segments_for_mix,
)

# What replaces an availability above 1. The original leaves solar as it is.
REPLACEMENTS = {"Wind_on": 0.99, "Wind_off": 1.0}
# A rounded mix keeps small moves from shifting the segments, which would spoil warm starts.
MIX_STEP = 0.025
MIX = "p32_DTmix"


def yearly_steps(
    data: RemindData, hourly: pd.DataFrame, year_cases: Mapping[int, YearCase]
) -> dict[int, TimeSteps]:
    """Segments follow each year's own wind and solar; other steps are the same in all years."""
    resolution = read_resolution(data)
    shapes = _Shapes(hourly)
    shared = _shared_steps(shapes, None if resolution.segments else resolution)
    steps = {
        year: _rescaled_steps(hourly, shared, year_case.capacity_factors)
        for year, year_case in year_cases.items()
    }
    if not resolution.segments:
        return steps
    return {
        year: averaged(
            steps[year].table, _segments(RemindYear(data, year), year_case.case, shapes, resolution)
        )
        for year, year_case in year_cases.items()
    }


class _Shapes:
    """The hourly series as the key of a cache."""

    def __init__(self, hourly: pd.DataFrame) -> None:
        self.hourly = hourly
        self._content = (*hourly.columns, *weather_years(hourly), hourly.to_numpy(float).tobytes())

    def __hash__(self) -> int:
        return hash(self._content)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Shapes) and other._content == self._content


@lru_cache(2)
def _shared_steps(shapes: _Shapes, resolution: Resolution | None) -> TimeSteps:
    return make_steps(shapes.hourly, resolution)


def _segments(
    remind: RemindYear, case: Case, shapes: _Shapes, resolution: Resolution
) -> NDArray[np.intp]:
    shares = _given_mix(remind, case) if remind.data.records(MIX) else _own_mix(remind, case)
    mix = tuple((name, round(share / MIX_STEP) * MIX_STEP) for name, share in shares.items())
    buffers = any(sector.buffer_mwh for sector in case.shiftable.values())
    return _step_of_hour(shapes, resolution, mix, bool(case.storage) or case.ramping or buffers)


def _given_mix(remind: RemindYear, case: Case) -> dict[str, float]:
    available = {name: remind.at(MIX, te) for name, te in RENEWABLES.items()}
    return available | {name: -remind.at(MIX, name) for name in case.shiftable}


def _own_mix(remind: RemindYear, case: Case) -> dict[str, float]:
    available = {
        name: remind.at("vm_cap", te, 1) * grades.capacity_factor(remind, te) * MWH_PER_TWA
        for name, te in RENEWABLES.items()
    }
    used = {name: -sector.demand_mwh for name, sector in case.shiftable.items()}
    return {name: mwh / case.demand_mwh for name, mwh in (available | used).items()}


@lru_cache(64)
def _step_of_hour(
    shapes: _Shapes, resolution: Resolution, mix: tuple[tuple[str, float], ...], in_order: bool
) -> NDArray[np.intp]:
    return segments_for_mix(shapes.hourly, resolution, dict(mix), in_order).step_of_hour


def _rescaled_steps(
    hourly: pd.DataFrame, steps: TimeSteps, capacity_factors: Mapping[str, float]
) -> TimeSteps:
    """The same steps, each column with the mean it has hour by hour.

    Averaging hides the hours above 1, so without this coarse steps would have more wind.
    """
    table = steps.table.copy()
    for name, factor in capacity_factors.items():
        scale = _scale(hourly[name], factor)
        values = _capped(name, scale * table[name].to_numpy())
        if len(steps) < len(hourly) and values.any():
            values *= _capped(name, scale * hourly[name].to_numpy()).mean() / steps.mean(values)
        table[name] = values
    return steps.with_table(table)


def _scale(profile: pd.Series, factor: float) -> float:
    if factor and not profile.any():
        raise InputError(
            f"the profile {profile.name} is zero all year, but REMIND has such plants. "
            "Give that series with --profiles, or switch the technology off."
        )
    return factor and factor / profile.mean()


def _capped(name: str, values: np.ndarray) -> np.ndarray:
    return np.where(values > 1, REPLACEMENTS[name], values) if name in REPLACEMENTS else values
