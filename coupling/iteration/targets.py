"""Finds out whether REMIND has failed because of a climate target that cannot be met."""

import math
from contextlib import suppress

from remind_dieter.coupling.schemes.base import Scheme, State
from remind_dieter.data.errors import InfeasibleError, SolveError
from remind_dieter.models.backends.solution import without_marginals
from remind_dieter.models.remind.reach import Reach
from remind_dieter.models.remind.settings import Policy

_NEAR = 0.01  # of the least emissions: so near to them, prices grow beyond what a solver can follow
_ROUNDING = 1e-3  # Mt


def explained(error: SolveError, scheme: Scheme, state: State | None) -> SolveError:
    """`error` is that of REMIND's solve from `state`. It stays if the targets can be met."""
    study, policy = scheme.study, scheme.study.scenario.policy
    has_target = policy.net_zero_year is not None or policy.budget_mt is not None
    if not has_target or not study.is_calibrated:
        return error
    with suppress(SolveError):  # there is no solution without the target either
        start = without_marginals(state.start if state else study.calibrated[1])
        if finding := _unmet(policy, Reach(scheme.remind(state), start, study.options)):
            return InfeasibleError(finding)
    return error


def _unmet(policy: Policy, reach: Reach) -> str | None:
    year, target, budget = policy.net_zero_year, policy.target_mt, policy.budget_mt
    if year is not None and _is_beyond(target, least := reach.least_target(year, target)):
        return (
            f"the target of {target:.10g} Mt CO2 a year from {year} on (policy.target_mt, "
            f"policy.net_zero_year) {_verdict(target, least)} a year. "
            "Raise the target well above that, or choose a later year"
        )
    if budget is not None and _is_beyond(budget, least := reach.least_budget()):
        return (
            f"the budget of {budget:.10g} Mt CO2 up to {policy.budget_year} (policy.budget_mt, "
            f"policy.budget_year) {_verdict(budget, least)} over its years. "
            "Raise the budget well above that"
        )
    return None


def _is_beyond(limit: float, least: float) -> bool:
    return limit < least + _NEAR * abs(least)


def _verdict(limit: float, least: float) -> str:
    verdict = "cannot be met" if limit < least else "is too near the limit to be solved"
    shown = math.ceil(least - _ROUNDING)
    return f"{verdict}: the least emissions that can be reached, at any cost, are {shown} Mt"
