"""A column's numbers, in MW, MWh or as a share of capacity."""

import re
from dataclasses import dataclass

import numpy as np

from remind_dieter.data import numerals
from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles import names
from remind_dieter.data.profiles.choices import LOAD, ProfileChoices
from remind_dieter.data.profiles.columns import Column
from remind_dieter.data.profiles.kinds import Kind
from remind_dieter.data.profiles.names import MW_PER_UNIT, PERCENT, SHARE
from remind_dieter.data.validation import refuse

_DECIMALS = {"point": numerals.POINT, "comma": numerals.COMMA}
_TWO_WAYS_REMEDY = "name the decimal mark with --decimal point or --decimal comma"
_GERMAN_SMARD = re.compile(r"(?i)originalaufl|berechnete aufl|netzlast.*\[mwh\]|gesamt ?\[mwh\]")
_NINJA_CAPACITY = re.compile(r'"capacity"+: ?"*(\d+(?:\.\d+)?)')
_SAMPLE = 500
_SMALL_LOAD_MW, _LARGE_LOAD_MW = 1000, 2_000_000


@dataclass(frozen=True)
class Amounts:
    values: np.ndarray
    unit: str  # in the file
    is_stated: bool
    capacity_mw: float | None
    notes: list[str]

    @property
    def is_power(self) -> bool:
        return self.unit in MW_PER_UNIT

    @property
    def is_energy(self) -> bool:
        return self.is_power and self.unit.endswith("h")


def read_amounts(series: str, column: Column, choices: ProfileChoices) -> Amounts:
    values = _numbers(series, column, choices)
    if series != LOAD and series not in choices.units and not choices.is_availability(series):
        return _as_written(column, values)
    stated = _stated_unit(series, column, choices)
    unit = stated or _assumed_unit(series, column, values)
    capacity = choices.capacities_mw.get(series)
    _check_unit(series, column, unit, values, choices)
    if unit in MW_PER_UNIT and capacity is None and choices.is_availability(series):
        found = _NINJA_CAPACITY.search(column.grid.title)
        capacity = float(found[1]) * MW_PER_UNIT["kW"] or None if found else None
    notes = []
    if series == LOAD and not stated and np.nanmax(values, initial=0) < _SMALL_LOAD_MW:
        notes.append("no unit is stated, and this is little for MW; --unit load=GW names another")
    if series == LOAD and not stated and np.nanmax(values, initial=0) > _LARGE_LOAD_MW:
        notes.append("no unit is stated, and this is much for MW; --unit load=kW names another")
    scaled = values / 100 if unit == PERCENT else values * MW_PER_UNIT.get(unit, 1.0)
    return Amounts(scaled, unit, stated is not None, capacity, notes)


def _as_written(column: Column, values: np.ndarray) -> Amounts:
    """An extra column. Its unit only tells whether the values of an hour add up."""
    unit = names.unit_in(column.name) or names.unit_in(column.context)
    return Amounts(values, unit or "as written", True, None, [])


def _numbers(series: str, column: Column, choices: ProfileChoices) -> np.ndarray:
    marks = _file_marks(series, column, choices)
    values, problems = numerals.read_numbers(column.cells, marks, _TWO_WAYS_REMEDY)
    if sum(_TWO_WAYS_REMEDY in text for text in problems.values()) > 1:
        problems = dict([min(problems.items())])  # one remedy settles them all
    lines = column.grid.lines
    refuse(
        [
            f"{column.grid.source}, line {lines[column.rows[row]]}, column '{column.name}': {text}"
            for row, text in problems.items()
        ]
    )
    return values


def _file_marks(series: str, column: Column, choices: ProfileChoices) -> set[str]:
    """The decimal marks that the file shows. A column of 40.444 and 41.562 shows none."""
    own = numerals.decimal_marks(column.cells)
    if choices.decimal:  # the flag may be meant for another file, so the column's own mark wins
        return own if len(own) == 1 else {_DECIMALS[choices.decimal]}
    grid = column.grid
    others = (p for p in grid.positions(Kind.NUMBER) if p in grid.cells)
    step = len(grid.lines) // _SAMPLE + 1
    marks = own | numerals.decimal_marks(cell for p in others for cell in grid.cells[p][::step])
    if not marks and _GERMAN_SMARD.search(column.name):
        return {numerals.COMMA}
    # Between commas, 40.444 GW is a decimal: no country needs forty thousand GW.
    in_gigawatts = (_stated_unit(series, column, choices) or "").startswith("GW")
    return marks or ({numerals.POINT} if grid.separator == "," and in_gigawatts else set())


def _stated_unit(series: str, column: Column, choices: ProfileChoices) -> str | None:
    if any(isinstance(cell, str) and "%" in cell for cell in column.cells[:_SAMPLE]):
        return SHARE  # 5 % has been read as 0.05
    if series in choices.units:
        return names.known_unit(choices.units[series], series)
    name = "" if _is_country(column) else column.name
    unit = names.unit_in(name) or names.unit_in(column.context)
    unit = unit or _unit_in_title(series, column)
    in_doubt = not unit and names.unit_count(_without_sizes(column.grid.title)) > 1
    if series == LOAD and (in_doubt or names.has_strange_unit(f"{name} {column.context}")):
        raise InputError(
            f"{column.place}: the unit is unknown or unclear; name it as with --unit load=MW "
            f"({', '.join(MW_PER_UNIT)}), after converting the values if need be"
        )
    return unit


def _is_country(column: Column) -> bool:
    """Among other countries, KW is Kuwait and GW is Guinea-Bissau."""
    codes = [name for name in column.grid.names if re.fullmatch("[A-Z]{2}", name)]
    return column.name in codes and sum(not names.unit_in(code) for code in codes) > 1


def _without_sizes(title: str) -> str:
    return re.sub(r"(?i)\d\s*([kmgt]wh?\b|%)", "", title)


def _unit_in_title(series: str, column: Column) -> str | None:
    title = column.grid.title
    if found := re.search(rf"(?i)\b{re.escape(column.name)} in (\w+|%)", title):
        return names.unit_in(found[1])
    unit = names.unit_in(_without_sizes(title))
    if series == LOAD:
        return unit if unit in MW_PER_UNIT else None
    # A title's MW may be that of the load beside this column.
    speaks_of_load = LOAD in names.mentioned(" ".join([title, *column.grid.names]))
    return None if unit in MW_PER_UNIT and speaks_of_load else unit


def _assumed_unit(series: str, column: Column, values: np.ndarray) -> str:
    """Shares with a few faulty values are still shares, and are refused for those."""
    is_large = (values > 2).sum() > len(values) / 10
    return (
        "MW" if series == LOAD or (is_large and not names.says_availability(column.name)) else SHARE
    )


def _check_unit(
    series: str, column: Column, unit: str, values: np.ndarray, choices: ProfileChoices
) -> None:
    peak = np.nanmax(values, initial=0)
    if series == LOAD and unit not in MW_PER_UNIT:
        raise InputError(f"{column.place}: load cannot be a share; give it in MW")
    if unit == PERCENT and 0 < peak <= 1 and series not in choices.units:
        raise InputError(
            f"{column.place}: said to be in %, but never above 1; "
            f"choose with --unit {series}=share or --unit {series}=%"
        )
    if unit not in MW_PER_UNIT and series in choices.capacities_mw:
        raise InputError(
            f"{column.place}: holds availability already; drop --capacity {series}=..., "
            f"or give --unit {series}=MW if it is generation"
        )
