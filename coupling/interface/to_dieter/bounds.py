"""The bounds that REMIND's capacities put on DIETER's, in MW."""

from typing import NamedTuple

from remind_dieter.coupling.interface.tables.rmdata import RemindYear
from remind_dieter.coupling.interface.tables.switches import Mode, Switches, phase_out_bound
from remind_dieter.coupling.interface.tables.technologies import (
    DISPATCHABLES,
    GRID,
    MEMBERS,
    REMIND_GRID,
    RENEWABLES,
)
from remind_dieter.coupling.interface.tables.tolerances import BOUND_OVERLAP, ratio
from remind_dieter.coupling.interface.to_dieter import fleet, grades
from remind_dieter.data.units import HOURS_PER_YEAR, MW_PER_TW

PEAKER = "OCGT_eff"
# A remnant of REMIND's would hardly run, and so get an absurd shadow price.
REMNANT_MW = 1.0
REMNANTS_GO_AFTER = 10  # iterations


class Bounds(NamedTuple):
    lower: float = 0.0
    upper: float | None = None


def capacity_bounds(remind: RemindYear, switches: Switches) -> dict[str, Bounds]:
    lower, upper = _standing(remind, switches.mode), _limits(remind)
    for name in MEMBERS:
        given = given_bounds(remind, name)
        if given.upper is not None:
            upper[name] = min(upper.get(name, given.upper), given.upper)
        lower[name] = max(lower.get(name, 0.0), given.lower)
    fixed = _fixed(remind, switches)
    return {
        name: Bounds(fixed[name], fixed[name])
        if name in fixed
        else _ordered(remind, name, lower.get(name, 0.0), upper.get(name))
        for name in (*MEMBERS, GRID)
    }


def given_bounds(remind: RemindYear, name: str) -> Bounds:
    """Those of p32_DTbound."""
    lower, upper = remind.bound(name, "capLo"), remind.bound(name, "capUp")
    return Bounds((lower or 0.0) * MW_PER_TW, None if upper is None else upper * MW_PER_TW)


def _standing(remind: RemindYear, mode: Mode) -> dict[str, float]:
    """(c8): DIETER keeps what stood before this period's investment."""
    if mode is Mode.NONE:
        return {}
    standing = {
        name: sum(fleet.standing_capacity(remind, te) for te in group.members)
        for name, group in DISPATCHABLES.items()
    }
    for name, te in RENEWABLES.items():
        full_load_hours = grades.capacity_factor(remind, te) * HOURS_PER_YEAR
        standing[name] = ratio(fleet.standing_generation(remind, te), full_load_hours)
    if mode is Mode.VALIDATION:
        standing[GRID] = fleet.standing_capacity(remind, REMIND_GRID)
    return {name: remind.data.scalar("s32_DTfloor") * mw for name, mw in standing.items()}


def _limits(remind: RemindYear) -> dict[str, float]:
    multiples = {
        "nuc": phase_out_bound(remind.data, "s32_DTnucBound"),
        "coal": phase_out_bound(remind.data, "s32_DTcoalBound"),
        "bio": remind.data.scalar("s32_DTbioBound"),
    }
    limits = {
        name: multiple * fleet.group_capacity(remind, name)
        for name, multiple in multiples.items()
        if multiple
    }
    return limits | {"ror": grades.used_potential(remind, "hydro")}


def _fixed(remind: RemindYear, switches: Switches) -> dict[str, float]:
    capacity = {name: fleet.group_capacity(remind, name) for name in MEMBERS}
    fixed = {name: capacity[name] for name in _follow_remind(remind, switches)}
    if not switches.offshore:
        fixed["Wind_off"] = 0.0
    if remind.data.iteration > REMNANTS_GO_AFTER:
        remnants = (name for name in DISPATCHABLES if 0 < capacity[name] <= REMNANT_MW)
        fixed |= dict.fromkeys(remnants, 0.0)
    return fixed


def _follow_remind(remind: RemindYear, switches: Switches) -> list[str]:
    data = remind.data
    names = ["Wind_off"] if data.switch("s32_DTwindoffFix") else []
    if switches.mode is Mode.DISPATCH:
        if data.iteration > data.scalar("cm_DT_dispatch_i1"):
            names += RENEWABLES
        if data.iteration > data.scalar("cm_DT_dispatch_i2"):
            names += (name for name in MEMBERS if name != PEAKER)
    return names


def _ordered(remind: RemindYear, name: str, lower: float, upper: float | None) -> Bounds:
    if upper is None:
        return Bounds(lower)
    if lower > upper * (1 + BOUND_OVERLAP) + REMNANT_MW:
        limit = "maxprod of hydro in pm_dataren" if name == "ror" else "its limit"
        raise remind.error(
            f"the standing capacity of {name} ({lower:.0f} MW) is above the most it may have "
            f"({upper:.0f} MW). Lower vm_cap or raise {limit}."
        )
    return Bounds(min(lower, upper), upper)
