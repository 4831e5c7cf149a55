import pandas as pd
import pytest

from remind_dieter.data.errors import InputError
from remind_dieter.data.remind.layout import CONSTANTS, LAYOUTS, OPTIONAL_TABLES
from remind_dieter.data.remind.read import SHIPPED, read_inputs, shipped_table


def columns(name):
    return [*LAYOUTS[name].texts, *LAYOUTS[name].numbers]


def edited(tmp_path, name, label, column, value):
    """The shipped table with a new value in the label's first row, or without its rows."""
    table = shipped_table(name).astype(object)
    rows = table.index[table[LAYOUTS[name].key[0]] == label]
    if column is None:
        table = table.drop(rows)
    else:
        table.loc[rows[0], column] = value
    table.to_csv(tmp_path / f"{name}.csv", index=False)
    return {name: tmp_path / f"{name}.csv"}


def as_german_csv(table, path):
    table.to_csv(path.with_suffix(".csv"), sep=";", decimal=",", index=False, encoding="utf-16")
    return path.with_suffix(".csv")


def as_workbook(table, path):
    table.to_excel(path.with_suffix(".xlsx"), index=False, startrow=2)
    return path.with_suffix(".xlsx")


@pytest.mark.parametrize("save", [as_german_csv, as_workbook])
def test_tables_saved_by_a_spreadsheet_in_capitals_are_the_same(tmp_path, save):
    files = {}
    given = read_inputs({name: SHIPPED / "germany" / f"{name}.csv" for name in OPTIONAL_TABLES})
    for name, layout in LAYOUTS.items():
        table = given[name][columns(name)[::-1]]
        table = table.assign(**{c: table[c].str.upper() for c in layout.key if c in layout.texts})
        files[name] = save(table.rename(columns=str.upper), tmp_path / f"für {name}")
    tables = read_inputs(files)
    for name in LAYOUTS:
        own, shipped = (
            t[columns(name)].reset_index(drop=True) for t in (tables[name], given[name])
        )
        pd.testing.assert_frame_equal(own, shipped)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("grades", "hydro", "potential_gw", 0.1), "of hydro is above its potential"),
        (("grades", "wind", "te", "ngcc"), "have grades; remove ngcc"),
        (("prices", "pegas", "carrier", "pegaz"), "'pegaz' is unknown; did you mean 'pegas'"),
        (("prices", "pegas", None, None), "no row has the carrier 'pegas'"),
        (("constants", "depreciation", "value", 5), "at most 0.3, such as 0.05 for 5 %"),
        (("constants", "grid_factor", "value", 0), "give more than 0"),
        (("constants", "co2_storage", "unit", "Gt C"), "did you mean 'GtC'"),
        (("technologies", "ngcc", "eta", 60), "eta of ngcc is 60; give a share below 1"),
        (("technologies", "storspv", "eta", 1), "eta of storspv is 1"),
        (("technologies", "ngcc", "omf", None), "column omf: the cell is empty"),
        (("technologies", "coaltr", "mix_2005", 0.9), "mix_2005 of seso adds up to"),
        (("technologies", "ngt", "te", "NGCC"), "an earlier row has the same te"),
        (("capacities", "spv", "twh", 2000), "GW cannot make 2000 TWh"),
        (("capacities", "spv", "year", None), "column year: the cell is empty"),
        (("ces_tree", "lab", "parent", "kap"), "lab does not lead to inco"),
    ],
)
def test_a_fault_is_named(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        read_inputs(edited(tmp_path, *change))


def test_constants_without_the_regional_storage_factors_mean_one(tmp_path):
    lines = read_inputs().paths["constants"].read_text().splitlines(keepends=True)
    path = tmp_path / "constants.csv"
    path.write_text("".join(line for line in lines if not line.startswith("storage_factor_")))
    assert read_inputs({"constants": path}).constant("storage_factor_spv") == 1
    assert read_inputs().constant("storage_factor_spv") == 1.75


def test_problems_of_all_tables_come_at_once(tmp_path):
    files = edited(tmp_path, "technologies", "ngcc", "omf", "three")
    files |= edited(tmp_path, "prices", "pegas", "carrier", "pegaz")
    files |= edited(tmp_path, "constants", "depreciation", "value", -1)
    with pytest.raises(InputError, match=r"(?s)^4 problems.*three.*no such file.*pegaz.*-1 is too"):
        read_inputs(files | {"demand": tmp_path / "absent.csv"})


def test_each_constant_has_a_range():
    assert set(CONSTANTS) == set(shipped_table("constants")["name"])
