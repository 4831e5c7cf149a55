"""DIETER cases of Germany's real fleet, from the reference folder. Money is in EUR of each year.

Every figure in FLEETS and every free parameter below was chosen on 2019 alone.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from remind_dieter.models.dieter.case import Case

CALIBRATION_YEAR = 2019
USD_PER_EUR = {2019: 1.1195, 2020: 1.1422}  # ECB, yearly means
CO2_PRICE = {2019: 24.83, 2020: 24.5}  # EUR/t, yearly means of flexABLE's series
# BP's marker, and the MWh (lower heating value) in its unit
MARKERS = {
    "hard_coal": ("Northwest Europe marker price", 6.98),
    "natural_gas": ("Natural gas - Netherlands TTF (DA Heren Index)", 0.293 * 0.9),
}
WEATHER = {
    "Solar": ("solar_mw", "Solar"),
    "Wind_on": ("wind_onshore_mw", "Wind Onshore"),
    "Wind_off": ("wind_offshore_mw", "Wind Offshore"),
    "river": ("hydro_run_of_river_and_poundage_mw", "Hydro Run-of-river and poundage"),
    "reservoir": ("hydro_water_reservoir_mw", "Hydro Water Reservoir"),
}
# These run whatever the price, at their mean use of 2019.
STEADY = {
    "biomass_mw": "Biomass",
    "waste_mw": "Waste",
    "oil_mw": "Fossil Oil",
    "other_mw": "Other",
    "other_renewable_mw": "Other renewable",
    "geothermal_mw": "Geothermal",
}
PUMPED = "hydro_pumped_storage_mw"
COLDEST_HOUR = 15 * 24


@dataclass(frozen=True)
class Fleet:
    """One fuel's plants. Shares are of the capacity that ENTSO-E lists."""

    column: str
    capacity: str
    fuel: str
    co2: float  # t per MWh of fuel
    classes: int  # of equal size, by efficiency
    available: float  # all year
    winter: float  # on top of that in midwinter, when no plant is overhauled
    least: float  # must run; with `heat`, in midwinter
    heat: bool
    # EUR/MWh on top of the cost, spread from the best class to the worst. The best run at a loss
    # to save a start or to make heat, and the worst must earn their start.
    bids: tuple[float, ...]


FLEETS = {
    "nuclear": Fleet(
        "nuclear_mw",
        "Nuclear",
        "uranium",
        0.0,
        classes=1,
        available=0.72,
        winter=0.26,
        least=0.65,
        heat=False,
        bids=(-13,),
    ),
    "lignite": Fleet(
        "brown_coal_lignite_mw",
        "Fossil Brown coal/Lignite",
        "lignite",
        0.40,
        classes=7,
        available=0.66,
        winter=0.12,
        least=0.21,
        heat=False,
        bids=(-17, -4, 3, 12),
    ),
    "hard coal": Fleet(
        "hard_coal_mw",
        "Fossil Hard coal",
        "hard_coal",
        0.34,
        classes=6,
        available=0.50,
        winter=0.20,
        least=0.055,
        heat=True,
        bids=(-3, 16),
    ),
    "gas": Fleet(
        "gas_mw",
        "Fossil Gas",
        "natural_gas",
        0.20,
        classes=8,
        available=0.41,
        winter=0.0,
        least=0.07,
        heat=True,
        bids=(-8, 4, 36),
    ),
}
SUMMER_HEAT = 0.6  # of midwinter's
CURTAILMENT_COST = 10.0  # EUR/MWh of support that wind and solar lose
RESERVE_PRICE = 120.0  # EUR/MWh, for whatever the fleet cannot supply
PUMPED_COST = 0.5  # EUR/MWh each way


def read_hours(reference, year):
    return pd.read_csv(reference / "world" / "germany" / f"hourly_{year}.csv.gz")


