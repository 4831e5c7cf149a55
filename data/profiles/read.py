"""The hourly reader: from files to whichever series they hold, on one calendar."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles import names, period
from remind_dieter.data.profiles.alignment import on_one_calendar
from remind_dieter.data.profiles.choices import SERIES, ProfileChoices
from remind_dieter.data.profiles.columns import Column
from remind_dieter.data.profiles.files import MAX_BYTES, sheets_of
from remind_dieter.data.profiles.flags import checked
from remind_dieter.data.profiles.hourly import hourly_values, lacks_capacity
from remind_dieter.data.profiles.intervals import Intervals, read_intervals
from remind_dieter.data.profiles.period import Window
from remind_dieter.data.profiles.selection import check_spelling, choose
from remind_dieter.data.profiles.workbooks import columns_in
from remind_dieter.data.text import read_bytes
from remind_dieter.data.validation import collecting, fold, listing, refuse


@dataclass(frozen=True)
class Origin:
    """Where a series came from, in words for the user."""

    column: str
    unit: str
    period: str


@dataclass
class Reading:
    table: pd.DataFrame = field(default_factory=pd.DataFrame)  # the series that were found
    origins: dict[str, Origin] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)  # generation without a capacity
    unused: list[str] = field(default_factory=list)  # names of the other columns


def read_profiles(paths: Sequence[Path], choices: ProfileChoices) -> Reading:
    choices = checked(choices)
    reading = Reading()
    unique = {Path(path).resolve(): Path(path) for path in paths}.values()
    columns = [column for path in unique for column in _file_columns(path, choices, reading)]
    series = _find_series(columns, choices, reading)
    windows = period.pick_windows(series, choices.year)
    hours = {}
    problems: list[str] = []
    for name, each in series.items():
        with collecting(problems):
            hours[name], repairs = hourly_values(name, each, windows[name], choices)
            reading.notes += [f"{name}: {note}" for note in (*each.notes, *repairs)]
            reading.origins[name] = _origin(each, windows[name])
    refuse(problems)
    reading.table = on_one_calendar(hours, series, windows, reading.notes)
    reading.notes = _merged(reading.notes)
    return reading


def _file_columns(path: Path, choices: ProfileChoices, reading: Reading) -> list[Column]:
    content = read_bytes(path, MAX_BYTES)
    key = str(path) if path.name in reading.sources else path.name
    reading.sources[key] = hashlib.sha256(content).hexdigest()
    return columns_in(path, sheets_of(path, content), choices, reading.notes)


def _find_series(
    columns: list[Column], choices: ProfileChoices, reading: Reading
) -> dict[str, Intervals]:
    series = {}
    problems: list[str] = []
    chosen: dict[str, list[Column]] = {}
    for name in (*SERIES, *choices.extra):
        with collecting(problems):
            chosen[name] = choose(name, columns, choices)
    unused = [column for column in columns if not any(column in c for c in chosen.values())]
    reading.unused = [column.name for column in unused]
    for name, found in chosen.items():
        with collecting(problems):
            if found:
                series[name] = _usable(name, read_intervals(name, found, choices), choices, reading)
            elif name not in choices.columns:
                _check_absent(name, unused, choices)
    for name in reading.left_out:
        del series[name]
    refuse(problems + ([] if series else list(reading.left_out.values())))
    _check_each_file_used(columns, chosen, choices, reading)
    return series


def _usable(name: str, series: Intervals, choices: ProfileChoices, reading: Reading) -> Intervals:
    period.check_full_year(series)
    if reason := lacks_capacity(name, series, choices):
        reading.left_out[name] = reason
    rank = series.columns[0].meaning[1] if name not in choices.selectors else names.PLAIN
    if name in choices.extra and fold(name) != fold(series.columns[0].name):
        series.notes.append(f"taken from {series.place}")
    elif rank == names.FORECAST:
        series.notes.append("there are no measured values, so a forecast was taken")
    elif rank == names.DOUBTFUL:
        series.notes.append(f"taken from {series.place}; --column {name}=NAME picks another")
    elif rank == names.ANY_WIND:
        series.notes.append(
            "plain wind was taken as onshore; --column Wind_off=NAME says otherwise"
        )
    return series


def _check_absent(name: str, unused: list[Column], choices: ProfileChoices) -> None:
    check_spelling(name, unused)
    if name in {*choices.units, *choices.capacities_mw, *choices.capacity_factors}:
        raise InputError(f"a flag is about {name}, but no column is; add --column {name}=NAME")


def _check_each_file_used(
    columns: list[Column],
    chosen: dict[str, list[Column]],
    choices: ProfileChoices,
    reading: Reading,
) -> None:
    """A file that adds nothing is a mistake, unless the user's own choices left it out."""
    used = {column.path for found in chosen.values() for column in found}
    for path in dict.fromkeys(column.path for column in columns if column.path not in used):
        own = [column for column in columns if column.path == path]
        if used and (choices.selectors or any(column.meaning[0] for column in own)):
            reading.notes.append(f"{path}: no column of this file was taken; --column picks one")
            continue
        raise InputError(
            f"{path}: found no values of {listing(SERIES)} in the columns "
            f"{listing(repr(column.name) for column in own)}; name one, as with --column load=NAME"
        )
    if not used:
        raise InputError("the files hold no column of values beside their times; add one")


def _origin(series: Intervals, window: Window) -> Origin:
    amounts = series.amounts
    steps = " and ".join(map(str, sorted(series.rows["length"].unique())))
    unit = amounts.unit + ("" if amounts.is_stated or not amounts.is_power else " (assumed)")
    unit += f" of {amounts.capacity_mw:,g} MW installed" if amounts.capacity_mw else ""
    zone = f" ({series.zone or 'no zone named'})"
    span = f"{series.when(window.start)} to {series.when(window.end)}{zone}"
    return Origin(
        series.place, f"{unit}, steps of {steps} minutes", span if series.is_dated else "no dates"
    )


def _merged(notes: list[str]) -> list[str]:
    """One note for all the series of which the same is said."""
    subjects: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        subject, _, text = note.partition(": ")
        subjects.setdefault(text, []).append(subject)
    return [f"{', '.join(each)}: {text}" for text, each in subjects.items()]
