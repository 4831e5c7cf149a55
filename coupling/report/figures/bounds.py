"""What the rows of `tables.bounds` stand for: a rent where a max binds, a subsidy at a min."""

from collections.abc import Iterator

import pandas as pd

from remind_dieter.coupling.report.chart import YEAR, Axis, Figure, Panel, Trace, figure
from remind_dieter.coupling.report.palette import STORES, TECHNOLOGIES, numbered
from remind_dieter.coupling.report.run_view import DIETER, REMIND, RunView
from remind_dieter.data import units

_PRICES = {
    "capacity": ("USD/kW/a", units.KW_PER_MW),
    "additions": ("USD/kW", units.KW_PER_MW),
    "generation": ("USD/MWh", 1.0),
}
_LEAST_USD = 1e6  # a year; below it a rent is the solver's noise


def figures(run: RunView) -> Iterator[Figure]:
    stores = run.annual(DIETER, "zero_profit_capacity_rent").filter(STORES)
    rents = pd.concat([run.annual(REMIND, "bound_rent"), stores], axis=1)
    rents = rents.loc[:, rents.abs().max() > _LEAST_USD]
    styles = {
        tech: TECHNOLOGIES.get(str(tech)) or numbered(str(tech), number)
        for number, tech in enumerate(rents)
    }
    money = [Trace("bar", styles[t], rents[t].fillna(0.0) / units.USD_PER_BILLION) for t in styles]
    panels = [Panel("Rents and subsidies", YEAR, Axis("Rent", "billion USD/a"), money)]
    for quantity, (unit, size) in _PRICES.items():
        prices = run.annual(REMIND, f"shadow_price_{quantity}") / size
        if quantity == "capacity":
            power = run.annual(DIETER, "capacity").filter(stores.columns)
            prices = pd.concat([prices, stores / power.where(power > 0) / size], axis=1)
        points = [Trace("points", styles[t], prices[t].dropna()) for t in styles if t in prices]
        panels.append(Panel(f"Bounds on {quantity}", YEAR, Axis("Shadow price", unit), points))
    caption = (
        "Above zero, a max keeps out what would pay, and the plants earn this rent. Below zero, a "
        "min keeps what does not pay, and this is the subsidy that it stands for. A store's is "
        "reckoned on the cost of a new one."
    )
    yield figure("bounds", "What the bounds cost", caption, panels)
