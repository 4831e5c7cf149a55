"""The drop-in, given a run's RMdata_4DT.gdx, writes that iteration's results again."""

import pandas as pd
import pytest
from click.testing import CliRunner

from remind_dieter.cli.main import main
from remind_dieter.data.gdx import read_gdx, write_gdx
from remind_dieter.data.symbols import Symbol

RESULTS = "results_DIETER.gdx"


def invoke(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="module", params=["paper_run", "anchored_run"])
def repeated(request, tmp_path_factory):
    iteration = request.getfixturevalue(request.param) / "iterations" / "002"
    out = tmp_path_factory.mktemp("again")
    result = invoke("dieter", iteration / "RMdata_4DT.gdx", "--out", out, "--workers", 1)
    assert result.exit_code == 0, result.output
    return iteration, out


def test_the_results_are_the_same(repeated):
    result = invoke("compare", *(folder / RESULTS for folder in repeated))
    assert result.exit_code == 0, result.output


def test_one_changed_value_is_named(repeated, tmp_path):
    iteration, out = repeated
    tables = read_gdx(out / RESULTS)
    symbol = tables["p32_report4RM"]
    values = symbol.series().copy()
    values["results_DIETER_y7", "2050", "DEU", "Solar", "capacity"] *= 1.001
    changed = Symbol.of_series(symbol.name, values, symbol.domain, symbol.description)
    write_gdx(tmp_path / RESULTS, tables.updated([changed]))
    result = invoke("compare", iteration / RESULTS, tmp_path / RESULTS)
    assert result.exit_code == 1
    assert "p32_report4RM(results_DIETER_y7, 2050, DEU, Solar, capacity)" in result.output


def test_the_report_agrees_with_the_runs_tables(repeated):
    iteration, out = repeated
    report = read_gdx(out / "report_DIETER.gdx")["report_tech"].series().droplevel([0, 3])
    run = pd.read_parquet(iteration / "annual.parquet")
    run = run.set_index(["model", "year", "variable", "tech"])["value"]
    for model in ("REMIND", "DIETER"):
        mw, mwh = (run[model, 2030, variable, "CCGT"] for variable in ("capacity", "generation"))
        gw = report[model, "2030", f"{model} post-investment capacities (GW)", "CCGT"]
        twh = report[model, "2030", f"{model} post-investment generation (TWh)", "CCGT"]
        assert (gw * 1e3, twh * 1e6) == pytest.approx((mw, mwh), rel=1e-5)
    if "p32_anchor" in read_gdx(iteration / "RMdata_4DT.gdx"):
        mw, mwh = (run["REMIND", 2030, variable, "CCGT"] for variable in ("capacity", "generation"))
        percent = report["REMIND", "2030", "REMIND CapFac (%)", "CCGT"]
        assert percent == pytest.approx(100 * mwh / (mw * 8760), rel=1e-5)
