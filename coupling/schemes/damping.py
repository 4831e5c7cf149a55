"""Our damping of the `paper` scheme: each frame keeps a share of the last iteration's."""

import numpy as np
import pandas as pd

from remind_dieter.coupling.interface.tables.schema import Parameters
from remind_dieter.coupling.scenarios.scenario import PaperSettings
from remind_dieter.coupling.schemes.base import Turn

RENT_PREMIUM = "rent_premium"
_RENT_MEMORY = 0.7
_OWN_SHARE = "p32_shSeElDem"  # REMIND's last result, which must be exact
_AVERAGED_BY_THE_ORIGINAL = ("pm_cf", "p32_DIETERCurtRatio")
# Ever shorter steps in late iterations average out the jumps of DIETER's optimum.
_LAST_FULL_STEP = 7  # iteration
_SHORTEST_STEP = 0.3


def damped(frames: Parameters, turn: Turn, settings: PaperSettings) -> Parameters:
    if turn.state is None:
        return frames
    before = turn.state.frames
    return {
        name: _damped(name, now, before[name], settings.damping, turn.number)
        for name, now in frames.items()
    }


def _damped(
    name: str, now: pd.DataFrame, before: pd.DataFrame, damping: float, number: int
) -> pd.DataFrame:
    if name == RENT_PREMIUM:
        return now + _RENT_MEMORY * (before - now)
    if name == _OWN_SHARE or not damping:
        return now
    goal = now if name in _AVERAGED_BY_THE_ORIGINAL else now + damping * (before - now)
    step = np.clip(2 / max(1, number - _LAST_FULL_STEP + 2), _SHORTEST_STEP, 1.0)
    return before + step * (goal - before)
