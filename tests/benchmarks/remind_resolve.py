"""Mean CPU seconds of REMIND's last three solves in a run folder. It runs on release 1 too."""

import sys
from pathlib import Path
from time import process_time

try:
    from remind_dieter.coupling.iteration.loop import make_scheme
    from remind_dieter.coupling.iteration.state_files import read_state
    from remind_dieter.coupling.scenarios.scenario_files import load_scenario
    from remind_dieter.coupling.scenarios.study import prepare_study
    from remind_dieter.coupling.workers.cores import one_thread
except ImportError:
    from remind_dieter.coupling.cores import one_thread
    from remind_dieter.coupling.loop import make_scheme
    from remind_dieter.coupling.scenario_files import load_scenario
    from remind_dieter.coupling.state_files import read_state
    from remind_dieter.coupling.study import prepare_study


def main(folder):
    scheme = make_scheme(prepare_study(load_scenario(Path(folder))))
    first, *late = map(read_state, sorted(Path(folder).glob("iterations/*/state.npz"))[-5:-1])
    with one_thread():
        scheme.solve_remind(first)  # compiles the model
        started = process_time()
        for state in late:
            scheme.solve_remind(state)
    print((process_time() - started) / len(late))


if __name__ == "__main__":
    main(sys.argv[1])
