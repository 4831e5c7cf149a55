"""A workbook's other sheets."""

import openpyxl
import pytest

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles.choices import ProfileChoices
from remind_dieter.data.profiles.read import read_profiles
from remind_dieter.data.tables import read_table


def year_of(name, value):
    return [[name], *[[value]] * 8760]


@pytest.fixture
def save(tmp_path):
    def save_sheets(**sheets):
        book = openpyxl.Workbook(write_only=True)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save_sheets


def load_in(path, **columns):
    return set(read_profiles([path], ProfileChoices(columns=columns)).table["load"])


def test_other_sheets_need_not_be_readable(save):
    path = save(
        sums=[["load"], ["=SUM(basic!A:A)"]],
        cars=[["hour", "EV demand"], *[[hour, 1] for hour in range(1, 400)], ["h 400", 1]],
        daily=[["load"], *[[120]] * 365],
        basic=year_of("demand", 5),
    )
    assert load_in(path) == {5}


def test_fault_in_the_sheet_of_the_series_is_not_passed_over(save):
    path = save(cars=year_of("EV demand", 1), basic=[*year_of("demand", 5), ["=1+1"]])
    with pytest.raises(InputError, match="sheet basic, cell A8762: the formula"):
        load_in(path)


def test_sheet_can_be_named(save):
    path = save(DE00=year_of("load", 5), FR00=year_of("load", 7))
    with pytest.raises(InputError, match="'DE00:load', 'FR00:load'"):
        load_in(path)
    assert load_in(path, load="book.xlsx:FR00:load") == {7}


def test_table_beside_a_sheet_with_a_faulty_formula(save):
    path = save(notes=[["=1/0"]], costs=[["tech", "cost"], ["coal", 3]])
    assert read_table(path, ["tech"], ["cost"])["cost"].tolist() == [3]


def test_region_is_looked_up_in_the_sheet_of_the_series(save):
    header = [["Total", 0, 43800], ["Node", "AT", "DE"], ["Hour", "demand", "demand"]]
    basic = [*header, *([f"t{hour:04}", None, 5] for hour in range(1, 8761))]
    assert load_in(save(basic=basic, hydrogen=year_of("DE", 7)), load="DE") == {5}
