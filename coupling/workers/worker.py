"""A local worker: answers pickled calls on standard input until its parent has gone."""

import ctypes
import os
import pickle
import signal
import sys
import traceback
from importlib import import_module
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


def _listen(calls: SimpleQueue[bytes]) -> None:
    try:
        while True:
            calls.put(receive(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve(modules: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":  # a solver may keep the listening thread waiting for minutes
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a solver prints must not get between the answers
    calls: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(calls,), daemon=True).start()
    for module in modules:
        import_module(module)
    while True:
        send(answers, answer(calls.get()))


if __name__ == "__main__":
    try:
        _serve(sys.argv[1:])
    except BrokenPipeError:
        os._exit(0)
