import numpy as np
import pandas as pd
import pytest

from remind_dieter.coupling import read_results
from remind_dieter.coupling.report.contents import run_report
from remind_dieter.coupling.report.figures import comparison, duration, profits
from remind_dieter.coupling.report.palette import GENERATORS, TECHNOLOGIES, VARIABLE
from remind_dieter.coupling.report.run_view import RunView


@pytest.fixture(scope="module")
def run(results):
    return RunView(results)


@pytest.fixture(scope="module")
def figures(run):
    return {figure.name: figure for figure in run_report(run).figures}


def table(panel, *kinds):
    chosen = [trace for trace in panel.traces if not kinds or trace.kind in kinds]
    return pd.DataFrame({trace.style.name: trace.values for trace in chosen})


def all_panels(figures):
    return [panel for f in figures.values() for view in f.views.values() for panel in view]


def test_every_axis_of_a_quantity_has_a_unit(figures):
    axes = {axis for panel in all_panels(figures) for axis in (panel.x, panel.y)}
    bare = {axis.quantity for axis in axes if not axis.unit}
    assert bare == {"Year", "Calendar year", "Source", "Iteration", "Technology"}


def test_a_technology_has_one_colour_of_its_own(figures):
    styles = {trace.style for panel in all_panels(figures) for trace in panel.traces}
    for own in TECHNOLOGIES.values():
        names = (own.name, f"{own.name}, curtailed", f"{own.name}, charging")
        assert {style.colour for style in styles if style.name in names} <= {own.colour}
    assert len({style.colour for style in TECHNOLOGIES.values()}) == len(TECHNOLOGIES)


def test_years_end_in_2100_unless_all_are_asked_for(figures, results):
    by_year = [panel for panel in all_panels(figures) if panel.x.quantity == "Year"]
    assert {table(panel).index.max() for panel in by_year} == {2100}
    assert max(figures["dispatch"].views) == 2100
    assert RunView(results, all_years=True).years[-1] == 2150


def test_gaps_by_year_give_the_summarys_gaps(figures, results, annual):
    prices, shares = (table(panel)["Iteration 3"] for panel in figures["gaps-by-year"].views[None])
    assert shares.max() == pytest.approx(results.summary["share_gap_pp"])
    mean_price = annual["REMIND", "price", "all"].loc[:2100].mean()
    gap = 100 * abs(prices.mean() / mean_price)
    assert gap == pytest.approx(results.summary["price_gap_percent"])


def test_the_difference_is_a_share_of_reminds_total(figures, annual):
    remind, dieter = (
        annual[model, "generation"].xs(2050, level="year") for model in ("REMIND", "DIETER")
    )
    expected = 100 * (remind["Solar"] - dieter["Solar"]) / remind.sum()
    assert table(figures["generation"].views[None][2])["Solar"][2050] == pytest.approx(expected)


@pytest.mark.parametrize("fixture", ["paper_run", "anchored_run"])
def test_the_bars_of_each_zero_profit_rule_add_up_to_its_line(fixture, request):
    drawn = list(profits.figures(RunView(read_results(request.getfixturevalue(fixture)))))
    assert all(figure.views[None] for figure in drawn)
    for panel in (panel for figure in drawn for panel in figure.views[None]):
        bars, line = table(panel, "bar"), panel.traces[-1].values.dropna()
        # A thousandth of the axis is less than the line's width.
        visible = 1e-3 * bars.abs().sum(axis=1).max()
        assert list(bars.sum(axis=1)[line.index]) == pytest.approx(list(line), abs=visible)


def test_the_sectors_emissions_add_up_to_the_total(figures, annual):
    sectors = table(figures["emissions"].views[None][1], "bar")
    total = annual["REMIND", "emissions", "all"].loc[:2100] / 1e6
    assert list(sectors.sum(axis=1)) == pytest.approx(list(total), rel=1e-4)


def test_a_band_of_dieters_curve_has_the_area_of_its_energy(run, hourly):
    floor, bands = duration.dieter_bands(run, 2060)
    energy = hourly(2060).sum() / 1e3
    supplied = energy["generation"].add(energy["curtailment"], fill_value=0)
    expected = pd.concat([supplied, energy["storage_out"]])
    assert dict(bands.sum()) == pytest.approx(dict(expected), abs=1e-6)
    surplus = energy["curtailment"].sum() + energy["storage_in"].sum() + energy["demand", "elh2"]
    assert floor.sum() == pytest.approx(-surplus, rel=1e-5)


def test_reminds_curve_has_its_capacities_and_generation(run, annual):
    load = pd.Series(np.linspace(120, 50, 8760), np.arange(1, 8761))
    _, bands = duration.remind_bands(run, 2030, load)
    remind = annual["REMIND"].xs(2030, level="year") / 1e3
    made = remind["generation"].add(remind["losses"], fill_value=0)
    areas = bands.sum().reindex(GENERATORS, fill_value=0)
    assert dict(areas) == pytest.approx(dict(made), abs=1e-3)
    assert bands["coal"].max() == pytest.approx(remind["capacity", "coal"])
    widths = (bands.drop(columns=list(VARIABLE)) > 0).sum()
    assert widths.is_monotonic_decreasing


def test_the_dispatch_adds_up_to_the_load(figures):
    power = figures["dispatch"].views[2060][0]
    flows = table(power, "area").filter(regex="(?<!curtailed)$")
    assert flows.min().min() < -1
    assert np.allclose(flows.sum(axis=1), table(power)["Inflexible load"], atol=0.01)


def test_a_market_value_stands_at_its_share(figures, annual):
    panel = next(p for p in figures["market-values"].views[None] if p.title.startswith("DIETER"))
    solar = next(trace for trace in panel.traces if trace.style.name == "Solar")
    dieter, point = annual["DIETER"].xs(2050, level="year"), solar.notes.index("2050")
    share = 100 * dieter["generation", "Solar"] / dieter["demand", "all"]
    assert solar.values.index[point] == pytest.approx(share)
    assert solar.values.iloc[point] == dieter["market_value", "Solar"]


def test_compared_runs_show_the_peak_residual_load_and_their_difference(
    run, anchored_run, hourly, annual
):
    other = read_results(anchored_run)
    _, capacity, difference, _ = comparison.figures({"a": run, "b": RunView(other)})
    hours = hourly(2050)
    variable = hours["generation"][list(VARIABLE)].sum(axis=1) + hours["curtailment"].sum(axis=1)
    peak = (hours["demand", "all"] - hours["demand", "elh2"] - variable).max() / 1e3
    assert table(capacity.views[None][0])["Peak residual load"][2050] == pytest.approx(peak)
    battery = annual["DIETER", "capacity", "lith", 2100] / 1e3
    assert table(difference.views[None][1])["Battery"][2100] == pytest.approx(-battery)
