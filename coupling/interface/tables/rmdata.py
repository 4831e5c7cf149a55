"""Look-ups in RMdata_4DT as GAMS does them: labels in any case, absent records and EPS as zero."""

import math
from dataclasses import dataclass
from functools import lru_cache

from remind_dieter.coupling.interface.tables.schema import REQUIRED, SPECS
from remind_dieter.data.errors import InputError
from remind_dieter.data.symbols import Symbol, Tables

Records = dict[tuple[str, ...], float]


class RemindData:
    """The checked symbols of one iteration, seen from the coupled region."""

    def __init__(self, tables: Tables) -> None:
        _check_symbols(tables)
        self.tables = tables
        self.region = self._only_region()
        self.years = self._coupled_years()
        self._records: dict[str, Records] = {}

    @property
    def iteration(self) -> int:
        return int(self.scalar("sm32_iter"))

    def error(self, message: str) -> InputError:
        return InputError(f"{self.tables.source}: {message}")

    def labels(self, name: str) -> list[str]:
        symbol = self.tables[name]
        return (self.tables[symbol.subtype] if symbol.kind == "alias" else symbol).labels()

    def scalar(self, name: str) -> float:
        return self.at(name) if name in self.tables else SPECS[name].default

    def switch(self, name: str, choices: int = 2) -> int:
        value = self.scalar(name)
        if value not in range(choices):
            allowed = " or ".join(map(str, range(choices)))
            raise self.error(f"{name} is {value:g}. Set it to {allowed}.")
        return int(value)

    def at(self, name: str, *labels: object) -> float:
        value = self.records(name).get(_folded(labels), 0.0)
        if not math.isfinite(value):
            place = f"({', '.join(map(str, labels))})" if labels else ""
            raise self.error(f"{name}{place} is NA, UNDF or infinite. Give it a number.")
        return value + 0.0  # EPS loses its sign

    def records(self, name: str) -> Records:
        """The values or levels of a symbol, by labels in lower case."""
        if name not in self._records:
            self._records[name] = _by_labels(self.tables[name]) if name in self.tables else {}
        return self._records[name]

    def _only_region(self) -> str:
        regions = self.labels("regDTCoup")
        if len(regions) != 1:
            raise self.error(
                f"regDTCoup holds {', '.join(regions) or 'nothing'}. Couple exactly one region."
            )
        return regions[0]

    def _coupled_years(self) -> list[int]:
        labels = self.labels("tDT32")
        if not labels or not all(label.isdecimal() for label in labels):
            raise self.error(f"tDT32 holds {', '.join(labels) or 'nothing'}. List years in it.")
        return sorted(map(int, labels))


@dataclass(frozen=True)
class RemindYear:
    """One coupled year of the data."""

    data: RemindData
    year: int

    def at(self, name: str, *labels: object) -> float:
        """A symbol whose first two domains are the year and the region."""
        return self.data.at(name, self.year, self.data.region, *labels)

    def bound(self, name: str, side: str) -> float | None:
        """An entry of p32_DTbound. Here an absent record is no bound, and zero must be EPS."""
        key = tuple(str(label).lower() for label in (self.year, self.data.region, name, side))
        return (
            self.at("p32_DTbound", name, side) if key in self.data.records("p32_DTbound") else None
        )

    def technical(self, char: str, te: str) -> float:
        return self.data.at("pm_data", self.data.region, char, te)

    def error(self, message: str) -> InputError:
        return self.data.error(f"{self.data.region}, {self.year}: {message}")


@lru_cache(2**14)
def _folded(labels: tuple[object, ...]) -> tuple[str, ...]:
    return tuple(str(label).lower() for label in labels)


def _by_labels(symbol: Symbol) -> Records:
    columns = [list(map(str.lower, column.tolist())) for column in symbol.label_columns()]
    keys = zip(*columns, strict=True) if columns else [()] * len(symbol.records)
    return dict(zip(keys, symbol.records[symbol.fields[0]].tolist(), strict=True))


def _check_symbols(tables: Tables) -> None:
    if missing := [name for name in REQUIRED if name not in tables]:
        raise InputError(
            f"{tables.source}: missing symbols: {', '.join(missing)}. Give the RMdata_4DT.gdx "
            "that REMIND writes, and check the list in its execute_unload statement."
        )
    for name, spec in SPECS.items():
        symbol = tables.get(name)
        if symbol is None or (symbol.kind, spec.kind) == ("alias", "set"):
            continue
        numeric = symbol.kind not in ("set", "alias")
        if len(symbol.domain) != len(spec.domain) or numeric == (spec.kind == "set"):
            raise InputError(
                f"{tables.source}: {name} is a {symbol.kind} with {len(symbol.domain)} domains. "
                f"It must be a {spec.kind} over ({', '.join(spec.domain)})."
            )
