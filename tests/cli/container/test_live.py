"""`container run` on a real engine, whose image `remind-dieter` is built from this source."""

import json
import os
import signal
import subprocess
import sys
from contextlib import closing
from importlib.resources import files
from pathlib import Path

import docker
import pytest

from remind_dieter.data.remind.regions import REGIONS_21

ENGINE = os.environ.get("REMIND_DIETER_TEST_ENGINE")
pytestmark = pytest.mark.skipif(not ENGINE, reason="REMIND_DIETER_TEST_ENGINE names no engine")

MAIN = "from remind_dieter.cli.main import main; main()"
SHORT = ["--set", "dieter.days=2", "--workers", "1"]
CASE = "demand_mwh = 8760\n[dispatchable.gas]\nfixed_cost = 7008\nvariable_cost = 50\n"


@pytest.fixture(autouse=True)
def engine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DOCKER_HOST", ENGINE)
    with closing(docker.DockerClient(ENGINE, timeout=300)) as client:
        yield client


def start(*arguments, before=""):
    command = [sys.executable, "-c", before + MAIN, *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def finish(process, status):
    output = process.communicate(timeout=900)[0]
    assert process.returncode == status, output
    return output


def containers_here(engine):
    boxes = engine.containers.list(all=True, ignore_removed=True)
    return [box for box in boxes if box.attrs["Config"]["WorkingDir"] == str(Path.cwd())]


def test_a_run_inside_equals_the_run_outside(engine):
    prices = (files("remind_dieter.data") / "remind" / "prices.csv").read_bytes()
    Path("prices:1.csv").write_bytes(prices)
    Path("base.toml").write_text('extends = "baseline"\ntables.prices = "prices:1.csv"')
    Path("my cases, ü").mkdir()
    Path("my cases, ü/s.toml").write_text('extends = "../base.toml"\ncoupling.max_iterations = 2')
    arguments = ["run", "my cases, ü/s.toml", *SHORT, "--out"]

    inside = start("container", *arguments, "inside")
    finish(start(*arguments, "outside"), 3)
    assert "iteration 2:" in finish(inside, 3)

    finish(start("compare", "inside", "outside", "--rtol", "1e-6"), 0)
    summary = json.loads(Path("inside/summary.json").read_text())
    assert summary["image"] == engine.images.get("remind-dieter").id
    assert Path("inside/report.html").is_file()
    assert containers_here(engine) == []


def test_a_world_inside_gets_its_file_of_regions():
    rows = [f"{name},{name if name == 'DEU' else 'REST'}" for name in REGIONS_21]
    Path("two.csv").write_text("\n".join(["region21,region", *rows]))
    settings = ["--set", "world.regions=two.csv", "--set", "coupling.max_iterations=1"]
    arguments = ["world-baseline", "--scheme", "uncoupled", *settings, "--out", "world"]
    finish(start("container", "run", *arguments), 3)
    assert set(json.loads(Path("world/summary.json").read_text())["regions"]) == {"DEU", "REST"}
    assert Path("world/results/trade.parquet").is_file()


def test_a_run_is_shut_in_and_ctrl_c_reaches_it(engine):
    Path("s.toml").write_text("paper.share_gap_pp = 1e-9")
    # A background job inherits a Ctrl-C that is ignored.
    before = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    process = start("container", "run", "s.toml", *SHORT, "--out", "out", before=before)
    try:
        assert any(line.startswith("iteration 1:") for line in process.stdout)
        [box] = containers_here(engine)
        routes = box.exec_run(["grep", "-cv", "^Iface", "/proc/net/route"]).output
        assert routes.strip() == b"0"
        assert b"Read-only" in box.exec_run(["touch", "s.toml"]).output
    finally:
        process.send_signal(signal.SIGINT)
    assert "--resume" in finish(process, 130)
    assert containers_here(engine) == []


def test_the_files_belong_to_the_caller(engine):
    """As root, the test poses as a user whom the image does not know."""
    user = os.getuid() or 4321
    Path("case.toml").write_text(CASE)
    Path("out").mkdir()
    os.chown("out", user, -1)
    arguments = ["dieter", "case.toml", "--set", "dieter.step=1000", "--out", "out"]
    before = f"import os; os.getuid = lambda: {user}; os.environ['HOME'] = '/home/absent'; "

    assert "Price 51.00 USD/MWh" in finish(start("container", "run", *arguments, before=before), 0)
    assert {path.stat().st_uid for path in Path("out").rglob("*")} == {user}


def test_the_image_has_a_plain_user_and_none_of_the_hosts_settings(engine):
    image = engine.images.get("remind-dieter")
    assert image.attrs["Config"]["User"] == "1000:1000"
    assert "PIP_" not in json.dumps([image.attrs["Config"], image.history()])
