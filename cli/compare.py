"""`remind-dieter compare`: two GDX files or two run folders, side by side."""

import math
from pathlib import Path

import click

DIFFERENT = 1


def _tolerance(ctx: click.Context, flag: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 <= value < math.inf:
        raise click.BadParameter("give a finite number, zero or above")
    return value


@click.command("compare")
@click.argument("a", type=click.Path(path_type=Path))
@click.argument("b", type=click.Path(path_type=Path))
@click.option("--atol", type=float, callback=_tolerance, help="Absolute tolerance.")
@click.option("--rtol", type=float, callback=_tolerance, help="Tolerance relative to the larger.")
@click.option("--common", is_flag=True, help="Skip files and symbols that only one side has.")
@click.option(
    "--top",
    metavar="N",
    type=click.IntRange(min=1),
    default=20,
    show_default=True,
    help="Show the N worst differences.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of text.")
def command(
    a: Path, b: Path, atol: float | None, rtol: float | None, common: bool, top: int, as_json: bool
) -> None:
    """Compare two GDX files or run folders. The exit status is 1 if they differ."""
    from remind_dieter.coupling.migration import compare_text
    from remind_dieter.coupling.migration.compare import compare
    from remind_dieter.coupling.migration.compare_tables import Tolerance

    given = {"absolute": atol, "relative": rtol}
    tolerance = Tolerance(**{name: value for name, value in given.items() if value is not None})
    comparison = compare(a, b, tolerance, common, top)
    click.echo((compare_text.as_json if as_json else compare_text.as_text)(comparison))
    if comparison.total:
        raise click.exceptions.Exit(DIFFERENT)
