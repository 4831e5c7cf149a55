"""What the paper's scheme can tell DIETER beyond the original's exchange."""

import pandas as pd

from remind_dieter.coupling.interface.from_remind.remind_side import interest_rate
from remind_dieter.coupling.interface.tables.schema import Parameters
from remind_dieter.coupling.interface.to_dieter.costs import annuity_factor
from remind_dieter.coupling.scenarios.scenario import Scenario
from remind_dieter.models.remind.periods import DT, PRESENT
from remind_dieter.models.remind.profit import running_costs, zero_profit_terms
from remind_dieter.models.remind.solution import RemindSolution

_PROBE = 1e-4  # of all demand
_BEING_BUILT = 1e-5  # TW in a period
_LEAST_COST_SHARE = 0.1  # of the annuity; a plant that costs nothing would be built without end


def probed(demands: Parameters, scenario: Scenario) -> Parameters:
    """Without any demand, electrolysers would get a capacity factor of zero, and never start."""
    if not scenario.flexible:
        return {}
    least = _PROBE * demands["p32_usableSeDisp"]["seel"]
    return {"p32_seh2elh2Dem": demands["p32_seh2elh2Dem"].clip(lower=least, axis=0)}


def capture_cost(solution: RemindSolution) -> pd.DataFrame:
    """What DIETER's CO2 price misses: the cost of storing CO2, and the credit for removing it."""
    technologies = solution.inputs.technologies
    emitted = technologies.data["co2"].clip(lower=0) / technologies.eta
    cost = running_costs(solution)["co2"] - emitted.mul(solution.co2_price, axis=0)
    return cost[[te for te in technologies.generators if technologies.data["cco2"][te]]]


def rent_premium(solution: RemindSolution, usable: pd.DataFrame) -> pd.DataFrame:
    """The extra capital cost at which DIETER's annuity is what a plant must earn in REMIND.

    That includes adjustment over all periods, scarce sites and the offshore corridor. A plant that
    REMIND is not building has a rent below its cost, and so gets no premium [trillion USD/TW].
    """
    terms, data = zero_profit_terms(solution, usable), solution.inputs.technologies.data
    plants = list(usable.columns)
    capacity, cost, added, retired = (
        solution.levels(name).loc[PRESENT:, plants]
        for name in ("vm_cap", "vm_costTeCapital", "vm_deltaCap", "vm_capEarlyReti")
    )
    rent = (terms["capital"] + terms["fixed_om"] + terms["capacity_rent"]) / capacity
    yearly = pd.DataFrame(
        {
            te: interest_rate(solution).apply(annuity_factor, lifetime=data["lifetime"][te])
            + data["omf"][te]
            for te in plants
        }
    ).loc[PRESENT:]
    overnight = (rent / yearly * (1 - retired)).clip(lower=_LEAST_COST_SHARE * cost)
    premium = (overnight - cost).where(added.mul(DT.loc[PRESENT:], axis=0) > _BEING_BUILT, 0.0)
    # The rents of 2020 come from its bounds, not from a choice.
    return _smoothed(_smoothed(premium.drop(PRESENT))).reindex(premium.index, fill_value=0.0)


def _smoothed(values: pd.DataFrame) -> pd.DataFrame:
    """Rents swing from period to period, since additions count half in their own. This ends it."""
    return (values.shift(1).fillna(values) + 2 * values + values.shift(-1).fillna(values)) / 4
