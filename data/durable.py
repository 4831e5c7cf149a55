"""Writing that survives a kill, a power cut and a full disk: all of it, or nothing."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from remind_dieter.data.errors import InputError

_DRAFT = ".draft"


def require_writable(out: Path) -> None:
    """Find out before a solve whether its results will have a place."""
    nearest = next(filter(Path.exists, (out.resolve(), *out.resolve().parents)))
    try:
        tempfile.TemporaryFile(dir=nearest).close()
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
            shutil.rmtree(path)
        draft.replace(path)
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
        path.rename(draft)
        _sync(path.parent)
        _delete(draft)


def sync_tree(path: Path) -> None:
    for each in [*(path.rglob("*") if path.is_dir() else ()), path]:
        _sync(each)


def _sync(path: Path) -> None:
    windows = os.name == "nt"
    if windows and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if windows else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some network disks cannot
            raise
    finally:
        os.close(descriptor)


def _delete(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    elif path.exists():
        path.unlink()
