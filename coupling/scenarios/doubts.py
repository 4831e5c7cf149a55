"""What looks wrong in inputs that can be run: said before a run, and again if it fails."""

from collections.abc import Callable
from functools import cache

from remind_dieter.coupling.scenarios.scenario import Scenario
from remind_dieter.coupling.scenarios.suspect_keys import suspect_keys
from remind_dieter.data.errors import CalibrationError, RemindDieterError
from remind_dieter.data.remind.checks import Frames, Paths
from remind_dieter.data.remind.layout import LAYOUTS
from remind_dieter.data.remind.plausible import farthest_cells, suspect_cells
from remind_dieter.data.remind.read import InputTables, shipped_table
from remind_dieter.data.validation import MAX_LISTED


def suspects(scenario: Scenario, tables: InputTables) -> list[str]:
    """The keys and cells that may be in a wrong unit."""
    return [*suspect_keys(scenario), *_cells(suspect_cells, scenario, tables)]


def with_suspects(
    error: RemindDieterError, scenario: Scenario, tables: InputTables
) -> RemindDieterError:
    """The error of a failed solve or calibration, with the inputs that may have caused it."""
    message, calibrating = str(error), isinstance(error, CalibrationError)
    # The calibration knows no cost factors and no policy.
    keys = [] if calibrating else suspect_keys(scenario)
    if found := [*keys, *_cells(suspect_cells, scenario, tables)]:
        message = "REMIND cannot be calibrated on these tables" if calibrating else message
        heading = "The likely cause:"
    elif found := _cells(farthest_cells, scenario, tables):
        heading = "These cells differ most from the shipped tables:"
    else:
        return error
    return type(error)("\n  ".join([f"{message}\n{heading}", *found[:MAX_LISTED]]))


def _cells(
    search: Callable[[Frames, Frames, Paths], list[str]], scenario: Scenario, tables: InputTables
) -> list[str]:
    has_own = any(file for _, file in scenario.tables)
    return search(tables.tables, _shipped(), tables.paths) if has_own else []


@cache
def _shipped() -> Frames:
    return {name: shipped_table(name) for name in LAYOUTS}
