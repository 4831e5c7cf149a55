"""What Ipopt tries in turn: from which start, and with which settings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from remind_dieter.models.backends.nonlinear.presolve import Iterate, Reduction
from remind_dieter.models.backends.nonlinear.starts import cold_start, stored_start
from remind_dieter.models.backends.solution import Start

Settings = Mapping[str, object]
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
HOURLY_COLUMNS = 10_000
FOR_HOURLY: Settings = {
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
RETRIES: dict[str, Settings] = {
    "adaptive barrier": {"mu_strategy": "adaptive"},
    # For feasible sets without an interior. The relaxation is far below what verification allows.
    "careful": {"bound_relax_factor": 1e-11, "mumps_pivtol": 1e-3, "bound_push": 1e-5},
}
# For redundant equalities, and for optima that have no marginals. Each equality may be missed at
# one of these prices, in the scaled objective. A price above its marginal leaves it met.
PENALTIES = {"elastic": 1e3, "stiff elastic": 1e7}
ELASTIC: Settings = {"max_iter": 500}
SMALL_COLUMNS = 1000  # below this Ipopt is quick, and more attempts cost little


@dataclass(frozen=True)
class Step:
    name: str
    first: Iterate
    settings: Settings
    penalty: float | None = None

    def refined(self, last: Iterate) -> "Step":
        """The objective was scaled at the start, where its slope may be very different."""
        return Step(f"{self.name}, refined", last, REFINE, self.penalty)


def is_large(reduction: Reduction) -> bool:
    return len(reduction.columns) >= SMALL_COLUMNS


def options(reduction: Reduction, step: Step) -> Settings:
    hourly = FOR_HOURLY if len(reduction.columns) > HOURLY_COLUMNS else {}
    return {**ACCURATE, **FACTORISATION, **hourly, **step.settings}


def plan(reduction: Reduction, start: Start | None) -> list[Step]:
    instance, steps = reduction.instance, list(_plain_steps(reduction, start))
    elastic = elastic_steps(steps[0].first)
    equalities = np.count_nonzero((instance.row_lower == instance.row_upper)[reduction.rows])
    if equalities > len(reduction.columns):  # Ipopt would refuse
        return elastic
    return steps + elastic if equalities else steps


def elastic_steps(first: Iterate) -> list[Step]:
    return [Step(name, first, ELASTIC, penalty) for name, penalty in PENALTIES.items()]


def _plain_steps(reduction: Reduction, start: Start | None) -> Iterator[Step]:
    if start is not None:
        stored = stored_start(reduction, start)
        if stored.known_values > 0.9:
            yield Step("warm", stored.iterate, WARM)
        if stored.known_levels:
            # Near the bounds, the many columns that start cold would allow only tiny steps.
            settings = FROM_LEVELS if stored.known_levels > 0.5 else {}
            yield Step("from the start's levels", stored.iterate, settings)
    cold = cold_start(reduction)
    yield Step("cold", cold, {})
    if not is_large(reduction) and not cold.levels.all():
        # Zero is only the default level. Quotients are undefined there, and products flat.
        upper = reduction.instance.upper[reduction.columns]
        levels = np.where(cold.levels == 0, np.minimum(1.0, upper / 2), cold.levels)
        yield Step("away from zero", replace(cold, levels=levels), {})
    for name, settings in RETRIES.items():
        yield Step(name, cold, settings)
