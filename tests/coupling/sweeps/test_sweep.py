import shutil

import pandas as pd
import pytest

from remind_dieter.cli.sweep import read_grid
from remind_dieter.coupling import SolveError, read_results
from remind_dieter.coupling.sweeps import tasks
from remind_dieter.coupling.sweeps.plan import Point
from remind_dieter.coupling.workers.executors import InProcess

PRICES = "--vary=policy.co2_price=50,100"


def fail(toy, price, iteration, error):
    def stop(study, number):
        if (study.scenario.policy.co2_price["2025"], number) == (price, iteration):
            raise error

    toy.before_solving = stop


def statuses(out):
    return pd.read_csv(out / "runs.csv")["status"].tolist()


def test_a_grid_gives_one_table(toy, cli, tmp_path):
    result = cli("sweep", PRICES, "--vary=coupling.max_iterations=2,9", "--out", tmp_path)
    assert result.exit_code == 3
    table = pd.read_csv(tmp_path / "results.csv").pivot(
        index=["policy.co2_price", "coupling.max_iterations", "status"],
        columns="variable",
        values="value",
    )
    assert table.reset_index().to_numpy().tolist() == [
        [50, 2, "not converged", 50, 1.5],
        [50, 9, "converged", 50, 1.875],
        [100, 2, "not converged", 100, 1.5],
        [100, 9, "converged", 100, 1.875],
    ]
    for run in pd.read_csv(tmp_path / "runs.csv").itertuples():
        assert read_results(tmp_path / "runs" / run.run).summary["iterations"] == run.iterations


@pytest.mark.parametrize("error", [SolveError("no optimum"), ZeroDivisionError("no optimum")])
def test_it_goes_on_past_a_failure_and_later_does_only_what_is_left(toy, cli, tmp_path, error):
    fail(toy, 50, 3, error)
    assert cli("sweep", PRICES, "--out", tmp_path).exit_code == 4
    assert statuses(tmp_path) == ["failed", "converged"]
    assert "no optimum" in pd.read_csv(tmp_path / "runs.csv")["message"][0]
    toy.__init__()
    assert cli("sweep", PRICES + ",150", "--out", tmp_path).exit_code == 0
    assert toy.solved == [3, 4, 1, 2, 3, 4]
    assert statuses(tmp_path) == ["converged"] * 3


def test_bad_and_changed_inputs_fail_only_their_own_run(toy, cli, tmp_path):
    file, out = tmp_path / "mine.toml", tmp_path / "sweep"
    file.write_text("dieter.days = 2")
    assert cli("sweep", tmp_path / "absent.toml", file, "--out", out).exit_code == 2
    assert statuses(out) == ["failed", "converged"]
    file.write_text("dieter.days = 3")
    result = cli("sweep", file, "baseline", "--out", out)
    assert "dieter.days was 2, and is now 3" in result.stderr
    assert statuses(out) == ["failed", "converged"]


def test_a_run_that_failed_at_once_takes_a_corrected_input(toy, cli, tmp_path):
    fail(toy, 37, 1, SolveError("infeasible"))
    assert cli("sweep", "--out", tmp_path).exit_code == 4
    assert pd.read_csv(tmp_path / "results.csv").empty
    assert cli("sweep", "--set=policy.co2_price=60", "--out", tmp_path).exit_code == 0


def test_text_stays_text_and_inside_the_folder(toy, cli, tmp_path):
    (tmp_path / "a.toml").write_text('name = "=1+1/../../Süd"', encoding="utf-8")
    cli("sweep", tmp_path / "a.toml", "--vary=policy.target_mt=-5", "--out", tmp_path / "sweep")
    for name in ("runs.csv", "results.csv"):
        assert (tmp_path / "sweep" / name).read_bytes().startswith(b"\xef\xbb\xbf")
        row = pd.read_csv(tmp_path / "sweep" / name).iloc[0]
        assert (row["scenario"], row["policy.target_mt"]) == ("'=1+1/../../Süd", -5)
    assert (tmp_path / "sweep/runs" / row["run"] / "summary.json").exists()
    assert not row["run"].startswith("=")


def test_names_that_look_alike_get_folders_of_their_own():
    names = ["a b", "a/b", "a_b", "..", ".", "x" * 300, "x" * 301]
    folders = {Point(name, {}, None).folder_name for name in names}
    assert len(folders) == len(names)
    assert all(len(name) < 120 and "/" not in name and name[0] != "." for name in folders)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (["--vary=policy.co2_prise=1,2"], "did you mean 'co2_price'"),
        (["--vary=policy.co2_price=1,1"], "each value once"),
        (["--vary=policy.co2_price="], "no values"),
        (["--vary=50,100"], "KEY=A,B"),
        ([PRICES, "--set=policy.co2_price=1"], "given twice"),
        (["--vary=name=a,b"], "cannot be varied"),
        (["baseline", "baseline"], "a name of its own"),
    ],
)
def test_a_bad_command_leaves_nothing(cli, tmp_path, given, message):
    result = cli("sweep", *given, "--out", tmp_path / "sweep")
    assert result.exit_code == 2
    assert message in result.stderr
    assert not list(tmp_path.iterdir())


def test_a_users_table_is_not_overwritten(toy, cli, tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    assert cli("sweep", "--out", tmp_path).exit_code == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2.5,", [1, 2.5]),
        ("[1, 2]", [1, 2]),
        ("paper, anchored", ["paper", "anchored"]),
        ("none,2045", ["none", 2045]),
        ('"a,b","c"', ["a,b", "c"]),
        ("{spv=1, wind=2},{spv=3}", [{"spv": 1, "wind": 2}, {"spv": 3}]),
    ],
)
def test_values(text, values):
    assert read_grid((f"key={text}",)) == {"key": values}


def test_folders_travel_to_dask_and_back(toy, cli, dask_threads, tmp_path, monkeypatch):
    class Here(InProcess):  # the toy models exist only in this process
        def close(self):
            pass

    def elsewhere(study, number):
        assert not study.inputs.tables.paths["prices"].is_relative_to(tmp_path)
        if number == 3 and len(toy.solved) == 2:
            raise SolveError("no optimum")

    monkeypatch.setattr(tasks, "LocalPool", lambda _: Here())
    toy.before_solving = elsewhere
    command = ["sweep", "--out", tmp_path / "a", "--scheduler", dask_threads.scheduler_address]
    assert cli(*command).exit_code == 4
    toy.solved.append(None)
    assert cli(*command).exit_code == 0
    assert toy.solved == [1, 2, None, 3, 4]
    folder = shutil.move(tmp_path / "a/runs/proof-of-concept", tmp_path / "b")
    assert read_results(folder).iterations["value"].tolist()[::2] == [1, 1.5, 1.75, 1.875]
    assert (folder / "report.html").exists() and (folder / "iterations/004/state.npz").exists()
