"""DIETER's time steps: which hours each stands for, and the series on them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from remind_dieter.data.profiles import weather

HOURS_PER_WEEK = 168


@dataclass(frozen=True)
class TimeSteps:
    """The steps of one year, or of several weather years in turn.

    `table` has one row per step. `weight` is the number of the year's hours that a step stands
    for, and `duration` how long it lasts each time it occurs; they differ on typical days.
    `step_of_hour` gives each hour's step, so `values[step_of_hour]` spreads values over the hours.
    `day` numbers the typical day of each step, and is None if the steps are chronological.

    With several weather years, the table's index names each step's year, and `weight` is divided
    by their number, so that a weighted sum is the mean of the years' sums.
    """

    table: pd.DataFrame
    weight: NDArray[np.float64]
    duration: NDArray[np.float64]
    step_of_hour: NDArray[np.intp]
    day: NDArray[np.intp] | None = None

    def __len__(self) -> int:
        return len(self.weight)

    @property
    def hours(self) -> float:
        """The length of the year, or the mean length of several."""
        return float(self.weight.sum())

    @property
    def hourly(self) -> bool:
        """Whether each hour is a step of its own."""
        return self.day is None and bool(np.all(self.duration == 1))

    @property
    def occurrences(self) -> NDArray[np.float64]:
        """How many times in the year each step occurs."""
        return self.weight / self.duration

    @cached_property
    def weather_years(self) -> list[int]:
        """Empty if there is only one."""
        return weather.weather_years(self.table)

    @property
    def year_count(self) -> int:
        return len(self.weather_years) or 1

    @cached_property
    def spans(self) -> list[slice]:
        """The steps of each weather year."""
        if not self.weather_years:
            return [slice(0, len(self))]
        labels = self.table.index.get_level_values(weather.WEATHER_YEAR).to_numpy()
        edges = [0, *(np.flatnonzero(np.diff(labels)) + 1).tolist(), len(self)]
        return [slice(*pair) for pair in pairwise(edges)]

    @property
    def years(self) -> list["TimeSteps"]:
        """Each weather year as if it were the only one."""
        return self._several_years if self.weather_years else [self]

    @cached_property
    def _several_years(self) -> list["TimeSteps"]:
        return [self._only(span) for span in self.spans]

    def by_year(self, figure: Callable[["TimeSteps"], Any]) -> NDArray[np.float64]:
        """With several weather years, they are the last axis."""
        figures = np.stack([figure(one) for one in self.years], axis=-1)
        return figures if self.weather_years else figures[..., 0]

    def means_by_year(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Turns a last axis of steps into one of weather years, if there are several."""
        if not self.weather_years:
            return values @ self.weight / self.hours
        weights = self.in_year() * self.weight
        return values @ weights.T / weights.sum(axis=1)

    def in_year(self) -> NDArray[np.float64]:
        """1 where a step (column) is of a weather year (row)."""
        return np.repeat(np.eye(self.year_count), list(map(len, self.years)), axis=1)

    def mean(self, values: ArrayLike) -> float:
        """The mean over all hours of one value per step."""
        return float(self.weight @ np.asarray(values)) / self.hours

    def days_in_week(self) -> NDArray[np.float64]:
        """How often each typical day (column) occurs in each week (row), of each weather year."""
        assert self.day is not None
        lengths = [len(one.step_of_hour) for one in self.years]
        year = np.repeat(np.arange(len(lengths)), lengths)
        week = np.concatenate([np.arange(length) for length in lengths]) // HOURS_PER_WEEK
        hours = np.zeros((len(lengths), week.max() + 1, self.day.max() + 1))
        np.add.at(hours, (year, week, self.day[self.step_of_hour]), 1.0)
        times = hours / np.bincount(self.day, self.duration)
        return times if self.weather_years else times[0]

    def with_table(self, table: pd.DataFrame) -> "TimeSteps":
        """The same steps with other series, given per step."""
        return replace(self, table=table.set_axis(self.table.index))

    def _only(self, span: slice) -> "TimeSteps":
        own = (self.step_of_hour >= span.start) & (self.step_of_hour < span.stop)
        step_of_hour = self.step_of_hour[own] - span.start
        return TimeSteps(
            self.table.iloc[span].reset_index(drop=True),
            np.bincount(step_of_hour).astype(float),
            self.duration[span],
            step_of_hour,
            None if self.day is None else self.day[span] - self.day[span.start],
        )


def joined(years: Mapping[int, TimeSteps]) -> TimeSteps:
    """The steps of weather years, one after the other."""
    parts = list(years.values())
    if len(parts) == 1:
        return parts[0]
    days = [one.day for one in parts if one.day is not None]
    return TimeSteps(
        weather.stacked({year: one.table for year, one in years.items()}),
        np.concatenate([one.weight for one in parts]) / len(parts),
        np.concatenate([one.duration for one in parts]),
        _counted_on([one.step_of_hour for one in parts]),
        _counted_on(days) if days else None,
    )


def _counted_on(numbers: list[NDArray[np.intp]]) -> NDArray[np.intp]:
    """Each part's numbers start where those of the part before it end."""
    firsts = np.cumsum([0, *(part.max() + 1 for part in numbers[:-1])])
    return np.concatenate([part + first for part, first in zip(numbers, firsts, strict=True)])
