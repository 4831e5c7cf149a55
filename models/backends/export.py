"""A model as files for other tools: GAMS source with its data, or MPS. Neither needs a licence."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import gamspy as gp
import highspy
import numpy as np
from scipy import sparse

from remind_dieter.data.errors import InputError
from remind_dieter.data.gdx import write_gdx
from remind_dieter.data.symbols import FIELDS, Kind, Symbol, Tables
from remind_dieter.models.backends import internals
from remind_dieter.models.backends.algebra.checks import check_numbers
from remind_dieter.models.backends.algebra.generate import generate
from remind_dieter.models.backends.algebra.matrices import Matrices, as_matrices
from remind_dieter.models.backends.algebra.objective import substitute_objective
from remind_dieter.models.backends.algebra.syntax import Attribute, Shift
from remind_dieter.models.backends.algebra.translate import translate_model
from remind_dieter.models.backends.axes import (
    Group,
    Positions,
    decode,
    encode,
    is_set,
    original,
    record_positions,
)
from remind_dieter.models.backends.records import records_table, variable_defaults
from remind_dieter.models.backends.solution import Start, read_start

LONGEST_TEXT = 255  # bytes, in GAMS and in GDX
_KINDS: dict[type, Kind] = {gp.Set: "set", gp.Parameter: "parameter", gp.Variable: "variable"}


@dataclass(frozen=True)
class EquationInfo:
    name: str
    domain: tuple[str, ...]
    description: str


def list_equations(model: gp.Model) -> list[EquationInfo]:
    """In the model's order, without the one that GAMSPy makes for an objective expression."""
    return [
        EquationInfo(equation.name, tuple(equation.domain_names), equation.description)
        for equation in model.equations
        if equation.description or equation.name != f"{model.name}_objective"
    ]


def export_gams(model: gp.Model, folder: Path, start: Start | None = None) -> tuple[Path, Path]:
    """Write NAME.gms and NAME.gdx, which refer to nothing outside their folder.

    `start` is that of a solution, whose levels the variables then get.
    """
    source, data = (Path(folder) / f"{model.name}.{ending}" for ending in ("gms", "gdx"))
    symbols = [s for s in model.container.getSymbols() if not isinstance(s, gp.Equation)]
    _check_literals(model)
    # GAMS orders labels as it first meets them, so a store called w2 would come before week w1.
    ordered = _ordered_sets(model)
    symbols.sort(key=lambda symbol: symbol.name not in ordered)
    records = _with_levels(model, start) if start else {}
    tables = [_as_symbol(symbol, records.get(symbol.name, symbol.records)) for symbol in symbols]
    text = "\n".join(_source(model, symbols, data.name)) + "\n"
    _make_room(source, data)
    write_gdx(data, Tables(tables, f"model {model.name}"))
    source.write_text(text, encoding="utf-8")
    return source, data


def export_mps(model: gp.Model, path: Path) -> Path:
    """Write an LP or a convex QP in free MPS format, with rows and columns named as in GAMS."""
    instance = generate(model, translate_model(model))
    check_numbers(instance)
    substitution = substitute_objective(instance)
    matrices = as_matrices(substitution.instance)
    if matrices is None:
        raise InputError(f"model {model.name} is not an LP or a convex QP; export it as GAMS")
    _make_room(Path(path))
    highs = highspy.Highs()
    highs.silent()
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "model.mps")  # HiGHS takes the format from the ending
        statuses = (
            highs.passModel(_highs_model(matrices, substitution.sign)),
            highs.writeModel(str(draft)),
        )
        if highspy.HighsStatus.kError in statuses:
            raise InputError(f"{path}: HiGHS could not write the model {model.name}")
        shutil.copyfile(draft, path)
    return Path(path)


def _make_room(*paths: Path) -> None:
    for path in paths:
        if path.exists():
            raise InputError(f"{path} exists already; remove it, or export to another place")
        path.parent.mkdir(parents=True, exist_ok=True)


def _source(model: gp.Model, symbols: list[Any], data: str) -> Iterator[str]:
    yield f"* Exported by remind-dieter. Run it in this folder: gams {model.name}.gms"
    yield "$offOrder\n"
    yield from map(_declaration, symbols)
    yield f"\n$gdxIn {data}"
    yield from (f"$loadDC {symbol.name}" for symbol in symbols if type(symbol) in _KINDS)
    yield "$gdxIn"
    for equation in model.equations:
        yield f"\n{_declaration(equation)}\n{equation.getDefinition()}"
    names = ",\n".join(f"    {equation.name}" for equation in model.equations)
    yield f"\nModel {model.name}{_quoted(model.description)} /\n{names}\n/;"
    direction = "maximizing" if model.sense == gp.Sense.MAX else "minimizing"
    objective = internals.objective_variable(model).name
    if str(model.problem) == "QCP" and _is_convex_qp(model):
        yield "* GAMS's default for a QCP is an NLP solver. To choose another: gams ... qcp=gurobi"
        yield from ('$ifThen "%gams.qcp%" == ""', "option QCP = cplex;", "$endIf")
    yield f"solve {model.name} using {model.problem} {direction} {objective};"
    yield f'execute_unload "{model.name}_solution.gdx";'


def _is_convex_qp(model: gp.Model) -> bool:
    instance = substitute_objective(generate(model, translate_model(model))).instance
    return as_matrices(instance) is not None


