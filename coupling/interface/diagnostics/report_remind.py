"""REMIND's rows of report_tech, under the original's labels, to set beside DIETER's."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from remind_dieter.coupling.interface.diagnostics.report_dieter import (
    BASES,
    Row,
    Values,
    in_usd_2015,
)
from remind_dieter.coupling.interface.tables.rmdata import RemindYear
from remind_dieter.coupling.interface.tables.schema import ANCHOR
from remind_dieter.coupling.interface.tables.switches import read_switches
from remind_dieter.coupling.interface.tables.technologies import (
    DISPATCHABLES,
    ELECTROLYSER,
    GRID,
    MEMBERS,
    REMIND_GRID,
    RENEWABLES,
)
from remind_dieter.coupling.interface.tables.tolerances import ratio
from remind_dieter.coupling.interface.to_dieter import fleet, grades
from remind_dieter.coupling.interface.to_dieter.costs import Costs
from remind_dieter.data.units import HOURS_PER_YEAR, MW_PER_GW, MWH_PER_TWA, MWH_PER_TWH

ADJUSTMENT = "annualized adjustment cost - {} ($/MWh)"
REPORTED_ELECTROLYSER_EFFICIENCY = 0.75  # the original's, in these two rows only


@dataclass(frozen=True)
class RemindReport:
    remind: RemindYear
    costs: Mapping[str, Costs]

    def rows(self) -> Iterator[Row]:
        tables = {
            name: self._quantities(name) | self._factors(name) | in_usd_2015(self._levelised(name))
            for name in MEMBERS
        }
        tables |= {ELECTROLYSER: self._electrolyser(), GRID: self._grid()}
        for name, values in tables.items():
            yield from ((variable, name, value) for variable, value in values.items())

    def _quantities(self, name: str) -> Values:
        remind, members = self.remind, MEMBERS[name]
        capacities = {
            "REMIND pre-investment capacities (GW)": fleet.standing_capacity,
            "REMIND post-investment capacities (GW)": fleet.capacity,
            "REMIND added capacities (GW)": fleet.added_capacity,
            "REMIND divestment (GW)": fleet.retired_capacity,
        }
        values = {
            variable: sum(mw(remind, te) for te in members) / MW_PER_GW
            for variable, mw in capacities.items()
        }
        values["REMIND post-investment generation (TWh)"] = self._usable(name) / MWH_PER_TWH
        values["genshares (%)"] = sum(remind.at("p32_shSeElDisp", te) for te in members)
        if name in RENEWABLES:
            gross = fleet.generation(remind, RENEWABLES[name]) / MWH_PER_TWH
            values["REMIND post-investment generation including curt (TWh)"] = gross
        return values

    def _factors(self, name: str) -> Values:
        te = MEMBERS[name][0]
        if name in RENEWABLES:
            gross = grades.capacity_factor(self.remind, te)
        elif name == "ror":
            gross = grades.mean_load_factor(self.remind, te)
        elif ANCHOR in self.remind.data.tables:  # vm_capFac is only a limit there
            full_use = fleet.group_capacity(self.remind, name) * HOURS_PER_YEAR
            gross = ratio(self._usable(name), full_use)
        else:
            gross = self.remind.at("vm_capFac", te)
        real = self.remind.at("p32_realCapfacVRE", te) / 100 if name in RENEWABLES else gross
        marginal = real / grades.marginal_cost_factor(self.remind, te)
        return self._adjustment(name, real, marginal) | {
            "REMIND CapFac (%)": 100 * gross,
            "REMIND real CapFac (%)": 100 * real,
            "REMIND real marg CapFac (%)": 100 * marginal,
        }

    def _levelised(self, name: str) -> Values:
        costs, usable = self._costs(name), self._usable(name)
        if not usable:
            return {}
        mw_per_mwh = fleet.group_capacity(self.remind, name) / usable
        values = {
            "annualized investment cost ($/MWh)": costs.annuity * mw_per_mwh,
            "O&M cost ($/MWh)": costs.fixed_om * mw_per_mwh,
            "REMIND LCOE_avg ($/MWh)": costs.fixed * mw_per_mwh + costs.fuel + costs.co2,
        }
        if name in DISPATCHABLES:
            values["fuel cost - divided by eta ($/MWh)"] = costs.fuel
            values["CO2 cost ($/MWh)"] = costs.co2
            values["primary energy price ($/MWh)"] = costs.fuel_price
        return values

    def _electrolyser(self) -> Values:
        remind, costs = self.remind, self._costs(ELECTROLYSER)
        demand = fleet.electrolyser_demand(remind) * read_switches(remind).electrolysis
        mw_per_mwh = ratio(fleet.capacity(remind, ELECTROLYSER), demand)
        per_hydrogen = mw_per_mwh / REPORTED_ELECTROLYSER_EFFICIENCY**2
        money = {
            "annualized investment cost ($/MWh)": (costs.annuity + costs.adjustment) * per_hydrogen,
            "O&M cost ($/MWh)": costs.fixed_om * per_hydrogen,
            "REMIND LCOE_avg ($/MWh)": costs.fixed * mw_per_mwh,
        }
        factor = remind.at("vm_capFac", ELECTROLYSER)
        adjustment = self._adjustment(ELECTROLYSER, factor, factor)
        return in_usd_2015(money) | adjustment | {"REMIND CapFac (%)": 100 * factor}

    def _grid(self) -> Values:
        cost = self._costs(GRID).remind_adjustment * fleet.capacity(self.remind, REMIND_GRID)
        per_mwh = ratio(cost, fleet.total_demand(self.remind))
        return in_usd_2015({ADJUSTMENT.format(basis): per_mwh for basis in BASES})

    def _adjustment(self, name: str, *factors: float) -> Values:
        cost = self._costs(name).remind_adjustment
        return in_usd_2015(
            {
                ADJUSTMENT.format(basis): ratio(cost, HOURS_PER_YEAR * factor)
                for basis, factor in zip(BASES, factors, strict=True)
            }
        )

    def _usable(self, name: str) -> float:
        if name in RENEWABLES:
            return self.remind.at("vm_usableSeTe", "seel", RENEWABLES[name]) * MWH_PER_TWA
        return sum(fleet.generation(self.remind, te) for te in MEMBERS[name])

    def _costs(self, name: str) -> Costs:
        return self.costs.get(name, Costs())
