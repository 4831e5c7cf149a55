"""One year's symbols in a GAMSPy container, each with its unit and the source of its values."""

from collections.abc import Callable, ItemsView, Mapping, Sequence
from typing import Any

import gamspy as gp
import numpy as np
from numpy.typing import ArrayLike

from remind_dieter.models.backends.records import set_bounds, set_values
from remind_dieter.models.dieter.case import GRID, Case
from remind_dieter.models.dieter.steps import TimeSteps
from remind_dieter.models.dieter.units import Unit, Units

Source = Callable[[Case, TimeSteps], ArrayLike]
Domain = Sequence[gp.Set]
# Of the mean load. So narrow a range is below the solvers' tolerance, and makes them stall.
TOKEN_SHARE = 1e-7


class Year:
    """`year["N_CON"]` is a symbol by its name without the suffix."""

    def __init__(
        self, container: gp.Container, case: Case, steps: TimeSteps, suffix: str, units: Units
    ) -> None:
        self.container, self.suffix, self.units = container, suffix, units
        self.case, self.steps = case, steps
        self.equations: list[gp.Equation] = []
        # The blocks add their terms here, for the balance and the objective.
        self.supply: list[Any] = []
        self.use: list[Any] = []
        self.costs: list[Any] = []
        self._symbols: dict[str, Any] = {}
        self._units: dict[str, Unit] = {}
        self._values: dict[str, Source] = {}
        self._loaded: dict[str, tuple[Any, Any]] = {}
        self._bounds: dict[str, dict[str, Source]] = {}

    def __getitem__(self, name: str) -> Any:
        return self._symbols[name]

    def __contains__(self, name: str) -> bool:
        return name in self._symbols

    def items(self) -> ItemsView[str, Any]:
        return self._symbols.items()

    def size(self, name: str) -> float:
        """How many MW, MWh or USD make one unit of a symbol."""
        return self.units.size(self._units[name])

    def set(self, name: str, labels: Sequence[str], text: str, within: gp.Set | None = None) -> Any:
        self._symbols[name] = gp.Set(
            self.container,
            name + self.suffix,
            domain=within,
            records=list(labels) or None,
            description=text,
        )
        return self[name]

    def parameter(self, name: str, domain: Domain, text: str, unit: Unit, values: Source) -> Any:
        self._values[name] = values
        return self._declare(gp.Parameter, name, domain, text, unit)

    def variable(
        self, name: str, domain: Domain, text: str, unit: Unit, free: bool = False, **bounds: Source
    ) -> Any:
        """Declare a variable; `bounds` may have the sources `lower` and `upper`."""
        if bounds:
            self._bounds[name] = bounds
        kind = "free" if free else "positive"
        return self._declare(gp.Variable, name, domain, text, unit, type=kind)

    def equation(self, name: str, domain: Domain, text: str, unit: Unit) -> Any:
        self.equations.append(self._declare(gp.Equation, name, domain, text, unit))
        return self[name]

    def load(self, case: Case, steps: TimeSteps) -> None:
        """Set all parameters and bounds, from a case and steps of the declared structure."""
        self.case, self.steps = case, steps
        for name, source in self._values.items():
            self._set_if_new(name, self._convert(name, source))
        for name, sources in self._bounds.items():
            set_bounds(self[name], **{side: self._convert(name, s) for side, s in sources.items()})

    def _set_if_new(self, name: str, values: Any) -> None:
        """Most values are the same from one case to the next, and records are slow to make."""
        symbol, (records, before) = self[name], self._loaded.get(name, (None, None))
        if records is None or records is not symbol.records or not np.array_equal(values, before):
            set_values(symbol, values)
            self._loaded[name] = symbol.records, values

    def _convert(self, name: str, source: Source) -> Any:
        values = np.asarray(source(self.case, self.steps), dtype=float) / self.size(name)
        return values if values.ndim else float(values)

    def _declare(
        self, kind: Any, name: str, domain: Domain, text: str, unit: Unit, **more: str
    ) -> Any:
        description = f"{text} [{self.units.label(unit)}]"
        self._units[name] = unit
        self._symbols[name] = kind(
            self.container,
            name + self.suffix,
            domain=list(domain) or None,
            description=description,
            **more,
        )
        return self[name]


def members(case: Case, group: str) -> Mapping[str, Any]:
    """The technologies in one of a case's fields, by name."""
    if group == "grid":
        return {GRID: case.grid} if case.grid else {}
    return getattr(case, group)


def field(group: str, key: str, unset: float = 0.0) -> Source:
    """The source that reads one key of each technology in a group."""

    def read(case: Case, _: TimeSteps) -> list[float]:
        values = (getattr(plant, key) for plant in members(case, group).values())
        return [unset if value is None else value for value in values]

    return read


def limits(group: str, unit: str = "mw") -> dict[str, Any]:
    """The bounds of a group's capacities; both are zero where the upper one is a mere token."""
    lower, upper = field(group, f"min_{unit}"), field(group, f"max_{unit}", np.inf)

    def unless_token(source: Source) -> Source:
        return lambda case, steps: np.where(
            np.less(upper(case, steps), TOKEN_SHARE * case.demand_mwh / steps.hours),
            0.0,
            source(case, steps),
        )

    return {"lower": unless_token(lower), "upper": unless_token(upper)}
