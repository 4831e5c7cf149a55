"""A scenario: every key that decides a run's result, with its default."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from remind_dieter.coupling.scenarios.weather import ProfileYears
from remind_dieter.data.remind.regions import GERMANY
from remind_dieter.models.dieter.steps import Resolution
from remind_dieter.models.remind.settings import (
    Number,
    Policy,
    Positive,
    RemindSettings,
    Section,
    Switch,
)

Count = Annotated[int, Field(strict=True, ge=1)]
Whole = Annotated[int, Field(strict=True, ge=0)]
NONE = "none"  # TOML has no null; this word takes an inherited value away
SHIPPED_WORLDS = ("12", "21")
SchemeName = Literal["paper", "anchored", "joint", "uncoupled"]
SectorMode = Literal["off", "fixed", "shiftable"]


def _choice_of_regions(value: object) -> object:
    if str(value).strip() in SHIPPED_WORLDS:
        return int(str(value))
    if not isinstance(value, str):
        raise ValueError("give none, 12, 21, or a file with the columns region21 and region")
    return value


def _as_list(value: object) -> object:
    """As in --set world.coupled=DEU,FRA."""
    if not isinstance(value, str):
        return value
    names = [name.strip(" '\"") for name in value.strip("[] ").split(",")]
    return [name for name in names if name.lower() not in ("", NONE)]


class DieterSettings(Section):
    step: Count = Field(default=1, description="hours that are averaged into one time step")
    days: Count | None = Field(default=None, description="keep only this many weighted days")
    coarse_steps: Whole = Field(
        default=730, description="time steps of the first iterations; 0 gives all the full number"
    )
    ramping_cost: dict[
        Literal["coal", "nuc", "CCGT", "OCGT_eff", "bio", "ror"], Annotated[Number, Field(ge=0)]
    ] = Field(default={}, description="USD per MW of change, up or down, as in { coal = 30 }")

    @property
    def resolution(self) -> Resolution:
        return Resolution(step=self.step, days=self.days)


class CouplingSettings(Section):
    cm_DTstor: Switch = Field(
        default="off", description="DIETER builds batteries and hydrogen storage"
    )
    cm_DT_elh2_coup: Switch = Field(default="off", description="electrolysers follow the price")
    vehicles: SectorMode = Field(
        default="off", description="fixed gives road vehicles their own hours; shiftable moves them"
    )
    heat: SectorMode = Field(default="off", description="the same for electric heating")
    max_iterations: Count = Field(default=60, description="a run that needs more has not converged")


class PaperSettings(Section):
    share_gap_pp: Positive = Field(default=4.4, description="converged at this share gap, ...")
    price_gap_percent: Positive = Field(default=3.0, description="... this price gap, ...")
    change_pp: Positive = Field(default=1.0, description="... and this change of any share")
    prefactors: Literal["original", "centred"] = Field(
        default="centred", description="centred prefactors stop pushing once the shares agree"
    )
    damping: Annotated[Number, Field(ge=0, lt=1)] = Field(
        default=0.5, description="weight of the last iteration in DIETER's prices, shares and peak"
    )
    fuel_fit: Switch = Field(
        default="on", description="DIETER gets a straight line through REMIND's fuel prices"
    )
    capital_cost: Literal["annuity", "rent"] = Field(
        default="annuity", description="DIETER pays an annuity, or what plants must earn in REMIND"
    )
    cost_correction: Switch = Field(
        default="on",
        description="DIETER's capital costs follow gaps that do not close by themselves",
    )
    capture_cost: Switch = Field(
        default="on", description="DIETER hears what captured CO2 costs, or earns"
    )
    cm_DTmode: Literal["validation", "dispatch", "none"] = Field(
        default="validation",
        description="DIETER keeps REMIND's standing plants, all plants, or none",
    )
    cm_DT_dispatch_i1: Whole = Field(default=20, description="dispatch fixes wind and solar after")
    cm_DT_dispatch_i2: Whole = Field(default=25, description="dispatch fixes all but peakers after")
    cm_DTcapcon: Literal["hard", "none"] = Field(
        default="hard", description="hard makes REMIND cover the residual peak, and shaves prices"
    )
    cm_DTmrkup: Switch = Field(default="on", description="REMIND gets the market values")
    cm_DTcoup_adjCost: Switch = Field(default="on", description="DIETER pays adjustment costs")
    cm_DTcoup_margVRE: Switch = Field(
        default="on", description="DIETER builds on the marginal grade"
    )
    cm_DTcf_avg: Switch = Field(
        default="on", description="average capacity factors over iterations"
    )
    cm_DTfc_avg: Switch = Field(default="on", description="average fuel prices over iterations")
    cm_DTcurt_avg: Switch = Field(default="on", description="average curtailment over iterations")
    cm_DTdem_avg: Switch = Field(default="off", description="average demand over iterations")


class AnchoredSettings(Section):
    share_gap_pp: Positive = Field(default=0.3, description="converged at this share gap, ...")
    price_gap_percent: Positive = Field(default=0.5, description="... this price gap, ...")
    change_pp: Positive = Field(default=0.2, description="... this change of any share, ...")
    rent_gap_percent: Positive = Field(default=2.0, description="... this gap in any rent, ...")
    balance_gap_percent: Positive = Field(
        default=0.5, description="... and this gap between REMIND's generation and its demand"
    )
    weight: Positive = Field(default=1.0, description="factor on the pull between the models, B")
    start: Literal["uncoupled", "empty"] = Field(
        default="uncoupled", description="first anchor: REMIND's own plants, or no plants at all"
    )


class WorldSettings(Section):
    regions: Annotated[int | str, BeforeValidator(_choice_of_regions)] = Field(
        default=NONE,
        description="the regions that trade: none, 12, 21, or a table of region21 and region",
    )
    coupled: Annotated[list[str], BeforeValidator(_as_list)] = Field(
        default=[GERMANY], description="regions with a DIETER, and with the policy's own target"
    )
    profiles: dict[str, list[str]] = Field(
        default={}, description='files of hourly series by region, as in { CHA = ["china.csv"] }'
    )
    method: Literal["nash", "negishi"] = Field(
        default="nash", description="nash solves the regions apart, negishi all in one problem"
    )
    spillovers: Annotated[bool, Field(strict=True)] = Field(
        default=True, description="other regions' plants lower a region's costs"
    )


class TableFiles(Section):
    """Files in place of the shipped input tables."""

    technologies: str | None = None
    learning: str | None = None
    world_capacity: str | None = None
    grades: str | None = None
    capacities: str | None = None
    vintages: str | None = None
    prices: str | None = None
    economy: str | None = None
    demand: str | None = None
    ces_tree: str | None = None
    elasticities: str | None = None
    constants: str | None = None
    bounds: str | None = Field(default=None, description="phase-outs, corridors, standing plants")
    operation: str | None = Field(default=None, description="least output and availability")
    exemptions: str | None = Field(default=None, description="bunker fuels and feedstocks")
    regional_economy: str | None = Field(
        default=None,
        description="this and the next: all regions' rows, where those above give none",
    )
    regional_demand: str | None = None
    regional_capacities: str | None = None
    regional_vintages: str | None = None
    regional_grades: str | None = None
    regional_prices: str | None = None
    regional_constants: str | None = None
    regional_bounds: str | None = None
    regional_operation: str | None = None


class Scenario(Section):
    name: str = Field(description="shown in the report and the IAMC files")
    description: str = Field(default="", description="free text")
    notes: list[str] = Field(default=[], description="warnings that each run repeats")
    scheme: SchemeName = Field(default="paper", description="paper, anchored, joint or uncoupled")
    profiles: list[str] = Field(default=[], description="files of hourly series; none: Germany")
    profile_year: ProfileYears = Field(default=[], description="weather years to take from them")
    remind: RemindSettings = RemindSettings()
    policy: Policy = Policy()
    dieter: DieterSettings = DieterSettings()
    coupling: CouplingSettings = CouplingSettings()
    paper: PaperSettings = PaperSettings()
    anchored: AnchoredSettings = AnchoredSettings()
    world: WorldSettings = WorldSettings()
    tables: TableFiles = TableFiles()

    @property
    def is_world(self) -> bool:
        return self.world.regions != NONE

    @property
    def is_germany_alone(self) -> bool:
        return not self.is_world and self.remind.region == GERMANY

    @property
    def regions_file(self) -> str | None:
        regions = self.world.regions
        return regions if self.is_world and isinstance(regions, str) else None

    @property
    def coupled_regions(self) -> list[str]:
        """Those of a world that have a DIETER."""
        return self.world.coupled if self.is_world and self.scheme != "uncoupled" else []

    @property
    def has_series(self) -> bool:
        """Germany alone has its own even without DIETER, so that a copy of its run can couple."""
        return self.is_germany_alone or bool(self.profiles) or self.scheme != "uncoupled"

    @property
    def storage(self) -> bool:
        return self.coupling.cm_DTstor == "on"

    @property
    def flexible(self) -> bool:
        return self.coupling.cm_DT_elh2_coup == "on"

    @property
    def sectors(self) -> dict[str, SectorMode]:
        """The demands that have hours and a price of their own."""
        modes = {"vehicles": self.coupling.vehicles, "heat": self.coupling.heat}
        coupled = self.scheme != "uncoupled"
        return {name: mode for name, mode in modes.items() if coupled and mode != "off"}

    @model_validator(mode="after")
    def _check_name(self) -> Self:
        if not self.name.strip():
            raise ValueError("the name is empty; give one")
        return self
