"""Each refusal names its cause."""

import pickle

import gamspy as gp
import numpy as np
import pandas as pd
import pytest
from gamspy.math import log, sqr

from remind_dieter.data.errors import InfeasibleError, InputError, SolveError
from remind_dieter.models.backends.errors import UnsupportedError
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.records import set_bounds, set_values
from remind_dieter.models.backends.solving import check_backend

KINDS = pytest.mark.parametrize("problem", ["LP", "NLP"])


@pytest.fixture
def symbols(m):
    i = gp.Set(m, "i", records=["a", "b"])
    p, x = gp.Parameter(m, "p", i, np.array([1, 0])), gp.Variable(m, "x", "positive", i)
    return i, p, x, gp.Equation(m, "row", domain=i)


def test_assignments(symbols):
    i, p, x, _ = symbols
    with pytest.raises(UnsupportedError, match=r"assignment `p\(i\) = 2;`.*set_values") as caught:
        p[i] = 2
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(UnsupportedError, match=r"x\.up\(i\)"):
        x.up[i].where[p[i]] = 1


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (lambda m, i, p, x: x[i] + gp.Variable(m, "on", "binary"), "binary variable on in .* row"),
        (lambda m, i, p, x: gp.math.gamma(x[i]), "function gamma in the equation row"),
        (lambda m, i, p, x: gp.math.abs(x[i]), "variable inside `abs` in the equation row"),
        (lambda m, i, p, x: x[i].where[x[i]], "variable inside a condition"),
        (lambda m, i, p, x: x[i] - x.l[i], r"attribute x\.l"),
        (lambda m, i, p, x: x["c"], "equation row: x: the label 'c' is not in the set i"),
        (lambda m, i, p, x: x[i] / p[i], r"row\(b\) has an undefined"),
        (lambda m, i, p, x: log(x[i] + 1 / p[i]), r"row\(b\) has an undefined"),
        (lambda m, i, p, x: sqr(x[i]), r"declared as LP, but row\(a\) is not linear"),
    ],
)
def test_faulty_equations(m, symbols, solve, body, message):
    i, p, x, row = symbols
    row[i] = body(m, i, p, x) >= 1
    with pytest.raises(InputError, match=message):
        solve(m, gp.Sum(i, x[i]), "LP")


@KINDS
def test_an_empty_or_fixed_row_is_checked_and_dropped(m, symbols, solve, problem):
    i, p, x, row = symbols
    row[i] = p[i] * x[i] >= 2
    with pytest.raises(InfeasibleError, match=r"model demo .* row\(b\) is violated by 2"):
        solve(m, gp.Sum(i, x[i]), problem)
    set_values(p, 1)
    set_bounds(x, lower=pd.Series({"a": 1.5}), upper=pd.Series({"a": 1.5}))
    with pytest.raises(InfeasibleError, match=r"row\(a\) is violated by 0.5"):
        solve(m, gp.Sum(i, x[i]), problem)
    set_bounds(x, lower=3, upper=3)
    solution = solve(m, gp.Sum(i, x[i]), problem)
    assert [solution.objective, *solution.marginal(row), *solution.marginal(x)] == [6, 0, 0, 1, 1]


@KINDS
def test_crossed_bounds(m, symbols, solve, problem):
    i, _, x, row = symbols
    row[i] = x[i] >= 0
    set_bounds(x, lower=np.array([0, 3]), upper=2)
    with pytest.raises(
        InfeasibleError, match=r"x\(b\) has the lower bound 3 and the upper bound 2"
    ):
        solve(m, gp.Sum(i, x[i]), problem)


@KINDS
def test_contradictory_rows(m, symbols, solve, problem):
    i, _, x, row = symbols
    row[i] = x[i] >= 2
    gp.Equation(m, "budget", definition=10 * gp.Sum(i, x[i]) <= 30)
    with pytest.raises(InfeasibleError, match=r"model demo.*(budget|row\([ab]\))"):
        solve(m, gp.Sum(i, x[i]), problem)


@KINDS
def test_unbounded(m, symbols, solve, problem):
    i, _, x, row = symbols
    row[i] = x[i] >= 2
    with pytest.raises(SolveError, match=r"model demo.*unbounded") as caught:
        solve(m, gp.Sum(i, x[i]), problem, "max")
    assert not isinstance(caught.value, InfeasibleError)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (pd.Series({"c": 1.0}), "p: the label 'c' is not in the set i"),
        (pd.Series([1.0, 2.0], ["a", "A"]), r"p\(a\) is given twice"),
        (pd.Series({("a", "b"): 1.0}), "2 index levels, expected 1"),
        (np.ones(3), r"shape \(3,\), expected \(2,\)"),
    ],
)
def test_values_that_do_not_fit(symbols, values, message):
    with pytest.raises(InputError, match=message):
        set_values(symbols[1], values)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"backend": "ampl"}, "choose open or gams"),
        ({"lp_solver": "xpress"}, "--lp-solver xpress: .* piqp, highs.* --backend gams"),
        ({"nlp_solver": "conopt"}, "--nlp-solver conopt"),
        ({"nlp_options": {"tolerance": 1}}, "--nlp-option tolerance=1"),
        ({"nlp_options": {"mu_strategy": "fast"}}, "--nlp-option mu_strategy=fast"),
        ({"nlp_options": {"tol": "small"}}, "--nlp-option tol=small"),
        ({"backend": "gams", "lp_solver": "piqp"}, "cplex.* `gamspy install solver"),
    ],
)
def test_bad_choices(choice, message):
    with pytest.raises(InputError, match=message):
        check_backend(SolverOptions(**choice))
