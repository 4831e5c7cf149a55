"""Tells the code page of text that is not Unicode.

A file may hold one accented word among a megabyte of digits, too little for statistical detectors.
So each code page is judged by the share of its letters that stand as they do in real words.
"""

import itertools
import re
from collections.abc import Callable
from functools import partial

_WESTERN = ("cp1252", "mac_roman", "cp850")
_USUAL_SIGNS = "äöüÄÖÜßéèêàáãçíóúñøåæØÅÆÉÈÀÁÊš€£°²³µ–‘’“”„…«»¿¡\xa0"
_SIGNS = "€°§µ–—‘’‚“”„…•«»×·±©®\xa0"
_SPECIAL_BYTES = re.compile(rb"[\x80-\xff][0-\xff]*")  # with any second byte of a character
_RUN = re.compile(r"(?<=([\x00-\x7f]))([^\x00-\x7f]+)(?=([\x00-\x7f]))")
_MISPLACED = re.compile(r"[^\W\d][„‚•§©€”…][^\W\d]|€[a-z]{3}|[•…—][\\_]|[^\W\d]•|^\Wß")
_SAMPLE = 2000

Judge = Callable[[str, str, str], float]  # how many letters of a run are likely, between two others


def code_page(content: bytes, least: float = 0.6) -> str:
    """A Western code page, unless another makes more sense, and at least this share of it."""
    sample = _sample(content)
    western = max(_WESTERN, key=partial(_western_merit, sample))
    shares = {page: _share(sample, page, judge) for page, judge in _OTHERS.items()}
    best = max(shares, key=shares.__getitem__)
    # Katakana read as Mac Roman or as DOS text look like accented words.
    doubt = 0.01 * (best == "cp932" and western != _WESTERN[0])
    is_better = shares[best] > _share(sample, western, _western) - doubt and shares[best] >= least
    return best if is_better else western


def is_western(page: str) -> bool:
    return page in _WESTERN


def _western_merit(sample: bytes, page: str) -> float:
    """These share their letters, so usual letters count for more, and so does Windows."""
    special = sample.translate(None, bytes(range(128))).decode(page, "replace")
    usual = sum(sign in _USUAL_SIGNS for sign in special) / max(len(special), 1)
    return _share(sample, page, _western) + usual + 0.1 * (page == _WESTERN[0])


def _sample(content: bytes) -> bytes:
    found = itertools.islice(_SPECIAL_BYTES.finditer(content), _SAMPLE)
    pieces = dict.fromkeys(content[max(each.start() - 1, 0) : each.end()] for each in found)
    return b"\n".join([b"", *pieces, b""])


def _share(sample: bytes, page: str, judge: Judge) -> float:
    text = sample.decode(page, "replace")
    runs = _RUN.findall(text[: 20 * _SAMPLE])
    if not runs or ("\ufffd" in text and page not in _WESTERN):
        return 0
    return sum(judge(*run) for run in runs) / sum(len(run) for _, run, _ in runs)


def _latin(alphabet: str, before: str, run: str, after: str) -> int:
    """Accented letters stand among plain ones, and no capital follows a small letter."""
    letters = [sign for sign in run if sign not in _SIGNS]
    if _MISPLACED.search(before + run + after):
        return 0
    if not letters:
        return len(run) if len(run) <= 3 else 0
    is_in_word = before.isalpha() or after.isalpha() or len(letters) == 1
    if len(run) > 5 or not is_in_word or not _has_word_case(before + run):
        return 0
    return sum(sign in _SIGNS or sign.lower() in alphabet for sign in run)


def _has_word_case(text: str) -> bool:
    return not any(a.islower() and b.isupper() for a, b in itertools.pairwise(text))


def _western(before: str, run: str, after: str) -> float:
    # Polish ł and Ł are ³ and £ here.
    signs = "²³" * (before in "mMR" or not (before.isalpha() or after.isalpha()))
    signs += "£¥½¼¾" * (not (before.isalpha() or after.islower()))
    signs += "ºª¿¡" * (not before.isalpha() or before in "nN")
    is_rare = len(run) > 2 or after == "\\"  # but usual in Shift JIS
    return (0.8 if is_rare else 1) * _latin(
        "àáâãäåæçèéêëìíîïñòóôõöøùúûüýðþßœšž" + signs, before, run, after
    )


def _alphabet(letters: str, before: str, run: str, after: str) -> float:
    """Greek and Cyrillic words are not joined to Latin letters."""
    if before.isalpha() or after.isalpha() or not _has_word_case(run) or len(run) < 2:
        return sum(sign in _SIGNS for sign in run) if len(run) == 1 else 0
    return sum(sign.lower() in letters for sign in run) - sum(map(str.isupper, run[1:])) * 1.25


def _east_asian(page: str, common: list[range], before: str, run: str, after: str) -> int:
    """An accented letter and its neighbour can pass for one character, but within a Latin word."""
    if len(run) == 1 and (before.isalpha() or after.islower()) and run not in "万千":
        return 0
    codes = (int.from_bytes(sign.encode(page, "replace")) for sign in run)
    return sum(any(code in block for block in common) for code in codes)


# Punctuation, kana, and the first level of each standard, which holds the common characters.
_CHINESE = [range(0xA1A1, 0xA3FF), range(0xB0A1, 0xD7FA)]
_JAPANESE = [range(0x8140, 0x8397), range(0x889F, 0x9873)]
_OTHERS: dict[str, Judge] = {
    "gb18030": partial(_east_asian, "gb2312", _CHINESE),  # includes GBK
    "cp932": partial(_east_asian, "cp932", _JAPANESE),  # Shift JIS
    "cp1250": partial(_latin, "ąćęłńóśźżáčďéěíňřšťúůýžäôľöőüűăâîşţđß"),
    "cp1251": partial(_alphabet, "абвгдежзийклмнопрстуфхцчшщъыьэюяії"),
    "cp1253": partial(_alphabet, "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊ"),
}
