"""What GAMSPy's containers do without the engine works, and the rest is refused by name."""

import gams.transfer as gt
import gamspy as gp
import gamspy_base
import numpy as np
import pytest

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.errors import UnsupportedError
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.backends.solving import new_container


@pytest.fixture(autouse=True)
def nothing_is_left_in_the_current_folder(tmp_path_factory, monkeypatch):
    monkeypatch.chdir(folder := tmp_path_factory.mktemp("current"))
    yield
    assert not list(folder.iterdir())


@pytest.fixture
def data():
    """Made by GAMS Transfer, which shares no code with ours."""
    data = gt.Container(system_directory=gamspy_base.directory)
    i = gt.Set(data, "i", records=["gas", "coal"])
    gt.Alias(data, "j", i)
    gt.Parameter(data, "cost", [i], records=[("gas", 50), ("coal", 30)])
    gt.Parameter(data, "demand", records=10)
    gt.Parameter(data, "empty", [i])
    gt.Variable(data, "x", "positive", [i], records={"upper": np.array([np.inf, 6])})
    return data


@pytest.fixture
def gdx(data, tmp_path):
    data.write(str(path := tmp_path / "Anna's data.gdx"))
    return path


def dispatch(m, solve):
    """6 of coal at 30 and 4 of gas at 50."""
    i, j, x = m["i"], m["j"], m["x"]
    gp.Equation(m, "balance", definition=gp.Sum(j, x[j]) >= m["demand"])
    return solve(m, gp.Sum(i, (m["cost"][i] + m["empty"][i]) * x[i]), "LP").objective


@pytest.mark.parametrize("method", ["read", "loadRecordsFromGdx"])
def test_a_whole_gdx_file(m, gdx, solve, method):
    getattr(m, method)(gdx)
    assert m["i"].toList() == ["gas", "coal"]
    assert dispatch(m, solve) == pytest.approx(380)


def test_other_containers(m, data, solve):
    m.read(data)
    second = new_container(SolverOptions())
    second.read(m)
    assert [dispatch(m, solve), dispatch(second, solve)] == pytest.approx([380, 380])


def test_some_symbols_under_other_names(m, gdx):
    m.read(gdx, {"i": "fuel", "cost": "price"})
    m.read(gdx, ["demand"])
    assert m.listSymbols() == ["fuel", "price", "demand"]
    assert m["price"].toList() == [("gas", 50), ("coal", 30)]


def test_loading_replaces_the_records_of_declared_symbols(m, gdx):
    i = gp.Set(m, "i", records=["coal", "gas", "oil"])
    price, empty = (gp.Parameter(m, name, i, np.ones(3)) for name in ("price", "empty"))
    m.loadRecordsFromGdx(gdx, {"cost": "price", "empty": "empty"})
    assert dict(price.toList()) == {"gas": 50, "coal": 30}
    assert empty.records is None
    with pytest.raises(InputError, match="price has another type or dimension"):
        m.loadRecordsFromGdx(gdx, {"demand": "price"})


def test_writing(m, gdx, tmp_path):
    m.read(gdx)
    m.write(tmp_path / "again.gdx", ["i", "cost"])
    again = gt.Container(str(tmp_path / "again.gdx"), system_directory=gamspy_base.directory)
    assert again.listSymbols() == ["i", "cost"]
    assert again["cost"].toList() == [("gas", 50), ("coal", 30)]
    m.close()


@pytest.mark.parametrize("number", [269, -2.5, 1e-9, 1e22, 0, np.inf, np.float64(0.1)])
def test_a_number_as_records(m, number):
    scalar = gp.Parameter(m, "figure", records=1)
    scalar.setRecords(number)
    assert scalar.toValue() == number


def test_domain_forwarding(m, solve):
    i, j = gp.Set(m, "i"), gp.Set(m, "j", records=["u", "v"])
    records = [("b", "v", 2), ("a", "v", 3), ("b", "u", 4)]
    p = gp.Parameter(m, "p", [i, j], records, domain_forwarding=[True, False])
    assert (i.toList(), j.toList()) == (["b", "a"], ["u", "v"])
    x = gp.Variable(m, "x", domain=[i, j])
    gp.Equation(m, "floor", domain=[i, j], definition=x[i, j] >= p[i, j])
    assert solve(m, gp.Sum([i, j], x[i, j]), "LP").objective == pytest.approx(9)
    with pytest.raises(UnsupportedError, match="domain_forwarding from q to i"):
        gp.Parameter(m, "q", i, [("c", 1)], domain_forwarding=True)
    assert gp.Parameter(m, "later", i, [("a", 1)]).toList() == [("a", 1)]


def block(context):
    with context:
        pass


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m, model: model.solve(), r"Model\.solve; call prepare"),
        (lambda m, model: model.solve(solver="cplex"), r"Model\.solve; call prepare"),
        (lambda m, model: model.freeze([m["p"]]), "need the GAMS engine"),
        (lambda m, model: model.interrupt(), "need the GAMS engine"),
        (lambda m, model: m.hibernate(), "need the GAMS engine"),
        (lambda m, model: m.gdxOutputPath(), "need the GAMS engine"),
        (lambda m, model: m.addGamsCode("p = 1;"), "addGamsCode"),
        (lambda m, model: m.copy(), r"Container\.copy"),
        (lambda m, model: m.importExtrinsicLibrary("mine.so", {}), "extrinsic"),
        (lambda m, model: block(gp.Loop(m["i"])), "Loop, For, While and If"),
        (lambda m, model: block(gp.For(m["p"], 1, 2)), "Loop, For, While and If"),
        (lambda m, model: block(gp.While(m["p"] > 1)), "Loop, For, While and If"),
        (lambda m, model: block(gp.If(m["p"] > 1)), "Loop, For, While and If"),
    ],
)
def test_what_needs_the_engine_is_named(m, call, message):
    gp.Set(m, "i", records=["a"])
    p, x = gp.Parameter(m, "p", records=1), gp.Variable(m, "x")
    model = gp.Model(m, "demo", "", "LP", [gp.Equation(m, "row", definition=x >= p)], "min", x)
    with pytest.raises(UnsupportedError, match=message):
        call(m, model)
