"""Valid NLPs that Ipopt refuses or misses as they stand. Each optimum is derived by hand."""

from dataclasses import replace

import gamspy as gp
import pytest
from gamspy.math import log, sqr, sqrt
from pytest import approx

from remind_dieter.data.errors import InfeasibleError
from remind_dieter.models.backends.nonlinear import solve as nonlinear
from remind_dieter.models.backends.records import set_bounds


def variables(m, names, **bounds):
    made = [gp.Variable(m, name) for name in names.split()]
    for variable in made:
        set_bounds(variable, **bounds)
    return made


def equations(m, *definitions):
    return [gp.Equation(m, f"e{n}", definition=own) for n, own in enumerate(definitions)]


@pytest.mark.parametrize("copies", [2, 3, 5])
def test_a_repeated_equality(m, solve, capfd, copies):
    """With two copies the system looks square, and with more it looks overdetermined."""
    x, y = variables(m, "x y", lower=0.1, level=3)
    rows = equations(m, *(n * x * y == 4 * n for n in range(1, copies + 1)))
    solution = solve(m, x + 4 * y)
    assert [solution.level(x), solution.level(y)] == approx([4, 1])
    # The cost is 4 √(xy), whose slope at 4 the copies share.
    assert sum(n * solution.marginal(row) for n, row in enumerate(rows, 1)) == approx(1)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("size", [1, 1e6])
def test_walras_law_makes_one_market_redundant(m, solve, size):
    """A household spends 30 % on the first good, and owns 2 and 5 units. The second costs 1."""
    price, income, first, second = variables(m, "price income first second", lower=1e-3, level=size)
    set_bounds(price, lower=1e-3, level=1)
    equations(
        m,
        income == size * (2 * price + 5),
        price * first == 0.3 * income,
        second == 0.7 * income,
        first * price == 2 * size * price,
        sqr(second) / size == 25 * size,
    )
    solution = solve(m, first**0.3 * second**0.7, sense="max")
    assert solution.level(price) == approx(0.3 / 0.7 * 5 / 2)


def test_a_second_look_does_not_trade_an_optimum_for_a_worse_one(m, solve, monkeypatch):
    """On the circle, 4y² + x is least at x = -1, and has another minimum at x = 1."""
    steps = nonlinear.elastic_steps
    monkeypatch.setattr(nonlinear, "CANCELLING", 0)
    monkeypatch.setattr(
        nonlinear, "elastic_steps", lambda at: steps(replace(at, levels=-at.levels))
    )
    x, y = variables(m, "x y", level=-0.1)
    set_bounds(x, level=-1)
    equations(m, sqr(x) + sqr(y) == 1)
    assert solve(m, 4 * sqr(y) + x).objective == approx(-1)


def test_too_many_equalities_that_disagree_are_infeasible(m, solve):
    x, y = variables(m, "x y", level=1)
    equations(m, x + y == 2, x - y == 0, x * y == 3)
    with pytest.raises(InfeasibleError, match=r"model demo is infeasible.* e\d is violated"):
        solve(m, x)


def test_an_optimum_at_a_cusp_of_steep_equalities(m, solve):
    """Only zero solves both, and there the second has no slope."""
    a, b, k = variables(m, "a b k", lower=0, upper=2, level=0.1)
    equations(
        m, 4e9 * sqr(b) == 3e9 * a + 5e8 * sqr(a), 3e8 * b**4 + 4e8 * sqr(a) == 4e9 * a * sqr(b)
    )
    gp.Equation(m, "reach", definition=a + 10 * k >= 15)
    assert solve(m, k).objective == approx(1.5)


def test_an_optimum_on_the_edge_of_a_roots_domain(m, solve):
    """The best u is -√(x-1), which leaves 1 + 2x: least where the root ends."""
    x, u = variables(m, "x u")
    solution = solve(m, 3 * x + 2 * u * sqrt(x - 1) + sqr(u))
    assert [solution.objective, solution.level(x)] == approx([3, 1])


@pytest.mark.parametrize(
    ("cost", "best"), [(lambda x: x - 4 * log(x), 4), (lambda x: sqr(x) + 16 / x, 2)]
)
def test_the_default_level_is_outside_the_domain(m, solve, cost, best):
    (x,) = variables(m, "x")
    assert solve(m, cost(x)).level(x) == approx(best)
