"""How far coarse time steps are from the full year: mean and worst of random cases."""

import argparse
from time import process_time

import pandas as pd
from dieter_cases import random_case

from remind_dieter.data.profiles.load import load_profiles
from remind_dieter.models.dieter.steps import Resolution, make_steps
from remind_dieter.models.dieter.year import solve_year

RESOLUTIONS = {
    "step=1": Resolution(),
    "segments=1500": Resolution(segments=1500),
    "segments=800": Resolution(segments=800),
    "step=11": Resolution(step=11),
    "days=33": Resolution(days=33),
    "days=6": Resolution(days=6),
    "days=3": Resolution(days=3),
}
LEAST_SHARE = 0.02  # of demand, for a market value to count


def market_value(result, name):
    return result.total(result.price * result.generation[name]) / result.annual_generation[name]


def errors(coarse, full):
    """In per cent; for shares, capacities and market values, of the worst technology."""
    demand, generation = full.total(full.demand), full.annual_generation
    major = [name for name, energy in generation.items() if energy > LEAST_SHARE * demand]
    capacity = pd.Series(full.capacity)
    shares = {
        "cost": abs(coarse.objective / full.objective - 1),
        "price": abs(coarse.mean_price / full.mean_price - 1),
        "share": (pd.Series(coarse.annual_generation) - pd.Series(generation)).abs().max() / demand,
        "capacity": (pd.Series(coarse.capacity) - capacity).abs().max() / capacity.sum(),
        "value": max(abs(market_value(coarse, n) / market_value(full, n) - 1) for n in major),
    }
    return {key: 100 * share for key, share in shares.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=12, help="number of cases")
    table, rows = load_profiles().table, []
    steps = {label: make_steps(table, resolution) for label, resolution in RESOLUTIONS.items()}
    for case in map(random_case, range(parser.parse_args().count)):
        results = {}
        for label in steps:
            start = process_time()
            results[label] = solve_year(case, steps[label])
            row = {"storage": bool(case.storage), "steps": label, "cpu_s": process_time() - start}
            rows.append(row | errors(results[label], results["step=1"]))
    groups = pd.DataFrame(rows).groupby(["storage", "steps"], sort=False)
    print(groups.agg(["mean", "max"]).round(2).to_string())


if __name__ == "__main__":
    main()
