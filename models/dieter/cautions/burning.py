"""Stores that waste energy although the flows are the least of the equally cheap ones."""

from collections.abc import Iterator, Mapping

import numpy as np

from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.least_flows import FREE_USE, cost_per_mwh, trace_mw
from remind_dieter.models.dieter.result import YearResult

NEGLIGIBLE_SHARE = 1e-6  # of demand


def burning_stores(case: Case, result: YearResult) -> Iterator[str]:
    """A store burns what it loses on an outflow that nobody needs."""
    unwanted = result.price < -FREE_USE * cost_per_mwh(result)
    surplus = np.sum([*result.storage_in.values(), *result.curtailment.values()], axis=0)
    for name, store in case.storage.items():
        inflow, outflow = result.storage_in[name], result.storage_out[name]
        idle = np.minimum(outflow, np.where(unwanted, surplus, inflow))
        burnt = result.total(idle) * (1 / (store.eta_in * store.eta_out) - 1)
        if burnt > NEGLIGIBLE_SHARE * result.total(result.demand):
            hours = result.weight[idle > trace_mw(result)].sum()
            yield (
                f"storage.{name} burns {burnt:,.0f} MWh: in {hours:,.0f} hours it discharges while "
                "it charges, or into a surplus. That pays where power cannot be curtailed for "
                "free; check curtailment costs, negative variable costs and plants that must run"
            )


def burning_in_years(cases: Mapping[int, Case], results: Mapping[int, YearResult]) -> list[str]:
    return [
        f"DIETER, year {year}: {text}"
        for year, result in results.items()
        for text in burning_stores(cases[year], result)
    ]
