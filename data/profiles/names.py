"""What a column's name says: which series it is, and in which unit."""

import re

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles import vocabulary
from remind_dieter.data.profiles.choices import LOAD
from remind_dieter.data.profiles.vocabulary import words
from remind_dieter.data.units import MW_PER_GW, MW_PER_KW, MW_PER_TW
from remind_dieter.data.validation import suggest

SHARE, PERCENT = "share", "%"
_POWERS = {"W": MW_PER_KW / 1000, "kW": MW_PER_KW, "MW": 1.0, "GW": MW_PER_GW, "TW": MW_PER_TW}
MW_PER_UNIT = _POWERS | {f"{unit}h": size for unit, size in _POWERS.items()}
_WAN = {"万kW": 10_000 * MW_PER_KW, "万kWh": 10_000 * MW_PER_KW}  # in China and Japan
MW_PER_UNIT |= _WAN
_UNITS = {words(unit): unit for unit in (*MW_PER_UNIT, SHARE, PERCENT)}
_UNIT_WORDS = _UNITS | {
    "percent": PERCENT,
    "prozent": PERCENT,
    "pu": SHARE,
    "maw": "MW",  # ENTSO-E's code
    "mwel": "MW",
    "gwel": "GW",
}

_PREFIXES = {"kilo": "k", "mega": "M", "giga": "G", "tera": "T"}
_UNIT_WORDS |= {
    f"{word}watt{ending}": f"{prefix}W{'h' * (len(ending) > 1)}"
    for word, prefix in _PREFIXES.items()
    for ending in ("", "s", "hours", "stunden")
}
_STRANGE_UNIT = re.compile(
    r"\b([kmgtp](j|va|var|toe)|mmbtu)\b|\b(10+|thousands?|tausend|tsd|millions?|mio) ?[kmg]?wh?\b"
    r"|[亿億]|百万"
)
_SERIES_WORDS = (
    vocabulary.OFFSHORE, vocabulary.ONSHORE, vocabulary.AT_SEA, vocabulary.ON_LAND,
    vocabulary.WIND, vocabulary.SOLAR, vocabulary.LOAD,
)  # fmt: skip

# How sure a name is: the lowest rank that a series has among the columns is taken.
PLAIN, GENERATION, ANY_WIND, FORECAST, DOUBTFUL = range(5)


def mentioned(text: str) -> list[str]:
    """The series that a name or title speaks of."""
    text = vocabulary.LOAD_FACTOR.sub("", words(text))
    is_wind = vocabulary.WIND.search(text)
    at_sea = vocabulary.OFFSHORE.search(text) or (is_wind and vocabulary.AT_SEA.search(text))
    found = {
        LOAD: vocabulary.LOAD.search(text),
        "Solar": vocabulary.SOLAR.search(text),
        "Wind_on": _is_onshore(text) or (is_wind and not at_sea),
        "Wind_off": at_sea,
    }
    return [series for series, is_found in found.items() if is_found]


def _is_onshore(text: str) -> bool:
    on_land = vocabulary.WIND.search(text) and vocabulary.ON_LAND.search(text)
    return bool(on_land or vocabulary.ONSHORE.search(text))


def recognise(name: str) -> tuple[str | None, int]:
    """The series that a column holds, if any, and its rank."""
    found, text = mentioned(name), words(name)
    if not found and bare(name) in vocabulary.DOUBTFUL:
        return vocabulary.DOUBTFUL[bare(name)], DOUBTFUL
    if len(found) != 1 or is_something_else(name):
        return None, PLAIN
    if vocabulary.FORECAST.search(text):
        return found[0], FORECAST
    if found[0] == "Wind_on" and not _is_onshore(text):
        return found[0], ANY_WIND
    is_power = vocabulary.GENERATION.search(text) or unit_in(name) in MW_PER_UNIT
    is_generation = found[0] != LOAD and is_power and not says_availability(name)
    return found[0], GENERATION if is_generation else PLAIN


def bare(name: str) -> str:
    """The words of a name without its unit: "Load, Power (MW)" gives "load"."""
    kept = vocabulary.FILLER.sub("", words(name)).split()
    return " ".join(word for word in kept if word not in _UNIT_WORDS or word == SHARE)


def is_exact(name: str) -> bool:
    """Whether a name says which series it is, and nothing more."""
    rest = bare(name)
    for pattern in _SERIES_WORDS:
        rest = pattern.sub("", rest)
    return bool(recognise(name)[0]) and not rest.strip()


def is_something_else(name: str) -> bool:
    return bool(vocabulary.SOMETHING_ELSE.search(vocabulary.LOAD_FACTOR.sub("", words(name))))


def says_availability(name: str) -> bool:
    patterns = (vocabulary.AVAILABILITY, vocabulary.LOAD_FACTOR)
    return any(each.search(words(name)) for each in patterns) or unit_in(name) in (SHARE, PERCENT)


def unit_in(text: str) -> str | None:
    """The unit that a name or title states, if it states exactly one."""
    if re.search(r"(?i)\b[kmg]?wh?\s*/\s*[kmg]?wp?\b", text):
        return SHARE
    text = re.sub(r"(?i)(?<=w)h\s*/\s*h\b", "", text)
    text = re.sub(r"(?i)(?<=watt)[- ](?=hours)", "", text)
    # W and TW (also west and Taiwan) count only in brackets or last; 250 kW is a plant's size.
    bracketed = re.findall(r"(?i)(?:[\[(_]|\bin )\s*(t?w)\s*(?:[\])]|$)", text)
    text = re.sub(r"(?i)\d\s*[kmg]w(?![a-z])", "", text) if unit_count(text) > 1 else text
    loose = [word for word in words(text).split() if word not in ("w", "tw", SHARE)]
    found = {
        _UNIT_WORDS[word] for word in (*loose, *map(str.lower, bracketed)) if word in _UNIT_WORDS
    }
    return found.pop() if len(found) == 1 else None


def has_strange_unit(name: str) -> bool:
    """Whether a name states a unit that is not known, or more than one."""
    if _STRANGE_UNIT.search(words(name)):
        return True
    return not unit_in(name) and (unit_count(name) > 1 or bool(re.search(r"\[[^\]]{2,}]", name)))


def unit_count(text: str) -> int:
    return sum(word in _UNIT_WORDS for word in words(text).split())


def known_unit(text: str, series: str) -> str:
    """The unit of a --unit flag."""
    known = list(MW_PER_UNIT) if series == LOAD else list(_UNITS.values())
    unit = _UNIT_WORDS.get(words(text))
    if unit is None or unit not in known:
        raise InputError(f"--unit {series}={text}: not a unit of {series}; {suggest(text, known)}")
    return unit
