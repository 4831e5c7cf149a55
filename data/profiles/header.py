"""Where a sheet's data start, and what the rows above them say."""

import itertools
import re
from typing import Any

from remind_dieter.data.errors import InputError
from remind_dieter.data.numerals import is_missing
from remind_dieter.data.profiles import vocabulary
from remind_dieter.data.profiles.dates import FIRST_YEAR, LAST_YEAR
from remind_dieter.data.profiles.kinds import Kind, kind_of
from remind_dieter.data.profiles.names import recognise, unit_in
from remind_dieter.data.profiles.vocabulary import words
from remind_dieter.data.sheets import Row, Sheet, cell_text, is_comment

_TIMES = (Kind.DATE, Kind.HOUR, Kind.CLOCK)
_TIME_NAMES = (
    vocabulary.HOUR, vocabulary.PERIOD, vocabulary.TIME, vocabulary.DATE,
    vocabulary.YEAR, vocabulary.MONTH, vocabulary.DAY,
)  # fmt: skip


def first_data_row(rows: list[list[Any]], kinds: list[Kind]) -> int | None:
    """Numbers above it, such as totals or the years that name columns, belong to the header."""
    data = [i for i, cells in enumerate(rows) if _is_data(cells, kinds)]
    data = [i for i in data if i > 40 or not _is_numbered_header(rows, i, kinds)]
    if not data:
        return None
    start = next((i for i in data if _is_sound(rows[i], kinds)), data[0])
    while start - 1 in data:
        start -= 1
    return start - 1 if start > 1 and _is_faulty_first_row(*rows[start - 2 : start]) else start


def _is_sound(cells: list[Any], kinds: list[Kind]) -> bool:
    """Whether a row has its time, or else starts as the others do."""
    times = [p for p, kind in enumerate(kinds) if kind in _TIMES]
    lead = times or [p for p, kind in enumerate(kinds) if kind is Kind.NUMBER]
    return lead[0] < len(cells) and kind_of(cells[lead[0]]) is kinds[lead[0]]


def _is_numbered_header(rows: list[list[Any]], row: int, kinds: list[Kind]) -> bool:
    """Whether a row names columns by numbers, as those of weather years or nodes."""
    cells = list(zip(kinds, map(kind_of, rows[row]), map(cell_text, rows[row]), strict=False))
    texts = [text for _, found, text in cells if found is Kind.NUMBER]
    if any(kind is found and kind in _TIMES for kind, found, _ in cells) or not texts:
        return False
    names = [text for kind, found, text in cells if found is Kind.TEXT and kind is not found]
    if any(_names_time(name) or vocabulary.TIME.search(words(name)) for name in names):
        return True
    if not all(re.fullmatch(r"\d{1,9}(\.0)?", t) for t in texts) or len(set(texts)) < len(texts):
        return False
    numbers = [int(float(text)) for text in texts]
    if any(_fills_header(above, kinds) or _is_data(above, kinds) for above in rows[:row]):
        return False
    has_no_time = cells[0][1] in (Kind.TEXT, Kind.EMPTY) and cells[0][0] in (*_TIMES, Kind.NUMBER)
    return has_no_time or _are_labels(numbers, rows[row + 1 : row + 2])


def _are_labels(numbers: list[int], below: list[list[Any]]) -> bool:
    """Years or 0, 1, 2 with no other name beside them. One year must stand above a share."""
    if not all(FIRST_YEAR <= number <= LAST_YEAR for number in numbers):
        return len(numbers) > 2 and numbers == list(range(len(numbers)))
    is_share = any(re.fullmatch(r"[01]([.,]\d+)?", cell_text(cells[-1])) for cells in below)
    return is_share or any(b - a == 1 for a, b in itertools.pairwise(numbers))


def _fills_header(cells: list[Any], kinds: list[Kind]) -> bool:
    last = max(p for p, kind in enumerate(kinds) if kind is not Kind.EMPTY)
    return not is_comment(cells) and last < len(cells) and kind_of(cells[last]) is Kind.TEXT


def _names_time(name: str) -> bool:
    return any(pattern.fullmatch(words(name)) for pattern in _TIME_NAMES)


def _is_data(cells: list[Any], kinds: list[Kind]) -> bool:
    """Whether a row has a time, or numbers, where the rows further down have them."""
    if is_comment(cells) or sum(not is_missing(cell) for cell in cells[:50]) < min(len(kinds), 1):
        return False
    pairs = [(kind, kind_of(cell)) for kind, cell in zip(kinds, cells, strict=False)]
    numbers = [found for kind, found in pairs if kind is Kind.NUMBER]
    times = [kind is found for kind, found in pairs if kind in (Kind.DATE, Kind.HOUR)]
    if times:
        return len(cells) > 1 and (all(times) or (Kind.NUMBER in numbers and _mostly(pairs)))
    return Kind.NUMBER in numbers and _mostly(pairs) and 2 * len(cells) > len(kinds)


