"""The switches of one iteration."""

from dataclasses import dataclass
from enum import IntEnum

from remind_dieter.coupling.interface.tables.rmdata import RemindData, RemindYear
from remind_dieter.coupling.interface.tables.schema import PHASE_OUT_REGION
from remind_dieter.models.dieter.steps import Resolution

RESOLUTION_SYMBOLS = {"step": "s32_DTstep", "days": "s32_DTdays", "segments": "s32_DTsegments"}


class Mode(IntEnum):
    VALIDATION = 0
    DISPATCH = 1
    NONE = 2


@dataclass(frozen=True)
class Switches:
    mode: Mode
    electrolysis: bool
    offshore: bool
    storage: bool
    adjustment_cost: bool
    marginal_grade: bool
    shave_prices: bool
    ramping: bool


def read_switches(remind: RemindYear) -> Switches:
    """Iteration 0 runs on REMIND's start values, which may know neither storage nor offshore."""
    data = remind.data
    started = data.iteration != 0
    knows_offshore = started or remind.at("vm_cap", "windoff", 1) != 0
    return Switches(
        mode=Mode(data.switch("s32_DTcoupModeswitch", len(Mode))),
        electrolysis=bool(data.switch("s32_H2switch")),
        offshore=bool(data.switch("s32_windoff")) and knows_offshore,
        storage=bool(data.switch("s32_DTstor")) and started,
        adjustment_cost=bool(data.switch("s32_adjCost")),
        marginal_grade=bool(data.switch("s32_margVRE")),
        shave_prices=bool(data.switch("s32_scarPrice")),
        ramping=bool(data.switch("s32_DTramping")),
    )


def phase_out_bound(data: RemindData, name: str) -> float:
    applies = name in data.tables or data.region.upper() == PHASE_OUT_REGION
    return data.scalar(name) if applies else 0.0


def read_resolution(data: RemindData) -> Resolution:
    counts = {key: data.scalar(name) for key, name in RESOLUTION_SYMBOLS.items()}
    for key, count in counts.items():
        if count < 0 or count != int(count):
            raise data.error(f"{RESOLUTION_SYMBOLS[key]} is {count:g}. Give a whole number.")
    if counts["days"] and counts["segments"]:
        raise data.error("s32_DTdays and s32_DTsegments exclude each other. Set one to 0.")
    return Resolution(**{key: int(count) for key, count in counts.items() if count})
