"""Evaluates an expression for all elements of a frame at once."""

from typing import Any

import gamspy as gp
import numpy as np
from numpy.typing import NDArray

from remind_dieter.models.backends.algebra import syntax
from remind_dieter.models.backends.algebra.catalogue import Catalogue
from remind_dieter.models.backends.algebra.forms import Entries, Form, Tape, Vector, add
from remind_dieter.models.backends.algebra.frames import Frame
from remind_dieter.models.backends.algebra.functions import CONSTANT, LOGICAL, SMOOTH
from remind_dieter.models.backends.algebra.indexing import Indexer
from remind_dieter.models.backends.algebra.syntax import Node, Reference
from remind_dieter.models.backends.axes import ABSENT, is_set
from remind_dieter.models.backends.errors import UnsupportedError

# The operation, and its result over an empty domain.
_REDUCTIONS: dict[str, tuple[Any, float]] = {
    "smin": (np.minimum, np.inf),
    "smax": (np.maximum, -np.inf),
    "sand": (np.minimum, 1.0),
    "sor": (np.maximum, 0.0),
}


class Evaluator:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.tape = Tape()

    @property
    def indexer(self) -> Indexer:
        """Not kept: it refers back to this, and the cycle would hold all tables in memory."""
        return Indexer(self.catalogue, lambda node, frame: self._constant(node, frame, "a lag"))

    def form(self, node: Node, frame: Frame) -> Form:
        match node:
            case Reference():
                return self._reference(node, frame)
            case syntax.Addition():
                parts = [(sign, self.form(term, frame)) for sign, term in node.terms]
                return add([part if sign > 0 else part.negated() for sign, part in parts])
            case syntax.Call():
                return self._call(node, frame)
            case syntax.Where():
                inner = self._filter(frame.nested(), node.condition)
                return self.form(node.body, inner).gathered(inner.origin, len(frame))
            case syntax.Reduction():
                return self._reduction(node, frame)
            case syntax.Attribute():
                return Form(self.indexer.attribute(node, frame))
            case syntax.SameAs():
                return Form(self.indexer.same(node, frame))
            case syntax.Card():
                return Form(np.full(len(frame), self._card(node.symbol)))
        return Form(np.full(len(frame), node))

    def elements(self, domain: syntax.Domain, frame: Frame) -> Frame:
        inner = self.indexer.expand(domain, frame)
        for condition in domain.conditions:
            inner = self._filter(inner, condition)
        return inner

    def _filter(self, frame: Frame, condition: Node) -> Frame:
        holds = self._truth(condition, frame)
        return frame if holds.all() else frame.select(np.flatnonzero(holds))

    def _truth(self, node: Node, frame: Frame) -> NDArray[np.bool_]:
        values = self._constant(node, frame, "a condition")
        if isinstance(node, Reference):
            return (values != 0) | np.signbit(values)  # EPS, a stored negative zero, is true
        return values != 0

    def _constant(self, node: Node, frame: Frame, place: str) -> Vector:
        form = self.form(node, frame)
        if form.entries:
            raise UnsupportedError(f"a variable inside {place}", "use parameters there")
        return form.constant

    def _card(self, symbol: Any) -> float:
        if isinstance(symbol, gp.Variable | gp.Equation):
            raise UnsupportedError(f"Card({symbol.name})", "count a set")
        table = self.catalogue.table(symbol)
        if is_set(symbol) or table.records is None:
            return float(len(table))
        values = table.records["value"].to_numpy()
        return float(np.count_nonzero((values != 0) | np.signbit(values)))

    def _reference(self, node: Reference, frame: Frame) -> Form:
        table = self.catalogue.table(node.symbol)
        keys = self.indexer.keys(node, table.axes, frame)
        if is_set(node.symbol):
            return Form((table.index.find(keys) != ABSENT).astype(float))
        if isinstance(node.symbol, gp.Parameter):
            return Form(table.read("value", keys, 0.0))
        if not all(is_set(entry) for entry in node.symbol.domain):
            raise UnsupportedError(f"the domain * of {table.name}", "declare it over sets")
        rows = np.flatnonzero(keys != ABSENT)
        entries = Entries(table.name, rows, keys[rows], np.ones(len(rows)))
        return Form(np.zeros(len(frame)), (entries,))

    def _call(self, node: syntax.Call, frame: Frame) -> Form:
        name = node.function
        if name in SMOOTH:
            return self.tape.apply(name, *(self.form(part, frame) for part in node.arguments))
        if name in LOGICAL:
            values = LOGICAL[name](*(self._truth(part, frame) for part in node.arguments))
        else:
            parts = (self._constant(part, frame, f"`{name}`") for part in node.arguments)
            values = CONSTANT[name](*parts)
        return Form(values.astype(float))

    def _reduction(self, node: syntax.Reduction, frame: Frame) -> Form:
        inner = self.elements(node.domain, frame)
        if node.name == "sum":
            return self.form(node.body, inner).gathered(inner.origin, len(frame))
        if node.name == "prod":
            return self._product(node.body, inner, len(frame))
        if node.name in ("sand", "sor"):
            values = self._truth(node.body, inner).astype(float)
        else:
            values = self._constant(node.body, inner, f"`{node.name}`")
        operation, empty = _REDUCTIONS[node.name]
        result = np.full(len(frame), empty)
        operation.at(result, inner.origin, values)
        return Form(result)

    def _product(self, body: Node, inner: Frame, size: int) -> Form:
        """Multiply in each element's first factor, then each one's second, and so on."""
        result = Form(np.ones(size))
        turns = np.arange(len(inner)) - np.searchsorted(inner.origin, inner.origin)
        for turn in range(turns.max(initial=-1) + 1):
            chosen = inner.select(np.flatnonzero(turns == turn))
            finished = np.ones(size)
            finished[chosen.origin] = 0.0
            factor = self.form(body, chosen).gathered(chosen.origin, size)
            result = self.tape.apply("times", result, add([factor, Form(finished)]))
        return result
