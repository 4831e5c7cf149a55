"""How long each row lasts."""

import numpy as np
import pandas as pd

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.columns import Column
from remind_dieter.data.profiles.dates import HOUR

STEPS = (5, 10, 15, 20, 30, 60)
LONG_STEPS = range(2 * HOUR, 13 * HOUR, HOUR)  # a day's mean would have the sun shine at night
_SETTLED_RUN = 4  # equal distances in a row that show a step rather than gaps


def long_step(times: np.ndarray) -> int | None:
    """The step of several hours that nearly all times keep. Among hours, such a one is a gap."""
    distances, counts = np.unique(np.diff(np.unique(times)), return_counts=True)
    if counts.sum() < _SETTLED_RUN or counts.max() < 0.9 * counts.sum():
        return None
    step = int(distances[counts.argmax()])
    return step if step in LONG_STEPS else None


def until_next(starts: np.ndarray, filled: np.ndarray, step: int) -> np.ndarray:
    """Long steps, of which one is an hour shorter or longer when the clocks change."""
    distinct = np.unique(starts[filled])
    distances = np.diff(distinct, append=distinct[-1] + step)
    is_change = (abs(distances - step) == HOUR) & (distances > 0)
    lengths = np.where(is_change, distances, step)
    return lengths[np.minimum(np.searchsorted(distinct, starts), len(distinct) - 1)]


def short_lengths(column: Column, times: np.ndarray, filled: np.ndarray) -> np.ndarray:
    """Each row's minutes: as the file states, or else the step that the rows around it keep."""
    distinct = np.unique(times[filled])
    distances = pd.Series(np.diff(distinct, append=distinct[-1] + 10 * HOUR))
    runs = distances.groupby((distances != distances.shift()).cumsum()).transform("size")
    settled = distances.where(
        (runs >= min(_SETTLED_RUN, len(distinct) - 1)) & distances.isin(STEPS)
    )
    if settled.isna().all():
        raise InputError(
            f"{column.place}: the values are mostly {distances.mode()[0]:,} minutes apart, or too "
            "few; give a full year in even steps of 5 minutes to 12 hours"
        )
    steps = settled.ffill().bfill().clip(upper=distances).to_numpy(np.int64)
    positions = np.minimum(np.searchsorted(distinct, times), len(distinct) - 1)
    lengths = steps[positions]
    if column.timeline.lengths is not None:
        stated = column.timeline.lengths[column.rows]
        fits = np.isin(stated, STEPS) & (stated <= distances.to_numpy()[positions])
        lengths = np.where(fits, stated, lengths).astype(np.int64)
    if (odd := filled & ~np.isin(lengths, STEPS)).any():
        place = column.grid.place(column.rows[odd.argmax()], column.timeline.positions[0])
        raise InputError(
            f"{place}: this or the next time stamp is off the regular steps; correct it"
        )
    return lengths
