"""Checks settings against a pydantic model, and lists all problems in one message."""

import difflib
import enum
import math
import types
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from remind_dieter.data.errors import InputError

Model = TypeVar("Model", bound=BaseModel)
Key = tuple[str | int, ...]

MAX_LISTED = 20
_NUMBER = "write a number without quotes, unit or thousands mark, as in 1234.5"
_NOT_FINITE = ("nan", "inf", "infinity")
_REMEDIES = {
    "float": _NUMBER,
    "int": "write a whole number",
    "bool": "write true or false",
    "string": "write text in quotes",
    "list": "write a list, as in [1, 2]",
    "tuple": "write a list, as in [1, 2]",
    "dict": "write a [section] with keys",
    "model": "write a [section] with keys",
}


def fold(word: object) -> str:
    """A name without what users vary: letter case, outer spaces, and space or - for _."""
    return "_".join(unicodedata.normalize("NFKC", str(word)).casefold().replace("-", " ").split())


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown word: "did you mean 'x'?", or else the words to choose from."""
    names = {fold(name): str(name) for name in known}
    close = difflib.get_close_matches(fold(word), names, n=1)
    if close:
        return f"did you mean '{names[close[0]]}'?"
    return f"choose from {listing(names.values())}" if names else "remove it"


def listing(words: Iterable[object]) -> str:
    texts = [str(word) for word in words]
    rest = f" and {len(texts) - MAX_LISTED} more" if len(texts) > MAX_LISTED else ""
    return ", ".join(texts[:MAX_LISTED]) + rest


class ProblemsError(InputError):
    """Several problems in one message."""

    problems: Sequence[str] = ()


@contextmanager
def collecting(problems: list[str]) -> Iterator[None]:
    """Add the block's InputError to `problems`, so that further checks can run."""
    try:
        yield
    except InputError as error:
        problems += error.problems if isinstance(error, ProblemsError) else [str(error)]


def refuse(problems: Sequence[str]) -> None:
    """Raise one InputError for all problems, if there are any."""
    problems = list(dict.fromkeys(problems))
    if len(problems) == 1:
        raise InputError(problems[0])
    if problems:
        rest = [f"and {len(problems) - MAX_LISTED} more"] if len(problems) > MAX_LISTED else []
        lines = [f"{len(problems)} problems", *problems[:MAX_LISTED], *rest]
        error = ProblemsError("\n  ".join(lines))
        error.problems = problems
        raise error


def validate(model_class: type[Model], raw: Mapping[str, Any], source: str) -> Model:
    """Build the model. Keys and choices match without case; `source` names the file."""
    problems: dict[Key, str] = {}
    try:
        model = model_class.model_validate(_tidy(raw, model_class, (), problems))
    except ValidationError as error:
        found = [(_users_key(each["loc"], each["type"], raw), each) for each in error.errors()]
        for key, detail in found:
            # Of a union's complaints, that of the member which got furthest is the useful one.
            if any(len(other) > len(key) and other[: len(key)] == key for other, _ in found):
                continue
            if not any(key[: len(known)] == known for known in problems if known):
                problems.setdefault(key, _explain(detail))
    refuse([f"{source}: {_dotted(key)}{text}" for key, text in problems.items()])
    return model


def respell(model_class: type[BaseModel], raw: Mapping[str, Any], source: str) -> dict[str, Any]:
    """`raw` in the model's own spelling, so that partial settings can be merged."""
    problems: dict[Key, str] = {}
    tidy = _tidy(raw, model_class, (), problems)
    refuse([f"{source}: {_dotted(key)}{text}" for key, text in problems.items()])
    return dict(tidy)


def _tidy(value: Any, annotation: Any, key: Key, problems: dict[Key, str]) -> Any:
    """Respell keys and choices, and note what pydantic would let pass or explain badly."""
    kinds = _alternatives(annotation)
    if isinstance(value, Mapping):
        return _tidy_section(value, kinds, key, problems)
    if isinstance(value, list | tuple):
        inner = next((get_args(kind) for kind in kinds if _holds_items(kind)), ())
        item = inner[0] if len(set(inner) - {...}) == 1 else Any
        return type(value)(_tidy(v, item, (*key, i), problems) for i, v in enumerate(value))
    if isinstance(value, float) and not math.isfinite(value):
        problems[key] = f"{value} is not a usable number; give a finite one, or leave the key out"
    elif isinstance(value, bool) and bool not in kinds and (float in kinds or int in kinds):
        problems[key] = f"found {str(value).lower()}; {_NUMBER}"
    elif isinstance(value, str) and float in kinds and fold(value).strip("+") in _NOT_FINITE:
        problems[key] = f"'{value}' is not a usable number; give a finite one, or leave the key out"
    elif isinstance(value, str):
        return _tidy_choice(value, kinds, key, problems)
    return value


