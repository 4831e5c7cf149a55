"""How many cores there are to use, and one thread on each."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# The last is for macOS, whose Accelerate takes no limit from threadpoolctl.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def usable_cores() -> int:
    """Those that a batch system or a container's quota leaves to this process."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota, period = map(int, _QUOTA.read_text().split())
    except (OSError, ValueError):  # no quota is written as "max"
        return cores or 1
    return min(cores or 1, math.ceil(quota / period))


@contextmanager
def one_thread() -> Iterator[None]:
    """Threads would change the order of sums, and so the last digits of the results."""
    from threadpoolctl import threadpool_limits

    # The variables reach libraries that are loaded later, such as Ipopt's own BLAS.
    added = {name: value for name, value in ONE_THREAD.items() if name not in os.environ}
    os.environ.update(added)
    try:
        with threadpool_limits(1):
            yield
    finally:
        for name in added:
            os.environ.pop(name, None)
