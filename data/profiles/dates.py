"""Time stamps in the ways that providers and spreadsheets write them."""

import datetime as dt
import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from remind_dieter.data.profiles import zone_names
from remind_dieter.data.profiles.vocabulary import MONTHS, words

HOUR, DAY = 60, 1440  # all times are whole minutes since 1970
EPOCH = dt.date(1970, 1, 1)
FIRST_YEAR, LAST_YEAR = 1900, 2200

_DATE = (
    r"\d{1,4}[-./] ?\d{1,2}[-./] ?\d{1,4}\.?|(?:19|2[01])\d{6}|\d{4}年\d\d?月\d\d?日"
    r"|\d{1,2}(?:st|nd|rd|th)?[-. /]*[^\W\d_]{3,9}[-., /]*(?:\d{4}|\d\d)"
    r"|[^\W\d_]{3,9}[-. /]*\d{1,2}(?:st|nd|rd|th)?[-, /]+(?:\d{4}|\d\d)"
)
_DAY_AND_REST = re.compile(rf"(?:[^\W\d_]{{2,10}}\.?,? )??({_DATE})(?:[T ,_:]*)(.*)")
_CLOCK = re.compile(
    r"(\d{1,2})(?:(?:[ab]?:|[.h時时])?(\d\d)(?::?(\d\d)(?:[.,]\d+)?)?)?"
    r" ?(?:([ap])\.?m\b\.?|uhr|[時时分])?"
    r" ?\(?(z\b|[a-z][a-z/_ ]{0,38}[a-z])? ?(?:([-+])(\d\d?):?(\d\d)?)?\)?"
    r"(?: ?[\[(]?[a-z][a-z/_ ]{2,38}[\])]?(?(6)|(?!)))?",  # a name may follow an offset
    re.IGNORECASE,
)
_RANGE = re.compile(r" (?:-|–|to|bis) |[–~〜～]|(?<=:\d\d)/(?=\d{4})")
_ORDERS = ((2, 1, 0), (2, 0, 1), (0, 1, 2))  # where year, month and day stand


class UnreadableError(ValueError):
    def __init__(self, position: int, reason: str) -> None:
        super().__init__(reason)
        self.position = position


@dataclass(frozen=True)
class Stamps:
    minutes: np.ndarray  # as written, before any zone
    offsets: np.ndarray | None = None  # to UTC in minutes, where each stamp states it
    zone_text: str = ""  # such as CET, after the stamps
    counts_to_24: bool = False  # the stamps mark the ends of their intervals


def is_date(text: str) -> bool:
    found = _DAY_AND_REST.fullmatch(split_range(text)[0])
    if not found or text.replace(".", "", 1).isdecimal():
        return False
    return any(_day(found[1], order) is not None for order in _ORDERS)


def is_clock(text: str) -> bool:
    return ":" in text and _clock(split_range(text)[0]) is not None


def has_clock(text: str) -> bool:
    found = _DAY_AND_REST.fullmatch(text)
    return bool(found and (_clock(found[2]) or [0])[0])


def split_range(text: str) -> tuple[str, str]:
    """Start and end of "01.01.2020 00:00 - 01.01.2020 01:00"; the end may be empty."""
    start, *end = _RANGE.split(text, maxsplit=1)
    return start.strip(), end[0].strip() if end else ""


def read_stamps(texts: Sequence[str]) -> Stamps:
    dates, clocks = [], []
    for position, text in enumerate(texts):
        found = _DAY_AND_REST.fullmatch(text)
        clock = found and _clock(found[2])
        if not found or not clock:
            raise UnreadableError(position, "is not a time stamp; write it as 2019-12-31 23:00")
        dates.append(found[1])
        clocks.append(clock)
    minutes = np.array([clock[0] for clock in clocks], dtype=np.int64)
    zones = {clock[2] for clock in set(clocks)}
    named = zone_names.offsets_of(zones)
    offsets = _offsets([named.get(zone) if at is None else at for _, at, zone in clocks])
    return Stamps(_days(dates) * DAY + minutes, offsets, " ".join(sorted(zones)), DAY in minutes)


def minutes_of_day(texts: Sequence[str]) -> np.ndarray:
    """The time of day in stamps or bare times; NaN where there is none."""
    found = (_DAY_AND_REST.fullmatch(text) or (text, "", text) for text in texts)
    clocks = (_clock(parts[2]) if parts[0] else None for parts in found)
    return np.array([clock[0] if clock else np.nan for clock in clocks], dtype=float)


