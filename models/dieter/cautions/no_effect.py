"""Settings of a case that change nothing, and time steps too few to trust."""

from collections.abc import Iterator

from remind_dieter.data.validation import listing
from remind_dieter.models.dieter.case import Case, Dispatchable
from remind_dieter.models.dieter.steps import Resolution, TimeSteps

FEW_DAYS = 6


def idle_settings(case: Case, steps: TimeSteps) -> Iterator[str]:
    yield from _switch_and_figures(
        "ramping = true",
        case.ramping,
        "ramp_up_cost or ramp_down_cost",
        [
            f"dispatchable.{name}.{key}"
            for name, plant in case.dispatchable.items()
            for key in ("ramp_up_cost", "ramp_down_cost")
            if getattr(plant, key)
        ],
    )
    yield from _switch_and_figures(
        "a [grid] section",
        case.grid is not None,
        "grid_weight",
        [f"renewable.{name}.grid_weight" for name, p in case.renewable.items() if p.grid_weight],
    )
    for name, plant in case.dispatchable.items():
        yield from (f"dispatchable.{name}.{text}" for text in _idle_limits(plant))
    for name, column in zip(case.renewable, case.renewable_profiles, strict=True):
        if column in steps.table and not steps.table[column].any():
            yield f"renewable.{name} generates nothing: the profile {column!r} is zero all year"


def doubtful_steps(resolution: Resolution, steps: TimeSteps) -> Iterator[str]:
    if resolution.days and steps.day is None:
        yield f"dieter.days={resolution.days} has no effect: the year has no more days than that"
    elif resolution.days and resolution.days <= FEW_DAYS:
        yield (
            f"dieter.days={resolution.days} is a rough sketch: capacities, generation and market "
            "values can miss the full year's by tens of per cent. For figures to rely on, use "
            "dieter.segments=800 or the full year"
        )
    if resolution.segments and resolution.segments * resolution.step >= steps.hours:
        yield f"dieter.segments={resolution.segments} has no effect: there are no more steps"


def _switch_and_figures(switch: str, on: bool, figure: str, keys: list[str]) -> Iterator[str]:
    if keys and not on:
        yield f"{listing(keys)}: no effect without {switch}"
    if on and not keys:
        yield f"{switch} has no effect on the other plants, since none has a {figure}"


def _idle_limits(plant: Dispatchable) -> Iterator[str]:
    usual = Dispatchable.model_fields["annual_limit"].default
    if plant.annual_factor is not None and plant.annual_limit != usual:
        yield "annual_limit: no effect, since annual_factor replaces it"
    if plant.min_profile is not None and not plant.min_output:
        yield "min_profile: no effect without min_output, which it multiplies"
