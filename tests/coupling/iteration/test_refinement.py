from types import SimpleNamespace

import pytest

from remind_dieter.coupling.iteration.refinement import next_resolution
from remind_dieter.coupling.scenarios.scenario import DieterSettings
from remind_dieter.coupling.scenarios.scenario_files import load_scenario
from remind_dieter.coupling.scenarios.study import prepare_study
from remind_dieter.coupling.schemes.anchored import Anchored

SWITCHES = ("coupling.cm_DTstor", "coupling.heat", "coupling.vehicles")


def segments_after(gaps, refinements=(6.0, 1.0), allowed=60, full_steps=8760, **dieter):
    """The segments of each iteration, if the gaps come out as given. Their limit is 1."""
    scenario = SimpleNamespace(
        dieter=DieterSettings(**{"coarse_steps": 100} | dieter),
        coupling=SimpleNamespace(max_iterations=allowed),
    )
    study = SimpleNamespace(scenario=scenario, time_steps=full_steps)
    scheme = SimpleNamespace(study=study, refinements=refinements, limits={"gap": 1.0})
    records, chosen = [], []
    for gap in gaps:
        chosen.append(next_resolution(scheme, records).segments)
        records.append({"gap": gap, "coarse": chosen[-1] is not None})
    return chosen


def test_steps_quadruple_and_then_become_full_and_never_go_back():
    assert segments_after([9, 5, 9, 1, 9, 9]) == [100, 100, 400, 400, None, None]


@pytest.mark.parametrize(
    ("name", "settings", "stages"),
    [
        ("proof-of-concept", {}, 1),
        ("proof-of-concept", {"coupling.heat": "fixed"}, 1),
        ("proof-of-concept", {"coupling.heat": "shiftable"}, 2),
        ("baseline", {}, 2),
        ("germany-2045", dict.fromkeys(SWITCHES, "off"), 2),  # pumped hydro stands
    ],
)
def test_finer_steps_come_between_only_if_the_order_of_hours_matters(name, settings, stages):
    study = prepare_study(load_scenario(name, settings | {"scheme": "anchored"}))
    assert len(Anchored(study).refinements) == stages


def test_no_stage_is_skipped():
    assert segments_after([0, 0, 0]) == [100, 400, None]


def test_the_last_fifth_of_the_iterations_is_full():
    assert segments_after([9] * 10, allowed=10) == [100] * 8 + [None] * 2


def test_a_stage_that_saves_less_than_half_is_left_out():
    assert segments_after([5, 5], full_steps=300) == [100, None]


@pytest.mark.parametrize("choice", [{"coarse_steps": 0}, {"days": 200}, {"refinements": ()}])
def test_no_coarse_start(choice):
    assert segments_after([9], **choice) == [None]
