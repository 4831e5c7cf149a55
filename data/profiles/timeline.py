"""Finds the columns that say when each row is, and reads them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from remind_dieter.data.errors import InputError
from remind_dieter.data.numerals import read_numbers
from remind_dieter.data.profiles import counters, dates, vocabulary
from remind_dieter.data.profiles.dates import DAY, HOUR, Stamps
from remind_dieter.data.profiles.kinds import Kind
from remind_dieter.data.profiles.layout import Grid
from remind_dieter.data.profiles.names import recognise
from remind_dieter.data.profiles.settlement import Periods
from remind_dieter.data.profiles.vocabulary import words
from remind_dieter.data.profiles.zones import zone_in

_BOOKKEEPING = re.compile(r"update|created|publi[sckz]|revision|aktuali|mise a jour|actualiza")
_EXCEL_1970 = 25569


@dataclass(frozen=True)
class Timeline:
    """Time stamps, or else the numbers of the hours, or neither."""

    positions: tuple[int, ...] = ()
    stamps: Stamps | None = None
    lengths: np.ndarray | None = None  # of the intervals in minutes; NaN where not stated
    hours: np.ndarray | None = None
    marks_ends: bool = False
    periods: Periods | None = None

    @property
    def keys(self) -> np.ndarray | None:
        return self.stamps.minutes if self.stamps else self.hours


def read_timeline(grid: Grid) -> Timeline:
    positions, texts = _date_texts(grid)
    if not positions:
        return _counted(grid)
    if _has_clock(texts):
        return _stamped(grid, positions, texts)
    if clocks := sorted(grid.positions(Kind.CLOCK), key=lambda position: _ends(grid, position)):
        return _stamped(grid, [*positions, clocks[0]], _joined(texts, grid.texts(clocks[0])))
    if not (within := counters.within_day(grid)):
        return _stamped(grid, positions, texts) if len(positions) == 1 else _counted(grid)
    return _in_periods(grid, positions, texts, within)


def _stamped(grid: Grid, positions: list[int], texts: list[str]) -> Timeline:
    starts, ends = texts, [""]
    if dates.split_range(texts[0])[1]:
        starts, ends = map(list, zip(*map(dates.split_range, texts), strict=True))
    elif end := [p for p in grid.positions(Kind.DATE, Kind.CLOCK) if _ends(grid, p)]:
        ends = ends if end[-1] in positions else grid.texts(end[-1])
    stamps = _read(grid, positions[0], starts)
    if not stamps.zone_text and ends[0].endswith(")"):
        stamps = replace(stamps, zone_text=ends[0].rpartition("(")[2])
    zone = [] if stamps.zone_text or stamps.offsets is not None else _zone_columns(grid)[:1]
    if zone:
        pairs = zip(stamps.minutes, grid.texts(zone[0]), strict=True)
        named = _read(grid, zone[0], [f"{dates.show(minute)} {name}" for minute, name in pairs])
        stamps = replace(named, counts_to_24=stamps.counts_to_24)
    lengths = (dates.minutes_of_day(ends) - stamps.minutes) % DAY if any(ends) else None
    marks_ends = stamps.counts_to_24 or _ends(grid, positions[-1]) or _ends_at_new_year(stamps)
    return Timeline((*positions, *zone), stamps, lengths, marks_ends=marks_ends and lengths is None)


def _in_periods(grid: Grid, positions: list[int], days: list[str], within: list[int]) -> Timeline:
    """A date, and the number of the hour or settlement period on that day."""
    numbers = counters.period_numbers(grid, within)
    midnights = _read(grid, positions[0], days)
    periods = Periods.of(midnights.minutes, numbers)
    is_hour = len(within) == 1 and not vocabulary.PERIOD.fullmatch(words(grid.names[within[0]]))
    is_sparse = periods is None or periods.lengths.max() > HOUR
    if is_hour and (is_sparse or (_ends(grid, within[0]) and numbers.min() == 0)):
        return _stamped(grid, [*positions, *within], _joined(days, grid.texts(within[0])))
    if periods is None:
        raise InputError(
            f"{grid.source}, column '{grid.label(within[-1])}': the periods do not fill their "
            "days; count 24, 48 or 96 a day from 1, or give time stamps"
        )
    _check_periods(grid, within[0], periods)
    stamps = Stamps(periods.clock)
    return Timeline((*positions, *within), stamps, periods.lengths, periods=periods)


def _check_periods(grid: Grid, position: int, periods: Periods) -> None:
    start = periods.clock - periods.midnights
    for row in np.flatnonzero((start < 0) | (start >= DAY + HOUR))[:1]:
        text = grid.texts(position)[row]
        raise InputError(f"{grid.place(row, position)}: a day has no period {text}; correct it")


def _read(grid: Grid, position: int, texts: list[str]) -> Stamps:
    try:
        return dates.read_stamps(texts)
    except dates.UnreadableError as error:
        place = grid.place(error.position, position)
        raise InputError(f"{place}: '{texts[error.position][:40]}' {error}") from None


def _zone_columns(grid: Grid) -> list[int]:
    """A plain "zone" is a bidding zone, and EST in it is Estonia."""
    return [
        position
        for position in grid.positions(Kind.TEXT)
        if re.fullmatch(r"time ?zone|tz|zeitzone", words(grid.names[position]))
        and all(map(zone_in, {text for text in grid.texts(position) if text != "WEST"}))
    ]


def _ends(grid: Grid, position: int) -> bool:
    return bool(vocabulary.END.search(words(grid.names[position])))


def _ends_at_new_year(stamps: Stamps) -> bool:
    """From 00:15 on 1 January to 00:00 on 1 January, as meters stamp their readings."""
    first, last = dates.show(stamps.minutes.min()), dates.show(stamps.minutes.max())
    is_first_end = "01-01 00:00" < first[5:] <= "01-01 00:30"
    if "01-01 02:00" <= first[5:] <= "01-01 12:00":  # as the first of several long steps
        is_first_end = np.ptp(np.unique(stamps.minutes)[:2]) == stamps.minutes.min() % DAY
    return is_first_end and last[5:] == "01-01 00:00"


def _date_texts(grid: Grid) -> tuple[list[int], list[str]]:
    """Each row's date, perhaps with its time, from however many columns it takes."""
    days = [p for p in grid.positions(Kind.DATE) if not _BOOKKEEPING.search(words(grid.names[p]))]
    if not days:
        return _from_parts(grid) or _from_numbers(grid) or ([], [])
    day = min(days, key=lambda position: _preference(grid, position))
    return [day], grid.texts(day)


