"""The anchored scheme against the optimum of both models solved as one."""

import pytest

from remind_dieter.coupling import InputError, read_results, run
from remind_dieter.coupling.results.convergence import share_distance, shares


def distance(first, second):
    return share_distance(shares(first.annual, "REMIND"), shares(second.annual, "REMIND"))


def test_it_converges_to_the_joint_optimum(anchored_run):
    anchored = read_results(anchored_run)
    joint = run(scheme="joint", settings={"dieter.days": 2}, workers=1)
    assert anchored.converged
    assert joint.converged
    assert anchored.summary["share_gap_pp"] <= 0.5
    assert anchored.summary["price_gap_percent"] <= 0.5
    assert distance(anchored, joint) < 1
    start = anchored.iterations.query("iteration == 1")
    assert share_distance(shares(start, "REMIND"), shares(joint.annual, "REMIND")) > 10


@pytest.mark.slow
def test_joint_solves_a_path_on_which_coal_retires_fully():
    joint = run("net-zero", scheme="joint", settings={"dieter.days": 2}, workers=1)
    assert joint.converged
    assert shares(joint.annual, "REMIND").loc[2050, "coal"] < 0.01


def test_joint_refuses_a_full_year_with_its_size():
    with pytest.raises(InputError, match=r"about [\d,]+ variables at 8,760 .* dieter.days="):
        run(scheme="joint", workers=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "setting", [{"anchored.weight": 1 / 3}, {"anchored.weight": 3}, {"anchored.start": "empty"}]
)
def test_the_optimum_depends_on_neither_pull_nor_start(anchored_run, setting):
    other = run(scheme="anchored", settings={"dieter.days": 2} | setting, workers=1)
    assert other.converged
    assert distance(other, read_results(anchored_run)) < 1
