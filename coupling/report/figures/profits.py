"""The zero-profit rules: costs against what a plant earns (the paper's Figs. 7 and 8)."""

from collections.abc import Iterator

import pandas as pd

from remind_dieter.coupling.report.chart import YEAR, Axis, Figure, Panel, Style, Trace, figure
from remind_dieter.coupling.report.palette import (
    GENERATORS,
    GREY,
    INK,
    PALE,
    PRICE,
    TECHNOLOGIES,
    traces,
)
from remind_dieter.coupling.report.run_view import ALL, DIETER, REMIND, RunView
from remind_dieter.data import units
from remind_dieter.models.remind.periods import PRESENT

_COSTS = {
    "capital": Style("Rent of capital", "#6699CC"),
    "fixed_om": Style("Fixed O&M", "#BBDDEE"),
    "fixed_cost": Style("Capital and fixed O&M", "#7777BB"),
    "fuel": Style("Fuel", "#EECC66"),
    "co2": Style("CO2", "#997700"),
    "variable_om": Style("Variable O&M", "#EE99AA"),
    "running_cost": Style("Fuel, CO2 and variable O&M", "#DDAA33"),
    "electricity": Style("Electricity bought", "#44AA99"),
    "grid": Style("Grid", "#994455"),
    "pull": Style("Pull towards REMIND", GREY, hatched=True),
    "prefactors": Style("Effect of the prefactors", PALE, hatched=True),
}
# Without DIETER, the same term holds what REMIND's own formulas charge for variability.
_UNCOUPLED_COSTS = _COSTS | {"prefactors": Style("Integration costs", PALE, hatched=True)}
_INVESTMENT = {
    "old_capital": Style("Rent of inherited plants", PALE),
    "investment": Style("Investment", "#6699CC"),
    "adjustment": Style("Adjustment costs", "#EECC66"),
    "learning": Style("Learning", "#117733"),
    "offshore_corridor": Style("Offshore corridor", "#994455"),
    "additions_rent": Style("Bounds on additions", "#CC3311"),
}
_VALUE = Style("Market value", INK)
_WITH_SHADOW = Style("Market value and shadow price", "#CC3311", dash="dash", marker="diamond")
_PER_MWH = Axis("Cost and value", "USD/MWh")
# Below this share of demand a plant hardly runs, and its costs per MWh dwarf all other years.
_LEAST_SHARE = 1e-4
_OUTLIER = 10
_RULE = (
    "The rule holds where the dashed line meets the bars' net height. A capacity shadow price "
    "lifts it above the market value where a bound keeps capacity that does not pay, and lowers "
    "it where a potential is used up. Scarcity prices are included."
)


def figures(run: RunView) -> Iterator[Figure]:
    panels = [
        Panel(model, YEAR, _PER_MWH, _rule(run, model, ALL), "system") for model in run.models
    ]
    yield figure("profit-system", "The whole system", f"Per MWh of demand. {_RULE}", panels)
    for model in run.models:
        yield _technologies(run, model)
    yield _investment(run)


def energy(run: RunView, model: str, tech: str) -> pd.Series:
    """What a plant sells, or electrolysis buys, in MWh; NaN in years when it hardly runs."""
    if tech in (ALL, "elh2"):
        amount = run.series(model, "demand", tech)
    else:
        amount = run.series(model, "generation" if tech in GENERATORS else "storage_out", tech)
    return amount.where(amount > _LEAST_SHARE * run.series(model, "demand"))


def _technologies(run: RunView, model: str) -> Figure:
    panels = [
        Panel(style.name, YEAR, _PER_MWH, _rule(run, model, tech))
        for tech, style in TECHNOLOGIES.items()
        if (model == DIETER or tech in GENERATORS)
        and energy(run, model, tech).drop(PRESENT).notna().any()
    ]
    caption = (
        f"Per MWh after losses. Left out are {PRESENT}, whose plants are given, and years in which "
        f"a plant hardly runs: it meets less than {100 * _LEAST_SHARE:g} % of demand, or its costs "
        f"per MWh are over {_OUTLIER} times its median."
    )
    return figure(f"profit-{model.lower()}", f"Each technology in {model}", caption, panels, 3)


def _rule(run: RunView, model: str, tech: str) -> list[Trace]:
    sold = energy(run, model, tech)
    if tech != ALL:
        sold = sold.drop(PRESENT)

    def per_mwh(*terms: str) -> pd.Series:
        money = sum(run.series(model, f"zero_profit_{term}", tech).fillna(0.0) for term in terms)
        return (money / sold).reindex(sold.index)

    costs = pd.DataFrame({term: per_mwh(term) for term in _COSTS})
    costs["prefactors"] *= -1  # REMIND counts them as income
    value = per_mwh("revenue", "markup", "peak")
    if tech != ALL:
        height = costs.abs().sum(axis=1, min_count=1)
        usual = height <= _OUTLIER * height.median()
        costs, value = costs.where(usual, axis=0), value.where(usual)
    return [
        *traces("bar", costs, _COSTS if run.coupled else _UNCOUPLED_COSTS),
        Trace("line", PRICE, run.series(model, "price_with_scarcity")[sold.index]),
        Trace("path", _VALUE, value),
        Trace("path", _WITH_SHADOW, value - per_mwh("capacity_rent")),
    ]


def _investment(run: RunView) -> Figure:
    whole = RunView(run.results, all_years=True)
    weight = whole.series(REMIND, "discounted_years") / units.USD_PER_BILLION

    def present_value(term: str) -> pd.Series:
        by_tech = whole.annual(REMIND, f"zero_profit_{term}").mul(weight, axis=0).sum()
        return by_tech.filter(GENERATORS).rename(lambda tech: TECHNOLOGIES[tech].name)

    costs = pd.DataFrame({term: present_value(term) for term in _INVESTMENT})
    rent = Trace(
        "points", Style("Rent of capital", INK, marker="diamond"), present_value("capital")
    )
    y = Axis(f"Value in {PRESENT}", "billion USD")
    panel = Panel(REMIND, Axis("Technology"), y, [*traces("bar", costs, _INVESTMENT), rent])
    caption = (
        "REMIND invests with foresight. Discounted over its whole horizon, the rent that "
        "capital earns equals the bars' net height."
    )
    return figure("profit-investment", "What the rent of capital pays for", caption, [panel])
