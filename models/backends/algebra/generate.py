"""Generates a model's rows and columns from its equations and the present records."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import gamspy as gp
import numpy as np
from scipy import sparse

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends import internals
from remind_dieter.models.backends.algebra.catalogue import Catalogue
from remind_dieter.models.backends.algebra.evaluate import Evaluator
from remind_dieter.models.backends.algebra.forms import TERMS, Application, Form, Tape, Vector
from remind_dieter.models.backends.algebra.frames import Frame
from remind_dieter.models.backends.algebra.instance import Argument, Instance, Stage
from remind_dieter.models.backends.algebra.memory import Memory
from remind_dieter.models.backends.algebra.syntax import Definition, Reference
from remind_dieter.models.backends.axes import (
    ABSENT,
    Axis,
    Group,
    KeyIndex,
    Positions,
    fits_densely,
    is_set,
    shape_of,
)
from remind_dieter.models.backends.errors import UnsupportedError
from remind_dieter.models.backends.records import variable_defaults

# By a model's first definition, so a memory ends with the translation that it belongs to.
_MEMORIES: WeakKeyDictionary[Definition, Memory] = WeakKeyDictionary()


def generate(model: gp.Model, definitions: Sequence[Definition]) -> Instance:
    """The instance minimises the objective variable, or its negative."""
    memory = _memory(model, definitions)
    evaluator, objective = Evaluator(memory.catalogue), internals.objective_variable(model)
    equations: list[Group] = []
    forms = []
    with np.errstate(all="ignore"):
        for definition in definitions:
            start = equations[-1].span.stop if equations else 0
            make = partial(_rows, evaluator, definition, start)
            group, form = memory.rows(definition.equation.name, start, evaluator.tape, make)
            equations.append(group)
            forms.append(form)
        goal = evaluator.form(Reference(objective, ()), Frame.single())
    columns = _Columns(model.container, evaluator, [*forms, goal])
    matrix = columns.matrix(forms)
    matrix.eliminate_zeros()
    row_lower, row_upper = _row_bounds(definitions, forms)
    return Instance(
        name=model.name,
        cost=objective_sign(model) * columns.matrix([goal]).toarray()[0],
        offset=0.0,
        matrix=matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=columns.field("lower"),
        upper=columns.field("upper"),
        level=columns.field("level"),
        stages=_stages(evaluator.tape, columns),
        equations=(*equations, *_absent_equations(model, evaluator.catalogue, len(row_lower))),
        variables=tuple(columns.groups.values()),
    )


def _memory(model: gp.Model, definitions: Sequence[Definition]) -> Memory:
    """Only an NLP keeps one. Hourly LPs are large, and far quicker to generate than to solve."""
    if str(model.problem) != "NLP" or not definitions:
        return Memory(watchful=False)
    memory = _MEMORIES.setdefault(definitions[0], Memory())
    memory.forget_changes()
    return memory


def objective_sign(model: gp.Model) -> float:
    return -1.0 if model.sense == gp.Sense.MAX else 1.0


def _rows(evaluator: Evaluator, definition: Definition, start: int) -> tuple[Group, Form]:
    equation = definition.equation
    try:
        axes = _axes(equation, evaluator.catalogue)
        frame = evaluator.elements(definition.domain, Frame.single())
        keys = evaluator.indexer.keys(Reference(equation, definition.subscripts), axes, frame)
        order = np.argsort(keys, kind="stable")[np.count_nonzero(keys == ABSENT) :]
        form = evaluator.form(definition.body, frame.select(order))
    except UnsupportedError as error:
        construct, remedy = error.args
        raise UnsupportedError(f"{construct} in the equation {equation.name}", remedy) from None
    except InputError as error:
        raise InputError(f"equation {equation.name}: {error}") from None
    return Group(equation.name, axes, keys[order], start), form


def _axes(symbol: Any, catalogue: Catalogue) -> tuple[Axis, ...]:
    if not _has_sets(symbol):
        raise UnsupportedError("the domain *", "declare it over sets")
    return tuple(catalogue.axis(entry) for entry in symbol.domain)


def _has_sets(symbol: Any) -> bool:
    return all(is_set(entry) for entry in symbol.domain)


def _absent_equations(model: gp.Model, catalogue: Catalogue, rows: int) -> list[Group]:
    """Equations that the model leaves out have a result too, with no records."""
    present = {equation.name for equation in model.equations}
    return [
        Group(equation.name, _axes(equation, catalogue), np.empty(0, np.int64), rows)
        for equation in model.container.getEquations()
        if equation.name not in present and _has_sets(equation)
    ]


def _row_bounds(definitions: Sequence[Definition], forms: list[Form]) -> tuple[Vector, Vector]:
    relations = np.array([definition.relation for definition in definitions])
    counts = [len(form) for form in forms]
    side = 0.0 - np.concatenate([form.constant for form in forms])
    lower = np.where(np.repeat(relations == "<=", counts), -np.inf, side)
    return lower, np.where(np.repeat(relations == ">=", counts), np.inf, side)


class _Columns:
    """Numbers the records of variables that some form mentions, in order of declaration."""

    def __init__(self, container: gp.Container, evaluator: Evaluator, forms: list[Form]) -> None:
        self._catalogue = evaluator.catalogue
        self._variables = [variable for variable in container.getVariables() if _has_sets(variable)]
        arguments = [form for applied in evaluator.tape.applications for form in applied.arguments]
        mentions = defaultdict(list)
        for form in [*forms, *arguments]:
            for entries in form.entries:
                mentions[entries.source].append(entries.keys)
        self.groups: dict[str, Group] = {}
        self.count = 0
        for variable in self._variables:
            axes = _axes(variable, self._catalogue)
            keys = _distinct(mentions[variable.name], math.prod(shape_of(axes)))
            self.groups[variable.name] = Group(variable.name, axes, keys, self.count)
            self.count += len(keys)
        self._width = self.count + evaluator.tape.size
        self._indexes = {name: KeyIndex(own.keys, own.axes) for name, own in self.groups.items()}

    def field(self, name: str) -> Vector:
        values = np.empty(self.count)
        for variable in self._variables:
            group = self.groups[variable.name]
            if len(group.keys):
                default = variable_defaults(variable)[name]
                values[group.span] = self._catalogue.table(variable).read(name, group.keys, default)
        return values + 0.0

    def matrix(self, forms: Sequence[Form]) -> sparse.csr_array:
        """The forms' coefficients, one form below the other."""
        rows, columns, values = [np.empty(0, np.int64)], [np.empty(0, np.int64)], [np.empty(0)]
        height = 0
        for form in forms:
            for entries in form.entries:
                rows.append(height + entries.rows)
                columns.append(self._numbers(entries.source, entries.keys))
                values.append(entries.coefficients)
            height += len(form)
        places = np.concatenate(rows, dtype=np.int32), np.concatenate(columns, dtype=np.int32)
        return sparse.csr_array((np.concatenate(values), places), shape=(height, self._width))

    def _numbers(self, source: str, keys: Positions) -> Positions:
        if source == TERMS:
            return self.count + keys
        return self.groups[source].start + self._indexes[source].find(keys)


def _distinct(parts: list[Positions], size: int) -> Positions:
    keys = np.concatenate([np.empty(0, np.int64), *parts])
    if not fits_densely(size, len(keys)):
        return np.unique(keys)
    present = np.zeros(size, bool)
    present[keys] = True
    return np.flatnonzero(present)


def _stages(tape: Tape, columns: _Columns) -> tuple[Stage, ...]:
    """Terms of equal depth and function are evaluated together."""
    alike: dict[tuple[int, str], list[Application]] = defaultdict(list)
    for applied in tape.applications:
        if len(applied.arguments[0]):
            alike[applied.depth, applied.function].append(applied)
    stages = []
    for (_, function), applications in sorted(alike.items()):
        terms = [applied.start + np.arange(len(applied.arguments[0])) for applied in applications]
        arguments = tuple(
            Argument(columns.matrix(forms), np.concatenate([form.constant for form in forms]))
            for forms in zip(*(applied.arguments for applied in applications), strict=True)
        )
        stages.append(Stage(function, columns.count + np.concatenate(terms), arguments))
    return tuple(stages)
