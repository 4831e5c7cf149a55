"""REMIND's demand, capacity and generation in one year, in MW and MWh."""

from collections.abc import Sequence
from statistics import fmean

from remind_dieter.coupling.interface.tables.rmdata import RemindYear
from remind_dieter.coupling.interface.tables.technologies import MEMBERS, PRIMARY_ENERGY
from remind_dieter.data.units import MW_PER_TW, MWH_PER_TWA


def total_demand(remind: RemindYear) -> float:
    return remind.at("p32_usableSeDisp", "seel") * MWH_PER_TWA


def electrolyser_demand(remind: RemindYear) -> float:
    return max(0.0, remind.at("p32_seh2elh2Dem", "seh2")) * MWH_PER_TWA


def capacity(remind: RemindYear, te: str) -> float:
    return max(0.0, remind.at("vm_cap", te, 1)) * MW_PER_TW


def group_capacity(remind: RemindYear, name: str) -> float:
    return sum(capacity(remind, te) for te in MEMBERS[name])


def generation(remind: RemindYear, te: str, fuel: str | None = None) -> float:
    """Before curtailment."""
    produced = remind.at("vm_prodSe", fuel or PRIMARY_ENERGY[te], "seel", te)
    return max(0.0, produced) * MWH_PER_TWA


def unretired_share(remind: RemindYear, te: str) -> float:
    return max(0.0, 1 - remind.at("vm_capEarlyReti", te))


def added_capacity(remind: RemindYear, te: str) -> float:
    return _own_additions(remind, te) * unretired_share(remind, te)


def standing_capacity(remind: RemindYear, te: str) -> float:
    """The capacity before this period's investment."""
    return max(0.0, capacity(remind, te) - added_capacity(remind, te))


def standing_generation(remind: RemindYear, te: str) -> float:
    """The generation before this period's investment. The original ignores retirement here."""
    if not (total := capacity(remind, te)):
        return 0.0
    share = 1 - _own_additions(remind, te) / total
    return max(0.0, generation(remind, te) * share)


def retired_capacity(remind: RemindYear, te: str) -> float:
    """What was retired early since the period before."""
    if not (unretired := unretired_share(remind, te)):
        return 0.0
    before = RemindYear(remind.data, remind.year - round(_period(remind)))
    newly = remind.at("vm_capEarlyReti", te) - before.at("vm_capEarlyReti", te)
    return newly * capacity(remind, te) / unretired


def hourly_limits(remind: RemindYear, members: Sequence[str]) -> dict[str, float]:
    """The least and most output of these plants together, as fields of a case."""
    weights = [capacity(remind, te) for te in members]
    least = [remind.at("p32_minOutput", te) for te in members]
    most = [remind.at("p32_availability", te) or 1.0 for te in members]
    return {
        key: min(1.0, fmean(shares, weights if any(weights) else None))
        for key, shares in (("min_output", least), ("hourly_limit", most))
    }


def _period(remind: RemindYear) -> float:
    return remind.data.at("pm_dt", remind.year)


def _own_additions(remind: RemindYear, te: str) -> float:
    years = remind.data.at("p32_ownYears", remind.year) or _period(remind) / 2
    return years * remind.at("vm_deltaCap", te, 1) * MW_PER_TW
