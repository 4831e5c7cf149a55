import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
EXTRAS = PYPROJECT["project"]["optional-dependencies"]
RUNTIME = [
    *PYPROJECT["build-system"]["requires"],
    *PYPROJECT["project"]["dependencies"],
    *EXTRAS["dask"],
]


def entries(lock):
    text = (ROOT / ".ci" / "locks" / lock / "requirements.txt").read_text(encoding="utf-8")
    return [line for line in text.replace("\\\n", "").splitlines() if not line.startswith("#")]


def uncovered(requirements, *locks):
    pins = [re.match(r"(\S+)==(\S+)", entry).groups() for lock in locks for entry in entries(lock)]

    def is_covered(wanted):
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        return versions and all(wanted.specifier.contains(version) for version in versions)

    wanted = [r for r in map(Requirement, requirements) if r.name != "remind-dieter"]
    return [str(requirement) for requirement in wanted if not is_covered(requirement)]


def test_the_locks_cover_pyproject():
    missing = uncovered(RUNTIME, "runtime") + uncovered(EXTRAS["test"], "runtime", "test")
    assert not missing, f"run .ci/lock, because the image would lack {missing}"


def test_an_added_package_and_a_changed_range_are_noticed():
    assert uncovered(["numpy>=1", "numpy<1", "pytest"], "runtime") == ["numpy<1", "pytest"]


@pytest.mark.parametrize("lock", ["runtime", "test"])
def test_each_package_has_a_version_and_hashes_but_no_address(lock):
    form = r"[a-z0-9-]+==\S+( ;[^/]*?)?( +--hash=sha256:[0-9a-f]{64})+"
    assert entries(lock)
    assert [entry[:60] for entry in entries(lock) if not re.fullmatch(form, entry)] == []


def test_ci_gets_the_proprietary_solvers_and_the_image_does_not():
    solvers = [*EXTRAS["gurobi"], *EXTRAS["cplex"]]
    assert uncovered(solvers, "ci") == []
    assert uncovered(solvers, "runtime", "test") == solvers


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_ci_resolves_every_install_command_of_the_readme():
    script = ROOT / ".ci" / "resolve-readme"
    if not script.exists():
        pytest.skip("the test image holds only the locks of .ci")
    listed = subprocess.run(["bash", script, "--list"], capture_output=True, text=True, check=True)
    blocks = (ROOT / "README.md").read_text(encoding="utf-8").split("```")[1::2]
    wanted = [line for block in blocks for line in block.splitlines() if "pip install" in line]
    assert wanted
    for line, command in zip(wanted, listed.stdout.splitlines(), strict=True):
        rest = line.removeprefix(command.replace(" --dry-run -qq", ""))
        assert "--dry-run" in command
        assert re.fullmatch(r"( +[&#].*)?", rest)
