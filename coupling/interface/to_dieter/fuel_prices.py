"""Fuel prices for DIETER: a straight line through REMIND's, which swing from period to period."""

import numpy as np

from remind_dieter.coupling.interface.tables.rmdata import RemindData, RemindYear
from remind_dieter.data.units import MWH_PER_TWA, USD_PER_TRILLION

FuelPrices = dict[str, dict[int, float]]  # USD/MWh by fuel and year

PRICE_SYMBOLS = {
    **dict.fromkeys(("pebiolc", "pecoal", "pegas", "peur"), "p32_fuelprice_avgiter"),
    "seh2": "pm_SEPrice",
}
PRICE_WITHOUT_DATA = 10.0


def fuel_prices(data: RemindData) -> FuelPrices:
    prices = {fuel: _remind_prices(data, fuel) for fuel in PRICE_SYMBOLS}
    if not data.switch("s32_DTfuelFit"):
        return prices
    return {fuel: fit_line(points, data.years) for fuel, points in prices.items()}


def fit_line(points: dict[int, float], years: list[int]) -> dict[int, float]:
    """Least squares, in cents. With two points or more, a year without a price stays without."""
    prices = list(points.values())
    if len(prices) < 2:
        return dict.fromkeys(years, round(prices[0], 2) if prices else PRICE_WITHOUT_DATA)
    line = np.polynomial.Polynomial.fit(list(points), np.maximum(prices, 0.0), deg=1)
    return {year: round(float(line(year)), 2) for year in points}


def fitted_csv(data: RemindData, prices: FuelPrices) -> str:
    """FittedFuelPrice.csv: year, region, fuel and price, with no header."""
    region = data.region.replace('"', '""')
    return "".join(
        f'{year},"{region}","{fuel}",{by_year.get(year, 0.0) + 0.0:.15g}\n'
        for fuel, by_year in prices.items()
        for year in data.years
    )


def _remind_prices(data: RemindData, fuel: str) -> dict[int, float]:
    prices = {year: RemindYear(data, year).at(PRICE_SYMBOLS[fuel], fuel) for year in data.years}
    return {year: price * USD_PER_TRILLION / MWH_PER_TWA for year, price in prices.items() if price}
