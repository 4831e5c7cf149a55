"""What REMIND's resource grades of wind, solar and hydro mean for DIETER."""

from dataclasses import dataclass

from remind_dieter.coupling.interface.tables.rmdata import RemindYear
from remind_dieter.coupling.interface.tables.tolerances import ratio
from remind_dieter.data.units import MW_PER_TW

GRADES = range(1, 13)
FULL_SHARE = 0.9  # of its potential, above which a grade counts as full


@dataclass(frozen=True)
class Grade:
    load_factor: float
    capacity: float  # TW
    potential: float  # TW


def mean_load_factor(remind: RemindYear, te: str) -> float:
    if te not in (label.lower() for label in remind.data.labels("VREte32")):
        return 0.0
    output = sum(grade.load_factor * grade.capacity for grade in _grades(remind, te))
    return ratio(output, max(0.0, remind.at("vm_cap", te, 1)))


def capacity_factor(remind: RemindYear, te: str) -> float:
    """Before curtailment."""
    return remind.at("vm_capFac", te) * mean_load_factor(remind, te)


def used_potential(remind: RemindYear, te: str) -> float:
    """The potential of the grades that hold any capacity, in MW."""
    return sum(grade.potential for grade in _in_use(_grades(remind, te))) * MW_PER_TW


def marginal_cost_factor(remind: RemindYear, te: str) -> float:
    """The mean load factor over that of the best grade with room left."""
    grades = _grades(remind, te)
    used = _in_use(grades)
    if te == "hydro" or not used:
        return 1.0
    worst = min(grade.load_factor for grade in used)
    full = [grade.load_factor for grade in used if grade.capacity > FULL_SHARE * grade.potential]
    if worst in full:
        return 1.0
    if full:
        marginal = max(grade.load_factor for grade in grades if grade.load_factor < min(full))
    else:
        marginal = max(grade.load_factor for grade in used)
    return mean_load_factor(remind, te) / marginal or 1.0


def _grades(remind: RemindYear, te: str) -> list[Grade]:
    data, factor = remind.data, remind.at("vm_capFac", te)
    load_factors = {rlf: data.at("pm_dataren", data.region, "nur", rlf, te) for rlf in GRADES}
    return [
        Grade(
            load_factor,
            max(0.0, remind.at("vm_capDistr", te, rlf)),
            ratio(data.at("pm_dataren", data.region, "maxprod", rlf, te), load_factor * factor),
        )
        for rlf, load_factor in load_factors.items()
        if load_factor > 0
    ]


def _in_use(grades: list[Grade]) -> list[Grade]:
    """Any capacity counts: the 10 kW that REMIND keeps on each grade make all of them count."""
    return [grade for grade in grades if grade.capacity]
