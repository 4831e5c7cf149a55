from typing import Literal

import pytest
from pydantic import BaseModel, Field

from remind_dieter.data.errors import InputError
from remind_dieter.data.validation import respell, suggest, validate


class Plant(BaseModel, frozen=True, extra="forbid"):
    fixed_cost: float = Field(ge=0)
    mode: Literal["hard", "none"] | None = None


class Settings(BaseModel, frozen=True, extra="forbid"):
    plant: Plant | None = None
    named: dict[str, Plant] = {}
    several: tuple[Plant, ...] = ()
    limits: dict[Literal["Solar", "Wind_on"], float] = {}
    price: float | dict[int, float] = 0


def test_keys_and_choices_match_without_case_but_free_names_keep_theirs():
    raw = {"NAMED": {"CCGT": {"Fixed-Cost": 1, "mode": " Hard"}}, "limits": {"solar": 2}}
    expected = Settings(named={"CCGT": Plant(fixed_cost=1, mode="hard")}, limits={"Solar": 2})
    assert validate(Settings, raw, "a.toml") == expected


def test_all_problems_at_once():
    raw = {
        "plant": {"fixed_cots": 1, "mode": "hart"},
        "named": {"coal": {"fixed_cost": -1}},
        "several": [{"fixed_cost": 1}, {"fixed_cost": True}],
        "limits": {"wind_onn": 1, "Solar": float("nan")},
        "price": "cheap",
        "mode": "hard",
    }
    with pytest.raises(InputError) as error:
        validate(Settings, raw, "a.toml")
    expected = [
        "plant.fixed_cots: unknown key; did you mean 'fixed_cost'?",
        "plant.fixed_cost: missing",
        "plant.mode: 'hart' is not known; did you mean 'hard'?",
        "named.coal.fixed_cost: found -1; it must be greater than or equal to 0",
        "several[2].fixed_cost: found true; write a number",
        "limits.wind_onn: 'wind_onn' is not known; did you mean 'Wind_on'?",
        "limits.Solar: nan is not a usable number",
        "price: found 'cheap'; write a number",
        "mode: unknown key; did you mean 'plant.mode'?",
    ]
    assert str(error.value).startswith("9 problems")
    assert [text for text in expected if f"a.toml: {text}" not in str(error.value)] == []


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        ({"price": 1, "Price": 2}, "price: given twice"),
        ({"price": "NaN"}, "not a usable number"),
        ({"price": {"2020": 1, "2030": "x"}}, r"a.toml: price\.2030: found 'x'"),
    ],
)
def test_single_problems(raw, message):
    with pytest.raises(InputError, match=f"^[^\n]*{message}[^\n]*$"):
        validate(Settings, raw, "a.toml")


def test_respell_accepts_partial_settings():
    assert respell(Settings, {"Plant": {"MODE": "None"}}, "--set") == {"plant": {"mode": "none"}}


def test_suggest_lists_the_choices_if_none_is_close():
    assert suggest("xyz", ["coal", "nuc"]) == "choose from coal, nuc"


class Store(BaseModel, frozen=True, extra="forbid"):
    eta: float = Field(default=1, le=1)
    capacity_pull: float = Field(default=0, exclude=True)


class System(BaseModel, frozen=True, extra="forbid"):
    store: Store = Store()


@pytest.mark.parametrize("key", ["capacity", "capacity_pul", "xyz"])
def test_the_programs_own_keys_are_never_offered(key):
    for raw in ({"store": {key: 1}}, {key: 1}):
        with pytest.raises(InputError, match="unknown key") as error:
            validate(System, raw, "a.toml")
        assert "capacity_pull" not in str(error.value)


def test_a_misspelt_key_is_found_in_its_section():
    with pytest.raises(InputError, match=r"did you mean 'plant\.fixed_cost'"):
        validate(Settings, {"fixedcost": 1}, "a.toml")


def test_a_percentage_is_turned_into_the_share():
    with pytest.raises(InputError, match=r"not in percent: write 0\.93 for 93 %"):
        validate(System, {"store": {"eta": 93}}, "a.toml")
