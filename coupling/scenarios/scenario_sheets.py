"""Finds a row in one of the original's scenario sheets, scenario_config*.csv."""

import itertools
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from remind_dieter.data.errors import InputError
from remind_dieter.data.sheets import (
    HEADER_WITHIN,
    Sheet,
    candidate_sheets,
    cell_text,
    is_comment,
    is_workbook,
)
from remind_dieter.data.text import read_bytes
from remind_dieter.data.validation import fold, listing, suggest

ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
TITLE, START, PARENT = "title", "start", "copyConfigFrom"
_WITH_TITLE = re.compile(rf"(.*?(?:{'|'.join(map(re.escape, ENDINGS))})):([^/\\]*)", re.I | re.S)
_SEPARATOR_ROW = re.compile(r"__|[\W_]*$")


@dataclass(frozen=True)
class SheetRow:
    """`cells` are the filled ones, by the column's name as the sheet spells it."""

    place: str
    cells: dict[str, str]
    faults: tuple[str, ...] = ()

    def get(self, column: str, default: str = "") -> str:
        return next((v for name, v in self.cells.items() if fold(name) == fold(column)), default)


def split_title(source: str) -> tuple[str, str | None]:
    """The file and the title in `sheet.csv:TITLE`."""
    match = _WITH_TITLE.fullmatch(source)
    return (match[1], match[2].strip() or None) if match else (source, None)


def read_row(path: Path, title: str | None) -> SheetRow:
    """Without a title: the only row, or the only one with start = 1."""
    rows = list(_rows(*_find_header(path)))
    return _inheriting(_titled(str(path), rows, title) if title else _started(path, rows), rows)


def _inheriting(row: SheetRow, rows: list[SheetRow]) -> SheetRow:
    """As in REMIND's start scripts, an empty cell takes the value of the row in copyConfigFrom."""
    lineage = [row]
    while parent := _parent(lineage[-1], rows):
        if parent in lineage:
            circle = " -> ".join(each.get(TITLE) for each in [*lineage, parent])
            raise InputError(
                f"{lineage[-1].place}, column {PARENT}: the rows copy from each other in a "
                f"circle ({circle}); clear one of these cells"
            )
        lineage.append(parent)
    cells = {name: text for each in reversed(lineage) for name, text in each.cells.items()}
    # Of two columns with one name, the nearest row's counts.
    nearest = {fold(name): name for each in reversed(lineage) for name in each.cells}
    return SheetRow(row.place, {name: cells[name] for name in nearest.values()})


def _parent(row: SheetRow, rows: list[SheetRow]) -> SheetRow | None:
    for fault in row.faults:
        raise InputError(f"{row.place}: {fault}")
    title = row.get(PARENT)
    return _titled(f"{row.place}, column {PARENT}", rows, title) if title else None


def _find_header(path: Path) -> tuple[Sheet, int, list[str]]:
    """A text file is split at its likeliest separator that sets the title's column apart."""
    content = read_bytes(path)
    headers = filter(None, map(_header, candidate_sheets(content, str(path))))
    if (first := next(headers, None)) is None:
        raise InputError(
            f"{path}: no column is called '{TITLE}'; give a scenario sheet, or a TOML file"
        )
    if is_workbook(content) and (second := next(headers, None)):
        raise InputError(f"{second[0].name}: a second sheet with scenarios; keep only one")
    return first[0].checked(), *first[1:]


def _header(sheet: Sheet) -> tuple[Sheet, int, list[str]] | None:
    for line, cells in itertools.islice(sheet.rows(), HEADER_WITHIN):
        if not is_comment(cells) and TITLE in map(fold, cells):
            return sheet, line, [cell_text(cell) for cell in cells]
    return None


def _rows(sheet: Sheet, header_line: int, header: list[str]) -> Iterator[SheetRow]:
    for line, cells in sheet.rows():
        if line <= header_line or is_comment(cells):
            continue
        pairs = itertools.zip_longest(header, map(cell_text, cells), fillvalue="")
        filled = [(name, value) for name, value in pairs if value]
        named = {name: value for name, value in filled if name}
        row = SheetRow(f"{sheet.name}, line {line}", named, _faults(filled, header, cells))
        if not _SEPARATOR_ROW.match(row.get(TITLE)) and fold(row.get(TITLE)) != TITLE:
            yield row


def _faults(filled: list[tuple[str, str]], header: list[str], cells: list) -> tuple[str, ...]:
    if any(map(cell_text, cells[len(header) :])):
        remedy = "put quotes round a cell that holds the separator"
        return (f"{len(cells)} cells under a header of {len(header)}; {remedy}",)
    values = {fold(name): value for name, value in filled}
    return tuple(
        f"there are two columns '{name}' with different values; keep one"
        for name, value in filled
        if name and values[fold(name)] != value
    )


def _titled(place: str, rows: list[SheetRow], title: str) -> SheetRow:
    """Titles may differ in letter case alone, so the exact spelling goes first."""
    found = [row for row in rows if row.get(TITLE) == title]
    found = found or [row for row in rows if fold(row.get(TITLE)) == fold(title)]
    if not found:
        remedy = suggest(title, (row.get(TITLE) for row in rows)) if rows else "add one"
        raise InputError(f"{place}: no row has the title '{title}'; {remedy}")
    if len(found) > 1:
        raise InputError(f"{found[1].place}: a second row with the title '{title}'; rename one")
    return found[0]


def _started(path: Path, rows: list[SheetRow]) -> SheetRow:
    if not rows:
        raise InputError(f"{path}: there is no scenario below the header; add a row")
    started = [row for row in rows if re.fullmatch(r"1([.,]0*)?", _start(row, rows))]
    if len(rows) == 1 or len(started) == 1:
        return (started or rows)[0]
    raise InputError(
        f"{path}: {len(started) or 'no'} rows have start = 1; name one as {path.name}:TITLE, "
        f"from {listing(row.get(TITLE) for row in started or rows)}"
    )


def _start(row: SheetRow, rows: list[SheetRow]) -> str:
    """It is inherited like any cell. A fault in another row is no reason to refuse this one."""
    with suppress(InputError):
        row = _inheriting(row, rows)
    return row.get(START)
