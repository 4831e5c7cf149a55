"""Check DIETER's dispatch against the output of a coupled run of the original, from July 2021.

That run's inputs were not published. A table beside its GDX holds inputs calculated back from it.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from remind_dieter.coupling.interface.dieter_side import Job, MapYears, solve_job
from remind_dieter.coupling.interface.to_dieter.year_case import NUCLEAR_ANNUAL_LIMIT
from remind_dieter.data.errors import InputError
from remind_dieter.data.gdx import read_gdx
from remind_dieter.data.profiles.choices import LOAD, RENEWABLES, ProfileChoices
from remind_dieter.data.profiles.read import read_profiles
from remind_dieter.data.table_csv import read_csv
from remind_dieter.data.tables import read_table
from remind_dieter.data.validation import refuse, validate
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.dieter.case import Case
from remind_dieter.models.dieter.steps import make_steps

OUTPUT = "input_DIETER.gdx"
INPUTS = "input_DIETER_recovered_inputs.csv"
AVAILABILITY = "VRE_potential_DEU_2019_d559c79.csv"
LOAD_FILE = "Load_DEU_2019.csv"
TOLERANCE = 1e-5  # of demand
HEADROOM = 1 + 1e-7  # the peak hour uses every MW
COST_STEP = 10.0  # USD/MWh; any costs that rise in the merit order give the same dispatch
SCOPE = (
    "This checks dispatch only: with every capacity fixed to the original's, the yearly generation "
    "of each thermal plant, under the hourly balance and the hourly and annual limits. It does not "
    "check investment, prices, market values, storage, the split of curtailment, or the costs and "
    "bounds derived from REMIND. The output is from an earlier model than the paper's, and its "
    "inputs were calculated back from that same output."
)
_NUMBERS = ("year", "demand_MWh", "solar_scale", "wind_onshore_mix_share", "ror_capfac")


@dataclass(frozen=True)
class OriginalCheck:
    """`table` has year, tech, original_mwh, ours_mwh, and the deviation as a share of demand."""

    table: pd.DataFrame
    profiles: tuple[str, ...]
    scope: str = SCOPE
    tolerance: float = TOLERANCE

    @property
    def deviations(self) -> dict[int, float]:
        """The largest of each year."""
        largest = self.table["deviation"].abs().groupby(self.table["year"]).max()
        return dict(zip(largest.index.tolist(), largest.tolist(), strict=True))

    @property
    def passed(self) -> bool:
        return max(self.deviations.values()) <= self.tolerance


def is_original_run(path: Path) -> bool:
    return path.is_file() or (path / OUTPUT).is_file()


def check_original_run(
    path: Path,
    profiles: Sequence[Path] = (),
    options: SolverOptions | None = None,
    years: Collection[int] | None = None,
    map_years: MapYears = map,
) -> OriginalCheck:
    """`path` is the GDX or its folder. `profiles` name hourly files that are not beside it."""
    gdx = path / OUTPUT if path.is_dir() else path
    output = _Output(gdx)
    inputs = _read_inputs(gdx.with_name(INPUTS), years)
    hourly, sources = _read_hourly(gdx.parent, profiles)
    jobs = [_job(row, output, hourly, options or SolverOptions()) for row in inputs]
    rows = []
    for job, (result, _) in zip(jobs, map_years(solve_job, jobs), strict=True):
        for name in (name for name in job.case.dispatchable if name != "ror"):
            original = output.at(job.year, name, "total generation")
            ours = result.annual_generation[name]
            rows.append((job.year, name, original, ours, (ours - original) / job.case.demand_mwh))
    columns = ["year", "tech", "original_mwh", "ours_mwh", "deviation"]
    return OriginalCheck(pd.DataFrame(rows, columns=columns), sources)


class _Output:
    def __init__(self, path: Path) -> None:
        self.path = path
        report = read_gdx(path)["p32_report4RM"]
        if len(report.domain) != 5 or report.kind != "parameter":
            raise InputError(f"{path}: p32_report4RM needs five domains. Give the merged file.")
        self.values = {
            (year, name.lower(), variable.lower()): value
            for (_, year, _, name, variable), value in zip(
                report.keys(), report.series(), strict=True
            )
        }

    def at(self, year: int, name: str, variable: str) -> float:
        try:
            return self.values[str(year), name.lower(), variable] + 0.0
        except KeyError:
            raise InputError(
                f"{self.path}: p32_report4RM has no '{variable}' for {name} in {year}. "
                f"Give the original's {OUTPUT}; check your own results with `compare`."
            ) from None


def _read_inputs(path: Path, years: Collection[int] | None) -> list[dict[Any, Any]]:
    table = read_table(path, ["merit_order"], _NUMBERS)
    gaps = table[list(_NUMBERS)].isna().any(axis="columns") | (table["merit_order"] == "")
    refuse([f"{path}, line {line}: a cell is empty; fill it" for line in table.index[gaps]])
    if years is not None:
        table = table[table["year"].isin(years)]
    if table.empty:
        raise InputError(f"{path}: no year to check. Give the whole table.")
    return table.to_dict("records")


def _read_hourly(folder: Path, given: Sequence[Path]) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """That run's offshore series exceeds 1, and must not be capped before it is mixed."""
    places = (folder, folder.resolve().parent / "profiles")
    availability = _find(AVAILABILITY, given, places)
    others = [path for path in given if path != availability] or [_find(LOAD_FILE, (), places)]
    reading = read_profiles(others, ProfileChoices())
    table = pd.DataFrame(dict(zip(RENEWABLES, read_csv(availability, (), RENEWABLES), strict=True)))
    if LOAD not in reading.table or len(reading.table) != len(table):
        raise InputError(f"no load for {len(table):,} hours. Give {LOAD_FILE} with --profiles.")
    return table.assign(load=reading.table[LOAD]), (*reading.sources, availability.name)


def _find(name: str, given: Sequence[Path], folders: Sequence[Path]) -> Path:
    for path in (*given, *(folder / name for folder in folders)):
        if path.name == name and path.is_file():
            return path
    raise InputError(f"{folders[0]}: {name} is not here. Give it with --profiles.")


def _job(row: dict[Any, Any], output: _Output, hourly: pd.DataFrame, options: SolverOptions) -> Job:
    year, onshore = int(row["year"]), row["wind_onshore_mix_share"]

    def fixed(name: str, **fields: float) -> dict[str, float]:
        mw = output.at(year, name, "capacity") * HEADROOM
        return {"fixed_cost": 0.0, "min_mw": mw, "max_mw": mw, **fields}

    plants = {"ror": fixed("ror", hourly_limit=row["ror_capfac"])}
    for rank, name in enumerate(row["merit_order"].split(), 1):
        limit = {"annual_limit": NUCLEAR_ANNUAL_LIMIT} if name == "nuc" else {}
        plants[name] = fixed(name, variable_cost=rank * COST_STEP, **limit)
    renewable = {name: fixed(name) for name in ("Solar", "Wind_on")}
    fields = {"demand_mwh": row["demand_MWh"], "dispatchable": plants, "renewable": renewable}
    table = hourly.assign(
        Solar=(row["solar_scale"] * hourly["Solar"]).clip(upper=1),
        Wind_on=(onshore * hourly["Wind_on"] + (1 - onshore) * hourly["Wind_off"]).clip(0, 1),
    )
    return Job(year, None, validate(Case, fields, f"{INPUTS}, {year}"), make_steps(table), options)
