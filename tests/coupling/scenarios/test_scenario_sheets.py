import csv
import io

import openpyxl
import pytest

from remind_dieter.coupling.scenarios.scenario_files import load_scenario, source_files
from remind_dieter.coupling.scenarios.scenario_text import scenario_text
from remind_dieter.coupling.scenarios.study import prepare_study
from remind_dieter.data.errors import InputError

SHEET = """\
# Runs for the report
title;start;.comment;slurmConfig;cm_DTcoup;cm_DTstor;cm_DTcoup_flatco2;cm_DTcoup_tol;cm_prtpScen;\
cm_iteration_max;cm_wind_offshore;cm_INNOPATHS_inco0Factor;carbonprice;cm_emiscen
_____Baselines_____;0;;;;;;;;;;;;
base;0;;;;;;;;;;;;
Süd;1;with storage, cheap;5;on;on;50;6.5;1;12;0;spv 0.5, csp 2;none;1
# policy;1;;;;;;;;;;;;
;;;;;;;;;;;;;
policy;0;;;off;;25;;;;;off;diffCurvPhaseIn2Lin;9
"""
ROWS = list(csv.reader(io.StringIO(SHEET), delimiter=";"))


@pytest.fixture
def sheet(tmp_path):
    path = tmp_path / "my runs" / "scenario_config.csv"
    path.parent.mkdir()
    path.write_text(SHEET, encoding="utf-8")
    return path


def row(tmp_path, **cells):
    path = tmp_path / "one.csv"
    path.write_text(f"title;{';'.join(cells)}\none;{';'.join(map(str, cells.values()))}\n")
    return load_scenario(path)


def test_switches_have_the_originals_meaning(sheet):
    scenario = load_scenario(f"{sheet}:Süd")
    assert (scenario.name, scenario.description) == ("Süd", "with storage, cheap")
    assert (scenario.scheme, scenario.storage) == ("paper", True)
    assert scenario.policy.co2_price == {"2020": 24, "2025": 60}  # USD of 2005, times 1.2
    assert (scenario.paper.share_gap_pp, scenario.coupling.max_iterations) == (6.5, 12)
    assert (scenario.remind.time_preference, scenario.remind.cm_wind_offshore) == (0.01, 0)
    assert scenario.remind.cost_factor == {"spv": 0.5}


def test_all_else_is_listed_once(sheet):
    notes = " ".join(load_scenario(sheet).notes)
    assert [notes.count(name) for name in ("slurmConfig", "cm_emiscen", "csp")] == [1, 1, 1]
    assert not any(name in notes for name in ("cm_DTstor", "carbonprice", "start", "comment"))


def test_empty_cells_are_defaults(sheet):
    scenario = load_scenario(f"{sheet}:BASE")
    assert scenario.notes == []
    assert scenario.policy.co2_price == {"2020": 24, "2025": 30}
    assert scenario.coupling == load_scenario().coupling


def test_a_policy_that_is_not_applied_gets_its_own_warning(sheet):
    scenario = load_scenario(f"{sheet}:policy")
    assert scenario.scheme == "uncoupled"
    assert "carbonprice = diffCurvPhaseIn2Lin, is not applied" in scenario.notes[0]


@pytest.mark.parametrize(
    ("cells", "prices"),
    [
        ({"cm_DTcoup_flatco2": 70}, (84, 84)),
        ({"cm_DTcoup_flatco2": 100}, (84, 120)),
        ({"cm_DTcoup_flatco2": 120}, (120, 144)),
        ({"cm_DTcoup_flatco2": 120, "cm_DTcoup": "off"}, (24, 144)),
        ({"cm_DTcoup_flatco2": 0, "cm_DTmode": "none"}, (84, 0)),
    ],
)
def test_a_high_flat_price_raises_that_of_2020(tmp_path, cells, prices):
    assert tuple(row(tmp_path, **cells).policy.co2_price.values()) == prices


def test_switches_depend_on_each_other_as_in_the_original(tmp_path):
    automatic = row(tmp_path, cm_iteration_max=3, cm_nash_autoconverge=1)
    assert automatic.coupling == load_scenario().coupling
    assert "cm_iteration_max has no effect" in automatic.notes[0]
    assert row(tmp_path, cm_iteration_max=3, cm_nash_autoconverge=0).coupling.max_iterations == 3
    uncoupled = row(tmp_path, power="IntC", cm_DTnoER="on")
    assert (uncoupled.scheme, uncoupled.remind.cm_DTnoER) == ("uncoupled", "off")


def test_a_column_may_be_a_scenario_key(tmp_path):
    scenario = row(tmp_path, **{"dieter.days": 4, "Scheme": "anchored", "cm_DTstorr": "on"})
    assert (scenario.dieter.days, scenario.scheme) == (4, "anchored")
    assert scenario.notes[0].endswith("cm_DTstorr (did you mean cm_DTstor?)")


