import gams.transfer as gt
import gamspy as gp
import gamspy_base
import highspy
import numpy as np
import pandas as pd
import pytest
from gamspy.math import exp, sqr

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.export import export_gams, export_mps, list_equations
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.records import set_bounds
from remind_dieter.models.backends.solving import prepare

NAMES = ["gas turbine", 'Öl "old"; %system.date%', "gas_turbine"]
TEXT = 'Meets "demand";\n$call echo %sysenv.HOME% [%]'


def dispatch(m, problem="LP", sense="min", extra=lambda x: 0):
    """Costs 1, 2 and 3 with limits of 4 and 5 meet a demand of 10 for 17; the constant is 100."""
    i = gp.Set(m, "i", records=NAMES)
    j = gp.Alias(m, "j", i)
    gp.Set(m, "unused", i)
    cost, need = (
        gp.Parameter(m, "cost", i, np.array([1, 2, 3])),
        gp.Parameter(m, "need", records=10),
    )
    x = gp.Variable(m, "x", "positive", i)
    set_bounds(x, upper=np.array([4, 5, np.inf]), level=pd.Series({NAMES[0]: 2.5}))
    demand = gp.Equation(m, "demand", description=TEXT, definition=gp.Sum(j, x[j]) >= need)
    sign = 1 if sense == "min" else -1
    objective = sign * (gp.Sum(i, cost[i] * x[i]) + 100 + extra(x))
    return gp.Model(m, "dispatch", "", problem, [demand], sense, objective)


@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
@pytest.mark.parametrize(
    ("problem", "extra", "optimum"),
    # With the square, the first plant stops where 1 + 2(x - 1) = 3: 2 + 10 + 9 + 1.
    [("LP", lambda x: 0, 117), ("QCP", lambda x: sqr(x[NAMES[0]] - 1), 122)],
)
def test_highs_solves_the_mps_file(m, tmp_path, problem, extra, optimum, sense, sign):
    path = export_mps(dispatch(m, problem, sense, extra), tmp_path / "new" / "model.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(sign * optimum)
    assert highs.getLp().col_names_[::2] == ["x(gas%20turbine)", "x(gas_turbine)"]
    assert highs.getLp().row_names_ == ["demand"]


def test_an_nlp_is_not_written_as_mps(m, tmp_path):
    with pytest.raises(InputError, match="not an LP or a convex QP"):
        export_mps(dispatch(m, "NLP", extra=lambda x: exp(x[NAMES[0]])), tmp_path / "model.mps")
    assert not list(tmp_path.iterdir())


def test_gams_source_is_movable_and_text_stays_text(m, tmp_path):
    source, _ = export_gams(dispatch(m), tmp_path)
    lines = source.read_text(encoding="utf-8").splitlines()
    loads = ["i", "unused", "cost", "need", "x", "dispatch_objective_variable"]
    assert [line for line in lines if line.startswith("$")] == [
        "$offOrder",
        "$gdxIn dispatch.gdx",
        *(f"$loadDC {name}" for name in loads),
        "$gdxIn",
    ]
    assert {
        "Alias (i, j);",
        "Positive Variable x(i);",
        "Equation demand \"Meets 'demand'; $call echo % sysenv.HOME% [%]\";",
        "demand .. sum(j,x(j)) =g= need;",
        "solve dispatch using LP minimizing dispatch_objective_variable;",
    } <= set(lines)
    assert not any(text in line for line in lines for text in (*NAMES, str(tmp_path)))


def test_gdx_holds_labels_values_bounds_and_levels(m, tmp_path):
    _, path = export_gams(dispatch(m), tmp_path)
    data = gt.Container(str(path), system_directory=gamspy_base.directory)
    assert data["i"].toList() == NAMES
    assert data["cost"].toDict() == dict(zip(NAMES, [1, 2, 3], strict=True))
    assert data["need"].toValue() == 10
    assert data["x"].records[["level", "lower", "upper"]].values.tolist() == [
        [2.5, 0, 4],
        [0, 0, 5],
    ]


def test_a_label_that_would_become_code_is_refused(m, tmp_path):
    with pytest.raises(InputError, match="GAMS source cannot hold the label"):
        export_gams(dispatch(m, extra=lambda x: x[NAMES[1]]), tmp_path)
    assert not list(tmp_path.iterdir())


def test_nothing_is_overwritten(m, tmp_path):
    model, mine = dispatch(m), tmp_path / "dispatch.gdx"
    mine.write_text("mine")
    for export, place in [(export_gams, tmp_path), (export_mps, mine)]:
        with pytest.raises(InputError, match="exists already"):
            export(model, place)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_equation_list(m):
    (row,) = list_equations(dispatch(m))
    assert (row.name, row.domain, row.description) == ("demand", (), TEXT)


def test_a_start_gives_levels_and_leaves_the_bounds(m, tmp_path):
    model = dispatch(m)
    _, path = export_gams(model, tmp_path, prepare(model, SolverOptions()).solve().start)
    data = gt.Container(str(path), system_directory=gamspy_base.directory)
    assert data["x"].records["level"].tolist() == pytest.approx([4, 5, 1], abs=1e-6)
    assert data["x"].records["upper"].tolist() == [4, 5, np.inf]


def test_a_lagged_set_keeps_its_order_in_gams(m, tmp_path):
    gp.Set(m, "store", records=["w2"])
    week = gp.Set(m, "week", records=["w1", "w2"])
    x = gp.Variable(m, "x", "positive", week)
    rise = gp.Equation(m, "rise", domain=week)
    rise[week] = x[week] >= x[week.lag(1)] + 1
    model = gp.Model(m, "weeks", "", "LP", [rise], "min", gp.Sum(week, x[week]))
    source, path = export_gams(model, tmp_path)
    data = gt.Container(str(path), system_directory=gamspy_base.directory)
    assert data["week"].toList() == ["w1", "w2"]
    assert "$loadDC week\n$loadDC store\n" in source.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("problem", "weight", "named"), [("QCP", 1, True), ("QCP", -1, False), ("NLP", 1, False)]
)
def test_a_convex_qp_names_a_solver_for_it(m, tmp_path, problem, weight, named):
    x = gp.Variable(m, "x")
    row = gp.Equation(m, "row", definition=x >= 1)
    model = gp.Model(m, "demo", "", problem, [row], "min", weight * gp.math.sqr(x))
    before_solve = export_gams(model, tmp_path)[0].read_text().partition("\nsolve ")[0]
    assert ("option QCP = cplex;" in before_solve.splitlines()) == named
