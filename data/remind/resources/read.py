"""Reads the shipped tables of resources and trade."""

from functools import cache
from pathlib import Path

import pandas as pd


@cache
def resource_table(name: str) -> pd.DataFrame:
    """The CSV file of that name in this folder. Callers must not change it."""
    return pd.read_csv(Path(__file__).with_name(f"{name}.csv"), comment="#")
