"""Shiftable demand, such as vehicles and heat pumps: a buffer lies between intake and use."""

from typing import Any

import numpy as np
from gamspy import Card, Ord, Sum

from remind_dieter.models.dieter.equations.time import declare_calendar
from remind_dieter.models.dieter.shifting import shiftable_use
from remind_dieter.models.dieter.symbols import Source, Year, field
from remind_dieter.models.dieter.units import MW, STORED_MWH

GROUP = "shiftable"


def declare_shiftable(year: Year) -> None:
    h = year["h"]
    shift = year.set("shift", list(year.case.shiftable), "shiftable demands")
    use = year.parameter("d_shift", [shift, h], "use", MW, shiftable_use)
    C_SHIFT = year.variable("C_SHIFT", [shift, h], "intake", MW, upper=_each("max_mw", h))
    LEVEL = year.variable(
        "BUF_L", [shift, h], "buffer at the end of a step", STORED_MWH, upper=_each("buffer_mwh", h)
    )
    START = year.variable(
        "BUF_START", [shift], "buffer at the start", STORED_MWH, upper=field(GROUP, "buffer_mwh")
    )
    gain = year["duration"][h] * (C_SHIFT[shift, h] - use[shift, h])

    level = year.equation("eq_shift_level", [shift, h], "buffer from step to step", STORED_MWH)
    before = LEVEL[shift, h.lag(1)] + START[shift].where[Ord(h) == 1]
    level[shift, h] = LEVEL[shift, h] == before + gain

    year.use.append(Sum(shift, C_SHIFT[shift, h]))
    if year.steps.day is None:
        end = year.equation("eq_shift_end", [shift, h], "the year ends as it began", STORED_MWH)
        end[shift, h].where[Ord(h) == Card(h)] = LEVEL[shift, h] == START[shift]
    else:
        _declare_seasons(year, gain)


def _declare_seasons(year: Year, gain: Any) -> None:
    """As for a store, a second level adds up the typical days' gains through the calendar."""
    h, shift = year["h"], year["shift"]
    day, week, in_day, in_week = declare_calendar(year)
    GAIN = year.variable("BUF_GAIN", [shift, day], "change in a day", STORED_MWH, free=True)
    LEVEL = year.variable(
        "BUF_L_WEEK",
        [shift, week],
        "buffer at the end of a week",
        STORED_MWH,
        upper=_each("buffer_mwh", week),
    )

    daily = year.equation("eq_shift_gain", [shift, day], "change of buffer in a day", STORED_MWH)
    daily[shift, day] = GAIN[shift, day] == Sum(h.where[in_day[day, h]], gain)

    weekly = year.equation("eq_shift_week", [shift, week], "buffer from week to week", STORED_MWH)
    gained = Sum(day, in_week[week, day] * GAIN[shift, day])
    weekly[shift, week] = LEVEL[shift, week] == LEVEL[shift, week.lag(1, "circular")] + gained


def _each(key: str, times: Any) -> Source:
    """One key of each demand, repeated for every member of the set `times`."""
    count = len(times.records)
    return lambda case, steps: np.tile(field(GROUP, key)(case, steps), (count, 1)).T
