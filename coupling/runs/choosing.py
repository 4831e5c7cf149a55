"""From a command's arguments to a study. Bad input stops here, before the solvers are loaded."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from remind_dieter.coupling.scenarios.scenario_files import DEFAULT, load_scenario
from remind_dieter.coupling.scenarios.study import Study, prepare_study
from remind_dieter.data.profiles.load import NO_CHOICES, ProfileChoices
from remind_dieter.data.run_layout import MANIFEST
from remind_dieter.models.backends.options import SolverOptions


def with_flags(
    settings: Mapping[str, Any], scheme: str | None, profiles: Sequence[str | Path]
) -> dict[str, Any]:
    """The scenario keys that have flags of their own."""
    flags = {
        "scheme": scheme,
        "profiles": [profiles] if isinstance(profiles, str | Path) else list(profiles),
    }
    return dict(settings) | {key: value for key, value in flags.items() if value}


def choose_study(
    scenario: str | Path | None,
    settings: Mapping[str, Any],
    solvers: Mapping[str, Any],
    choices: ProfileChoices = NO_CHOICES,
    resumed: Path | None = None,
) -> Study:
    """`solvers` has the fields of SolverOptions that were given."""
    if scenario is None and resumed and (resumed / MANIFEST).is_file():
        from remind_dieter.coupling.runs.resume import own_study

        return own_study(resumed, settings, solvers, choices)
    chosen = load_scenario(scenario or DEFAULT, settings)
    return prepare_study(chosen, SolverOptions(**solvers), choices)
