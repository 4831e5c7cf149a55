"""Every kind of file with hourly series, as sheets of cells."""

import io
import itertools
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from remind_dieter.data.errors import InputError
from remind_dieter.data.numerals import is_number
from remind_dieter.data.profiles.choices import LOAD, YEAR_LENGTHS
from remind_dieter.data.profiles.names import recognise
from remind_dieter.data.sheets import Row, Sheet, is_workbook, text_sheets, unchecked_sheets
from remind_dieter.data.symbols import Symbol
from remind_dieter.data.text import MEGABYTE

MAX_BYTES = 250 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_PARQUET_CELLS = 30_000_000
_PARQUET, _GDX, _GZIP = b"PAR1", b"GAMSGDX", b"\x1f\x8b"
_HOUR_LABEL = r"(?i)[ht]?0*(\d{1,4})"
_LONGEST_NIGHT, _LONGEST_CALM = 60 * 24, 2 * 24  # hours
_FEWEST_HOURS = 1000  # tells a GDX parameter over hours from one over years


def sheets_of(path: Path, content: bytes) -> list[Sheet]:
    """The kind of file is told by its content, not by its name."""
    if content.startswith(_PARQUET):
        return [_parquet_sheet(content, str(path))]
    if _GDX in content[:64]:
        return _gdx_sheets(path)
    if content.startswith(_GZIP):
        raise InputError(f"{path}: this file is compressed; unpack it first")
    if is_workbook(content):
        return unchecked_sheets(content, str(path))
    check_length(max(content.count(b"\n"), content.count(b"\r")), str(path))
    return [_text_sheet(text_sheets(content, str(path)))]


def check_length(rows: int, name: str) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"{name}: more than the limit of {MAX_ROWS:,} rows; keep only the years needed"
        )


def _text_sheet(splits: list[Sheet]) -> Sheet:
    """The likeliest split, unless it cuts a single column of numbers such as 40 444,5."""
    likeliest = splits[0]
    if likeliest.separator not in (",", " ") or len(splits) == 1:
        return likeliest
    rows = [cells for _, cells in itertools.islice(likeliest.rows(), 200)]
    whole = list(itertools.takewhile(is_number, map(likeliest.separator.join, reversed(rows))))
    if len(whole) < len(rows) / 2:
        return likeliest
    header = rows[-len(whole) - 1] if len(whole) < len(rows) else None
    counts_hours = [cells[0] for cells in rows[:3]] in (["0", "1", "2"], ["1", "2", "3"])
    if counts_hours or (header and len(header) == max(map(len, rows[-len(whole) :])) > 1):
        return likeliest
    return next(sheet for sheet in splits if sheet.separator == "\t")


def _parquet_sheet(content: bytes, name: str) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(content))
        check_length(file.metadata.num_rows, name)
        if file.metadata.num_rows * file.metadata.num_columns > MAX_PARQUET_CELLS:
            raise InputError(
                f"{name}: more than the limit of {MAX_PARQUET_CELLS:,} cells; drop some columns"
            )
        frame = file.read().to_pandas()
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{name}: not a readable Parquet file ({error}); write it again") from None
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    return Sheet(name, partial(_frame_rows, frame))


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    """Line 0 is the header, so that a message's line is the number of the record."""
    yield 0, [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame]
    columns = []
    for _, column in frame.items():
        cells = column if pd.api.types.is_numeric_dtype(column) else column.astype(str)
        columns.append(cells.astype(object).where(column.notna(), "").tolist())
    yield from enumerate(map(list, zip(*columns, strict=True)), start=1)


def _gdx_sheets(path: Path) -> list[Sheet]:
    from remind_dieter.data.gdx import read_gdx  # slow to import

    parameters = [symbol for symbol in read_gdx(path).values() if symbol.kind == "parameter"]
    frames = {s.name: frame for s in parameters if (frame := _by_hour(s, str(path))) is not None}
    if not frames:
        raise InputError(f"{path}: no parameter is indexed by the hours h1 to h8760; add one")
    first = min(1, *(int(frame.index.min()) for frame in frames.values()))
    last = max(int(frame.index.max()) for frame in frames.values())
    hours = range(first, first + _year_length(last + 1 - first))
    return [
        Sheet(f"{path}, symbol {name}", partial(_frame_rows, _with_zeros(frame, hours)))
        for name, frame in frames.items()
    ]


def _by_hour(symbol: Symbol, source: str) -> pd.DataFrame | None:
    """A parameter with one row an hour and a column for each of its other labels."""
    records = symbol.records
    check_length(len(records), source)
    labels = list(records.columns[:-1])
    for label in labels:
        distinct = records[label].unique()
        found = {text: re.fullmatch(_HOUR_LABEL, text) for text in distinct}
        if len(distinct) >= _FEWEST_HOURS and all(found.values()):
            hour = records[label].map(
                {text: int(match[1]) for text, match in found.items() if match}
            )
            name = pd.Series(_telling_name(symbol), index=records.index)
            for other in labels:
                name = name if other == label else name + " " + records[other]
            # NaN is a stored NA, a gap. It must stay apart from an absent record, a zero.
            values = records["value"].astype(object).fillna("NA")
            return values.groupby([hour.rename("hour"), name]).first().unstack()
    return None


def _telling_name(symbol: Symbol) -> str:
    is_demand = re.fullmatch(r"(?i)d(_y(_reg)?)?", symbol.name)  # DIETER's names
    return f"{symbol.name} {LOAD}" if is_demand else symbol.name


def _year_length(last_hour: int) -> int:
    """GDX stores no zeros, so the last night of a solar year is absent."""
    return next((n for n in YEAR_LENGTHS if n - 24 < last_hour <= n), last_hour)


def _with_zeros(frame: pd.DataFrame, hours: range) -> pd.DataFrame:
    """Absent records are zeros, except for load and where a series breaks off: those are gaps."""
    full = frame.reindex(hours)
    for name in full.columns:
        series = recognise(name)[0]
        stored = full[name].dropna().index
        reach = 0 if series == LOAD else _LONGEST_NIGHT if series == "Solar" else _LONGEST_CALM
        if reach:
            near = slice(stored.min() - reach, stored.max() + reach)
            full.loc[near, name] = full.loc[near, name].where(full[name].notna(), 0.0)
    numbers = full.where(full != "NA").astype(float)
    return numbers.set_axis([f"h{hour}" for hour in hours]).rename_axis("hour").reset_index()
