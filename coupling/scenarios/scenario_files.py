"""Reads scenarios: shipped, TOML or a row of a sheet, with `extends` and single keys on top."""

import os
from collections.abc import Iterator, Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

from remind_dieter.coupling.scenarios.scenario import NONE, SHIPPED_WORLDS, Scenario
from remind_dieter.coupling.scenarios.scenario_sheets import ENDINGS, read_row, split_title
from remind_dieter.coupling.scenarios.sheet_switches import settings_of
from remind_dieter.data.errors import InputError
from remind_dieter.data.run_layout import MANIFEST, SCENARIO
from remind_dieter.data.text import read_toml
from remind_dieter.data.validation import collecting, fold, refuse, respell, suggest, validate
from remind_dieter.models.remind.settings import Section

SHIPPED = Path(str(files("remind_dieter.data"))) / "scenarios"
DEFAULT = "proof-of-concept"

Raw = dict[str, Any]

SECTIONS: dict[str, type[Section]] = {
    name: field.annotation
    for name, field in Scenario.model_fields.items()
    if isinstance(field.annotation, type) and issubclass(field.annotation, Section)
}
# The original's switches have names of their own, so they need no section.
SWITCHES = {
    key: section
    for section, model in SECTIONS.items()
    for key in model.model_fields
    if key.startswith("cm_")
}


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.toml"))


def load_scenario(
    source: str | Path = DEFAULT, settings: Mapping[str, Any] | None = None
) -> Scenario:
    """`source` may be a row of a sheet, as in sheet.csv:TITLE. `settings` have dotted keys.

    The paths in the result are absolute.
    """
    problems: list[str] = []
    raw: Raw = {"name": DEFAULT}
    with collecting(problems):
        raw = _read_with_parents(*_locate(source, Path.cwd()), ())
    with collecting(problems):
        raw = _with_settings(raw, settings or {})
    refuse(problems)
    return validate(Scenario, raw, str(source))


def source_files(source: str | Path, folder: Path = Path()) -> Iterator[Path]:
    """The file of a scenario that `load_scenario` accepts, and the files that it extends."""
    path, _ = _locate(source, folder)
    yield path
    if path.suffix.lower() not in ENDINGS:
        for key, parent in read_toml(path).items():
            if fold(key) == "extends":
                yield from source_files(parent, path.parent)


def _with_settings(raw: Raw, settings: Mapping[str, Any]) -> Raw:
    """A key such as policy.co2_price.2050 changes one entry of a table, and keeps the others."""
    before = validate(Scenario, raw, "--set").model_dump()
    entries: Raw = {}
    for key in settings:
        prefix = key.rpartition(".")[0]
        section, _, name = fold(prefix).partition(".")
        table = before[section].get(name) if section in SECTIONS else None
        if isinstance(table, dict):
            entries |= {f"{prefix}.{label}": value for label, value in table.items()}
    given = set(map(fold, settings))
    kept = {key: value for key, value in entries.items() if fold(key) not in given}
    return _checked(raw, _nested(kept | dict(settings)), "--set", Path.cwd())


def _locate(source: str | Path, folder: Path) -> tuple[Path, str | None]:
    """The file, and the title of a row in it. The user's own scenario goes before a shipped one."""
    path, title = _path(source, folder), None
    if not path.exists():
        file, title = split_title(str(source))
        path = _path(file, folder)
    if path.is_dir():
        path /= SCENARIO
    shipped = {fold(name): name for name in shipped_names()}
    is_own = path.is_file() and not (path.name == SCENARIO and _is_run(path.parent))
    if isinstance(source, str) and fold(source) in shipped and not is_own:
        return SHIPPED / f"{shipped[fold(source)]}.toml", None
    if not path.is_file():
        names = [*shipped.values(), *(file.name for file in folder.glob("*.toml"))]
        remedy = "check the path" if path.suffix else suggest(str(source), names)
        raise InputError(f"{source}: this is neither a file nor a shipped scenario; {remedy}")
    return path, title


def _is_run(folder: Path) -> bool:
    """`run baseline --out baseline` must not change what the name means."""
    return (folder / MANIFEST).is_file()


def _path(text: str | Path, folder: Path) -> Path:
    """Windows' backslashes separate folders everywhere, unless a file really has them."""
    if "\0" in str(text):
        raise InputError(f"{text!r}: no file can have this name; remove the NUL character")
    if (folder / text).exists():
        return folder / text
    return folder / os.path.expanduser(str(text).replace("\\", "/"))  # noqa: PTH111 (~$a.xlsx raises)


