import json
import signal
import subprocess
import sys
import time
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest
from click.testing import CliRunner

from remind_dieter.cli.main import main
from remind_dieter.coupling.iteration.loop import Iteration
from remind_dieter.coupling.schemes.base import Outcome, State
from remind_dieter.data.profiles.load import NO_CHOICES, load_profiles
from remind_dieter.data.remind.read import read_inputs
from remind_dieter.data.symbols import Tables

PATIENCE = 1800  # seconds; it only keeps a broken test from hanging for ever
MAIN = "from remind_dieter.cli.main import main; main()"


@pytest.fixture
def python():
    """Starts Python in a process group of its own, as a shell would, and ends it afterwards."""
    processes = []

    def launch(*arguments, **options):
        options = {"stderr": subprocess.PIPE, "text": True, "process_group": 0} | options
        # A shell's background jobs ignore Ctrl-C, and would hand that down.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        processes.append(subprocess.Popen([sys.executable, *map(str, arguments)], **options))
        signal.signal(signal.SIGINT, before)
        return processes[-1]

    yield launch
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def start(python):
    return lambda *arguments, **options: python("-c", MAIN, *arguments, **options)


@pytest.fixture
def wait_until():
    def wait(condition, process=None):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline
            assert process is None or process.poll() is None, process.communicate()[1]
            time.sleep(0.003)

    return wait


@pytest.fixture
def dask_processes(python, wait_until, tmp_path_factory):
    """A scheduler's address on loopback, and its two worker processes."""
    distributed = pytest.importorskip("distributed")
    home = tmp_path_factory.mktemp("dask")
    loopback = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]

    def dask(*arguments):
        return python("-m", "dask", *arguments, *loopback, cwd=home, stderr=subprocess.DEVNULL)

    file = home / "scheduler.json"
    scheduler = dask("scheduler", "--port=0", "--scheduler-file", file)
    wait_until(lambda: file.exists() and file.read_text().endswith("}"), scheduler)
    address = json.loads(file.read_text())["address"]
    workers = [dask("worker", address, "--nthreads=1", "--no-nanny") for _ in range(2)]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=PATIENCE)
    return address, workers


class Toy:
    """Stands in for the models: x halves its distance to 2 in each iteration, from 0.

    So x is 2 - 2^(1-n) after n iterations, and the gap of 2^(1-n) meets its limit in the fourth.
    """

    def __init__(self):
        self.solved, self.before_solving = [], lambda study, number: None

    def alone(self, study):
        scheme = SimpleNamespace(study=study, limits={"share_gap_pp": 0.2})
        scheme.iteration = lambda executor, before: self.iteration(scheme, before)
        return scheme

    def iteration(self, scheme, before):
        number, scenario = len(before.records) + 1, scheme.study.scenario
        self.before_solving(scheme.study, number)
        self.solved.append(number)
        x = 1 + (before.state.frames["x"].iloc[0, 0] if before.state else 0) / 2
        gaps = {"share_gap_pp": float(2 - x), "price_gap_percent": 0.0}
        records = [*before.records, {"iteration": number, "time_steps": 1, **gaps}]
        annual = pd.DataFrame(
            {"variable": ["x", "co2_price"], "value": [x, scenario.policy.co2_price["2025"]]}
        )
        state = State({}, {"x": pd.DataFrame([[x]])})
        converged = bool(2 - x <= scheme.limits["share_gap_pp"])
        last = converged or number >= scenario.coupling.max_iterations
        return Iteration(
            Outcome(None, None, Tables(), None, state), annual, records, converged, last
        )


@pytest.fixture(scope="session")
def read_once():
    """The real readers of inputs, remembering what they made of the same bytes."""
    known = {}

    def profiles(paths=(), choices=NO_CHOICES):
        key = repr(choices), *(path.read_bytes() for path in paths)
        if key not in known:
            known[key] = load_profiles(paths, choices)
        return known[key]

    def tables(paths, *region):
        key = region, *((name, path.read_bytes()) for name, path in paths.items())
        if key not in known:
            known[key] = read_inputs(paths, *region)
        return replace(known[key], paths={**known[key].paths, **paths})

    return profiles, tables


@pytest.fixture
def toy(monkeypatch, read_once):
    def write_outputs(folder, results):
        assert not (folder / "summary.json").exists()
        (folder / "report.html").write_text(results.summary["verdict"])

    toy, running = Toy(), "remind_dieter.coupling.runs.running"
    replacements = {
        f"{running}.Alone": toy.alone,
        "remind_dieter.coupling.results.convergence.largest_price_gap": lambda _: 0.0,
        f"{running}.dieter_hourly": lambda _: pd.DataFrame({"value": [1.0]}),
        f"{running}.remind_technologies": lambda _: pd.DataFrame({"value": [1.0]}),
        "remind_dieter.coupling.report.build.write_outputs": write_outputs,
        "remind_dieter.data.profiles.regions.load_profiles": read_once[0],
        "remind_dieter.coupling.scenarios.study.read_inputs": read_once[1],
        "remind_dieter.coupling.scenarios.study.prepare_inputs": lambda t, *_: SimpleNamespace(
            tables=t
        ),
    }
    for target, replacement in replacements.items():
        monkeypatch.setattr(target, replacement)
    return toy


@pytest.fixture
def cli():
    """A command in this process, on one worker."""

    def invoke(name, *arguments):
        words = [name, "--workers=1", *map(str, arguments)]
        return CliRunner().invoke(main, words, catch_exceptions=False)

    return invoke


@pytest.fixture
def dask_threads():
    """A scheduler and one worker on loopback, inside this process."""
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        **loopback,
    ) as cluster:
        yield cluster
