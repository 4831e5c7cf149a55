"""Differences between two tables, record by record."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from remind_dieter.data.symbols import is_na

Value = float | str | None  # None stands for a missing record


@dataclass(frozen=True)
class Tolerance:
    """Two numbers agree if |a − b| ≤ absolute + relative · max(|a|, |b|)."""

    absolute: float = 1e-9
    relative: float = 1e-6

    def excess(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """The difference in tolerances: above 1 where they disagree. NA and UNDF differ."""
        same = (a == b) | (np.isnan(a) & np.isnan(b) & (is_na(a) == is_na(b)))
        with np.errstate(all="ignore"):
            allowed = self.absolute + self.relative * np.maximum(np.abs(a), np.abs(b))
            excess = np.abs(a - b) / allowed
        return np.where(same, 0.0, np.where(np.isnan(excess), np.inf, excess))


@dataclass(frozen=True)
class Difference:
    file: str
    symbol: str
    labels: tuple[str, ...]
    field: str
    a: Value
    b: Value
    excess: float = np.inf

    @property
    def gap(self) -> float | None:
        """The absolute difference, between two finite numbers."""
        if isinstance(self.a, float) and isinstance(self.b, float):
            return abs(self.a - self.b) if np.isfinite([self.a, self.b]).all() else None
        return None


@dataclass
class Comparison:
    """`differences` has the `limit` worst, worst first; `counts` has the number in each table."""

    tolerance: Tolerance = Tolerance()
    limit: int = 20
    differences: list[Difference] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    tables: int = 0
    records: int = 0
    absent_zeros: int = 0

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    def add(self, worst: list[Difference], count: int = 1) -> None:
        if count:
            place = ": ".join(filter(None, (worst[0].file, worst[0].symbol)))
            self.counts[place] = self.counts.get(place, 0) + count
            ranked = sorted([*self.differences, *worst], key=lambda d: (-d.excess, -(d.gap or 0)))
            self.differences = ranked[: self.limit]


@dataclass(frozen=True)
class Table:
    """Records as columns of labels and of fields. `sparse` says that absent records are zero."""

    labels: list[pd.Series]
    fields: pd.DataFrame
    sparse: bool = False

    def key(self, row: int) -> tuple[str, ...]:
        return tuple(str(column.iloc[row]) for column in self.labels)


def compare_tables(a: Table, b: Table, file: str, symbol: str, into: Comparison) -> None:
    """The tables must have the same number of labels, and the same fields."""
    in_a, in_b = _match(a, b)
    into.tables += 1
    into.records += len(in_a)
    both = (in_a >= 0) & (in_b >= 0)
    for name in a.fields:
        rows_a, rows_b = in_a[both], in_b[both]
        x, y = a.fields[name].to_numpy()[rows_a], b.fields[name].to_numpy()[rows_b]
        numeric = x.dtype == y.dtype == float
        excess = into.tolerance.excess(x, y) if numeric else np.where(x == y, 0.0, np.inf)
        worst = [
            Difference(file, symbol, a.key(rows_a[i]), str(name), x.item(i), y.item(i), excess[i])
            for i in _worst(excess, into.limit, _gaps(x, y) if numeric else excess)
        ]
        into.add(worst, int((excess > 1).sum()))
    _unmatched(a, in_a[in_b < 0], True, file, symbol, into)
    _unmatched(b, in_b[in_a < 0], False, file, symbol, into)


def _match(a: Table, b: Table) -> tuple[np.ndarray, np.ndarray]:
    """For each record of either table, its row in each, or -1."""
    keys = np.zeros(len(a.fields) + len(b.fields), dtype=np.int64)
    for pair in zip(a.labels, b.labels, strict=True):
        codes = _folded_codes(*pair)
        keys = pd.factorize(keys * (codes.max(initial=0) + 1) + codes)[0]
    sides = np.split(keys, [len(a.fields)])
    repeats = np.concatenate([pd.Series(side).groupby(side).cumcount() for side in sides])
    keys, distinct = pd.factorize(keys * (repeats.max(initial=0) + 1) + repeats)
    rows = np.full((2, len(distinct)), -1)
    for row, side in zip(rows, np.split(keys, [len(a.fields)]), strict=True):
        row[side] = np.arange(len(side))
    return rows[0], rows[1]


def _folded_codes(*columns: pd.Series) -> np.ndarray:
    """A number for each label, whatever its letter case."""
    numbers: dict[str, int] = {}
    coded = []
    for column in columns:
        codes, labels = pd.factorize(column, use_na_sentinel=False)
        known = [numbers.setdefault(str(label).lower(), len(numbers)) for label in labels]
        coded.append(np.array(known, dtype=np.int64)[codes])
    return np.concatenate(coded)


def _unmatched(
    table: Table, rows: np.ndarray, is_a: bool, file: str, symbol: str, into: Comparison
) -> None:
    excess = _beyond_defaults(table, rows, into.tolerance)
    into.absent_zeros += int((excess <= 1).sum())
    name = str(table.fields.columns[0])
    values, worst = table.fields[name].to_numpy(), []
    for i in _worst(excess, into.limit, excess):
        value = "present" if name == "element_text" else values.item(rows[i])
        a, b = (value, None) if is_a else (None, value)
        shown = "" if name == "element_text" else name
        worst.append(Difference(file, symbol, table.key(rows[i]), shown, a, b, excess[i]))
    into.add(worst, int((excess > 1).sum()))


def _beyond_defaults(table: Table, rows: np.ndarray, tolerance: Tolerance) -> np.ndarray:
    """How far these records are from what GAMS assumes without a record."""
    if not table.sparse:
        return np.full(len(rows), np.inf)
    excess = np.zeros(len(rows))
    for name, column in table.fields.items():
        values = column.to_numpy()[rows]
        if name in ("lower", "upper"):
            values = np.where(np.isinf(values), 0.0, values)
        default = np.full(len(rows), float(name == "scale"))
        excess = np.maximum(excess, tolerance.excess(values, default))
    return excess


def _worst(excess: np.ndarray, limit: int, gaps: np.ndarray) -> np.ndarray:
    failing = np.flatnonzero(excess > 1)
    return failing[np.lexsort((-gaps[failing], -excess[failing]))[:limit]]


def _gaps(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        return np.abs(a - b)
