"""From a clock's time, with its missing and its doubled hour, to UTC."""

import datetime as dt
import functools
import re
import zoneinfo
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.dates import HOUR
from remind_dieter.data.profiles.zone_names import zone_called
from remind_dieter.data.validation import suggest

CENTRAL_EUROPE = "Europe/Berlin"
# Told apart by the day and hour at which their clocks change.
RECOGNISABLE = (
    CENTRAL_EUROPE,
    "Europe/London",
    "Europe/Athens",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)
_OFFSET = re.compile(r"(?i)(?:utc|gmt|^) ?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?(?!\d)")


@dataclass(frozen=True)
class Placed:
    """Rows in UTC. `exists` is false for those in the hour that the clocks skip."""

    utc: np.ndarray
    exists: np.ndarray
    zone: dt.tzinfo | None  # None: nothing says which
    note: str = ""


def zone_in(text: str) -> dt.tzinfo | None:
    """The zone that a header, title or flag names."""
    for name in re.findall(r"[A-Za-z]+(?:/[A-Za-z_-]+)+", text):
        if known := _known_zones().get(name.casefold()):
            return zoneinfo.ZoneInfo(known)
    if found := _OFFSET.search(text):
        return fixed_zone(int(f"{found[1]}1") * (int(found[2]) * HOUR + int(found[3] or 0)))
    name = zone_called(text)
    return zoneinfo.ZoneInfo(name) if name else None


@functools.cache
def _known_zones() -> dict[str, str]:
    return {name.casefold(): name for name in sorted(zoneinfo.available_timezones())}


def chosen_zone(text: str) -> dt.tzinfo:
    if zone := zone_in(text):
        return zone
    close = suggest(text, _known_zones().values())
    remedy = close if close.endswith("?") else "write it as Europe/Berlin, UTC or +01:00"
    raise InputError(f"--timezone {text}: not a known zone; {remedy}")


def fixed_zone(minutes: int) -> dt.tzinfo:
    return dt.timezone(dt.timedelta(minutes=int(minutes)))


def offset_at(zone: dt.tzinfo | None, minutes: int) -> int:
    """Minutes that the zone's clock is ahead of UTC, near this time."""
    time = dt.datetime(1970, 1, 1) + dt.timedelta(minutes=int(minutes))
    return int((time.replace(tzinfo=zone).utcoffset() or dt.timedelta()).total_seconds() // 60)


def to_utc(clock: np.ndarray, filled: np.ndarray, zone: dt.tzinfo | None) -> Placed:
    """Of two rows with the same stamp in autumn, the earlier one in the file is summer time."""
    everywhere = np.ones(len(clock), bool)
    note = ""
    if zone is None:
        zone = _fitting(clock, filled, None)
        if zone is None:
            return Placed(clock, everywhere, None)
        note = f"the clock changes as in {zone}, so that zone is assumed; --timezone names another"
    summer, exists = _localised(clock, zone, summer=True)
    winter, _ = _localised(clock, zone, summer=False)
    again = pd.Series(clock).duplicated("last" if clock[0] > clock[-1] else "first").to_numpy()
    if (filled & ~exists).any() and not (again & (summer != winter)).any():
        standard = int((clock - winter)[exists].min(initial=14 * HOUR))
        note = f"the clock never changes, so it is read as the standard time of {zone}"
        return Placed(clock - standard, everywhere, fixed_zone(standard), note)
    if (filled & ~exists).any():
        note = "left out the values in the hour that the clocks skip in spring"
    return Placed(np.where(again, winter, summer), exists, zone, note)


def from_ends(
    ends: np.ndarray, lengths: np.ndarray, filled: np.ndarray, zone: dt.tzinfo | None
) -> Placed:
    """The hour before the clocks go forward ends at 02:00 in some files, and at 03:00 in others."""
    if _fitting(ends - lengths, filled, zone) or not _fitting(ends, filled, zone):
        return to_utc(ends - lengths, filled, zone)
    placed = to_utc(ends, filled, zone)
    return replace(placed, utc=placed.utc - lengths)


def midnights_in_utc(midnights: np.ndarray, zone: dt.tzinfo) -> np.ndarray:
    days, rows = np.unique(midnights, return_inverse=True)
    return (days - [offset_at(zone, day) for day in days])[rows]


def _fitting(clock: np.ndarray, filled: np.ndarray, stated: dt.tzinfo | None) -> dt.tzinfo | None:
    zones = [stated] if stated else map(zoneinfo.ZoneInfo, RECOGNISABLE)
    return next((zone for zone in zones if _changes_like(clock, filled, zone)), None)


def _localised(clock: np.ndarray, zone: dt.tzinfo, summer: bool) -> tuple[np.ndarray, np.ndarray]:
    index = pd.DatetimeIndex((clock * 60).astype("datetime64[s]"))
    local = index.tz_localize(zone, ambiguous=np.full(len(clock), summer), nonexistent="NaT")
    exists = np.asarray(local.notna())
    seconds = local.tz_convert(None).as_unit("s").to_numpy().astype(np.int64)
    return np.where(exists, seconds // 60, clock), exists


def _changes_like(clock: np.ndarray, filled: np.ndarray, zone: dt.tzinfo) -> bool:
    """Whether the stamps skip the zone's spring hour or repeat its autumn hour."""
    summer, exists = _localised(clock, zone, summer=True)
    if (filled & ~exists).any():
        return False
    doubled = summer != _localised(clock, zone, summer=False)[0]
    if len(np.unique(clock[doubled])) < doubled.sum():
        return True
    order = np.argsort(clock[filled], kind="stable")
    on_clock, in_utc = np.diff(clock[filled][order]), np.diff(summer[filled][order])
    return bool(((on_clock == in_utc + HOUR) & (in_utc <= HOUR)).any())
