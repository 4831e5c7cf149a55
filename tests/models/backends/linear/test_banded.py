"""The banded solver on a problem of its shape that is not DIETER, against HiGHS and PIQP."""

import numpy as np
import pytest
from scipy import sparse

from remind_dieter.data.errors import InfeasibleError, SolveError
from remind_dieter.models.backends.linear.banded.form import Form
from remind_dieter.models.backends.linear.banded.newton import Newton
from remind_dieter.models.backends.linear.problem import LinearProblem
from remind_dieter.models.backends.linear.solve import solve_linear

WEEKS = 300
INF = np.inf


def factory(seed, quadratic=False, most_stock=None, size_limit=INF, size_cost=30.0):
    """Make, buy and store goods each week; choose the sizes of plant and warehouse.

    Columns: made, bought and stock by week, then plant, warehouse, and all that was bought.
    `most_stock` adds rows over two weeks' stock, which a relaxation leaves out.
    """
    rng = np.random.default_rng(seed)
    one, before = sparse.eye_array(WEEKS), sparse.eye_array(WEEKS, k=-1)
    tall, wide = np.ones((WEEKS, 1)), np.ones((1, WEEKS))
    demand, nothing, endless = rng.uniform(1, 9, WEEKS), np.zeros(WEEKS), np.full(WEEKS, INF)
    rows = [
        ([one, one, 0.98 * before - one, None, None, None], demand, demand),
        ([one, None, None, -rng.uniform(0.5, 1, (WEEKS, 1)), None, None], -endless, nothing),
        ([None, None, -one, None, tall, None], nothing, endless),
        ([None, wide, None, None, None, [[-1.0]]], [0.0], [0.0]),
    ]
    if most_stock:
        rows += [([None, None, one + before, None, -most_stock * tall, None], -endless, nothing)]
    blocks, row_lower, row_upper = zip(*rows, strict=True)
    weekly = [rng.uniform(1, 2, WEEKS), rng.uniform(2, 6, WEEKS), np.full(WEEKS, 0.01)]
    cost = np.concatenate([*weekly, [200.0, size_cost, 0.0]])
    curvature = np.pad([3.0, 0.5, 0.01], (3 * WEEKS, 0))
    return LinearProblem(
        cost=cost,
        matrix=sparse.block_array(blocks, format="csr"),
        row_lower=np.concatenate(row_lower),
        row_upper=np.concatenate(row_upper),
        lower=np.append(np.zeros(len(cost) - 1), -INF),
        upper=np.append(np.full(3 * WEEKS, INF), [size_limit, INF, 200.0]),
        quadratic=sparse.diags_array(curvature, format="csr") if quadratic else None,
    )


@pytest.mark.parametrize("most_stock", [None, 1.2, 3.0], ids=["plain", "binding", "slack"])
@pytest.mark.parametrize(("quadratic", "peer"), [(False, "highs"), (True, "piqp")])
@pytest.mark.parametrize("seed", range(2))
def test_it_agrees_with_a_general_solver(seed, quadratic, peer, most_stock):
    problem = factory(seed, quadratic, most_stock)
    ours, theirs = solve_linear(problem), solve_linear(problem, peer)
    assert (ours.solver, theirs.solver) == ("banded", peer)
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-8)
    assert ours.levels[-3:] == pytest.approx(theirs.levels[-3:], rel=1e-4)
    assert ours.row_marginals[:WEEKS] == pytest.approx(theirs.row_marginals[:WEEKS], rel=1e-3)


def test_the_newton_step_solves_the_whole_system():
    form, rng = Form.of(factory(0, quadratic=True, most_stock=1.2)), np.random.default_rng(0)
    d, columns, rows = (rng.uniform(0.1, 10, len(v)) for v in (form.least, form.cost, form.right))
    newton, g = Newton(form), form.inequalities
    newton.factorise(d)
    dx, dy = newton.solve(columns, rows)
    assert form.quadratic @ dx + (d * (g @ dx)) @ g - dy @ form.equalities == pytest.approx(
        columns, rel=1e-5
    )
    assert form.equalities @ dx == pytest.approx(rows, rel=1e-5)


def test_without_an_optimum_the_cause_is_still_named():
    with pytest.raises(InfeasibleError):
        solve_linear(factory(0, size_limit=1.0))
    with pytest.raises(SolveError, match="unbounded"):
        solve_linear(factory(0, size_cost=-1.0))


def test_another_shape_or_an_option_goes_to_piqp():
    rng = np.random.default_rng(0)
    tangled = sparse.random_array((WEEKS, 2 * WEEKS), density=0.02, rng=rng)
    matrix = sparse.hstack([tangled, np.ones((WEEKS, 1))], format="csr")
    ones = np.ones(matrix.shape[1])
    problem = LinearProblem(ones, matrix, matrix @ ones, matrix @ ones, 0 * ones, 2 * ones)
    assert solve_linear(problem).solver == "piqp"
    assert solve_linear(factory(0), options={"max_iter": 90}).solver == "piqp"
