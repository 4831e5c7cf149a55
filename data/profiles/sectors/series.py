"""Adds the sectors' series to the profiles: the user's own columns, or else the shipped ones."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.choices import YEAR_LENGTHS, ProfileChoices
from remind_dieter.data.profiles.files import MAX_BYTES, sheets_of
from remind_dieter.data.profiles.load import SHIPPED as USUAL_SERIES
from remind_dieter.data.profiles.load import Profiles
from remind_dieter.data.profiles.period import LEAP_DAY
from remind_dieter.data.profiles.sectors import HEAT, VEHICLES
from remind_dieter.data.profiles.vocabulary import words
from remind_dieter.data.profiles.weather import unstacked
from remind_dieter.data.profiles.workbooks import columns_in
from remind_dieter.data.remind.regions import GERMANY
from remind_dieter.data.text import read_bytes
from remind_dieter.data.validation import fold, listing

SHIPPED = Path(__file__).with_name("germany_sectors.csv")
TEMPERATURE = "temperature"
HOURS_PER_DAY = 24
_COLUMNS = {VEHICLES: (VEHICLES,), HEAT: (HEAT, TEMPERATURE)}
_SINK_CELSIUS = 50.0  # of dieterpy's heat pumps
_LEAST_LIFT, _TYPICAL_LIFT = 15.0, 50.0  # kelvin
_HEATING_BELOW = 15.0  # a day's mean, in °C
_MOST_CELSIUS = 60.0


def asking_for_sectors(
    paths: Sequence[Path], choices: ProfileChoices, sectors: Collection[str]
) -> ProfileChoices:
    """The choices with which the reader also takes those of the sectors' columns that exist."""
    wanted = tuple(column for sector in sectors for column in _COLUMNS[sector])
    if not wanted:
        return choices
    probe = replace(choices, extra=(*choices.extra, *wanted))
    held = set(map(fold, choices.columns))
    for path in map(Path, paths):
        columns = columns_in(path, sheets_of(path, read_bytes(path, MAX_BYTES)), probe, [])
        held |= {_plain(column.name) for column in columns}
        named = {_plain(name) for column in columns for name in column.grid.names}
        for name in sorted(named.intersection(wanted) - held):
            raise InputError(f"{path}: the column {name} has no numbers; write them as in -2.5")
    return replace(choices, extra=(*choices.extra, *(name for name in wanted if name in held)))


def _plain(name: str) -> str:
    """Without its unit in brackets."""
    return words(name.replace("[", "(").partition("(")[0])


def with_sectors(profiles: Profiles, sectors: Collection[str], region: str) -> Profiles:
    """Each sector gets a column with the shape of its electricity. A repeat changes nothing."""
    table = profiles.table
    if not sectors or table.empty:
        return profiles
    _check(table, sectors, listing(profiles.sources))
    shapes = {name: table.get(name, _absent(name, table)) for name in sectors}
    absent = [name for name in sectors if name not in table]
    if HEAT in sectors and (TEMPERATURE in table or HEAT in absent):
        celsius = table.get(TEMPERATURE, _shipped_on(table, TEMPERATURE))
        shapes[HEAT] = _through_heat_pumps(np.asarray(shapes[HEAT]), np.asarray(celsius))
    source = {SHIPPED.name: hashlib.sha256(SHIPPED.read_bytes()).hexdigest()} if absent else {}
    return replace(
        profiles,
        table=table.drop(columns=TEMPERATURE, errors="ignore").assign(**shapes),
        sources=profiles.sources | source,
        notes=(*profiles.notes, *_notes(profiles, absent, region)),
    )


def _through_heat_pumps(heat: np.ndarray, celsius: np.ndarray) -> np.ndarray:
    """At a constant share of Carnot's efficiency, electricity per heat grows with the lift."""
    return heat * np.maximum(_SINK_CELSIUS - celsius, _LEAST_LIFT) / _TYPICAL_LIFT


def _absent(name: str, table: pd.DataFrame) -> np.ndarray:
    if name == HEAT and TEMPERATURE in table:
        return _heat_at(table[TEMPERATURE].to_numpy())
    return _shipped_on(table, name)


def _heat_at(celsius: np.ndarray) -> np.ndarray:
    """For each hour of the day, the shipped year's line from a day's coldness to its heat."""

    def terms(hourly: np.ndarray) -> np.ndarray:
        cold = np.maximum(_HEATING_BELOW - hourly.reshape(-1, HOURS_PER_DAY).mean(axis=1), 0.0)
        return np.column_stack([np.ones(len(cold)), cold])

    known = _shipped()
    heat = known[HEAT].to_numpy(float).reshape(-1, HOURS_PER_DAY)
    lines = np.linalg.lstsq(terms(known[TEMPERATURE].to_numpy()), heat)[0]
    return np.maximum(terms(celsius) @ lines, 0.0).ravel()


def _shipped_on(table: pd.DataFrame, name: str) -> np.ndarray:
    """The same in each weather year. A leap year has 28 February twice."""
    values = _shipped()[name].to_numpy(float)
    leap = np.insert(values, LEAP_DAY.start, values[: LEAP_DAY.start][-HOURS_PER_DAY:])
    lengths = map(len, unstacked(table).values())
    return np.concatenate([leap if hours == max(YEAR_LENGTHS) else values for hours in lengths])


@cache
def _shipped() -> pd.DataFrame:
    return pd.read_csv(SHIPPED, float_precision="round_trip")


def _check(table: pd.DataFrame, sectors: Collection[str], files: str) -> None:
    for name in (name for name in sectors if name in table):
        if table[name].min() < 0 or not table[name].any():
            raise InputError(
                f"{files}: the column {name} is negative in some hour, or zero in all; "
                "give what is used in each hour, in any unit"
            )
    extreme = table[TEMPERATURE].abs().max() if HEAT in sectors and TEMPERATURE in table else 0.0
    if extreme > _MOST_CELSIUS:
        raise InputError(f"{files}: the {TEMPERATURE} reaches {extreme:g}; give it in °C")


def _notes(profiles: Profiles, absent: list[str], region: str) -> list[str]:
    notes = []
    if HEAT in absent and TEMPERATURE in profiles.table:
        notes.append(f"{HEAT}: derived from the {TEMPERATURE}, as for German homes")
    elif HEAT in absent and (region != GERMANY or USUAL_SERIES.name not in profiles.sources):
        notes.append(
            f"{HEAT}: the shipped German year, whose cold spells are not those of these series "
            f"for {region}; add a column {HEAT} or {TEMPERATURE} with --profiles"
        )
    if VEHICLES in absent and region != GERMANY:
        notes.append(
            f"{VEHICLES}: {region} charges by the German day, on the clock of its series; "
            f"add a column {VEHICLES} with --profiles"
        )
    return notes
