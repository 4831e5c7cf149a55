"""Dispatch Germany's real fleet in 2019 and 2020, and compare with the day-ahead market."""

import argparse
import os
from pathlib import Path

import numpy as np
import pandas as pd
from backcast_cases import CALIBRATION_YEAR, FLEETS, backcast_case, read_hours

from remind_dieter.models.dieter.steps import make_steps
from remind_dieter.models.dieter.year import solve_year

YEARS = (2019, 2020)


def backcast(reference, year):
    """Hourly prices [EUR/MWh] and generation by fuel [MW]: the model's, and those observed."""
    case, table = backcast_case(reference, year)
    result, hours = solve_year(case, make_steps(table)), read_hours(reference, year)
    model, observed = {"price": result.price}, {"price": hours["price_eur_mwh"]}
    for fuel, fleet in FLEETS.items():
        model[fuel] = sum(mw for name, mw in result.generation.items() if name.startswith(fuel))
        observed[fuel] = hours[fleet.column]
    return pd.DataFrame(model), pd.DataFrame(observed)


def figures(model, observed):
    def own(hours):
        price = hours["price"]
        return {
            "mean price": price.mean(),
            "standard deviation": price.std(),
            "hours below -0.01": (price < -0.01).sum(),
            **{f"{fuel} [TWh]": hours[fuel].sum() / 1e6 for fuel in FLEETS},
        }

    errors = {
        "mean absolute error": (model["price"] - observed["price"]).abs().mean(),
        "correlation": model["price"].corr(observed["price"]),
    }
    return pd.DataFrame({"model": own(model) | errors, "observed": own(observed)})


def draw(years, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.4), layout="constrained")
    panels = figure.subplots(1, len(years), sharey=True, squeeze=False)[0]
    for axes, (year, (model, observed)) in zip(panels, years.items(), strict=True):
        axes.axhline(0, color="0.85", linewidth=0.8)
        axes.plot(np.sort(observed["price"])[::-1], color="0.2", label="Day-ahead market")
        axes.plot(np.sort(model["price"])[::-1], color="#d55e00", label="DIETER")
        role = "calibration" if year == CALIBRATION_YEAR else "test"
        axes.set(title=f"{year} ({role})", xlabel="Hours, dearest first")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Price [EUR/MWh]")
    panels[0].legend(frameon=False)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    folder = os.environ.get("REMIND_DIETER_REFERENCE")
    parser.add_argument("--reference", type=Path, default=folder, required=not folder)
    parser.add_argument("--years", type=int, nargs="+", choices=YEARS, default=YEARS)
    parser.add_argument("--picture", type=Path, help="file for the price duration curves")
    flags = parser.parse_args()
    years = {year: backcast(flags.reference, year) for year in flags.years}
    print(pd.concat({year: figures(*hours) for year, hours in years.items()}, axis=1).round(3))
    if flags.picture:
        draw(years, flags.picture)


if __name__ == "__main__":
    main()
