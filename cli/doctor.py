"""`remind-dieter doctor`: what is installed, and what this machine can run."""

import os
import platform
import shutil
from collections.abc import Iterator
from pathlib import Path

import click

from remind_dieter.models.backends.options import SolverOptions

PACKAGES = (
    "remind-dieter",
    "gamspy",
    "gamspy_base",
    "casadi",
    "piqp",
    "qdldl",
    "highspy",
    "gurobipy",
    "cplex",
    "numpy",
    "scipy",
    "pandas",
    "pyarrow",
    "docker",
    "distributed",
)
Lines = Iterator[tuple[str, str]]


@click.command("doctor")
@click.option("--licence", type=click.Path(path_type=Path), help="GAMSPy licence to check.")
def command(licence: Path | None) -> None:
    """Show versions, solvers, licence state and container engine."""
    sections = {
        "Versions": _versions(),
        "Backend open (the default; needs no licence)": _open_solvers(),
        "Backend gams": _gams(SolverOptions(backend="gams", licence=licence)),
        "Container engine (not contacted)": _container_engine(),
    }
    for title, lines in sections.items():
        click.secho(title, bold=True)
        try:
            for name, text in lines:
                click.echo(f"  {name:<16}{text}")
        except ImportError as error:
            click.echo(f"  cannot be loaded: {error}")


def _versions() -> Lines:
    from importlib import metadata

    yield "Python", f"{platform.python_version()} on {platform.system()} {platform.machine()}"
    for package in PACKAGES:
        try:
            yield package, metadata.version(package)
        except metadata.PackageNotFoundError:
            yield package, "not installed"


def _open_solvers() -> Lines:
    from remind_dieter.models.backends.health import solver_health

    yield from solver_health()


def _gams(options: SolverOptions) -> Lines:
    from remind_dieter.models.backends.engine.setup import installed_solvers, licence_of

    for kind in ("LP", "NLP"):
        yield f"{kind} solvers", ", ".join(installed_solvers(kind)) or "none"
    licence = licence_of(options)
    yield "licence", licence.state + (f" ({licence.reason})" if licence.reason else "")
    if licence.path:
        yield "licence file", str(licence.path)


def _container_engine() -> Lines:
    for program in ("docker", "podman"):
        yield program, shutil.which(program) or "not on PATH"
    for variable in ("DOCKER_HOST", "CONTAINER_HOST"):
        yield variable, _without_password(os.environ.get(variable, "")) or "not set"


def _without_password(address: str) -> str:
    """People paste this output into bug reports."""
    scheme, mark, rest = address.partition("://")
    return scheme + mark + rest.rpartition("@")[2] if scheme != "unix" else address
