"""Time and memory beside release 1, which is installed from the git history into OUT.

    python tests/benchmarks/against_release_1.py OUT [SCENARIO:SCHEME ...]

The two take turns, with the same Python and libraries. Each run starts cold and writes its report.
Memory is the peak of the resident sets of a run and its workers together.
"""

import contextlib
import json
import os
import subprocess
import sys
import tarfile
import time
from pathlib import Path

import psutil

RELEASE_1 = "b88f1c3"
HERE = Path(__file__).resolve().parent
MAIN = [sys.executable, "-P", "-c", "from remind_dieter.cli.main import main; main()"]
SCENARIOS = ("proof-of-concept", "baseline", "net-zero")
RUNS = [f"{scenario}:{scheme}" for scheme in ("anchored", "paper") for scenario in SCENARIOS]


def install_release_1(out):
    """The environment in which it goes before the checkout."""
    archive, source, packages = (out / name for name in ("release-1.tar", "source", "packages"))
    if not packages.exists():
        subprocess.run(
            ["git", "archive", "-o", archive, RELEASE_1], cwd=HERE.parents[1], check=True
        )
        with tarfile.open(archive) as content:
            content.extractall(source, filter="data")
        pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps"]
        subprocess.run([*pip, "--target", packages, source], check=True)
    return os.environ | {"PYTHONPATH": str(packages)}


def tree_memory(process):
    total = 0
    with contextlib.suppress(psutil.Error):
        for member in (process, *process.children(recursive=True)):
            total += member.memory_info().rss
    return total


def measure(arguments, environment):
    """Seconds and gigabytes."""
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    started, peak = time.perf_counter(), 0
    process = psutil.Popen([*MAIN, *arguments], env=environment, **quiet)
    while True:
        try:
            process.wait(0.25)
        except psutil.TimeoutExpired:
            peak = max(peak, tree_memory(process))
        else:
            return time.perf_counter() - started, peak / 1e9


def whole_run(out, scenario, scheme, environment):
    seconds, gigabytes = measure(["run", scenario, "--scheme", scheme, "--out", out], environment)
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    ending = "converged" if summary["converged"] else "NOT converged"
    text = f"{seconds:.0f} s, {gigabytes:.2f} GB, {ending} in {summary['iterations']}"
    return seconds, text


def resolve_seconds(folder, environment):
    command = [sys.executable, "-P", HERE / "remind_resolve.py", folder]
    return float(subprocess.check_output(command, env=environment))


def main(folder, *names):
    out = Path(folder).resolve()
    out.mkdir(parents=True, exist_ok=True)
    versions = {"release-1": install_release_1(out), "checkout": os.environ}
    print("| Run | Release 1 | Checkout | Ratio | REMIND's late re-solve |")
    for name in names or RUNS:
        scenario, scheme = name.split(":")
        folders = {version: out / f"{scenario}-{scheme}-{version}" for version in versions}
        (old, before), (new, now) = (
            whole_run(folders[version], scenario, scheme, env) for version, env in versions.items()
        )
        # Both solve the same problems: those of release 1's run.
        slow, fast = (resolve_seconds(folders["release-1"], env) for env in versions.values())
        resolves = f"{slow:.2f} s, {fast:.2f} s: {slow / fast:.1f}"
        print(f"| {name} | {before} | {now} | {old / new:.1f} | {resolves} |", flush=True)
    for arguments in (["--help"], ["run", "--out", out / "never", "--set", "policy.co2_prise=1"]):
        old, new = (min(measure(arguments, env)[0] for _ in range(3)) for env in versions.values())
        print(f"| {arguments[-1]} | {old:.2f} s | {new:.2f} s |")


if __name__ == "__main__":
    main(*sys.argv[1:])
