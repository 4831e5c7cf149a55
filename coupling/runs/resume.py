"""Reads back from a run folder what the run was asked to do, and how far it came."""

import json
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import pandas as pd

from remind_dieter.coupling.iteration.loop import Checkpoint, Record
from remind_dieter.coupling.iteration.state_files import read_state
from remind_dieter.coupling.runs import run_folder
from remind_dieter.coupling.runs.manifest import Manifest, dotted_keys
from remind_dieter.coupling.runs.run_folder import iteration_folder
from remind_dieter.coupling.scenarios.scenario_files import DEFAULT, load_scenario
from remind_dieter.coupling.scenarios.study import Study, prepare_study
from remind_dieter.data.durable import remove
from remind_dieter.data.errors import InputError
from remind_dieter.data.gdx_check import check_gdx
from remind_dieter.data.profiles.choices import ProfileChoices
from remind_dieter.data.profiles.load import NO_CHOICES
from remind_dieter.data.run_layout import GAPS, PROGRESS, SCENARIO, STATE
from remind_dieter.models.backends.options import SolverOptions

_DAMAGE = (FileNotFoundError, InputError, ValueError, KeyError, EOFError, BadZipFile, zlib.error)


@dataclass(frozen=True)
class History:
    """The whole iterations so far: where they ended, their annual tables and their time."""

    checkpoint: Checkpoint = field(default_factory=Checkpoint)
    tables: list[pd.DataFrame] = field(default_factory=list)
    seconds: float = 0.0


@dataclass(frozen=True)
class _Stored:
    record: Record
    annual: pd.DataFrame
    converged: bool
    seconds: float


def own_study(
    folder: Path,
    settings: Mapping[str, Any],
    solvers: Mapping[str, Any],
    choices: ProfileChoices = NO_CHOICES,
) -> Study:
    """The folder's scenario, inputs and solvers, with whatever else is given on top."""
    before = Manifest.read(folder)
    if choices != NO_CHOICES:  # they speak of the original files, not of the clean copy
        settings = {"profiles": before.scenario.profiles, **settings}
    if (folder / SCENARIO).is_file():
        scenario = load_scenario(folder / SCENARIO, settings)
    else:  # it died while it was copying its inputs
        scenario = load_scenario(DEFAULT, {**dotted_keys(before.scenario), **settings})
    return prepare_study(scenario, SolverOptions(**{**before.solvers, **solvers}), choices)


def rewind(folder: Path, max_iterations: int, say: Callable[[str], None]) -> History:
    """Go back to the last iteration from which the run can go on, and remove the later ones.

    The final tables need more than a state holds, so an iteration that ended the run is redone.
    """
    numbers, stored = run_folder.iteration_numbers(folder), _readable(folder)
    if stored and (stored[-1].converged or len(stored) >= max_iterations):
        stored.pop()
    history = _history(folder, stored)
    done = len(history.tables)
    for number in reversed(numbers):
        if number > done:
            remove(iteration_folder(folder, number))
    if numbers:
        say(f"resuming with iteration {done + 1}")
    return history


def _readable(folder: Path) -> list[_Stored]:
    stored: list[_Stored] = []
    while True:
        path = iteration_folder(folder, len(stored) + 1)
        try:
            record, progress = (json.loads((path / n).read_bytes()) for n in (GAPS, PROGRESS))
            annual = run_folder.read_annual(folder, len(stored) + 1)
            stored.append(_Stored(record, annual, progress["converged"], progress["seconds"]))
        except _DAMAGE:
            return stored


def _history(folder: Path, stored: list[_Stored]) -> History:
    for done in range(len(stored), 0, -1):
        path = iteration_folder(folder, done)
        try:
            state = read_state(path / STATE)
            for file in path.glob("[!.]*.gdx"):
                check_gdx(file)
        except _DAMAGE:
            continue
        kept, last = stored[:done], stored[done - 1]
        checkpoint = Checkpoint([each.record for each in kept], last.annual, state)
        return History(checkpoint, [each.annual for each in kept], last.seconds)
    return History()
