"""The zero-profit rules of REMIND's power plants (the paper's equations 10 and 11).

In each period a plant's INCOME equals its COSTS, one of which is the rent of its `capital`.
Over all periods, discounted, that rent equals the INVESTMENT terms. Costs come from the data and
the levels; income, rents and shadow prices come from the marginals.
"""

import pandas as pd

from remind_dieter.data.remind.bounds import ADDITIONS_GW, CAPACITY_GW, GENERATION_TWH
from remind_dieter.models.remind.bounds import bound_rents
from remind_dieter.models.remind.costs import adjustment_data
from remind_dieter.models.remind.periods import DT, PRESENT, YEARS
from remind_dieter.models.remind.solution import RemindSolution
from remind_dieter.models.remind.technology import GRID_WEIGHT, OFFSHORE

INCOME = ("revenue", "markup", "prefactors", "peak")
COSTS = ("capital", "fixed_om", "fuel", "co2", "variable_om", "grid", "capacity_rent")
INVESTMENT = ("old_capital", "investment", "adjustment", "learning", "offshore_corridor")
ADDITIONS_RENT = "additions_rent"  # one more of INVESTMENT, where `bounds` limits additions

Terms = dict[str, pd.DataFrame]


def zero_profit_terms(solution: RemindSolution, usable: pd.DataFrame) -> Terms:
    """Trillion USD a year, by period and plant. `usable` is generation less its losses."""
    running = {name: cost * solution.output for name, cost in running_costs(solution).items()}
    terms = _income(solution, usable) | running | _capacity_terms(solution) | _investment(solution)
    plants = solution.inputs.technologies.generators
    return {
        name: term.reindex(columns=plants).fillna(0.0).loc[PRESENT:] for name, term in terms.items()
    }


def running_costs(solution: RemindSolution) -> Terms:
    """Per unit of output [trillion USD/TWa]."""
    technologies = solution.inputs.technologies
    data, eta = technologies.data, technologies.eta
    fuel = solution.fuel_prices.reindex(columns=data["input"], fill_value=0.0).set_axis(
        data.index, axis=1
    )
    captured = solution.cost("q_balcapture")
    carbon = _outer(solution.co2_price, data["co2"]) - _outer(captured, data["cco2"])
    weight = pd.Series(GRID_WEIGHT).reindex(data.index, fill_value=0.0)
    return {
        "fuel": fuel / eta,
        "co2": carbon / eta,
        "variable_om": _outer(pd.Series(1.0, YEARS), data["omv"]),
        "grid": _outer(solution.cost("q32_limitCapTeGrid"), weight),
    }


def capacity_rents(solution: RemindSolution) -> pd.DataFrame:
    """What a unit of capacity must earn in a year, without fixed O&M [trillion USD/TW/a]."""
    return -solution.costs("q_cap")


def marginal_adjustment_cost(solution: RemindSolution) -> pd.DataFrame:
    """o_margAdjCostInv: of one more unit of additions, in their own period [trillion USD/TW]."""
    weight, growth = _adjustment(solution)
    return 2 * weight * growth


def _adjustment(solution: RemindSolution) -> tuple[pd.DataFrame, pd.DataFrame]:
    coefficient, seed = adjustment_data(solution.inputs)
    added = solution.levels("vm_deltaCap")
    before = added.shift(1).fillna(0.0)
    weight = (_cost_of_additions(solution) * coefficient).div(DT**2, axis=0)
    return weight, (added - before) / (before + seed)


def _cost_of_additions(solution: RemindSolution) -> pd.DataFrame:
    return solution.levels("vm_costTeCapital") * solution.inputs.interest


def _income(solution: RemindSolution, usable: pd.DataFrame) -> Terms:
    capacity, revenue = solution.levels("vm_cap"), usable.mul(solution.electricity_price, axis=0)
    nothing = revenue * 0
    if solution.has("v32_link"):
        paid = (
            solution.costs("q32_linkCap") * capacity
            + solution.costs("q32_linkEnergy") * solution.output
        )
        return {
            "revenue": revenue,
            "markup": -paid - revenue,
            "prefactors": nothing,
            "peak": nothing,
        }
    markup = solution.levels("vm_Mrkup") * usable if solution.has("vm_Mrkup") else nothing
    earned = -solution.costs("q32_usableSeTe") * solution.output
    return {
        "revenue": revenue,
        "markup": markup,
        "prefactors": earned - revenue - markup,
        "peak": solution.peak_payment,
    }


def _capacity_terms(solution: RemindSolution) -> Terms:
    capacity, technologies = solution.levels("vm_cap"), solution.inputs.technologies
    potentials = solution.weighted_costs("q_limitProd", technologies.grades["maxprod"])
    bounds = bound_rents(solution, CAPACITY_GW, GENERATION_TWH)
    return {
        "capital": capacity_rents(solution) * capacity,
        "fixed_om": solution.levels("vm_costTeCapital") * technologies.data["omf"] * capacity,
        "capacity_rent": bounds - potentials - solution.costs("vm_cap") * capacity,
    }


def _investment(solution: RemindSolution) -> Terms:
    added, inputs = (
        solution.levels("vm_deltaCap").where(solution.inputs.buildable, 0.0),
        solution.inputs,
    )
    new = {
        te: inputs.vintages.matrix(inputs.technologies.data["lifetime"][te]).loc[
            list(YEARS), list(YEARS)
        ]
        @ added[te]
        for te in inputs.technologies.generators
    }
    old = solution.levels("vm_cap") - pd.DataFrame(new) * (1 - solution.levels("vm_capEarlyReti"))
    weight, growth = _adjustment(solution)
    # More additions now make the same additions in the next period cheaper.
    relief = _from_next_period(solution, weight * (2 * growth + growth**2))
    cumulated = solution.costs("qm_deltaCapCumNet")
    at_once, later = inputs.vintages.teaching_years
    learning = cumulated.mul(at_once, axis=0) + _from_next_period(solution, cumulated).mul(
        later, axis=0
    )
    terms = {
        "old_capital": capacity_rents(solution) * old,
        "investment": _cost_of_additions(solution) * added,
        "adjustment": (marginal_adjustment_cost(solution) - relief) * added,
        "learning": learning * added,
        "offshore_corridor": _corridor(solution, added),
    }
    if inputs.bounded(ADDITIONS_GW).any(axis=None):
        terms[ADDITIONS_RENT] = bound_rents(solution, ADDITIONS_GW)
    return terms


def _corridor(solution: RemindSolution, added: pd.DataFrame) -> pd.DataFrame:
    """A transfer between offshore and onshore wind, since the corridor scales with both."""
    if not solution.has("q_windoff_low"):
        return added * 0
    transfer = (solution.cost("q_windoff_low") + solution.cost("q_windoff_high")) * added[OFFSHORE]
    return pd.DataFrame({OFFSHORE: -transfer, "wind": transfer})


def _from_next_period(solution: RemindSolution, values: pd.DataFrame) -> pd.DataFrame:
    weight = solution.money_weight
    return values.mul(weight, axis=0).shift(-1).fillna(0.0).div(weight, axis=0)


def _outer(periods: pd.Series, technologies: pd.Series) -> pd.DataFrame:
    values = periods.to_numpy()[:, None] * technologies.to_numpy()
    return pd.DataFrame(values, periods.index, technologies.index)
