"""CSV files and workbooks as numbered rows of cells."""

import csv
import io
import itertools
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Self
from xml.etree import ElementTree

from remind_dieter.data.errors import InputError
from remind_dieter.data.text import MEGABYTE, decode, plain_characters

Row = tuple[int, list[Any]]

SEPARATORS = ("\t", ";", "|", ",", " ")
HEADER_WITHIN = 100  # rows from the top
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_WORKBOOK_CELLS = 30_000_000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED_ARCHIVE = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError)
_SAMPLE_LINES = 200
_TOO_LARGE = (
    f": a sheet spans more than the limit of {MAX_WORKBOOK_CELLS:,} cells; "
    "copy the table to a new workbook"
)
# A spreadsheet's errors, such as #N/A and #DIV/0!, are cells and not comments.
_COMMENT = re.compile(r"\s*#(?!N/?[AV]\b|[A-Z/0]{3,9}[!?]|#{3,}[,;\t])")
_NO_RESULT = re.compile(
    rb'<c r="(\w+)"[^>]*(?: t="e"[^>]*>(?!(?:<f.{0,500}?</f>)?<v>#N/A)'
    rb'|(?<! t="str")><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)


@dataclass(frozen=True)
class Sheet:
    """A text file or one sheet of a workbook. Cells are text, or a workbook's numbers and dates."""

    name: str
    rows: Callable[[], Iterator[Row]]  # with their line numbers; empty rows are left out
    separator: str | None = None
    fault: str = ""  # why the rows cannot be trusted, to follow the name

    def checked(self) -> Self:
        if self.fault:
            raise InputError(self.name + self.fault)
        return self


def is_comment(cells: list[Any]) -> bool:
    return isinstance(cells[0], str) and "#" in cells[0] and bool(_COMMENT.match(cells[0]))


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def candidate_sheets(content: bytes, name: str) -> list[Sheet]:
    """A workbook's sheets, unchecked, or the ways to split a text file."""
    split = unchecked_sheets if is_workbook(content) else text_sheets
    return split(content, name)


def text_sheets(content: bytes, name: str) -> list[Sheet]:
    """The file split at each separator that it may have, the likeliest first."""
    lines = decode(content, name).split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):
        lines[0], separators = "", [declared[1]]
    else:
        filled = (line for line in lines if line.strip() and not _COMMENT.match(line))
        sample = [re.sub('"[^"]*"', "", line) for line in itertools.islice(filled, _SAMPLE_LINES)]
        separators = sorted(SEPARATORS, key=partial(_regularity, sample), reverse=True)
    return [Sheet(name, partial(_split, lines, each, name), each) for each in separators]


def _regularity(lines: list[str], separator: str) -> tuple[float, bool]:
    """The share of lines with the usual number of cells, up to 0.6, and if the header is one."""
    counts = Counter(line.strip(" ").count(separator) for line in lines)
    times, usual = max(((n, count) for count, n in counts.items() if count), default=(0, -1))
    header = next((line for line in lines[::-1] if not re.search(r"\d", line)), "")
    return min(times / max(len(lines), 1), 0.6), header.strip(" ").count(separator) == usual


def _split(lines: list[str], separator: str, name: str) -> Iterator[Row]:
    numbered = enumerate(lines, start=1)
    nothing = separator + ' \t"\xa0'
    for number, line in numbered:
        if not line.strip(nothing):
            continue
        if '"' not in line or _COMMENT.match(line):
            yield number, line.split(None if separator == " " else separator)
        else:
            following = (text for _, text in numbered)
            yield number, _split_quoted(line, following, separator, f"{name}, line {number}")


def _split_quoted(line: str, following: Iterator[str], separator: str, place: str) -> list[str]:
    def pieces() -> Iterator[str]:
        yield line
        for text in itertools.islice(following, 20):  # a cell may hold a few line breaks
            yield "\n" + text
        raise csv.Error

    try:
        cells = next(csv.reader(pieces(), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(f'{place}: a quote (") is not closed; close or remove it') from None
    return cells


def unchecked_sheets(content: bytes, name: str) -> list[Sheet]:
    """The visible sheets, for a reader that needs only some to be sound."""
    import python_calamine as calamine

    try:
        faults = _archive_faults(content, name) if content.startswith(_ZIP) else {}
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        visible = calamine.SheetVisibleEnum.Visible
        tables = {
            sheet.name: []
            if faults.get(sheet.name) == _TOO_LARGE
            else book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in book.sheets_metadata
            if sheet.visible == visible and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        }
    except (calamine.CalamineError, ElementTree.ParseError, *_DAMAGED_ARCHIVE) as error:
        raise InputError(
            f"{name}: not a readable workbook ({error}); unpack it if it is an archive, "
            "or save it again as XLSX or CSV, without a password"
        ) from None
    return [
        Sheet(
            name if len(tables) == 1 else f"{name}, sheet {title}",
            partial(_filled, table),
            fault=faults.get(title, ""),
        )
        for title, table in tables.items()
    ]


def _archive_faults(content: bytes, name: str) -> dict[str, str]:
    """By sheet: what would fill the memory, and formulas that would pass for empty cells."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{name}: unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB; "
                "keep only what is needed"
            )
        members = [m for m in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", m)]
        faults = {member: fault for member in members if (fault := _fault(archive.read(member)))}
        files = _sheet_files(archive) if faults else {}
    for member in faults.keys() - files.values():
        raise InputError(name + faults[member])
    return {title: faults.get(member, "") for title, member in files.items()}


def _sheet_files(archive: zipfile.ZipFile) -> dict[str, str]:
    parts = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    if not set(parts) <= set(archive.namelist()):
        return {}
    book, links = (ElementTree.fromstring(archive.read(part)) for part in parts)
    targets = {link.get("Id"): link.get("Target", "").rpartition("/")[2] for link in links}
    return {
        sheet.get("name", ""): f"xl/worksheets/{targets.get(link)}"
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }


def _fault(xml: bytes) -> str:
    if extent := re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', xml[:2000]):
        columns = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(extent[1])))
        if columns * int(extent[2]) > MAX_WORKBOOK_CELLS:
            return _TOO_LARGE
    if (b"</f>" in xml or b't="e"' in xml) and (cell := _NO_RESULT.search(xml)):
        return (
            f", cell {cell[1].decode()}: the formula has an error or no stored result; "
            "open the workbook, correct the cell and save it"
        )
    return ""


def _filled(table: list[list[Any]]) -> Iterator[Row]:
    for number, cells in enumerate(table, start=1):
        if any(not isinstance(cell, str) or cell.strip() for cell in cells):
            yield number, cells


def cell_text(cell: Any) -> str:
    """A cell as the text that a spreadsheet shows: 2020, not 2020.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell).strip()
    return text if text.isascii() else plain_characters(text).replace("\xa0", " ").strip()
