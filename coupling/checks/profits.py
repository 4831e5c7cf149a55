"""The zero-profit rules: equations 10 and 11 of the paper for REMIND, 12 and 13 for DIETER."""

from collections.abc import Iterator, Sequence

import pandas as pd

from remind_dieter.coupling.checks.check import ALL, Check, Yearly, within
from remind_dieter.models.dieter import zero_profit as dieter_rule
from remind_dieter.models.remind import profit as remind_rule

REMIND_TOLERANCE = 1e-3
DIETER_TOLERANCE = 1e-4
# An interior-point solver leaves traces of unbuilt plants. They are measured against this share
# of the whole system's turnover, since their own has no meaning.
LEAST_TURNOVER = 1e-4

Terms = Sequence[pd.DataFrame]


def remind_profits(remind: Yearly) -> Iterator[Check]:
    income, costs = _terms(remind, remind_rule.INCOME), _terms(remind, remind_rule.COSTS)
    yield _equal("REMIND, zero profit in each period", income, costs, REMIND_TOLERANCE)
    years = remind["discounted_years"][ALL]
    bounds = [remind_rule.ADDITIONS_RENT] * (f"zero_profit_{remind_rule.ADDITIONS_RENT}" in remind)
    capital, *investment = (
        term.mul(years, axis=0).sum().to_frame("").T
        for term in _terms(remind, ("capital", *remind_rule.INVESTMENT, *bounds))
    )
    yield _equal("REMIND, zero profit over all periods", [capital], investment, REMIND_TOLERANCE)
    revenue = remind["zero_profit_revenue"]
    sold = remind["generation"].mul(remind["price"][ALL], axis=0)
    sold[ALL] = sold.sum(axis=1)
    yield _equal("REMIND, revenue is price times generation", [revenue], [sold], REMIND_TOLERANCE)


def dieter_profits(dieter: Yearly) -> Iterator[Check]:
    revenue, costs = _terms(dieter, ["revenue"]), _terms(dieter, dieter_rule.COSTS)
    yield _equal("DIETER, zero profit", revenue, costs, DIETER_TOLERANCE)


def _terms(model: Yearly, names: Sequence[str]) -> Terms:
    return [model[f"zero_profit_{name}"] for name in names]


def _equal(name: str, left: Terms, right: Terms, limit: float) -> Check:
    """Relative to the turnover, the mean of the two sides without signs, since rents can cancel."""
    difference = _sum(left) - _sum(right)
    turnover = _sum([term.abs() for term in (*left, *right)]) / 2
    size = turnover.clip(lower=LEAST_TURNOVER * turnover[ALL], axis=0)
    return within(name, difference, size, limit)


def _sum(terms: Terms) -> pd.DataFrame:
    return sum(terms[1:], terms[0])
