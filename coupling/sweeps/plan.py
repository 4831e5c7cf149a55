"""The runs of a sweep: each scenario with each combination of the varied keys."""

import hashlib
import json
import re
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from remind_dieter.coupling.scenarios.scenario import Scenario
from remind_dieter.coupling.scenarios.scenario_files import load_scenario
from remind_dieter.data.errors import InputError
from remind_dieter.data.validation import fold, refuse

_LONGEST_FOLDER = 100
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)  # names that Windows keeps


@dataclass(frozen=True)
class Point:
    """A scenario that cannot be read is kept as its error, so that the others still run."""

    base: str
    values: Mapping[str, Any]
    scenario: Scenario | InputError

    @property
    def name(self) -> str:
        return _name(self.base, self.values)

    @property
    def folder_name(self) -> str:
        """Safe on any disk, and the same however the grid grows."""
        safe = re.sub(r"[^A-Za-z0-9_.,=+-]+|^[.,=+-]|\.$", "_", self.name)
        if sys.platform == "win32" and _DEVICE.match(safe):
            safe = f"_{safe}"
        if safe == self.name and len(safe) <= _LONGEST_FOLDER:
            return safe
        mark = hashlib.sha256(self.name.encode(errors="backslashreplace")).hexdigest()[:8]
        return f"{safe[:_LONGEST_FOLDER]}-{mark}"


def plan(
    sources: Sequence[str | Path], vary: Mapping[str, Sequence[Any]], settings: Mapping[str, Any]
) -> list[Point]:
    _check_grid(vary, settings)
    grid = [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]
    points = [_point(source, values, settings) for source in sources for values in grid]
    if all(isinstance(point.scenario, InputError) for point in points):
        refuse([str(point.scenario) for point in points])
    counts = Counter(point.folder_name.casefold() for point in points)
    refuse(
        [
            f"two runs would be called '{point.name}'; give each scenario a name of its own, "
            "and each value once"
            for point in points
            if counts[point.folder_name.casefold()] > 1
        ]
    )
    return points


def as_text(value: Any) -> str:
    return str(value) if isinstance(value, str | Path) else json.dumps(value, default=str)


def _check_grid(vary: Mapping[str, Sequence[Any]], settings: Mapping[str, Any]) -> None:
    counts = Counter(fold(key) for key in [*vary, *settings])
    for key, values in vary.items():
        if fold(key) == "name":
            raise InputError(f"--vary {key}: the name cannot be varied; use --set name=NAME")
        if not len(values):
            raise InputError(f"--vary {key}: there are no values; write it as {key}=A,B")
        if counts[fold(key)] > 1:
            raise InputError(f"--vary {key}: this key is given twice; keep one")


def _point(source: str | Path, values: dict[str, Any], settings: Mapping[str, Any]) -> Point:
    base = Path(source).stem
    try:
        base = str(settings.get("name") or load_scenario(source).name)
        keys = {**settings, **values, "name": _name(base, values)}
        return Point(base, values, load_scenario(source, keys))
    except InputError as error:
        return Point(base, values, _blaming_vary(error, values))


def _blaming_vary(error: InputError, values: Mapping[str, Any]) -> InputError:
    return InputError(str(error).replace("--set:", "--set or --vary:")) if values else error


def _name(base: str, values: Mapping[str, Any]) -> str:
    return ",".join([base, *(f"{key}={as_text(value)}" for key, value in sorted(values.items()))])