def _tidy_choice(word: str, kinds: list[Any], key: Key, problems: dict[Key, str]) -> Any:
    choices = [choice for kind in kinds for choice in _choices(kind)]
    spelling = {fold(choice): choice for choice in choices}
    if word in choices or fold(word) in spelling:
        return word if word in choices else spelling[fold(word)]
    if choices and all(_choices(kind) or kind is types.NoneType for kind in kinds):
        problems[key] = f"'{word}' is not known; {suggest(word, choices)}"
    return word


def _tidy_section(
    section: Mapping[Any, Any], kinds: list[Any], key: Key, problems: dict[Key, str]
) -> Any:
    model = next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), None)
    pair = next((get_args(k) for k in kinds if _is_mapping(k) and get_args(k)), (Any, Any))
    fields = _public_fields(model)
    spelling = {fold(name): name for name in fields}
    tidy = {}
    for given, value in section.items():
        if model is None:
            name = _tidy(given, pair[0], (*key, given), problems)
        else:
            name = given if given in fields else spelling.get(fold(given), given)
        if model and name not in fields and model.model_config.get("extra") == "forbid":
            problems[(*key, name)] = f"unknown key; {_suggest_key(name, fields)}"
            continue
        if name in tidy:
            problems[(*key, name)] = "given twice, in different spellings; keep one"
        tidy[name] = _tidy(value, fields.get(name, pair[1]), (*key, name), problems)
    return tidy


def _public_fields(model: Any) -> dict[str, Any]:
    """A field that is never written is the program's own, so no file has it either."""
    fields = getattr(model, "model_fields", {})
    return {f.alias or name: f.annotation for name, f in fields.items() if not f.exclude}


def _suggest_key(name: str, fields: Mapping[str, Any]) -> str:
    """Also finds a key that stands outside its section."""
    paths = {
        fold(key): f"{section}.{key}"
        for section, annotation in reversed(list(fields.items()))
        for kind in _alternatives(annotation)
        for key in _public_fields(kind)
    } | {fold(key): key for key in fields}
    close = difflib.get_close_matches(fold(name), paths, n=1)
    return f"did you mean '{paths[close[0]]}'?" if close else suggest(name, fields)


def _alternatives(annotation: Any) -> list[Any]:
    origin = get_origin(annotation)
    if origin is Annotated:
        return _alternatives(get_args(annotation)[0])
    if origin in (Union, types.UnionType):
        return [kind for member in get_args(annotation) for kind in _alternatives(member)]
    return [annotation]


def _is_mapping(kind: Any) -> bool:
    origin = get_origin(kind)
    return isinstance(origin, type) and issubclass(origin, Mapping)


def _holds_items(kind: Any) -> bool:
    return get_origin(kind) in (list, tuple, set, frozenset, Sequence)


def _choices(kind: Any) -> list[Any]:
    if get_origin(kind) is Literal:
        return list(get_args(kind))
    if isinstance(kind, type) and issubclass(kind, enum.Enum):
        return [member.value for member in kind]
    return []


def _users_key(location: Key, kind: str, raw: Any) -> Key:
    """An error's location without the steps that pydantic adds for the members of a union."""
    key: list[str | int] = []
    for step in location:
        if isinstance(raw, Mapping) and (names := [n for n in raw if fold(n) == fold(step)]):
            raw = raw[names[0]]
        elif isinstance(raw, list | tuple) and isinstance(step, int) and step < len(raw):
            raw = raw[step]
        elif not (kind == "missing" and step == location[-1]):
            continue
        key.append(step)
    return tuple(key)


def _explain(detail: Mapping[str, Any]) -> str:
    kind, message = detail["type"], detail["msg"]
    if kind == "missing":
        return "missing; add this key"
    if kind in ("value_error", "assertion_error"):
        return message.partition(", ")[2]
    found = f"found {detail['input']!r:.60}"
    if kind.endswith(("_type", "_parsing", "_from_float")) and kind.split("_")[0] in _REMEDIES:
        return f"{found}; {_REMEDIES[kind.split('_')[0]]}"
    rule = f"{message[0].lower()}{message[1:]}".replace("input should", "it must")
    return f"{found}; {rule}{_as_share(detail)}"


def _as_share(detail: Mapping[str, Any]) -> str:
    """For a percentage where a share belongs."""
    limits, value = detail.get("ctx", {}), detail["input"]
    most = limits.get("le", limits.get("lt"))
    if isinstance(most, float) and most <= 1 and most < float(value) <= 100 * most:
        return f", as a share and not in percent: write {float(value) / 100:g} for {value} %"
    return ""


def _dotted(key: Key) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in key)
    return "".join(steps).removeprefix(".") + ": " if key else ""
