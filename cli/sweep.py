"""`remind-dieter sweep`."""

from collections import Counter
from pathlib import Path
from typing import Any

import click

from remind_dieter.cli.display import open_display
from remind_dieter.cli.lines import say
from remind_dieter.cli.options import assignments, solver_options
from remind_dieter.cli.profile_flags import profile_choices
from remind_dieter.cli.run import scenario_flags
from remind_dieter.data.errors import InputError


@click.command("sweep")
@click.argument("scenarios", metavar="[SCENARIO]...", nargs=-1)
@click.option("--out", required=True, type=click.Path(path_type=Path), help="The sweep's folder.")
@click.option(
    "--vary",
    metavar="KEY=A,B,...",
    multiple=True,
    help="Run each of these values of a scenario key; repeat the flag for a grid.",
)
@scenario_flags
def command(
    scenarios: tuple[str, ...],
    out: Path,
    vary: tuple[str, ...],
    scheme: str | None,
    settings: tuple[str, ...],
    profiles: tuple[Path, ...],
    workers: int | None,
    scheduler: str | None,
    **flags: Any,
) -> None:
    """Run a list or grid of scenarios into one table. Repeat the command to resume it."""
    from remind_dieter.coupling.runs.choosing import with_flags
    from remind_dieter.coupling.scenarios.scenario_files import DEFAULT
    from remind_dieter.coupling.sweeps.plan import plan

    choices = profile_choices(flags)
    keys = with_flags(assignments(settings, "--set"), scheme, profiles)
    points = plan(scenarios or [DEFAULT], read_grid(vary), keys)
    # Late, so that bad input does not wait for GAMSPy and the solvers.
    from remind_dieter.coupling.sweeps.sweep import Sweep
    from remind_dieter.coupling.sweeps.tables import RESULTS_TABLE, RUNS_TABLE, exit_status

    options = solver_options(**flags)
    with open_display() as display:
        watch = display.runs if display.is_live else None
        endings = Sweep(points, out, options, choices, workers, scheduler, display.say, watch).run()
    counts = Counter(ending.status for ending in endings)
    tally = ", ".join(f"{count} {status}" for status, count in counts.items())
    say(f"{tally}. See {out / RUNS_TABLE} and {out / RESULTS_TABLE}")
    click.get_current_context().exit(exit_status(endings))


def read_grid(texts: tuple[str, ...]) -> dict[str, list[Any]]:
    grid: dict[str, list[Any]] = {}
    for text in texts:
        key, sign, values = (part.strip() for part in text.partition("="))
        if not (key and sign):
            raise InputError(f"--vary {text}: write it as KEY=A,B")
        grid.setdefault(key, []).extend(_values(key, values))
    return grid


def _values(key: str, text: str) -> list[Any]:
    """The items of a TOML array, or else what stands between the commas."""

    def value(text: str) -> Any:
        return assignments((f"{key}={text}",), "--vary")[key]

    array = value(f"[{text}]")
    if isinstance(array, list):
        return array[0] if len(array) == 1 and isinstance(array[0], list) else array
    return [value(part) for part in text.split(",") if part.strip()]
