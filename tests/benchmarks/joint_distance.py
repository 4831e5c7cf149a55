"""How far each scheme ends from the joint optimum, on the same typical days.

    python tests/benchmarks/joint_distance.py OUT SCENARIO DAYS [VARIANT ...]

The distance is the largest difference in REMIND's share of any technology in any year up to 2100.
Runs that are already in OUT are reused.
"""

import sys
from pathlib import Path

from remind_dieter.coupling import read_results, run
from remind_dieter.coupling.results.convergence import share_distance, shares

VARIANTS = {
    "anchored": ("anchored", {}),
    "empty-start": ("anchored", {"anchored.start": "empty"}),
    "third": ("anchored", {"anchored.weight": 1 / 3}),
    "triple": ("anchored", {"anchored.weight": 3}),
    "paper": ("paper", {}),
}


def solved(out, scenario, days, scheme, settings):
    if (out / "summary.json").exists():
        return read_results(out)
    settings = {"dieter.days": int(days)} | settings
    return run(scenario, out=out, scheme=scheme, settings=settings, workers=1)


def main(folder, scenario, days, *variants):
    joint = solved(Path(folder) / f"{scenario}-{days}-joint", scenario, days, "joint", {})
    print(f"{scenario}, joint: converged {joint.converged}, {joint.summary['seconds']:.0f} s")
    for name in variants or VARIANTS:
        results = solved(
            Path(folder) / f"{scenario}-{days}-{name}", scenario, days, *VARIANTS[name]
        )
        distance = share_distance(shares(results.annual, "REMIND"), shares(joint.annual, "REMIND"))
        print(
            f"{scenario}, {name}: {distance:.2f} points, converged {results.converged} "
            f"after {results.summary['iterations']} iterations",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
