"""Real runs in real processes: however a run is stopped or spread out, its results are the same."""

import os
import signal
import subprocess
import time

import psutil
import pytest
from click.testing import CliRunner

from remind_dieter.cli.main import INTERRUPTED, main
from remind_dieter.coupling.results.finished import NOT_CONVERGED, read_summary

pytestmark = pytest.mark.slow

ITERATIONS = 6
SETTINGS = {"dieter.days": 2, "coupling.max_iterations": ITERATIONS}
SCENARIOS = {"paper": "baseline", "anchored": "proof-of-concept"}

# The signal comes once one of the paths exists and the run has used so much more CPU time.
MOMENTS = [
    (signal.SIGKILL, ["run.json"], 0),
    (signal.SIGKILL, ["scenario.toml"], 0.5),
    (signal.SIGKILL, ["iterations/.001.draft", "iterations/001"], 0),
    (signal.SIGKILL, ["iterations/001"], 0),
    (signal.SIGINT, ["iterations/002"], 0.2),
    (signal.SIGKILL, ["iterations/003"], 0.6),
    (signal.SIGKILL, ["iterations/.005.draft/annual.parquet", "iterations/005"], 0),
    (signal.SIGTERM, ["iterations/005"], 0.3),
    (signal.SIGKILL, ["iterations/006"], 0),
    (signal.SIGKILL, ["results/annual.parquet"], 0),
]


def arguments(scheme, out):
    settings = [f"--set={key}={value}" for key, value in SETTINGS.items()]
    return ["run", SCENARIOS[scheme], "--scheme", scheme, *settings, "--out", out]


@pytest.fixture
def uninterrupted(shared_run):
    def make(scheme):
        folder = shared_run(f"whole-{scheme}", SCENARIOS[scheme], scheme, SETTINGS)
        assert read_summary(folder)["iterations"] == ITERATIONS
        return folder

    return make


def require_same(expected, found):
    def compare(tolerance):
        flags = ["--atol", tolerance, "--rtol", tolerance]
        return CliRunner().invoke(main, ["compare", str(expected), str(found), *flags])

    result = compare("1e-6")
    assert result.exit_code == 0, result.output
    print(result.output, "Bit for bit:", compare("0").exit_code == 0)


def compute_for(pid, seconds):
    process = psutil.Process(pid)
    until = process.cpu_times().user + seconds
    while process.cpu_times().user < until and process.status() != psutil.STATUS_ZOMBIE:
        time.sleep(0.01)


@pytest.mark.parametrize("scheme", SCENARIOS)
def test_a_run_stopped_at_ten_moments(scheme, uninterrupted, start, wait_until, tmp_path):
    out = tmp_path / "run"
    whole_command, bare = arguments(scheme, out), ["run", "--out", out]
    for number, (stop, paths, seconds) in enumerate(MOMENTS):
        process = start(*(bare if number % 2 else whole_command), "--resume", "--workers=1")
        wait_until(lambda paths=paths: any((out / path).exists() for path in paths), process)
        compute_for(process.pid, seconds)
        os.killpg(process.pid, stop)
        messages = process.communicate()[1]
        assert process.returncode == (INTERRUPTED if stop == signal.SIGINT else -stop), messages
        assert "Traceback" not in messages
        assert not (out / "summary.json").exists()
        print(stop.name, *(p.relative_to(out) for p in sorted(out.glob("[ir]*[ns]s/*"))))
    process = start(*bare, "--resume", "--workers=1")
    assert f"resuming with iteration {ITERATIONS}" in process.communicate()[1]
    assert process.returncode == NOT_CONVERGED
    require_same(uninterrupted(scheme), out)
    assert not list(out.rglob(".*"))


@pytest.mark.parametrize("scheme", SCENARIOS)
def test_two_workers_of_which_one_is_killed(scheme, uninterrupted, start, wait_until, tmp_path):
    process = start(*arguments(scheme, tmp_path / "run"), "--workers=2")
    wait_until((tmp_path / "run/iterations/002").exists, process)
    victim, _ = psutil.Process(process.pid).children()
    compute_for(victim.pid, 0.1)
    victim.kill()
    messages = process.communicate()[1]
    assert process.returncode == NOT_CONVERGED, messages
    require_same(uninterrupted(scheme), tmp_path / "run")


@pytest.mark.parametrize("kill", [False, True], ids=["undisturbed", "one worker killed"])
def test_a_run_on_dask(kill, uninterrupted, dask_processes, start, wait_until, tmp_path):
    address, workers = dask_processes
    process = start(*arguments("anchored", tmp_path / "run"), "--scheduler", address)
    wait_until((tmp_path / "run/iterations/002").exists, process)
    if kill:
        compute_for(workers[0].pid, 0.15)
        workers[0].kill()
        assert process.poll() is None
    messages = process.communicate()[1]
    assert process.returncode == NOT_CONVERGED, messages
    require_same(uninterrupted("anchored"), tmp_path / "run")


def test_a_sweep_on_dask(uninterrupted, dask_processes, start, tmp_path):
    _, *flags = arguments("anchored", tmp_path / "sweep")
    process = start("sweep", *flags, "--scheduler", dask_processes[0], stdout=subprocess.DEVNULL)
    messages = process.communicate()[1]
    assert process.returncode == NOT_CONVERGED, messages
    require_same(uninterrupted("anchored"), tmp_path / "sweep/runs/proof-of-concept")
