"""A small RMdata_4DT with round figures, so that the tests can work out their values by hand."""

import numpy as np
import pandas as pd
import pytest

from remind_dieter.coupling.interface.tables.schema import REQUIRED, rmdata_symbol
from remind_dieter.data.profiles.load import Profiles
from remind_dieter.data.symbols import Tables

SETS = {
    "COALte32": ["igcc", "igccc", "pc", "pcc", "pco"],
    "NonPeakGASte32": ["ngcc", "ngccc"],
    "BIOte32": ["bioigcc", "bioigccc"],
    "NUCte32": ["tnrs", "fnrs"],
    "STOte32": ["storspv", "storcsp"],
    "VREte32": ["spv", "wind", "windoff", "hydro"],
}
SCALARS = {
    "sm32_iter": 3,
    "s32_H2switch": 0,
    "s32_DTcoupModeswitch": 0,
    "cm_DT_dispatch_i1": 20,
    "cm_DT_dispatch_i2": 25,
    "s32_windoff": 1,
    "s32_scarPrice": 1,
    "s32_adjCost": 0,
    "s32_margVRE": 0,
    "s32_noER": 0,
    "s32_DTstor": 0,
}
# Fuel, capital cost, lifetime, omf, omv, efficiency, carbon, capacity, additions, generation.
PLANTS = {
    "pc": ("pecoal", 1.5, 40, 0.03, 0.0438, 0.4, 0.876, 0.010, 0, 0.006),
    "igcc": ("pecoal", 2.1, 30, 0.04, 0.0876, 0.5, 0.876, 0.005, 0.001, 0.004),
    "igccc": ("pecoal", 3.0, 30, 0.04, 0.0876, 0.3, 0.0876, 0, 0, 0),
    "pcc": ("pecoal", 2.4, 40, 0.04, 0.0876, 0.3, 0.0876, 0, 0, 0),
    "pco": ("pecoal", 2.0, 40, 0.04, 0.0876, 0.3, 0.0876, 0, 0, 0),
    "ngcc": ("pegas", 0.8, 35, 0.03, 0.01752, 0.6, 0.4818, 0.020, 0, 0.008),
    "ngccc": ("pegas", 1.6, 35, 0.03, 0.03504, 0.5, 0.04818, 0, 0, 0),
    "ngt": ("pegas", 0.4, 30, 0.03, 0.02628, 0.4, 0.4818, 0.005, 0, 0.0002),
    "bioigcc": ("pebiolc", 2.5, 40, 0.04, 0.03504, 0.4, 0, 0.005, 0, 0.003),
    "bioigccc": ("pebiolc", 3.5, 40, 0.04, 0.0438, 0.3, -0.5, 0, 0, 0),
    "tnrs": ("peur", 5.0, 40, 0.03, 0.0438, 0.33, 0, 0.004, 0, 0.0032),
    "hydro": ("pehyd", 2.3, 70, 0.02, 0, 1, 0, 0.004, 0, 0.002),
    "spv": ("pesol", 0.5, 30, 0.02, 0, 1, 0, 0.050, 0.004, 0.0056),
    "wind": ("pewin", 1.2, 25, 0.02, 0, 1, 0, 0.060, 0.004, 0.015),
    "windoff": ("pewin", 3.0, 25, 0.03, 0, 1, 0, 0.008, 0, 0.0032),
    "gridwind": (None, 0.7, 45, 0.02, 0, 1, 0, 0.030, 0.002, 0),
    "elh2": (None, 1.0, 20, 0.05, 0.00876, 0.8, 0, 0.001, 0, 0),
    "storspv": (None, 0.4, 25, 0.005, 0, 0.81, 0, 0, 0, 0),
    "storcsp": (None, 1.32, 25, 0.01, 0, 0.4, 0, 0, 0, 0),
}
# Load factor, potential generation and capacity of each grade.
GRADES = {
    "spv": [(0.12, 0.0036, 0.030), (0.10, 0.02, 0.020), (0.08, 0.02, 0)],
    "wind": [(0.25, 0.05, 0.060), (0.20, 0.05, 0)],
    "windoff": [(0.40, 0.05, 0.008)],
    "hydro": [(0.50, 0.0025, 0.004), (0.30, 0.001, 0)],
}
FUEL_PRICES = {"pecoal": 0.0876, "pegas": 0.2628, "pebiolc": 0.219, "peur": 0.02628}