def backcast_case(reference, year):
    """The case and its hourly table. Of the year's own hours it reads load, trade and weather."""
    folder = reference / "world" / "germany"
    capacity = pd.read_csv(folder / "capacity_2017_2020.csv").set_index(["year", "type"])["mw"]
    base, units = read_hours(reference, CALIBRATION_YEAR), pd.read_csv(folder / "plants_2019.csv")
    table = _hourly_table(read_hours(reference, year), capacity[year], _unreported_share(base))
    steady = sum(
        base[column].mean() * capacity[year, kind] / capacity[CALIBRATION_YEAR, kind]
        for column, kind in STEADY.items()
    )
    dispatchable = {
        "steady": _standing(steady, annual_limit=1.0, min_output=1.0),
        "reserve": _standing(table["load"].max(), variable_cost=RESERVE_PRICE),
    }
    renewable = {
        name: _standing(capacity[year, kind], curtailment_cost=CURTAILMENT_COST)
        for name, (_, kind) in WEATHER.items()
    }
    fuel_prices = _fuel_prices(reference, year)
    for name, fleet in FLEETS.items():
        mw, costs = capacity[year, fleet.capacity], _class_costs(fleet, units, fuel_prices, year)
        dispatchable |= {f"{name} {n}": _class(fleet, mw, c) for n, c in enumerate(costs, 1)}
        if fleet.winter:  # a plant that follows a profile is a `renewable`
            keys = {"variable_cost": float(costs.mean()), "profile": "winter"}
            renewable[f"{name} winter"] = _standing(fleet.winter * mw, **keys)
    plants = {"dispatchable": dispatchable, "renewable": renewable}
    storage = {"PSH": _pumped_hydro(pd.read_csv(folder / "pumped_hydro_2019.csv"))}
    return Case(demand_mwh=float(table["load"].sum()), storage=storage, **plants), table


def _hourly_table(hours, capacity, unreported):
    winter = (1 + np.cos(2 * np.pi * (hours.index - COLDEST_HOUR) / len(hours))) / 2
    return pd.DataFrame(
        {
            "load": hours["load_mw"] * (1 - unreported) + hours["export_mw"] - hours["import_mw"],
            **{name: hours[column] / capacity[kind] for name, (column, kind) in WEATHER.items()},
            "winter": winter,
            "heat": SUMMER_HEAT + (1 - SUMMER_HEAT) * winter,
        }
    )


def _unreported_share(hours):
    """Of the load: what plants outside the statistics supply, mostly those of industry."""
    columns = [*STEADY, *(c for c, _ in WEATHER.values()), *(f.column for f in FLEETS.values())]
    pumping_loss = hours[PUMPED].sum() * (1 / 0.75 - 1)
    use = hours["load_mw"].sum() + hours["export_mw"].sum() - hours["import_mw"].sum()
    return (use + pumping_loss - hours[columns].sum().sum()) / hours["load_mw"].sum()


def _fuel_prices(reference, year):
    """EUR per MWh of fuel, as yearly means, since 2020 has no daily ones."""
    daily = pd.read_csv(reference / "world" / "germany" / "fuel_prices_daily_2019.csv")
    markers = pd.read_csv(reference / "world" / "history" / "bp_fuel_prices_2000_2020.csv")
    usd = markers[markers["year"] == year].set_index("marker")["price"]
    traded = {fuel: usd[name] / mwh / USD_PER_EUR[year] for fuel, (name, mwh) in MARKERS.items()}
    return daily[["uranium", "lignite"]].mean().to_dict() | traded


def _class_costs(fleet, units, fuel_prices, year):
    units = units[units["fuel"].str.replace(" ", "_") == fleet.fuel]
    fuel = fuel_prices[fleet.fuel] + fleet.co2 * CO2_PRICE[year]
    cost = fuel / units["efficiency"] + units["variableCosts"]
    by_mw = np.sort(np.repeat(cost, units["maxPower"].astype(int)))
    means = np.array([part.mean() for part in np.array_split(by_mw, fleet.classes)])
    rank = np.linspace(0, len(fleet.bids) - 1, fleet.classes)
    return means + np.interp(rank, range(len(fleet.bids)), fleet.bids)


def _class(fleet, mw, cost):
    return _standing(
        mw / fleet.classes,
        variable_cost=float(cost),
        hourly_limit=fleet.available,
        annual_limit=1.0,
        min_output=fleet.least,
        min_profile="heat" if fleet.heat else None,
    )


def _standing(mw, **keys):
    return {"fixed_cost": 0.0, "min_mw": float(mw), "max_mw": float(mw), **keys}


def _pumped_hydro(plants):
    mw, mwh = float(plants["maxPower_discharge"].sum()), float(plants["maxSOC"].sum())
    eta_in, eta_out = (
        float(np.average(plants[f"efficiency_{way}"], weights=plants[f"maxPower_{way}"]))
        for way in ("charge", "discharge")
    )
    sizes = {"min_mw": mw, "max_mw": mw, "min_mwh": mwh, "max_mwh": mwh}
    costs = {"power_cost": 0.0, "energy_cost": 0.0, "variable_cost": PUMPED_COST}
    return sizes | costs | {"eta_in": eta_in, "eta_out": eta_out}
