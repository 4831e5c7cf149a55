"""Every run ends by writing these files, so no valid result may stop them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from remind_dieter.coupling.report.build import write_outputs


def short(results, years=(2020, 2045, 2100)):
    """Few years, for speed."""
    tables = ("annual", "hourly", "iterations", "technologies")
    kept = {name: getattr(results, name).query(f"year in {list(years)}") for name in tables}
    return replace(results, **kept)


def changed(results, change):
    return replace(results, annual=change(results.annual), hourly=change(results.hourly))


def one_iteration_in_a_leap_year(results):
    summary = results.summary | {"iterations": 1, "history": results.summary["history"][:1]}
    day = results.hourly[results.hourly["hour"] <= 24]
    hourly = pd.concat([results.hourly, day.assign(hour=day["hour"] + 8760)])
    hourly = hourly.sort_values(["year", "variable", "tech", "hour"])
    return replace(results, summary=summary, hourly=hourly)


def negative_prices_and_emissions(results):
    def negated(table):
        hit = table["variable"].str.contains("price|emissions|market_value")
        return table.assign(value=table["value"].mask(hit, -table["value"]))

    return changed(results, negated)


def no_offshore_wind_or_storage(results):
    def zeroed(table):
        hit = table["tech"].isin(["Wind_off", "lith", "hydrogen", "elh2"])
        return table.assign(value=table["value"].mask(hit, 0.0))

    return changed(results, zeroed)


def perfect_agreement_at_no_price(results):
    history = [record | {"share_gap_pp": 0.0} for record in results.summary["history"]]
    free = changed(results, lambda t: t.assign(value=t["value"].mask(t["variable"] == "price", 0)))
    return replace(free, summary=results.summary | {"history": history, "share_gap_pp": 0.0})


def figure_names(folder):
    return re.findall('<figure id="(.*?)"', (folder / "report.html").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def few_years(results):
    return short(results)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "unusual",
    [
        one_iteration_in_a_leap_year,
        negative_prices_and_emissions,
        no_offshore_wind_or_storage,
        perfect_agreement_at_no_price,
    ],
)
def test_unusual_results_get_all_figures(few_years, unusual, tmp_path):
    write_outputs(tmp_path, unusual(few_years))
    assert len(figure_names(tmp_path)) == 16
    assert {path.name for path in (tmp_path / "results").iterdir()} == {"iamc.csv", "remind.mif"}


def test_the_page_is_under_15_mb_when_no_two_hours_are_alike(results, tmp_path):
    noise = np.random.default_rng(0).uniform(0.5, 1.5, len(results.hourly))
    hourly = results.hourly.assign(value=results.hourly["value"] * noise)
    write_outputs(tmp_path, replace(results, hourly=hourly))
    assert (tmp_path / "report.html").stat().st_size < 15e6
