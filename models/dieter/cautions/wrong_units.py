"""Figures that lie far outside all real ones, and would be ordinary in another unit.

The limits leave a wide margin around published costs. Zero is never in the wrong unit.
"""

import re
from collections.abc import Iterator

import pandas as pd

from remind_dieter.data.units import HOURS_PER_YEAR
from remind_dieter.data.validation import listing
from remind_dieter.models.dieter.case import Case, Dispatchable, Plant, Storage
from remind_dieter.models.dieter.steps import LOAD

LEAST_FIXED_COST = 2500.0  # USD/MW a year; the dearest annuities are below this in USD/kW
LEAST_VARIABLE_COST = 0.5  # USD/MWh
LEAST_FOSSIL_COST = 15.0  # USD/MWh, for gas, oil, and the dearest of several plants
# USD/MW a year. Above these lie overnight costs, but no annuities.
HIGHEST_FIXED_COST = {"dispatchable": 1.3e6, "renewable": 7e5, "storage": 5e5}
HIGHEST_OTHER_COST = 3.5e5  # also for solar, gas and oil
HIGHEST_ENERGY_COST = 8e4  # USD/MWh a year
BATTERY_EFFICIENCY = 0.7  # below this a store may be a cavern, whose size costs next to nothing
LEAST_ENERGY_COST = {True: 100.0, False: 1.0}  # USD/MWh a year, by whether it is like a battery
DEMAND_RANGE = (5e3, 5e10)  # MWh, from a village to more than the world
SMALL_BOUND, SMALL_BOUNDS, HUGE_BOUND = 2e-3, 1e-2, 100.0  # in mean loads: one, all, or a minimum
SMALL_BUFFER = 0.05  # hours of mean use
MANY_PLANTS = 20  # so many are single units, of which some are small
HIGHEST_AVAILABILITY = 1.5

_GAS_OR_OIL = re.compile(r"(?<![a-z])(gas|oil|ccgt|ocgt|ngcc|ngt|diesel|peaker)(?![a-z])", re.I)
_CAPTURE = re.compile("ccs|chp", re.I)
_SOLAR = re.compile("solar|pv", re.I)

Finding = tuple[str, float, str, str]  # key, value, the likely unit, the right one


def wrong_units(case: Case, hourly: pd.DataFrame) -> list[str]:
    """One warning for each pair of likely and right unit."""
    # Sizes are judged against the demand, so they say nothing if that is in doubt.
    sizes = [*_demand(case, hourly[LOAD])] or [*_further_demands(case), *_bounds(case)]
    found: dict[tuple[str, str], list[str]] = {}
    for key, value, likely, right in (*sizes, *_costs(case), *_availabilities(case, hourly)):
        found.setdefault((likely, right), []).append(f"{key} = {value:,.10g}")
    return [
        f"{listing(figures)}: looks like {likely}, but is read as {right}"
        for (likely, right), figures in found.items()
    ]


def _sections(case: Case) -> Iterator[tuple[str, str, Plant]]:
    """Each one's group, dotted key and content."""
    for group in ("dispatchable", "renewable", "storage", "flexible"):
        for name, plant in getattr(case, group).items():
            yield group, f"{group}.{name}", plant
    if case.grid:
        yield "grid", "grid", case.grid


def _demand(case: Case, load: pd.Series) -> Iterator[Finding]:
    """A demand that is the profile's own in another unit is a slip; any other may be a region."""
    demand, own = case.demand_mwh, float(load.sum())
    if own / 10 < demand < own * 10:
        return
    sizes = {"GWh": 1e3, "the mean load in MW": len(load)} if load.mean() > 100 else {}
    likely = [unit for unit, size in sizes.items() if own / 2 < demand * size < own * 3]
    if demand < DEMAND_RANGE[0]:
        likely = likely or ["TWh"]
    if demand > DEMAND_RANGE[1]:
        likely = ["kWh"]
    if likely:
        yield "demand_mwh", demand, likely[0], "MWh a year"


