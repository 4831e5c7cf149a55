"""The user's choice of backend and solvers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class SolverOptions:
    """A solver of None is the backend's default."""

    backend: str = "open"
    lp_solver: str | None = None
    nlp_solver: str | None = None
    lp_options: Mapping[str, object] = field(default_factory=dict)
    nlp_options: Mapping[str, object] = field(default_factory=dict)
    licence: Path | None = None

    @property
    def may_be_single_use(self) -> bool:
        """GAMS and Gurobi sell licences for one job at a time, and we cannot tell those apart."""
        return self.backend == "gams" or self.lp_solver == "gurobi"
