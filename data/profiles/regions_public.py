"""Public hourly series of regions, which `fetch` downloads. CREDIT.md names their sources."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from remind_dieter.data import download
from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.choices import LOAD
from remind_dieter.data.profiles.load import clean_text
from remind_dieter.data.profiles.regions import FETCHABLE, combined
from remind_dieter.data.remind.regions import GERMANY
from remind_dieter.data.text import write_new
from remind_dieter.data.units import HOURS_PER_YEAR, MWH_PER_TWH

ORIGINAL_URL = download.BASE_URL.replace(
    download.COMMIT, "ce96beef8194e27665f601d9ecf1432480cf2448"
)
ORIGINAL_FILES = {
    "CHA": {
        "Load_CHA_2015.csv": "69c885f8a0ae8a7dd87361cb0e281aa4dc9fa3db42bee22b5509de600e25f2f3",
        "VRE_potential_CHA_2019.csv": "ded8740e19dfc20fcf2d12e5335a4bb4a6f4dfd35f0613bf8ff81967b3815ff1",  # noqa: E501
    },
    "IND": {
        "Load_IND.csv": "bf641c45b31ce93e9da1bbd1d5d6c8184ac38173e8fe131a4604a30bca186edd",
        "VRE_potential_IND.csv": "d351e09400f502f287f37c0b3fcd2c8b23f493c2369c175456cf7a7c1c2a38c1",
    },
    "USA": {
        "Load_USA_2019.csv": "1dc211b10b4409dfb2be6ef397076f6dac93d5a4f979c017cc30be5965d4a1ae",
        "VRE_potential_USA_renewNinja.csv": "3f13949d1b0080104b349c83bf1a228ca745860f1ba041c8cd0f5e1b4963fb37",  # noqa: E501
    },
}
EUROPE_URL = (
    "https://raw.githubusercontent.com/GENeSYS-MOD/GENeSYS_MOD.data/"
    "88bade29dfd65ef77361b5b34a1c4ac4bcf0eadf/Data/Timeseries"
)
EUROPE_FILES = {
    "load": ("TS_LOAD", "64025a3e42ed1382cac97dde9074420d5da14331ef75c64c44c6b63be06d790f"),
    "Solar": ("TS_PV_AVG", "d7bb0468aec87ef2599619b230a811371244a5dd65d401cbad626708b1fcff40"),
    "Wind_on": (
        "TS_WIND_ONSHORE_AVG",
        "953fa22dd8fe70baf7969e0c41b14c3273275af037d3e989b444ebd5c415d676",
    ),
    "Wind_off": (
        "TS_WIND_OFFSHORE",
        "5e38f75a686972dc0a29b6505ed992935fee64af64e41663d6804fffd782e4c8",
    ),
}
# Those files give each area's load a mean of 1. Its size is its generation of 2019 (Ember).
AREAS_TWH = {
    "FRA": {"FR": 566},
    "EWN": {"AT": 71, "BE": 93, "LU": 1, "NL": 120},
    "ESW": {"ES": 270, "PT": 52},
    "ESC": {"GR": 48, "IT": 290},
    "ECE": {"CZ": 86, "EE": 8, "LT": 3, "LV": 6, "PL": 163, "SK": 28},
    "ECS": {"BG": 44, "HR": 13, "HU": 34, "RO": 59, "SI": 16},
    "ENC": {"DK": 29, "FI": 69, "SE": 168},
    "UKI": {"IE": 31, "UK": 327},
    "NEN": {"CH": 71, "NO": 134},
    "NES": {"NONEU_Balkan": 75, "TR": 300},
}
_CAUTIONS = {
    "CHA": "load and weather are of different years",
    "NES": "the source gives Turkey the load and sun of Greece",
    "USA": "the hours count from midnight UTC",
}
_DECIMALS = 4


@dataclass(frozen=True)
class Fetched:
    downloads: dict[Path, bool]  # whether each is new
    profiles: list[Path]  # what a run reads
    caution: str | None


def fetch_region(region: str, folder: Path, base_url: str | None = None) -> Fetched:
    code = region.strip().upper()
    if code not in FETCHABLE:
        raise InputError(
            f"--region {region}: `fetch` knows no public hourly series of this region, only of "
            f"{', '.join(sorted(FETCHABLE))}; give `run` your own files with --profiles"
        )
    if code in AREAS_TWH:
        return _fetch_european(code, folder, base_url or EUROPE_URL)
    url, hashes = (
        (download.BASE_URL, download.PAPER_FILES)
        if code == GERMANY
        else (ORIGINAL_URL, ORIGINAL_FILES[code])
    )
    files = download.fetch_files(folder, base_url or url, hashes)
    return Fetched(files, list(files), _CAUTIONS.get(code))


def _fetch_european(region: str, folder: Path, base_url: str) -> Fetched:
    hashes = {f"{name}/{name}.csv": sha256 for name, sha256 in EUROPE_FILES.values()}
    files = download.fetch_files(folder, base_url, hashes)
    by_series = {
        name: pd.read_csv(path, skiprows=1) for name, path in zip(EUROPE_FILES, files, strict=True)
    }
    table = combined([_area(by_series, area, twh) for area, twh in AREAS_TWH[region].items()])
    path = folder / f"{region}_2018.csv"
    write_new(path, clean_text(table.round(_DECIMALS)).encode())
    return Fetched(files, [path], _CAUTIONS.get(region))


def _area(by_series: Mapping[str, pd.DataFrame], area: str, twh: float) -> pd.DataFrame:
    table = pd.DataFrame({name: series[area] for name, series in by_series.items()})
    return table.assign(**{LOAD: table[LOAD] * twh * MWH_PER_TWH / HOURS_PER_YEAR})