def show(minutes: int) -> str:
    return str(np.datetime64(int(minutes), "m")).replace("T", " ")


@functools.lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[int, int | None, str] | None:
    """Minute of the day, offset to UTC and name of the zone."""
    if not text:
        return 0, None, ""  # spreadsheets drop 00:00
    found = _CLOCK.fullmatch(text)
    if not found:
        return None
    hour, minute, second = (int(part or 0) for part in found.group(1, 2, 3))
    half, zone, sign = (part and part.upper() for part in found.group(4, 5, 6))
    if zone and not (re.fullmatch(r"Z|[A-Z]{3,9}|\S*/\S+", zone) or zone_names.zone_called(zone)):
        return None
    if minute > 59 or second > 60 or hour * HOUR + minute > DAY or (half and hour > 12):
        return None
    hour = hour % 12 + 12 * (half == "P") if half else hour
    offset = 0 if zone in ("Z", "UTC") else None
    if sign:
        offset = int(f"{sign}1") * (int(found[7]) * HOUR + int(found[8] or 0))
    return hour * HOUR + minute + (second >= 30), offset, zone or ""


def _offsets(offsets: list[int | None]) -> np.ndarray | None:
    distinct = set(offsets)
    if distinct == {None} or len(distinct) > 12:  # 05:00-06:00 is a range, not an offset
        return None
    if None in distinct:
        raise UnreadableError(offsets.index(None), "lacks the UTC offset that others have; add it")
    return np.array(offsets, dtype=np.int64)


def _days(dates: list[str]) -> np.ndarray:
    """Days since 1970, in the one order of year, month and day that suits the whole column."""
    distinct = list(dict.fromkeys(dates))
    readings = [{text: _day(text, order) for text in distinct} for order in _ORDERS]
    fewest = min(readings, key=lambda reading: list(reading.values()).count(None))
    for text in (text for text, day in fewest.items() if day is None):
        reason = "is not a date, or orders day and month unlike the others; write it as 2019-12-31"
        raise UnreadableError(dates.index(text), reason)
    complete = [[day for day in r.values() if day is not None] for r in readings]
    options = sorted({tuple(d) for d in complete if len(d) == len(distinct)}, key=np.ptp)
    # The wrong order scatters consecutive days over months or decades.
    if len(options) > 1 and 2 * np.ptp(options[0]) >= np.ptp(options[1]):
        two_ways = next(t for t, a, b in zip(distinct, *options[:2], strict=True) if a != b)
        reason = "can be read day first or month first; write dates as 2019-12-31"
        raise UnreadableError(dates.index(two_ways), reason)
    if (swapped := _first_swapped(options[0])) is not None:
        reason = (
            "has day and month swapped, as in a spreadsheet of another language; use the original"
        )
        raise UnreadableError(dates.index(distinct[swapped]), reason)
    lookup = dict(zip(distinct, options[0], strict=True))
    return np.array([lookup[text] for text in dates], dtype=np.int64)


def _first_swapped(days: Sequence[int]) -> int | None:
    """Finds rows that only look unsorted, because days 1 to 12 were taken for months."""
    if np.all(np.diff(days) >= 0):
        return None
    dates = (EPOCH + dt.timedelta(day) for day in days)
    swapped = [
        ((d.replace(month=d.day, day=d.month) if d.day <= 12 else d) - EPOCH).days for d in dates
    ]
    if np.all(np.diff(swapped) > 0):
        return int(np.argmax(np.array(days) != swapped))
    return None


def _day(text: str, order: tuple[int, int, int]) -> int | None:
    numbers = re.findall(r"\d+", text)
    if text.isdecimal():
        year, month, day = text[:4], text[4:6], text[6:]
    elif len(numbers) == 2:
        name = max(re.findall(r"[^\W\d_]+", text), key=len)
        month = str(next((i for i, form in enumerate(MONTHS, 1) if form.match(words(name))), 0))
        day, year = numbers
    else:
        year, month, day = numbers if len(numbers[0]) == 4 else (numbers[i] for i in order)
    full_year = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
    try:
        date = dt.date(full_year, int(month), int(day))
    except ValueError:
        return None
    return (date - EPOCH).days if FIRST_YEAR <= full_year <= LAST_YEAR else None
