"""The hourly series of REMIND's regions: which are shipped, and how countries make a region."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.choices import LOAD, SERIES, ProfileChoices
from remind_dieter.data.profiles.load import NO_CHOICES, SHIPPED, Profiles, load_profiles
from remind_dieter.data.profiles.weather import stacked
from remind_dieter.data.remind.regions import GERMANY
from remind_dieter.data.validation import listing

FOLDER = Path(__file__).with_name("europe")
# The countries behind each file of FOLDER. All are of one weather year, which is not that of
# germany.csv; so Germany has a file there too, for the merged regions that hold it.
COUNTRIES = {
    GERMANY: ("DE",),
    "FRA": ("FR",),
    "EWN": ("AT", "BE", "NL"),
    "ESW": ("ES", "PT"),
    "ESC": ("IT",),
    "ECE": ("CZ", "PL"),
    "ENC": ("DK",),
    "NEN": ("CH",),
}
EUROPE = (*COUNTRIES, "UKI", "ECS", "NES")
FETCHABLE = (*EUROPE, "CHA", "IND", "USA")
_SMALL_PARTS = {"ENC": "Denmark", "NEN": "Switzerland"}  # less than half of the region's load
NO_SERIES = Profiles(pd.DataFrame(columns=list(SERIES), dtype=float), {})


def region_series(
    region: str,
    members: Sequence[str] | None = None,
    paths: Sequence[Path] = (),
    choices: ProfileChoices = NO_CHOICES,
    *,
    needed: bool = True,
) -> Profiles:
    """The user's files, or else the shipped series; NO_SERIES if there are none and none `needed`.

    Files that hold only further columns go on top of this region's shipped year.
    """
    parts = tuple(members or (region,))
    if not paths:
        return shipped_series(region, parts, choices) if needed or _covered(parts) else NO_SERIES
    own = load_profiles(paths, choices)
    lacks_usual = SHIPPED.name in own.sources.keys() - {path.name for path in paths}
    if parts == (GERMANY,) or not lacks_usual:
        return own
    shipped = shipped_series(region, parts)
    files = {name: digest for name, digest in own.sources.items() if name != SHIPPED.name}
    table = stacked({year: each.assign(**shipped.table) for year, each in own.by_year.items()})
    return replace(
        own, table=table, sources=shipped.sources | files, notes=(*own.notes, *shipped.notes)
    )


def shipped_series(
    region: str, members: Sequence[str] | None = None, choices: ProfileChoices = NO_CHOICES
) -> Profiles:
    """One of the 21 regions, or the region that merges those in `members`."""
    parts = tuple(members or (region,))
    if parts == (GERMANY,):
        return load_profiles(choices=choices)
    covered = _covered(parts)
    if not covered:
        raise InputError(_none_shipped(region, parts))
    years = [load_profiles([FOLDER / f"{part}.csv"], choices) for part in covered]
    notes = tuple(_shortcomings(region, parts))
    if len(years) == 1:
        return replace(years[0], notes=(*notes, *years[0].notes))
    sources = {name: digest for year in years for name, digest in year.sources.items()}
    return Profiles(combined([year.table for year in years]), sources, notes)


def combined(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Areas as one. Loads add up; an availability is the mean of the areas that have it, weighted
    by their yearly load, as if each built plants in proportion to its demand."""
    whole = pd.DataFrame({LOAD: sum(table[LOAD] for table in tables)})
    for name in tables[0].columns.drop(LOAD):
        weights = [table[LOAD].sum() * table[name].any() for table in tables]
        total = sum(weight * table[name] for weight, table in zip(weights, tables, strict=True))
        whole[name] = total / (sum(weights) or 1.0)
    return whole


def _covered(parts: Sequence[str]) -> list[str]:
    """The parts with a file, if they can stand for the whole: most of it, and all in Europe."""
    covered = [part for part in parts if part in COUNTRIES]
    return covered if 2 * len(covered) > len(parts) and set(parts) <= set(EUROPE) else []


def _shortcomings(region: str, parts: Sequence[str]) -> list[str]:
    if len(parts) == 1 and parts[0] in _SMALL_PARTS:
        return [
            f"{region}: the shipped hourly series are those of {_SMALL_PARTS[parts[0]]} alone; "
            f"`remind-dieter fetch --region {parts[0]}` brings those of more countries"
        ]
    absent = [part for part in parts if part not in COUNTRIES]
    return [f"{region}: the shipped hourly series leave out {listing(absent)}"] if absent else []


def _none_shipped(region: str, parts: Sequence[str]) -> str:
    can_fetch = len(parts) == 1 and parts[0] in FETCHABLE
    source = (
        f"Download them with `remind-dieter fetch --region {parts[0]}`, or take your own files"
        if can_fetch
        else "Take your own files of load, solar and wind"
    )
    return (
        f"{region}: DIETER needs hourly series, and none are shipped for this region. {source}, "
        f"and name them with --profiles (in a world run: world.profiles.{region}). "
        "A run with --scheme uncoupled needs none."
    )