def _read_with_parents(path: Path, title: str | None, children: tuple[Path, ...]) -> Raw:
    if path.suffix.lower() in ENDINGS:
        row = read_row(path, title)
        settings = settings_of(row, SWITCHES, [*SECTIONS, "scheme", "profiles"])
        return _checked({"name": path.stem}, _nested(settings), row.place, path.parent)
    if path.resolve() in children:
        raise InputError(f"{path}: extends leads back to this file; break the circle")
    raw = read_toml(path)
    parents = [raw.pop(key) for key in list(raw) if fold(key) == "extends"]
    if len(parents) > 1 or not all(isinstance(parent, str) for parent in parents):
        raise InputError(f'{path}: extends takes one name or file, as in extends = "baseline"')
    problems: list[str] = []
    inherited: Raw = {}
    with collecting(problems):
        inherited = _read_parent(parents[0], path, children) if parents else {}
    name = path.resolve().parent.name if path.name == SCENARIO else path.stem
    with collecting(problems):
        raw = _checked(inherited | {"name": name, "description": ""}, raw, str(path), path.parent)
    refuse(problems)
    return raw


def _read_parent(source: str, child: Path, children: tuple[Path, ...]) -> Raw:
    try:
        parent, title = _locate(source, child.parent)
    except InputError as error:
        raise InputError(f"{child}: extends: {error}") from None
    return _read_with_parents(parent, title, (*children, child.resolve()))


def _checked(base: Raw, changes: Raw, source: str, folder: Path) -> Raw:
    """`base` with the changes. It is valid itself, so any problem is that of `source`."""
    problems: list[str] = []
    with collecting(problems):
        refuse([f"{source}: {key}: given twice; keep one" for key in _repeated_switches(changes)])
    changes = _with_switches_in_place(changes)
    with collecting(problems):
        changes = respell(Scenario, changes, source)
    merged = _merged(base, _with_absolute_paths(_with_names_as_text(changes), folder))
    with collecting(problems):
        validate(Scenario, merged, source)
    refuse(problems)
    return merged


def _with_names_as_text(raw: Raw) -> Raw:
    """As in --set name=2030."""
    return raw | {k: str(raw[k]) for k in ("name", "description") if type(raw.get(k)) is int}


def _repeated_switches(raw: Raw) -> list[str]:
    tables = [raw, *(value for value in raw.values() if isinstance(value, dict))]
    keys = [fold(key) for table in tables for key in table]
    return [key for key in SWITCHES if keys.count(fold(key)) > 1]


def _with_switches_in_place(raw: Raw) -> Raw:
    """A switch may stand at the top, or in any section, and takes true and false too."""
    known = {fold(key): key for key in SWITCHES}
    placed: Raw = {}
    for key, value in raw.items():
        if fold(key) in known:
            placed = _merged(placed, _switch(known[fold(key)], value))
        elif isinstance(value, dict):
            section = fold(key) if fold(key) in SECTIONS else key
            placed = _merged(
                placed, {section: {k: v for k, v in value.items() if fold(k) not in known}}
            )
            for inner in filter(lambda k: fold(k) in known, value):
                placed = _merged(placed, _switch(known[fold(inner)], value[inner]))
        else:
            placed[key] = value
    return placed


def _switch(key: str, value: Any) -> Raw:
    if isinstance(value, bool):
        default = SECTIONS[SWITCHES[key]].model_fields[key].default
        value = ("on" if value else "off") if isinstance(default, str) else int(value)
    return {SWITCHES[key]: {key: value}}


def _nested(settings: Mapping[str, Any]) -> Raw:
    nested: Raw = {}
    for key, value in settings.items():
        *parents, last = key.split(".")
        level = nested
        for parent in parents:
            level = level.setdefault(parent, {})
            if not isinstance(level, dict):
                raise InputError(f"--set {key}: {parent} is also set as a whole; keep one of them")
        if isinstance(level.get(last), dict):
            raise InputError(f"--set {key}: a part of it is also set; keep one of them")
        level[last] = value
    return nested


def _merged(base: Raw, changes: Raw) -> Raw:
    """Sections merge key by key. A value, even a table of years, is replaced whole."""
    merged = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key, {}), dict)
        merged[key] = base.get(key, {}) | value if both_tables else value
        if both_tables and key in SECTIONS:
            merged[key] = {k: None if _unsets(key, k, v) else v for k, v in merged[key].items()}
    return merged


def _unsets(section: str, key: str, value: Any) -> bool:
    field = SECTIONS[section].model_fields.get(key)
    return field is not None and field.default is None and fold(value) == NONE


def _with_absolute_paths(raw: Raw, folder: Path) -> Raw:
    def absolute(text: Any) -> Any:
        if not isinstance(text, str | Path):
            return text
        return None if fold(text) in ("", NONE) else str(_path(text, folder))

    def listed(given: Any) -> list[Any]:
        files = map(absolute, given if isinstance(given, list | tuple) else [given])
        return [file for file in files if file is not None]

    raw = dict(raw)
    if isinstance(raw.get("tables"), dict):
        raw["tables"] = {name: absolute(text) for name, text in raw["tables"].items()}
    if "profiles" in raw:
        raw["profiles"] = listed(raw["profiles"])
    if isinstance(raw.get("world"), dict):
        world = raw["world"] = dict(raw["world"])
        if isinstance(world.get("profiles"), dict):
            world["profiles"] = {name: listed(given) for name, given in world["profiles"].items()}
        if "regions" in world and str(world["regions"]).strip() not in SHIPPED_WORLDS:
            world["regions"] = absolute(world["regions"]) or NONE
    return raw
