"""Our side of the gams backend. A stand-in replaces the engine, so these need no licence."""

import inspect

import gamspy as gp
import numpy as np
import pandas as pd
import pytest
from gamspy.exceptions import GamspyException

from remind_dieter.data.errors import InfeasibleError, InputError, SolveError
from remind_dieter.models.backends.engine import licence
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.records import set_bounds
from remind_dieter.models.backends.solution import without_marginals
from remind_dieter.models.backends.solving import check_backend, prepare

TOO_LARGE = (
    "**** The model exceeds the demo license limits for linear models of more than 2000 rows"
)


@pytest.mark.parametrize(
    ("output", "state"),
    [
        ("*** Time-limited license expired 25 days ago\n*** licensing error", "is expired"),
        (f"{TOO_LARGE}\n**** Terminated due to a licensing error", "is too small"),
        ("**** Terminated due to a licensing error", "is not accepted"),
    ],
)
def test_one_message_for_each_refusal(monkeypatch, tmp_path, output, state):
    path = tmp_path / "licence.txt"
    path.write_text(("_" * 65 + "\n") * 8)
    monkeypatch.setattr(licence, "_run_probe", lambda *_: (False, output))
    with pytest.raises(InputError) as caught:
        check_backend(SolverOptions(backend="gams", licence=path))
    for part in (f"{path} {state}", "not the same as a GAMS licence", "needs no licence"):
        assert part in str(caught.value)


def test_a_file_that_is_missing_or_no_licence(tmp_path):
    (tmp_path / "notes.txt").write_text("my notes")
    for name, state in [("none.txt", "is missing"), ("notes.txt", "not a licence file")]:
        with pytest.raises(InputError, match=state):
            check_backend(SolverOptions(backend="gams", licence=tmp_path / name))


@pytest.fixture
def model(m):
    i = gp.Set(m, "i", records=["a", "b", "unused"])
    used = gp.Set(m, "used", i, records=["a", "b"])
    x, z = gp.Variable(m, "x", "positive", i), gp.Variable(m, "z")
    set_bounds(x, upper=9)
    row = gp.Equation(m, "row", domain=i)
    row[used] = x[used] >= 2
    obj = gp.Equation(m, "obj", definition=z == gp.Sum(used, x[used]))
    return gp.Model(m, "demo", "", "LP", [row, obj], "min", z)


def stand_in(monkeypatch, status="OptimalGlobal", level=2.0):
    """Leaves records as GAMS does, and returns the list of calls."""
    calls, signature = [], inspect.signature(gp.Model.solve)

    def solve(model, **keywords):
        signature.bind(model, **keywords)
        m = model.container
        calls.append(keywords | {"x": m["x"].records.copy()})
        m["x"].setRecords({"level": np.array([level, 2, 0]), "upper": np.full(3, 9)})
        rows = {"i": ["a", "b"], "level": [level, 2], "marginal": [1, -0.0], "lower": 2}
        m["row"].setRecords(pd.DataFrame(rows | {"upper": np.inf}))

    monkeypatch.setattr(gp.Model, "solve", solve)
    monkeypatch.setattr(gp.Model, "status", gp.ModelStatus[status])
    monkeypatch.setattr(gp.Model, "solve_status", gp.SolveStatus.NormalCompletion)
    monkeypatch.setattr(gp.Model, "objective_value", 4.0)
    return calls


def test_solver_options_start_and_results(monkeypatch, model):
    calls = stand_in(monkeypatch)
    choice = SolverOptions("gams", "cplex", lp_options={"lpmethod": 4}, nlp_options={"other": 1})
    start = prepare(model, SolverOptions()).solve().start

    solution = prepare(model, choice).solve(start)

    (call,) = calls
    assert (call["solver"], call["solver_options"]) == ("cplex", {"lpmethod": 4})
    assert call["x"]["level"].tolist() == pytest.approx([2, 2, 0])
    assert call["x"]["upper"].tolist() == [9, 9, 9]
    assert solution.level("x").to_dict() == {"a": 2, "b": 2}
    assert solution.marginal("row").to_dict() == {"a": 1, "b": 0}
    assert not np.signbit(solution.marginal("row")).any()


def test_a_start_without_marginals_gives_its_levels(monkeypatch, model):
    start = prepare(model, SolverOptions()).solve().start
    calls, problem = stand_in(monkeypatch, level=5), prepare(model, SolverOptions("gams"))
    problem.solve()
    model.container["x"].records["marginal"] = 7.0

    problem.solve(without_marginals(start))

    assert calls[1]["x"]["level"].tolist() == pytest.approx([2, 2, 0])
    assert calls[1]["x"]["marginal"].tolist() == [0, 0, 7]


@pytest.mark.parametrize(
    ("status", "error"), [("InfeasibleGlobal", InfeasibleError), ("Feasible", SolveError)]
)
def test_only_an_optimum_is_accepted(monkeypatch, model, status, error):
    stand_in(monkeypatch, status, level=0.5)
    with pytest.raises(error, match=rf"model demo: .* {status}.*row\(a\) is violated by 1.5"):
        prepare(model, SolverOptions("gams")).solve()


def test_a_refusal_during_a_solve_gets_the_licence_message(monkeypatch, model):
    def refuse(*_, **__):
        raise GamspyException(f"Return code 7.\n{TOO_LARGE}", 7)

    monkeypatch.setattr(gp.Model, "solve", refuse)
    with pytest.raises(InputError, match="is too small"):
        prepare(model, SolverOptions("gams")).solve()
