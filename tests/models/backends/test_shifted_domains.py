"""A lag or lead inside the set that a sum or an equation runs over."""

import gamspy as gp
import numpy as np
import pytest


@pytest.fixture
def sets(m):
    t = gp.Set(m, "t", records=list("abcd"))
    i = gp.Alias(m, "i", t)
    late = gp.Set(m, "late", t, records=["c", "d"])
    pairs = gp.Set(m, "pairs", [t, t], records=[("a", "b"), ("a", "c"), ("c", "d")])
    return t, i, late, pairs, gp.Parameter(m, "p", t, np.array([1, 10, 100, 1000]))


@pytest.mark.parametrize(
    ("total", "expected"),
    [
        (lambda t, i, late, pairs, p: gp.Sum(t[i + 1], p[i]), 111),
        (lambda t, i, late, pairs, p: gp.Sum(t[i + 1], p[t]), 1110),
        (lambda t, i, late, pairs, p: gp.Sum(t[i - 2], p[i]), 1100),
        (lambda t, i, late, pairs, p: gp.Sum(late[i + 1], p[i]), 110),
        (lambda t, i, late, pairs, p: gp.Sum(late[i.lag(1, "circular")], p[i]), 1001),
        (lambda t, i, late, pairs, p: gp.Sum(late[i + 1].where[p[i] > 50], p[i]), 100),
        (lambda t, i, late, pairs, p: gp.Sum(pairs[i, i + 1], p[i]), 101),
        (lambda t, i, late, pairs, p: gp.Sum(pairs[t, i + 1], p[i]), 111),
    ],
)
def test_sums(m, sets, solve, total, expected):
    x = gp.Variable(m, "x")
    gp.Equation(m, "row", definition=x >= total(*sets))
    assert solve(m, x, "LP").objective == pytest.approx(expected)


def test_an_equation(m, sets, solve):
    t, i, late, _, p = sets
    x, row = gp.Variable(m, "x", "positive", t), gp.Equation(m, "row", domain=t)
    row[late[i + 1]] = x[i] >= p[i]
    solution = solve(m, gp.Sum(t, x[t]), "LP")
    assert solution.level(row).to_dict() == pytest.approx({"c": 10, "d": 100})
