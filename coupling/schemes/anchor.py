"""The anchor: the rents, targets and weights that DIETER is given in `anchored` and `joint`."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from remind_dieter.coupling.interface.from_remind.remind_side import remind_tables
from remind_dieter.coupling.interface.tables.schema import ANCHOR
from remind_dieter.coupling.interface.tables.technologies import RENEWABLES
from remind_dieter.coupling.interface.to_dieter.anchor_case import DEMAND, FIELDS
from remind_dieter.coupling.interface.to_dieter.availability import MIX, MIX_STEP
from remind_dieter.coupling.interface.to_dieter.costs import annuity_factor
from remind_dieter.coupling.interface.to_dieter.year_case import ANNUAL_LIMIT, NUCLEAR_ANNUAL_LIMIT
from remind_dieter.coupling.interface.to_remind.accounts import usable_share
from remind_dieter.coupling.interface.to_remind.links import linked_quantities
from remind_dieter.coupling.interface.to_remind.output import DieterOutput
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.data.profiles.sectors import SECTORS
from remind_dieter.data.symbols import Symbol, Tables
from remind_dieter.models.dieter.steps import Resolution
from remind_dieter.models.remind.model import Remind
from remind_dieter.models.remind.periods import COUPLED_YEARS, LAST_REPORTED, PRESENT
from remind_dieter.models.remind.power.linked import links
from remind_dieter.models.remind.profit import capacity_rents, running_costs
from remind_dieter.models.remind.solution import RemindSolution
from remind_dieter.models.remind.symbols import as_records
from remind_dieter.models.remind.technology import CAPACITY, ELECTROLYSER, ENERGY, VRE

_DOMAIN = ("ttot", "all_regi", "all_te", "quantity32", "field32")
_TYPICAL_RATE = 0.05
# By how many annuities or mean prices a rent moves when a quantity is off by the whole demand.
_STIFFNESS = {"variable": 2.0, "hydro": 10.0, "sector": 10.0, ENERGY: 1.0, CAPACITY: 1.0}


@dataclass(frozen=True)
class Anchor:
    """Frames of coupled periods by links, and the inflexible demand, in REMIND's units."""

    rent: pd.DataFrame
    target: pd.DataFrame
    demand: pd.Series


