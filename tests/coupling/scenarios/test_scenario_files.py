import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import example, given
from hypothesis import strategies as st

from remind_dieter.cli.main import main
from remind_dieter.coupling.scenarios.scenario_files import load_scenario, shipped_names
from remind_dieter.coupling.scenarios.scenario_text import scenario_text
from remind_dieter.coupling.scenarios.study import prepare_study
from remind_dieter.data.errors import InputError


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, text, encoding="utf-8"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return write


def test_extends_merges_by_key_and_keeps_each_files_folder(write, tmp_path):
    parent = 'extends = "Net Zero"\n[tables]\nprices = "Preise ü.xlsx"\n[dieter]\nstep = 2\n'
    write("für alle/parent.toml", parent, "cp1252")
    child = 'Extends = "..\\für alle\\parent.toml"\n[Dieter]\nDays = 4\n'
    scenario = load_scenario(write("my runs/child.toml", child, "utf-16"))
    assert (scenario.name, scenario.policy.net_zero_year) == ("child", 2045)
    assert (scenario.dieter.step, scenario.dieter.days) == (2, 4)
    assert scenario.tables.prices == str(tmp_path / "my runs/../für alle/Preise ü.xlsx")


def test_none_takes_an_inherited_value_away(write):
    text = 'extends = "net-zero"\nprofiles = "a.csv"\n[tables]\nprices = "p.csv"\n'
    settings = {"policy.net_zero_year": "None", "tables.prices": "none", "profiles": "none"}
    scenario = load_scenario(write("a.toml", text), settings)
    assert (scenario.policy.net_zero_year, scenario.tables.prices) == (None, None)
    assert scenario.profiles == []


def test_set_takes_switches_any_case_and_single_entries(write):
    path = write("a.toml", "[remind]\ncost_factor = { spv = 0.5, wind = 2 }\n")
    settings = {"CM_DTSTOR": True, "Remind.Cost_Factor.Wind": 3, "policy.co2_price.2050": 99}
    scenario = load_scenario(path, settings | {"name": 2030})
    assert (scenario.storage, scenario.name) == (True, "2030")
    assert scenario.remind.cost_factor == {"spv": 0.5, "Wind": 3}
    assert scenario.policy.co2_price == load_scenario().policy.co2_price | {"2050": 99}


def test_all_problems_are_listed_at_once_with_their_source(write):
    write("parent.toml", "[dieter]\nstep = 0\n")
    text = (
        'extends = "parent.toml"\ncm_DTstor = "on"\nsheme = "paper"\n[coupling]\ncm_dtstor = "of"\n'
    )
    with pytest.raises(InputError) as caught:
        load_scenario(write("child.toml", text), {"dieter.dais": 2})
    for part in (
        "5 problems",
        "parent.toml: dieter.step: found 0",
        "child.toml: cm_DTstor: given twice",
        "child.toml: sheme: unknown key; did you mean 'scheme'?",
        "'of' is not known; did you mean 'off'?",
        "--set: dieter.dais: unknown key; did you mean 'days'?",
    ):
        assert part in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('extends = "a.toml"', "extends leads back to this file"),
        ('extends = "baselin"', "a.toml: extends: baselin: .* did you mean 'baseline'"),
        ('extends = "~nobody-here/b.toml"', "neither a file nor a shipped scenario"),
        ('extends = ["baseline"]', "extends takes one name or file"),
        ('profiles = ["a\\u0000"]', "no file can have this name"),
        ("dieter = 4", r"dieter: found 4; write a \[section\]"),
        ("[tables]\nprices = 4", "tables.prices: found 4; write text in quotes"),
    ],
)
def test_a_fault_is_named(write, text, message):
    with pytest.raises(InputError, match=message):
        load_scenario(write("a.toml", text))


def test_a_folder_of_ones_own_goes_before_a_shipped_name_unless_it_is_a_run(write):
    write("baseline/scenario.toml", "[dieter]\nstep = 7\n")
    assert load_scenario("baseline").dieter.step == 7
    write("baseline/run.json", "{}")
    assert load_scenario("baseline").dieter.step == 1


@given(text=st.text(min_size=1).filter(str.strip), source=st.sampled_from(shipped_names()))
@example(text="two\nlines, see a.org", source="baseline")
@example(text='C:\\new\\"a".csv"', source="baseline")
@example(text="u\u0308 \u200b “curly” 1,5 # = TRUE \r\n```\n\x7f", source="net-zero")
def test_a_written_scenario_reads_back_the_same(tmp_path_factory, text, source):
    settings = {"name": text, "description": text, "notes": [text], "remind.cost_factor.spv": 1.234}
    scenario = load_scenario(source, settings)
    path = tmp_path_factory.getbasetemp() / "round trip.toml"
    path.write_text(scenario_text(scenario), encoding="utf-8")
    assert load_scenario(path) == scenario


def test_editing_a_table_of_a_new_folder_changes_the_inputs(tmp_path):
    folder = tmp_path / "Studie Süd"
    assert CliRunner().invoke(main, ["new", str(folder), "--from", "net-zero"]).exit_code == 0
    path = folder / "inputs" / "prices.csv"
    table = pd.read_csv(path, comment="#")
    table.loc[table["carrier"] == "pegas", "usd_per_mwh"] = 87.6
    table.to_csv(path, sep=";", decimal=",", index=False, encoding="cp1252")
    study = prepare_study(load_scenario(folder.rename(tmp_path / "moved")))
    assert (study.scenario.name, study.scenario.policy.net_zero_year) == ("Studie Süd", 2045)
    assert study.inputs.world_prices["pegas"][2050] == pytest.approx(87.6 * 8760e6 / 1.2e12)
    again = CliRunner().invoke(main, ["new", str(tmp_path / "moved")])
    assert again.exit_code == 2
    assert "exists already" in again.output


@pytest.mark.parametrize(
    "command", [["run", "--out=x"], ["sweep", "--out=x"], ["new", "x", "--from"]]
)
def test_a_bad_scenario_is_refused_before_the_solvers_are_loaded(python, tmp_path, command):
    (tmp_path / "bad.toml").write_text("[policy]\nco2_prize = 1\n")
    script = "from remind_dieter.cli.main import main; main()"
    process = python("-X", "importtime", "-c", script, *command, "bad.toml", cwd=tmp_path)
    log = process.communicate()[1]
    assert "did you mean 'co2_price'" in log
    assert [name for name in ("gamspy", "casadi", "scipy", "plotly") if f" {name}\n" in log] == []
