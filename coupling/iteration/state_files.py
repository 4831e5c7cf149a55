"""A scheme's state as .npz files of plain arrays."""

import json
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from remind_dieter.coupling.interface.dieter_side import Starts
from remind_dieter.coupling.iteration.region_starts import with_starts, write_starts
from remind_dieter.coupling.schemes.base import State
from remind_dieter.data.run_layout import DIETER_STARTS, REGION_STARTS

_OF_REGION = "@"  # between a region and the name of its frame


def write_state(path: Path, state: State) -> None:
    np.savez_compressed(path, allow_pickle=False, **_arrays(state))
    if starts := state.dieter_starts:
        arrays = {f"{year}/{name}": v for year in starts for name, v in starts[year].items()}
        np.savez(path.with_name(DIETER_STARTS), allow_pickle=False, **arrays)
    if state.regions:
        write_starts(path.with_name(REGION_STARTS), state.regions)


def read_state(path: Path) -> State:
    state = _read_own(path)
    return replace(
        state,
        dieter_starts=_read_starts(path.with_name(DIETER_STARTS)),
        regions=with_starts(path.with_name(REGION_STARTS), state.regions),
    )


def _read_starts(path: Path) -> Starts:
    """They are large, so only a run's last iterations keep theirs."""
    starts: dict[int, dict[str, np.ndarray]] = {}
    if path.exists():
        with np.load(path, allow_pickle=False) as stored:
            for key in stored:
                year, _, name = key.partition("/")
                starts.setdefault(int(year), {})[name] = stored[key]
    return starts


def _read_own(path: Path | BytesIO) -> State:
    with np.load(path, allow_pickle=False) as stored:
        labels = json.loads(str(stored["labels"]))

        def group(prefix: str) -> dict[str, np.ndarray]:
            return {
                key.removeprefix(prefix): stored[key] for key in stored if key.startswith(prefix)
            }

        frames = {name: _frame(values, labels[name]) for name, values in group("frames/").items()}
        return _split(group("start/"), frames)


def _split(start: dict[str, np.ndarray], frames: dict[str, pd.DataFrame]) -> State:
    groups: dict[str, dict[str, pd.DataFrame]] = {"": {}}
    for key, frame in frames.items():
        region, _, name = key.rpartition(_OF_REGION)
        groups.setdefault(region, {})[name] = frame
    own = groups.pop("")
    return State(start, own, regions={name: State({}, each) for name, each in groups.items()})


def as_stored(state: State) -> State:
    """The state as a resumed run would read it.

    The last digits of a sum depend on how its frame lies in memory. So every run goes on from
    this form, whether it was interrupted or not.
    """
    file = BytesIO()
    np.savez(file, allow_pickle=False, **_arrays(replace(state, start={})))
    file.seek(0)
    stored = _read_own(file)
    regions = {
        name: replace(state.regions[name], frames=own.frames)
        for name, own in stored.regions.items()
    }
    return replace(state, frames=stored.frames, regions=regions)


def _arrays(state: State) -> dict[str, np.ndarray]:
    frames = dict(state.frames)
    for region, own in state.regions.items():
        frames |= {f"{region}{_OF_REGION}{name}": frame for name, frame in own.frames.items()}
    labels = {name: _labels(frame) for name, frame in frames.items()}
    arrays = {"labels": np.array(json.dumps(labels))}
    arrays |= {f"start/{name}": values for name, values in state.start.items()}
    return arrays | {f"frames/{name}": f.to_numpy(float) for name, f in frames.items()}


def _labels(frame: pd.DataFrame) -> dict[str, Any]:
    return {
        "index": frame.index.tolist(),
        "columns": frame.columns.tolist(),
        "index_names": list(frame.index.names),
        "columns_names": list(frame.columns.names),
        "dtypes": [str(dtype) for dtype in frame.dtypes],
    }


def _frame(values: np.ndarray, labels: dict[str, Any]) -> pd.DataFrame:
    frame = pd.DataFrame(values, _axis(labels, "index"), _axis(labels, "columns"))
    for position, dtype in enumerate(labels.get("dtypes", ())):
        if dtype != "float64":
            frame.isetitem(position, frame.iloc[:, position].astype(dtype).array)
    return frame


def _axis(labels: dict[str, Any], axis: str) -> pd.Index:
    entries = [tuple(label) if isinstance(label, list) else label for label in labels[axis]]
    names = labels.get(f"{axis}_names")
    if names and len(names) > 1:
        return pd.MultiIndex.from_tuples(entries, names=names)
    return pd.Index(entries, name=names[0] if names else None)