def _declaration(symbol: Any) -> str:
    if isinstance(symbol, gp.Alias):
        return f"Alias ({symbol.alias_with.name}, {symbol.name});"
    keyword = type(symbol).__name__
    if isinstance(symbol, gp.Variable):
        keyword = f"{symbol.type.capitalize()} Variable"
    elif isinstance(symbol, gp.Set) and symbol.is_singleton:
        keyword = "Singleton Set"
    names = [getattr(entry, "name", "*") for entry in symbol.domain]
    domain = f"({','.join(names)})" if names else ""
    return f"{keyword} {symbol.name}{domain}{_quoted(symbol.description)};"


def _quoted(text: str) -> str:
    """One line, with nothing that ends the quotation or that GAMS expands, such as %name%."""
    text = re.sub(r"%(?![\s\])]|$)", "% ", text.replace('"', "'"))
    return f' "{_one_line(text)}"' if text.strip() else ""


def _one_line(text: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.split()).encode()[:LONGEST_TEXT].decode(errors="ignore")


def _check_literals(model: gp.Model) -> None:
    """Labels travel in the GDX file, except those that an equation spells out."""
    for definition in translate_model(model):
        for text in (node for node in _nodes(definition) if isinstance(node, str)):
            if '"' in text or "%" in text or not text.isprintable():
                raise InputError(
                    f"equation {definition.equation.name}: GAMS source cannot hold the label "
                    f"{text!r}; rename it without double quotes, % and line breaks"
                )


def _nodes(node: Any) -> Iterator[Any]:
    yield node
    if isinstance(node, tuple):
        for part in node:
            yield from _nodes(part)
    elif is_dataclass(node):
        yield from _nodes(tuple(getattr(node, field.name) for field in fields(node)))


def _ordered_sets(model: gp.Model) -> set[str]:
    """The sets that are no subsets, and whose order a lag or `ord` depends on."""
    nodes = _nodes(tuple(translate_model(model)))
    sets = [original(node.index.set) for node in nodes if isinstance(node, Shift | Attribute)]
    return {each.name for each in sets if not any(map(is_set, each.domain))}


def _with_levels(model: gp.Model, start: Start) -> dict[str, Any]:
    """The variables' records with the start's levels, and with their bounds as they are."""
    tables = {}
    for group in generate(model, translate_model(model)).variables:
        variable, (levels, _) = model.container[group.name], read_start(start, group)
        old, known = variable.records, ~np.isnan(levels)
        count = 0 if old is None else len(old)
        old_keys = encode(group.axes, record_positions(variable, group.axes), count)
        keys = np.union1d(old_keys, group.keys[known])
        columns = {name: np.full(len(keys), v) for name, v in variable_defaults(variable).items()}
        for name, column in columns.items() if count else ():
            column[np.searchsorted(keys, old_keys)] = old[name]
        columns["level"][np.searchsorted(keys, group.keys[known])] = levels[known]
        tables[group.name] = records_table(group.axes, keys, columns)
    return tables


def _as_symbol(symbol: Any, records: Any) -> Symbol:
    if isinstance(symbol, gp.Alias):
        return Symbol.of_columns(symbol.name, "alias", (), [], subtype=symbol.alias_with.name)
    kind = _KINDS[type(symbol)]
    columns: list[Any] = [[]] * (symbol.dimension + len(FIELDS[kind]))
    if records is not None:
        columns = [column for _, column in records.items()]
    subtype = "singleton" if kind == "set" and symbol.is_singleton else getattr(symbol, "type", "")
    text = _one_line(symbol.description.replace('"', "'"))
    return Symbol.of_columns(symbol.name, kind, symbol.domain_names, columns, text, subtype)


def _highs_model(matrices: Matrices, sign: float) -> Any:
    problem, model = matrices.problem, highspy.HighsModel()
    lp = model.lp_
    lp.model_name_ = matrices.instance.name
    lp.num_row_, lp.num_col_ = problem.matrix.shape
    lp.sense_ = highspy.ObjSense.kMinimize if sign > 0 else highspy.ObjSense.kMaximize
    lp.col_cost_, lp.offset_ = sign * problem.cost, sign * problem.offset
    lp.col_lower_, lp.col_upper_ = problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    lp.row_names_ = _names(matrices.instance.equations, matrices.rows)
    lp.col_names_ = _names(matrices.instance.variables, matrices.columns)
    _fill(lp.a_matrix_, problem.matrix)
    if problem.quadratic is not None:
        model.hessian_.dim_ = lp.num_col_
        _fill(model.hessian_, sparse.tril(sign * problem.quadratic))
    return model


def _fill(target: Any, matrix: Any) -> None:
    matrix = sparse.csc_array(matrix)
    target.start_, target.index_, target.value_ = matrix.indptr, matrix.indices, matrix.data


def _names(groups: tuple[Group, ...], kept: Positions) -> list[str]:
    """Spaces and other separators in labels are percent-encoded, which keeps names distinct."""
    names = []
    for group in groups:
        labels = [
            np.array([quote(label, safe="") for label in axis.labels.tolist()], object)[positions]
            for axis, positions in zip(group.axes, decode(group.axes, group.keys), strict=True)
        ]
        records = [f"({','.join(record)})" for record in zip(*labels, strict=True)]
        names += [group.name + record for record in (records if labels else [""] * len(group.keys))]
    return [names[number] for number in kept]
