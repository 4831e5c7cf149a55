"""`remind-dieter dieter`: DIETER alone."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from remind_dieter.cli.display import open_display
from remind_dieter.cli.lines import say
from remind_dieter.cli.options import assignments, results_folder, solver_flags, solver_options
from remind_dieter.cli.profile_flags import profile_choices, profile_flags
from remind_dieter.data.errors import InputError

GDX_SIGNATURE = b"GAMSGDX"


@click.command("dieter")
@click.argument("source", metavar="CASE.toml|RMdata_4DT.gdx", type=click.Path(path_type=Path))
@results_folder
@click.option(
    "--set",
    "settings",
    metavar="KEY=VALUE",
    multiple=True,
    help="Change a setting: dieter.step=N averages N hours, dieter.days=N keeps N weighted days.",
)
@click.option(
    "--workers", metavar="N", type=click.IntRange(min=1), help="Years of a GDX to solve at once."
)
@click.option("--region", help="Only this region of a GDX.  [default: all of regDTCoup]")
@profile_flags
@solver_flags
def command(
    source: Path,
    out: Path,
    settings: tuple[str, ...],
    workers: int | None,
    region: str | None,
    profiles: tuple[Path, ...],
    **flags: Any,
) -> None:
    """Run DIETER alone: one year from a case, or all years from REMIND's data."""
    choices = profile_choices(flags)
    options, changes = solver_options(**flags), assignments(settings, "--set")
    if _is_gdx(source):
        from remind_dieter.coupling.migration.dropin import pose, run_dropin
        from remind_dieter.data.gdx import read_gdx
        from remind_dieter.models.dieter.cautions.burning import burning_in_years

        regions = pose(read_gdx(source), region, profiles, choices)
        tell("Note", dict.fromkeys(note for _, hourly in regions for note in hourly.notes))
        with open_display() as display:
            outputs = run_dropin(regions, out, options, changes, workers, display.years)
        for output in outputs:
            where = f"{output.data.region}: " if outputs[1:] else ""
            tell("Warning", (where + text for text in burning_in_years(output.cases, output.years)))
    elif region:
        raise InputError("--region is for a GDX file; a case has no regions")
    else:
        from remind_dieter.coupling.runs.single_case import pose_case, run_case

        posed = pose_case(source, changes, profiles, choices)
        tell("Note", posed.profiles.notes)
        tell("Warning", posed.warnings)
        if workers not in (None, 1):
            tell("Warning", ["--workers has no effect on a case, which is one year"])
        with open_display() as display:
            display.years()
            summary = run_case(posed, out, options)
        _show(summary)
        tell("Warning", summary["warnings"][len(posed.warnings) :])
    say(f"Results are in {out}")


def tell(kind: str, texts: Iterable[str]) -> None:
    for text in texts:
        say(f"{kind}: {text}")


def _is_gdx(path: Path) -> bool:
    if path.suffix.lower() == ".gdx":
        return True
    if not path.is_file():  # a pipe can be read only once
        return False
    with path.open("rb") as file:
        head = file.read(64)
    return GDX_SIGNATURE in head and b"\x00" in head


def _show(summary: dict[str, Any]) -> None:
    capacity, generation = summary["capacity_mw"], summary["generation_mwh"]
    width = max(map(len, capacity))
    click.echo(f"Cost {summary['objective_usd']:,.0f} USD")
    click.echo(f"Price {summary['price_usd_per_mwh']:,.2f} USD/MWh")
    for name, power in capacity.items():
        energy = f" {generation[name]:15,.0f} MWh" if name in generation else ""
        click.echo(f"{name:{width}} {power:11,.0f} MW{energy}")
