"""The public names of docs/python.md: each is imported and called as the manual shows it."""

import inspect
import re
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

from remind_dieter import coupling

DOCS = Path(__file__).parents[1] / "docs"
PAGE = (DOCS / "python.md").read_text(encoding="utf-8")
TABLE = PAGE.partition("## Public names")[2]
PUBLIC = {
    name: module
    for module, names in re.findall(r"(?m)^\| `(.*?)` \| (.*?) \|", TABLE)
    for name in re.findall(r"`(\w+)`", names)
}
OF_RELEASE_1 = """
    run read_results Results InputError SolveError load_profiles Case Resolution make_steps
    solve_year build_model declare_year SolverOptions check_backend new_container prepare
    set_values set_bounds export_gams export_mps list_equations
"""


@pytest.fixture(scope="module")
def api():
    modules = {name: import_module(f"remind_dieter.{module}") for name, module in PUBLIC.items()}
    return SimpleNamespace(**{name: getattr(module, name) for name, module in modules.items()})


def example(page):
    """Runs the first example of a page, and gives its variables."""
    names = {"__name__": "__main__"}
    text = (DOCS / page).read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)
    return names


def test_the_example_runs_and_its_uncoupled_run_gets_a_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = example("python.md")
    assert isinstance(names["results"], coupling.Results)
    assert names["results"].converged
    demand = names["same"].annual.query("variable == 'demand' and tech == 'all'")["value"]
    assert list(names["twh"].sum(axis=1)) == pytest.approx(list(demand / 1e6))
    page = (tmp_path / "cheap-solar" / "report.html").read_text(encoding="utf-8")
    figures = set(re.findall('<figure id="(.*?)"', page))
    assert figures >= {"pathway", "profit-remind", "residual-load", "market-values"}
    assert not figures & {"dispatch", "profit-dieter", "generation"}


def test_the_page_has_every_public_name():
    arguments = inspect.signature(coupling.run).parameters
    attributes = [field.name for field in fields(coupling.Results)]
    assert set(re.findall(r"`(\w+)[`(]", PAGE)) >= {*coupling.__all__, *arguments, *attributes}


def test_no_name_is_withdrawn_and_the_manual_imports_no_other(api):
    assert set(vars(api)) >= set(OF_RELEASE_1.split())
    manual = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    for module, names in re.findall(r"from remind_dieter\.(\S+) import (.*)", manual):
        assert {PUBLIC.get(name) for name in names.split(", ")} == {module}


def test_the_errors_can_be_caught(api):
    with pytest.raises(api.InputError, match="neither a file nor"):
        api.run("no-such-scenario")
    case = api.Case(demand_mwh=1e6, dispatchable={"gas": {"fixed_cost": 1, "max_mw": 1}})
    with pytest.raises(api.SolveError, match="infeasible"):
        api.solve_year(case, api.make_steps(api.load_profiles().table, api.Resolution(days=1)))


def test_dieters_example_pays_for_its_one_plant():
    result = example("dieter.md")["result"]
    assert result.mean_price == pytest.approx(90 + 86500 * result.capacity["gas"] / 650e6)


def test_the_backends_example_takes_coal_first():
    assert example("backends.md")["solution"].objective == pytest.approx(6 * 30 + 4 * 50)


def test_a_year_can_be_built_declared_and_exported(api, tmp_path):
    case = api.Case(demand_mwh=1e6, dispatchable={"gas": {"fixed_cost": 1}})
    steps = api.make_steps(api.load_profiles().table, api.Resolution(days=1))
    model = api.build_model(case, steps, api.SolverOptions())
    assert "con1a_bal" in [equation.name for equation in api.list_equations(model)]
    assert "con1a_bal" in api.export_gams(model, tmp_path)[0].read_text(encoding="utf-8")
    assert "con1a_bal(h24)" in api.export_mps(model, tmp_path / "year.mps").read_text()
    container = api.new_container(api.SolverOptions())
    api.declare_year(container, case, steps, suffix="_2030")
    assert "con1a_bal_2030" in container
