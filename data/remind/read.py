"""Reads REMIND's input tables, shipped or the user's own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from remind_dieter.data.remind.bounds import bound_problems
from remind_dieter.data.remind.checks import cell_problems, key_problems, respell
from remind_dieter.data.remind.layout import LAYOUTS, OPTIONAL_CONSTANTS, OPTIONAL_TABLES
from remind_dieter.data.remind.plausible import suspect_cells
from remind_dieter.data.remind.relations import problems_between_tables
from remind_dieter.data.tables import read_table
from remind_dieter.data.validation import collecting, refuse

SHIPPED = Path(__file__).parent
DEFAULT_REGION = "DEU"  # of tables, and of stored runs, that name none


@dataclass(frozen=True)
class InputTables:
    """The tables by name, each indexed by its lines in `paths[name]`, if it has a file."""

    tables: Mapping[str, pd.DataFrame]
    paths: Mapping[str, Path]
    region: str = DEFAULT_REGION

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name in OPTIONAL_TABLES and name not in self.tables:
            return shipped_table(name)
        return self.tables[name]

    def without(self, name: str) -> "InputTables":
        return replace(self, tables={key: t for key, t in self.tables.items() if key != name})

    def constant(self, name: str) -> float:
        value = (OPTIONAL_CONSTANTS | _constants(self["constants"]))[name]
        return _constants(shipped_table("constants"))[name] if value is None else value

    def where(self, name: str, line: object) -> str:
        return f"{self.paths[name]}, line {line}"


def read_inputs(replacements: Mapping[str, Path] | None = None) -> InputTables:
    """The shipped tables with some replaced. One error lists the problems of all of them."""
    paths = {name: SHIPPED / f"{name}.csv" for name in LAYOUTS if name not in OPTIONAL_TABLES}
    paths |= replacements or {}
    tables: dict[str, pd.DataFrame] = {}
    problems: list[str] = []
    for name, path in paths.items():
        with collecting(problems):
            tables[name] = _read(name, path)
    shipped = {name: shipped_table(name) for name in _NAMING}
    problems += respell(tables, shipped, paths)
    for name, table in tables.items():
        problems += key_problems(table, LAYOUTS[name], paths[name])
    # Tables can be set against each other only once every name means one row.
    related = [] if problems else problems_between_tables(tables, shipped, paths)
    for name, table in tables.items():
        problems += cell_problems(table, LAYOUTS[name], paths[name])
    if related:  # of two tables that contradict each other, either may be the wrong one
        related[:0] = suspect_cells(tables, {name: shipped_table(name) for name in tables}, paths)
    if "bounds" in tables:
        problems += bound_problems(tables["bounds"], paths["bounds"])
    refuse([*problems, *related])
    return InputTables(tables, paths)


def shipped_table(name: str) -> pd.DataFrame:
    if name in OPTIONAL_TABLES:
        return pd.DataFrame(columns=[*LAYOUTS[name].texts, *LAYOUTS[name].numbers])
    return _read(name, SHIPPED / f"{name}.csv")


# The model refers to some technologies, nodes and constants by the names in these.
_NAMING = ("technologies", "ces_tree", "constants")


def _read(name: str, path: Path) -> pd.DataFrame:
    layout = LAYOUTS[name]
    return read_table(path, layout.texts, tuple(layout.numbers))


def _constants(table: pd.DataFrame) -> dict[str, float]:
    return dict(zip(table["name"], map(float, table["value"]), strict=True))
