"""The gams backend's solvers, licence check and containers."""

import signal
import threading
import weakref
from pathlib import Path

import gamspy as gp

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.engine.licence import Licence, examine, licence_path
from remind_dieter.models.backends.engine.scratch import Scratch, remove_abandoned
from remind_dieter.models.backends.options import SolverOptions


def installed_solvers(kind: str) -> list[str]:
    """Those of this GAMSPy installation that can solve a type of problem."""
    folder = gp.get_option("GAMS_SYSDIR")
    abilities = gp.utils.getSolverCapabilities(folder)
    installed = gp.utils.getInstalledSolvers(folder)
    # These two write or send a model; they return no solution of their own.
    names = [name for name in installed if name not in ("CONVERT", "KESTREL")]
    return [_usual_name(name) for name in names if kind in abilities.get(name, ())]


def solver_for(kind: str, options: SolverOptions) -> str:
    """The LP solver takes QCPs too if it can, since DIETER is sometimes one."""
    if kind in ("LP", "QCP"):
        solver = _usual_name(options.lp_solver or _default("LP", options))
        if kind == "LP" or solver in installed_solvers(kind):
            return solver
    return _usual_name(options.nlp_solver or _default(kind, options))


def licence_of(options: SolverOptions) -> Licence:
    """An NLP solver is tried only if the user named one: DIETER alone needs none."""
    chosen = {"LP": options.lp_solver or ""} | (
        {"NLP": options.nlp_solver} if options.nlp_solver else {}
    )
    return examine(options.licence, tuple(chosen.items()))


def check_gams(options: SolverOptions) -> None:
    for kind, solver in (("LP", options.lp_solver), ("NLP", options.nlp_solver)):
        if solver is not None and _usual_name(solver) not in installed_solvers(kind):
            raise InputError(
                f"--{kind.lower()}-solver {solver}: this GAMSPy has only "
                f"{', '.join(installed_solvers(kind))} for an {kind}; "
                "add a solver with `gamspy install solver NAME`"
            )
    licence = licence_of(options)
    if licence.state != "valid":
        raise InputError(licence.message)


class EngineContainer(gp.Container):
    """GAMSPy's container, in a folder that does not outlive it."""

    def __init__(self, licence: Path) -> None:
        scratch = Scratch()
        weakref.finalize(self, scratch.remove)  # first, so that it runs after the engine's stop
        options = gp.Options(license=str(licence))
        super().__init__(working_directory=str(scratch.folder), options=options)

    def remove_read_files(self) -> None:
        """GAMSPy makes a new GDX file each time it reads a symbol's records, and keeps them all."""
        kept = {Path(path).name for path in (self.gdxInputPath(), self.gdxOutputPath())}
        for path in Path(self.working_directory).glob("_*.gdx"):
            if path.name not in kept:
                path.unlink(missing_ok=True)


def engine_container(options: SolverOptions) -> gp.Container:
    remove_abandoned()
    handler = signal.getsignal(signal.SIGINT)
    try:
        return EngineContainer(licence_path(options.licence))
    finally:
        # GAMSPy's handler passes Ctrl-C to its newest engine only, and lets Python carry on.
        if threading.current_thread() is threading.main_thread() and handler is not None:
            signal.signal(signal.SIGINT, handler)


def _default(kind: str, options: SolverOptions) -> str:
    folder = gp.get_option("GAMS_SYSDIR")
    return gp.utils.getDefaultSolvers(folder, str(licence_path(options.licence)))[kind]


def _usual_name(solver: str) -> str:
    return "conopt" if solver.lower() == "conopt4" else solver.lower()
