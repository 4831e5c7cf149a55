"""`remind-dieter new`."""

from pathlib import Path

import click

from remind_dieter.cli.lines import say


@click.command("new")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--from", "source", metavar="SCENARIO", help="Shipped scenario, file or SHEET.csv:TITLE."
)
def command(folder: Path, source: str | None) -> None:
    """Write a commented scenario and its input tables into FOLDER, ready to edit."""
    from remind_dieter.coupling.scenarios.scenario_files import DEFAULT, load_scenario
    from remind_dieter.coupling.scenarios.study import prepare_study
    from remind_dieter.data.run_layout import SCENARIO

    study = prepare_study(load_scenario(source or DEFAULT, {"name": folder.resolve().name}))
    # Late, so that bad input does not wait for GAMSPy and the solvers.
    from remind_dieter.coupling.runs.run_folder import require_empty, write_inputs

    require_empty(folder)
    write_inputs(folder, study)
    for note in study.notes:
        say(f"note: {note}")
    say(f"Wrote {folder / SCENARIO}; edit it and its inputs, and give it to run.")
