"""Coal, gas, oil and uranium get dearer as they are taken out, and biomass as more is grown."""

from typing import Any

import numpy as np
import pandas as pd
from gamspy import Sum
from gamspy.math import sqr

from remind_dieter.models.remind.capacity import zero_where
from remind_dieter.models.remind.periods import NEAR_TERM, TS, YEARS
from remind_dieter.models.remind.symbols import Symbols
from remind_dieter.models.remind.world.resources import (
    BIOMASS,
    COAL,
    COEFFICIENTS,
    RAMP_SHARE,
    URANIUM,
    Resources,
)

_EASY_START = 1e-3  # of a deposit's size a century: so much can be begun from nothing
_EACH = "t regi enty dep"


def declare_extraction(m: Symbols, resources: Resources) -> None:
    deposits = resources.deposits
    m.set("dep", "", "the regions, of 21, in which deposits lie", deposits.index.unique("region"))
    m.set("pe2dep", "enty dep", "deposits", deposits.index)
    m.set("tPast", "t", "periods whose extraction is known", resources.past.index)
    m.variable("vm_fuExtr", _EACH, "extraction [TWa]")
    m.variable("vm_costFuEx", _EACH, "cost of extraction [trillion USD/a]", "free")
    m.variable("vm_fuExtrBio", "t regi", "biomass grown [TWa]")
    past = resources.past.reindex(list(YEARS))
    m.bound("vm_fuExtr", upper=zero_where(past == 0), level=past.ffill())
    m.parameter("p31_fuExtrPast", _EACH, "extraction by the statistics [TWa]", past)
    m.parameter("p31_lignite", "t regi", "saving on coal [trillion USD/TWa]", resources.lignite)
    _cumulative(m, resources)
    _past_cost(m, resources)
    _future_cost(m, resources)


def extracted(m: Symbols) -> Any:
    """The region's own supply of the fuel enty in period t."""
    t, regi, enty, dep = m.sets(_EACH)
    grown = m.vm_fuExtrBio[t, regi].where[enty.sameAs(BIOMASS)]
    return Sum(dep.where[m.pe2dep[enty, dep]], m.vm_fuExtr[t, regi, enty, dep]) + grown


def extraction_cost(m: Symbols) -> Any:
    t, regi, enty, dep = m.sets(_EACH)
    saved = m.p31_lignite[t, regi] * m.vm_prodPe[t, regi, COAL]
    return Sum(m.pe2dep[enty, dep], m.vm_costFuEx[t, regi, enty, dep]) - saved


def _cumulative(m: Symbols, resources: Resources) -> None:
    """In shares of the deposit. The past counts by the statistics."""
    sizes = resources.deposits["size"]
    size = m.parameter("pm_ffPolyCumEx", "regi enty dep", "size of a deposit [TWa]", sizes)
    taken = m.variable("v31_fuExtrCum", _EACH, "share of a deposit that is gone [1]", "free")
    gone = (resources.past.mul(TS, axis=0).cumsum() / sizes).astype(float)
    last = pd.DataFrame(np.nan, gone.index, gone.columns)
    last.loc[YEARS[-1]] = 1.0
    m.bound("v31_fuExtrCum", gone, gone.fillna(last), gone.ffill())
    t, regi, enty, dep = each = tuple(m.sets(_EACH))
    cumulate = m.equation("q31_fuExtrCum", _EACH, "cumulative extraction [1]")
    cumulate[t, regi, m.pe2dep[enty, dep]].where[~m.tPast[t]] = taken[each] == (
        taken[t.lag(1), regi, enty, dep] + m.pm_ts[t] * m.vm_fuExtr[each] / size[regi, enty, dep]
    )


def _past_cost(m: Symbols, resources: Resources) -> None:
    """A line through the origin and the statistics, so that the past's markets can clear too."""
    price = m.parameter(
        "p31_pricePast", _EACH, "past price [trillion USD/TWa]", resources.past_price
    )
    t, regi, enty, dep = each = tuple(m.sets(_EACH))
    known = m.p31_fuExtrPast[each]
    cost = m.equation("q31_costFuExPast", _EACH, "cost of past extraction [trillion USD/a]")
    cost[t, regi, m.pe2dep[enty, dep]].where[m.tPast[t]] = (
        m.vm_costFuEx[each] == (price[each] / (2 * known) * sqr(m.vm_fuExtr[each])).where[known]
    )


def _future_cost(m: Symbols, resources: Resources) -> None:
    m.set("polyCoeffCost", "", "coefficients of a cost curve", COEFFICIENTS)
    curve = m.parameter(
        "p31_ffPolyCoeffs", "regi enty dep polyCoeffCost", "cost curve [trillion USD/TWa]",
        resources.deposits[list(COEFFICIENTS)],
    )  # fmt: skip
    rent = m.parameter("p31_ffPolyRent", _EACH, "rent [trillion USD/TWa]", resources.rent)
    t, regi, enty, dep = each = tuple(m.sets(_EACH))
    c0, c1, c2, c3 = (curve[regi, enty, dep, name] for name in COEFFICIENTS)
    gone, now, last = m.v31_fuExtrCum[each], m.vm_fuExtr[each], (t.lag(1), regi, enty, dep)
    before = m.p31_fuExtrPast[last] + m.vm_fuExtr[last].where[t.val > NEAR_TERM]
    seed = _EASY_START / 100 * m.pm_ffPolyCumEx[regi, enty, dep]
    ramp = 1 - RAMP_SHARE + RAMP_SHARE * (now + seed) / (before + seed)
    unit_cost = (c0 + gone * (c1 + gone * (c2 + gone * c3))) * ramp + rent[each]
    for name, fuels, what in (
        ("q31_costfu_ex2", ~enty.sameAs(URANIUM), "coal, gas and oil"),
        ("q31_costFuExPol", enty.sameAs(URANIUM), "uranium"),
    ):
        cost = m.equation(name, _EACH, f"cost of extracting {what} [trillion USD/a]")
        cost[t, regi, m.pe2dep[enty, dep]].where[fuels & ~m.tPast[t]] = (
            m.vm_costFuEx[each] == unit_cost * now
        )
