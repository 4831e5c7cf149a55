from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from remind_dieter.data.errors import InfeasibleError, InputError, SolveError
from remind_dieter.models.backends.linear import solve
from remind_dieter.models.backends.linear.presolve import Presolve
from remind_dieter.models.backends.linear.problem import Block, LinearProblem, Point
from remind_dieter.models.backends.linear.solve import solve_linear
from remind_dieter.models.backends.linear.splitting import split_dense
from remind_dieter.models.backends.linear.verify import measure

INF = np.inf
each_solver = pytest.mark.parametrize("solver", ["piqp", "highs"])


def problem(cost, matrix, row_lower, row_upper, lower=0.0, upper=INF, quadratic=None, **rest):
    def vector(values, like):
        return np.broadcast_to(np.asarray(values, dtype=float), len(like)).copy()

    return LinearProblem(
        cost=vector(cost, cost),
        matrix=sparse.csr_array(np.asarray(matrix, dtype=float)),
        row_lower=vector(row_lower, matrix),
        row_upper=vector(row_upper, matrix),
        lower=vector(lower, cost),
        upper=vector(upper, cost),
        quadratic=None if quadratic is None else sparse.csr_array(np.asarray(quadratic, float)),
        **rest,
    )


def wyndor():
    """Hillier and Lieberman's first example: optimum 36 at (2, 6), shadow prices 0, 1.5, 1."""
    return problem([-3, -5], [[1, 0], [0, 2], [3, 2]], -INF, [4, 12, 18])


