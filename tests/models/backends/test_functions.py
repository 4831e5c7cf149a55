import math

import gamspy as gp
import pytest

from remind_dieter.models.backends.records import set_bounds


@pytest.mark.parametrize("name", ["tan", "asin", "acos", "atan", "sinh", "cosh"])
def test_level_and_marginal_follow_from_pythons_own_function(m, solve, name):
    function, x = getattr(math, name), gp.Variable(m, "x")
    set_bounds(x, lower=0.1, upper=0.9, level=0.3)
    row = gp.Equation(m, "row", definition=getattr(gp.math, name)(x) == function(0.5))
    solution = solve(m, x)
    slope = (function(0.5 + 1e-6) - function(0.5 - 1e-6)) / 2e-6
    assert [solution.level(x), solution.marginal(row)] == pytest.approx([0.5, 1 / slope])
