"""Solves an NLP: presolve, then Ipopt with one setting after another until a result verifies."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from remind_dieter.data.errors import InfeasibleError, SolveError
from remind_dieter.models.backends.algebra.instance import Instance, Optimum
from remind_dieter.models.backends.nonlinear import verify
from remind_dieter.models.backends.nonlinear.graph import Graph, fingerprint
from remind_dieter.models.backends.nonlinear.interior.method import SOLVED
from remind_dieter.models.backends.nonlinear.interior.solver import InteriorSolver, suits
from remind_dieter.models.backends.nonlinear.ipopt import Ipopt
from remind_dieter.models.backends.nonlinear.presolve import Iterate, Reduction, presolve
from remind_dieter.models.backends.nonlinear.starts import cold_start, stored_start
from remind_dieter.models.backends.solution import Start

log = logging.getLogger(__name__)

Settings = Mapping[str, object]
Step = tuple[str, Iterate, Settings]
ACCURATE: Settings = {
    "tol": 1e-10,
    "constr_viol_tol": 1e-9,
    "acceptable_tol": 1e-8,
    "acceptable_iter": 8,
    "bound_relax_factor": 0.0,
    "max_iter": 1500,
}
# Together these halve the time of a factorisation. Ipopt adds memory when MUMPS needs more.
FACTORISATION: Settings = {
    "mumps_pivot_order": 5,  # nested dissection, by METIS
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 7,  # equilibrate anew in every iteration
    "mumps_mem_percent": 50,
}
# A model this large holds hourly LPs. A retired plant leaves them next to no interior, so Ipopt
# reaches the optimum and then circles it. It must regularise all along, and stop once the point
# stands still. Verification judges that point as strictly as any other.
LARGE_COLUMNS = 10_000
FOR_LARGE: Settings = {
    "perturb_always_cd": "yes",
    "acceptable_tol": 1e-2,
    "acceptable_constr_viol_tol": 1e-9,
    "acceptable_compl_inf_tol": 1e-8,
    "acceptable_obj_change_tol": 1e-10,
    "acceptable_iter": 5,
}
_PUSHES = ("bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac", "mult_bound_push")
# A warm start that needs longer is far from the optimum, and does better without its marginals.
WARM: Settings = {
    "warm_start_init_point": "yes",
    "mu_strategy": "adaptive",
    "max_iter": 120,
    **{f"warm_start_{push}": 1e-5 for push in _PUSHES},
}
# After a large move the adaptive barrier falls too fast, and can end in a failed restoration.
FROM_LEVELS: Settings = {"mu_init": 1e-4, "bound_push": 1e-4, "max_iter": 600}
REFINE: Settings = {
    "warm_start_init_point": "yes",
    "mu_init": 1e-9,
    "max_iter": 150,
    **{f"warm_start_{push}": 1e-9 for push in _PUSHES},
}
COLD: dict[str, Settings] = {
    "cold": {},
    "adaptive barrier": {"mu_strategy": "adaptive"},
    # For feasible sets without an interior. The relaxation is far below what verification allows.
    "careful": {"bound_relax_factor": 1e-11, "mumps_pivtol": 1e-3, "bound_push": 1e-5},
}
SMALL_COLUMNS = 1000  # below this Ipopt is quick enough, and has a line search
CONVERGED = ("Solve_Succeeded", "Solved_To_Acceptable_Level", "Search_Direction_Becomes_Too_Small")
INFEASIBLE = "Infeasible_Problem_Detected"


@dataclass(frozen=True)
class Attempt:
    iterate: Iterate
    optimum: Optimum
    fault: verify.Fault | None


class NonlinearSolver:
    """Keeps the derivatives between solves. A result depends only on the instance and the start."""

    def __init__(self, options: Settings) -> None:
        self._options = options
        self._interior = InteriorSolver()
        self.graph: Graph | None = None

    def solve(self, instance: Instance, start: Start | None) -> Optimum:
        reduction = presolve(instance)
        if not len(reduction.columns):
            nothing = Iterate(np.empty(0), np.empty(0), np.empty(0), "not needed")
            return _conclude(instance, [_judge(reduction, nothing, "presolve")])
        plan = list(_plan(reduction, start))
        # Options are Ipopt's, so whoever gives any wants Ipopt.
        if not self._options and len(reduction.columns) >= SMALL_COLUMNS and suits(reduction):
            for name, first, _ in plan[:1]:
                iterate = self._interior.run(reduction, first, _scale(reduction, first), name)
                attempt = _judge(reduction, iterate, f"interior ({name})")
                if iterate.status == SOLVED and not attempt.fault:
                    return _conclude(instance, [attempt])
        return _conclude(instance, self._with_ipopt(reduction, plan))

    def _with_ipopt(self, reduction: Reduction, plan: list[Step]) -> list[Attempt]:
        if self.graph is None or self.graph.fingerprint != fingerprint(reduction.instance):
            self.graph = Graph(reduction.instance)
        ipopt = Ipopt(reduction, self.graph)
        attempts: list[Attempt] = []
        for name, first, settings in plan:
            attempts.append(self._attempt(ipopt, reduction, name, first, settings))
            if attempts[-1].fault and attempts[-1].iterate.status in CONVERGED:
                # The objective was scaled at the start, where its slope may be very different.
                last = attempts[-1].iterate
                attempts.append(self._attempt(ipopt, reduction, f"{name}, refined", last, REFINE))
            if not attempts[-1].fault or _is_infeasible(attempts):
                break
        return attempts

    def _attempt(
        self, ipopt: Ipopt, reduction: Reduction, name: str, first: Iterate, settings: Settings
    ) -> Attempt:
        large = FOR_LARGE if len(reduction.columns) > LARGE_COLUMNS else {}
        options = {**ACCURATE, **FACTORISATION, **large, **settings, **self._options}
        iterate = ipopt.run(first, _scale(reduction, first), options)
        return _judge(reduction, iterate, f"ipopt ({name})")


def _scale(reduction: Reduction, first: Iterate) -> float:
    point = reduction.instance.point(reduction.levels(first.levels))
    return verify.STEEPEST_SLOPE / verify.steepest_slope(reduction.instance, point)


def _plan(reduction: Reduction, start: Start | None) -> Iterator[Step]:
    if start is not None:
        stored = stored_start(reduction, start)
        if stored.known_values > 0.9:
            yield "warm", stored.iterate, WARM
        if stored.known_levels:
            # Near the bounds, the many columns that start cold would allow only tiny steps.
            settings = FROM_LEVELS if stored.known_levels > 0.5 else {}
            yield "from the start's levels", stored.iterate, settings
    cold = cold_start(reduction)
    for name, settings in COLD.items():
        yield name, cold, settings


def _judge(reduction: Reduction, iterate: Iterate, solver: str) -> Attempt:
    instance = reduction.instance
    levels = reduction.levels(iterate.levels)
    point = instance.point(levels)
    marginals = reduction.marginals(point, iterate.row_marginals)
    optimum = Optimum(levels, marginals, instance.reduced_costs(point, marginals), solver)
    fault = verify.infeasibility(instance, point) or verify.suboptimality(instance, point, optimum)
    if iterate.status == "Diverging_Iterates":
        name = instance.column_name(np.argmax(abs(levels)))
        fault = verify.Fault(np.inf, f"{name} grows without limit, so it may be unbounded")
    log.debug(
        "%s, %s: %s after %d iterations; %s",
        *(instance.name, solver, iterate.status, iterate.iterations, fault or "verified"),
    )
    return Attempt(iterate, optimum, fault)


def _is_infeasible(attempts: list[Attempt]) -> bool:
    """Ipopt's verdict is local, so it must come from two runs, one of them the latest."""
    statuses = [attempt.iterate.status for attempt in attempts]
    cold = any(attempt.optimum.solver == "ipopt (cold)" for attempt in attempts)
    return cold and statuses[-1] == INFEASIBLE and statuses.count(INFEASIBLE) > 1


def _conclude(instance: Instance, attempts: list[Attempt]) -> Optimum:
    last = attempts[-1]
    if last.fault is None:
        return replace(last.optimum, iterations=sum(a.iterate.iterations for a in attempts))
    if _is_infeasible(attempts):
        raise InfeasibleError(
            f"model {instance.name} is infeasible, as far as Ipopt can tell: "
            f"at the least infeasible point, {last.fault.text}"
        )
    best = min((a.fault for a in attempts if a.fault), key=lambda fault: fault.excess)
    statuses = dict.fromkeys(a.iterate.status.replace("_", " ").lower() for a in attempts)
    raise SolveError(
        f"model {instance.name} has no verified solution (Ipopt: {'; '.join(statuses)}): "
        f"at the best point, {best.text}"
    )
