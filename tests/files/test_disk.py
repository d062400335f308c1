import contextlib
import errno
import os
import stat
import struct
import sys
from pathlib import Path

import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.files import disk
from rapdesk.files.disk import fingerprint, write_atomically
from rapdesk.files.project import Project, save_project
from tests.builders import problem


@pytest.mark.parametrize("fault", ["no space", "read-only"])
def test_a_failed_save_leaves_the_file_whole(fault, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    target = tmp_path / "a.rapdesk"
    target.write_text("earlier work")
    if fault == "no space":
        monkeypatch.setattr(os, "fsync", full_disk)
    else:
        target.chmod(0o444)
    with pytest.raises(RapDeskError, match=f"{fault}.*Nothing was changed"):
        save_project(Project(problem()), target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier work"]


posix = pytest.mark.skipif(sys.platform == "win32", reason="needs owners and modes")
as_root = pytest.mark.skipif(sys.platform == "win32" or os.geteuid(), reason="needs to give a file away")


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "a.rapdesk"
    path.write_text("earlier and longer work")
    return path


def access(path):
    status = path.stat()
    return status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)


def refuse(*_):
    raise PermissionError(errno.EACCES, "Access is denied")


@as_root
@pytest.mark.parametrize("may_give_away", [True, False])
def test_a_save_keeps_the_owner_group_and_mode(target, monkeypatch, may_give_away):
    os.chown(target, 1234, 5678)
    target.chmod(0o660)
    if not may_give_away:
        monkeypatch.setattr(os, "fchown", refuse)
    write_atomically(target, b"new")
    assert (access(target), [path.read_bytes() for path in target.parent.iterdir()]) == (
        (1234, 5678, 0o660),
        [b"new"],
    )


@as_root
def test_a_whole_copy_outlives_a_failed_write_into_a_colleagues_file(target, monkeypatch):
    os.chown(target, 1234, 5678)
    monkeypatch.setattr(os, "fchown", lambda *_: (monkeypatch.setattr(os, "fsync", refuse), refuse()))
    with pytest.raises(RapDeskError, match="a whole copy is in") as refusal:
        write_atomically(target, b"new")
    (spare,) = target.parent.glob(".*.tmp")
    assert (spare.read_bytes(), str(spare) in str(refusal.value)) == (b"new", True)


@posix
def test_no_copy_of_a_private_file_is_ever_open_to_others(target, monkeypatch):
    target.chmod(0o600)
    seen = set()
    monkeypatch.setattr(
        os, "fsync", lambda _: seen.update(access(path)[2] for path in target.parent.iterdir())
    )
    write_atomically(target, b"new")
    assert seen == {0o600}


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux access lists")
@pytest.mark.parametrize("holder", ["file", "folder"])
def test_a_save_neither_drops_nor_inherits_an_access_list(target, holder):
    # Owner, user 1234, group, mask and others, as the kernel stores them.
    entries = [(1, 6, -1), (2, 4, 1234), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    rights = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        if holder == "file":
            os.setxattr(target, "system.posix_acl_access", rights)
        else:
            os.setxattr(target.parent, "system.posix_acl_default", rights)
    except OSError:
        pytest.skip("this disk has no access lists")
    before = {name: os.getxattr(target, name) for name in os.listxattr(target)}, access(target)
    write_atomically(target, b"new")
    assert ({name: os.getxattr(target, name) for name in os.listxattr(target)}, access(target)) == before


@posix
def test_the_folder_is_synced_once_it_has_the_new_file(target, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda each: synced.append((os.fstat(each).st_ino, target.read_bytes())))
    write_atomically(target, b"new")
    assert synced[-1] == (target.parent.stat().st_ino, b"new")


@pytest.mark.parametrize(("refusals", "content"), [(3, b"new"), (99, b"earlier and longer work")])
def test_a_replace_is_retried_for_a_while(target, monkeypatch, refusals, content):
    attempts = iter([refuse] * refusals + [Path.replace])
    monkeypatch.setattr(Path, "replace", lambda *paths: next(attempts)(*paths))
    monkeypatch.setattr(disk.time, "sleep", lambda _: None)
    with (
        contextlib.nullcontext()
        if content == b"new"
        else pytest.raises(RapDeskError, match="close the program")
    ):
        write_atomically(target, b"new")
    assert [path.read_bytes() for path in target.parent.iterdir()] == [content]


def test_a_fingerprint_follows_the_content_and_not_the_clock(target):
    before, status = fingerprint(target), target.stat()
    os.utime(target, (1, 1))
    assert fingerprint(target) == before
    target.write_text(target.read_text().upper())
    os.utime(target, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert fingerprint(target) != before
