"""The rows of the table `bounds`: which quantities they name, and which years they span."""

import re
from collections.abc import Iterator
from math import inf, isnan
from pathlib import Path

import pandas as pd

from remind_dieter.data.remind.layout import STORES

CAPACITY_GW, ADDITIONS_GW, GENERATION_TWH = QUANTITIES = (
    "capacity_gw",
    "additions_gw_per_year",
    "generation_twh",
)
_YEARS = re.compile(r"(\d{4})(?:[.,]0+)?\s*(?:(\+)|[-\u2013]\s*(\d{4}))?")


def year_span(text: str) -> tuple[int, float] | None:
    """The first and last year of 2030, 2030-2050 or 2030+."""
    if not (match := _YEARS.fullmatch(text.strip())):
        return None
    first, onwards, last = match.groups()
    return int(first), inf if onwards else int(last or first)


def bound_problems(table: pd.DataFrame, path: Path) -> list[str]:
    return [
        f"{path}, line {line}{fault}" for line, row in table.iterrows() for fault in _faults(row)
    ]


def _faults(row: pd.Series) -> Iterator[str]:
    if year_span(row["year"]) is None:
        yield f", column year: '{row['year']}' is no year; write 2030, 2030-2050 or 2030+"
    if row["min"] > row["max"]:
        yield f": min ({row['min']:g}) is above max ({row['max']:g}); swap or change them"
    is_bound = not (isnan(row["min"]) and isnan(row["max"]))
    if is_bound and row["tech"] in STORES and row["quantity"] in (ADDITIONS_GW, GENERATION_TWH):
        yield f": DIETER sizes {row['tech']} anew in each period; bound its {CAPACITY_GW}"
