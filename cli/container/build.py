"""Builds the image from a checkout."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import IO, Any

import docker
from docker.utils.build import create_archive, exclude_paths

from remind_dieter.data.errors import InputError

# The Dockerfile copies this file's folder to /build, in the stages that download only.
CERTIFICATES = ".ci/locks/runtime/host.crt"
CERTIFICATE_VARIABLES = ("PIP_CERT", "REQUESTS_CA_BUNDLE", "SSL_CERT_FILE")
PROXIES = ("HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY")
PASSED_ON = ("PIP_INDEX_URL", *PROXIES, *map(str.lower, PROXIES))


def require_checkout(source: Path) -> None:
    if not all((source / name).exists() for name in ("Dockerfile", Path(CERTIFICATES).parent)):
        raise InputError(
            f"{source.absolute()}: this is not a checkout of remind-dieter; "
            "clone the project, and give its folder"
        )


def build_image(
    client: docker.DockerClient,
    source: Path,
    tag: str,
    target: str,
    base: str | None,
    network: str | None,
    show: Callable[[str], None],
) -> Any:
    """The host's index, proxies and certificates for pip serve the build, but not the image."""
    arguments = {name: os.environ[name] for name in PASSED_ON if os.environ.get(name)}
    if certificates := _host_certificates():
        arguments["PIP_CERT"] = f"/build/{Path(CERTIFICATES).name}"
    if base:
        arguments["BASE"] = base
    with _context(source, certificates) as context:
        events = client.api.build(
            fileobj=context,
            custom_context=True,
            tag=tag,
            target=target,
            buildargs=arguments,
            network_mode=network,
            rm=True,
            forcerm=True,
            decode=True,
        )
        image_id = _follow(events, show)
    return client.images.get(image_id)


def _host_certificates() -> str:
    """Certificates alone, since such a file may hold a private key too."""
    paths = (Path(os.environ.get(name, "")) for name in CERTIFICATE_VARIABLES)
    text = next((path.read_text("ascii", "ignore") for path in paths if path.is_file()), "")
    pattern = r"-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----"
    return "".join(f"{block}\n" for block in re.findall(pattern, text, re.DOTALL))


def _context(source: Path, certificates: str) -> IO[bytes]:
    lines = map(str.strip, (source / ".dockerignore").read_text("utf-8").splitlines())
    patterns = [line for line in lines if line and not line.startswith("#")]
    files = sorted(exclude_paths(source, patterns))
    extra = [(CERTIFICATES, certificates)] if certificates else []
    return create_archive(source, files, extra_files=extra)


def _follow(events: Iterable[dict[str, Any]], show: Callable[[str], None]) -> str:
    """Shows the engine's output, and returns the id of the last image that it made."""
    image_id = None
    for event in events:
        if "error" in event:
            raise InputError(f"the build failed: {event['error'].strip()}")
        image_id = event.get("aux", {}).get("ID", image_id)
        if "stream" in event:
            show(event["stream"])
        elif "status" in event and not event.get("progressDetail"):
            show(f"{event['status']}\n")
    if image_id is None:
        raise InputError("the build ended without an image; see the engine's log")
    return image_id
