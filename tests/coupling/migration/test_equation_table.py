from pathlib import Path

import pytest

from remind_dieter.coupling.migration.equation_table import all_equations, read_notes, with_tables
from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.export import EquationInfo

PAGE = Path(__file__).parents[3] / "docs" / "equations.md"
REMEDY = "run: python -m remind_dieter.coupling.migration.equation_table docs/equations.md"


@pytest.fixture(scope="module")
def sections():
    return all_equations()


def test_the_page_is_in_step_with_the_models(sections):
    page = PAGE.read_text(encoding="utf-8")
    assert page == with_tables(page, sections, read_notes()), REMEDY


def test_each_equation_states_its_unit(sections):
    equations = [equation for table in sections.values() for equation in table]
    assert [e.name for e in equations if not e.description.endswith("]")] == []


def test_a_new_equation_needs_its_note(sections):
    more = sections | {"paper": [*sections["paper"], EquationInfo("q32_new", (), "new [1]")]}
    with pytest.raises(InputError, match=r"add q32_new to \[paper\]"):
        with_tables(PAGE.read_text(encoding="utf-8"), more, read_notes())