def _joined(days: list[str], times: list[str]) -> list[str]:
    only = {day: re.sub(r"[ T]0?0:00(:00(\.0+)?)?Z?$", "", day) for day in set(days)}
    return [f"{only[day]} {time}" for day, time in zip(days, times, strict=True)]


def _preference(grid: Grid, position: int) -> tuple[bool, bool, bool]:
    """Best is the start of the interval, with the time of day, in UTC."""
    is_utc = "utc" in words(grid.names[position])
    return not _has_clock(grid.cells[position]), _ends(grid, position), not is_utc


def _has_clock(cells: Sequence[Any]) -> bool:
    sample = [*cells[:50], *cells[:: len(cells) // 50 + 1]]
    return any(dates.has_clock(dates.split_range(str(cell).strip(" '"))[0]) for cell in sample)


def _from_parts(grid: Grid) -> tuple[list[int], list[str]] | None:
    """Columns of year, month and day, beside one that says when on that day."""
    parts = (vocabulary.YEAR, vocabulary.MONTH, vocabulary.DAY)
    found = [counters.named(grid, part) for part in parts]
    if not all(found) or not (grid.positions(Kind.CLOCK) or counters.within_day(grid)):
        return None
    positions = [matches[0] for matches in found]
    return positions, list(map("-".join, zip(*map(grid.texts, positions), strict=True)))


def _from_numbers(grid: Grid) -> tuple[list[int], list[str]] | None:
    """Stamps as 201901010000, as seconds or milliseconds since 1970, or as a spreadsheet's days."""
    for position in grid.positions(Kind.NUMBER):
        name = words(grid.names[position])
        is_time = vocabulary.TIME.search(name) or name == "snapshot"
        is_named = is_time or vocabulary.DATE.search(name)
        if not is_named or recognise(name)[0] or position not in grid.cells:
            continue
        texts = grid.texts(position)
        if re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d(\d\d){0,3}", texts[0]):
            return [position], texts
        if is_time and (numbers := _floats(grid, position)).min() > _EXCEL_1970:
            return [position], _serial_texts(numbers)
    return None


def _serial_texts(numbers: np.ndarray) -> list[str]:
    size = np.median(numbers)
    zone = "Z" if size > 1e6 else ""
    minutes = numbers / (60 if size < 1e11 else 60_000) if zone else (numbers - _EXCEL_1970) * DAY
    return [f"{dates.show(minute)}{zone}" for minute in np.clip(minutes, 0, 1e9).round()]


def _counted(grid: Grid) -> Timeline:
    for position in grid.positions(Kind.HOUR) or counters.hour_columns(grid):
        hours = counters.hours_of_year(grid, position)
        if hours.max() > 25 or len(hours) <= 25:  # the hour of the day says nothing without a date
            return Timeline((position,), hours=hours)
    return Timeline()


def _floats(grid: Grid, position: int) -> np.ndarray:
    numbers, _ = read_numbers(grid.cells[position], {"."}, "")
    if np.isnan(numbers).any():
        place = grid.place(int(np.isnan(numbers).argmax()), position)
        raise InputError(f"{place}: this is not a time stamp; write it as 2019-12-31 23:00")
    return numbers
