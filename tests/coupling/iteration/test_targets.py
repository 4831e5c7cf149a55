import re
from types import SimpleNamespace

import pytest

from remind_dieter.coupling import SolveError, run
from remind_dieter.coupling.iteration.loop import make_scheme
from remind_dieter.coupling.iteration.targets import _unmet, explained
from remind_dieter.coupling.runs.choosing import choose_study
from remind_dieter.data.remind.read import read_inputs
from remind_dieter.models.remind.settings import Policy

TARGET = {"policy.net_zero_year": 2035, "policy.target_mt": -500}


def most_stored_mt():
    """Net emissions cannot fall below what goes underground in a year."""
    constant = read_inputs().constant
    return constant("co2_storage") * constant("co2_injection_rate") * 1000 * 44 / 12


def least_in(error):
    return int(re.search(r"reached, at any cost, are (-?\d+) Mt", str(error))[1])


def test_the_least_target_is_that_of_the_stores():
    scheme = make_scheme(choose_study(None, {"scheme": "anchored", **TARGET}, {}))
    failure = SolveError("q_transPe2se")
    assert explained(failure, scheme, None) is failure  # it is the calibration that has failed
    assert scheme.study.calibrated
    error = explained(failure, scheme, None)
    assert "-500 Mt CO2 a year from 2035 on (policy.target_mt" in str(error)
    assert least_in(error) == pytest.approx(-most_stored_mt(), abs=1)


def test_only_what_is_out_of_reach_is_blamed():
    reach = SimpleNamespace(least_target=lambda *_: -100.0, least_budget=lambda: 2000.2)
    assert _unmet(Policy(net_zero_year=2045, budget_mt=3000), reach) is None
    finding = _unmet(Policy(net_zero_year=2045, budget_mt=1000), reach)
    assert finding.startswith("the budget of 1000 Mt") and least_in(finding) == 2001


@pytest.mark.slow
def test_a_budget_out_of_reach_ends_the_run_with_one_that_can_be_kept():
    with pytest.raises(SolveError, match=r"policy\.budget_mt") as error:
        run(scheme="uncoupled", settings={"policy.budget_mt": -9000, "policy.budget_year": 2050})
    # The periods up to 2050 stand for 30 years.
    assert least_in(error.value) > -30 * most_stored_mt()
