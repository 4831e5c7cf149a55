"""One symbol's records as CSV that survives a spreadsheet: labels stay text, EPS stays EPS."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from remind_dieter.data import numerals
from remind_dieter.data.errors import InputError
from remind_dieter.data.sheets import HEADER_WITHIN, Row, Sheet, is_comment, text_sheets
from remind_dieter.data.symbols import EPS, NA, UNDF, is_eps, is_na
from remind_dieter.data.text import MEGABYTE, read_bytes
from remind_dieter.data.validation import fold, refuse

MAX_BYTES = 1000 * MEGABYTE
GUARD = "'"
_SPECIAL = {"EPS": EPS, "NA": NA, "UNDF": UNDF, "INF": np.inf, "+INF": np.inf, "-INF": -np.inf}
_MONTHS = "jan|feb|mar|mär|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
# A spreadsheet leaves whole numbers and words alone, unless a word is a truth value or a date.
_LEFT_ALONE = re.compile(
    rf"0|[1-9][0-9]{{0,10}}|(?!(?:true|false|wahr|falsch)$|(?:{_MONTHS})\w*[-./ ]?\d)[^\W\d].*",
    re.IGNORECASE | re.DOTALL,
)
_REFORMATTED = re.compile(r"|\d{1,3}(?:[\s,.]\d{3})+(?:[.,]0+)?|\d+[.,]0+|\d[.,]\d+[eE]\+\d+")
_FREE_TEXT = ("element_text", "subtype", "domain", "description")


def write_csv(path: Path, records: pd.DataFrame) -> None:
    columns = [
        _number_cells(column.to_numpy()) if column.dtype == float else _text_cells(column)
        for _, column in records.items()
    ]
    # With the byte-order mark, Excel reads UTF-8; ASCII needs none, and scripts prefer none.
    plain = all(cell.isascii() for cells in columns for cell in set(cells))
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(records.columns)
        writer.writerows(zip(*columns, strict=True))


def read_csv(path: Path, texts: Sequence[str], numbers: Sequence[str]) -> list[Iterable]:
    """The columns of these names, in this order."""
    sheet, header, body = _find_table(path, [*texts, *numbers])
    rows = [(line, cells) for line, cells in body if not is_comment(cells)]
    refuse(
        [
            f"{path}, line {line}: more cells than the header has; put quotes round a cell "
            f"that holds a '{sheet.separator}'"
            for line, cells in rows
            if any(cell.strip() for cell in cells[len(header) :])
        ]
    )

    def cells_of(name: str) -> list[str]:
        position = header.index(fold(name))
        return [cells[position].strip() if position < len(cells) else "" for _, cells in rows]

    labels = [[_unguarded(cell) for cell in cells_of(name)] for name in texts]
    columns = {name: cells_of(name) for name in numbers}
    lines = [line for line, _ in rows]
    for name in (name for name in texts if name not in _FREE_TEXT):
        _check_labels(path, name, lines, cells_of(name))
    # Ours always has a decimal point, and a scalar's file shows no separator to suggest otherwise.
    scalar = len(header) == 1 and not any("," in cells[0] for _, cells in rows)
    values = _number_columns(path, lines, columns, scalar or sheet.separator == ",")
    return [*labels, *values]


def _text_cells(column: pd.Series) -> list[str]:
    cells = {text: _guarded(text) for text in column.unique()}
    return [cells[text] for text in column.tolist()]


def _guarded(text: str) -> str:
    """A guard at the end keeps a last blank, which is trimmed from any other cell."""
    start = "" if not text or _LEFT_ALONE.fullmatch(text) else GUARD
    return start + text + (GUARD if text.rstrip(GUARD)[-1:].isspace() else "")


def _unguarded(cell: str) -> str:
    text = cell.removeprefix(GUARD)
    return text[:-1] if text.rstrip(GUARD)[-1:].isspace() else text


def _number_cells(values: np.ndarray) -> list[str]:
    cells = np.array([repr(value) for value in values.tolist()], dtype=object)
    cells[np.isnan(values)] = "UNDF"
    cells[is_na(values)] = "NA"
    cells[is_eps(values)] = "EPS"
    cells[values == np.inf] = "INF"
    cells[values == -np.inf] = GUARD + "-INF"  # would be a formula
    return cells.tolist()


def _check_labels(path: Path, name: str, lines: list[int], cells: list[str]) -> None:
    """A year that a spreadsheet formatted as 2,030 or 2030.0 would silently be another label."""
    doubtful = {cell for cell in set(cells) if _REFORMATTED.fullmatch(cell)}
    refuse(
        [
            f"{path}, line {line}, {name}: '{cell}' is no label; write a whole number as in 2030, "
            f"or start the cell with {GUARD} to keep it as it is"
            for line, cell in zip(lines, cells, strict=True)
            if cell in doubtful
        ]
    )


def _find_table(path: Path, names: list[str]) -> tuple[Sheet, list[str], Iterator[Row]]:
    sheets = text_sheets(read_bytes(path, MAX_BYTES), str(path))
    if len(names) == 1:  # in a scalar's file, 0,5 is a number and not two cells
        sheets.sort(key=lambda sheet: sheet.separator != ";")
    for sheet in sheets:
        rows = sheet.rows()
        for _, cells in itertools.islice(rows, HEADER_WITHIN):
            header = [fold(cell) for cell in cells]
            while header and not header[-1]:
                header.pop()
            if all(header.count(fold(name)) == 1 for name in names):
                return sheet, header, rows
    raise InputError(f"{path}: no header found; the first row must name {', '.join(names)}, once")


def _number_columns(
    path: Path, lines: list[int], columns: dict[str, list[str]], point_is_usual: bool
) -> list[np.ndarray]:
    marks = numerals.decimal_marks(itertools.chain.from_iterable(columns.values()))
    if not marks and point_is_usual:
        marks = {numerals.POINT}
    arrays, problems = [], []
    for name, cells in columns.items():
        values, faults = _read_numbers(cells, marks)
        arrays.append(values)
        problems += [f"{path}, line {lines[i]}, {name}: {text}" for i, text in faults.items()]
    refuse(problems)
    return arrays


def _read_numbers(cells: list[str], marks: set[str]) -> tuple[np.ndarray, dict[int, str]]:
    words = (numerals.tidy(cell).upper() for cell in cells)
    special = {position: _SPECIAL[word] for position, word in enumerate(words) if word in _SPECIAL}
    plain = ["0" if position in special else cell for position, cell in enumerate(cells)]
    values, faults = numerals.read_numbers(plain, marks, "add a 0 to the decimals")
    for position in np.flatnonzero(np.isnan(values)).tolist():
        faults.setdefault(position, "no value; write a number, EPS or NA, or remove the row")
    values[list(special)] = list(special.values())
    return values, faults
