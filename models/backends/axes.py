"""Labels as positions: the axes of a symbol, and its records as integer keys."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import gamspy as gp
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.errors import UnsupportedError

Positions = NDArray[np.int64]
ABSENT = -1
_REMEMBERED = 256


@dataclass(frozen=True, eq=False)
class Axis:
    """The labels of a one-dimensional set, in the order of its records."""

    name: str
    labels: pd.Index

    def __len__(self) -> int:
        return len(self.labels)

    def find(self, labels: pd.Index) -> Positions:
        """The position of each label, or ABSENT. As in GAMS, letter case does not matter."""
        if labels is self.labels:
            return np.arange(len(self))
        return _found(self, _Same(labels)).copy()

    def search(self, labels: pd.Index) -> Positions:
        labels = labels.astype(str)
        if labels.equals(self.labels):
            return np.arange(len(self))
        found = self.labels.get_indexer(labels)
        missing = found == ABSENT
        if missing.any() and self._folded.is_unique:
            found[missing] = self._folded.get_indexer(labels[missing].str.lower().str.rstrip())
        return found.astype(np.int64, copy=False)

    def locate(self, labels: pd.Index, codes: NDArray[Any], owner: str) -> Positions:
        """The positions of `labels[codes]`, all of which must be in this set."""
        positions = take(self.find(labels), codes)
        if (positions == ABSENT).any():
            code = codes[np.argmin(positions)]
            label = str(labels[code]) if code != ABSENT else ""
            raise InputError(f"{owner}: the label {label!r} is not in the set {self.name}")
        return positions

    @cached_property
    def dtype(self) -> pd.CategoricalDtype:
        return pd.CategoricalDtype(self.labels, ordered=True)

    @cached_property
    def _folded(self) -> pd.Index:
        return self.labels.str.lower()


class _Same:
    """Labels as the key of a cache. They cannot change, so the same object has the same content.

    A run generates its models thousands of times, and comparing labels took most of that time.
    """

    def __init__(self, labels: pd.Index) -> None:
        self.labels = labels

    def __hash__(self) -> int:
        return id(self.labels)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.labels is self.labels


@lru_cache(_REMEMBERED)
def _found(axis: Axis, wanted: _Same) -> Positions:
    return axis.search(wanted.labels)


@lru_cache(_REMEMBERED)
def _axis(name: str, key: _Same) -> Axis:
    labels = key.labels
    return Axis(name, labels if pd.api.types.is_string_dtype(labels) else labels.astype(str))


@lru_cache(_REMEMBERED)
def literal(label: str) -> Axis:
    """The axis of a label that an equation spells out."""
    return Axis(label, pd.Index([label]))


def take(table: Positions, positions: NDArray[Any]) -> Positions:
    """`table[positions]`, where ABSENT stays ABSENT."""
    return np.append(table, ABSENT)[positions]


def is_set(domain_entry: Any) -> bool:
    return isinstance(domain_entry, gp.Set | gp.Alias)


def original(set_or_alias: Any) -> Any:
    return set_or_alias.alias_with if isinstance(set_or_alias, gp.Alias) else set_or_alias


def array_of(records: pd.DataFrame, position: int) -> Any:
    """A column's values. Pandas' private way there skips the Series, and is twenty times faster."""
    direct = getattr(records, "_get_column_array", None)
    return direct(position) if direct else records.iloc[:, position].array


def column(records: pd.DataFrame, dimension: int) -> tuple[pd.Index, NDArray[Any]]:
    """One column of labels, as its distinct labels and a code for each record."""
    values = array_of(records, dimension)
    categorical = values if isinstance(values, pd.Categorical) else pd.Categorical(values)
    return categorical.categories, categorical.codes


def axis_of(one_dimensional: Any) -> Axis:
    name, records = one_dimensional.name, one_dimensional.records
    if records is None or not len(records):
        return Axis(name, pd.Index([], dtype=str))
    labels, codes = column(records, 0)
    if not np.array_equal(codes, np.arange(len(labels))):
        labels = labels[codes]
        if not labels.is_unique:
            raise InputError(f"the set {name} lists {labels[labels.duplicated()][0]!r} twice")
    return _axis(name, _Same(labels))


def declared_axes(symbol: Any) -> tuple[Axis, ...]:
    if not all(is_set(entry) for entry in symbol.domain):
        raise UnsupportedError(f"the domain * of {symbol.name}", "declare it over sets")
    return tuple(axis_of(entry) for entry in symbol.domain)


def record_positions(symbol: Any, axes: Sequence[Axis]) -> list[Positions]:
    records = symbol.records
    if records is None:
        return [np.empty(0, np.int64) for _ in axes]
    return [axis.locate(*column(records, n), symbol.name) for n, axis in enumerate(axes)]


def shape_of(axes: Sequence[Axis]) -> tuple[int, ...]:
    return tuple(len(axis) for axis in axes)


def encode(axes: Sequence[Axis], positions: Sequence[Positions], count: int) -> Positions:
    """One key for each of `count` records: its place in the dense array, or ABSENT."""
    if math.prod(shape_of(axes)) >= 2**63:
        raise UnsupportedError(f"a domain as large as {[axis.name for axis in axes]}")
    keys = np.zeros(count, np.int64)
    for axis, position in zip(axes, positions, strict=True):
        keys *= len(axis)
        keys += position
    for position in positions:
        if count and position.min() == ABSENT:
            keys[position == ABSENT] = ABSENT
    return keys


def decode(axes: Sequence[Axis], keys: Positions) -> list[Positions]:
    positions = []
    for axis in reversed(axes):
        keys, position = np.divmod(keys, max(len(axis), 1))
        positions.append(position)
    return positions[::-1]


class KeyIndex:
    """Finds keys among those of a symbol's records."""

    def __init__(self, keys: Positions, axes: Sequence[Axis]) -> None:
        size = math.prod(shape_of(axes))
        self._table = None
        if fits_densely(size, len(keys)):
            self._table = np.full(size + 1, ABSENT)  # the last entry answers for ABSENT
            self._table[keys] = np.arange(len(keys))
            self._table[ABSENT] = ABSENT
        else:
            self._order = np.argsort(keys, kind="stable")
            self._sorted = keys[self._order]

    def find(self, keys: Positions) -> Positions:
        """The number of the record with each key, or ABSENT."""
        if self._table is not None:
            return self._table[keys]
        places = np.searchsorted(self._sorted, keys)
        found = (take(self._sorted, places) == keys) & (keys != ABSENT)
        return np.where(found, take(self._order, places), ABSENT)


def fits_densely(size: int, count: int) -> bool:
    """Whether a table over a whole domain is cheaper than sorting `count` keys."""
    return size <= 16 * count + 4096


@dataclass(frozen=True)
class Group:
    """The generated records of one variable or equation; `start` numbers the first of them."""

    name: str
    axes: tuple[Axis, ...]
    keys: Positions
    start: int = 0

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + len(self.keys))


def record_name(groups: Sequence[Group], number: int | np.integer) -> str:
    """A row or column as GAMS writes it, such as `q_cap(2030,DEU,coal)`."""
    group = next(group for group in groups if number < group.span.stop)
    positions = decode(group.axes, group.keys[[int(number) - group.start]])
    labels = [axis.labels[at[0]] for axis, at in zip(group.axes, positions, strict=True)]
    return f"{group.name}({','.join(labels)})" if labels else group.name
