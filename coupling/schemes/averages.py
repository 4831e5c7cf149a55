"""The original's averages over iterations, each with its switch cm_DT*_avg."""

import pandas as pd

from remind_dieter.coupling.interface.from_remind.remind_side import prices_and_demand
from remind_dieter.coupling.interface.tables.schema import Parameters
from remind_dieter.coupling.scenarios.scenario import PaperSettings
from remind_dieter.coupling.schemes.base import Turn
from remind_dieter.models.remind.periods import PRESENT
from remind_dieter.models.remind.solution import RemindSolution
from remind_dieter.models.remind.technology import VRE

_FUEL = "p32_fuelprice_avgiter"
_DEMANDS = ("p32_usableSeDisp", "p32_seh2elh2Dem")
_CURTAILED = "p32_DIETERCurtRatio"


def for_dieter(turn: Turn, settings: PaperSettings) -> tuple[Parameters, Parameters]:
    """The averaged symbols, and what the next average needs."""
    now, earlier = prices_and_demand(turn.solution), turn.state.frames if turn.state else {}
    fuel: pd.DataFrame = now[_FUEL]
    last = earlier.get("fuel_last", fuel)
    averaged = {name: now[name] for name in _DEMANDS}
    if settings.cm_DTfc_avg == "on":
        averaged[_FUEL] = (fuel + 2 * last + earlier.get("fuel_before", fuel)) / 4
    if settings.cm_DTdem_avg == "on":
        averaged |= {
            name: (now[name] + earlier.get(f"last_{name}", now[name])) / 2 for name in _DEMANDS
        }
    history = {f"last_{name}": averaged[name] for name in _DEMANDS}
    return averaged, history | {"fuel_last": fuel, "fuel_before": last}


def for_remind(parameters: Parameters, turn: Turn, settings: PaperSettings) -> Parameters:
    """Those of the parameters that are averaged."""
    solution, state, averaged = turn.solution, turn.state, {}
    if settings.cm_DTcf_avg == "on" and state:
        used = solution.levels("vm_capFac").loc[PRESENT:, parameters["pm_cf"].columns]
        averaged["pm_cf"] = (used + parameters["pm_cf"]) / 2
    if settings.cm_DTcurt_avg == "on":
        before = state.frames[_CURTAILED] if state else _own_loss_ratio(solution)
        averaged[_CURTAILED] = (before + parameters[_CURTAILED]) / 2
    return averaged


def _own_loss_ratio(solution: RemindSolution) -> pd.DataFrame:
    ratio = solution.levels("v32_storloss") / solution.levels("vm_usableSeTe")
    return ratio.loc[PRESENT:, list(VRE)].fillna(0.0)
