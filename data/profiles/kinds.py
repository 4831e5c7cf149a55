"""What a cell holds, and what a column usually does."""

import datetime as dt
import re
from collections import Counter
from enum import Enum, auto
from typing import Any

from remind_dieter.data.numerals import is_missing, is_number
from remind_dieter.data.profiles.dates import is_clock, is_date
from remind_dieter.data.sheets import cell_text

HOUR_LABEL = re.compile(r"[ht](\d{1,6})", re.IGNORECASE)


class Kind(Enum):
    EMPTY = auto()
    NUMBER = auto()
    DATE = auto()
    CLOCK = auto()
    HOUR = auto()  # a label such as h17
    TEXT = auto()


def kind_of(cell: Any) -> Kind:
    if is_missing(cell):
        return Kind.EMPTY
    if is_number(cell):
        return Kind.NUMBER
    text = cell_text(cell).lstrip("'")
    if isinstance(cell, dt.date) or is_date(text):
        return Kind.DATE
    if is_clock(text):
        return Kind.CLOCK
    return Kind.HOUR if HOUR_LABEL.fullmatch(text) else Kind.TEXT


def usual_kinds(rows: list[list[Any]]) -> list[Kind]:
    """What each column holds, judged by rows well below any header."""
    rows = rows[len(rows) // 2 :][:40]
    width = min(Counter(map(len, rows)).most_common(), key=lambda c: -c[1], default=(0, 0))[0]
    kinds = []
    for column in zip(*(cells for cells in rows if len(cells) == width), strict=True):
        counts = Counter(kind for kind in map(kind_of, column) if kind is not Kind.EMPTY)
        kinds.append(counts.most_common(1)[0][0] if counts else Kind.EMPTY)
    return kinds