def link_frame(study: Study, values: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Periods by links, from a frame of periods by technologies for each kind of link."""
    pairs = links(study.inputs, study.scenario.flexible)
    frame = pd.DataFrame({(te, kind): values[kind][te] for te, kind in pairs}).loc[PRESENT:]
    frame *= study.inputs.exists.loc[PRESENT:, [te for te, _ in pairs]].to_numpy()
    for sector in study.scenario.sectors:
        frame[sector, ENERGY] = values[ENERGY][sector]
    return frame


def anchor_of(study: Study, solution: RemindSolution) -> Anchor:
    """REMIND's own quantities, and what one more unit of each costs it."""
    capacity, energy = solution.levels("vm_cap").copy(), solution.output.copy()
    capacity[ELECTROLYSER] /= study.inputs.technologies.eta[ELECTROLYSER]
    energy[ELECTROLYSER] = solution.input[ELECTROLYSER]
    if solution.has("v32_link"):
        rents = {
            CAPACITY: -solution.costs("q32_linkCap"),
            ENERGY: -solution.costs("q32_linkEnergy"),
        }
    else:
        rents = _uncoupled_rents(study, solution)
    demand = solution.electricity_demand - study.scenario.flexible * energy[ELECTROLYSER]
    demand -= solution.sector_demand.sum(axis=1)
    rents[ENERGY] = rents[ENERGY].join(-solution.sector_prices)
    target = link_frame(study, {CAPACITY: capacity, ENERGY: energy.join(solution.sector_demand)})
    return Anchor(link_frame(study, rents), target, demand.loc[PRESENT:])


def _uncoupled_rents(study: Study, solution: RemindSolution) -> dict[str, pd.DataFrame]:
    technologies, annuity = study.inputs.technologies, _annuities(study)
    fixed_om = technologies.cost * technologies.data["omf"]
    # The rent of a plant that is not built is arbitrary; it cannot be above the annuity.
    capacity = (capacity_rents(solution) + fixed_om).clip(fixed_om, annuity)
    energy: Any = sum(running_costs(solution).values())
    graded = [*VRE, "hydro"]
    energy[graded], capacity["hydro"] = -solution.costs("q32_usableSeTe")[graded], 0.0
    efficiency = technologies.eta[ELECTROLYSER]
    energy[ELECTROLYSER] = -solution.costs("q_balSe", "enty")["seh2"] * efficiency
    capacity[ELECTROLYSER] = annuity[ELECTROLYSER] * efficiency
    return {CAPACITY: capacity, ENERGY: energy}


def _annuities(study: Study) -> pd.DataFrame:
    technologies = study.inputs.technologies
    factors = technologies.data["lifetime"].map(lambda years: annuity_factor(_TYPICAL_RATE, years))
    return technologies.cost * (factors + technologies.data["omf"])


def mean_price(solution: RemindSolution) -> float:
    return float(solution.electricity_price.loc[PRESENT:LAST_REPORTED].abs().mean())


def pull_weights(study: Study, solution: RemindSolution, demand: pd.Series) -> pd.DataFrame:
    """B. It is zero for a plant that cannot exist, which leaves that out of DIETER."""
    annuity = _annuities(study)
    price = pd.DataFrame(mean_price(solution), annuity.index, [*annuity, *study.scenario.sectors])
    typical = link_frame(study, {CAPACITY: annuity, ENERGY: price})
    pairs: list[Any] = list(typical.columns)
    stiffness = [_stiffness(te, kind) for te, kind in pairs]
    return (study.scenario.anchored.weight * typical * stiffness).div(demand, axis=0)


def _stiffness(te: str, kind: str) -> float:
    if te == "hydro" and kind == ENERGY:
        return _STIFFNESS["hydro"]
    if te in SECTORS:
        return _STIFFNESS["sector"]
    return _STIFFNESS["variable" if te in VRE else kind]


def limit_use_as_in_dieter(remind: Remind, flexible: bool) -> None:
    """REMIND keeps DIETER's yearly limits. They change no optimum, and shorten the way to it."""
    factors = remind.inputs.history.capacity_factor.copy()
    factors.loc[PRESENT:, remind.inputs.technologies.dispatchables] = ANNUAL_LIMIT
    factors.loc[PRESENT:, ["tnrs", "fnrs"]] = NUCLEAR_ANNUAL_LIMIT
    if flexible:
        factors.loc[PRESENT:, ELECTROLYSER] = 1.0
    factors = remind.inputs.operation.within(factors)
    remind.m.assign("pm_cf", factors)
    remind.m.bound("vm_capFac", factors, factors)


def held_mix(own: Anchor, before: pd.DataFrame | None) -> pd.DataFrame:
    """What the coarse steps are fitted to. A period keeps its mix until it has moved far.

    Other steps have another optimum, so steps that follow each small move can cycle for ever.
    """
    energy = own.target.xs(ENERGY, axis=1, level=1).filter([*VRE, *SECTORS])
    now = pd.DataFrame(energy).div(own.demand, axis=0)
    if before is None:
        return now
    return before.mask((now - before).abs().max(axis=1) > MIX_STEP, now, axis=0)


def anchored_tables(
    study: Study,
    solution: RemindSolution,
    anchor: Anchor,
    weight: pd.DataFrame,
    number: int,
    resolution: Resolution,
    mix: pd.DataFrame | None = None,
) -> Tables:
    """RMdata_4DT with p32_anchor. Losses are DIETER's alone here, so REMIND reports none."""
    made = solution.output[study.inputs.technologies.generators]
    own = {"s32_scarPrice": 0} | ({MIX: mix} if resolution.segments and mix is not None else {})
    tables = remind_tables(solution, made, study.scenario, number, resolution, own)
    frame = pd.concat(dict(zip(FIELDS, (anchor.rent, anchor.target, weight), strict=True)), axis=1)
    frame[("target", *DEMAND)] = anchor.demand
    records = as_records(frame.reorder_levels([1, 2, 0], axis=1), _DOMAIN, study.inputs.region)
    description = "price, target and weight of the pull on DIETER [trillion USD, TW, TWa]"
    return tables.updated([Symbol.of_series(ANCHOR, records, _DOMAIN, description)])


def dieter_quantities(dieter: DieterOutput, like: pd.DataFrame) -> pd.DataFrame:
    rows = [linked_quantities(dieter.years[year]) for year in COUPLED_YEARS]
    pairs: list[Any] = list(like.columns)
    values = [[row.get(link, 0.0) for link in pairs] for row in rows]
    return pd.DataFrame(values, like.index, like.columns)


def usable_with_dieters_losses(solution: RemindSolution, dieter: DieterOutput) -> pd.DataFrame:
    usable = solution.output[solution.inputs.technologies.generators].copy()
    for name, te in RENEWABLES.items():
        usable.loc[PRESENT:, te] *= [
            usable_share(market.result, name) for market in dieter.markets.values()
        ]
    return usable
