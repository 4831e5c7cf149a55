"""Closes the gaps that the `paper` scheme's iteration leaves, where it has come to rest too soon.

DIETER does not know all that a plant costs REMIND: foresight, rushed building, the bounds of the
first periods. Such a gap stays however long the run goes on. So DIETER's capital costs follow it:
up for a plant that it builds more of than REMIND, and up for all if its price is too low.
"""

import numpy as np
import pandas as pd

from remind_dieter.coupling.interface.tables.schema import Parameters
from remind_dieter.coupling.interface.tables.technologies import DIETER_NAME
from remind_dieter.coupling.interface.to_remind.remind_feedback import Reported
from remind_dieter.coupling.scenarios.scenario import PaperSettings
from remind_dieter.coupling.schemes.base import Turn
from remind_dieter.models.remind.periods import COUPLED_YEARS, LAST_REPORTED, NEAR_TERM, PRESENT
from remind_dieter.models.remind.solution import RemindSolution

CORRECTION = "cost_correction"  # logarithms of factors, by period and plant
_PACE = "cost_correction_pace"  # the last step's share of a full one, with that step's sign
_AT_REST = 8  # the iteration from which a gap is not expected to close by itself
_FIRST_ITERATION = 3  # for the near term, where REMIND's bounds keep it from following DIETER
_AIM = 0.6  # of a limit: a gap is closed no further
# A gap in shares moves the prefactors by about as much, and so stands for that gap in costs.
_SHARE_GAIN = 1.2
_PRICE_STEP = 0.06
# REMIND cannot build for 2020 at any price, so a plant that would pay there needs a large factor.
_LARGEST = 2.0
_SLOWER, _FASTER, _SLOWEST = 0.5, 1.5, 0.05


def given(turn: Turn) -> pd.DataFrame:
    """The correction that DIETER gets in this iteration."""
    return _stored(turn, CORRECTION)


def next_correction(
    turn: Turn, usable: pd.DataFrame, reported: Reported, price: pd.Series, settings: PaperSettings
) -> Parameters:
    """The frames for the next iteration. `price` is DIETER's, in REMIND's unit."""
    usable, before = usable.loc[PRESENT:], given(turn)
    if settings.cost_correction == "off" or settings.cm_DTcoup_adjCost == "off":
        return {CORRECTION: before}
    gaps, limit = _share_gaps(usable, reported), settings.share_gap_pp / 100
    last_year = LAST_REPORTED if turn.number >= _AT_REST else NEAR_TERM
    due = (gaps.index <= last_year) & (turn.number >= _FIRST_ITERATION)
    excess = _excess(gaps.to_numpy() * due[:, None], limit)
    pace = _next_pace(_stored(turn, _PACE), excess)
    step = _SHARE_GAIN * pace.abs() * excess
    # Prices mean little while the shares are far apart.
    if turn.number >= _AT_REST and gaps.loc[:LAST_REPORTED].abs().max().max() < 2 * limit:
        gap = _price_gap(turn.solution, price)
        step += np.clip(_excess(gap, settings.price_gap_percent / 100), -_PRICE_STEP, _PRICE_STEP)
    return {CORRECTION: (before + step).clip(-_LARGEST, _LARGEST), _PACE: pace}


def corrected(
    premium: pd.DataFrame, correction: pd.DataFrame, solution: RemindSolution
) -> pd.DataFrame:
    """The `premium` on capital costs with which their sum has the correction's factors."""
    whole = solution.levels("vm_costTeCapital").reindex_like(premium).fillna(0.0) + premium
    return premium + whole * np.expm1(correction.reindex_like(premium).fillna(0.0))


def largest_percent(correction: pd.DataFrame) -> float:
    return 100 * float(np.abs(np.expm1(correction.loc[:LAST_REPORTED].to_numpy())).max())


def _stored(turn: Turn, name: str) -> pd.DataFrame:
    none = pd.DataFrame(0.0, list(COUPLED_YEARS), turn.solution.inputs.technologies.generators)
    return turn.state.frames.get(name, none) if turn.state else none


def _next_pace(pace: pd.DataFrame, excess: np.ndarray) -> pd.DataFrame:
    """Between two plants of nearly equal cost a full step overshoots, back and forth for ever."""
    factor = np.where(pace * excess < 0, _SLOWER, _FASTER)
    size = (pace.abs() * factor).clip(_SLOWEST, 1.0).mask(pace == 0, 1.0)
    return pace.where(excess == 0, np.sign(excess) * size)


def _share_gaps(usable: pd.DataFrame, reported: Reported) -> pd.DataFrame:
    """DIETER's share less REMIND's, for each plant's group."""
    in_group = usable.T.groupby(DIETER_NAME.get).transform("sum").T
    own = in_group.div(usable.sum(axis=1), axis=0)
    return reported.for_plants("gen_share", usable.columns.tolist()) / 100 - own


def _price_gap(solution: RemindSolution, dieters: pd.Series) -> np.ndarray:
    own, other = (
        p.loc[PRESENT:LAST_REPORTED].mean() for p in (solution.electricity_price, dieters)
    )
    return np.array(1 - other / own)


def _excess(gaps: np.ndarray, limit: float) -> np.ndarray:
    """Nothing while all are within the limit, so that the run can come to rest."""
    return (gaps - np.clip(gaps, -_AIM * limit, _AIM * limit)) * (np.abs(gaps).max() > limit)
