from remind_dieter.coupling.interface.tables.rmdata import RemindData, RemindYear
from remind_dieter.coupling.interface.to_dieter import grades
from remind_dieter.data.gdx import read_gdx


def test_our_remind_keeps_every_grade_after_2020_and_leaves_no_traces(paper_run):
    data = RemindData(read_gdx(paper_run / "iterations" / "003" / "RMdata_4DT.gdx"))
    assert RemindYear(data, 2020).at("vm_capDistr", "wind", 3) == 0
    for year in data.years[1:]:
        remind = RemindYear(data, year)
        assert remind.at("vm_capDistr", "spv", 3) >= 1e-8
        assert round(grades.used_potential(remind, "hydro")) == 7120 + 1060  # grades.csv
    for name in ("vm_cap", "vm_deltaCap", "vm_prodSe"):
        assert not [value for value in data.records(name).values() if 0 < abs(value) < 1e-10]
