import gc
import os
import tarfile
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The garbage collector would go through all modules and tests again and again."""
    gc.freeze()


@pytest.fixture(scope="session")
def reference():
    """The folder of public reference data, which is not part of the project."""
    folder = os.environ.get("REMIND_DIETER_REFERENCE")
    if not folder:
        pytest.skip("REMIND_DIETER_REFERENCE is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def shared_run(tmp_path_factory):
    """Makes a run folder once for all tests and all pytest workers. Copy it before changing it."""
    base = tmp_path_factory.getbasetemp()
    root = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def make(name, scenario, scheme, settings):
        from remind_dieter.coupling import run

        with FileLock(root / f"{name}.lock"):
            if not (root / name).exists():
                run(scenario, out=root / name, scheme=scheme, settings=settings, workers=1)
        return root / name

    return make


@pytest.fixture(scope="session")
def world_run(tmp_path_factory):
    """The stored world of DEU and FRA, both coupled, and REST. It has not converged."""
    folder = tmp_path_factory.mktemp("world")
    with tarfile.open(Path(__file__).parent / "coupling/runs/stored/format-2.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder / "world"


@pytest.fixture(scope="session")
def paper_run(shared_run):
    """Three iterations of the paper's scheme with storage, on four days. It has not converged."""
    settings = {"dieter.days": 4, "coupling.max_iterations": 3}
    return shared_run("paper-run", "baseline", "paper", settings)


@pytest.fixture(scope="session")
def anchored_run(shared_run):
    """The anchored scheme without storage, on two days, run until it converges."""
    return shared_run("anchored-run", "proof-of-concept", "anchored", {"dieter.days": 2})
