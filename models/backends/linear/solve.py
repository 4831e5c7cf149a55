"""Solve an LP or a convex QP: presolve, scale, try solvers in turn, and verify."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from remind_dieter.data.errors import InputError, SolveError
from remind_dieter.models.backends.linear import cplex_solver, diagnosis, gurobi_solver
from remind_dieter.models.backends.linear.banded.solver import may_be_banded, run_banded
from remind_dieter.models.backends.linear.highs_solver import run_highs
from remind_dieter.models.backends.linear.piqp_solver import run_piqp
from remind_dieter.models.backends.linear.presolve import ContradictionError, Presolve
from remind_dieter.models.backends.linear.problem import LinearProblem, LinearSolution, Point
from remind_dieter.models.backends.linear.scaling import Scaling, without_far_bounds
from remind_dieter.models.backends.linear.splitting import falls_apart, split_dense
from remind_dieter.models.backends.linear.verify import TOLERANCE, Errors, measure

log = logging.getLogger(__name__)

SOLVERS = {
    "banded": run_banded,
    "piqp": run_piqp,
    "highs": run_highs,
    "gurobi": gurobi_solver.run_gurobi,
    "cplex": cplex_solver.run_cplex,
}
BANDED = DEFAULT_SOLVER = "banded"
GENERAL_SOLVER = "piqp"  # takes over from it, and gets its options


@dataclass(frozen=True)
class Attempt:
    """`reshape` changes the problem's form for the solver; the original is what gets verified."""

    solver: str
    settings: Mapping[str, object]
    reshape: tuple[Callable[[LinearProblem], LinearProblem], ...] = ()


# Faster forms for problems that fall apart into blocks. With chains, both often stall.
LARGEST_SMALL = 80_000  # nonzeros after presolve
FOR_SMALL = Attempt(
    "piqp", {"kkt_solver": "sparse_ldlt_ineq_cond", "max_iter": 100}, (without_far_bounds,)
)
FOR_LARGE = Attempt(
    "piqp", {"eps_dual_inf": 1e-7, "max_iter": 100}, (without_far_bounds, split_dense)
)
ATTEMPTS = (
    # With less regularisation than this, rounding in the factors stalls the last steps.
    Attempt("piqp", {"max_iter": 200, "reg_finetune_lower_limit": 1e-10}, (without_far_bounds,)),
    Attempt("piqp", {"preconditioner_iter": 0, "iterative_refinement_always_enabled": True}),
    Attempt("highs", {"solver": "ipm", "time_limit": 1800}),
    Attempt("highs", {"time_limit": 1800}),
)
# These need a licence, so they are never a fallback.
ON_REQUEST = (
    Attempt("gurobi", {}),
    Attempt("gurobi", gurobi_solver.CAREFUL),
    Attempt("cplex", {}),
    Attempt("cplex", cplex_solver.CAREFUL),
)


def solve_linear(
    problem: LinearProblem,
    solver: str | None = None,
    options: Mapping[str, object] | None = None,
    start: Point | None = None,
) -> LinearSolution:
    """Return a verified optimum. `options` go to `solver`; PIQP and HiGHS are the fallback."""
    solver = solver or DEFAULT_SOLVER
    if solver not in SOLVERS:
        raise InputError(f"unknown LP solver {solver!r}; choose from {', '.join(SOLVERS)}")
    _check(problem)
    failures: list[str] = []
    for attempt, point, errors, status in _candidates(problem, solver, options or {}, start):
        if errors.acceptable:
            return LinearSolution(
                objective=problem.objective(point.levels),
                levels=point.levels,
                row_marginals=point.row_marginals,
                column_marginals=problem.reduced_costs(point),
                solver=attempt.solver,
            )
        if attempt.solver == BANDED:  # it has no certificates, so its failure says little
            continue
        if not failures and errors.primal > TOLERANCE:
            diagnosis.check_feasible(problem, point, _solve_auxiliary)
        if not failures and errors.dual > TOLERANCE:
            diagnosis.check_bounded(problem, _solve_auxiliary)
        failures.append(f"{attempt.solver}: {status} ({errors})")
    raise SolveError("no solver gave a solution that passes verification; " + "; ".join(failures))


