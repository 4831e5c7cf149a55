"""The command, on real runs."""

import json
import shutil
import tarfile
from pathlib import Path

import pandas as pd
import pytest

from remind_dieter.coupling import read_results, run
from remind_dieter.coupling.stress.dispatch import solve_job
from remind_dieter.coupling.stress.stressing import Request, pose_stress
from remind_dieter.data.profiles.load import SHIPPED, clean_text, load_profiles
from remind_dieter.data.profiles.sectors import series as sector_series
from remind_dieter.data.profiles.weather import stacked
from remind_dieter.data.remind.regions import regions_of
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.dieter.series import availability

FORMAT_1 = Path(__file__).parents[1] / "runs" / "stored" / "format-1.tar.xz"
YEAR = 2070  # late enough that no old plants stand idle


@pytest.fixture(scope="module")
def own():
    return load_profiles().table


@pytest.fixture(params=[pytest.param("paper_run", marks=pytest.mark.slow), "anchored_run"])
def folder(request):
    return request.getfixturevalue(request.param)


def jobs(folder, *files, years=(YEAR,), price=1e4, **settings):
    return pose_stress(Request(folder, price, files, years=years, **settings), SolverOptions()).jobs


def saved(table, folder):
    path = folder / "weather.csv"
    path.write_text(clean_text(table))
    return path


def dieters(folder, variable):
    annual = read_results(folder).annual.query("model == 'DIETER' and year == @YEAR")
    return annual[annual["variable"] == variable].set_index("tech")["value"]


def assert_just_enough(folder, tmp_path, own, years=(2020, 2045, YEAR), **keys):
    """A least-cost system serves its own weather, and has nothing to spare."""
    outcomes = list(map(solve_job, jobs(folder, SHIPPED, years=years, **keys)))
    assert {(each.unserved, each.hours_short) for each in outcomes} == {(0, 0)}
    [job] = jobs(folder, saved(own.assign(load=1.02 * own["load"]), tmp_path))
    assert solve_job(job).unserved > 0


def test_a_runs_own_weather_leaves_nothing_unserved(folder, tmp_path, own):
    assert_just_enough(folder, tmp_path, own)


def test_other_weather_gets_the_runs_own_factors(folder, tmp_path, own):
    """Half the sun and a tenth more load are just that, and a leap day comes on top."""
    other = own.assign(Solar=own["Solar"] / 2, load=1.1 * own["load"])
    [job] = jobs(folder, saved(pd.concat([other, other[:24]]), tmp_path), hourly=True)
    longer = 1 + other[:24].sum() / other.sum()

    demand = dieters(folder, "demand")
    inflexible = demand["all"] - demand["elh2"]
    assert job.case.demand_mwh == pytest.approx(1.1 * longer["load"] * inflexible, rel=1e-6)
    shares = dict(zip(job.case.renewable, availability(job.case, job.steps), strict=True))
    solar = job.case.renewable["Solar"].max_mw * shares["Solar"].sum()
    in_run = dieters(folder, "generation")["Solar"] + dieters(folder, "losses")["Solar"]
    assert solar == pytest.approx(longer["Solar"] * in_run / 2, rel=1e-4)


def test_the_command_writes_a_row_for_each_weather_year(paper_run, cli, tmp_path, own):
    calm = own.assign(Wind_on=0.75 * own["Wind_on"], Wind_off=0.75 * own["Wind_off"])
    files = ["--profiles", saved(stacked({2001: own, 2002: calm, 2003: own}), tmp_path)]
    flags = ["--profile-year=2001", "--profile-year=2002", "--year=2070"]
    out = tmp_path / "out"
    result = cli("stress", paper_run, *files, *flags, "--out", out)

    assert result.exit_code == 0, result.stderr
    table = pd.read_parquet(out / "results" / "stress.parquet")
    assert list(table) == ["year", "weather_year", "variable", "unit", "value"]
    values = table.set_index(["variable", "unit", "year", "weather_year"])["value"].unstack()
    assert list(values.index) == [
        ("hours_short", "h", 2070),
        ("price", "USD/MWh", 2070),
        ("unserved", "MWh", 2070),
    ]
    assert list(values) == [2001, 2002]
    assert (values[2002] > values[2001]).all()
    assert "2070 in the weather of 2002" in (out / "figures" / "worst-week.svg").read_text()
    assert json.loads((out / "stress.json").read_text())["levels"]["2002"]["Wind_on"] < 0.76
    assert "has not converged" in result.stderr


@pytest.mark.parametrize("scheme", ["paper", pytest.param("anchored", marks=pytest.mark.slow)])
def test_a_stored_run_of_format_1(scheme, tmp_path):
    with tarfile.open(FORMAT_1) as archive:
        archive.extractall(tmp_path, filter="data")
    folder = tmp_path / "sweep" / "runs" / f"proof-of-concept,scheme={scheme}"
    [job] = jobs(folder)
    built = sum(plant.max_mw for plant in job.case.plants.values())
    assert built == pytest.approx(
        dieters(folder, "capacity").drop("vregrid", errors="ignore").sum(), rel=1e-4
    )
    assert solve_job(job).unserved == 0


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--year=2046", "choose among 2020, 2025"),
        ("--region=FRA", "FRA"),
        ("--lost-load-price=nan", "above 0"),
        ("--profile-year=2019", "--profiles"),
        ("--profiles=absent.csv", "absent.csv"),
    ],
)
def test_bad_flags_leave_nothing(anchored_run, cli, tmp_path, flag, message):
    result = cli("stress", anchored_run, flag, "--out", tmp_path / "out")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert message in result.stderr