def _mostly(pairs: list[tuple[Kind, Kind]]) -> bool:
    """One faulty cell does not make a header of a row, unless all else in it is empty."""
    return 2 * sum(kind is found for kind, found in pairs) > len(pairs) or all(
        found in (kind, Kind.EMPTY) for kind, found in pairs
    )


def _is_faulty_first_row(header: list[Any], cells: list[Any]) -> bool:
    """Whether the row below a header holds gaps or slips, rather than more of the header."""
    no_units = all(cell_text(cell) in ("", "-") for cell in cells)
    if no_units or is_comment(cells) or len(header) != len(cells):
        return False
    slips = (is_missing(cell) or re.match(r"\W*\d|#|inf$|\w+ \d+$", str(cell)) for cell in cells)
    return all(slips) and any(recognise(str(name))[0] for name in header)


def read_header(sheet: Sheet, above: list[Row], kinds: list[Kind]) -> tuple[list[str], str]:
    """Column names and title. Names may take several rows, as those of region and unit."""
    rows = [_header_cells(cells, sheet.separator) for _, cells in above]
    title = [(sheet.separator or " ").join(row) for row in rows]
    numbers = [i for i, kind in enumerate(kinds) if kind is Kind.NUMBER]
    candidates = [i for i, row in enumerate(rows) if _may_be_header(row, above[i][1], kinds)]
    if not candidates:
        return [""] * len(kinds), "\n".join(title)
    last = candidates[-1]
    numbers = [i for i in numbers if i >= len(rows[last]) or not _names_time(rows[last][i])]
    if len(numbers) > 1 and all(cell.isdecimal() for cell in rows[last][numbers[0] :]):
        # "Technology, Onshore wind" speaks of all the years below it, not of the first.
        candidates = [i for i in candidates if i == last or any(rows[i][numbers[1] :])]
    if any(kind is not Kind.EMPTY for kind in kinds[len(rows[last]) :]):
        raise InputError(
            f"{sheet.name}, line {above[last][0]}: the header has {len(rows[last])} cells and the "
            f"rows have {len(kinds)}; name every column, and do not use '{sheet.separator}' both "
            "between cells and within them"
        )
    empty = [i for i, kind in enumerate(kinds) if kind is Kind.EMPTY]
    taken = next(
        (
            candidates[-count:]
            for columns in (numbers + empty, numbers)
            for count in range(1, len(candidates) + 1)
            if _tells_apart(_joined([rows[i] for i in candidates[-count:]]), columns)
        ),
        [candidates[-2] if _is_below_names(rows, candidates, numbers) else last],
    )
    taken = sorted({*taken, *(i for i in candidates if _is_unit_row(rows[i], numbers))})
    names = _joined([rows[i] for i in taken])
    names += [""] * (len(kinds) - len(names))
    return names, "\n".join(text for i, text in enumerate(title) if i not in taken)


def _header_cells(cells: list[Any], separator: str | None) -> list[str]:
    texts = [" ".join(cell_text(cell).split()) for cell in cells]
    texts = [re.sub(r"^(\d+)\.0$", r"\1", text) for text in texts]
    texts[0] = texts[0].lstrip("# ")
    return texts[1:] if separator == " " and not texts[0] else texts


def _may_be_header(row: list[str], cells: list[Any], kinds: list[Kind]) -> bool:
    filled = sum(kind is not Kind.EMPTY for kind in kinds)
    if is_comment(cells):
        return len(row) == len(kinds) and any(recognise(name)[0] for name in row[filled > 1 :])
    return filled == 1 or any(row[1:])


def _is_below_names(rows: list[list[str]], candidates: list[int], numbers: list[int]) -> bool:
    """Whether the header's last row holds only units, of names that say nothing by themselves."""
    if len(candidates) < 2 or not numbers:
        return False
    above, row = (rows[i] for i in candidates[-2:])
    if len(above) != len(row) or len(row) < 2 or (len(row[0]) > 1 and _names_time(row[0])):
        return False
    return all(above[i] and (is_missing(row[i]) or unit_in(row[i])) for i in numbers)


def _is_unit_row(row: list[str], numbers: list[int]) -> bool:
    cells = [cell for i, cell in enumerate(row) if i in numbers and not is_missing(cell)]
    return any(map(unit_in, cells)) and all(len(cell) <= len("[MWh/h]") for cell in cells)


def _joined(rows: list[list[str]]) -> list[str]:
    columns = itertools.zip_longest(*rows, fillvalue="")
    return [" ".join(filter(None, parts)) for parts in columns]


def _tells_apart(names: list[str], numbers: list[int]) -> bool:
    known = [name for i, name in enumerate(names) if i in numbers and recognise(name)[0]]
    return len(set(known)) == len(known) > 0
