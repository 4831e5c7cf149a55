"""One run of a sweep, in a folder that is ready for it: on this machine, or on a Dask worker."""

import sys
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from remind_dieter.coupling.runs.resume import own_study
from remind_dieter.coupling.runs.running import run_study
from remind_dieter.coupling.sweeps.parcels import pack, unpack
from remind_dieter.coupling.workers.local_pool import LocalPool


@dataclass(frozen=True)
class Task:
    name: str
    folder: Path
    licence: Path | None
    workers: int = 1
    quiet: bool = False
    parcel: bytes = b""  # the folder itself, for a worker that cannot see it


def run_here(task: Task) -> None:
    def say(line: str) -> None:
        sys.stderr.write(f"{task.name}: {line}\n")

    study = own_study(task.folder, {}, {"licence": task.licence})
    run_study(study, task.folder, task.workers, None if task.quiet else say, resume=True)


def run_elsewhere(task: Task) -> tuple[bytes, Exception | None]:
    """The folder comes back after a failure too, with the iterations that were done."""
    with TemporaryDirectory(prefix="remind-dieter-") as scratch:
        unpack(task.parcel, Path(scratch))
        # In a process of its own: a long solve would keep the worker from answering its scheduler.
        with closing(LocalPool(1)) as pool:
            local = replace(task, folder=Path(scratch), parcel=b"")
            [(_, error)] = pool.as_finished(run_here, [local])
        return pack(Path(scratch)), error
