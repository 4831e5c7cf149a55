"""The records of a container's symbols as arrays, read once for each generation of a model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.axes import (
    ABSENT,
    Axis,
    Group,
    KeyIndex,
    Positions,
    array_of,
    axis_of,
    column,
    encode,
    is_set,
    original,
    record_name,
    record_positions,
    take,
)


@dataclass(frozen=True)
class Table:
    """The records of one set, parameter or variable."""

    name: str
    axes: tuple[Axis, ...]
    positions: list[Positions]
    records: pd.DataFrame | None

    def __len__(self) -> int:
        return 0 if self.records is None else len(self.records)

    @cached_property
    def index(self) -> KeyIndex:
        keys = encode(self.axes, self.positions, len(self))
        index = KeyIndex(keys, self.axes)
        repeated = index.find(keys) != np.arange(len(keys))
        if repeated.any():
            record = record_name([Group(self.name, self.axes, keys)], int(repeated.argmax()))
            raise InputError(f"{record} is given twice")
        return index

    @cached_property
    def _columns(self) -> list[str]:
        return [] if self.records is None else self.records.columns.tolist()

    def read(self, field: str, keys: Positions, default: float) -> NDArray[np.float64]:
        if self.records is None:
            return np.full(len(keys), default)
        values = np.asarray(array_of(self.records, self._columns.index(field)), float)
        return np.append(values, default)[self.index.find(keys)]


class Catalogue:
    def __init__(self) -> None:
        self._axes: dict[str, Axis] = {}
        self._tables: dict[str, Table] = {}
        self._conversions: dict[tuple[Axis, Axis], Positions] = {}

    def axis(self, one_dimensional: Any) -> Axis:
        """A set and its aliases share one axis."""
        source = original(one_dimensional)
        if source.name not in self._axes:
            self._axes[source.name] = axis_of(source)
        return self._axes[source.name]

    def axes(self, symbol: Any) -> tuple[Axis, ...]:
        return self.table(symbol).axes

    def table(self, symbol: Any) -> Table:
        symbol = original(symbol)
        if symbol.name not in self._tables:
            axes = tuple(self._declared_axis(symbol, n) for n in range(symbol.dimension))
            positions = record_positions(symbol, axes)
            self._tables[symbol.name] = Table(symbol.name, axes, positions, symbol.records)
        return self._tables[symbol.name]

    def convert(self, positions: Positions, source: Axis, target: Axis) -> Positions:
        """The same labels' positions on another axis, or ABSENT."""
        if source is target:
            return positions
        if (source, target) not in self._conversions:
            self._conversions[source, target] = target.find(source.labels)
        return take(self._conversions[source, target], positions)

    def ranks(self, one_dimensional: Any) -> Positions:
        """Each element's place in GAMS's order, in which a subset follows its parent."""
        parent = one_dimensional.domain[0]
        if not is_set(parent) or original(parent) is original(one_dimensional):
            return np.arange(len(self.axis(one_dimensional)))
        in_parent = self.ranks(parent)[self.table(one_dimensional).positions[0]]
        return np.argsort(np.argsort(in_parent, kind="stable"), kind="stable")

    def shift(self, of: Any, positions: Positions, steps: Positions, circular: bool) -> Positions:
        ranks = self.ranks(of)
        moved = ranks[positions] + steps
        if circular:
            moved %= max(len(ranks), 1)
        moved[(moved < 0) | (moved >= len(ranks))] = ABSENT
        return take(np.argsort(ranks, kind="stable"), moved)

    def _declared_axis(self, symbol: Any, dimension: int) -> Axis:
        """Over the universe, a symbol's own labels make its axis."""
        if is_set(symbol.domain[dimension]):
            return self.axis(symbol.domain[dimension])
        if is_set(symbol) and symbol.dimension == 1:
            return self.axis(symbol)
        if symbol.records is None:
            return Axis("*", pd.Index([], dtype=str))
        return Axis("*", column(symbol.records, dimension)[0].astype(str))
