"""Capacities: vintages, early retirement, resource grades and their bounds."""

import numpy as np
import pandas as pd
from gamspy import Sum

from remind_dieter.data.remind.bounds import QUANTITIES
from remind_dieter.models.remind.inputs import Inputs
from remind_dieter.models.remind.periods import LAST_RETIREMENT, NEAR_TERM, PRESENT, YEARS, path
from remind_dieter.models.remind.symbols import Symbols
from remind_dieter.models.remind.technology import OFFSHORE, VRE, survival

# p_shareWindOff of the original: how far offshore wind has caught up with its potential.
_OFFSHORE_SHARE = {2020: 0.15, 2025: 0.2, 2045: 0.8, 2050: 1.0}
_NEVER_RETIRED = "ngt"


def declare_capacity(m: Symbols, inputs: Inputs) -> None:
    m.variable("vm_cap", "t regi te rlf", "capacity [TW]")
    m.variable("vm_deltaCap", "t regi te rlf", "capacity additions [TW/a]")
    m.variable("vm_capEarlyReti", "t regi te", "share of capacity retired early [1]")
    m.variable("vm_capFac", "t regi te", "capacity factor; for renewables a factor on nur [1]")
    m.parameter("pm_cf", "t regi te", "capacity factor [1]", inputs.history.capacity_factor)
    m.bound("vm_capFac", inputs.history.capacity_factor, inputs.history.capacity_factor)
    _vintages(m, inputs)
    _early_retirement(m, inputs)
    _grades(m, inputs)
    if inputs.settings.cm_wind_offshore:
        _offshore_corridor(m, inputs)
    _bound_capacity(m, inputs)


def _vintages(m: Symbols, inputs: Inputs) -> None:
    years, ages = (
        frame.loc[list(YEARS), list(YEARS)]
        for frame in (inputs.vintages.years, inputs.vintages.ages)
    )
    lifetimes, span = inputs.technologies.data["lifetime"], np.arange(1, ages.max().max() + 1)
    omega = pd.DataFrame({te: survival(span, life) for te, life in lifetimes.items()}, span)
    pairs = [(now, built, ages[built][now]) for now in YEARS for built in YEARS if built <= now]
    age = m.set("opTimeYr", "", "years of operation", span)
    vintage = m.set("tsu2opTimeYr", "t t opTimeYr", "period, period of building, and age", pairs)
    counted = m.parameter("p_vintageYears", "t t2", "years of additions that count [a]", years)
    pm_omeg = m.parameter("pm_omeg", "regi opTimeYr te", "share that still stands [1]", omega)
    standing = m.parameter(
        "p_capStanding", "t regi te", "capacity built before 2005 [TW]", inputs.history.standing
    )
    t, t2, regi, te, rlf = m.sets("t t2 regi te rlf")
    q_cap = m.equation("q_cap", "t regi te rlf", "capacity from its vintages [TW]")
    q_cap[t, regi, m.te2rlf[te, rlf]] = m.vm_cap[t, regi, te, rlf] == (
        1 - m.vm_capEarlyReti[t, regi, te]
    ) * (
        standing[t, regi, te]
        + Sum(
            vintage[t, t2, age],
            counted[t, t2] * pm_omeg[regi, age, te] * m.vm_deltaCap[t2, regi, te, rlf],
        )
    )


def _early_retirement(m: Symbols, inputs: Inputs) -> None:
    retired = inputs.history.retired.mask(inputs.phased_out, 1.0)
    free = _may_retire(inputs)
    m.bound("vm_capEarlyReti", retired.mask(free, 0.0), retired.mask(free, 1.0))
    choice = m.parameter("p_mayRetire", "t regi te", "1 where retirement is a choice [1]", free)
    rate = inputs.tables.constant("early_retirement_rate")
    limit = m.parameter("pm_regiEarlyRetiRate", "", "most retirement per year [1/a]", rate)
    t, regi, te = m.sets("t regi te")
    now, before = m.vm_capEarlyReti[t, regi, te], m.vm_capEarlyReti[t.lag(1), regi, te]
    final = m.equation("q_limitCapEarlyReti", "t regi te", "retirement is final [1]")
    final[t, regi, te].where[choice[t, regi, te]] = now >= before
    smooth = m.equation("q_smoothphaseoutCapEarlyReti", "t regi te", "pace of retirement [1]")
    smooth[t, regi, te].where[choice[t, regi, te]] = now <= before + m.pm_dt[t] * limit


