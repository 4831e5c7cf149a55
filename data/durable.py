"""Writing that survives a kill, a power cut and a full disk: all of it, or nothing."""

import errno
import os
import shutil
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from remind_dieter.data.errors import InputError

_DRAFT = ".draft"
_WINDOWS = sys.platform == "win32"
_PAUSES = (0.01, 0.05, 0.2, 0.5, 1.0, 2.0)  # seconds


def require_writable(out: Path) -> None:
    """Find out before a solve whether its results will have a place."""
    nearest = next(filter(Path.exists, (out.resolve(), *out.resolve().parents)))
    # Not with tempfile, which on Windows tries name after name in a folder that is denied to it.
    probe = draft_of(nearest / uuid.uuid4().hex)
    try:
        probe.touch(exist_ok=False)
        _delete(probe)
    except OSError as error:
        raise InputError(
            f"{out}: cannot write here ({error.strerror}); choose another --out"
        ) from None


def draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}{_DRAFT}")


def is_draft(path: Path) -> bool:
    return path.name.startswith(".") and path.name.endswith(_DRAFT)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Make a file or folder at the path given; it takes the place of `path` when it is whole."""
    draft = draft_of(path)
    _delete(draft)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        yield draft
        sync_tree(draft)
        if path.is_dir():
            _delete(path)
        _patiently(draft.replace, path)
        _sync(path.parent)
    finally:
        _delete(draft)


def write_whole(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def remove(path: Path) -> None:
    """A folder goes at one stroke, so that a part of it is never taken for the whole."""
    draft = draft_of(path)
    _delete(draft)
    if path.exists():
        _patiently(path.rename, draft)
        _sync(path.parent)
        _delete(draft)


def sync_tree(path: Path) -> None:
    for each in [*(path.rglob("*") if path.is_dir() else ()), path]:
        _sync(each)


def _sync(path: Path) -> None:
    if _WINDOWS and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if _WINDOWS else os.O_RDONLY)
    try:
        os.fsync(descriptor)
        if sys.platform == "darwin":  # there, fsync leaves the data in the drive's own cache
            import fcntl

            with suppress(OSError):  # not every file system can
                fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some network disks cannot
            raise
    finally:
        os.close(descriptor)


def _delete(path: Path) -> None:
    if path.is_dir():
        _patiently(shutil.rmtree, path)
    elif path.exists():
        _patiently(Path.unlink, path)


def _patiently(change: Callable[[Path], object], path: Path) -> None:
    """Windows neither moves nor deletes a file while a virus scanner or indexer has it open."""
    for pause in _PAUSES if _WINDOWS else ():
        try:
            change(path)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    change(path)
