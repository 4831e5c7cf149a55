"""Jobs on the workers of a Dask scheduler. Jobs and results travel as bytes, never as files."""

import pickle
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from importlib.metadata import version
from typing import Any

from remind_dieter.coupling.workers.jobs import Executor, Finished, Function, deaths_error
from remind_dieter.data.errors import InputError

CONNECT_SECONDS = 5


class Cluster(Executor):
    def __init__(self, address: str) -> None:
        self._address, self._client = address, _connect(address)

    @property
    def has_workers(self) -> bool:
        return bool(self._client.nthreads())

    def as_finished(self, function: Function, jobs: Sequence[Any]) -> Finished:
        from distributed import as_completed

        if self._client.status != "running":
            raise self._lost()
        task, release = _task(), version("remind-dieter")
        calls = [pickle.dumps((function, job)) for job in jobs]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            futures = {
                self._client.submit(task, release, call, pure=False): position
                for position, call in enumerate(calls)
            }
        for future in as_completed(futures, loop=self._client.loop):
            position = futures.pop(future)
            yield position, self._outcome(future, jobs[position])

    def close(self) -> None:
        self._client.close()

    def _outcome(self, future: Any, job: Any) -> Any:
        from distributed import KilledWorker

        try:
            answer = future.result()
        except KilledWorker as error:
            return deaths_error(job, error.allowed_failures + 1, "see the workers' logs")
        except (CancelledError, OSError):
            raise self._lost() from None
        if isinstance(answer, str):
            raise InputError(f"--scheduler {self._address}: {answer}")
        return pickle.loads(answer)

    def _lost(self) -> InputError:
        return InputError(
            f"--scheduler {self._address}: the connection was lost; start the scheduler again, "
            "and resume"
        )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; install it with: pip install 'remind-dieter[dask]'"
        ) from None
    remedy = "give the address that `dask scheduler` prints, as in tcp://HOST:8786"
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError(f"--scheduler is empty; {remedy}")
    try:
        return Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError:
        problem = f"no Dask scheduler answered within {CONNECT_SECONDS} s"
    except (ValueError, TypeError, RuntimeError) as error:
        problem = f"Dask cannot use this address ({error})"
    raise InputError(f"--scheduler {address}: {problem}; {remedy}")


def _task() -> Callable[[str, bytes], bytes | str]:
    """An inner function travels as code, so it runs on a worker that lacks this package too."""

    def remind_dieter(release: str, call: bytes) -> bytes | str:
        from importlib.metadata import version

        try:
            from remind_dieter.coupling.workers.worker import answer

            found = version("remind-dieter")
        except ImportError:
            found = "no"
        if found != release:
            return f"a worker has {found} remind-dieter; install {release} on all workers"
        return answer(call)

    return remind_dieter
