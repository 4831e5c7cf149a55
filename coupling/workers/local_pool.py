"""Worker processes on this machine.

Each is a fresh interpreter with pipes of its own. So it never imports the caller's script, needs
no shared memory, and can die at any moment without harm to the others.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Lock
from typing import Any

from remind_dieter.coupling.workers import worker
from remind_dieter.coupling.workers.cores import ONE_THREAD
from remind_dieter.coupling.workers.jobs import Executor, Finished, Function, deaths_error

ATTEMPTS = 3
_WAKE_SECONDS = 0.2  # on Windows, Ctrl-C does not end a wait for a lock
# glibc would return each solve's memory to the system, and fetch it again page by page.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**27)}
# A group of their own, so that Ctrl-C reaches only the parent, even while a worker starts.
_OWN_GROUP: dict[str, Any]
if sys.platform == "win32":
    _OWN_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    _OWN_GROUP = {"process_group": 0}


class LocalPool(Executor):
    """The workers start at once, and import the modules in `preload` while they wait."""

    def __init__(self, workers: int, preload: Sequence[str] = ()) -> None:
        self._preload, self._closed, self._lock = preload, False, Lock()
        self._started: list[subprocess.Popen] = []
        self._idle: SimpleQueue[subprocess.Popen] = SimpleQueue()
        self._threads = ThreadPoolExecutor(workers)
        for _ in range(workers):
            self._idle.put(self._start())

    def as_finished(self, function: Function, jobs: Sequence[Any]) -> Finished:
        futures = {self._threads.submit(self._call, function, job): n for n, job in enumerate(jobs)}
        while futures:
            for future in wait(futures, _WAKE_SECONDS, FIRST_COMPLETED).done:
                yield futures.pop(future), future.exception() or future.result()

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for process in self._started:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._started:
            _bury(process)

    def _call(self, function: Function, job: Any) -> Any:
        call, process = pickle.dumps((function, job)), self._idle.get()
        try:
            for _ in range(ATTEMPTS):
                if process.poll() is not None:
                    process = self._start()
                try:
                    answer = _ask(process, call)
                except (EOFError, OSError):
                    _bury(process)
                else:
                    return pickle.loads(answer)
            status = process.returncode
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            raise deaths_error(job, ATTEMPTS, cause)
        finally:
            self._idle.put(process)

    def _start(self) -> subprocess.Popen:
        path = os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)
        with self._lock:
            if self._closed:
                raise RuntimeError("the pool is closed")
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", worker.__name__, *self._preload],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_KEEP_MEMORY | os.environ | ONE_THREAD | {"PYTHONPATH": path},
                **_OWN_GROUP,
            )
            self._started.append(process)
        return process


def _ask(process: subprocess.Popen, call: bytes) -> bytes:
    assert process.stdin and process.stdout
    worker.send(process.stdin, call)
    return worker.receive(process.stdout)


def _bury(process: subprocess.Popen) -> None:
    # A worker that is ending by itself gets time to give its own exit status.
    with suppress(subprocess.TimeoutExpired):
        process.wait(1)
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
