"""Subscripts and domains: which records an expression refers to."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.algebra import syntax
from remind_dieter.models.backends.algebra.catalogue import Catalogue
from remind_dieter.models.backends.algebra.frames import Frame, join
from remind_dieter.models.backends.algebra.syntax import Index, Node, Reference, Subscript
from remind_dieter.models.backends.axes import ABSENT, Axis, Positions, encode, is_set, literal

Vector = NDArray[np.float64]


class Indexer:
    """`constant` evaluates the length of a lag, which may be an expression."""

    def __init__(self, catalogue: Catalogue, constant: Callable[[Node, Frame], Vector]) -> None:
        self._catalogue = catalogue
        self._constant = constant

    def keys(self, reference: Reference, axes: tuple[Axis, ...], frame: Frame) -> Positions:
        """The record that each element refers to; ABSENT where a lag leaves its set."""
        positions = [self._place(reference, n, axis, frame) for n, axis in enumerate(axes)]
        return encode(axes, positions, len(frame))

    def resolve(self, subscript: Subscript, frame: Frame) -> tuple[Axis, Positions]:
        if isinstance(subscript, str):
            return literal(subscript), np.zeros(len(frame), np.int64)
        if isinstance(subscript, syntax.Shift):
            return self._shifted(subscript, frame)
        axis = self._axis(subscript)
        if subscript.name in frame.positions:
            return axis, frame.positions[subscript.name]
        if subscript.set.is_singleton and len(axis):
            return axis, np.zeros(len(frame), np.int64)
        raise InputError(f"the set {subscript.set.name} is not controlled by a sum or the domain")

    def attribute(self, node: syntax.Attribute, frame: Frame) -> Vector:
        axis, positions = self.resolve(node.index, frame)
        if node.name == "val":
            return pd.to_numeric(axis.labels.to_series(), "coerce").to_numpy(float)[positions]
        rank, last = self._catalogue.ranks(node.index.set)[positions], len(axis) - 1
        values = {"off": rank, "rev": last - rank, "first": rank == 0, "last": rank == last}
        return values.get(node.name, rank + 1).astype(float)

    def same(self, node: syntax.SameAs, frame: Frame) -> Vector:
        axis, left = self.resolve(node.left, frame)
        right = self._on_axis(node.right, axis, frame)
        return ((left == right) & (left != ABSENT)).astype(float)

    def expand(self, domain: syntax.Domain, frame: Frame) -> Frame:
        """Run over the domain's sets. Its conditions are left to the caller."""
        frame = frame.nested()
        # A mapping set in a condition gives the few elements at once, without the full product.
        own = {index.name for member in domain.sets for index in _indices(member)}
        for member in _required_memberships(domain.conditions):
            names = {index.name for index in _indices(member)}
            if names & own and names <= own | set(frame.positions):
                frame, _ = self._run_over(member, frame)
        for member in domain.sets:
            for index in _shifted_indices(member):  # as in `Sum(nh[i + 1], ...)`
                if index.name not in frame.positions:
                    frame, _ = self._run_over(Reference(index.set, (index,)), frame)
            frame, records = self._run_over(member, frame)
            frame = frame.extended(self._own_indices(member, records))
        return frame

    def _run_over(self, member: Reference, frame: Frame) -> tuple[Frame, Positions]:
        """Pair each element with the set's records that agree with its controlled indices."""
        table = self._catalogue.table(member.symbol)
        free: dict[str, Positions] = {}
        known, usable = [], np.ones(len(table), bool)
        for n, subscript in enumerate(member.subscripts):
            if isinstance(subscript, Index) and subscript.name not in frame.positions:
                target = self._axis(subscript)
                own = self._catalogue.convert(table.positions[n], table.axes[n], target)
                usable &= (own != ABSENT) & (free.setdefault(subscript.name, own) == own)
            else:
                known.append(n)
        axes = [table.axes[n] for n in known]
        wanted = [self._place(member, n, table.axes[n], frame) for n in known]
        offered = encode(axes, [table.positions[n] for n in known], len(table))
        elements, records = join(
            encode(axes, wanted, len(frame)), np.where(usable, offered, ABSENT)
        )
        bound = {name: positions[records] for name, positions in free.items()}
        return frame.select(elements).extended(bound), records

    def _own_indices(self, member: Reference, records: Positions) -> dict[str, Positions]:
        """Inside a sum over `map[i, j]`, `map` itself is an index too."""
        if member.symbol.dimension == 1:
            return {member.symbol.name: records}
        positions = self._catalogue.table(member.symbol).positions
        return {Index(member.symbol, n).name: own[records] for n, own in enumerate(positions)}

    def _axis(self, index: Index) -> Axis:
        if index.set.dimension == 1:
            return self._catalogue.axis(index.set)
        return self._catalogue.axes(index.set)[index.dimension]

    def _place(self, reference: Reference, dimension: int, axis: Axis, frame: Frame) -> Positions:
        subscript = reference.subscripts[dimension]
        if isinstance(subscript, str) and is_set(reference.symbol.domain[dimension]):
            found = axis.locate(literal(subscript).labels, np.zeros(1, int), reference.symbol.name)
            return np.full(len(frame), found[0])
        return self._on_axis(subscript, axis, frame)

    def _on_axis(self, subscript: Subscript, axis: Axis, frame: Frame) -> Positions:
        source, positions = self.resolve(subscript, frame)
        return self._catalogue.convert(positions, source, axis)

    def _shifted(self, shift: syntax.Shift, frame: Frame) -> tuple[Axis, Positions]:
        axis, positions = self.resolve(shift.index, frame)
        steps = self._constant(shift.steps, frame)
        if not (np.isfinite(steps) & (steps == np.rint(steps))).all():
            raise InputError(f"a lag or lead of {shift.index.name} is not a whole number")
        whole = steps.astype(np.int64)
        return axis, self._catalogue.shift(shift.index.set, positions, whole, shift.circular)


def _indices(member: Reference) -> list[Index]:
    return [subscript for subscript in member.subscripts if isinstance(subscript, Index)]


def _shifted_indices(member: Reference) -> list[Index]:
    return [entry.index for entry in member.subscripts if isinstance(entry, syntax.Shift)]


def _required_memberships(conditions: tuple[Node, ...]) -> Iterator[Reference]:
    for condition in conditions:
        if isinstance(condition, syntax.Call) and condition.function == "and":
            yield from _required_memberships(condition.arguments)
        elif (
            isinstance(condition, Reference)
            and is_set(condition.symbol)
            and condition.symbol.dimension > 1
            and not any(isinstance(entry, syntax.Shift) for entry in condition.subscripts)
        ):
            yield condition
