"""The gams backend: a plain `Model.solve`, with its results in the form of the open backend's."""

from typing import Any

import gamspy as gp
import numpy as np
from gamspy.exceptions import GamspyBaseException, ValidationError

from remind_dieter.data.errors import InfeasibleError, InputError, SolveError
from remind_dieter.models.backends.algebra.catalogue import Catalogue
from remind_dieter.models.backends.algebra.generate import generate
from remind_dieter.models.backends.algebra.instance import Instance
from remind_dieter.models.backends.algebra.translate import translate_model
from remind_dieter.models.backends.axes import Group, encode, record_name
from remind_dieter.models.backends.engine.licence import licence_path, refusal
from remind_dieter.models.backends.engine.setup import EngineContainer, solver_for
from remind_dieter.models.backends.errors import UnsupportedError
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.records import records_table, variable_defaults
from remind_dieter.models.backends.solution import FIELDS, Result, Size, Solution, Start, read_start

_OPTIMAL = ("OptimalGlobal", "OptimalLocal")
_INFEASIBLE = ("InfeasibleGlobal", "InfeasibleLocal", "InfeasibleNoSolution")
_EQUATION_DEFAULTS = {
    "level": 0.0,
    "marginal": 0.0,
    "lower": -np.inf,
    "upper": np.inf,
    "scale": 1.0,
}


class GamsProblem:
    def __init__(self, model: gp.Model, options: SolverOptions) -> None:
        self._model, self._options = model, options

    @property
    def size(self) -> Size:
        return self._instance().size

    def solve(self, start: Start | None = None) -> Solution:
        try:
            return self._solve(start)
        finally:
            if isinstance(self._model.container, EngineContainer):
                self._model.container.remove_read_files()

    def _solve(self, start: Start | None) -> Solution:
        model = self._model
        groups = self._generated_groups()
        if start is not None:
            for group in groups or self._stored_groups():
                _load_start(model.container[group.name], group, start)
        solver = solver_for(str(model.problem), self._options)
        self._run(solver)
        catalogue = Catalogue()
        results = {
            group.name: _read(model.container[group.name], group, catalogue)
            for group in groups or self._stored_groups()
        }
        self._check_status(solver, results)
        return Solution(float(model.objective_value), solver, results)

    def _run(self, solver: str) -> None:
        model, options = self._model, self._options
        linear = str(model.problem) != "NLP" and solver == solver_for("LP", options)
        settings = dict(options.lp_options if linear else options.nlp_options)
        try:
            model.solve(solver=solver, solver_options=settings or None)
        except KeyboardInterrupt:
            model.interrupt()
            raise
        except GamspyBaseException as error:
            if licence := refusal(str(error), licence_path(options.licence)):
                raise InputError(licence.message) from None
            kind = InputError if isinstance(error, ValidationError) else SolveError
            raise kind(f"model {model.name}, solver {solver}: {error}") from None

    def _check_status(self, solver: str, results: dict[str, Result]) -> None:
        model = self._model
        status, ending = model.status.name, model.solve_status.name
        if status in _OPTIMAL and ending == "NormalCompletion":
            return
        kind = InfeasibleError if status in _INFEASIBLE else SolveError
        equations = [results[equation.name] for equation in model.equations]
        raise kind(
            f"model {model.name}: {solver} ended with {status} ({ending}){_worst_row(equations)}"
        )

    def _instance(self) -> Instance:
        return generate(self._model, translate_model(self._model))

    def _generated_groups(self) -> list[Group]:
        """GAMS also keeps records that only have bounds, or that an earlier solve generated."""
        try:
            instance = self._instance()
        except UnsupportedError:
            return []
        return [*instance.variables, *instance.equations]

    def _stored_groups(self) -> list[Group]:
        catalogue, model = Catalogue(), self._model
        tables = map(catalogue.table, [*model.container.getVariables(), *model.equations])
        return [Group(t.name, t.axes, encode(t.axes, t.positions, len(t))) for t in tables]


def _defaults(symbol: Any) -> dict[str, float]:
    if isinstance(symbol, gp.Equation):
        return _EQUATION_DEFAULTS
    try:
        return variable_defaults(symbol)
    except UnsupportedError:
        return _EQUATION_DEFAULTS | {
            "lower": 0.0,
            "upper": 1 if symbol.type == "binary" else np.inf,
        }


def _read(symbol: Any, group: Group, catalogue: Catalogue) -> Result:
    if not len(group.keys):
        return Result(group, dict.fromkeys(FIELDS, np.empty(0)))
    table, defaults = catalogue.table(symbol), _defaults(symbol)
    # Adding zero turns EPS into zero.
    return Result(group, {f: table.read(f, group.keys, defaults[f]) + 0.0 for f in FIELDS})


def _load_start(symbol: Any, group: Group, start: Start) -> None:
    """Levels and marginals come from the start; bounds and all other records stay."""
    level, marginal = read_start(start, group)
    known = np.isfinite(level)
    # A start may have levels alone. GAMS makes a basis from marginals, so older ones must go too.
    marginal = np.where(np.isfinite(marginal), marginal, 0.0)
    if not known.any():
        return
    table = Catalogue().table(symbol)
    keys = np.union1d(encode(table.axes, table.positions, len(table)), group.keys[known])
    fields = {name: table.read(name, keys, default) for name, default in _defaults(symbol).items()}
    places = np.searchsorted(keys, group.keys[known])
    fields["level"][places], fields["marginal"][places] = level[known], marginal[known]
    symbol.records = records_table(table.axes, keys, fields)


def _worst_row(equations: list[Result]) -> str:
    worst, text = 0.0, ""
    for result in equations:
        fields = result.fields
        miss = np.fmax(fields["lower"] - fields["level"], fields["level"] - fields["upper"])
        if miss.max(initial=0.0) > worst:
            worst, name = (
                miss.max(),
                record_name([result.group], result.group.start + miss.argmax()),
            )
            text = f"; {name} is violated by {worst:.3g}"
    return text
