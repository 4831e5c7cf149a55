"""DIETER's costs, derived from REMIND's, in USD of 2005."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean

from remind_dieter.coupling.interface.tables.rmdata import RemindYear
from remind_dieter.coupling.interface.tables.switches import Switches
from remind_dieter.coupling.interface.tables.technologies import (
    DISPATCHABLES,
    ELECTROLYSER,
    GRID,
    REMIND_GRID,
    RENEWABLES,
    STORAGE,
    Group,
)
from remind_dieter.coupling.interface.tables.tolerances import ratio
from remind_dieter.coupling.interface.to_dieter import fleet, grades
from remind_dieter.coupling.interface.to_dieter.fuel_prices import FuelPrices
from remind_dieter.data.remind.layout import PUMPED_HYDRO
from remind_dieter.data.units import MW_PER_TW, MWH_PER_TWA, TONNES_CO2_PER_GTC, USD_PER_TRILLION

USD_PER_MW = USD_PER_TRILLION / MW_PER_TW
USD_PER_MWH = USD_PER_TRILLION / MWH_PER_TWA
BATTERY_VARIABLE_COST = 0.3  # USD/MWh, from the original's Storage_new.csv
LOWEST_HYDROGEN_PRICE = 30.0  # USD/MWh


@dataclass(frozen=True)
class Costs:
    """The first three add up to `fixed` [USD/MW/a], the next three to `variable` [USD/MWh]."""

    annuity: float = 0.0
    adjustment: float = 0.0
    fixed_om: float = 0.0
    fuel: float = 0.0
    co2: float = 0.0
    variable_om: float = 0.0
    energy_annuity: float = 0.0  # of a store's size [USD/MWh/a]
    efficiency: float = 1.0
    fuel_price: float = 0.0  # per MWh of fuel
    remind_adjustment: float = 0.0  # `adjustment`, whether or not DIETER is charged it

    @property
    def fixed(self) -> float:
        return self.annuity + self.adjustment + self.fixed_om

    @property
    def variable(self) -> float:
        return self.fuel + self.co2 + self.variable_om


def annuity_factor(rate: float, lifetime: float) -> float:
    return rate / (1 - (1 + rate) ** -lifetime) if abs(rate) > 1e-12 else 1 / lifetime


@dataclass(frozen=True)
class Costing:
    """The costs of one year. A technology that REMIND has no capital cost for is left out."""

    remind: RemindYear
    switches: Switches
    fuel_prices: FuelPrices

    def all(self) -> dict[str, Costs]:
        costs = {name: self.dispatchable(group) for name, group in DISPATCHABLES.items()}
        for name, te in RENEWABLES.items():
            if te != "windoff" or self.switches.offshore:
                costs[name] = self.single(te)
        if self.switches.storage:
            costs |= {name: self.storage(te) for name, te in STORAGE.items()}
        if self.remind.bound(PUMPED_HYDRO, "capLo") or self.remind.bound(PUMPED_HYDRO, "capUp"):
            costs[PUMPED_HYDRO] = self.pumped_hydro()
        costs |= {ELECTROLYSER: self.electrolyser(), GRID: self.single(REMIND_GRID)}
        return {name: value for name, value in costs.items() if value is not None}

    def capital_cost(self, te: str) -> float:
        """Overnight, with adjustment cost, marginal grade and early retirement [USD/MW]."""
        cost = self.remind.at("vm_costTeCapital", te) * USD_PER_MW
        if self.switches.adjustment_cost:
            cost += self.adjustment_cost(te)
        if self.switches.marginal_grade:
            cost *= grades.marginal_cost_factor(self.remind, te)
        return cost / (fleet.unretired_share(self.remind, te) or 1.0)

    def adjustment_cost(self, te: str) -> float:
        return self.remind.at("o_margAdjCostInv", te) * USD_PER_MW

    def single(self, te: str, scale: float = 1.0) -> Costs | None:
        """The fixed costs of a technology that is the same in both models."""
        if not self.remind.at("vm_costTeCapital", te):
            return None
        overnight, adjustment = self.capital_cost(te) * scale, self.adjustment_cost(te) * scale
        lifetime, omf = (self.remind.technical(char, te) for char in ("lifetime", "omf"))
        return self._fixed(te, overnight, adjustment, lifetime, omf)

    def electrolyser(self) -> Costs | None:
        """REMIND counts its capacity in hydrogen, DIETER in electricity."""
        efficiency = self.remind.at("pm_eta_conv", ELECTROLYSER) or self.efficiency(ELECTROLYSER)
        costs = self.single(ELECTROLYSER, efficiency)
        variable_om = self.remind.technical("omv", ELECTROLYSER) * USD_PER_MWH
        return costs and replace(costs, variable_om=variable_om, efficiency=efficiency)

    def storage(self, te: str) -> Costs | None:
        """Power and size each cost the full sum, and O&M is a share of the annuity, as there."""
        if not (costs := self.single(te)):
            return None
        annuity = costs.annuity + costs.adjustment
        hydrogen_price = max(LOWEST_HYDROGEN_PRICE, self._fuel_price("seh2"))
        return replace(
            costs,
            fixed_om=self.remind.technical("omf", te) * annuity,
            variable_om=hydrogen_price if te == STORAGE["hydrogen"] else BATTERY_VARIABLE_COST,
            energy_annuity=annuity / self.positive("e2p", te),
            efficiency=self.positive("eta", te),
        )

    def pumped_hydro(self) -> Costs:
        """As in the original's table, the cost of power includes the reservoir.

        Its running cost there is too faint to keep a store from burning a surplus.
        """
        overnight, omf, lifetime, efficiency = (
            self.remind.data.at("p32_DTpsh", char) for char in ("inco0", "omf", "lifetime", "eta")
        )
        if min(lifetime, efficiency) <= 0:
            raise self.remind.error("PSH has a bound. Give it a lifetime and an eta in p32_DTpsh.")
        costs = self._fixed(PUMPED_HYDRO, overnight * USD_PER_MW, 0.0, lifetime, omf)
        return replace(costs, variable_om=BATTERY_VARIABLE_COST, efficiency=efficiency)

    def dispatchable(self, group: Group) -> Costs | None:
        """Means weighted by standing generation. Without any, the original has no fixed O&M."""
        remind = self.remind
        if not any(remind.at("vm_costTeCapital", te) for te in group.members):
            return None
        weights = {te: fleet.standing_generation(remind, te) for te in group.members}
        running = any(weights.values())
        basis = weights if running else dict.fromkeys(self._peers(group), 1.0)
        lifetimes = weights if running else {group.typical: 1.0}
        fixed = self._fixed(
            group.typical,
            overnight=_mean(self.capital_cost, basis),
            adjustment=_mean(self.adjustment_cost, basis),
            lifetime=_mean(lambda te: remind.technical("lifetime", te), lifetimes),
            omf=_mean(lambda te: remind.technical("omf", te), basis) if running else 0.0,
        )
        return self._with_running_costs(fixed, group, basis, running)

    def efficiency(self, te: str) -> float:
        """REMIND keeps it in one of two parameters."""
        return self.remind.at("pm_dataeta", te) + self.remind.at("pm_eta_conv", te)

    def positive(self, char: str, te: str) -> float:
        if (value := self.remind.technical(char, te)) <= 0:
            raise self.remind.error(f"pm_data has no {char} for {te}. Give one above zero.")
        return value

    def _fixed(
        self, te: str, overnight: float, adjustment: float, lifetime: float, omf: float
    ) -> Costs:
        rate = self.remind.at("p32_r4DT")
        if rate <= -1:
            raise self.remind.error(f"p32_r4DT is {rate:g}. Give a yearly rate, such as 0.05.")
        factor = annuity_factor(rate, lifetime if lifetime > 0 else self.positive("lifetime", te))
        charged = adjustment if self.switches.adjustment_cost else 0.0
        return Costs(
            annuity=(overnight - charged) * factor,
            adjustment=charged * factor,
            fixed_om=omf * overnight,
            remind_adjustment=adjustment * factor,
        )

    def _with_running_costs(
        self, costs: Costs, group: Group, basis: dict[str, float], running: bool
    ) -> Costs:
        efficiency, price = _mean(self.efficiency, basis), self._fuel_price(group.fuel)
        if efficiency <= 0 and group.fuel in self.fuel_prices:
            raise self.remind.error(
                f"{group.typical} has no efficiency. Give one in pm_eta_conv or pm_dataeta."
            )
        co2 = self._carbon_content(group, running) * self.remind.at("p32_CO2price4DT")
        capture = _mean(lambda te: self.remind.at("p32_captureCost", te), basis)
        return replace(
            costs,
            fuel=ratio(price, efficiency),
            co2=ratio(co2, efficiency) + capture * USD_PER_MWH,
            variable_om=_mean(lambda te: self.remind.technical("omv", te), basis) * USD_PER_MWH,
            efficiency=efficiency,
            fuel_price=price,
        )

    def _carbon_content(self, group: Group, running: bool) -> float:
        """In t CO2 per MWh of fuel, weighted by all generation of the peers, CHP included."""
        if not group.emits:
            return 0.0
        remind, peers = self.remind, self._peers(group)
        weights = {te: fleet.generation(remind, te, group.fuel) for te in peers}
        if not running or not any(weights.values()):
            weights = dict.fromkeys(peers, 1.0)
        content = _mean(
            lambda te: remind.data.at("fm_dataemiglob", group.fuel, "seel", te, "co2"), weights
        )
        return content * TONNES_CO2_PER_GTC / MWH_PER_TWA

    def _peers(self, group: Group) -> list[str]:
        peers = self.remind.data.labels(group.peers) if group.peers else []
        return [te.lower() for te in peers] or [group.typical]

    def _fuel_price(self, fuel: str) -> float:
        return self.fuel_prices.get(fuel, {}).get(self.remind.year, 0.0)


def _mean(value: Callable[[str], float], weights: dict[str, float]) -> float:
    used = {te: weight for te, weight in weights.items() if weight}
    return fmean([value(te) for te in used], list(used.values()))
