"""The short and long names of time zones."""

import re

# Each zone with the hours by which its names are ahead of UTC.
_ZONES: dict[str, dict[str, float]] = {
    "Europe/Berlin": {"CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2},
    "Europe/Athens": {"EET": 2, "EEST": 3, "OEZ": 2, "OESZ": 3},
    "Europe/London": {"WET": 0, "WEST": 1, "BST": 1},
    "America/New_York": {"EST": -5, "EDT": -4},
    "America/Chicago": {"CST": -6, "CDT": -5},
    "America/Denver": {"MST": -7, "MDT": -6},
    "America/Los_Angeles": {"PST": -8, "PDT": -7},
    "America/Anchorage": {"AKST": -9, "AKDT": -8},
    "America/Halifax": {"AST": -4, "ADT": -3},
    "America/St_Johns": {"NST": -3.5, "NDT": -2.5},
    "America/Sao_Paulo": {"BRT": -3, "BRST": -2},
    "America/Santiago": {"CLT": -4, "CLST": -3},
    "Pacific/Honolulu": {"HST": -10},
    "Pacific/Auckland": {"NZST": 12, "NZDT": 13},
    "Australia/Sydney": {"AEST": 10, "AEDT": 11},
    "Australia/Adelaide": {"ACST": 9.5, "ACDT": 10.5},
    "Australia/Perth": {"AWST": 8},
    "Asia/Tokyo": {"JST": 9},
    "Asia/Seoul": {"KST": 9},
    "Asia/Singapore": {"SGT": 8, "HKT": 8},
    "Europe/Moscow": {"MSK": 3, "TRT": 3},
    "Africa/Johannesburg": {"SAST": 2},
    "UTC": {"UTC": 0, "GMT": 0},
}
_HOURS = {name: hours for names in _ZONES.values() for name, hours in names.items()}
# IST alone may be India's, Ireland's or Israel's.
_PAIRS = ({"GMT": 0, "IST": 1}, {"IST": 2, "IDT": 3})
_AMERICAN = {"eastern": "E", "central": "C", "mountain": "M", "pacific": "P", "atlantic": "A"}
_LONG = re.compile(
    rf"(?i)\b(?:(australian) )?({'|'.join(_AMERICAN)}|western|british|greenwich|japan)"
    r"( european?)? (?:(standard|daylight|summer|prevailing|mean) )?(?:savings? )?time\b"
)


def _shortened(text: str) -> str:
    """In capitals, with PDT for "Pacific Daylight Time", and PST for the prevailing "PT"."""

    def short(found: re.Match[str]) -> str:
        country, region, europe, season = ((part or "").upper() for part in found.groups())
        if europe:
            return f"{region[0]}E{'S' * (season in ('SUMMER', 'DAYLIGHT'))}T"
        return f"{country[:1]}{region[0]}{season[0] if season[:1] in ('D', 'M') else 'S'}T"

    text = _LONG.sub(short, text).upper()
    return re.sub(r"^([ECMP])T$|\b([ECMP])PT\b", r"\1\2ST", text)


def zone_called(text: str) -> str | None:
    """The zone whose short or long name stands in this text."""
    capitals = _shortened(text)
    for zone, names in _ZONES.items():
        pattern = "|".join(name for name in names if name != "WEST")  # more often a region
        if re.search(rf"(?<![A-Z])({pattern})(?![A-Z])|(?<=DATE|TIME)({pattern})", capitals):
            return zone
    return None


def offsets_of(names: set[str]) -> dict[str, int]:
    """Minutes ahead of UTC, if the stamps name both summer and winter time.

    One name for the whole year says less: many files write CET in summer too.
    """
    short = {name: _shortened(name) for name in names}
    for hours in (*_PAIRS, _HOURS):
        if hours.keys() >= set(short.values()) and len({hours[s] for s in short.values()}) > 1:
            return {name: int(60 * hours[each]) for name, each in short.items()}
    return {}
