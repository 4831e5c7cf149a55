"""Text and TOML files, as editors and spreadsheets really save them."""

import codecs
import os
import re
import stat
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from remind_dieter.data.code_pages import code_page, is_western
from remind_dieter.data.errors import InputError

MEGABYTE = 1_000_000
MAX_TEXT_BYTES = 20 * MEGABYTE
MAX_TOML_BYTES = MEGABYTE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)  # comes along when copied from a README

_STRING = r'"""[\s\S]*?"""|' + r"'''[\s\S]*?'''|" + r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'"""
_TYPED = re.compile(
    rf"(?P<string>{_STRING})|#.*|[“”„](?P<curly>[^“”„\"\n]*)[“”\"]|[‘’‚](?P<single>[^‘’‚\n]*)[‘’]"
    r"|(?P<truth>(?<==)\s*(?i:true|false)\b)|(?P<space>[\xa0\u202f\u2009])|(?P<minus>[−–](?=\d))"
    r"|(?P<comma>(?<==)[ \t]*[-+]?(?![1-9]\d{0,2},\d{3}\b)\d+,\d+(?=[ \t]*(?:#.*)?$))",
    re.MULTILINE,
)
_PATH_LIKE = re.compile(r'"(?:[A-Za-z]:\\.*|\.{1,2}\\.*|.*\\.*\.[A-Za-z]{2,7})"')
_TOML_REMEDIES = (
    (r"=\s*[-+]?\d[\d.' ]*[,' ]\d|=\s*[-+]?\d+\.\d+\.", "write a number as 1234.5, with a "
     "decimal point and no thousands mark"),
    (r"\\", "write a path with forward slashes, or in 'single quotes'"),
    (r"=\s*[-+]?[\d.]+\s*[^\d\s.#eE_,}\]]", "write the number alone, without a unit or %"),
    (r"=\s*[-+]?(\.\d|0\d|\d+\.\s*$)", "write a number as 0.5, 5 or 5.0"),
    (r"=\s*[^\W\d]", 'put text in straight quotes, as in key = "text"'),
    (r"^\s*[^=\[]*$", "write each setting as key = value, and start a comment with #"),
)  # fmt: skip


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    """The content of a file or pipe of at most `limit` bytes."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: this is a folder; name a file in it")
        with path.open("rb") as file:
            content = b"" if status.st_size > limit else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if max(status.st_size, len(content)) > limit:
        raise InputError(
            f"{path}: larger than the limit of {limit / MEGABYTE:g} MB; keep only what is needed"
        )
    return content


def write_new(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, and never over one with other content."""
    if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
        return
    if os.path.lexists(path):
        raise InputError(f"{path}: exists already; move it away or choose another name")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def read_text(path: Path, limit: int = MAX_TEXT_BYTES) -> str:
    """A file's text, whatever its encoding, with \\n as the line end."""
    return decode(read_bytes(Path(path), limit), str(path))


def decode(content: bytes, source: str) -> str:
    try:
        text = _characters(content)
    except UnicodeDecodeError:
        raise InputError(f"{source}: the text is damaged; save it again as UTF-8") from None
    text = text.rstrip("\x1a\x00")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"{source}, line {line}: not text (a NUL byte); save it as text in UTF-8")
    if not text.isascii():
        text = plain_characters(text)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _FENCE.sub("", text) if "```" in text[:100] else text


def plain_characters(text: str) -> str:
    """Without invisible marks, and with each accent as part of its letter."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def _characters(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    start = content[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 3:
            return content.decode(encoding)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        mixed = content.decode("utf-8", "surrogateescape")
    is_mostly_utf8 = len(content) - len(mixed) > len(_STRAY_BYTE.findall(mixed))
    content = content.removeprefix(codecs.BOM_UTF8)
    page = code_page(content, 0.9) if is_mostly_utf8 else code_page(content)
    if is_mostly_utf8 and is_western(page):  # edited on Windows
        return _STRAY_BYTE.sub(
            lambda m: bytes([ord(m[0]) & 255]).decode("cp1252", "replace"), mixed
        )
    return content.decode(page, "replace")


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file. Typing slips that have only one meaning are read as they were meant."""
    text = _TYPED.sub(_as_meant, read_text(path, MAX_TOML_BYTES))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_toml_message(path, text, str(error))) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a value is too long or nested too deeply; shorten it") from None


def _as_meant(match: re.Match[str]) -> str:
    text = match[0]
    match match.lastgroup:
        case "string" if _is_windows_path(text):
            return text.replace("\\", "\\\\")
        case "curly" | "single" as group:
            return '"' + match[group].replace("\\", "\\\\").replace('"', '\\"') + '"'
        case "truth":
            return text.lower()
        case "space":
            return " "
        case "minus":
            return "-"
        case "comma":
            return text.replace(",", ".")
    return text


def _is_windows_path(string: str) -> bool:
    """Whether backslashes separate folders: TOML would find a line break in "data\\new.csv"."""
    has_single_backslash = "\\" in re.sub(r'\\[\\"]', "", string)
    return has_single_backslash and bool(_PATH_LIKE.fullmatch(string)) and string[:3] != '"""'


def _toml_message(path: Path, text: str, error: str) -> str:
    lines = text.rstrip("\n").split("\n")
    cause, _, place = error.rpartition(" (at ")
    found = re.search(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()
    if re.search("twice|overwrite|redefine|Duplicate", cause):
        remedy = "this key or section is given twice; keep one"
    elif not found and not re.search("value|pair", cause):
        remedy = "close the quote or bracket that is open here or above"
    else:
        remedies = (remedy for pattern, remedy in _TOML_REMEDIES if re.search(pattern, line))
        remedy = next(remedies, "check the quotes, brackets and commas here and in the line above")
    return f"{path}, line {number}: cannot read `{line[:100]}` ({cause}): {remedy}"
