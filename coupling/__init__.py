"""The coupling of REMIND and DIETER. The names in `__all__` are the public Python API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from remind_dieter.data.errors import InputError, SolveError

if TYPE_CHECKING:
    from remind_dieter.coupling.results.finished import Results, read_results
    from remind_dieter.coupling.runs.running import run

__all__ = ["InputError", "Results", "SolveError", "read_results", "run"]

# Late, so that the command line and the workers import only what they use.
_HOMES = {"run": "runs.running", "Results": "results.finished", "read_results": "results.finished"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
