"""Scarcity prices: the surplus in a few hours that pays for firm capacity.

REMIND pays for that capacity through (c7), so the prices it gets must leave the surplus out.
"""

import numpy as np
from numpy.typing import NDArray

from remind_dieter.coupling.interface.tables.tolerances import NEGLIGIBLE_POWER
from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.result import Series, YearResult

SCARCITY_PRICE = 5000.0  # USD of 2005 per MWh


def scarce_steps(price: Series, weight: Series, running_cost: float) -> NDArray[np.bool_]:
    """Steps whose surplus over the running cost would, in one hour, make a scarcity price.

    A step of 24 hours spreads the same surplus per MW over 24 MWh. For a step of one hour this
    is the original's test of the price alone.
    """
    running_cost = min(running_cost, SCARCITY_PRICE)
    return (price - running_cost) * weight > SCARCITY_PRICE - running_cost


def shaved(price: Series, scarce: NDArray[np.bool_], running_cost: float) -> Series:
    """Scarce steps get the highest price of the others."""
    return np.where(scarce, running_cost if scarce.all() else price[~scarce].max(), price)


def highest_running_cost(case: Case, result: YearResult) -> float:
    """Of the dispatchables that exist, with the rent of their yearly limits."""
    least = NEGLIGIBLE_POWER * case.demand_mwh / result.hours
    costs = [
        plant.variable_cost + max(0.0, -result.marginals.annual_limit.get(name, 0.0))
        for name, plant in case.dispatchable.items()
        if result.capacity[name] > least and plant.annual_factor is None
    ]
    return max(costs, default=0.0)
