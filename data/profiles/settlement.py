"""Periods that are counted from midnight: a day has fewer or more when the clocks change."""

import datetime as dt
import zoneinfo
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
import pandas as pd

from remind_dieter.data.profiles import zones
from remind_dieter.data.profiles.dates import DAY, HOUR

_PERIODS_A_DAY = np.array([2, 3, 4, 6, 8, 12, 24, 48, 72, 96, 144, 288])


@dataclass(frozen=True)
class Periods:
    midnights: np.ndarray  # on the clock, in minutes
    numbers: np.ndarray  # from 1; a fraction marks a repeated hour
    lengths: np.ndarray  # minutes

    @classmethod
    def of(cls, midnights: np.ndarray, numbers: np.ndarray) -> Self | None:
        """None unless the numbers fill their days. Markets change their periods within a year."""
        days = pd.Series(numbers).groupby(midnights)
        first = days.min().mode()[0]
        last = (days.max() + 1 - first).rolling(7, center=True, min_periods=1)
        usual = last.quantile(0.5, interpolation="higher").loc[midnights].to_numpy()
        count = _PERIODS_A_DAY[abs(usual[:, None] - _PERIODS_A_DAY).argmin(axis=1)]
        if first not in (0, 1) or (abs(usual - count) > count / 24).mean() > 0.1:
            return None
        return cls(midnights, numbers + 1 - first, DAY // count)

    @property
    def clock(self) -> np.ndarray:
        """When each period starts, if its day has 24 hours."""
        return self.midnights + (self.numbers.astype(np.int64) - 1) * self.lengths

    def take(self, rows: np.ndarray) -> Self:
        return type(self)(self.midnights[rows], self.numbers[rows], self.lengths[rows])


def place(periods: Periods, filled: np.ndarray, stated: dt.tzinfo | None) -> zones.Placed | None:
    """The periods in UTC. None if no day shows that they count elapsed time and not the clock's."""
    # All of Europe changes on the same days. Half hours are Britain's and Ireland's.
    british = ["Europe/London"] if np.median(periods.lengths) == HOUR / 2 else []
    known = map(zoneinfo.ZoneInfo, (*british, *zones.RECOGNISABLE))
    if stated and _days_that_fit(periods, filled, stated):
        zone, note = stated, ""
    else:
        zone = max(known, key=partial(_days_that_fit, periods, filled))
        if not _days_that_fit(periods, filled, zone):
            return None
        note = f"the days' lengths change as in {zone}, so that zone is assumed"
        note += f" in place of {stated}" if stated else "; --timezone names another"
    starts, minutes, days = _calendar(periods, zone)
    elapsed = _elapsed(periods, days, filled, minutes)
    return zones.Placed(starts + elapsed, filled | (elapsed < minutes), zone, note)


def _calendar(periods: Periods, zone: dt.tzinfo) -> tuple[np.ndarray, np.ndarray, list[np.ndarray]]:
    """Each row's midnight in UTC, its day's minutes, and the rows of each day of change."""
    starts = zones.midnights_in_utc(periods.midnights, zone)
    minutes = zones.midnights_in_utc(periods.midnights + DAY, zone) - starts
    changes = np.unique(periods.midnights[minutes != DAY])
    return starts, minutes, [periods.midnights == day for day in changes]


def _days_that_fit(periods: Periods, filled: np.ndarray, zone: dt.tzinfo) -> int:
    _, minutes, days = _calendar(periods, zone)
    return sum(_counts_elapsed_time(periods, day & filled, minutes) for day in days)


def _counts_elapsed_time(periods: Periods, day: np.ndarray, minutes: np.ndarray) -> bool:
    ends = periods.numbers[day] * periods.lengths[day]
    return bool(day.any() and (ends.max() == minutes[day][0] or (periods.numbers[day] % 1).any()))


def _elapsed(
    periods: Periods, days: list[np.ndarray], filled: np.ndarray, minutes: np.ndarray
) -> np.ndarray:
    """Minutes since midnight. A complete day's periods follow each other, whatever their names."""
    elapsed = periods.clock - periods.midnights
    numbers = _with_hour_25_in_place(periods, days, minutes)
    for day in days:
        for rows in map(np.flatnonzero, (day, day & filled)):
            if periods.lengths[rows].sum() == minutes[day][0]:
                in_order = rows[np.argsort(numbers[rows], kind="stable")]
                elapsed[in_order] = np.arange(len(rows)) * periods.lengths[rows]
    return elapsed


def _with_hour_25_in_place(
    periods: Periods, days: list[np.ndarray], minutes: np.ndarray
) -> np.ndarray:
    """Where spring skips hour 3, the hours are the clock's, and 25 names the repeated one."""
    for day in days:
        skipped = set(range(1, 25)) - set(periods.numbers[day])
        if minutes[day][0] < DAY and skipped in ({2}, {3}) and periods.lengths[day][0] == HOUR:
            return np.where(periods.numbers == 25, 2.5, periods.numbers)
    return periods.numbers
