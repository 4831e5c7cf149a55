"""Runs one command in a container, as if it ran here."""

import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import docker
from docker.errors import APIError, ImageNotFound

from remind_dieter.cli.container.files import Mount
from remind_dieter.coupling.runs.summary import IMAGE_VARIABLE
from remind_dieter.data.errors import InputError

# These choose the numerical libraries' threads and kernels, and with them the last digits.
PASSED_ON = ("OMP_", "OPENBLAS_", "MKL_")


def run_container(
    client: docker.DockerClient,
    image: str,
    arguments: Sequence[str],
    mounts: Sequence[Mount],
    network: str,
) -> int:
    """Returns the command's exit status."""
    image_id = _image_id(client, image)
    with _folders([mount.source for mount in mounts if mount.writable]), _Signals() as signals:
        container = client.containers.create(
            image_id,
            list(arguments),
            working_dir=str(Path.cwd()),
            environment=_environment(image_id),
            network_mode=network,
            # SELinux would deny the mounts, unless the user's files were labelled anew.
            security_opt=["no-new-privileges", "label=disable"],
            **_binds(mounts),
            **_identity(client.info()),
        )
        try:
            return _follow(container, signals)
        finally:
            container.remove(force=True)


def _image_id(client: docker.DockerClient, image: str) -> str:
    try:
        return client.images.get(image).id
    except ImageNotFound:
        raise InputError(
            f"there is no image {image}; make it with `remind-dieter container build`"
        ) from None


def _environment(image_id: str) -> dict[str, str]:
    """With the caller's home, ~ in a scenario file means the same inside."""
    numerics = {name: value for name, value in os.environ.items() if name.startswith(PASSED_ON)}
    return numerics | {IMAGE_VARIABLE: image_id, "HOME": str(Path.home())}


def _binds(mounts: Sequence[Mount]) -> dict[str, list[Any]]:
    """The API has two forms. Podman cuts the one at commas, and all cut the other at colons."""
    binds: dict[str, list[Any]] = {"mounts": [], "volumes": []}
    for mount in mounts:
        source, target = str(mount.source), str(mount.target)
        if ":" in source + target:
            binds["mounts"].append(docker.types.Mount(target, source, "bind", not mount.writable))
        else:
            binds["volumes"].append(f"{source}:{target}:{'rw' if mount.writable else 'ro'}")
    return binds


def _identity(engine: dict[str, Any]) -> dict[str, Any]:
    """The user inside whose files belong to the caller outside."""
    options = engine.get("SecurityOptions") or []
    if "name=rootless" in options:
        return {"user": "0:0"}  # such an engine maps root to its owner
    identity = {"user": f"{os.getuid()}:{os.getgid()}", "group_add": [*map(str, os.getgroups())]}
    return identity | ({"userns_mode": "host"} if "name=userns" in options else {})


@contextmanager
def _folders(folders: Sequence[Path]) -> Iterator[None]:
    """Makes the missing folders as the caller, and takes back those that stay empty."""
    made = [path for folder in folders for path in (folder, *folder.parents) if not path.exists()]
    try:
        for folder in folders:
            folder.mkdir(parents=True, exist_ok=True)
        yield
    finally:
        for path in made:
            with suppress(OSError):
                path.rmdir()


def _follow(container: Any, signals: "_Signals") -> int:
    output = container.attach(stream=True, demux=True)
    container.start()
    signals.pass_to(container)
    for chunks in output:
        for chunk, stream in zip(chunks, (sys.stdout, sys.stderr), strict=True):
            stream.buffer.write(chunk or b"")
            stream.buffer.flush()
    status = container.wait(timeout=None)["StatusCode"]
    if status == 128 + signal.SIGKILL and not signals.count:
        print("The container was killed; does the engine have enough memory?", file=sys.stderr)
    return status


class _Signals:
    """Passes a first request to stop on as Ctrl-C, and kills the container at the second."""

    def __init__(self) -> None:
        self.count = 0
        self._container: Any = None

    def __enter__(self) -> "_Signals":
        numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        # nohup asks for a signal to be ignored.
        heeded = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]
        self._before = {number: signal.signal(number, self._receive) for number in heeded}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def pass_to(self, container: Any) -> None:
        self._container = container
        if self.count:  # while the container was starting, too early for it to listen
            raise KeyboardInterrupt

    def _receive(self, *_: object) -> None:
        self.count += 1
        if self._container is not None:
            with suppress(APIError):  # it has ended already
                self._container.kill("SIGINT" if self.count == 1 else "SIGKILL")
