"""The folders in which GAMSPy keeps its files, and their removal even if their process is killed.

A process holds a lock in each of its folders, which the system frees however the process ends.
"""

import shutil
import socket
import tempfile
from contextlib import suppress
from pathlib import Path
from zlib import crc32

from filelock import FileLock

_LOCK = "in-use.lock"
_READY = "ready"  # written once the lock is held, so that a new folder never looks abandoned


class Scratch:
    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix=_prefix()))
        self._lock = FileLock(self.folder / _LOCK, thread_local=False)
        self._lock.acquire()
        (self.folder / _READY).touch()

    def remove(self) -> None:
        self._lock.release()
        shutil.rmtree(self.folder, ignore_errors=True)


def remove_abandoned() -> None:
    for folder in Path(tempfile.gettempdir()).glob(_prefix() + "*"):
        with suppress(OSError):  # in use, another user's, or just gone
            if not folder.is_symlink() and (folder / _READY).exists():
                with FileLock(folder / _LOCK, timeout=0):
                    pass
                shutil.rmtree(folder, ignore_errors=True)


def _prefix() -> str:
    """Machines may share a temporary folder without seeing each other's locks."""
    return f"remind-dieter-gams-{crc32(socket.gethostname().encode()):08x}-"
