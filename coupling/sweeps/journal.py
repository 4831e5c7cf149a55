"""Carries the progress of a sweep's runs from local workers to a live display, through files."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, RLock, Thread

from remind_dieter.coupling.runs.status import Status

_POLL_SECONDS = 0.2

# Is told how many runs have ended, of how many, and how far each is that is under way.
SweepWatch = Callable[[int, int, dict[str, Status]], None]


def write(path: Path, entry: str | Status) -> None:
    with path.open("ab") as file:
        file.write(json.dumps(entry if isinstance(entry, str) else asdict(entry)).encode() + b"\n")


class Journals:
    """A file for each run, since Windows does not keep the lines of several writers apart."""

    def __init__(
        self, folder: Path, total: int, say: Callable[[str], None], watch: SweepWatch
    ) -> None:
        self._folder, self._total, self._say, self._watch = folder, total, say, watch
        self._lock, self._ended = RLock(), 0
        self._open: dict[str, tuple[Path, int]] = {}  # and how many of its bytes were read
        self._running: dict[str, Status] = {}

    def add(self, name: str) -> Path:
        with self._lock:
            path = self._folder / str(self._ended + len(self._open))
            path.touch()
            self._open[name] = path, 0
        return path

    def end(self, name: str) -> None:
        with self._lock:
            self.catch_up()
            self._open.pop(name, None)
            self._running.pop(name, None)
            self._ended += 1
            self.catch_up()

    def catch_up(self) -> None:
        with self._lock:
            for name, (path, read) in self._open.items():
                if path.stat().st_size > read:
                    self._open[name] = path, read + self._deliver(name, path.read_bytes()[read:])
            self._watch(self._ended, self._total, dict(self._running))

    def _deliver(self, name: str, content: bytes) -> int:
        """Returns the length of the whole lines; the last may still be on its way."""
        *whole, rest = content.split(b"\n")
        for entry in map(json.loads, whole):
            if isinstance(entry, str):
                self._say(entry)
            else:
                self._running[name] = Status(**entry)
        return len(content) - len(rest)


@contextmanager
def following(total: int, say: Callable[[str], None], watch: SweepWatch) -> Iterator[Journals]:
    def follow() -> None:
        while not ended.wait(_POLL_SECONDS):
            journals.catch_up()

    with TemporaryDirectory(prefix="remind-dieter-", ignore_cleanup_errors=True) as folder:
        journals, ended = Journals(Path(folder), total, say, watch), Event()
        thread = Thread(target=follow, daemon=True)
        thread.start()
        try:
            yield journals
        finally:
            ended.set()
            thread.join()
