"""The columns of values in wide and long tables."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from remind_dieter.data.errors import InputError
from remind_dieter.data.numerals import POINT, is_missing, read_numbers
from remind_dieter.data.profiles import names
from remind_dieter.data.profiles.choices import LOAD
from remind_dieter.data.profiles.kinds import Kind
from remind_dieter.data.profiles.layout import Grid
from remind_dieter.data.profiles.timeline import Timeline, read_timeline

_LABELS = re.compile(r"years?|jahr|dummy|month|weekday|cov ratio")
_NEUTRAL = re.compile(
    r"(\b(values?|wert|valeur|valore?|waarde|electricity|national|current|power|output|leistung|generation|data|total|cf"
    r"|profile|availability|capacity factor|in|[kmg]wh?)\b|[ %])*"
)
# Names that mean load only beside another: NESO's national demand, and REE's measured one.
_PROVIDERS_LOAD = {"nd": "settlement period", "real": "prevista"}
_MOST_KEYS = 5000


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a wide table, or the rows of a long one that have the same keys."""

    path: Path
    grid: Grid
    timeline: Timeline
    position: int
    rows: np.ndarray
    keys: str = ""  # what tells it from the other series of a long table
    context: str = ""  # what all its rows say, such as the unit

    @property
    def name(self) -> str:
        header = self.grid.names[self.position]
        return " ".join(filter(None, [self.keys, header])) or str(self.position + 1)

    @property
    def sheet(self) -> str:
        return self.grid.source.removeprefix(str(self.path)).removeprefix(", sheet ")

    @property
    def place(self) -> str:
        return f"{self.grid.source}, column '{self.name}'"

    @cached_property
    def cells(self) -> list[Any]:
        cells = self.grid.cells[self.position]
        return list(cells) if len(self.rows) == len(cells) else [cells[row] for row in self.rows]

    @cached_property
    def meaning(self) -> tuple[str | None, int]:
        """Series and rank. A column named `value` or not at all is what its file is about."""
        header = self.grid.names[self.position]
        own = f"{self.keys} {header}"
        if self._is_providers_load:
            return LOAD, names.PLAIN
        is_neutral = header.isdecimal() or _NEUTRAL.fullmatch(names.words(header))
        if names.mentioned(own) or not is_neutral:
            return names.recognise(own)
        first, *more = self.grid.title.split("\n")
        more = more if header.isdecimal() else []
        for text in (self.context, first, *more, self.sheet, self.path.stem):
            series, rank = names.recognise(text)
            if series == "Wind_on" and names.mentioned(self.path.stem) == ["Wind_off"]:
                continue
            if series:
                return series, rank
        is_original = not header and self.grid.positions(Kind.HOUR) and self.is_large()
        return LOAD if is_original else None, names.PLAIN

    @property
    def is_exact(self) -> bool:
        return names.is_exact(self.name) or self._is_providers_load

    @property
    def _is_providers_load(self) -> bool:
        beside = _PROVIDERS_LOAD.get(names.bare(self.grid.names[self.position]))
        return beside is not None and beside in map(names.bare, self.grid.names)

    def is_large(self) -> bool:
        """Whether the values are beyond those of an availability."""
        cells = self.cells if self.position in self.grid.cells else []
        values, _ = read_numbers([*cells[:100], *cells[::97]], {POINT}, "")
        return bool((values > 2).any())

    def is_empty(self) -> bool:
        return all(map(is_missing, self.cells))


def columns_of(path: Path, grid: Grid) -> list[Column]:
    timeline = read_timeline(grid)
    labels = [p for p in grid.positions(Kind.TEXT, Kind.NUMBER) if _is_label(grid, timeline, p)]
    values = [
        position
        for position in grid.positions(Kind.NUMBER, Kind.EMPTY, Kind.TEXT)
        if position not in (*labels, *timeline.positions)
        and (grid.kinds[position] is not Kind.EMPTY or grid.names[position])
    ]
    texts = pd.DataFrame({p: grid.texts(p) for p in labels}, range(len(grid.lines)), dtype=object)
    return [
        Column(path, grid, timeline, position, rows, keys, _constants(texts.iloc[rows]))
        for keys, rows in _groups(grid, texts, timeline.keys).items()
        for position in values
    ]


def _is_label(grid: Grid, timeline: Timeline, position: int) -> bool:
    name = grid.names[position]
    if position in timeline.positions or position not in grid.cells:
        return False
    if grid.kinds[position] is Kind.TEXT:
        # Numbers with a unit are text too, and are to be refused rather than overlooked.
        return not (re.search(r"\d", str(grid.cells[position][-1])) and names.recognise(name)[0])
    is_domain = not name and any(position < hour for hour in grid.positions(Kind.HOUR))
    if names.words(name) in ("w", "day"):  # also the west, and a zone of PJM
        return len(set(grid.cells[position])) <= 366
    return is_domain or bool(_LABELS.fullmatch(names.words(name)))


def _groups(grid: Grid, texts: pd.DataFrame, times: np.ndarray | None) -> dict[str, np.ndarray]:
    """The rows of each series. A table is long if labels tell apart rows of the same time."""
    keys = []
    if times is None:
        keys = [p for p in texts if texts[p].iloc[:1].map(names.mentioned).any()]
    elif len(np.unique(times)) < 0.9 * len(times):
        keys = [p for p in texts if (texts[p].groupby(times).nunique() > 1).mean() > 0.1]
    if not keys:
        return {"": np.arange(len(texts))}
    groups = texts.groupby(_join(texts, keys)).indices
    if len(groups) > _MOST_KEYS:
        raise InputError(
            f"{grid.source}: more than the limit of {_MOST_KEYS:,} series; keep only those needed"
        )
    return {str(key): np.asarray(rows) for key, rows in groups.items()}


def _join(texts: pd.DataFrame, keys: list[Any]) -> np.ndarray:
    return np.array(
        [" ".join(row) for row in zip(*(texts[key] for key in keys), strict=True)], object
    )


def _constants(texts: pd.DataFrame) -> str:
    return " ".join(column.iloc[0] for _, column in texts.items() if column.nunique() == 1)
