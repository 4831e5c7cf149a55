"""One writer to a folder. The system drops the lock when its process ends, however it ends."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from remind_dieter.data.durable import is_draft
from remind_dieter.data.errors import InputError

LOCK = ".lock"
# The lock's own files, and those that the Finder and the Explorer leave in a folder that they show.
_NO_CONTENT = (LOCK, ".filelock-probe-*", ".DS_Store", "._*", "desktop.ini", "Thumbs.db")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Makes the folder if need be, and takes it away again if nothing was put into it."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and stays as it is; give a folder")
    new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / LOCK, blocking=False, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder} is in use by another run; wait for that one, or choose another folder"
        ) from None
    try:
        yield
    finally:
        with suppress(OSError):
            # While it is still held; filelock sees to a rival that has the old file open.
            # Windows refuses, and there filelock removes the file as it lets go.
            (folder / LOCK).unlink()
        lock.release()
        if new:
            with suppress(OSError):
                folder.rmdir()


def contents(folder: Path) -> set[str]:
    """The names in a folder, without the lock, unfinished files and those of the desktop."""
    paths = folder.iterdir() if folder.is_dir() else ()
    return {p.name for p in paths if not is_draft(p) and not any(map(p.match, _NO_CONTENT))}
