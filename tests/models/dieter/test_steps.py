import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.load import load_profiles
from remind_dieter.models.dieter.steps import Resolution, make_steps, segments_for_mix

resolutions = st.one_of(
    st.builds(Resolution, step=st.integers(1, 9000)),
    st.builds(Resolution, step=st.integers(1, 24), days=st.integers(1, 400)),
    st.builds(Resolution, step=st.integers(1, 5), segments=st.integers(1, 9000)),
)


@pytest.fixture(scope="module")
def germany():
    return load_profiles().table


@given(resolution=resolutions, leap=st.booleans(), offshore=st.booleans())
def test_steps_cover_the_year_and_keep_means_and_ranges(germany, resolution, leap, offshore):
    table = pd.concat([germany, germany[:24]]) if leap else germany
    table = table.assign(Wind_off=table.Wind_off * offshore)
    steps = make_steps(table, resolution)
    assert steps.hours == len(table)
    assert np.bincount(steps.step_of_hour) == approx(steps.weight)
    assert steps.table.iloc[steps.step_of_hour].mean().to_numpy() == approx(table.mean().to_numpy())
    assert steps.table.min().min() >= 0
    assert steps.table.drop(columns="load").max().max() <= 1
    if steps.day is None:
        assert set(np.diff(steps.step_of_hour)) <= {0, 1}


def test_the_last_step_may_be_shorter():
    steps = make_steps(pd.DataFrame({"load": [1, 3, 5, 7, 9]}), Resolution(step=2))
    assert steps.table.load.tolist() == [2, 6, 9]
    assert steps.step_of_hour.tolist() == [0, 0, 1, 1, 2]


def test_segments_end_where_the_series_jump():
    load = np.repeat([1.0, 5.0, 2.0, 1.0], [7, 1, 20, 3])
    steps = make_steps(pd.DataFrame({"load": load}), Resolution(segments=4))
    assert steps.weight.tolist() == [7, 1, 20, 3]
    assert steps.table.load.tolist() == [1, 5, 2, 1]


def test_typical_days_have_day_and_night_and_the_hardest_day_alone(germany):
    table = germany.copy()
    table.loc[100 * 24 + 20, "load"] *= 3
    steps = make_steps(table, Resolution(days=6))
    solar = steps.table.Solar.to_numpy().reshape(6, 24)
    assert (solar[:, 0] == 0).all()
    assert (solar[:, 12] > 0).all()
    assert (steps.duration == 1).all()
    peak = steps.step_of_hour[100 * 24 + 20]
    assert (steps.weight[peak], steps.table.load[peak]) == (1, approx(table.load.max()))


def test_a_constant_year_still_has_the_days_asked_for():
    assert len(make_steps(pd.DataFrame({"load": np.ones(240)}), Resolution(days=4))) == 96


def test_a_step_longer_than_a_typical_day_is_refused(germany):
    with pytest.raises(InputError, match="longer than a day"):
        make_steps(germany, Resolution(days=3, step=25))


mixes = st.dictionaries(st.sampled_from(["Solar", "Wind_on", "Wind_off"]), st.floats(0, 2))


@given(mix=mixes, count=st.integers(1, 9000), step=st.integers(1, 3), in_order=st.booleans())
def test_segments_for_a_mix_keep_the_means(germany, mix, count, step, in_order):
    steps = segments_for_mix(germany, Resolution(step=step, segments=count), mix, in_order)
    assert 1 <= len(steps) <= count
    assert np.bincount(steps.step_of_hour) == approx(steps.weight)
    means = [steps.mean(steps.table[name]) for name in germany]
    assert means == approx(germany.mean().to_numpy())
    if in_order:
        assert set(np.diff(steps.step_of_hour)) <= {0, 1}


def test_without_storage_equal_hours_merge_wherever_they_are():
    table = pd.DataFrame({"load": [1.0, 2.0, 3.0] * 4, "Solar": [0.0, 0.5, 0.0] * 4})
    steps = segments_for_mix(table, Resolution(segments=3), {"Solar": 0.05}, in_order=False)
    assert steps.step_of_hour.tolist() == [0, 1, 2] * 4


def test_the_mix_decides_which_neighbours_merge():
    # Solar that yields 1.5 of the 7 units of energy covers just the third hour's extra load.
    table = pd.DataFrame({"load": [1.5, 2.0, 3.5], "Solar": [0.0, 0.0, 1.0]})

    def merged(share):
        steps = segments_for_mix(table, Resolution(segments=2), {"Solar": share}, in_order=True)
        return steps.step_of_hour.tolist()

    assert merged(0.0) == [0, 0, 1]
    assert merged(1.5 / 7) == [0, 1, 1]


@pytest.mark.parametrize("resolution", [Resolution(days=5), Resolution(segments=200)])
def test_a_further_column_follows_the_steps_unless_it_is_a_renewable(germany, resolution):
    table = germany.assign(heat=0.4 + 0.3 * np.cos(np.arange(len(germany)) / 1394))
    plain, steps = make_steps(germany, resolution), make_steps(table, resolution)
    assert np.array_equal(steps.step_of_hour, plain.step_of_hour)
    assert steps.mean(steps.table["heat"]) == pytest.approx(table["heat"].mean())
    assert steps.table["heat"].max() <= table["heat"].max() + 1e-12
    counted = make_steps(table, resolution, renewables=["heat"])
    assert not np.array_equal(counted.step_of_hour, plain.step_of_hour)
