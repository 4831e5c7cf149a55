"""The interior-point method: its derivatives, its optima, and Ipopt behind it."""

from dataclasses import replace

import casadi as ca
import gamspy as gp
import numpy as np
import pytest
from gamspy.math import cos, exp, log, log10, sin, sqr, sqrt, tanh
from pytest import approx
from scipy import sparse

from remind_dieter.data.errors import InfeasibleError
from remind_dieter.models.backends.algebra.functions import SMOOTH
from remind_dieter.models.backends.algebra.generate import generate
from remind_dieter.models.backends.algebra.translate import translate_model
from remind_dieter.models.backends.nonlinear import plan
from remind_dieter.models.backends.nonlinear.interior.derivatives import CURVATURES, Derivatives
from remind_dieter.models.backends.nonlinear.interior.solver import InteriorSolver
from remind_dieter.models.backends.nonlinear.presolve import presolve
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.records import set_bounds, set_values
from remind_dieter.models.backends.solving import new_container, prepare

WEIGHTS, PRICES = np.linspace(1, 3, 1200), np.linspace(2, 1, 1200)


def household(**options):
    """Log utility, so goods take shares of the budget. Costs pass through two free columns."""
    m = new_container(SolverOptions())
    i = gp.Set(m, "i", records=range(len(WEIGHTS)))
    weight, price = gp.Parameter(m, "weight", i, WEIGHTS), gp.Parameter(m, "price", i, PRICES)
    income = gp.Parameter(m, "income", records=1000)
    x, net, gross = gp.Variable(m, "x", domain=i), gp.Variable(m, "net"), gp.Variable(m, "gross")
    set_bounds(x, lower=1e-6, level=1)
    gp.Equation(m, "bill", definition=net == gp.Sum(i, price[i] * x[i]))
    gp.Equation(m, "tax", definition=gross == 1.25 * net + 50)
    gp.Equation(m, "budget", definition=gross <= income)
    utility = gp.Sum(i, weight[i] * log(x[i]))
    model = gp.Model(m, "household", "", "NLP", m.getEquations(), "max", utility)
    return m, prepare(model, SolverOptions(nlp_options=options))


def assert_shares(solution, income=1000):
    net = (income - 50) / 1.25
    assert solution.dense("x") == approx(WEIGHTS / WEIGHTS.sum() * net / PRICES, rel=1e-6)
    assert [solution.level("net"), solution.level("gross")] == approx([net, income])
    worth = WEIGHTS.sum() / net
    marginals = [solution.marginal(row) for row in ("bill", "tax", "budget")]
    assert marginals == approx([-worth, -worth / 1.25, worth / 1.25])


def test_known_optimum_cold_and_warm():
    m, problem = household()
    cold = problem.solve()
    assert_shares(cold)
    set_values(m["income"], 1010)
    warm = problem.solve(cold.start)
    assert_shares(warm, 1010)
    assert (cold.solver, warm.solver) == ("interior (cold)", "interior (warm)")
    assert warm.iterations < cold.iterations


def test_earlier_solves_leave_no_trace():
    m, used = household()
    start = used.solve().start
    other, new = household()
    for container in (m, other):
        set_values(container["income"], 1100)
    first, second = (problem.solve(start).start for problem in (used, new))
    assert all(first[key].tobytes() == second[key].tobytes() for key in first)


@pytest.mark.parametrize(("spoilt", "solver"), [(1, "interior (second try)"), (2, "ipopt (cold)")])
def test_a_wrong_answer_is_not_trusted(monkeypatch, spoilt, solver):
    run, factors = InteriorSolver.run, iter([1.0001] * spoilt + [1.0])

    def spoil(self, *arguments):
        result = run(self, *arguments)
        return replace(result, row_marginals=next(factors) * result.row_marginals)

    monkeypatch.setattr(InteriorSolver, "run", spoil)
    solution = household()[1].solve()
    assert solution.solver == solver
    assert_shares(solution)


def test_options_choose_ipopt():
    assert household(max_iter=200)[1].solve().solver == "ipopt (cold)"


def test_infeasibility_is_still_named():
    m, problem = household()
    set_bounds(m["x"], lower=1, level=1)
    with pytest.raises(InfeasibleError, match="model household is infeasible"):
        problem.solve()


