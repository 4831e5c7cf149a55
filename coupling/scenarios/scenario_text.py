"""Writes a scenario as TOML, with every default filled in and explained."""

import re
import unicodedata
from typing import Any

import tomli_w

from remind_dieter.coupling.scenarios.scenario import Scenario
from remind_dieter.models.remind.settings import Section

_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t"}


def scenario_text(scenario: Scenario) -> str:
    lines = _key_lines(scenario)
    for name, section in scenario:
        if isinstance(section, Section):
            lines += ["", f"[{name}]", *_key_lines(section)]
    return "\n".join(lines) + "\n"


def _key_lines(section: Section) -> list[str]:
    lines = []
    for key, value in section:
        if isinstance(value, Section) or (key == "notes" and not value):
            continue
        if description := type(section).model_fields[key].description:
            lines.append(f"# {description}")
        lines.append(f"# {key} =" if value is None else f"{key} = {_inline(value)}")
    return lines


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{_key(key)} = {_inline(item)}" for key, item in value.items())
        return "{ " + ", ".join(pairs) + " }" if value else "{}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, str):
        return _string(value)
    return tomli_w.dumps({"value": value}).removeprefix("value = ").strip()


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else f'"{_escaped(key)}"'


def _string(text: str) -> str:
    """In single-line quotes, `read_toml` would take some escapes for a Windows path."""
    escaped = _escaped(text)
    return f'"{text}"' if escaped == text else f'"""{escaped}"""'


def _escaped(text: str) -> str:
    """Also what `read_toml` would tidy away: invisible marks, and accents that stand alone."""
    changes = not unicodedata.is_normalized("NFC", text)

    def escape(letter: str) -> str:
        if letter in _ESCAPES:
            return _ESCAPES[letter]
        if letter.isascii() or not changes:
            return letter if letter.isprintable() and letter != '"' else _code(letter)
        return _code(letter)

    return "".join(map(escape, text))


def _code(letter: str) -> str:
    return f"\\u{ord(letter):04X}" if ord(letter) <= 0xFFFF else f"\\U{ord(letter):08X}"
