"""A local worker: answers pickled calls on standard input until its parent has gone."""

import ctypes
import os
import pickle
import signal
import sys
import traceback
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import IO

_PR_SET_PDEATHSIG = 1


def send(pipe: IO[bytes], message: bytes) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """Raises EOFError if the sender has gone, even halfway through a message."""
    try:
        return pickle.load(pipe)
    except pickle.UnpicklingError:
        raise EOFError from None


def answer(call: bytes) -> bytes:
    """From a pickled function and its job to the pickled result or exception."""
    try:
        function, job = pickle.loads(call)
        return pickle.dumps(function(job))
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return pickle.dumps(error)


def _listen(pipe: IO[bytes], calls: SimpleQueue[bytes]) -> None:
    try:
        while True:
            calls.put(receive(pipe))
    finally:
        os._exit(0)


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Takes the pipes to and from the parent away from the standard streams.

    What a solver prints must not get between the answers. And on Windows, a library that looks at
    standard input as it loads, as NumPy's and SciPy's Fortran runtime does, waits for as long as a
    thread reads from it (NumPy's issue 24290). Any job may load such a library.
    """
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return incoming, outgoing


def _serve(modules: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":  # a solver may keep the listening thread waiting for minutes
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    incoming, answers = _private_pipes()
    calls: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(incoming, calls), daemon=True).start()
    for module in modules:
        import_module(module)
    while True:
        message = answer(calls.get())
        try:
            send(answers, message)
        except OSError:  # the parent has gone; on Windows that is no BrokenPipeError
            os._exit(0)


if __name__ == "__main__":
    _serve(sys.argv[1:])