def yearly_records():
    """(symbol, labels after year and region, value)"""
    for te, (fuel, cost, _, _, _, eta, _, capacity, additions, output) in PLANTS.items():
        yield "vm_costTeCapital", (te,), cost
        yield "pm_dataeta" if te in ("ngt", "igcc") else "pm_eta_conv", (te,), eta
        yield "vm_cap", (te, 1), capacity
        yield "vm_deltaCap", (te, 1), additions
        yield "vm_capFac", (te,), 1.0 if te in GRADES else 0.6
        if fuel:
            yield "vm_prodSe", (fuel, "seel", te), output
            yield "vm_usableSeTe", ("seel", te), output
    for te, grades in GRADES.items():
        yield from (("vm_capDistr", (te, rlf), grade[2]) for rlf, grade in enumerate(grades, 1))
    yield from (("p32_fuelprice_avgiter", (fuel,), price) for fuel, price in FUEL_PRICES.items())
    yield "p32_usableSeDisp", ("seel",), 0.06
    yield "p32_seh2elh2Dem", ("seh2",), 0.005
    yield "p32_CO2price4DT", (), 30.0
    yield "p32_r4DT", (), 0.05


def constant_records(region):
    for te, (fuel, _, lifetime, omf, omv, eta, carbon, *_) in PLANTS.items():
        for char, value in {"lifetime": lifetime, "omf": omf, "omv": omv, "eta": eta}.items():
            yield "pm_data", (region, char, te), value
        if carbon:
            yield "fm_dataemiglob", (fuel, "seel", te, "co2"), carbon
    for te, grades in GRADES.items():
        for rlf, (load_factor, potential, _) in enumerate(grades, 1):
            yield "pm_dataren", (region, "nur", rlf, te), load_factor
            yield "pm_dataren", (region, "maxprod", rlf, te), potential
    yield "pm_data", (region, "e2p", "storspv"), 4
    yield "pm_data", (region, "e2p", "storcsp"), 6600
    yield "p32_grid_factor", (region,), 1.0


def build_rmdata(years=(2030,), region="DEU", **changes):
    """A change is a scalar, a set's labels, or a dict of records to add or replace."""
    values = {name: {} for name in REQUIRED} | SETS | SCALARS
    values |= {"tDT32": years, "regDTCoup": [region], "REMINDte4DT32": list(PLANTS)}
    for year in years:
        values["pm_dt"][year,] = 5
        for name, labels, value in yearly_records():
            values[name][year, region, *labels] = value
    for name, labels, value in constant_records(region):
        values[name][labels] = value
    for name, change in changes.items():
        values[name] = values.get(name, {}) | change if isinstance(change, dict) else change
    return Tables(
        (
            rmdata_symbol(name, pd.Series(v, dtype=float) if isinstance(v, dict) else v)
            for name, v in values.items()
        ),
        "RMdata_4DT.gdx",
    )


@pytest.fixture(scope="session")
def make_rmdata():
    return build_rmdata


@pytest.fixture(scope="session")
def wavy_profiles():
    """A year of regular waves, with one clear peak of load in a calm night."""
    hour = np.arange(8760)
    wind = 0.25 * (1 + np.sin(hour / 61) * np.cos(hour / 17)) ** 2
    table = pd.DataFrame(
        {
            "load": 50e3 + 8e3 * np.sin(hour * np.pi / 12) + 5e3 * np.cos(hour * np.pi / 4380),
            "Solar": 0.5 * np.maximum(0, np.sin((hour - 6) * np.pi / 12)),
            "Wind_on": 0.9 * wind,
            "Wind_off": np.sqrt(wind),
        }
    )
    table.loc[2, ["load", "Wind_on", "Wind_off"]] = 75e3, 0.0, 0.0
    return Profiles(table, {})