def test_a_folder_with_files_is_kept(anchored_run, cli, tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    result = cli("stress", anchored_run, "--out", tmp_path)
    assert (result.exit_code, [path.name for path in tmp_path.iterdir()]) == (2, ["mine.txt"])


@pytest.mark.parametrize(
    ("lost", "message"), [("summary.json", "--resume"), ("profiles.csv", "restore it")]
)
def test_an_unfinished_or_damaged_run_is_refused(anchored_run, cli, tmp_path, lost, message):
    copy = shutil.copytree(anchored_run, tmp_path / "run", ignore=shutil.ignore_patterns(lost))
    result = cli("stress", copy, "--out", tmp_path / "out")
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "scheme", "settings"),
    [
        ("baseline", "joint", {"dieter.days": 2}),
        ("germany-2045", "anchored", {"dieter.days": 3, "coupling.max_iterations": 6}),
        ("germany-2045", "paper", {"dieter.step": 24, "coupling.max_iterations": 3}),
        ("proof-of-concept", "paper", {"coupling.max_iterations": 2}),
    ],
)
def test_other_schemes_and_time_steps(scenario, scheme, settings, tmp_path, own):
    run(scenario, out=tmp_path / "run", scheme=scheme, settings=settings, workers=1)
    # On typical days a store's charge counts for a hundred days, and can cost more than lost load.
    dearer = {"price": 1e5} if (scenario, scheme) == ("germany-2045", "anchored") else {}
    assert_just_enough(tmp_path / "run", tmp_path, own, years=(), **dearer)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["anchored", "paper"])
def test_vehicles_and_heat_are_served_and_a_colder_year_needs_more(scheme, cli, tmp_path, own):
    folder = tmp_path / "run"
    settings = {"coupling.vehicles": "shiftable", "coupling.heat": "shiftable"}
    settings |= {"dieter.step": 24, "coupling.max_iterations": 3}
    run("germany-2045", out=folder, scheme=scheme, settings=settings, workers=1)
    demand = dieters(folder, "demand")

    [job] = jobs(folder)
    used = {name: sector.demand_mwh for name, sector in job.case.shiftable.items()}
    assert used == pytest.approx(demand[["vehicles", "heat"]].to_dict())
    assert solve_job(job).unserved == 0

    shipped = pd.read_csv(sector_series.SHIPPED)
    colder = own.assign(heat=1.2 * shipped["heat"], temperature=shipped["temperature"])
    [job] = jobs(folder, saved(colder, tmp_path))
    assert job.case.shiftable["heat"].demand_mwh == pytest.approx(1.2 * demand["heat"])
    assert solve_job(job).unserved > 0

    flags = ["--profiles", saved(own, tmp_path), f"--year={YEAR}", "--out", tmp_path / "out"]
    assert "add a column heat or temperature" in cli("stress", folder, *flags).stderr


@pytest.mark.slow
def test_a_run_sized_for_two_weather_years_serves_both(tmp_path, own):
    harder = own.assign(Wind_on=0.8 * own["Wind_on"], load=1.05 * own["load"])
    file = saved(stacked({2001: own, 2002: harder}), tmp_path)
    settings = {"profiles": [str(file)], "dieter.days": 2, "coupling.max_iterations": 2}
    run("baseline", out=tmp_path / "run", scheme="anchored", settings=settings, workers=1)
    mild, hard = map(solve_job, jobs(tmp_path / "run"))
    assert (mild.weather_year, mild.unserved, hard.unserved) == (2001, 0, 0)


@pytest.mark.slow
def test_each_coupled_region_of_a_world_has_its_own_plants_and_weather(cli, tmp_path):
    """ECE comes first and has no offshore wind, which must not take away Germany's."""
    coupled, folder = ["ECE", "DEU"], tmp_path / "run"
    rows = [f"{code},{code if code in coupled else 'ROW'}\n" for code in regions_of("21")]
    (tmp_path / "world.csv").write_text("region21,region\n" + "".join(rows))
    settings = {"world.regions": str(tmp_path / "world.csv"), "world.coupled": coupled}
    settings |= {"dieter.days": 2, "coupling.max_iterations": 2}
    results = run("world-baseline", out=folder, scheme="paper", settings=settings, workers=1)

    refused = cli("stress", folder, "--region=ROW", "--out", tmp_path / "out")
    assert "choose from ECE, DEU" in refused.stderr
    for region in coupled:
        [job] = jobs(folder, region=region)
        annual = results.of_region(region).annual.query("model == 'DIETER' and year == @YEAR")
        built = annual[annual["variable"] == "capacity"].set_index("tech")["value"]
        renewables = built[["Solar", "Wind_on", "Wind_off"]]
        fixed = {name: plant.max_mw for name, plant in job.case.renewable.items()}
        assert fixed == pytest.approx(renewables[renewables > 0].to_dict(), rel=1e-4)
        assert solve_job(job).unserved == 0
    cli("stress", folder, "--region=deu", f"--year={YEAR}", "--out", tmp_path / "out")
    table = pd.read_parquet(tmp_path / "out" / "results" / "stress.parquet")
    assert set(table["region"]) == {"DEU"}


@pytest.mark.slow
def test_an_uncoupled_run_is_refused(cli, tmp_path):
    run("proof-of-concept", out=tmp_path / "run", scheme="uncoupled", workers=1)
    result = cli("stress", tmp_path / "run", "--out", tmp_path / "out")
    assert result.exit_code == 2
    assert "--scheme anchored" in result.stderr
