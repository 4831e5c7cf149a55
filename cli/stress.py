"""`remind-dieter stress`: a finished run's plants in other weather."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from remind_dieter.cli.dieter import tell
from remind_dieter.cli.display import open_display
from remind_dieter.cli.lines import say
from remind_dieter.cli.options import results_folder, solver_flags, solver_options
from remind_dieter.cli.profile_flags import choice_flags, profile_choices
from remind_dieter.data.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# The value of lost load in the market of MISO, the US Midcontinent's operator, since 2025.
LOST_LOAD_PRICE = 10_000.0


@click.command("stress")
@click.argument("run", type=click.Path(path_type=Path))
@results_folder
@click.option(
    "--profiles",
    metavar="FILE",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Hourly series in place of the run's own; repeat it for several files.",
)
@choice_flags
@click.option(
    "--scaling",
    type=click.Choice(["run", "mean"], case_sensitive=False),
    default="run",
    show_default=True,
    help="run scales the files as the run did its own series; mean gives all their years together "
    "the run's means, for files from another source.",
)
@click.option(
    "--year",
    "years",
    metavar="YYYY",
    type=int,
    multiple=True,
    help="Year of the run to test; repeat it for several.  [default: all]",
)
@click.option("--region", metavar="NAME", help="Coupled region of a world.  [default: the first]")
@click.option("--hourly", is_flag=True, help="Dispatch every hour, even if the run did not.")
@click.option(
    "--lost-load-price",
    metavar="USD",
    type=float,
    default=LOST_LOAD_PRICE,
    show_default=True,
    help="Price of an unserved MWh, in USD of 2015.",
)
@click.option("--workers", metavar="N", type=click.IntRange(min=1), help="Years to solve at once.")
@solver_flags
def command(
    run: Path,
    out: Path,
    profiles: tuple[Path, ...],
    scaling: str,
    years: tuple[int, ...],
    region: str | None,
    hourly: bool,
    lost_load_price: float,
    workers: int | None,
    **flags: Any,
) -> None:
    """Dispatch a finished run's capacities in other weather years.

    Reports the energy that goes unserved, its hours and the mean price, and draws the worst week.
    """
    from remind_dieter.coupling.stress.stressing import Request, check_out, pose_stress, run_stress

    if not 0 < lost_load_price < math.inf:
        raise InputError(f"--lost-load-price {lost_load_price:g}: give a number above 0")
    choices = profile_choices(flags)
    match_mean = scaling == "mean"
    request = Request(run, lost_load_price, profiles, choices, years, match_mean, hourly, region)
    check_out(out)
    stress = pose_stress(request, solver_options(**flags))
    tell("Note", stress.profiles.notes)
    tell("Warning", stress.warnings)
    with open_display() as display:
        table = run_stress(stress, out, workers, display.years)
    click.echo("\n".join([*_levels(stress.weather.levels), "", *_results(table)]))
    say(f"Results are in {out}")


def _levels(levels: "pd.DataFrame") -> list[str]:
    lines = ["Yearly means beside the run's own", "Weather" + "".join(f"{n:>10}" for n in levels)]
    for weather, row in levels.iterrows():
        lines.append(f"{weather or '-'!s:>7}" + "".join(f"{level:10.1%}" for level in row))
    return lines


def _results(table: "pd.DataFrame") -> list[str]:
    wide = table.pivot(index=["year", "weather_year"], columns="variable", values="value")
    return [
        "Year  Weather  Unserved [MWh]  Hours short  Price [USD/MWh]",
        *(
            f"{row.year}  {row.weather_year or '-'!s:>7}  {row.unserved:14,.0f}  "
            f"{row.hours_short:11,.0f}  {row.price:15,.2f}"
            for row in wide.reset_index().itertuples()
        ),
    ]
