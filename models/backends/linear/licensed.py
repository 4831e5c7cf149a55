"""What Gurobi and CPLEX have in common: an optional package, a licence, and one-sided rows."""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.linear.problem import LinearProblem, Point

PACKAGES = {"gurobi": "gurobipy", "cplex": "cplex"}
WITHOUT_LICENCE = "leave out --lp-solver: the default needs no licence"


def package_of(solver: str) -> ModuleType:
    try:
        return import_module(PACKAGES[solver])
    except ImportError as error:
        raise InputError(
            f"--lp-solver {solver} needs the package {PACKAGES[solver]} ({error}); "
            f"install it with: pip install 'remind-dieter[{solver}]'"
        ) from None


def too_large(solver: str, rows: int, columns: int, remedy: str) -> InputError:
    return InputError(
        f"--lp-solver {solver}: the model is too large for this licence ({rows:,} rows and "
        f"{columns:,} columns after presolve). {remedy}; or {WITHOUT_LICENCE}"
    )


@dataclass(frozen=True)
class Sides:
    """One constraint for each equality and for each finite side of the other rows."""

    rows: NDArray[np.intp]
    senses: NDArray[np.str_]
    values: NDArray[np.float64]

    @classmethod
    def of(cls, problem: LinearProblem, equal: str, above: str, below: str) -> "Sides":
        """The last three are the solver's signs for =, ≥ and ≤."""
        lower, upper = problem.row_lower, problem.row_upper
        floors = np.flatnonzero(np.isfinite(lower))
        ceilings = np.flatnonzero(np.isfinite(upper) & (lower != upper))
        senses = np.where(lower[floors] == upper[floors], equal, above)
        return cls(
            np.concatenate([floors, ceilings]),
            np.concatenate([senses, np.full(len(ceilings), below)]),
            np.concatenate([lower[floors], upper[ceilings]]),
        )

    def point(self, problem: LinearProblem, levels: object, duals: object) -> Point:
        marginals = np.zeros(len(problem.row_lower))
        np.add.at(marginals, self.rows, np.asarray(duals, float))
        return Point(np.asarray(levels, float), marginals)
