"""The two scenarios for Germany. Their 2020 is calibrated, so it is guarded here, not tested."""

import pytest
from click.testing import CliRunner

from remind_dieter.cli.main import main
from remind_dieter.coupling import read_results
from remind_dieter.coupling.checks.run import check_run
from remind_dieter.coupling.results.convergence import shares
from remind_dieter.coupling.scenarios.scenario_files import load_scenario
from remind_dieter.coupling.scenarios.study import prepare_study
from remind_dieter.data.remind.statistics import read_statistics

FUELS = {
    "coal": ["coal"],
    "gas": ["CCGT", "OCGT_eff"],
    "nuclear": ["nuc"],
    "bioenergy": ["bio"],
    "wind": ["Wind_on", "Wind_off"],
    "solar": ["Solar"],
}


@pytest.fixture(scope="module")
def folder(shared_run):
    settings = {"dieter.days": 2, "coupling.max_iterations": 2}
    return shared_run("germany-run", "germany-2045", "anchored", settings)


def values(annual, model, variable):
    rows = annual[(annual["model"] == model) & (annual["variable"] == variable)]
    return rows.pivot(index="year", columns="tech", values="value")


def test_a_new_folder_holds_all_that_the_scenario_reads(tmp_path):
    command = ["new", str(tmp_path / "own"), "--from", "germany-2045"]
    assert CliRunner().invoke(main, command).exit_code == 0
    study = prepare_study(load_scenario(tmp_path / "own"))
    paths = study.inputs.tables.paths
    assert {"bounds", "operation", "exemptions"} <= set(paths)
    assert all(path.is_relative_to(tmp_path) for path in paths.values())
    assert not study.notes


def test_the_laws_and_the_standing_plants_hold(folder):
    annual = read_results(folder).annual
    capacity, stood = values(annual, "REMIND", "capacity"), read_statistics("DEU")["capacity_gw"]
    assert (capacity.loc[2025, stood.columns] >= 1000 * stood.loc[2024]).all()
    for model in ("REMIND", "DIETER"):
        generation = values(annual, model, "generation")
        assert generation["nuc"].loc[2025:].max() == generation["coal"].loc[2040:].max() == 0
    assert values(annual, "DIETER", "capacity")["PSH"].to_numpy() == pytest.approx(6435)
    assert values(annual, "DIETER", "storage_out")["PSH"].sum() > 0


def test_plants_that_must_run_do_so_in_every_hour(folder):
    results = read_results(folder)
    hours = results.hourly.query("year == 2020 and variable == 'generation'")
    least = hours.groupby("tech")["value"].min()
    capacity = values(results.annual, "DIETER", "capacity").loc[2020]
    assert capacity["CCGT"] > 1e4
    for tech, share in {"CCGT": 0.35, "bio": 0.59, "coal": 0.1}.items():  # operation.csv
        assert least[tech] >= share * capacity[tech] - 1


def test_the_accounts_add_up(folder):
    failed = [check for check in check_run(folder) if not check.passed]
    assert [check for check in failed if not check.name.startswith("Convergence")] == []
    annual = read_results(folder).annual
    own = read_results(folder).technologies
    used = own[(own["variable"] == "input") & (own["input"] == "pegas")]
    gas = values(annual, "REMIND", "primary_energy_gas")["all"]
    assert gas.to_numpy() == pytest.approx(used.groupby("year")["value"].sum().to_numpy())


@pytest.mark.slow
@pytest.mark.parametrize(("name", "swing"), [("current-policy", 0.05), ("2045", 0.08)])
def test_the_present_is_near_the_statistics_and_prices_are_smooth(shared_run, name, swing):
    results = read_results(shared_run(name, f"germany-{name}", "anchored", {"dieter.days": 6}))
    assert results.converged
    observed = read_statistics("DEU")["generation_twh"].loc[2019:2021].mean()
    own = shares(results.annual, "REMIND").loc[2020]
    for fuel, techs in FUELS.items():
        assert own[techs].sum() == pytest.approx(100 * observed[fuel] / observed.sum(), abs=3)
    assert values(results.annual, "REMIND", "emissions")["all"][2020] == pytest.approx(630e6, 0.1)
    price = values(results.annual, "REMIND", "price_with_scarcity")["all"]
    neighbours = (price.shift(1) + price.shift(-1)) / 2
    assert (price / neighbours - 1).abs().loc[2030:2090].mean() < swing