def as_text(separator, encoding, quoting=csv.QUOTE_MINIMAL, decimal="."):
    def save(path):
        with path.open("w", encoding=encoding, newline="") as file:
            rows = ([cell.replace("6.5", f"6{decimal}5") for cell in cells] for cells in ROWS)
            csv.writer(file, delimiter=separator, quoting=quoting).writerows(rows)
        return path

    return save


def as_workbook(path):
    book = openpyxl.Workbook()
    for cells in ROWS:
        book.active.append([float(c) if c.replace(".", "").isdigit() else c for c in cells])
    book.save(path.with_suffix(".xlsx"))
    return path.with_suffix(".xlsx")


@pytest.mark.parametrize(
    "save",
    [
        as_text(";", "cp1252", decimal=","),
        as_text(",", "utf-8-sig"),
        as_text("\t", "utf-16"),
        as_text(";", "utf-8", csv.QUOTE_ALL),
        as_workbook,
    ],
)
def test_a_sheet_saved_by_a_spreadsheet_is_the_same(sheet, tmp_path, save):
    assert load_scenario(save(tmp_path / "saved.CSV")) == load_scenario(sheet)


@pytest.mark.parametrize(
    ("old", "new", "title", "message"),
    [
        ("", "", ":polcy", "no row has the title 'polcy'; did you mean 'policy'"),
        ("base;0", "base;1", "", "2 rows have start = 1; name one as scenario_config.csv:TITLE"),
        ("base;0", "Süd;0", ":Süd", "line 5: a second row with the title"),
        ("title;", "name;", "", "no column is called 'title'"),
        (";on;on;", ";on;of;", "", "line 5: coupling.cm_DTstor: 'of' is not known; did you mean"),
        (";50;6.5;1;", ";fifty;6.5;2;", "", r"(?s)2 problems.*cm_DTcoup_flatco2.*cm_prtpScen"),
        (";50;", ";1.000;", "", "column cm_DTcoup_flatco2: found '1.000'"),
        ("with storage,", "with storage;", "", "line 5: 15 cells under a header of 14"),
        ("slurmConfig", "cm_dtstor", "", "two columns 'cm_dtstor' with different values"),
    ],
)
def test_a_fault_is_named(sheet, old, new, title, message):
    sheet.write_text(SHEET.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load_scenario(f"{sheet}{title}")


def test_a_file_can_extend_a_row_and_keeps_its_notes(sheet):
    own = sheet.with_name("own.toml")
    own.write_text('extends = "scenario_config.csv:policy"\n[policy]\nnet_zero_year = 2045\n')
    scenario = load_scenario(own)
    assert list(source_files(own)) == [own, sheet]
    assert prepare_study(scenario).notes == tuple(load_scenario(f"{sheet}:policy").notes)
    own.write_text(scenario_text(scenario), encoding="utf-8")
    assert load_scenario(own) == scenario


FAMILY = """\
title;start;copyConfigFrom;cm_DTstor;cm_DTcoup_flatco2;cm_prtpScen;cm_emiscen
early;0;child;;;3;
parent;0;;on;100;1;9
child;1;parent;;50;;
grandchild;0;child;off;;;
orphan;0;parnet;;;;
hen;0;egg;;;;
egg;0;hen;;;;
chick;0;egg;;;;
own;0;own;;;;
"""


@pytest.fixture
def family(tmp_path):
    (tmp_path / "family.csv").write_text(FAMILY)
    return tmp_path / "family.csv"


@pytest.mark.parametrize(
    ("title", "storage", "preference"),
    [("child", True, 0.01), ("grandchild", False, 0.01), ("early", True, 0.03)],
)
def test_empty_cells_come_from_the_nearest_ancestor(family, title, storage, preference):
    scenario = load_scenario(f"{family}:{title}")
    assert (scenario.name, scenario.storage) == (title, storage)
    assert scenario.remind.time_preference == preference
    assert scenario.policy.co2_price["2025"] == 60
    [note] = scenario.notes
    assert note.endswith("here: cm_emiscen")


@pytest.mark.parametrize(
    ("title", "message"),
    [
        ("orphan", "line 6, column copyConfigFrom: no row .* 'parnet'; did you mean 'parent'"),
        ("chick", r"line 7, column copyConfigFrom: .* circle \(chick -> egg -> hen -> egg\)"),
        ("own", r"line 10, column copyConfigFrom: .* circle \(own -> own\)"),
    ],
)
def test_a_missing_parent_and_a_circle_are_named(family, title, message):
    with pytest.raises(InputError, match=message):
        load_scenario(f"{family}:{title}")


def test_start_is_inherited_too(family):
    assert load_scenario(family).name == "child"
    family.write_text(FAMILY.replace("grandchild;0", "grandchild;"))
    with pytest.raises(InputError, match="2 rows have start = 1"):
        load_scenario(family)