def random_problem(seed):
    """Feasible by construction, and sparse enough to be full of slacks and single entries."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(1, 10), rng.integers(1, 12)
    matrix = rng.integers(-3, 4, (rows, columns)) * (rng.random((rows, columns)) < 0.3)
    inside = rng.integers(-2, 5, columns)

    def room(count):
        return rng.choice([0, 0, 1, 3, INF], count)

    return problem(
        rng.integers(-2, 4, columns),
        matrix,
        matrix @ inside - room(rows),
        matrix @ inside + room(rows),
        inside - room(columns),
        inside + room(columns),
    )


def by_scipy(lp):
    matrix = sparse.vstack([lp.matrix, -lp.matrix], format="csr")
    sides = np.concatenate([lp.row_upper, -lp.row_lower])
    finite = np.isfinite(sides)
    bounds = np.column_stack([lp.lower, lp.upper])
    return linprog(
        lp.cost, matrix[finite], sides[finite], bounds=bounds, options={"presolve": False}
    )


def dual_objective(lp, solution):
    total = 0.0
    for marginals, lower, upper in (
        (solution.row_marginals, lp.row_lower, lp.row_upper),
        (solution.column_marginals, lp.lower, lp.upper),
    ):
        binding = np.abs(marginals) > 1e-6
        total += marginals[binding] @ np.where(marginals > 0, lower, upper)[binding]
    return total


@each_solver
def test_textbook_levels_and_marginals(solver):
    solution = solve_linear(wyndor(), solver)
    assert solution.solver == solver
    assert solution.objective == pytest.approx(-36)
    assert solution.levels == pytest.approx([2, 6])
    assert solution.row_marginals == pytest.approx([0, -1.5, -1], abs=1e-6)


@each_solver
def test_projection_on_a_line_with_a_fixed_column(solver):
    # (x - 3)² + (y - z)² with z = 2 and x + y = 1: both fall short by 2.
    quadratic = [[2, 0, 0], [0, 2, -2], [0, -2, 2]]
    qp = problem([-6, 0, 0], [[1, 1, 0]], 1, 1, [-INF, -INF, 2], [INF, INF, 2], quadratic, offset=9)
    solution = solve_linear(qp, solver)
    assert solution.objective == pytest.approx(8)
    assert solution.levels == pytest.approx([1, 0, 2], abs=1e-6)
    assert solution.row_marginals == pytest.approx([-4])
    assert solution.column_marginals == pytest.approx([0, 0, 4], abs=1e-5)


@pytest.mark.parametrize("seeds", [range(start, start + 40) for start in (0, 40, 80)])
def test_random_problems_match_scipy_and_close_the_duality_gap(seeds):
    for seed in seeds:
        lp = random_problem(seed)
        expected = by_scipy(lp)
        if expected.status != 0:
            with pytest.raises(SolveError, match="unbounded"):
                solve_linear(lp)
            continue
        solution = solve_linear(lp)
        assert solution.objective == pytest.approx(expected.fun, abs=1e-5), seed
        assert dual_objective(lp, solution) == pytest.approx(expected.fun, abs=1e-4), seed


@pytest.mark.parametrize("unit", [1e-6, 1e6])
@pytest.mark.parametrize("money", [1e-6, 1e9])
def test_units_do_not_matter(unit, money):
    lp = wyndor()
    solution = solve_linear(replace(lp, cost=lp.cost * money, row_upper=lp.row_upper * unit))
    assert solution.solver == "piqp"
    assert solution.levels / unit == pytest.approx([2, 6])


def test_presolve_removes_slacks_and_what_a_zero_capacity_forces():
    # Columns: two outputs, a slack, and a capacity of zero that limits the first output.
    matrix = [[1, 1, 0, 0], [1, 0, 0, -1], [0, 1, 1, 0]]
    lp = problem([1, 5, 0, 3], matrix, [2, -INF, 4], [2, 0, 4], upper=[INF, INF, INF, 0])
    assert Presolve(lp).reduced.matrix.shape == (0, 0)
    solution = solve_linear(lp)
    assert solution.levels == pytest.approx([0, 2, 2, 0])
    assert solution.row_marginals == pytest.approx([5, -4, 0])
    assert solution.column_marginals[3] == pytest.approx(3 - 4)


@pytest.mark.parametrize(
    ("levels", "marginals", "fault"),
    [
        ([2.001, 6], [0, -1.5, -1], "primal"),
        ([2, 6], [0, -1.5, -0.999], "dual"),
        ([1.999, 6], [0, -1.5, -1], "gap"),
        ([2, np.nan], [0, -1.5, -1], "gap"),
    ],
)
def test_verification_sees_each_kind_of_error(levels, marginals, fault):
    assert measure(wyndor(), Point(np.array([2.0, 6]), np.array([0, -1.5, -1]))).acceptable
    errors = measure(wyndor(), Point(np.array(levels, float), np.array(marginals)))
    assert getattr(errors, fault) > 1e-5
    assert not errors.acceptable


@pytest.mark.parametrize("status", ["solved", "primal infeasible"])
def test_a_wrong_answer_leads_to_the_fallback(monkeypatch, status):
    def wrong(lp, settings):
        return Point(np.zeros_like(lp.cost), np.zeros_like(lp.row_lower)), status

    monkeypatch.setitem(solve.SOLVERS, "piqp", wrong)
    solution = solve_linear(wyndor())
    assert (solution.solver, solution.objective) == ("highs", pytest.approx(-36))
    monkeypatch.setitem(solve.SOLVERS, "highs", wrong)
    with pytest.raises(SolveError, match="passes verification") as caught:
        solve_linear(wyndor())
    assert not isinstance(caught.value, InfeasibleError)


@each_solver
@pytest.mark.parametrize("lower", [0, 1], ids=["by the solver", "by presolve"])
def test_infeasibility_names_only_the_blocks_at_fault(solver, lower):
    lp = problem(
        [1, 1, 1, 2],
        [[1, 1, 0, 0], [0, 0, 1, 1]],
        [3, 1],
        INF,
        [lower, lower, 0, 0],
        [1, 1, 5, 5],
        row_blocks=(Block("demand", 0, 1), Block("harmless", 1, 2)),
        column_blocks=(Block("supply", 0, 2), Block("other", 2, 4)),
    )
    with pytest.raises(InfeasibleError, match=r"demand cannot hold within the bounds of supply$"):
        solve_linear(lp, solver)


def test_a_concave_objective_is_refused():
    with pytest.raises(SolveError, match="not convex"):
        solve_linear(problem([0, 0], [[1, 1]], 1, 1, quadratic=[[1, 2], [2, 1]]))


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        ("xpress", {}, "choose from banded, piqp, highs"),
        ("piqp", {"max_itr": 5}, "no option 'max_itr'"),
        ("piqp", {"max_iter": "many"}, "max_iter cannot be"),
        ("piqp", {"kkt_solver": "dense_cholesky"}, "no kkt_solver"),
        ("highs", {"solvr": "ipm"}, "solvr"),
    ],
)
def test_bad_solver_choices_are_named(solver, options, message):
    with pytest.raises(InputError, match=message):
        solve_linear(wyndor(), solver, options)


def test_pieces_of_dense_rows_and_columns_leave_the_optimum_as_it_is():
    # Outputs up to one capacity, with a total to deliver; the dearest hours stay idle.
    hours = 300
    limits = np.column_stack([np.eye(hours), -np.ones(hours)])
    matrix = np.vstack([limits, [1] * hours + [0]])
    lp = problem([*range(hours), 5000], matrix, [-INF] * hours + [70], [0] * hours + [INF])
    pieces = split_dense(lp)
    assert np.diff(pieces.matrix.indptr).max() < 200
    assert np.bincount(pieces.matrix.indices).max() < 200
    assert by_scipy(pieces).fun == pytest.approx(by_scipy(lp).fun)


def test_a_far_bound_still_binds():
    solution = solve_linear(problem([-1, -1], [[1, -1], [0, 1]], [0, 1], INF, upper=[1e9, INF]))
    assert solution.levels == pytest.approx([1e9, 1e9])
