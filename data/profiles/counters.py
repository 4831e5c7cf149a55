"""Columns that count hours, or the periods of a day."""

import re
from collections import Counter

import numpy as np

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles import vocabulary
from remind_dieter.data.profiles.kinds import HOUR_LABEL, Kind
from remind_dieter.data.profiles.layout import Grid
from remind_dieter.data.profiles.vocabulary import words

_SURELY_HOURS = re.compile(r"hours?( .*)?|stunde|time|(time ?)?step|snapshot")
_HOUR_NUMBER = re.compile(r"(\d{1,7}|[1-8][., '’]\d{3})(?:[.,]0{1,2})?")  # 7, 7.0 or 8,760
# 7, h7 or 7.0; 06-07; and 2A or 2* for the hour that autumn doubles
_PERIOD = re.compile(
    r"(?i)(?:h|[st]?p|q)? ?(\d{1,3})(?:[.,]0+)?(?: ?[-–] ?\d\d?| ?([abx*])|[時时])?"
)


def hour_columns(grid: Grid) -> list[int]:
    """The numbers that count hours, the likeliest first."""
    found = [p for p in grid.positions(Kind.NUMBER) if p in grid.cells and _counts_hours(grid, p)]
    return sorted(found, key=lambda p: (not _SURELY_HOURS.fullmatch(words(grid.names[p])), -p))


def _counts_hours(grid: Grid, position: int) -> bool:
    name = words(grid.names[position])
    if _SURELY_HOURS.fullmatch(name) and vocabulary.HOUR.fullmatch(name):
        return True
    if name:
        return bool(vocabulary.HOUR.fullmatch(name)) and _counts(grid, position)
    texts = set(grid.texts(position))
    whole = all(text.isdecimal() for text in texts)
    return whole and len(texts) > 23 and max(map(int, texts)) < 1.01 * len(texts) + 3


def _counts(grid: Grid, position: int) -> bool:
    """HR is also Croatia, and SP Spain. A counter starts low and takes its values evenly."""
    found = map(_HOUR_NUMBER.fullmatch, grid.texts(position))
    times = Counter(int(re.sub(r"\D", "", match[1])) for match in found if match)
    if len(times) < 2 or min(times) > 24 or times.total() < 0.9 * len(grid.lines):
        return False
    counts = np.array([times[number] for number in sorted(times)])
    return bool((abs(np.diff(counts)) <= 0.1 * counts[1:]).mean() > 0.8)


def named(grid: Grid, pattern: re.Pattern[str]) -> list[int]:
    """The columns of whole numbers that have such a name."""
    return [
        position
        for position, cells in grid.cells.items()
        if pattern.fullmatch(words(grid.names[position]))
        and len(set(cells)) <= 366
        and np.mean([text.isdecimal() for text in grid.texts(position)[:200]]) > 0.9
    ]


def within_day(grid: Grid) -> list[int]:
    """What counts within a day: one column, or the hour and then its part."""
    labelled = [p for p in grid.positions(Kind.HOUR, Kind.TEXT) if _has_period_labels(grid, p)]
    hours = [*hour_columns(grid), *labelled]
    hours.sort(key=lambda position: len(set(grid.cells[position])) > 300)  # those of the year
    periods = [p for p in named(grid, vocabulary.PERIOD) if _counts(grid, p)]
    for position in (*periods, *named(grid, vocabulary.MINUTE)):
        count = len(set(grid.cells[position]))
        if hours and count in (2, 3, 4, 6, 12) and _varies_within(grid, position, hours[0]):
            return [hours[0], position]
        if position in periods and (count > 25 or not hours):
            return [position]
    return hours[:1] or [p for p in grid.positions(Kind.NUMBER) if _fills_a_day(grid, p)][:1]


def _fills_a_day(grid: Grid, position: int) -> bool:
    """Whatever its name, a column that counts to 24, 48 or 96 again and again is the period."""
    count = len(set(grid.cells.get(position, ())))
    return count in (24, 25, 48, 50, 96, 100) and _counts(grid, position)


def _varies_within(grid: Grid, part: int, hour: int) -> bool:
    first = grid.cells[hour][0]
    pairs = zip(grid.cells[hour][:500], grid.cells[part], strict=False)
    return len({value for each, value in pairs if each == first}) > 1


def _has_period_labels(grid: Grid, position: int) -> bool:
    name = words(grid.names[position])
    is_named = vocabulary.HOUR.fullmatch(name) or vocabulary.PERIOD.fullmatch(name)
    return bool(is_named and _PERIOD.fullmatch(grid.texts(position)[0]))


def period_numbers(grid: Grid, positions: list[int]) -> np.ndarray:
    """Each row's number within its day, as written. A repeated hour, such as 2A, is 2.1."""
    texts = grid.texts(positions[0])
    numbers = {}
    for text in dict.fromkeys(texts):
        if not (found := _PERIOD.fullmatch(text)):
            place = grid.place(texts.index(text), positions[0])
            raise InputError(f"{place}: '{text[:40]}' is no hour or period of a day; correct it")
        numbers[text] = int(found[1]) + {"": 0, "b": 0.2}.get((found[2] or "").lower(), 0.1)
    own = np.array([numbers[text] for text in texts], float)
    if len(positions) == 1:
        return own
    parts, rank = np.unique(period_numbers(grid, positions[1:]), return_inverse=True)
    return (own // 1 - own.min()) * len(parts) + rank + 1


def hours_of_year(grid: Grid, position: int) -> np.ndarray:
    hours = []
    for row, text in enumerate(grid.texts(position)):
        found = HOUR_LABEL.fullmatch(text) or _HOUR_NUMBER.fullmatch(text)
        if not found:
            place = grid.place(row, position)
            raise InputError(f"{place}: '{text[:40]}' is not the number of an hour; correct it")
        hours.append(int(re.sub(r"\D", "", found[1])))
    return np.array(hours, dtype=np.int64)
