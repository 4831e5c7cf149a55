"""The choice of a column for each series."""

import difflib
from collections.abc import Iterable
from pathlib import Path

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles import names
from remind_dieter.data.profiles.choices import SERIES, ProfileChoices
from remind_dieter.data.profiles.columns import Column
from remind_dieter.data.validation import fold, listing, suggest


def is_needed(name: str, choices: ProfileChoices) -> bool:
    asked = (selector.rpartition(":")[2] for selector in choices.selectors.values())
    return bool(names.recognise(name)[0]) or any(_has_words(name, each) for each in asked)


def choose(series: str, columns: list[Column], choices: ProfileChoices) -> list[Column]:
    """The series' column, or one from each file that holds a part of it; none if there is none."""
    selector = choices.selectors.get(series)
    if selector is None:
        found = _best(series, _free(series, columns, choices), choices)
    elif selector.casefold() == "none" and series in SERIES:
        return []
    else:
        found = _selected(selector, columns)
        if not found:
            raise _no_such_column(series, columns, choices)
        found = (len(found) > 1 and _best(series, found, choices)) or found
    if choices.year and len(found) > 1:
        found = [column for column in found if choices.year in column.keys.split()] or found
    _check_one_each(series, found)
    return found


def _no_such_column(series: str, columns: list[Column], choices: ProfileChoices) -> InputError:
    known = dict.fromkeys(column.name for column in columns)
    if selector := choices.columns.get(series):
        remedy = suggest(selector, known)
        return InputError(f"--column {series}={selector}: there is no such column; {remedy}")
    return InputError(
        f"{listing(dict.fromkeys(column.path.name for column in columns))}: there is no column "
        f"'{series}', only {listing(map(repr, known))}; add a file that holds it with --profiles"
    )


def _free(series: str, columns: list[Column], choices: ProfileChoices) -> list[Column]:
    """The columns that the user has not given to another series.

    An extra column also serves a usual series, if the files hold other usual ones but not that.
    """
    taken = _asked_for(columns, choices.columns.values())
    free = [column for column in columns if column not in taken]
    extra = _asked_for(columns, choices.extra)
    unnamed = [column for column in free if column not in extra]
    held = {column.meaning[0] for column in unnamed} | choices.columns.keys()
    is_only = sum(column.meaning[0] == series for column in free) == 1
    return free if is_only and held.intersection(SERIES) else unnamed


def _asked_for(columns: list[Column], selectors: Iterable[str]) -> list[Column]:
    matches = (_selected(selector, columns) for selector in selectors)
    return [found[0] for found in matches if len(found) == 1]


def _selected(selector: str, columns: list[Column]) -> list[Column]:
    """By name, by position or by words of the name, with an optional FILE: in front."""
    file, _, rest = selector.rpartition(":")
    if in_file := [column for column in columns if column.path.name == Path(file).name]:
        columns, selector = in_file, rest
    columns = [column for column in columns if column.position in column.grid.cells]
    return (
        [column for column in columns if column.name == selector]
        or [column for column in columns if fold(column.name) == fold(selector)]
        or [column for column in columns if str(column.position + 1) == selector]
        or [column for column in columns if _has_words(column.name, selector)]
    )


def _has_words(name: str, selector: str) -> bool:
    wanted = set(names.words(selector).split())
    return bool(wanted) and wanted <= set(names.words(name).split())


def _best(series: str, columns: list[Column], choices: ProfileChoices) -> list[Column]:
    def rank(column: Column) -> float:
        if series in choices.capacities_mw and column.meaning[1] == names.GENERATION:
            return names.PLAIN - 1
        return column.meaning[1] - 0.5 * names.says_availability(column.name)

    found = [c for c in columns if c.meaning[0] == series and c.position in c.grid.cells]
    found = [c for c in found if not c.is_empty() and not _is_all_wind(c, columns)]
    found = [column for column in found if rank(column) == min(map(rank, found))]
    exact = [column for column in found if fold(column.name) == fold(series)]
    return [c for c in found if c in exact or all(c.grid is not e.grid for e in exact)]


def _is_all_wind(column: Column, columns: list[Column]) -> bool:
    """Beside an offshore column, plain "wind" may be the sum of both."""
    beside = (other for other in columns if other.grid is column.grid)
    is_plain = column.meaning[1] == names.ANY_WIND
    return is_plain and any(other.meaning[0] == "Wind_off" for other in beside)


def _check_one_each(series: str, found: list[Column]) -> None:
    grids = {column.grid for column in found}
    in_parts = len(grids) == len(found) and all(column.timeline.stamps for column in found)
    if len(found) > 1 and not in_parts:
        files = {column.path for column in found}
        options = [f"'{c.path.name}:{c.name}'" if len(files) > 1 else f"'{c.name}'" for c in found]
        if len(set(options)) < len(options):
            options = [f"{c.position + 1} ('{c.name}' in {c.grid.source})" for c in found]
        raise InputError(
            f"{listing(sorted(files))}: {len(found)} columns could be {series}: "
            f"{listing(options)}; choose one with --column {series}=NAME"
        )


def check_spelling(series: str, unused: list[Column]) -> None:
    """A misspelt name must not pass for a country without offshore wind."""
    for column in unused:
        if difflib.SequenceMatcher(None, fold(column.name), fold(series)).ratio() > 0.8 and (
            column.meaning[0] is None or column.meaning[1] == names.ANY_WIND
        ):
            raise InputError(
                f"{column.place}: not a known series; did you mean '{series}'? Rename it, or "
                f"give --column {series}='{column.name}' or --column {series}=none"
            )