def test_a_saddle_is_not_taken_for_a_minimum(m, solve, monkeypatch):
    """Newton's plain step from this start leads straight to the stationary point at zero."""
    monkeypatch.setattr(plan, "SMALL_COLUMNS", 0)
    x, y = gp.Variable(m, "x"), gp.Variable(m, "y")
    set_bounds(x, -1, 1, 0.1)
    set_bounds(y, -1, 1, 0.1)
    solution = solve(m, sqr(x) - sqr(y))
    assert solution.solver == "interior (cold)"
    assert [solution.level(x), solution.level(y)] == approx([0, 1], abs=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_random_convex_problems_agree_with_ipopt(solve, monkeypatch, seed):
    """Free, bounded and fixed columns in rows of each kind; some free ones are substituted."""
    rng = np.random.default_rng(seed)
    matrix = rng.normal(size=(9, 14)) * (rng.random((9, 14)) < 0.3) + np.eye(9, 14)
    inside = rng.random(14)
    lower = np.where(
        np.arange(14) < 4, -np.inf, inside - rng.choice([0, 0.3, 1], 14, p=[0.1, 0.5, 0.4])
    )
    upper = np.where(np.arange(14) < 4, np.inf, np.where(lower == inside, inside, inside + 1))
    aims, solutions = rng.normal(size=14), []
    for threshold in (0, 1000):
        monkeypatch.setattr(plan, "SMALL_COLUMNS", threshold)
        m = new_container(SolverOptions())
        i, j = gp.Set(m, "i", records=range(9)), gp.Set(m, "j", records=range(14))
        a, b = gp.Parameter(m, "a", [i, j], matrix), gp.Parameter(m, "b", i, matrix @ inside)
        aim, x = gp.Parameter(m, "aim", j, aims), gp.Variable(m, "x", domain=j)
        set_bounds(x, lower, upper)
        equal, less = gp.Equation(m, "equal", domain=i), gp.Equation(m, "less", domain=i)
        equal[i].where[gp.Ord(i) <= 5] = gp.Sum(j, a[i, j] * x[j]) == b[i]
        less[i].where[gp.Ord(i) > 5] = gp.Sum(j, a[i, j] * x[j]) <= b[i] + 0.1
        curved = gp.Sum(j.where[gp.Ord(j) > 4], sqr(x[j] - aim[j]))
        solutions.append(solve(m, curved + gp.Sum(j, aim[j] * x[j]) / 10))
    ours, theirs = solutions
    assert (ours.solver, theirs.solver) == ("interior (cold)", "ipopt (cold)")
    assert ours.dense("x") == approx(theirs.dense("x"), abs=1e-6)
    assert ours.dense("equal", "marginal") == approx(theirs.dense("equal", "marginal"), abs=1e-6)


@pytest.mark.parametrize("function", SMOOTH)
def test_each_functions_derivatives_agree_with_casadi(function):
    """The method shares its first derivatives with verification, so they are checked here."""
    at = [0.7, 1.9] if function in ("times", "rdivide", "power") else [0.7]
    x = ca.SX.sym("x", len(at))
    value = x**2 if function == "sq" else getattr(ca, function)(*ca.vertsplit(x))
    hessian, gradient = ca.Function("f", [x], ca.hessian(value, x))(at)
    ours = np.zeros((len(at), len(at)))
    for place, curvature in CURVATURES[function].items():
        ours[place] = curvature(*np.array(at))
    assert SMOOTH[function].partials(*np.array(at)) == approx(gradient.full().ravel())
    assert ours == approx(np.triu(hessian.full()))


def test_nested_derivatives_agree_with_differences(m):
    a, b, c, fixed = (gp.Variable(m, name) for name in ("a", "b", "c", "fixed"))
    set_bounds(fixed, 2, 2)
    gp.Equation(m, "one", definition=(a + b) * (a - 2 * c) + sqr(a * b + c) / sqrt(a + fixed) == 1)
    gp.Equation(m, "two", definition=a ** (b * c) + exp(sin(a) * cos(a + b)) + 3 * c <= 9)
    model = gp.Model(m, "demo", "", "NLP", m.getEquations(), "min", tanh(a * c) + log10(a + b))
    instance = generate(model, translate_model(model))
    reduction = presolve(instance)
    derivatives, count = Derivatives(reduction), len(reduction.columns)
    weights = np.arange(1.0, len(reduction.rows) + 1) @ instance.matrix[reduction.rows]

    def point(levels):
        return instance.point(reduction.levels(levels))

    def differences(function, levels):
        steps = 1e-6 * np.eye(count)
        return np.array([(function(levels + h) - function(levels - h)) / 2e-6 for h in steps]).T

    at = np.linspace(0.6, 1.4, count)
    slopes = derivatives.slopes(instance, point(at))
    jacobian = sparse.coo_array((slopes.jacobian, derivatives.jacobian_places)).toarray()
    entries = derivatives.hessian(instance, slopes, weights), derivatives.hessian_places
    hessian = sparse.coo_array(entries, shape=(count, count)).toarray()
    assert jacobian == approx(differences(lambda x: instance.matrix @ point(x), at), abs=1e-7)
    expected = differences(lambda x: instance.gradient(point(x), weights)[reduction.columns], at)
    assert hessian == approx(np.triu(expected), abs=1e-6)
