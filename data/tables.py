"""The models' small input tables, as CSV or XLSX from any spreadsheet."""

import itertools
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from remind_dieter.data import numerals
from remind_dieter.data.errors import InputError
from remind_dieter.data.sheets import (
    HEADER_WITHIN,
    Row,
    Sheet,
    candidate_sheets,
    cell_text,
    is_comment,
    is_workbook,
)
from remind_dieter.data.text import read_bytes
from remind_dieter.data.validation import fold, listing, refuse, suggest

MAX_ROWS = 100_000
_TOTALS = ("total", "sum", "summe", "gesamt")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_TWO_WAYS_REMEDY = "remove the thousands mark, or add a 0 to the decimals"


def read_table(
    path: Path,
    text_columns: Sequence[str],
    number_columns: Sequence[str],
    optional: Collection[str] = (),
) -> pd.DataFrame:
    """The table, indexed by `line`. Further columns are kept as text, with names in lower case.

    Empty cells are "" or NaN, and so is all of an `optional` column that the file lacks.
    """
    wanted = [*text_columns, *number_columns]
    wanted += [name for name in optional if name not in wanted]
    sheet, header_line, header = _find_header(Path(path), wanted)
    rows = _body(sheet, header_line, header)
    place = f"{sheet.name}, line {header_line}"
    refuse(_header_problems(place, header, wanted, optional))
    problems = list(_row_problems(sheet, header, rows))
    cells = {name: _column(rows, header, name) for name in [*wanted, *filter(None, header)]}
    marks = _file_marks(sheet, [cells[name] for name in number_columns])
    columns: dict[str, Any] = {}
    for name, column in cells.items():
        if name in number_columns:
            columns[name], faults = numerals.read_numbers(column, marks, _TWO_WAYS_REMEDY)
            faults |= _percent_problems(name, column, cells.get("unit"))
            problems += [(rows[i][0], f", column {name}: {text}") for i, text in faults.items()]
        else:
            columns[name] = pd.array([_plain_text(cell) for cell in column], dtype=str)
    refuse([f"{sheet.name}, line {line}{text}" for line, text in sorted(problems)])
    return pd.DataFrame(columns, index=pd.Index([line for line, _ in rows], int, name="line"))


def spreadsheet_safe(text: str) -> str:
    """Text for a CSV cell that no spreadsheet takes for a formula. `read_table` undoes it."""
    return "'" + text if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def _plain_text(cell: Any) -> str:
    text = cell_text(cell)
    return text[1:] if text[:1] == "'" and text[1:].startswith(_FORMULA_STARTS) else text


def _find_header(path: Path, wanted: list[str]) -> tuple[Sheet, int, list[str]]:
    """The sheet, or way to split the file, and the row in which most of the columns are named."""
    content = read_bytes(path)
    spelling = {fold(name): name for name in wanted}
    found = []
    for sheet in candidate_sheets(content, str(path)):
        rows = itertools.islice(sheet.rows(), HEADER_WITHIN)
        score, line, names = _best_row(rows, spelling)
        found.append((score, sheet, line, [spelling.get(name, name) for name in names]))
        if sheet.separator and score >= len(wanted):
            break
    best = max((score for score, *_ in found), default=0)
    for score, sheet, *_ in found:
        if score == best:
            sheet.checked()
    if best <= 0:
        raise InputError(f"{path}: no header found; the first row must name {listing(wanted)}")
    winners = [entry[1:] for entry in found if entry[0] == best]
    if len(winners) > 1 and is_workbook(content):
        raise InputError(f"{winners[1][0].name}: a second sheet with this table; keep only one")
    return winners[0]


def _best_row(rows: Iterable[Row], wanted: Collection[str]) -> tuple[float, int, list[str]]:
    best: tuple[float, int, list[str]] = (0, 0, [])
    for line, cells in rows:
        names = [fold(cell_text(cell).lstrip("#")) for cell in cells]
        # A comment may be the header, as NumPy writes it, but a plain row is preferred.
        score = len(set(names).intersection(wanted)) - (0.5 if is_comment(cells) else 0)
        if score > best[0]:
            best = (score, line, names)
        if score == len(wanted):
            break
    return best


def _body(sheet: Sheet, header_line: int, header: list[str]) -> list[Row]:
    def repeats_header(cells: list[Any]) -> bool:
        return all(fold(cell) == fold(name) for cell, name in zip(cells, header, strict=False))

    rows = (
        (line, cells)
        for line, cells in sheet.rows()
        if line > header_line and not is_comment(cells) and not repeats_header(cells)
    )
    body = list(itertools.islice(rows, MAX_ROWS + 1))
    if len(body) > MAX_ROWS:
        raise InputError(f"{sheet.name}: more than the limit of {MAX_ROWS:,} rows; shorten it")
    while len(body) > 1 and _is_footer(body[-1][1]):
        body.pop()
    return body


def _is_footer(cells: list[Any]) -> bool:
    """A remark such as "Source: ...", or a row of totals with no other label."""
    filled = [cell_text(cell) for cell in cells if not numerals.is_missing(cell)] or [""]
    if fold(filled[0]).rstrip(":") in _TOTALS:
        return all(map(numerals.is_number, filled[1:]))
    return len(filled) == 1 and ": " in filled[0]


def _header_problems(
    place: str, header: list[str], wanted: list[str], optional: Collection[str]
) -> list[str]:
    twice = sorted({name for name in header if name and header.count(name) > 1})
    problems = [f"{place}: there are two columns '{name}'; keep one" for name in twice]
    absent = [name for name in wanted if name not in header]
    others = [name for name in header if name and name not in wanted]
    for name in absent:
        misspelt = [other for other in others if suggest(other, wanted).endswith(f"'{name}'?")]
        if misspelt:
            problems.append(f"{place}: column '{misspelt[0]}' is not known; did you mean '{name}'?")
        elif name not in optional:
            problems.append(f"{place}: column '{name}' is missing; add it")
    return problems


def _row_problems(sheet: Sheet, header: list[str], rows: list[Row]) -> Iterable[tuple[int, str]]:
    """Rows whose cells have slipped, as they do after a decimal comma between commas."""
    width = max(position for position, name in enumerate(header, start=1) if name)
    usual = max(len(header), min((len(cells) for _, cells in rows), default=0))
    for line, cells in rows:
        beyond = sheet.separator and any(cell.strip() for cell in cells[width : len(cells)])
        if len(cells) > usual or (beyond and len(cells) > len(header)):
            remedy = f"put quotes round a cell that holds a '{sheet.separator}'"
            yield line, f": {len(cells)} cells under a header of {len(header)}; {remedy}"


def _column(rows: list[Row], header: list[str], name: str) -> list[Any]:
    if name not in header:
        return [""] * len(rows)
    position = header.index(name)
    return [cells[position] if position < len(cells) else "" for _, cells in rows]


def _file_marks(sheet: Sheet, columns: list[list[Any]]) -> set[str]:
    cells = list(itertools.chain.from_iterable(columns))
    marks = numerals.decimal_marks(cells)
    if not marks and sheet.separator == "," and not any("," in cell for cell in cells):
        return {numerals.POINT}  # plain CSV
    return marks


def _percent_problems(name: str, cells: list[Any], units: list[Any] | None) -> dict[int, str]:
    """5% is 0.05, unless the table counts in per cent already: then it might be 5."""
    return {
        position: f"'{cell}' is in per cent already; remove the % sign"
        for position, cell in enumerate(cells)
        if isinstance(cell, str) and "%" in cell
        if any(sign in fold(f"{name}{units and units[position]}") for sign in ("%", "cent"))
    }
