"""The time steps. Each hourly variable is the mean over its step."""

from typing import Any

import numpy as np

from remind_dieter.models.dieter.symbols import Year
from remind_dieter.models.dieter.units import HOURS, HOURS_OF_YEAR, SHARE


def declare_time(year: Year) -> None:
    h = year.set("h", [f"h{number}" for number in range(1, len(year.steps) + 1)], "time steps")
    year.parameter(
        "weight", [h], "hours that a step stands for", HOURS_OF_YEAR, lambda _, steps: steps.weight
    )
    year.parameter("hours", [], "length of the year", HOURS_OF_YEAR, lambda _, steps: steps.hours)
    if year.case.storage or year.case.shiftable:
        year.parameter("duration", [h], "length of a step", HOURS, lambda _, steps: steps.duration)


def declare_calendar(year: Year) -> tuple[Any, ...]:
    """`day`, `week`, `in_day` and `in_week`, which place typical days in the year."""
    if "week" not in year:
        weeks, days = year.steps.days_in_week().shape
        day = year.set("day", [f"d{number + 1}" for number in range(days)], "typical days")
        week = year.set("week", [f"w{number + 1}" for number in range(weeks)], "weeks of the year")
        year.parameter(
            "in_day",
            [day, year["h"]],
            "1 for a day's steps",
            SHARE,
            lambda _, s: np.eye(days)[:, s.day],
        )
        year.parameter(
            "in_week", [week, day], "times a day occurs", SHARE, lambda _, s: s.days_in_week()
        )
    return tuple(year[name] for name in ("day", "week", "in_day", "in_week"))
