"""What other platforms do to files, played on this one."""

from pathlib import Path

import pytest

from remind_dieter.data import durable
from remind_dieter.data.locking import contents, locked


def refusing(method, times):
    refusals = iter(range(times))

    def refuse_first(*arguments, **options):
        if next(refusals, None) is not None:
            raise PermissionError(13, "in use by another process")
        return method(*arguments, **options)

    return refuse_first


def test_on_windows_a_file_that_a_scanner_holds_is_replaced_once_it_is_free(tmp_path, monkeypatch):
    monkeypatch.setattr(durable, "_WINDOWS", True)
    monkeypatch.setattr(durable, "_PAUSES", (0, 0))
    monkeypatch.setattr(Path, "replace", refusing(Path.replace, 4))
    with pytest.raises(PermissionError):
        durable.write_whole(tmp_path / "file", b"first")
    durable.write_whole(tmp_path / "file", b"second")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"second"]


def test_the_probe_for_a_writable_folder_leaves_nothing(tmp_path):
    durable.require_writable(tmp_path / "new" / "deep")
    assert not any(tmp_path.iterdir())


def test_an_unused_folder_goes_with_its_lock(tmp_path):
    with locked(tmp_path / "new"):
        assert (tmp_path / "new").is_dir()
    assert not any(tmp_path.iterdir())


def test_the_desktops_files_are_no_content(tmp_path):
    for name in (".DS_Store", "._run.json", "desktop.ini", "Thumbs.db", "run.json"):
        (tmp_path / name).touch()
    assert contents(tmp_path) == {"run.json"}
