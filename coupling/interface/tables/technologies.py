"""DIETER's technologies, and which of REMIND's each stands for."""

from dataclasses import dataclass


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
    "ror": Group(("hydro",), "pehyd", "hydro"),
    "nuc": Group(("tnrs", "fnrs"), "peur", "tnrs"),
    "coal": Group(("pc", "pcc", "pco", "igcc", "igccc"), "pecoal", "igcc", "COALte32", True),
    "CCGT": Group(("ngcc", "ngccc"), "pegas", "ngcc", "NonPeakGASte32", True),
    "OCGT_eff": Group(("ngt",), "pegas", "ngt", emits=True),
    "bio": Group(("bioigcc", "bioigccc"), "pebiolc", "bioigcc", "BIOte32"),
}
RENEWABLES = {"Wind_on": "wind", "Wind_off": "windoff", "Solar": "spv"}
RESOURCES = {"wind": "pewin", "windoff": "pewin", "spv": "pesol"}
STORAGE = {"lith": "storspv", "hydrogen": "storcsp"}
# The original fixes pumped hydro and compressed air at zero, but reports them.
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
