import csv
import io
from dataclasses import replace

import pandas as pd
import pytest

from remind_dieter.coupling.report.iamc.files import export_files

IAMC, MIF = "results/iamc.csv", "results/remind.mif"
EJ_PER_MWH = 3.6e-9


def by_variable(files):
    table = pd.read_csv(io.StringIO(files[IAMC]), index_col="Variable")
    return table.rename(columns=lambda name: int(name) if name.isdigit() else name)


@pytest.fixture(scope="module")
def files(results):
    return export_files(results)


def test_pyam_loads_the_table_and_finds_that_all_sums_hold(files, tmp_path, monkeypatch):
    monkeypatch.setenv("IXMP4_STORAGE_DIRECTORY", str(tmp_path))  # or it makes one in ~
    # The cache in ~ names files of the environment that wrote it, which may be gone.
    monkeypatch.setenv("IAM_UNITS_CACHE", str(tmp_path / "units"))
    pyam = pytest.importorskip("pyam", reason="pyam-iamc, of the test extra, is not installed")
    (tmp_path / "iamc.csv").write_text(files[IAMC])
    table = pyam.IamDataFrame(tmp_path / "iamc.csv")
    assert table.check_internal_consistency() is None
    without_solar = table.filter(variable="SE|Electricity|Solar", keep=False)
    assert without_solar.check_aggregate("SE|Electricity") is not None


@pytest.mark.parametrize(
    ("name", "unit", "source", "factor"),
    [
        ("SE|Electricity", "EJ/yr", ("REMIND", "demand", "all"), EJ_PER_MWH),
        ("SE|Electricity|Coal", "EJ/yr", ("REMIND", "generation", "coal"), EJ_PER_MWH),
        ("SE|Electricity|Gas|CC", "EJ/yr", ("REMIND", "generation", "CCGT"), EJ_PER_MWH),
        ("PE|Solar", "EJ/yr", ("REMIND", "generation", "Solar"), EJ_PER_MWH),
        ("Cap|Electricity|Wind|Offshore", "GW", ("REMIND", "capacity", "Wind_off"), 1e-3),
        ("Cap|Electricity|Gas|GT", "GW", ("REMIND", "capacity", "OCGT_eff"), 1e-3),
        ("Cap|Electricity|Storage|Battery", "GW", ("DIETER", "capacity", "lith"), 1e-3),
        (
            "FE|Industry|Gases",
            "EJ/yr",
            ("REMIND", "final_energy_industry_gases", "all"),
            EJ_PER_MWH,
        ),
        ("Emi|CO2", "Mt CO2/yr", ("REMIND", "emissions", "all"), 1e-6),
        ("Price|Carbon", "US$2005/t CO2", ("REMIND", "co2_price", "all"), 1 / 1.2),
        ("Price|SE|Electricity", "US$2005/GJ", ("REMIND", "price", "all"), 1 / 1.2 / 3.6),
        ("Consumption", "billion US$2005/yr", ("REMIND", "consumption", "all"), 1e-9 / 1.2),
    ],
)
def test_values_are_the_runs_in_reminds_units(files, annual, name, unit, source, factor):
    row, expected = by_variable(files).loc[name], annual[source] * factor
    assert row["Unit"] == unit
    assert list(row[expected.index]) == pytest.approx(list(expected), rel=1e-6, abs=1e-9)


def test_mif_has_the_layout_and_units_of_a_real_one(files, reference):
    sample = next((reference / "exports").glob("*.mif")).read_text().splitlines()
    ours = files[MIF].splitlines()
    assert ours[0] == sample[0]
    assert {(line.count(";"), line[-1]) for line in ours} == {(sample[1].count(";"), ";")}
    own_units, units = (dict(line.split(";")[3:5] for line in lines) for lines in (ours, sample))
    shared = own_units.keys() & units.keys()
    assert shared >= {"Emi|CO2", "PE", "PE|Wind", "SE|Heat|Gas", "Consumption", "Population"}
    assert {name: own_units[name] for name in shared} == {name: units[name] for name in shared}


def test_mif_has_the_values_of_the_iamc_table(files):
    mif = pd.read_csv(io.StringIO(files[MIF]), sep=";").dropna(axis=1, how="all")
    pd.testing.assert_frame_equal(mif, pd.read_csv(io.StringIO(files[IAMC])))


def test_a_name_stays_one_cell_of_text(renamed):
    files = export_files(renamed('=1+1;"a",\nß #2'))
    rows = list(csv.reader(io.StringIO(files[IAMC])))
    assert {row[1] for row in rows[1:]} == {'\'=1+1;"a", ß #2'}
    assert {line.split(";")[1] for line in files[MIF].splitlines()[1:]} == {"'=1+1__a_, ß _2"}


def test_a_technology_of_the_users_counts_under_its_carriers(results, files):
    boiler = results.technologies.query("tech == 'gashp'").assign(tech="oilhp", input="peoil")
    boiler["value"] = 1 / EJ_PER_MWH
    more = replace(results, technologies=pd.concat([results.technologies, boiler]))
    before, after = by_variable(files)[2050], by_variable(export_files(more))[2050]
    added = after.sub(before, fill_value=0).round(6)
    assert dict(added[added != 0]) == {"PE": 1, "PE|Oil": 1, "SE|Heat": 1, "SE|Heat|Oil": 1}
