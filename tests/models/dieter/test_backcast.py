"""Germany's real fleet in 2020, with parameters that were chosen on 2019."""

import runpy
from pathlib import Path

from pytest import approx

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


def test_prices_of_2020_follow_the_market(reference, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    model, observed = runpy.run_path(str(BENCHMARKS / "backcast.py"))["backcast"](reference, 2020)
    assert model["price"].mean() == approx(observed["price"].mean(), rel=0.1)
    assert (model["price"] - observed["price"]).abs().mean() <= 7.5
    assert model["price"].corr(observed["price"]) >= 0.8
