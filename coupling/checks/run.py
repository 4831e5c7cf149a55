"""All checks of a run folder."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from remind_dieter.coupling.checks import balances, gaps, hours, profits
from remind_dieter.coupling.checks.check import Check, Yearly
from remind_dieter.coupling.results.finished import Results, read_results
from remind_dieter.coupling.scenarios.scenario_files import load_scenario
from remind_dieter.data.errors import InputError
from remind_dieter.data.remind.read import read_inputs
from remind_dieter.data.run_layout import SUMMARY
from remind_dieter.data.validation import refuse

_LINKED_SCHEMES = ("anchored", "joint")
_KEYS = ("converged", "iterations", "limits", "history")
_COLUMNS = {
    "annual": ("model", "year", "tech", "variable"),
    "hourly": ("year", "hour", "tech", "variable"),
    "iterations": ("iteration", "model", "year", "tech", "variable"),
    "technologies": ("year", "tech", "variable"),
}


def check_run(folder: Path) -> list[Check]:
    results, routes = read_results(folder), read_routes(folder)
    try:
        refuse(list(_damage(results)))
        return list(check_results(results, routes))
    except InputError as error:
        raise InputError(f"{folder}: {error}") from None


def read_routes(folder: Path) -> pd.DataFrame:
    """The input and output of each of REMIND's technologies in that run."""
    files = load_scenario(folder).tables
    tables = read_inputs({name: Path(file) for name, file in files if file})
    return tables["technologies"].set_index("te")[["input", "output"]]


def check_results(results: Results, routes: pd.DataFrame) -> Iterator[Check]:
    annual, scheme = results.annual, results.summary["scheme"]
    remind = Yearly(annual[annual["model"] == "REMIND"], "REMIND in results/annual.parquet")
    own = Yearly(results.technologies, "results/technologies.parquet")
    yield _finite(results)
    yield from profits.remind_profits(remind)
    if scheme not in _LINKED_SCHEMES:
        yield balances.electricity_balance("REMIND", remind)
    yield from balances.remind_balances(remind, own, routes)
    if scheme != "uncoupled":
        dieter = Yearly(annual[annual["model"] == "DIETER"], "DIETER in results/annual.parquet")
        yield from profits.dieter_profits(dieter)
        yield balances.electricity_balance("DIETER", dieter)
        yield from hours.hourly_checks(results.hourly, dieter)
    yield from gaps.convergence_checks(results)
    if scheme in _LINKED_SCHEMES:
        yield gaps.linked_balance(remind, results.summary["limits"])


def _finite(results: Results) -> Check:
    """Sums would pass over an empty value."""
    for name in _COLUMNS:
        table = getattr(results, name)
        for row in table[~np.isfinite(table["value"])].head(1).itertuples():
            place = f"{row.variable} {row.tech} {row.year} in {name}.parquet"
            return Check("Values are finite", False, f"{row.value} at {place}")
    return Check("Values are finite", True, "in all tables")


def _damage(results: Results) -> Iterator[str]:
    remedy, summary = "run the scenario again", results.summary
    yield from (f"{SUMMARY} has no '{key}'; {remedy}" for key in _KEYS if key not in summary)
    for name, labels in _COLUMNS.items():
        table, path = getattr(results, name), f"results/{name}.parquet"
        if absent := [column for column in (*labels, "value") if column not in table]:
            yield f"{path} has no column '{absent[0]}'; {remedy}"
        elif not pd.api.types.is_numeric_dtype(table["value"]):
            yield f"{path} has text among its values; {remedy}"
        elif name != "hourly" and table.duplicated(list(labels)).any():
            yield f"{path} has a row twice; {remedy}"
