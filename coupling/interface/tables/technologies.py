"""DIETER's technologies, and which of REMIND's each stands for."""

from dataclasses import dataclass

from remind_dieter.data.remind.layout import PLANT_GROUPS


@dataclass(frozen=True)
class Group:
    """REMIND's plants that make up one dispatchable of DIETER's.

    Where none of them generates, the costs are the plain mean over the set `peers`, or without
    such a set those of `typical`.
    """

    members: tuple[str, ...]
    fuel: str
    typical: str
    peers: str | None = None
    emits: bool = False


DISPATCHABLES = {
    "ror": Group(PLANT_GROUPS["ror"], "pehyd", "hydro"),
    "nuc": Group(PLANT_GROUPS["nuc"], "peur", "tnrs"),
    "coal": Group(PLANT_GROUPS["coal"], "pecoal", "igcc", "COALte32", True),
    "CCGT": Group(PLANT_GROUPS["CCGT"], "pegas", "ngcc", "NonPeakGASte32", True),
    "OCGT_eff": Group(PLANT_GROUPS["OCGT_eff"], "pegas", "ngt", emits=True),
    "bio": Group(PLANT_GROUPS["bio"], "pebiolc", "bioigcc", "BIOte32"),
}
RENEWABLES = {name: PLANT_GROUPS[name][0] for name in ("Wind_on", "Wind_off", "Solar")}
RESOURCES = {"wind": "pewin", "windoff": "pewin", "spv": "pesol"}
STORAGE = {"lith": "storspv", "hydrogen": "storcsp"}
# The original fixes pumped hydro and compressed air at zero, but reports them. Here a bound frees
# the first.
REPORTED_STORAGE = ("lith", "PSH", "hydrogen", "caes")
ELECTROLYSER = "elh2"
GRID, REMIND_GRID = "vregrid", "gridwind"

MEMBERS = {
    **{name: group.members for name, group in DISPATCHABLES.items()},
    **{name: (te,) for name, te in RENEWABLES.items()},
}
DIETER_NAME = {te: name for name, members in MEMBERS.items() for te in members}
PRIMARY_ENERGY = RESOURCES | {
    te: group.fuel for group in DISPATCHABLES.values() for te in group.members
}
