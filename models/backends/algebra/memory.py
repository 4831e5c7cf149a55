"""Keeps an equation's rows from one generation to the next, while its data stay the same.

Records are compared by content, so a model is generated exactly as it would be from scratch.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import gamspy as gp
import numpy as np
import pandas as pd

from remind_dieter.models.backends.algebra.catalogue import Catalogue, Table
from remind_dieter.models.backends.algebra.forms import Application, Form, Tape
from remind_dieter.models.backends.axes import Axis, Group, array_of, is_set, original

Rows = tuple[Group, Form]


class _Watched(Catalogue):
    """Notes which symbols are read, and what their records were."""

    def __init__(self, watchful: bool = True) -> None:
        super().__init__()
        self._watchful = watchful
        self.read: set[str] = set()
        self.seen: dict[str, tuple[Any, list[Any]]] = {}

    def axis(self, one_dimensional: Any) -> Axis:
        self._note(original(one_dimensional))
        return super().axis(one_dimensional)

    def table(self, symbol: Any) -> Table:
        self._note(original(symbol))
        return super().table(symbol)

    def forget(self, name: str) -> None:
        del self.seen[name]
        self._tables.pop(name, None)

    def _note(self, symbol: Any) -> None:
        if not isinstance(symbol, gp.Variable):  # whose bounds and levels are in no row
            self.read.add(symbol.name)
        if self._watchful and symbol.name not in self.seen:
            self.seen[symbol.name] = symbol, _content(symbol)


@dataclass(frozen=True)
class _Block:
    """`terms` are the numbers of its non-linear terms."""

    rows: Rows
    applications: list[Application]
    terms: range
    read: set[str]


class Memory:
    """One that is not `watchful` serves a single generation, and copies no records."""

    def __init__(self, watchful: bool = True) -> None:
        self.catalogue = _Watched(watchful)
        self._blocks: dict[str, _Block] = {}

    def forget_changes(self) -> None:
        seen = self.catalogue.seen
        changed = {name for name, (symbol, old) in seen.items() if not _same(_content(symbol), old)}
        if any(is_set(seen[name][0]) for name in changed):
            self.catalogue, self._blocks = _Watched(), {}
            return
        for name in changed:
            self.catalogue.forget(name)
        self._blocks = {name: own for name, own in self._blocks.items() if not own.read & changed}

    def rows(self, name: str, start: int, tape: Tape, make: Callable[[], Rows]) -> Rows:
        """An equation's rows from the number `start` on, with their terms put on the tape."""
        block = self._blocks.get(name)
        if block and (block.rows[0].start, block.terms.start) == (start, tape.size):
            tape.applications += block.applications
            tape.size = block.terms.stop
            return block.rows
        count, first, self.catalogue.read = len(tape.applications), tape.size, set()
        rows = make()
        read, self.catalogue.read = self.catalogue.read, set()
        self._blocks[name] = _Block(rows, tape.applications[count:], range(first, tape.size), read)
        return rows


def _content(symbol: gp.Set | gp.Parameter | gp.Variable) -> list[Any]:
    """A copy of the records that is quick to compare. An index of labels cannot change."""
    parts: list[Any] = []
    records = symbol.records
    for position in range(0 if records is None else len(records.columns)):
        values = array_of(records, position)
        if isinstance(values, pd.Categorical):
            parts += [values.categories, values.codes.tobytes()]
        else:
            plain = np.asarray(values)
            parts.append(plain.tobytes() if plain.dtype == float else plain.tolist())
    return parts


def _same(new: list[Any], old: list[Any]) -> bool:
    return len(new) == len(old) and all(
        a is b or (type(a) is type(b) and (a.equals(b) if isinstance(a, pd.Index) else a == b))
        for a, b in zip(new, old, strict=True)
    )
