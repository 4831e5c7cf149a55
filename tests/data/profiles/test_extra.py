"""Columns beside the four usual ones."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.choices import SERIES, ProfileChoices
from remind_dieter.data.profiles.load import clean_text, load_profiles

RAMP = np.arange(8760) - 100.0


@pytest.fixture
def load(tmp_path):
    def save_and_load(table, *extra, **choices):
        table.to_csv(tmp_path / "year.csv", index=False)
        return load_profiles([tmp_path / "year.csv"], ProfileChoices(**choices), extra=extra).table

    return save_and_load


def test_only_named_columns_are_read_and_as_they_are(year, load):
    wide = year().assign(**{"Heat [GW]": RAMP, "heat pumps": 2, "Solar_south": 3, "other": 4})
    table = load(wide, "Heat [GW]", "solar south", "load", "wind_on")
    expected = {"Heat [GW]": RAMP, "solar south": 3.0, "wind_on": year()["Wind_on"]}
    assert_frame_equal(table, year().assign(**expected))


def test_absent_column_is_refused_with_those_there_are():
    with pytest.raises(InputError, match="no column 'heat', only 'load', 'Solar'"):
        load_profiles(extra=["heat"])


def test_extra_columns_alone_go_on_top_of_the_shipped_year(load):
    hours = pd.date_range("2019-10", periods=8784, freq="h")
    table = load(pd.DataFrame({"time": hours, "ev_demand": hours.month}), "ev_demand")
    assert_frame_equal(table[list(SERIES)], load_profiles().table)
    assert_array_equal(table["ev_demand"], pd.date_range("2019", periods=8760, freq="h").month)


def test_extra_column_can_be_a_usual_series_too(year, load):
    table = load(year().rename(columns={"Solar": "pv"}), "pv")
    assert_frame_equal(table, year().assign(pv=year()["Solar"]))


def test_capacity_makes_an_availability_of_an_extra_column(year, load):
    river = year().assign(river=RAMP + 100)
    assert_allclose(load(river, "river", capacities_mw={"River": 1e4})["river"], river.river / 1e4)
    with pytest.raises(InputError, match="availability above 1"):
        load(river, "river", capacities_mw={"river": 1e3})
    with pytest.raises(InputError, match="not for a series 'rivr'; did you mean 'river'"):
        load(river, "river", capacities_mw={"rivr": 1e3})


def test_clean_file_keeps_extra_columns(year, read):
    table = year().assign(**{"heat, low": RAMP / 7})
    assert_frame_equal(read(clean_text(table), extra=("heat, low",)).table, table, check_exact=True)