def _may_retire(inputs: Inputs) -> pd.DataFrame:
    """Fossil plants that stand in 2020, from then on."""
    data = inputs.technologies.data
    plants = (
        (data["co2"] > 0) & (inputs.history.capacity.loc[PRESENT] > 0) & data["last_year"].isna()
    )
    plants &= (data.index != _NEVER_RETIRED) & (inputs.settings.cm_DTnoER == "off")
    periods = [PRESENT < year <= LAST_RETIREMENT for year in YEARS]
    return pd.DataFrame(np.outer(periods, plants), list(YEARS), data.index) & ~inputs.phased_out


def _grades(m: Symbols, inputs: Inputs) -> None:
    grades = inputs.technologies.grades
    graded = m.set("teRe2rlfDetail", "te rlf", "resource grades of each renewable", grades.index)
    by_character = grades.swaplevel().T
    m.parameter("pm_dataren", "regi char rlf te", "nur [1] and maxprod [TWa]", by_character)
    in_grade = m.variable("vm_capDistr", "t regi te rlf", "capacity by resource grade [TW]")
    absent = pd.DataFrame({key: ~inputs.exists[key[0]] for key in grades.index})
    m.bound("vm_capDistr", upper=zero_where(absent))
    t, regi, te, rlf = m.sets("t regi te rlf")
    spread = m.equation("q_capDistr", "t regi te", "capacity is spread over the grades [TW]")
    spread[t, regi, te].where[m.teReNoBio[te]] = (
        Sum(graded[te, rlf], in_grade[t, regi, te, rlf]) == m.vm_cap[t, regi, te, "1"]
    )
    potential = m.equation("q_limitProd", "t regi te rlf", "potential of a grade [TWa]")
    potential[t, regi, graded[te, rlf]] = (
        m.pm_dataren[regi, "nur", rlf, te] * m.vm_capFac[t, regi, te] * in_grade[t, regi, te, rlf]
        <= m.pm_dataren[regi, "maxprod", rlf, te]
    )


def _offshore_corridor(m: Symbols, inputs: Inputs) -> None:
    potential = inputs.technologies.grades["maxprod"].groupby("te").sum()
    catching_up = path(list(_OFFSHORE_SHARE), list(_OFFSHORE_SHARE.values()))
    share = m.parameter("p_shareWindOff", "t", "offshore wind's catching up [1]", catching_up)
    ratio = m.parameter(
        "p_shareWindPotentialOff2On",
        "",
        "offshore per onshore potential [1]",
        potential[OFFSHORE] / potential["wind"],
    )
    t, regi = m.sets("t regi")
    offshore = m.vm_deltaCap[t, regi, OFFSHORE, "1"]
    in_step = share[t] * ratio * m.vm_deltaCap[t, regi, "wind", "1"]
    # A bound on one kind of wind must not hold back the other.
    unbounded = ~inputs.bounded(*QUANTITIES)[["wind", OFFSHORE]].any(axis=1).loc[PRESENT + 1 :]
    future = m.set("tWindOff", "t", "periods of the corridor", unbounded.index[unbounded])[t]
    low = m.equation("q_windoff_low", "t regi", "least offshore additions [TW/a]")
    low[t, regi].where[future] = offshore >= 0.5 * in_step
    high = m.equation("q_windoff_high", "t regi", "most offshore additions [TW/a]")
    high[t, regi].where[future] = offshore <= 2 * in_step


def _bound_capacity(m: Symbols, inputs: Inputs) -> None:
    """The paper's constraints c5 (history) and c6 (near term)."""
    history, constant = inputs.history, inputs.tables.constant
    fixed = history.additions.mask(inputs.buildable)
    m.bound("vm_deltaCap", fixed, fixed)
    # q_cap keeps capacities from being negative; a bound as well would only make it degenerate.
    upper = zero_where(~inputs.exists)
    lower = upper.fillna(-np.inf)
    present, decade_before = (history.capacity.T[year] for year in (PRESENT, PRESENT - 10))
    corridor = [
        te for te in inputs.technologies.names if present[te] > 0 and inputs.buildable[te][PRESENT]
    ]
    with_additions = [te for te in corridor if history.additions[te][PRESENT] > 0]
    lower.loc[PRESENT, with_additions] = present[with_additions]
    upper.loc[PRESENT, corridor] = present[corridor] * (1 + constant("capacity_corridor"))
    growth = present - decade_before
    growing = [te for te in VRE if growth[te] > 0 and inputs.exists[te][NEAR_TERM]]
    growing = [te for te in growing if not inputs.bounded(*QUANTITIES)[te][NEAR_TERM]]
    upper.loc[NEAR_TERM, growing] = (present + constant("near_term_growth") * growth)[growing]
    m.bound("vm_cap", lower, upper)


def zero_where(condition: pd.DataFrame) -> pd.DataFrame:
    """A bound of zero where the condition holds, and none elsewhere."""
    return pd.DataFrame(np.where(condition, 0.0, np.nan), condition.index, condition.columns)
