import pandas as pd
from pytest import approx

from remind_dieter.coupling.schemes import totals
from remind_dieter.models.remind.technology import CAPACITY, ENERGY


def links(values):
    return pd.DataFrame({link: [value] for link, value in values.items()})


def test_a_link_counts_by_what_it_adds_to_supply():
    value = links(
        {
            ("ngcc", ENERGY): 70.0,
            ("pc", ENERGY): 70.0,
            ("spv", ENERGY): 25.0,
            ("wind", ENERGY): 120.0,
            ("elh2", ENERGY): -40.0,
            ("elh2", CAPACITY): 5.0,
        }
    )
    weight = value * 0 + [1, 0, 1, 1, 1, 1]  # coal cannot exist
    parts = totals.parts(value, weight, pd.Series([100.0]))
    assert parts.iloc[0].tolist() == approx([1, 0, 0.25, 1, -0.4, 0])


def test_the_pull_ends_so_that_the_last_iterations_are_plain_admm():
    first = links({("ngcc", ENERGY): 2.0, ("ngt", CAPACITY): 5.0})
    assert totals.weights(first, 5).iloc[0].to_dict() == {ENERGY: 6.0, CAPACITY: 15.0}
    assert not totals.weights(first, 6).any(axis=None)
