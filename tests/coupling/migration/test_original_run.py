import shutil

import pytest

from remind_dieter.coupling.migration.original_run import INPUTS, OUTPUT, check_original_run
from remind_dieter.data.errors import InputError


@pytest.fixture
def copy(reference, tmp_path):
    return shutil.copytree(
        reference / "original-run", tmp_path / "run", copy_function=shutil.copyfile
    )


def test_dispatch_matches_the_original_in_a_year_with_curtailment(reference):
    check = check_original_run(reference / "original-run" / OUTPUT, years=[2090])
    assert set(check.table["tech"]) == {"nuc", "lig", "hc", "bio", "CCGT", "OCGT_eff"}
    assert check.deviations[2090] < 1e-5
    assert check.passed


def test_another_merit_order_fails_the_check(reference, copy):
    inputs = copy / INPUTS
    inputs.write_text(inputs.read_text().replace("CCGT OCGT_eff", "OCGT_eff CCGT"))
    load = reference / "profiles" / "Load_DEU_2019.csv"
    assert not check_original_run(copy, [load], years=[2090]).passed


def test_a_missing_load_file_is_named(copy):
    with pytest.raises(InputError, match=r"Load_DEU_2019\.csv is not here.*--profiles"):
        check_original_run(copy)


@pytest.mark.slow
def test_dispatch_matches_the_original_in_all_years(reference):
    check = check_original_run(reference / "original-run")
    assert len(check.deviations) == 16
    assert max(check.deviations.values()) < 1e-5
