"""Of all equally cheap dispatches, the one in which the least energy passes through the stores.

A store whose use costs nothing may as well burn a surplus as leave it to be curtailed: within an
hour, over several, or together with another store. Solvers return any point of that tie.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from remind_dieter.data.errors import SolveError
from remind_dieter.models.dieter.case import Case, Plant
from remind_dieter.models.dieter.equations.pulls import pulled_variables
from remind_dieter.models.dieter.result import YearResult

Solve = Callable[[Case], YearResult]

# These two are shares of the mean cost of a MWh.
FREE_USE = 1e-4  # a lower variable cost is too faint to break the tie
TOLLS = (1e-3, 1e-5)  # the second serves where the first deters a use that pays
SAME_COST = 1e-7  # of the year's cost
TRACE = 1e-5  # of the mean load: what an interior-point solver leaves of a flow that is zero


def solve_with_least_flows(case: Case, solve: Solve) -> YearResult:
    """Cost and prices are those of the case as it is; they hold for every optimal dispatch."""
    result = solve(case)
    if _has_tie(case, result):
        result = _tie_broken(case, result, solve)
    return _without_traces(result)


def trace_mw(result: YearResult) -> float:
    return TRACE * result.total(result.demand) / result.hours


def cost_per_mwh(result: YearResult) -> float:
    """A scale for prices, which is positive even if all prices or all costs are zero."""
    paid = result.total(np.abs(result.price) * result.demand)
    return max(abs(result.objective), paid) / result.total(result.demand) or 1.0


def _has_tie(case: Case, result: YearResult) -> bool:
    return any(
        abs(store.variable_cost) < FREE_USE * cost_per_mwh(result)
        and result.storage_in[name].max() > trace_mw(result)
        for name, store in case.storage.items()
    )


def _tie_broken(case: Case, first: YearResult, solve: Solve) -> YearResult:
    """Solve again with a toll on the flows, and take that dispatch if it costs no more without."""
    # Fixed capacities make the solve quick, but their last digits can leave it no room.
    # A QP in that state would end with HiGHS, which does not return from one of this size.
    candidates = [case] if pulled_variables(case) else [_as_built(case, first), case]
    scale = cost_per_mwh(first)
    highest = first.objective + SAME_COST * scale * first.total(first.demand)
    for toll in (share * scale for share in TOLLS):
        for candidate in candidates:
            try:
                second = solve(_with_toll(candidate, toll))
            except SolveError:
                continue
            if second.objective - toll * _throughput(second) <= highest:
                kept = ("objective", "price", "marginals", "solver")
                return replace(second, **{name: getattr(first, name) for name in kept})
            break
    return first


def _throughput(result: YearResult) -> float:
    return sum(map(result.total, [*result.storage_in.values(), *result.storage_out.values()]))


def _with_toll(case: Case, toll: float) -> Case:
    stores = {
        name: store.model_copy(update={"variable_cost": store.variable_cost + toll})
        for name, store in case.storage.items()
    }
    return case.model_copy(update={"storage": stores})


def _as_built(case: Case, result: YearResult) -> Case:
    def fixed(name: str, plant: Plant) -> Plant:
        sizes = dict.fromkeys(("min_mw", "max_mw"), max(result.capacity[name], 0.0))
        if name in case.storage:
            sizes |= dict.fromkeys(("min_mwh", "max_mwh"), max(result.storage_energy[name], 0.0))
        return plant.model_copy(update=sizes)

    groups = {
        group: {name: fixed(name, plant) for name, plant in getattr(case, group).items()}
        for group in ("dispatchable", "renewable", "storage", "flexible")
    }
    return case.model_copy(update=groups)


def _without_traces(result: YearResult) -> YearResult:
    """Net out a trace of inflow against an outflow, and the reverse; the balance stays."""
    inflow, outflow = dict(result.storage_in), dict(result.storage_out)
    for name in inflow:
        both = np.minimum(inflow[name], outflow[name])
        trace = np.where(both < trace_mw(result), both, 0.0)
        inflow[name], outflow[name] = inflow[name] - trace, outflow[name] - trace
    return replace(result, storage_in=inflow, storage_out=outflow)
