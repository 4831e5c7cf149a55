"""A licence may allow only one job at a time."""

import ast
from pathlib import Path

import pytest

from remind_dieter.coupling.workers import executors
from remind_dieter.coupling.workers.executors import InProcess, open_executor, worker_count
from remind_dieter.models.backends.options import SolverOptions

ROOT = Path(__file__).parents[3]
GAMS, GUROBI = SolverOptions(backend="gams"), SolverOptions(lp_solver="gurobi")


@pytest.fixture(autouse=True)
def eight_cores(monkeypatch):
    monkeypatch.setattr(executors, "usable_cores", lambda: 8)


@pytest.mark.parametrize("options", [GAMS, GUROBI])
def test_one_job_at_a_time_unless_the_user_asks_for_more(options):
    with open_executor(options=options) as executor:
        assert isinstance(executor, InProcess)
    assert worker_count(3, options) == 3


@pytest.mark.parametrize("solver", [None, "highs", "cplex"])
def test_other_solvers_get_every_core(solver):
    assert worker_count(None, SolverOptions(lp_solver=solver)) == 8


def test_every_caller_says_which_solver_it_uses():
    files = [*(ROOT / "cli").rglob("*.py"), *(ROOT / "coupling").rglob("*.py")]
    calls = [
        ast.unparse(node)
        for file in files
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) in ("open_executor", "worker_count")
    ]
    assert len(calls) >= 5
    assert [call for call in calls if "options" not in call] == []
