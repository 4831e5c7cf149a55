"""GAMSPy's files do not pile up. No engine is started: a mock takes its place."""

import gc
import tempfile
from pathlib import Path
from unittest.mock import Mock

import gamspy as gp
import pytest

from remind_dieter.coupling.workers import executors
from remind_dieter.data.errors import SolveError
from remind_dieter.models.backends.engine.scratch import Scratch, remove_abandoned
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.solving import new_container, prepare

GAMS = SolverOptions("gams")
KEEP_A_FOLDER = f"""
import sys, {Scratch.__module__} as scratch
sys.kept = [*getattr(sys, "kept", []), scratch.Scratch()]
(sys.kept[-1].folder / "_in.gdx").touch()
"""


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


@pytest.fixture
def engine(monkeypatch):
    engine = Mock()
    monkeypatch.setattr("gamspy._container.create_execution_engine", lambda _: engine)
    return engine


def test_a_folder_goes_with_its_container_once_the_engine_has_stopped(engine, tmp_path):
    container, at_stop = new_container(GAMS), []
    folder = Path(container.working_directory)
    assert folder.parent == tmp_path
    engine.stop.side_effect = lambda: at_stop.append(folder.exists())
    del container
    gc.collect()
    assert at_stop == [True]
    assert not list(tmp_path.iterdir())


def test_each_solve_removes_the_files_that_records_were_read_from(engine, monkeypatch):
    m = new_container(GAMS)
    x = gp.Variable(m, "x")
    model = gp.Model(m, "demo", "", "LP", [gp.Equation(m, "row", definition=x >= 1)], "min", x)
    folder, needed = Path(m.working_directory), {Path(m.gdxInputPath()), Path(m.gdxOutputPath())}

    def solve(*_, **__):
        for path in (*needed, folder / "_Zk3vQ.gdx"):
            path.touch()
        raise gp.exceptions.GamspyException("Return code 3.", 3)

    monkeypatch.setattr(gp.Model, "solve", solve)
    with pytest.raises(SolveError):
        prepare(model, GAMS).solve()
    assert set(folder.glob("*.gdx")) == needed


def test_the_folders_of_killed_workers_go_and_those_in_use_stay(monkeypatch, tmp_path):
    monkeypatch.setattr(executors, "_DIETER", ())
    own = Scratch()
    with executors.open_executor(2, options=GAMS) as pool:
        pool.map(exec, [KEEP_A_FOLDER] * 2)
        remove_abandoned()
        assert len(list(tmp_path.glob("*/_in.gdx"))) == 2
    assert list(tmp_path.glob("remind-dieter-gams-*")) == [own.folder]
    own.remove()