def _further_demands(case: Case) -> Iterator[Finding]:
    demands = {f"flexible.{name}": user.demand_mwh for name, user in case.flexible.items()}
    for name, user in case.shiftable.items():
        demands[f"shiftable.{name}"] = user.demand_mwh
        if 0 < user.buffer_mwh < SMALL_BUFFER * user.demand_mwh / HOURS_PER_YEAR:
            yield f"shiftable.{name}.buffer_mwh", user.buffer_mwh, "GWh or hours", "MWh"
    for section, demand in demands.items():
        share = demand / case.demand_mwh
        if 0 < share < 1e-3 or share > 50:
            likely = "kWh" if share > 1 else "GWh" if share > 2e-6 else "TWh"
            yield f"{section}.demand_mwh", demand, likely, "MWh a year"


def _bounds(case: Case) -> Iterator[Finding]:
    mean_load = case.demand_mwh / HOURS_PER_YEAR
    for unit, larger in (("MW", "GW"), ("MWh", "GWh or TWh")):
        bounds = {
            f"{section}.{key}": value
            for _, section, plant in _sections(case)
            for key in (f"min_{unit.lower()}", f"max_{unit.lower()}")
            if (value := getattr(plant, key, None))
        }
        small = SMALL_BOUND if len(case.plants) <= MANY_PLANTS else 0.0
        if max(bounds.values(), default=0.0) < SMALL_BOUNDS * mean_load:
            small = SMALL_BOUNDS
        for key, value in bounds.items():
            if value < small * mean_load:
                yield key, value, larger, unit
            elif key.endswith(".min_mw") and value > HUGE_BOUND * mean_load:
                yield key, value, "kW (or demand_mwh is in GWh)", unit


def _costs(case: Case) -> Iterator[Finding]:
    for group, section, plant in _sections(case):
        key = "power_cost" if group == "storage" else "fixed_cost"
        yield from _fixed_cost(f"{section}.{key}", getattr(plant, key), _highest(group, section))
        if isinstance(plant, Storage):
            yield from _energy_cost(f"{section}.energy_cost", plant)
        if isinstance(plant, Dispatchable):
            yield from _variable_cost(section, plant, case)


def _highest(group: str, section: str) -> float:
    cheap = _SOLAR if group == "renewable" else _GAS_OR_OIL
    if group != "storage" and cheap.search(section) and not _CAPTURE.search(section):
        return HIGHEST_OTHER_COST
    return HIGHEST_FIXED_COST.get(group, HIGHEST_OTHER_COST)


def _fixed_cost(key: str, cost: float, highest: float) -> Iterator[Finding]:
    right = "USD/MW a year"
    if 0 < cost < LEAST_FIXED_COST:
        yield key, cost, "USD/kW" if cost >= 1 else "million USD/MW", right
    elif cost > highest:
        yield key, cost, "an overnight cost", f"an annuity with fixed O&M, in {right}"


def _energy_cost(key: str, store: Storage) -> Iterator[Finding]:
    right, efficient = "USD/MWh a year", store.eta_in * store.eta_out >= BATTERY_EFFICIENCY
    if 0 < store.energy_cost < LEAST_ENERGY_COST[efficient]:
        yield key, store.energy_cost, "USD/kWh", right
    elif store.energy_cost > HIGHEST_ENERGY_COST:
        yield key, store.energy_cost, "an overnight cost", f"an annuity, in {right}"


def _variable_cost(section: str, plant: Dispatchable, case: Case) -> Iterator[Finding]:
    key, cost = f"{section}.variable_cost", plant.variable_cost
    costs = [other.variable_cost for other in case.dispatchable.values() if other.variable_cost]
    all_low = len(costs) > 1 and max(costs) < LEAST_FOSSIL_COST
    if cost <= 0 or plant.annual_factor is not None:
        return
    if cost < LEAST_VARIABLE_COST and not (all_low and max(costs) > 1):
        yield key, cost, "USD/kWh", "USD/MWh"
    elif all_low or (cost < LEAST_FOSSIL_COST and _GAS_OR_OIL.search(section)):
        yield key, cost, "ct/kWh or USD/GJ", "USD/MWh of electricity"


def _availabilities(case: Case, hourly: pd.DataFrame) -> Iterator[Finding]:
    for (name, plant), column in zip(case.renewable.items(), case.renewable_profiles, strict=True):
        peak = float(hourly[column].max()) if column in hourly else 0.0
        if plant.capacity_factor is None and peak > HIGHEST_AVAILABILITY:
            key = f"renewable.{name}: the peak of {column!r}"
            yield key, peak, "per cent or MW", "a share of capacity"
