"""A model that is generated again equals one that is generated for the first time."""

import gc

import gamspy as gp
import numpy as np
import pandas as pd
import pytest
from gamspy.math import sqr

from remind_dieter.models.backends.algebra import generate as generation
from remind_dieter.models.backends.algebra.generate import generate
from remind_dieter.models.backends.algebra.translate import translate_model
from remind_dieter.models.backends.records import set_bounds, set_values


@pytest.fixture
def model(m):
    i = gp.Set(m, "i", records=["a", "b", "c"])
    some = gp.Set(m, "some", i, records=["a"])
    p, on, counted = (gp.Parameter(m, name, i, np.ones(3)) for name in ("p", "on", "counted"))
    x = gp.Variable(m, "x", "positive", i)
    set_bounds(x, upper=5)
    first, second, third = (gp.Equation(m, name, domain=i) for name in ("e1", "e2", "e3"))
    first[i].where[on[i]] = sqr(x[i]) <= 4
    second[i] = p[i] * sqr(x[i]) + gp.Sum(some, x[some]) >= 1
    third[i] = x[i] * x[i + 1] <= gp.Card(counted)
    return gp.Model(m, "demo", "", "NLP", m.getEquations(), "min", gp.Sum(i, x[i]))


def numbers(instance):
    point = instance.point(np.arange(instance.columns) + 2.0)
    parts = instance.matrix @ point, instance.row_lower, instance.row_upper, instance.upper
    return np.concatenate(parts).tolist()


def edit_in_place(symbol, column, value):
    symbol.records.loc[0, column] = value


CHANGES = {
    "values": lambda m: set_values(m["p"], 3),
    "condition": lambda m: set_values(m["on"], pd.Series({"b": 1.0})),
    "count": lambda m: set_values(m["counted"], pd.Series({"b": 1.0})),
    "bounds": lambda m: set_bounds(m["x"], upper=7),
    "subset": lambda m: m["some"].setRecords(["b", "c"]),
    "value in place": lambda m: edit_in_place(m["p"], "value", 9.0),
    "bound in place": lambda m: edit_in_place(m["x"], "upper", 9.0),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_noticed(m, model, change):
    definitions = translate_model(model)
    before = numbers(generate(model, definitions))
    CHANGES[change](m)
    assert numbers(generate(model, definitions)) == numbers(generate(model, translate_model(model)))
    assert numbers(generate(model, definitions)) != before


def test_only_equations_with_new_data_are_evaluated_again(m, model):
    definitions = translate_model(model)
    before = generate(model, definitions).equations
    set_values(m["p"], 3)
    after = generate(model, definitions).equations
    assert [new.name for new, old in zip(after, before, strict=True) if new is not old] == ["e2"]


def test_the_memory_ends_with_its_translation(model):
    gc.collect()
    definitions, count = translate_model(model), len(generation._MEMORIES)
    generate(model, definitions)
    assert len(generation._MEMORIES) == count + 1
    del definitions
    assert len(generation._MEMORIES) == count
