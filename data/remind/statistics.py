"""The statistics that a run's first periods are set against."""

import pandas as pd

from remind_dieter.data.remind.read import SHIPPED
from remind_dieter.data.tables import read_table

_FILES = {"DEU": SHIPPED / "germany" / "statistics.csv"}


def read_statistics(region: str) -> dict[str, pd.DataFrame]:
    """Years by names, for each quantity; none for a region without statistics."""
    if region not in _FILES:
        return {}
    table = read_table(_FILES[region], ("quantity", "name"), ("year", "value")).astype(
        {"year": int}
    )
    return {
        str(quantity): rows.pivot(index="year", columns="name", values="value")
        for quantity, rows in table.groupby("quantity")
    }
