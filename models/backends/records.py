"""Hand parameter values and bounds to either backend, without an assignment statement."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import gamspy as gp
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.axes import (
    ABSENT,
    Axis,
    Group,
    Positions,
    axis_of,
    column,
    declared_axes,
    decode,
    encode,
    is_set,
    original,
    record_name,
    shape_of,
)
from remind_dieter.models.backends.errors import UnsupportedError

Vector = NDArray[np.float64]
Values = float | pd.Series | NDArray[Any]

_BOUNDS = {"free": (-np.inf, np.inf), "positive": (0.0, np.inf), "negative": (-np.inf, 0.0)}


def set_values(parameter: gp.Parameter, values: Values) -> None:
    """Replace all values: by one number, a Series indexed by labels, or a dense array."""
    axes = declared_axes(parameter)
    keys, numbers = _entries(parameter.name, axes, values, default=0.0)
    if not axes and not len(keys):
        keys, numbers = np.zeros(1, np.int64), np.zeros(1)
    parameter.records = records_table(axes, keys, {"value": numbers})


def set_bounds(
    variable: gp.Variable,
    lower: Values | None = None,
    upper: Values | None = None,
    level: Values | None = None,
) -> None:
    """Replace all bounds and start levels. What is not given takes the type's default."""
    axes, defaults = declared_axes(variable), variable_defaults(variable)
    given = {
        field: _entries(f"{variable.name}.{field}", axes, values, defaults[field])
        for field, values in {"lower": lower, "upper": upper, "level": level}.items()
        if values is not None
    }
    keys = _union([own for own, _ in given.values()]) if axes else np.zeros(1, np.int64)
    columns = {field: np.full(len(keys), default) for field, default in defaults.items()}
    for field, (own, numbers) in given.items():
        columns[field][np.searchsorted(keys, own)] = numbers
    variable.records = records_table(axes, keys, columns)


def forward_labels(symbol: Any, forwarding: bool | list[bool]) -> None:
    """GAMSPy's `domain_forwarding`: empty sets of the domain take the records' labels."""
    if symbol.records is None:
        return
    found: dict[str, list[str]] = {}
    for n in np.flatnonzero(np.broadcast_to(forwarding, symbol.dimension)).tolist():
        if is_set(symbol.domain[n]):
            labels, codes = column(symbol.records, n)
            found.setdefault(original(symbol.domain[n]).name, []).extend(labels[pd.unique(codes)])
    for name, own in found.items():
        target, labels = symbol.container[name], pd.Index(own, dtype=str).unique()
        if not len(axis := axis_of(target)):
            texts: Any = {"element_text": np.full(len(labels), "")}
            target.records = records_table([Axis(name, labels)], np.arange(len(labels)), texts)
        elif (axis.find(labels) == ABSENT).any():
            construct = f"domain_forwarding from {symbol.name} to {name}, which has other labels"
            raise UnsupportedError(construct, f"give {name} all its records first")


def checked_records(symbol: Any, records: pd.DataFrame | None, path: str) -> pd.DataFrame | None:
    """A file's records, if they have the shape of the symbol that is to take them."""
    fields = {gp.Set: 1, gp.Parameter: 1}.get(type(symbol), 5)
    if records is not None and records.shape[1] != symbol.dimension + fields:
        raise InputError(f"{path}: {symbol.name} has another type or dimension in this file")
    return records


def variable_defaults(variable: gp.Variable) -> dict[str, float]:
    """The fields of a record that was never set, in the order of GAMSPy's columns."""
    if variable.type not in _BOUNDS:
        raise UnsupportedError(f"the {variable.type} variable {variable.name}")
    lower, upper = _BOUNDS[variable.type]
    return {"level": 0.0, "marginal": 0.0, "lower": lower, "upper": upper, "scale": 1.0}


def _union(parts: list[Positions]) -> Positions:
    keys = np.sort(np.concatenate([np.empty(0, np.int64), *parts]), kind="stable")
    return keys[np.diff(keys, prepend=-1) > 0]


def _entries(
    name: str, axes: Sequence[Axis], values: Values, default: float
) -> tuple[Positions, Vector]:
    """The keys and numbers of the entries that differ from the default."""
    if isinstance(values, pd.Series):
        keys, numbers = _series_keys(name, axes, values.index), values.to_numpy(float)
    else:
        shape, array = shape_of(axes), np.asarray(values, float)
        if array.ndim and array.shape != shape:
            raise InputError(f"{name}: got an array of shape {array.shape}, expected {shape}")
        keys, numbers = np.arange(math.prod(shape)), np.broadcast_to(array, shape).ravel()
    kept = numbers != default
    return keys[kept], numbers[kept] + 0.0  # GAMS would read a negative zero as EPS


def _series_keys(name: str, axes: Sequence[Axis], index: pd.Index) -> Positions:
    if not len(index):
        return np.empty(0, np.int64)
    if index.nlevels != len(axes):
        raise InputError(f"{name}: got {index.nlevels} index levels, expected {len(axes)}")
    levels: list[tuple[pd.Index, Any]] = [(index, np.arange(len(index)))]
    if isinstance(index, pd.MultiIndex):
        levels = list(zip(index.levels, map(np.asarray, index.codes), strict=True))
    positions = [axis.locate(*level, name) for axis, level in zip(axes, levels, strict=True)]
    keys = encode(axes, positions, len(index))
    repeated = pd.Index(keys).duplicated()
    if repeated.any():
        record = record_name([Group(name, tuple(axes), keys)], int(repeated.argmax()))
        raise InputError(f"{record} is given twice")
    return keys


def records_table(axes: Sequence[Axis], keys: Positions, fields: dict[str, Vector]) -> pd.DataFrame:
    """Records as GAMSPy keeps them. They share their labels with the sets, which is fast."""
    names = [axis.name for axis in axes]
    if len({*names, *fields}) < len(names) + len(fields):
        names = [f"{name}_{n}" for n, name in enumerate(names)]
    labels = [
        pd.Categorical.from_codes(positions, dtype=axis.dtype, validate=False)
        for axis, positions in zip(axes, decode(axes, keys), strict=True)
    ]
    # With both indexes given, pandas need not work them out, which takes longer than the rest.
    table = pd.DataFrame(
        dict(enumerate([*labels, *fields.values()])), pd.RangeIndex(len(keys)), copy=False
    )
    table.columns = _header((*names, *fields))
    return table


@cache
def _header(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names)
