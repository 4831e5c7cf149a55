"""Gurobi and CPLEX, on the size-limited editions that their own packages bring."""

import runpy
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from remind_dieter.data.errors import InfeasibleError, InputError, SolveError
from remind_dieter.data.profiles.load import load_profiles
from remind_dieter.models.backends.health import solver_health
from remind_dieter.models.backends.linear import solve
from remind_dieter.models.backends.linear.licensed import PACKAGES
from remind_dieter.models.backends.linear.problem import LinearProblem, Point
from remind_dieter.models.backends.linear.solve import solve_linear
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.solving import check_backend, prepare
from remind_dieter.models.dieter.model import build_model
from remind_dieter.models.dieter.steps import Resolution, make_steps

INF = np.inf


@pytest.fixture(params=list(PACKAGES))
def solver(request):
    pytest.importorskip(PACKAGES[request.param])
    try:
        check_backend(SolverOptions(lp_solver=request.param))
    except InputError as error:
        if "does not start" not in str(error):
            raise
        pytest.skip(str(error))  # the licence in gurobipy expires
    return request.param


def problem(cost, matrix, row_lower, row_upper, lower=0.0, upper=INF, quadratic=None):
    matrix = sparse.csr_array(matrix, dtype=float)
    rows, columns = matrix.shape
    sides = [np.full(rows, side, float) for side in (row_lower, row_upper)]
    bounds = [np.full(columns, bound, float) for bound in (lower, upper)]
    quadratic = None if quadratic is None else sparse.csr_array(quadratic, dtype=float)
    return LinearProblem(np.full(columns, cost, float), matrix, *sides, *bounds, quadratic)


def wyndor():
    """Hillier and Lieberman's first example: optimum at (2, 6), shadow prices 0, 1.5, 1."""
    return problem([-3, -5], [[1, 0], [0, 2], [3, 2]], -INF, [4, 12, 18])


def ring(size):
    """Each two neighbours add up to at least 1, which no presolve of ours shortens."""
    eye = sparse.eye_array
    return problem(1, eye(size) + eye(size, k=1) + eye(size, k=1 - size), 1, INF)


def test_a_textbook_lp(solver):
    solution = solve_linear(wyndor(), solver)
    assert solution.solver == solver
    assert solution.levels == pytest.approx([2, 6])
    assert solution.row_marginals == pytest.approx([0, -1.5, -1])


def test_a_qp_with_a_cross_term(solver):
    """x² + xy + 2y² with x + y = 4: 2x + y = x + 4y = 7 at (3, 1)."""
    qp = problem(0, [[1, 1]], 4, 4, -INF, INF, [[2, 1], [1, 4]])
    solution = solve_linear(qp, solver)
    assert solution.solver == solver
    assert [*solution.levels, *solution.row_marginals] == pytest.approx([3, 1, 7])


def test_a_qp_without_rows(solver):
    solution = solve_linear(problem([-2, -8], np.zeros((0, 2)), 0, 0, 0, 3, 2 * np.eye(2)), solver)
    assert solution.solver == solver
    assert solution.levels == pytest.approx([1, 3], abs=1e-6)


