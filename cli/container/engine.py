"""Finds Docker or Podman, and turns the engine's faults into messages."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import docker
from docker.errors import APIError, DockerException
from requests import RequestException

from remind_dieter.data.errors import InputError

# Creating a container from a large image can take a minute on a slow file system.
TIME_LIMIT = 300  # seconds
REMEDY = (
    "start Docker, or Podman's socket (systemctl --user start podman.socket), or set DOCKER_HOST"
)


@contextmanager
def open_engine() -> Iterator[docker.DockerClient]:
    with closing(_connect()) as client:
        try:
            yield client
        except APIError as error:
            raise InputError(f"the container engine refuses: {error.explanation}") from None
        except RequestException as error:
            raise InputError(f"the container engine has gone ({_cause(error)}); {REMEDY}") from None
        except DockerException as error:
            raise InputError(str(error)) from None


def addresses() -> list[str | None]:
    """An address that the user has set is the only one. None stands for Docker's own choice."""
    for variable in ("DOCKER_HOST", "CONTAINER_HOST"):
        if address := os.environ.get(variable):
            return [address]
    folders = filter(None, (os.environ.get("XDG_RUNTIME_DIR"), "/run"))
    sockets = (Path(folder, "podman", "podman.sock") for folder in folders)
    return [None, *(f"unix://{path}" for path in sockets if os.access(path, os.F_OK))]


def _connect() -> docker.DockerClient:
    faults = []
    for address in addresses():
        environment = dict(os.environ) | ({"DOCKER_HOST": address} if address else {})
        try:
            return docker.from_env(environment=environment, timeout=TIME_LIMIT)
        except (DockerException, ValueError) as error:
            faults.append(f"{address or 'Docker'}: {_cause(error)}")
    raise InputError(f"no container engine answers ({'; '.join(faults)}); {REMEDY}")


def _cause(error: BaseException) -> str:
    """The SDK wraps the system's short reason in several long ones."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return " ".join(str(getattr(error, "strerror", None) or error).split())
