"""Flags that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.options import SolverOptions

Command = Callable[..., Any]

results_folder = click.option(
    "--out",
    required=True,
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="New or empty folder for the results.",
)


def solver_flags(command: Command) -> Command:
    """Add the flags that `solver_options` takes as keywords."""
    flags = [
        click.option(
            "--backend",
            type=click.Choice(["open", "gams"], case_sensitive=False),
            default=SolverOptions.backend,
            show_default=True,
            help="open needs no licence; gams uses your GAMSPy licence.",
        ),
        click.option(
            "--lp-solver",
            metavar="NAME",
            help="banded, piqp, highs, gurobi or cplex; with gams, any solver.",
        ),
        click.option(
            "--nlp-solver", metavar="NAME", help="interior or ipopt; with gams, any solver."
        ),
        click.option("--lp-option", metavar="KEY=VALUE", multiple=True, help="LP solver option."),
        click.option("--nlp-option", metavar="KEY=VALUE", multiple=True, help="NLP solver option."),
        click.option(
            "--licence",
            type=click.Path(path_type=Path),
            help="GAMSPy licence, for the gams backend.",
        ),
    ]
    for flag in reversed(flags):
        command = flag(command)
    return command


def solver_options(
    backend: str,
    lp_solver: str | None,
    nlp_solver: str | None,
    lp_option: tuple[str, ...],
    nlp_option: tuple[str, ...],
    licence: Path | None,
) -> SolverOptions:
    return SolverOptions(
        backend=backend,
        lp_solver=lp_solver and lp_solver.lower(),
        nlp_solver=nlp_solver and nlp_solver.lower(),
        lp_options=assignments(lp_option, "--lp-option"),
        nlp_options=assignments(nlp_option, "--nlp-option"),
        licence=licence,
    )


def assignments(texts: tuple[str, ...], flag: str) -> dict[str, Any]:
    """Read KEY=VALUE pairs. A value is TOML if it parses as such, and text otherwise."""
    import tomllib

    pairs: dict[str, Any] = {}
    for text in texts:
        key, sign, value = (part.strip() for part in text.partition("="))
        if not sign or not key:
            raise InputError(f"{flag} {text}: write it as KEY=VALUE")
        try:
            pairs[key] = tomllib.loads(f"value = {value}")["value"]
        except tomllib.TOMLDecodeError:
            pairs[key] = value
    return pairs
