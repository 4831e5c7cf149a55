import numpy as np
import pandas as pd
import pytest

from remind_dieter.coupling.iteration.state_files import as_stored, read_state, write_state
from remind_dieter.coupling.schemes.base import State

VALUES = np.random.default_rng(0).normal(size=(40, 30))
PAIRS = pd.MultiIndex.from_product([["capacity", "energy"], range(15)], names=["link", None])
FRAMES = {
    "by rows": pd.DataFrame(VALUES, pd.Index(range(2020, 2060), name="year"), PAIRS, copy=False),
    "by columns": pd.DataFrame(np.asfortranarray(VALUES), copy=False),
    "strided": pd.DataFrame(VALUES).iloc[::2, ::-1],
    "mixed": pd.DataFrame({"n": [1, 2], "on": [True, False], "x": [np.nan, -np.inf]}, ["a", "1"]),
    "no columns": pd.DataFrame(index=[2020], columns=PAIRS[:0], dtype=float),
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_comes_back_as_every_run_sees_it(name, tmp_path):
    state = State({}, {name: FRAMES[name]})
    write_state(tmp_path / "state.npz", state)
    read, kept = read_state(tmp_path / "state.npz").frames[name], as_stored(state).frames[name]
    pd.testing.assert_frame_equal(read, FRAMES[name], check_exact=True, check_column_type=False)
    assert read.columns.tolist() == FRAMES[name].columns.tolist()
    assert read.to_numpy(float).strides == kept.to_numpy(float).strides
    assert read.sum(axis=1).tolist() == kept.sum(axis=1).tolist()


def test_arrays_keep_their_shape_and_type():
    arrays = {"count": np.array(730), "none": np.zeros((0, 0)), "a/b.level": VALUES.T}
    start = as_stored(State(arrays)).start
    assert list(start) == list(arrays)
    for name, values in arrays.items():
        np.testing.assert_array_equal(start[name], values, strict=True)


def test_dieters_starts_come_back_bit_for_bit_and_may_be_missing(tmp_path):
    starts = {2030: {"G_L": np.float32([[0.1, 2.0]])}, 2035: {"N_CON": np.float32([3.3])}}
    write_state(tmp_path / "state.npz", State({}, {}, starts))
    np.testing.assert_equal(read_state(tmp_path / "state.npz").dieter_starts, starts)
    (tmp_path / "starts_DIETER.npz").unlink()
    assert read_state(tmp_path / "state.npz").dieter_starts == {}
