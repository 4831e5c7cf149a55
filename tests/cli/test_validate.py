import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from remind_dieter.cli.main import main
from remind_dieter.coupling.checks import balances, gaps, hours, profits
from remind_dieter.coupling.checks.check import Yearly
from remind_dieter.coupling.checks.run import read_routes
from remind_dieter.coupling.results.finished import read_results


def validate(*arguments):
    return CliRunner().invoke(main, ["validate", *map(str, arguments)], catch_exceptions=False)


def failed(checks):
    return [f"{check.name}: {check.finding}" for check in checks if not check.passed]


def changed(table, factor=1.0, plus=0.0, **labels):
    chosen = np.all([table[column] == label for column, label in labels.items()], axis=0)
    assert chosen.any()
    return table.assign(value=table["value"].mask(chosen, table["value"] * factor + plus))


def of(model, annual):
    return Yearly(annual[annual["model"] == model], model)


@pytest.fixture(scope="module")
def paper(paper_run):
    return read_results(paper_run)


@pytest.fixture(scope="module")
def anchored(anchored_run):
    return read_results(anchored_run)


def test_a_converged_run_passes(anchored_run):
    result = validate(anchored_run)
    assert result.exit_code == 0, result.output
    assert "REMIND, zero profit in each period" in result.output


def test_an_unconverged_run_fails_on_convergence_alone(paper_run):
    result = validate(paper_run)
    failures = [line for line in result.output.splitlines() if line.startswith("FAILED")]
    assert result.exit_code == 1
    assert failures
    assert all(line.startswith("FAILED Convergence: ") for line in failures), result.output


@pytest.mark.parametrize(
    ("variable", "factor", "message"),
    [
        ("zero_profit_fixed_om", 1.03, "zero profit in each period"),
        ("zero_profit_investment", 1.2, "zero profit over all periods"),
        ("generation", 1.002, "revenue is price times generation"),
    ],
)
def test_a_changed_term_breaks_reminds_rule(paper, variable, factor, message):
    annual = changed(paper.annual, factor, year=2030, tech="Solar", variable=variable)
    (failure,) = failed(profits.remind_profits(of("REMIND", annual)))
    assert message in failure
    assert "at Solar" in failure


@pytest.mark.parametrize(("factor", "passes"), [(1.00005, True), (1.0002, False)])
def test_dieters_rule_holds_to_a_hundredth_of_a_percent(anchored, factor, passes):
    labels = {"year": 2050, "tech": "Wind_on", "variable": "zero_profit_revenue"}
    (check,) = profits.dieter_profits(of("DIETER", changed(anchored.annual, factor, **labels)))
    assert check.passed == passes


@pytest.mark.parametrize("model", ["REMIND", "DIETER"])
def test_more_generation_breaks_the_balance(paper, model):
    annual = changed(paper.annual, 1.001, year=2050, tech="Solar", variable="generation")
    check = balances.electricity_balance(model, of(model, annual))
    assert not check.passed
    assert "at 2050" in check.finding


@pytest.mark.parametrize(
    ("tech", "variable", "message"),
    [
        ("wind", "output", "sum over its technologies"),
        ("tdels", "input", "sum over its technologies"),
        ("gastr", "output", "balance of fuels and heat"),
        ("refliq", "emissions", "balance of carbon"),
        ("ngccc", "co2_captured", "balance of carbon"),
    ],
)
def test_a_changed_flow_breaks_its_balance(paper, paper_run, tech, variable, message):
    own = Yearly(changed(paper.technologies, plus=1e6, year=2030, tech=tech, variable=variable), "")
    checks = balances.remind_balances(of("REMIND", paper.annual), own, read_routes(paper_run))
    (failure,) = failed(checks)
    assert message in failure


@pytest.fixture(scope="module")
def one_year(paper):
    return paper.hourly[paper.hourly["year"] == 2050], paper.annual[paper.annual["year"] == 2050]


