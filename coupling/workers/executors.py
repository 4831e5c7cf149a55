"""Where DIETER's years are solved: in this process, in local workers, or on a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager

from remind_dieter.coupling.workers.cluster import Cluster
from remind_dieter.coupling.workers.cores import usable_cores
from remind_dieter.coupling.workers.jobs import Executor, InProcess
from remind_dieter.coupling.workers.local_pool import LocalPool
from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.engine.scratch import remove_abandoned
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.remind.periods import COUPLED_YEARS

__all__ = ["Executor", "InProcess", "open_executor", "waiting_notes", "worker_count"]

_DIETER = ("remind_dieter.models.dieter.year", "remind_dieter.coupling.interface.dieter_side")


@contextmanager
def open_executor(
    workers: int | None = None,
    scheduler: str | None = None,
    most: int = len(COUPLED_YEARS),
    *,
    options: SolverOptions | None = None,
) -> Iterator[Executor]:
    """`most` is the number of jobs that come at once."""
    count = min(worker_count(workers, options), most)
    if scheduler is None and count <= 1:
        yield InProcess()
        return
    pool = LocalPool(count, _DIETER) if scheduler is None else Cluster(scheduler)
    try:
        yield pool
    finally:
        pool.close()
        remove_abandoned()  # workers are killed, and cannot remove the files of GAMS themselves


def worker_count(workers: int | None, options: SolverOptions | None = None) -> int:
    """Only the user knows whether a licence allows several jobs at once."""
    if workers is None:
        return 1 if options and options.may_be_single_use else usable_cores()
    if not isinstance(workers, int) or workers < 1:
        raise InputError(f"workers={workers!r}: give a whole number, 1 or more")
    return workers


def waiting_notes(executor: Executor) -> list[str]:
    if isinstance(executor, Cluster) and not executor.has_workers:
        return ["the scheduler has no workers yet; the jobs will wait for them"]
    return []
