import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from remind_dieter.data.errors import InputError
from remind_dieter.data.remind.layout import LAYOUTS
from remind_dieter.data.remind.plausible import farthest_cells, suspect_cells
from remind_dieter.data.remind.read import read_inputs, shipped_table

SHIPPED = {name: shipped_table(name) for name in LAYOUTS}
PATHS = {name: Path(f"{name}.csv") for name in LAYOUTS}
SIZED = {
    "economy": ["gdp_billion_usd", "capital_billion_usd", "population_million", "labour_million"],
    "demand": ["twh"],
    "capacities": ["gw", "twh"],
    "grades": ["potential_gw"],
    "vintages": ["gw"],
}


def scaled(table, column, factor, lines=slice(None)):
    changed = SHIPPED[table].copy()
    changed.loc[lines, column] *= factor
    return SHIPPED | {table: changed}


WRONG_UNITS = [
    ("technologies", "investment_usd_per_kw", 1e3, "USD/MW"),
    ("technologies", "investment_usd_per_kw", 1e-3, "USD/W"),
    ("technologies", "omv_usd_per_mwh", 1e-3, "USD/kWh"),
    ("technologies", "co2_tc_per_tj", 44 / 12, "t CO2/TJ"),
    ("technologies", "co2_tc_per_tj", 44 / 12 * 3.6 / 1000, "t CO2/MWh"),
    ("technologies", "markup", 100, "percent"),
    ("learning", "start_gw", 1e3, "MW"),
    ("world_capacity", "gw", 1e-3, "TW"),
    ("grades", "potential_gw", 1e3, "MW"),
    ("capacities", "gw", 1e3, "MW"),
    ("prices", "usd_per_mwh", 1 / 3.6, "USD/GJ"),
    ("prices", "usd_per_mwh", 1e-3, "USD/kWh"),
    ("economy", "gdp_billion_usd", 1e-3, "trillion USD"),
    ("economy", "population_million", 1e6, "persons"),
    ("demand", "twh", 1e3, "GWh"),
    ("demand", "usd_per_mwh", 0.1, "cents/kWh"),
    ("constants", "value", 0.01, "percent"),
]


@pytest.mark.parametrize(("table", "column", "factor", "unit"), WRONG_UNITS)
def test_a_cell_or_a_whole_column_in_another_unit(table, column, factor, unit):
    line = SHIPPED[table].index[0]
    for lines in ([line], slice(None)):
        [warning] = suspect_cells(scaled(table, column, factor, lines), SHIPPED, PATHS)
        assert warning.startswith(f"{table}.csv, line {line}, column {column}: ")
        assert re.search(rf"looks like {unit}\b", warning)


def test_a_slipped_decimal_mark_in_one_year():
    line = SHIPPED["economy"].index[5]
    [warning] = suspect_cells(scaled("economy", "gdp_billion_usd", 10, [line]), SHIPPED, PATHS)
    assert f"line {line}," in warning and "decimal mark" in warning


def test_a_new_technology_goes_by_the_range_of_the_others():
    table = SHIPPED["technologies"].copy()
    table.loc[999] = table.iloc[-1]
    for cost, warnings in ((100, 0), (30_000, 0), (3e6, 1)):
        table.loc[999, ["te", "investment_usd_per_kw"]] = "new", cost
        assert len(suspect_cells(SHIPPED | {"technologies": table}, SHIPPED, PATHS)) == warnings


@pytest.mark.parametrize("size", [1, 0.005, 400])
def test_a_region_of_another_size_is_not_suspect(size):
    tables = SHIPPED | {
        name: SHIPPED[name].assign(**{column: SHIPPED[name][column] * size for column in columns})
        for name, columns in SIZED.items()
    }
    assert suspect_cells(tables, SHIPPED, PATHS) == farthest_cells(tables, SHIPPED, PATHS) == []


@pytest.mark.parametrize("factor", [1 / 3, 0.5, 3])
def test_another_assumption_is_not_suspect(factor):
    for table, column in (("prices", "usd_per_mwh"), ("technologies", "investment_usd_per_kw")):
        assert suspect_cells(scaled(table, column, factor), SHIPPED, PATHS) == []


def test_of_two_tables_that_contradict_each_other_the_suspect_one_comes_first(tmp_path):
    scaled("grades", "potential_gw", 1e-3)["grades"].to_csv(tmp_path / "own.csv", index=False)
    with pytest.raises(InputError, match=r"problems\n.*own\.csv, line 2, column pot.*like TW"):
        read_inputs({"grades": tmp_path / "own.csv"})


@pytest.mark.parametrize(
    ("quantity", "right", "unit"),
    [
        ("capacity_gw", 400, "MW"),
        ("additions_gw_per_year", 20, "MW"),
        ("generation_twh", 50, "GWh"),
    ],
)
def test_a_bound_in_a_smaller_unit(quantity, right, unit):
    bounds = pd.DataFrame(
        {"quantity": quantity, "min": [right, 1000 * right], "max": np.nan}, [2, 3]
    )
    paths = PATHS | {"bounds": Path("own.csv")}
    [warning] = suspect_cells(SHIPPED | {"bounds": bounds}, SHIPPED, paths)
    assert warning.startswith("own.csv, line 3, column min") and f"looks like {unit}" in warning
