"""The tables `bounds` and `operation`, and pumped hydro, as symbols of RMdata_4DT."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from remind_dieter.coupling.interface.tables.technologies import DIETER_NAME, DISPATCHABLES, MEMBERS
from remind_dieter.coupling.interface.tables.tolerances import ratio
from remind_dieter.coupling.interface.to_dieter.year_case import ANNUAL_LIMIT
from remind_dieter.data import units
from remind_dieter.data.remind.bounds import ADDITIONS_GW, CAPACITY_GW
from remind_dieter.data.symbols import EPS
from remind_dieter.models.remind.bounds import amounts
from remind_dieter.models.remind.inputs import Inputs
from remind_dieter.models.remind.limits import Limit
from remind_dieter.models.remind.solution import RemindSolution

Entry = tuple[str, float]  # a label of p32_DTbound's last domain, and its value


def limit_symbols(solution: RemindSolution) -> dict[str, Any]:
    """Only those that say something, so that other runs write what the original writes."""
    inputs = solution.inputs
    symbols: dict[str, Any] = {}
    if inputs.vintages.whole:
        symbols["p32_ownYears"] = inputs.vintages.own_years
    if len(inputs.tables["operation"]):
        plants = inputs.technologies.dispatchables
        symbols["p32_minOutput"] = inputs.operation.min_output[plants]
        symbols["p32_availability"] = inputs.operation.availability[plants]
    if bounds := _dieter_bounds(solution):
        symbols["p32_DTbound"] = pd.Series({key: value or EPS for key, value in bounds.items()})
    if inputs.has_pumped_hydro:
        symbols["p32_DTpsh"] = _pumped_hydro(inputs)
    return symbols


def _pumped_hydro(inputs: Inputs) -> pd.Series:
    constant = inputs.tables.constant
    investment = constant("psh_investment")
    return pd.Series(
        {
            "inco0": investment * units.KW_PER_MW / units.USD_PER_MW_PER_CAPACITY_COST,
            "omf": constant("psh_fixed_om") / investment,
            "lifetime": constant("psh_lifetime"),
            "eta": constant("psh_efficiency"),
            "e2p": constant("psh_hours"),
        }
    )


def _dieter_bounds(solution: RemindSolution) -> dict[tuple[int, str, str], float]:
    bounds: dict[tuple[int, str, str], float] = {}
    for limit in solution.inputs.limits:
        name = limit.tech if limit.is_store else DIETER_NAME.get(limit.members[0])
        if name is None:
            continue
        for side, value in _store(limit) if limit.is_store else _plants(solution, limit, name):
            key, tighter = (limit.year, name, side), max if side.endswith("Lo") else min
            bounds[key] = tighter(bounds.get(key, value), value)
    return bounds


def _store(limit: Limit) -> Iterator[Entry]:
    yield "capLo", limit.lower
    if limit.upper_source:
        yield "capUp", limit.upper


def _plants(solution: RemindSolution, limit: Limit, name: str) -> Iterator[Entry]:
    """DIETER may depart from REMIND's capacity by as much as REMIND's bound has room."""
    group, year = list(MEMBERS[name]), limit.year
    capacity = max(0.0, sum(solution.levels("vm_cap")[te][year] for te in group))
    others = [te for te in group if te not in limit.members and solution.inputs.exists[te][year]]
    has_upper = bool(limit.upper_source) and not others
    if (
        limit.quantity not in (CAPACITY_GW, ADDITIONS_GW)
        and name in DISPATCHABLES
        and name != "ror"
    ):
        yield from _fuel_burning(limit, capacity, has_upper)
        return
    level = amounts(solution, limit).sum()
    sizes = {CAPACITY_GW: 1.0, ADDITIONS_GW: solution.inputs.vintages.own_years[year]}
    size = sizes.get(limit.quantity, ratio(capacity, level))
    if limit.lower:
        yield "capLo", max(0.0, capacity - size * max(0.0, level - limit.lower))
    if has_upper:
        yield "capUp", capacity + size * max(0.0, limit.upper - level)


def _fuel_burning(limit: Limit, capacity: float, has_upper: bool) -> Iterator[Entry]:
    """A case limits use per capacity, so a bound on generation needs one on capacity as well."""
    if limit.lower:
        yield "capLo", capacity
        yield "useLo", ratio(limit.lower, capacity)
    if has_upper:
        most = max(capacity, limit.upper / ANNUAL_LIMIT)
        yield "capUp", most
        yield "useUp", ratio(limit.upper, most)
