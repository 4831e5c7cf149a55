"""The symbols of RMdata_4DT: what REMIND tells DIETER. Money is in USD of 2005.

Records that are absent are zero, as in GAMS, so a symbol may be empty but not missing.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from remind_dieter.data.symbols import Kind, Symbol

Parameters = dict[str, pd.DataFrame]  # REMIND's, by name: frames of periods by labels


@dataclass(frozen=True)
class Spec:
    kind: Kind
    domain: tuple[str, ...]
    description: str
    default: float = 0.0


def _set(domain: str, description: str) -> Spec:
    return Spec("set", (domain,), description)


def _scalar(description: str, default: float = 0.0) -> Spec:
    return Spec("parameter", (), description, default)


def _parameter(domain: str, description: str) -> Spec:
    return Spec("parameter", tuple(domain.split()), description)


def _variable(domain: str, description: str) -> Spec:
    return Spec("variable", tuple(domain.split()), description)


_TE = "ttot all_regi all_te"
_ENTY = "ttot all_regi all_enty"

# All that the original's dataload.gms and fuelPriceCubRegr.R read.
REQUIRED = {
    "tDT32": _set("ttot", "coupled years"),
    "regDTCoup": _set("all_regi", "the one coupled region"),
    "REMINDte4DT32": _set("all_te", "technologies that DIETER hears of"),
    "COALte32": _set("all_te", "coal plants"),
    "NonPeakGASte32": _set("all_te", "gas plants other than peakers"),
    "BIOte32": _set("all_te", "biomass plants"),
    "NUCte32": _set("all_te", "nuclear plants"),
    "STOte32": _set("all_te", "storage technologies"),
    "VREte32": _set("all_te", "technologies with resource grades, hydro included"),
    "sm32_iter": _scalar("iteration, where 0 leaves storage out"),
    "s32_H2switch": _scalar("1 makes the demand of electrolysers flexible"),
    "s32_DTcoupModeswitch": _scalar("capacity bounds: 0 validation, 1 dispatch, 2 none"),
    "cm_DT_dispatch_i1": _scalar("dispatch mode fixes wind and solar after this iteration"),
    "cm_DT_dispatch_i2": _scalar("dispatch mode fixes all but peakers after this iteration"),
    "s32_windoff": _scalar("1 includes offshore wind"),
    "s32_scarPrice": _scalar("1 shaves scarcity prices"),
    "s32_adjCost": _scalar("1 adds adjustment costs to capital costs"),
    "s32_margVRE": _scalar("1 charges wind and solar the cost of the marginal grade"),
    "s32_noER": _scalar("1 if REMIND has no early retirement, which DIETER ignores"),
    "s32_DTstor": _scalar("1 includes storage"),
    "vm_cap": _variable(f"{_TE} rlf", "capacity, in grade 1 [TW]"),
    "vm_deltaCap": _variable(f"{_TE} rlf", "capacity additions, in grade 1 [TW/a]"),
    "vm_capDistr": _variable(f"{_TE} rlf", "capacity by resource grade [TW]"),
    "vm_capEarlyReti": _variable(_TE, "share of capacity retired early [1]"),
    "vm_capFac": _variable(_TE, "capacity factor, times the grade's nur where there is one [1]"),
    "vm_prodSe": _variable(f"{_ENTY} all_enty all_te", "output before curtailment [TWa]"),
    "vm_usableSeTe": _variable(f"{_ENTY} all_te", "output after curtailment, for reports [TWa]"),
    "v32_storloss": _variable(_TE, "curtailment and storage loss, for reports [TWa]"),
    "vm_costTeCapital": _variable(_TE, "overnight capital cost [trillion USD/TW]"),
    "o_margAdjCostInv": _parameter(_TE, "marginal adjustment cost [trillion USD/TW]"),
    "pm_data": _parameter(
        "all_regi char all_te",
        "lifetime [a], omf [1/a], omv [trillion USD/TWa], for storage and elh2 eta [1], e2p [h]",
    ),
    "pm_dataren": _parameter("all_regi char rlf all_te", "nur [1] and maxprod [TWa] of a grade"),
    "pm_dataeta": _parameter(_TE, "efficiency where it changes over time, else absent [1]"),
    "pm_eta_conv": _parameter(_TE, "efficiency where it is constant, else absent [1]"),
    "fm_dataemiglob": _parameter("all_enty all_enty all_te all_enty", "co2 of fuel [GtC/TWa]"),
    "p32_usableSeDisp": _parameter(_ENTY, "seel: all demand, electrolysers included [TWa]"),
    "p32_seh2elh2Dem": _parameter(_ENTY, "seh2: electricity for electrolysers [TWa]"),
    "p32_fuelprice_avgiter": _parameter(_ENTY, "price of primary energy [trillion USD/TWa]"),
    "pm_SEPrice": _parameter(_ENTY, "seh2: price of hydrogen [trillion USD/TWa]"),
    "p32_CO2price4DT": _parameter("ttot all_regi", "CO2 price [USD/t CO2]"),
    "p32_r4DT": _parameter("ttot all_regi", "interest rate [1/a]"),
    "p32_grid_factor": _parameter("all_regi", "grid need relative to a small region's [1]"),
    "pm_dt": _parameter("ttot", "years since the period before [a]"),
    "p32_realCapfacVRE": _parameter(_TE, "capacity factor after curtailment, for reports [%]"),
    "p32_shSeElDisp": _parameter(_TE, "share of generation, for reports [%]"),
}

# The original has these as compile-time switches, or not at all. The defaults are its behaviour.
OPTIONAL = {
    "s32_DTstep": _scalar("hours in a time step", 1),
    "s32_DTdays": _scalar("typical days, or 0 for all days"),
    "s32_DTsegments": _scalar("time steps of unequal length, or 0 for equal ones"),
    "p32_DTmix": _parameter(
        "ttot all_regi char", "what the segments are fitted to: energy per unit of demand [1]"
    ),
    "s32_DTramping": _scalar("1 charges p32_DTrampCost"),
    "p32_DTrampCost": _parameter("DIETERte32 char", "c_up and c_do: cost of ramping [USD/MW]"),
    "p32_captureCost": _parameter(_TE, "running cost from captured CO2 [trillion USD/TWa]"),
    "p32_ownYears": _parameter(
        "ttot", "years of additions in their own period; else pm_dt / 2 [a]"
    ),
    "p32_minOutput": _parameter(_TE, "least output in each hour, per capacity [1]"),
    "p32_availability": _parameter(_TE, "most output in each hour, per capacity; else 1 [1]"),
    "p32_DTbound": _parameter(
        "ttot all_regi DIETERte32 char",
        "capLo and capUp: capacity [TW]; useLo each hour and useUp a year, per capacity [1]",
    ),
    "p32_DTpsh": _parameter(
        "char", "pumped hydro: inco0 [trillion USD/TW], omf [1/a], lifetime [a], eta [1], e2p [h]"
    ),
    "p32_sectorDem": _parameter(
        "ttot all_regi sector32", "vehicles and heat: their part of p32_usableSeDisp [TWa]"
    ),
    "p32_DTshift": _parameter(
        "all_regi sector32 char",
        "share that can move; its most intake perMean or perPeak of its use [1]; buffer e2p [h]",
    ),
    "s32_DTfuelFit": _scalar("1 fits a line through fuel prices, 0 takes them as they are", 1),
    "s32_DTnucBound": _scalar("most nuclear capacity per unit of REMIND's, or 0 for no limit", 1),
    "s32_DTcoalBound": _scalar("most coal capacity per unit of REMIND's, or 0 for no limit", 1.2),
    "s32_DTbioBound": _scalar("most biomass capacity per unit of REMIND's, or 0 for no limit", 1.2),
    "s32_DTwindoffFix": _scalar("1 fixes offshore capacity to REMIND's", 1),
    "s32_DTfloor": _scalar("share of REMIND's standing capacity that DIETER must keep", 1),
}

# Only here do the defaults of s32_DTnucBound and s32_DTcoalBound apply; elsewhere they are 0.
PHASE_OUT_REGION = "DEU"

# Its presence selects the anchored scheme.
ANCHOR = "p32_anchor"

SPECS = REQUIRED | OPTIONAL


def rmdata_symbol(name: str, values: float | pd.Series | Iterable[object]) -> Symbol:
    """A symbol of RMdata_4DT, from a number, a set's labels, or values or levels by labels."""
    spec = SPECS[name]
    if isinstance(values, float | int):
        return Symbol.of_scalar(name, values, spec.description)
    if spec.kind == "set" or not isinstance(values, pd.Series):
        return Symbol.of_labels(name, values, spec.domain, spec.description)
    make = Symbol.of_levels if spec.kind == "variable" else Symbol.of_series
    return make(name, values, spec.domain, spec.description)
