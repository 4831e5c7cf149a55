"""One run of a sweep, in a folder that is ready for it: on this machine, or on a Dask worker."""

import sys
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from remind_dieter.coupling.runs.resume import own_study
from remind_dieter.coupling.runs.running import run_study
from remind_dieter.coupling.sweeps import journal
from remind_dieter.coupling.sweeps.parcels import pack, unpack
from remind_dieter.coupling.workers.local_pool import LocalPool
from remind_dieter.models.backends.engine.scratch import remove_abandoned


@dataclass(frozen=True)
class Task:
    name: str
    folder: Path
    licence: Path | None
    workers: int = 1
    quiet: bool = False
    parcel: bytes = b""  # the folder itself, for a worker that cannot see it
    journal: Path | None = None  # takes its progress, in place of standard error


def run_here(task: Task) -> None:
    record = partial(journal.write, task.journal) if task.journal else None

    def say(line: str) -> None:
        if record:
            record(f"{task.name}: {line}")
        elif not task.quiet:
            sys.stderr.write(f"{task.name}: {line}\n")

    study = own_study(task.folder, {}, {"licence": task.licence})
    run_study(study, task.folder, task.workers, say, resume=True, watch=record)


def run_elsewhere(task: Task) -> tuple[bytes, Exception | None]:
    """The folder comes back after a failure too, with the iterations that were done."""
    with TemporaryDirectory(prefix="remind-dieter-") as scratch:
        unpack(task.parcel, Path(scratch))
        # In a process of its own: a long solve would keep the worker from answering its scheduler.
        with closing(LocalPool(1)) as pool:
            local = replace(task, folder=Path(scratch), parcel=b"")
            [(_, error)] = pool.as_finished(run_here, [local])
        remove_abandoned()
        return pack(Path(scratch)), error
