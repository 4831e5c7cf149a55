"""`remind-dieter validate`: check a run, or DIETER against the original's published output."""

from pathlib import Path
from typing import Any

import click

from remind_dieter.cli.options import solver_flags, solver_options
from remind_dieter.data.errors import InputError

FAILED = 1


@click.command("validate")
@click.argument("source", metavar="RUN|input_DIETER.gdx", type=click.Path(path_type=Path))
@click.option(
    "--profiles",
    metavar="FILE",
    multiple=True,
    type=click.Path(path_type=Path),
    help="For the original's output: its hourly files, if they are not beside it.",
)
@solver_flags
@click.option("--workers", type=click.IntRange(min=1), help="Processes for the original's years.")
def command(source: Path, profiles: tuple[Path, ...], workers: int | None, **flags: Any) -> None:
    """Check a run's zero-profit rules, balances and convergence. Exit status 1 if one fails.

    Given the original's published output, or its folder, solve its 16 years and compare dispatch.
    """
    from remind_dieter.coupling.migration.original_run import is_original_run

    if not source.exists():
        raise InputError(f"{source}: no such file or folder; check the name")
    if is_original_run(source):
        passed = _check_original(source, profiles, workers, flags)
    elif profiles:
        raise InputError("--profiles is for the original's output; a run folder holds its own")
    else:
        passed = _check_run(source)
    if not passed:
        click.get_current_context().exit(FAILED)


def _check_run(folder: Path) -> bool:
    from remind_dieter.coupling.checks.run import check_run

    checks = check_run(folder)
    return _show([(check.passed, f"{check.name}: {check.finding}") for check in checks])


def _check_original(
    source: Path, profiles: tuple[Path, ...], workers: int | None, flags: dict[str, Any]
) -> bool:
    from remind_dieter.coupling.migration.original_run import check_original_run
    from remind_dieter.coupling.workers.executors import open_executor
    from remind_dieter.models.backends.solving import check_backend

    options = solver_options(**flags)
    check_backend(options)
    with open_executor(workers, options=options) as executor:
        check = check_original_run(source, profiles, options, map_years=executor.map)
    text = f"thermal generation off by {{:.1e}} of demand (limit {check.tolerance:g})"
    years = check.deviations.items()
    passed = _show([(off <= check.tolerance, f"{year}: {text.format(off)}") for year, off in years])
    click.echo(check.scope)
    return passed


def _show(lines: list[tuple[bool, str]]) -> bool:
    for passed, text in lines:
        click.echo(f"{'ok' if passed else 'FAILED':7}{text}")
    failed = sum(not passed for passed, _ in lines)
    click.echo(f"{failed or 'None'} of {len(lines)} checks failed.")
    return not failed
