"""A scenario with its inputs read and checked: all that a run needs besides a folder."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from remind_dieter.coupling.scenarios.doubts import suspects
from remind_dieter.coupling.scenarios.idle_keys import idle_keys
from remind_dieter.coupling.scenarios.scenario import Scenario
from remind_dieter.coupling.scenarios.weather import settled
from remind_dieter.coupling.scenarios.world_keys import region_scenario, with_own_names
from remind_dieter.data.profiles.load import NO_CHOICES, ProfileChoices, Profiles
from remind_dieter.data.profiles.regions import NO_SERIES, region_series
from remind_dieter.data.profiles.sectors.series import asking_for_sectors, with_sectors
from remind_dieter.data.profiles.weather import year_count
from remind_dieter.data.remind.read import InputTables, read_inputs
from remind_dieter.data.remind.regions import regions_of
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.dieter.steps import make_steps
from remind_dieter.models.remind.inputs import Inputs, prepare_inputs
from remind_dieter.models.remind.world.resources import prepare_resources, start_prices

if TYPE_CHECKING:  # the model is imported late, so that bad input does not wait for GAMSPy
    from gamspy import Container

    from remind_dieter.models.remind.macro import Calibration
    from remind_dieter.models.remind.model import PowerModule, Remind, Start


@dataclass(frozen=True)
class Study:
    """A world has a study for each of its `regions`, and the inputs of the first coupled one."""

    scenario: Scenario
    inputs: Inputs
    profiles: Profiles
    options: SolverOptions
    regions: Mapping[str, "Study"] = field(default_factory=dict)
    calibration: "tuple[Calibration, Start] | None" = None  # if a worker has found it
    shared: "Container | None" = None  # of a world that is solved as one problem

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the user should know of the inputs: repairs, idle keys and suspect figures."""
        scenario, tables = self.scenario, self.inputs.tables
        doubts = (*idle_keys(scenario, tables, self.profiles.table), *suspects(scenario, tables))
        series = (note for each in self.regions.values() or [self] for note in each.profiles.notes)
        return (*series, *scenario.notes, *doubts)

    @property
    def region(self) -> str:
        return self.inputs.tables.region

    @property
    def order_of_hours_matters(self) -> bool:
        scenario = self.scenario
        stores = scenario.storage or self.inputs.has_pumped_hydro
        buffers = "shiftable" in scenario.sectors.values()
        return stores or buffers or bool(scenario.dieter.ramping_cost)

    @property
    def is_calibrated(self) -> bool:
        return self.calibration is not None or "calibrated" in vars(self)

    @cached_property
    def calibrated(self) -> "tuple[Calibration, Start]":
        from remind_dieter.models.remind.calibration import calibrate

        return self.calibration or calibrate(self.inputs, self.options)

    def remind(self, power: "PowerModule") -> "Remind":
        from remind_dieter.models.remind.model import Remind

        return Remind(self.inputs, self.calibrated[0], power, self.options, self.shared)

    def with_tables(self, files: Mapping[str, Path]) -> "Study":
        def reread(study: Study) -> Study:
            old, scenario = study.inputs.tables, study.scenario
            tables = read_inputs({**old.paths, **files}, old.region, old.members or None)
            return replace(study, inputs=prepare_inputs(tables, scenario.remind, scenario.policy))

        if not self.regions:
            return reread(self)
        return _world(self.scenario, {name: reread(each) for name, each in self.regions.items()})

    @cached_property
    def time_steps(self) -> int:
        """Of one weather year."""
        table, resolution = self.profiles.table, self.scenario.dieter.resolution
        return 0 if table.empty else len(make_steps(table, resolution)) // year_count(table)


def prepare_study(
    scenario: Scenario, options: SolverOptions | None = None, choices: ProfileChoices = NO_CHOICES
) -> Study:
    """Reads every input, so that a bad one stops the run before any solve."""
    years, choices = settled(scenario.profile_year, choices)
    # A world's folder also has copies of shipped series, which hold none of the years.
    scenario = scenario.model_copy(update={"profile_year": [] if scenario.is_world else years})
    options = options or SolverOptions()
    files = {name: Path(file) for name, file in scenario.tables if file}
    if not scenario.is_world:
        return _region(scenario, read_inputs(files, scenario.remind.region), options, choices)
    members = regions_of(scenario.world.regions)
    scenario, regions = with_own_names(scenario, members), {}
    for name, codes in members.items():
        own = region_scenario(scenario, name)
        # The flags speak of the user's files, if there are any.
        flags = choices if own.profiles or not scenario.world.profiles else NO_CHOICES
        regions[name] = _region(own, read_inputs(files, name, codes), options, flags)
    return _world(scenario, regions)


def _region(
    scenario: Scenario, tables: InputTables, options: SolverOptions, choices: ProfileChoices
) -> Study:
    profiles = _series(scenario, tables, choices) if scenario.has_series else NO_SERIES
    if scenario.has_series and not profiles.table["Wind_off"].any():
        remind = scenario.remind.model_copy(update={"cm_wind_offshore": 0})
        scenario = scenario.model_copy(update={"remind": remind})
    inputs = prepare_inputs(tables, scenario.remind, scenario.policy)
    return Study(scenario, inputs, profiles, options)


def _series(scenario: Scenario, tables: InputTables, choices: ProfileChoices) -> Profiles:
    files = [Path(name) for name in scenario.profiles]
    choices = asking_for_sectors(files, choices, scenario.sectors)
    profiles = region_series(tables.region, tables.members or None, files, choices)
    return with_sectors(profiles, scenario.sectors, tables.region)


def _world(scenario: Scenario, regions: Mapping[str, Study]) -> Study:
    """Gives each region its resources."""
    baselines = [study.inputs.baseline for study in regions.values()]
    prices, trading = start_prices(baselines, scenario.remind.time_preference), {}
    for name, study in regions.items():
        inputs = study.inputs
        resources = prepare_resources(inputs.tables.members, inputs.baseline, prices)
        trading[name] = replace(study, inputs=replace(inputs, resources=resources))
    lead = trading[next(iter([*scenario.world.coupled, *trading]))]
    return replace(lead, scenario=scenario, regions=trading)