@pytest.mark.parametrize(
    ("labels", "plus", "message"),
    [
        ({"variable": "storage_in", "tech": "lith", "hour": 7}, 10, "balance of each hour"),
        ({"variable": "curtailment", "tech": "Solar"}, 10, "add up to the year"),
        ({"variable": "price", "hour": 7}, 1000, "yearly price and revenues"),
    ],
)
def test_a_changed_hour_is_found(one_year, labels, plus, message):
    hourly, annual = one_year
    checks = hours.hourly_checks(changed(hourly, plus=plus, **labels), of("DIETER", annual))
    (failure,) = failed(checks)
    assert message in failure


@pytest.mark.parametrize(
    ("table", "labels", "message"),
    [
        ("annual", {"model": "DIETER", "variable": "generation", "tech": "Solar"}, "share gap"),
        ("annual", {"model": "DIETER", "variable": "price"}, "price gap"),
        ("iterations", {"model": "REMIND", "variable": "generation", "tech": "Solar"}, "change"),
    ],
)
def test_the_gaps_come_from_the_tables(anchored, table, labels, message):
    results = replace(anchored, **{table: changed(getattr(anchored, table), 1.05, **labels)})
    gap, summary = failed(gaps.convergence_checks(results))
    assert gap.startswith(f"Convergence: {message}")
    assert summary.startswith("summary.json agrees with the tables: they differ in")


def test_a_summary_cannot_claim_convergence(paper):
    results = replace(paper, summary=paper.summary | {"converged": True})
    assert failed(gaps.convergence_checks(results))[-1].endswith("they differ in converged")


def test_anchored_generation_must_come_close_to_demand(anchored):
    annual = changed(anchored.annual, 1.03, year=2050, tech="all", variable="demand")
    assert not gaps.linked_balance(of("REMIND", annual), {}).passed


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        (lambda t: changed(t, np.nan, year=2050, variable="gdp"), 1, "nan at gdp all 2050"),
        (lambda t: t[t["variable"] != "zero_profit_fuel"], 2, "has no 'zero_profit_fuel'"),
        (lambda t: t.drop(columns="tech"), 2, "annual.parquet has no column 'tech'"),
        (lambda t: pd.concat([t, t.tail(1)]), 2, "annual.parquet has a row twice"),
    ],
)
def test_a_damaged_table_does_not_pass(anchored_run, tmp_path, change, status, message):
    skipped = shutil.ignore_patterns("iterations", "hourly.parquet")
    run = shutil.copytree(anchored_run, tmp_path / "run", ignore=skipped)
    annual, hourly = run / "results" / "annual.parquet", "results/hourly.parquet"
    change(pd.read_parquet(annual)).to_parquet(annual)
    pd.read_parquet(anchored_run / hourly, filters=[("hour", "==", 1)]).to_parquet(run / hourly)
    result = validate(run)
    assert result.exit_code == status
    assert message in result.output


def test_another_folder_is_refused(tmp_path):
    assert "there is no summary.json" in validate(tmp_path).output
    (tmp_path / "summary.json").write_text(json.dumps({"format_version": 1}))
    assert validate(tmp_path).exit_code == 2


def test_the_originals_output_is_checked_and_the_scope_stated(reference, tmp_path):
    folder = shutil.copytree(
        reference / "original-run", tmp_path / "run", copy_function=shutil.copyfile
    )
    inputs = folder / "input_DIETER_recovered_inputs.csv"
    table = pd.read_csv(inputs).query("year == 2020")
    flags = ("--profiles", reference / "profiles" / "Load_DEU_2019.csv", "--workers", 1)
    for factor, status in [(1.0, 0), (0.99, 1)]:
        table.assign(demand_MWh=table["demand_MWh"] * factor).to_csv(inputs, index=False)
        result = validate(folder, *flags)
        assert result.exit_code == status, result.output
        assert "It does not check investment, prices" in result.output
