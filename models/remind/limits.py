"""The table `bounds`, period by period and in REMIND's units."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf, isnan

import pandas as pd

from remind_dieter.data import units
from remind_dieter.data.remind.bounds import ADDITIONS_GW, CAPACITY_GW, GENERATION_TWH, year_span
from remind_dieter.data.remind.layout import PLANT_GROUPS, STORES
from remind_dieter.data.remind.read import InputTables
from remind_dieter.data.validation import refuse
from remind_dieter.models.remind.periods import COUPLED_YEARS, PRESENT, YEARS

PER_UNIT = {
    CAPACITY_GW: units.GW_PER_TW,
    ADDITIONS_GW: units.GW_PER_TW,
    GENERATION_TWH: units.TWH_PER_TWA,
}


@dataclass(frozen=True)
class Limit:
    """What all rows say of one quantity in one period [TW, TW/a or TWa], and where they say it."""

    year: int
    tech: str
    quantity: str
    lower: float = 0.0
    upper: float = inf
    lower_source: str = ""
    upper_source: str = ""

    @property
    def label(self) -> str:
        return f"{self.tech}_{self.quantity}"

    @property
    def members(self) -> tuple[str, ...]:
        return PLANT_GROUPS.get(self.tech, (self.tech,))

    @property
    def is_store(self) -> bool:
        return self.tech in STORES

    def text(self, value: float) -> str:
        return f"{value * PER_UNIT[self.quantity]:.4g}"

    def __str__(self) -> str:
        return f"{self.quantity} of {self.tech} in {self.year}"


def prepare_limits(tables: InputTables) -> tuple[Limit, ...]:
    limits: dict[tuple[int, str, str], Limit] = {}
    problems = []
    for line, row in tables["bounds"].iterrows():
        place, (first, last) = tables.where("bounds", line), year_span(row["year"]) or (0, 0)
        years = [year for year in COUPLED_YEARS if first <= year <= last]
        if not years:
            periods = ", ".join(map(str, COUPLED_YEARS))
            problems.append(f"{place}: {row['year']} holds no period; give one of {periods}")
        for year in years if _applies(row["region"], tables) else ():
            key = (year, row["tech"], row["quantity"])
            limits[key] = _tightened(limits.get(key, Limit(*key)), row, place)
    refuse([*problems, *_contradictions(list(limits.values()))])
    return tuple(limit for limit in limits.values() if limit.lower_source or limit.upper_source)


def other_regions(tables: InputTables) -> list[str]:
    """The regions whose rows this run leaves out."""
    return sorted({name for name in tables["bounds"]["region"] if not _applies(name, tables)})


def covered(limits: tuple[Limit, ...], names: list[str]) -> pd.DataFrame:
    """Periods by technologies: whether one of the limits speaks of it."""
    frame = pd.DataFrame(False, list(YEARS), names)
    for limit in limits:
        if not limit.is_store:
            frame.loc[limit.year, list(limit.members)] = True
    return frame


def banned(limits: tuple[Limit, ...], quantity: str, names: list[str]) -> pd.DataFrame:
    """Periods by technologies: whether the quantity must be zero. The present cannot be undone."""
    bans = (one for one in limits if (one.quantity, one.upper) == (quantity, 0))
    return covered(tuple(ban for ban in bans if ban.year > PRESENT), names)


def _applies(region: str, tables: InputTables) -> bool:
    return region in ("", tables.region)


def _tightened(limit: Limit, row: pd.Series, place: str) -> Limit:
    lower, upper = (row[side] / PER_UNIT[limit.quantity] for side in ("min", "max"))
    if not isnan(lower) and lower >= limit.lower:
        limit = replace(limit, lower=lower, lower_source=place)
    return replace(limit, upper=upper, upper_source=place) if upper < limit.upper else limit


def _contradictions(limits: list[Limit]) -> Iterator[str]:
    for low in filter(lambda limit: limit.lower, limits):
        for high in limits:
            same = (low.year, low.quantity) == (high.year, high.quantity)
            if same and set(low.members) <= set(high.members) and low.lower > high.upper:
                yield (
                    f"{low.lower_source}: the least {low} ({low.text(low.lower)}) is above the "
                    f"most that {high.upper_source} allows ({high.text(high.upper)}); change one"
                )