def _attempts(
    scaled: LinearProblem, solver: str, options: Mapping[str, object], start: Point | None
) -> Iterator[Attempt]:
    if solver == BANDED:
        if not options and may_be_banded(scaled):
            yield Attempt(BANDED, {"start": start}, (without_far_bounds,))
        solver = GENERAL_SOLVER
    usual = [*ATTEMPTS, *(attempt for attempt in ON_REQUEST if attempt.solver == solver)]
    if falls_apart(scaled):
        usual.insert(0, FOR_SMALL if scaled.matrix.nnz <= LARGEST_SMALL else FOR_LARGE)
    chosen = [replace(a, settings={**a.settings, **options}) for a in usual if a.solver == solver]
    yield from chosen + [attempt for attempt in usual if attempt.solver != solver]


def _candidates(
    problem: LinearProblem, solver: str, options: Mapping[str, object], start: Point | None = None
) -> Iterator[tuple[Attempt, Point, Errors, str]]:
    presolve = _presolve(problem)
    scaling = Scaling(presolve.reduced)
    start = start and scaling.convert(presolve.convert(start))
    for attempt in _attempts(scaling.scaled, solver, options, start):
        point, status = _run(attempt, scaling.scaled)
        point = presolve.restore(scaling.restore(point))
        point = Point(np.clip(point.levels, problem.lower, problem.upper), point.row_marginals)
        errors = measure(problem, point)
        log.debug("%s: %s (%s)", attempt.solver, status, errors)
        yield attempt, point, errors, status


def _run(attempt: Attempt, problem: LinearProblem) -> tuple[Point, str]:
    rows, columns = problem.matrix.shape
    if not columns:
        return Point(np.zeros(0), np.zeros(rows)), "solved in presolve"
    for reshape in attempt.reshape:
        problem = reshape(problem)
    point, status = SOLVERS[attempt.solver](problem, attempt.settings)
    return Point(point.levels[:columns], point.row_marginals[:rows]), status


def _presolve(problem: LinearProblem) -> Presolve:
    try:
        return Presolve(problem)
    except ContradictionError as error:
        rows, columns = map(np.zeros, problem.matrix.shape)
        rows[error.rows] = columns[error.columns] = 1.0
        raise diagnosis.infeasible(problem, rows, columns) from None


def _solve_auxiliary(problem: LinearProblem) -> Point | None:
    """A proof or a ray is checked for itself, and need not be the best one."""
    for _, point, errors, status in _candidates(problem, GENERAL_SOLVER, {}):
        if status.startswith(("solved", "optimal")) and errors.primal <= TOLERANCE:
            return point
    return None


def _check(problem: LinearProblem) -> None:
    quadratic = problem.quadratic
    numbers = [problem.cost, problem.matrix.data, *([] if quadratic is None else [quadratic.data])]
    bounds = [problem.lower, problem.upper, problem.row_lower, problem.row_upper]
    if not all(np.isfinite(v).all() for v in numbers) or any(np.isnan(v).any() for v in bounds):
        raise SolveError("a coefficient or bound is not a finite number; check the model's data")
    rows = (problem.row_lower > problem.row_upper).astype(float)
    columns = (problem.lower > problem.upper).astype(float)
    if rows.any() or columns.any():
        raise diagnosis.infeasible(problem, rows, columns)
    if quadratic is not None and not _is_convex(quadratic):
        raise SolveError("the quadratic objective is not convex; declare the model as an NLP")


def _is_convex(quadratic: sparse.csr_array) -> bool:
    """Whether elimination without row exchanges meets only positive pivots."""
    size = abs(quadratic).sum(axis=1)
    used = size > 0
    if not used.any():
        return True
    lifted = quadratic[used][:, used] + sparse.diags_array(1e-10 * size[used])
    factors = splu(lifted.tocsc(), diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return bool((factors.U.diagonal() > 0).all())
