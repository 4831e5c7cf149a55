"""Turns a row of the original's switches into scenario keys, with the original's meaning."""

import difflib
import re
from collections.abc import Collection
from typing import Any

from remind_dieter.coupling.scenarios.scenario_sheets import PARENT, START, TITLE, SheetRow
from remind_dieter.data import numerals
from remind_dieter.data.remind.read import shipped_table
from remind_dieter.data.units import USD2015_PER_USD2005
from remind_dieter.data.validation import fold, refuse, suggest

# The original's prices in USD of 2005 per t CO2: default.cfg and 21_tax/on/datainput.gms.
_FLAT_PRICE, _PRICE_2020, _HIGH_PRICE_2020, _HIGHEST_PRICE_2020 = 25.0, 20.0, 70.0, 100.0
_ANY_GAP = 100.0
_REMARKS = ("description", ".comment", "comment")
_FACTORS = "cm_INNOPATHS_inco0Factor"
_FACTOR = re.compile(r"([A-Za-z]\w*)\s*[\s=]\s*(\d*\.?\d+)")
_ALIKE = 0.92  # closer than any two of the original's own switches with different meanings


def settings_of(row: SheetRow, switches: Collection[str], sections: Collection[str]) -> dict:
    """Dotted keys and switches, with `notes` on every filled cell that is not applied.

    `switches` have the same name and meaning here. A column such as dieter.days, which starts
    with one of `sections`, is a scenario key.
    """
    reader = _Reader(row)
    same = {name: _typed(text) for name in switches if (text := reader.take(name))}
    coupled = _is_coupled(reader)
    settings = same | _co2_price(reader, coupled) | _convergence(reader) | _economy(reader)
    if not coupled:
        settings |= {"scheme": "uncoupled", "cm_DTnoER": "off"}  # as in core/datainput.gms
    for column in row.cells:
        if fold(column).partition(".")[0] in sections:
            settings[column] = _typed(reader.take(column))
    refuse(reader.problems)
    description = " ".join(filter(None, map(row.get, _REMARKS)))
    return settings | {"name": row.get(TITLE), "description": description, "notes": reader.notes()}


class _Reader:
    """Remembers which columns were asked for, so that none is dropped silently."""

    def __init__(self, row: SheetRow) -> None:
        self.row = row
        self.problems: list[str] = []
        self.remarks: list[str] = []
        self._taken = {fold(name): name for name in (TITLE, START, PARENT, *_REMARKS)}

    def take(self, column: str) -> str:
        self._taken[fold(column)] = column
        return self.row.get(column)

    def choice(self, column: str, *choices: str) -> str | None:
        text = str(_typed(self.take(column)))
        if text and fold(text) not in choices:
            self.fault(column, f"'{text}' is not known; {suggest(text, choices)}")
        return fold(text) if fold(text) in choices else None

    def number(self, column: str) -> float | None:
        value = _typed(self.take(column))
        if isinstance(value, str):
            if value:
                self.fault(column, f"found '{value}'; write a number, as in 25 or 2.5")
            return None
        return value

    def fault(self, column: str, text: str) -> None:
        self.problems.append(f"{self.row.place}, column {column}: {text}")

    def notes(self) -> list[str]:
        left = [c for c in self.row.cells if fold(c) not in self._taken and not c.startswith(".")]
        listed = f"not applied, as there is no such switch here: {', '.join(map(self._hint, left))}"
        texts = [*self.remarks, *([listed] if left else [])]
        return [f"row {self.row.get(TITLE)}: {text}" for text in texts]

    def _hint(self, column: str) -> str:
        close = difflib.get_close_matches(fold(column), self._taken, 1, _ALIKE)
        return f"{column} (did you mean {self._taken[close[0]]}?)" if close else column


def _typed(text: str) -> Any:
    """A number with a decimal point or comma, or else the text. 1.000 is left as text."""
    if not text or not numerals.is_number(text) or "%" in text:
        return text
    [value], faults = numerals.read_numbers([text], set(), "")
    return text if faults else int(value) if float(value).is_integer() else float(value)


def _is_coupled(reader: _Reader) -> bool:
    module = fold(reader.row.get("power", "DTcoup"))
    if module in ("dtcoup", "intc"):  # our uncoupled module is IntC's
        reader.take("power")
    return reader.choice("cm_DTcoup", "on", "off") != "off" and module == "dtcoup"


def _co2_price(reader: _Reader, coupled: bool) -> dict[str, Any]:
    module, flat = reader.take("carbonprice"), reader.number("cm_DTcoup_flatco2")
    if fold(module) not in ("", "none"):
        unused = "" if flat is None else " (cm_DTcoup_flatco2 has no effect with it)"
        reader.remarks.append(
            f"its climate policy, carbonprice = {module}, is not applied{unused}; "
            "set policy.co2_price, policy.net_zero_year or policy.budget_mt in its place"
        )
        return {}
    flat, present = _FLAT_PRICE if flat is None else flat, _PRICE_2020
    if coupled and flat >= _HIGH_PRICE_2020:
        present = _HIGHEST_PRICE_2020 if flat > _HIGHEST_PRICE_2020 else _HIGH_PRICE_2020
    if coupled and fold(reader.row.get("cm_DTmode")) == "none":
        present = _HIGH_PRICE_2020
    prices = {"2020": present, "2025": flat}
    return {"policy.co2_price": {y: round(p * USD2015_PER_USD2005, 9) for y, p in prices.items()}}


def _convergence(reader: _Reader) -> dict[str, Any]:
    gap, most = reader.number("cm_DTcoup_tol"), reader.number("cm_iteration_max")
    if fold(reader.row.get("cm_DTmode")) == "none":
        gap = _ANY_GAP  # the original does not test the share gap in this mode
    automatic = _typed(reader.row.get("cm_nash_autoconverge", "0")) != 0
    if most is not None and automatic and fold(reader.row.get("optimization", "nash")) == "nash":
        reader.remarks.append(
            "cm_iteration_max has no effect under automatic convergence, as in the original; "
            "set coupling.max_iterations"
        )
        most = None
    if reader.take("cm_DTcoup_tol_i"):
        reader.remarks.append(
            "cm_DTcoup_tol_i is not applied, as it is in percent of a share; "
            "set paper.change_pp, in points"
        )
    settings = {"paper.share_gap_pp": gap, "coupling.max_iterations": most}
    return {key: value for key, value in settings.items() if value is not None}


def _economy(reader: _Reader) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    if percent := reader.choice("cm_prtpScen", "1", "3"):
        settings["remind.time_preference"] = int(percent) / 100
    if factors := _cost_factors(reader):
        settings["remind.cost_factor"] = factors
    return settings


def _cost_factors(reader: _Reader) -> dict[str, float]:
    text = reader.take(_FACTORS)
    if fold(text) in ("", "off"):
        return {}
    pairs = [_FACTOR.fullmatch(part.strip()) for part in text.split(",")]
    if not all(pairs):
        reader.fault(_FACTORS, f"found '{text}'; write it as in 'spv 0.5, wind 0.8'")
    factors = {pair[1]: float(pair[2]) for pair in pairs if pair}
    known = set(map(fold, shipped_table("technologies")["te"]))
    if unknown := [te for te in factors if fold(te) not in known]:
        reader.remarks.append(f"{_FACTORS} is not applied to the unknown {', '.join(unknown)}")
    # In GAMS a factor of zero is no record, and changes nothing.
    return {te: factor for te, factor in factors.items() if te not in unknown and factor}
