"""A region's deposits and trade costs, and the prices that trade starts from, in REMIND's units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from remind_dieter.data import units
from remind_dieter.data.remind.resources.read import resource_table
from remind_dieter.models.remind.baseline import Baseline
from remind_dieter.models.remind.periods import LAST_REPORTED, PRESENT, TS, YEARS, path, paths

GOOD, COAL, BIOMASS, URANIUM = "good", "pecoal", "pebiolc", "peur"
EXHAUSTIBLE = (COAL, "pegas", "peoil", URANIUM)
FUELS = (COAL, "pegas", "peoil", BIOMASS, URANIUM)
COMMODITIES = (GOOD, *FUELS)
COEFFICIENTS = ("c0", "c1", "c2", "c3")
RAMP_SHARE = 0.3  # of the cost of extraction: it grows with the rise since the period before

_PAST = [year for year in YEARS if year <= PRESENT]
_ENERGY_PRICE = units.USD_PER_MWH_PER_ENERGY_PRICE
_LEAST_LEFT = 2.0  # a deposit is at least so many times what has been taken from it by 2020
_TYPICAL_SHARES = {COAL: 0.4, "pegas": 0.4, "peoil": 0.6, BIOMASS: 0.2, URANIUM: 0.01}


@dataclass(frozen=True)
class Resources:
    """A deposit is a fuel in one of the 21 regions, so a merged region has several of each fuel.

    Frames are periods by deposits, or periods by commodities.
    """

    deposits: pd.DataFrame  # size [TWa] and the cost's coefficients, by deposit
    past: pd.DataFrame  # extraction up to 2020 [TWa]
    past_price: pd.DataFrame  # at which it was extracted
    rent: pd.DataFrame  # on top of the cost
    lignite: pd.Series  # what it saves on each unit of coal used
    trade_costs: pd.DataFrame  # Xport, Mport and loss, by commodity
    typical: pd.DataFrame  # rough size of the region's markets
    start_prices: pd.DataFrame  # present values; the good of the first period costs 1


def start_prices(baselines: Sequence[Baseline], time_preference: float) -> pd.DataFrame:
    """The good's worth falls by the Ramsey rule of the whole world's baseline."""
    people = sum(baseline.population for baseline in baselines)
    output = sum(baseline.quantity["inco"] for baseline in baselines)
    good = (
        pd.Series((1 + time_preference) ** -(np.array(YEARS) - YEARS[0]), YEARS) * people / output
    )
    real = _real_start_prices().assign(**{GOOD: 1.0})[list(COMMODITIES)]
    return real.mul(good / good.iloc[0], axis=0)


def prepare_resources(
    members: Sequence[str], baseline: Baseline, prices: pd.DataFrame
) -> Resources:
    deposits = _of(members, "deposits").set_index(["fuel", "region"])
    past = _history(members, "twh", deposits.index) / units.TWH_PER_TWA
    size = (deposits["twh"] / units.TWH_PER_TWA).clip(lower=_LEAST_LEFT * TS[_PAST] @ past)
    curves = (deposits[list(COEFFICIENTS)] / _ENERGY_PRICE).assign(size=size)
    costs = _trade_costs()
    earned = _home_prices(_history(members, "exporter", deposits.index) > 0, costs)
    rent = _rent(curves, past, earned)
    lignite = _lignite(past[COAL].loc[PRESENT])
    return Resources(curves, past, earned, rent, lignite, costs, _typical(baseline), prices)


def _of(members: Sequence[str], name: str) -> pd.DataFrame:
    table = resource_table(name)
    return table[table["region"].isin(members)]


def _history(members: Sequence[str], column: str, deposits: pd.Index) -> pd.DataFrame:
    rows = _of(members, "extraction")
    table = rows.pivot(index="year", columns=["fuel", "region"], values=column)
    return table.reindex(_PAST, columns=deposits).astype(float).fillna(0.0)


def _real_start_prices() -> pd.DataFrame:
    return paths(resource_table("start_prices"), "commodity", "usd_per_mwh") / _ENERGY_PRICE


def _trade_costs() -> pd.DataFrame:
    table = resource_table("trade_costs").set_index("commodity")
    money = table[["export_usd_per_mwh", "import_usd_per_mwh"]] / _ENERGY_PRICE
    return money.set_axis(["Xport", "Mport"], axis=1).assign(loss=table["loss"])


def _home_prices(exporter: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
    """The past's world prices, less what exports cost or plus what imports cost."""
    world, fuels = _real_start_prices().loc[_PAST], exporter.columns.get_level_values(0)
    exported, imported = world - costs["Xport"], (world + costs["Mport"]) / (1 - costs["loss"])
    prices = np.where(exporter, exported[fuels], imported[fuels])
    return pd.DataFrame(prices, exporter.index, exporter.columns)


def _rent(curves: pd.DataFrame, past: pd.DataFrame, earned: pd.DataFrame) -> pd.DataFrame:
    """What the past's mean price was above the cost of 2020. It is gone by 2100."""
    taken = TS[_PAST] @ past / curves["size"]
    cost = sum(curves[name] * taken**power for power, name in enumerate(COEFFICIENTS))
    margin = (earned.mean() - cost * (1 + RAMP_SHARE)).clip(lower=0.0)
    fading = path([PRESENT, LAST_REPORTED], [1.0, 0.0])
    return pd.DataFrame(np.outer(fading, margin), list(YEARS), curves.index)


def _lignite(mined: pd.Series) -> pd.Series:
    """The members of a merged region count by the coal that they mined in 2020."""
    savings = paths(resource_table("lignite"), "region", "usd_per_mwh") / _ENERGY_PRICE
    return savings.reindex(columns=mined.index, fill_value=0.0) @ mined / (mined.sum() or 1.0)


def _typical(baseline: Baseline) -> pd.DataFrame:
    """The good's market is as large as output, and a fuel's is a share of the energy demand."""
    energy = baseline.quantity[baseline.leaves].sum(axis=1)
    fuels = {fuel: share * energy for fuel, share in _TYPICAL_SHARES.items()}
    return pd.DataFrame({GOOD: baseline.quantity["inco"]} | fuels)
