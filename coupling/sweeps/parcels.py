"""A run folder as bytes, for machines that share no disk."""

import shutil
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from remind_dieter.coupling.runs.run_folder import writing
from remind_dieter.data.durable import replacing
from remind_dieter.data.errors import InputError
from remind_dieter.data.locking import contents, locked
from remind_dieter.data.run_layout import INPUTS, ITERATIONS, MANIFEST, SCENARIO, SUMMARY

_GIVEN = {MANIFEST, SCENARIO, INPUTS}
NEEDED_TO_RESUME = frozenset({*_GIVEN, ITERATIONS})


def pack(folder: Path, only: frozenset[str] | None = None) -> bytes:
    names = contents(folder) if only is None else contents(folder) & only
    parcel = BytesIO()
    with ZipFile(parcel, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(folder.rglob("*")):
            if path.relative_to(folder).parts[0] in names:
                archive.write(path, path.relative_to(folder))
    return parcel.getvalue()


def unpack(parcel: bytes, folder: Path) -> None:
    with ZipFile(BytesIO(parcel)) as archive:
        archive.extractall(folder)


def take_back(parcel: bytes, folder: Path) -> None:
    """Add what was computed elsewhere, in the order in which a run writes it."""
    with locked(folder), writing(folder), TemporaryDirectory() as name:
        scratch = Path(name)
        unpack(parcel, scratch)
        own = folder / MANIFEST
        if not own.is_file() or own.read_bytes() != (scratch / MANIFEST).read_bytes():
            raise InputError(f"{folder} has changed while its run was away; start the sweep again")
        iterations = [f"{ITERATIONS}/{number}" for number in sorted(contents(scratch / ITERATIONS))]
        results = sorted(contents(scratch) - NEEDED_TO_RESUME, key=lambda name: name == SUMMARY)
        for part in [*iterations, *results]:
            _copy(scratch / part, folder / part)


def _copy(source: Path, target: Path) -> None:
    if source.is_dir() and target.is_dir():  # the user may have put files of their own there
        for name in contents(source):
            _copy(source / name, target / name)
        return
    with replacing(target) as draft:
        (shutil.copytree if source.is_dir() else shutil.copyfile)(source, draft)