@pytest.mark.parametrize("quadratic", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_every_kind_of_row_gives_piqps_optimum(solver, seed, quadratic):
    rng = np.random.default_rng(seed)
    matrix, inside, root = rng.normal(size=(9, 12)), rng.normal(size=12), rng.normal(size=(4, 12))
    below, above = np.array([(0, 0), (1, INF), (INF, 1), (1, 2), (INF, INF)] * 2)[:9].T
    sides = matrix @ inside - below, matrix @ inside + above
    lp = problem(rng.normal(size=12), matrix, *sides, inside - 3, inside + 3)
    lp = replace(lp, quadratic=sparse.csr_array(root.T @ root)) if quadratic else lp
    solution, expected = solve_linear(lp, solver), solve_linear(lp, "piqp")
    assert (solution.solver, expected.solver) == (solver, "piqp")
    assert solution.objective == pytest.approx(expected.objective, rel=1e-6)
    assert solution.row_marginals == pytest.approx(expected.row_marginals, abs=1e-4)


@pytest.mark.parametrize("pulls", [False, True])
def test_a_small_dieter_year_costs_what_piqp_finds(solver, pulls):
    cases = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "dieter_cases.py"))
    case = cases["random_case"](0)
    case = cases["with_pulls"](case, 0) if pulls else case
    steps = make_steps(load_profiles().table, Resolution(segments=6))
    model = build_model(case, steps, SolverOptions())
    solution, expected = (
        prepare(model, SolverOptions(lp_solver=name)).solve() for name in (solver, "piqp")
    )
    assert solution.solver == solver
    assert solution.objective == pytest.approx(expected.objective, rel=1e-6)


def test_infeasible_and_unbounded(solver):
    with pytest.raises(InfeasibleError):
        solve_linear(problem(1, [[1, 2], [2, 1], [1, 1]], [3, 3, -INF], [INF, INF, 1]), solver)
    with pytest.raises(SolveError, match="unbounded"):
        solve_linear(problem(-1, [[1, -1], [-2, 1]], -INF, 1), solver)


def test_a_wrong_answer_fails_verification(solver, monkeypatch):
    true = solve.SOLVERS[solver]

    def wrong(*arguments):
        point, status = true(*arguments)
        return Point(point.levels, 2 * point.row_marginals), status

    monkeypatch.setitem(solve.SOLVERS, solver, wrong)
    solution = solve_linear(ring(5), solver)
    assert solution.solver not in PACKAGES
    assert solution.row_marginals == pytest.approx([0.5] * 5)


def test_a_model_too_large_for_the_licence_is_not_solved_by_another(solver):
    try:
        used = solve_linear(ring(2501), solver).solver
    except InputError as error:
        assert "too large for this licence (2,501 rows and 2,501 columns" in str(error)
        assert "too small for an hourly year" in dict(solver_health())[solver]
    else:
        assert used == solver
        pytest.skip(f"{solver} has a full licence here")


def test_options_reach_the_solver(solver):
    stop = {
        "gurobi": {"presolve": 0, "BarIterLimit": 0, "Crossover": 0},
        "cplex": {"preprocessing.presolve": 0, "barrier.limits.iteration": 0, "solutiontype": 2},
    }
    assert solve.SOLVERS[solver](wyndor(), {})[1] == "optimal"
    assert "iteration limit" in solve.SOLVERS[solver](wyndor(), stop[solver])[1]


@pytest.mark.parametrize("option", [{"nonsense": 1}, {"threads": "many"}, {"threads": -7}])
def test_a_wrong_option_is_named_before_any_work(solver, option):
    with pytest.raises(InputError, match=f"option '?{next(iter(option))}"):
        check_backend(SolverOptions(lp_solver=solver, lp_options=option))


@pytest.mark.parametrize("name", list(PACKAGES))
def test_a_missing_package_is_named(monkeypatch, name):
    monkeypatch.setitem(sys.modules, PACKAGES[name], None)
    advice = rf"pip install 'remind-dieter\[{name}\]'"
    with pytest.raises(InputError, match=advice):
        check_backend(SolverOptions(lp_solver=name))
    with pytest.raises(InputError, match=advice):
        solve_linear(ring(5), name)
    assert dict(solver_health())[name].startswith("not installed")


def test_a_licence_file_that_gurobi_refuses(monkeypatch, tmp_path):
    pytest.importorskip("gurobipy")
    (tmp_path / "gurobi.lic").write_text("my notes\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "gurobi.lic"))
    with pytest.raises(InputError, match=r"Gurobi does not start .* Check its licence"):
        check_backend(SolverOptions(lp_solver="gurobi"))
