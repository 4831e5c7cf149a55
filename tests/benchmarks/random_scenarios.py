"""Whether the schemes converge on seeded scenarios, drawn from what users change.

    REMIND_DIETER_REFERENCE=... python tests/benchmarks/random_scenarios.py OUT [FLAGS]

Each run has one core, and all cores are used. Runs that are already in OUT are reused.
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

from remind_dieter.coupling import SolveError, run

COSTED = ("spv", "wind", "windoff", "storspv", "elh2", "ngcc", "ngccc", "bioigccc")
FUELS = ("pecoal", "pegas", "peoil", "pebiolc", "peur")
HOURLY = ("genesys_europe", "duan_2019", "original_cha_ind_usa")
SERIES = {"load": "load", "solar": "Solar", "wind_on": "Wind_on", "wind_off": "Wind_off"}


def between(rng, low, high):
    """As likely to halve as to double."""
    return round(float(np.exp(rng.uniform(np.log(low), np.log(high)))), 2)


def draw_policy(rng):
    kind = rng.choice(["price", "net zero", "budget"], p=[0.5, 0.3, 0.2])
    if kind == "price":
        return {"co2_price": round(500 * rng.random() ** 2)}
    if kind == "net zero":
        return {"net_zero_year": int(rng.choice(range(2035, 2061, 5)))}
    return {"budget_mt": round(rng.uniform(4000, 20000), -2)}


def write_prices(rng, path):
    table = pd.read_csv(files("remind_dieter.data") / "remind" / "prices.csv", comment="#")
    factors = {fuel: between(rng, 0.5, 3) for fuel in FUELS}
    table["usd_per_mwh"] = (table["usd_per_mwh"] * table["carrier"].map(factors).fillna(1)).round(2)
    table.to_csv(path, index=False)


def write_profiles(rng, path):
    name = rng.choice(HOURLY, p=[0.7, 0.15, 0.15])
    table = pd.read_csv(Path(os.environ["REMIND_DIETER_REFERENCE"], f"world/hourly/{name}.csv.gz"))
    area = rng.choice(table["area"].unique())
    hours = table[table["area"] == area].filter(SERIES).rename(columns=SERIES).dropna(axis=1)
    hours.clip(0, 1).assign(load=hours["load"] * 50e3).to_csv(path, index=False)
    return f"hours of {area}"


def write_scenario(seed, folder):
    """It extends the shipped scenario that a user would start from."""
    rng = np.random.default_rng(seed)
    policy, storage, electrolysis = draw_policy(rng), *(rng.random(2) < 0.7).tolist()
    untargeted = "baseline" if storage else "proof-of-concept"
    scenario = {
        "extends": untargeted if "co2_price" in policy else "net-zero",
        "policy": {"net_zero_year": "none"} | policy,
        "coupling": {"cm_DTstor": storage, "cm_DT_elh2_coup": electrolysis},
        "remind": {
            "time_preference": float(rng.choice([0.01, 0.02, 0.03, 0.03, 0.04])),
            "cost_factor": {te: between(rng, 0.5, 2) for te in COSTED if rng.random() < 0.4},
            "cm_DTnoER": bool(rng.random() < 0.3),
        },
    }
    folder.mkdir(parents=True, exist_ok=True)
    if rng.random() < 0.6:
        write_prices(rng, folder / "prices.csv")
        scenario["tables"] = {"prices": "prices.csv"}
    if rng.random() < 0.6:
        description = write_profiles(rng, folder / "hours.csv")
        scenario |= {"description": description, "profiles": ["hours.csv"]}
    (folder / "scenario.toml").write_text(tomli_w.dumps(scenario), encoding="utf-8")


def solve(folder, scheme, days):
    row = {"seed": int(folder.name), "scheme": scheme}
    out, settings = folder / f"{scheme}-{days or 'year'}", {"dieter.days": days} if days else {}
    try:
        results = run(folder, out=out, scheme=scheme, settings=settings, workers=1, resume=True)
    except SolveError as error:
        return row | {"ending": type(error).__name__, "message": str(error)}
    summary = results.summary
    ending = "converged" if results.converged else "not converged"
    figures = {key: summary[key] for key in ("iterations", "seconds")}
    return row | {"ending": ending, **figures, "message": summary["verdict"]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--seeds", type=int, nargs="+", default=range(40))
    parser.add_argument("--schemes", nargs="+", default=["anchored", "paper"])
    parser.add_argument("--days", type=int, default=8, help="0 is the full year")
    parser.add_argument("--workers", type=int)
    flags, rows = parser.parse_args(), []
    for seed in flags.seeds:
        write_scenario(seed, flags.out / f"{seed:02d}")
    jobs = [(flags.out / f"{n:02d}", s, flags.days) for n in flags.seeds for s in flags.schemes]
    with ProcessPoolExecutor(flags.workers) as pool:
        for row in pool.map(solve, *zip(*jobs, strict=True)):
            print(*row.values(), sep=" | ", flush=True)
            rows.append(row)
    print(
        pd.DataFrame(rows)
        .groupby(["scheme", "ending"])["iterations"]
        .agg(["size", "median", "max"])
    )


if __name__ == "__main__":
    main()
