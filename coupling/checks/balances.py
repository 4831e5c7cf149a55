"""The yearly balances of energy and carbon."""

from collections.abc import Iterator

import pandas as pd

from remind_dieter.coupling.checks.check import ALL, BALANCE_TOLERANCE, Check, Yearly, within
from remind_dieter.data.remind.layout import EXEMPT_USES

ELECTRICITY = "seel"


def electricity_balance(name: str, model: Yearly) -> Check:
    demand = model["demand"][ALL]
    surplus = model.total("generation") - demand
    return within(f"{name}, generation meets demand", surplus, demand, BALANCE_TOLERANCE)


def remind_balances(remind: Yearly, own: Yearly, routes: pd.DataFrame) -> Iterator[Check]:
    """`own` has REMIND's own technologies, and `routes` the `input` and `output` of each."""
    made, used = (own[side].T.groupby(routes[side]).sum().T for side in ("output", "input"))
    demand = remind["demand"][ALL]
    gross = remind.total("generation") + remind.total("losses")
    electricity = {"output": made[ELECTRICITY] - gross, "demand": used[ELECTRICITY] - demand}
    name = "REMIND, electricity is the sum over its technologies"
    yield within(name, pd.DataFrame(electricity), demand, BALANCE_TOLERANCE)
    supply = made.add(own["imports"], fill_value=0.0)
    surplus = supply.sub(used, fill_value=0.0).filter(regex=f"^(?!{ELECTRICITY}$)se")
    size = used.filter(regex="^se").sum(axis=1)
    yield within("REMIND, balance of fuels and heat", surplus, size, BALANCE_TOLERANCE)
    yield _carbon_balance(remind, own)


def _carbon_balance(remind: Yearly, own: Yearly) -> Check:
    emitted, stored, vented = (
        remind[name][ALL] for name in ("emissions", "co2_stored", "co2_vented")
    )
    names = (f"emissions_{use}" for use in EXEMPT_USES)
    exempt = sum(remind[name][ALL] for name in names if name in remind)
    surplus = {
        "emissions": own.total("emissions") + vented - exempt - emitted,
        "capture": own.total("co2_captured") - stored - vented,
    }
    size = (own["emissions"].abs() + own["co2_captured"].abs()).sum(axis=1)
    return within("REMIND, balance of carbon", pd.DataFrame(surplus), size, BALANCE_TOLERANCE)
