"""The recovery folder: each window's copy of its unsaved work, where that came from, and its lock."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QSysInfo

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.files.disk import fingerprint, parse_json, read_bytes, write_atomically
from rapdesk.files.project import SUFFIX, Project, save_project

# Windows writes only this many letters of a computer's name into a lock.
_HOST_LETTERS = 15


class ProjectFile(NamedTuple):
    """A project's file, and its fingerprint when the window last read or wrote it."""

    path: Path
    fingerprint: str | None

    @property
    def was_changed(self) -> bool:
        return fingerprint(self.path) not in (self.fingerprint, None)


class RecoveryCopy:
    """A window's copy. Its lock is held while that window lives, and goes stale when the process dies."""

    def __init__(self, path: Path) -> None:
        self.path, self._origin_path = path, path.with_suffix(".origin")
        self.lock = QLockFile(str(path.with_suffix(".lock")))
        self.lock.setStaleLockTime(0)

    @property
    def origin(self) -> ProjectFile | None:
        with suppress(RapDeskError):
            match parse_json(read_bytes(self._origin_path)):
                case [str(name), str(known)]:
                    return ProjectFile(Path(name), known)
                case [str(name), None] | str(name):
                    return ProjectFile(Path(name), None)
        return None

    def hold(self) -> None:
        """A failure is no loss: writing then fails and says why, or the copy is merely offered too soon."""
        with suppress(OSError):
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
        if not self.lock.isLocked():
            self.lock.tryLock(0)

    def write(self, project: Project, origin: ProjectFile | None) -> Steps[None]:
        known = origin and [str(origin.path), origin.fingerprint]
        write_atomically(self._origin_path, json.dumps(known).encode(), private=True)
        save_project(project, self.path, private=True)
        yield None

    def move_to(self, other: "RecoveryCopy") -> None:
        """Needs no free space."""
        self.path.replace(other.path)
        with suppress(FileNotFoundError):
            self._origin_path.replace(other._origin_path)
        self.discard()

    def discard(self) -> None:
        self.lock.unlock()
        leftovers = self.path.parent.glob(f".{self.path.stem}.*.tmp")
        for path in (self.path, self._origin_path, Path(self.lock.fileName()), *leftovers):
            with suppress(OSError):
                path.unlink()


def abandoned(folder: Path) -> Iterator[tuple[RecoveryCopy, str]]:
    """The copies that no window here is known to hold, newest first, each with any doubt that it is abandoned."""
    for backup in map(RecoveryCopy, _copies(folder)):
        doubt = ""
        if not backup.lock.tryLock(0):
            _, host, _ = backup.lock.getLockInfo()
            if not host:
                doubt = "Its lock cannot be checked, so another window may still have it open."
            elif host.lower()[:_HOST_LETTERS] != QSysInfo.machineHostName().lower()[:_HOST_LETTERS]:
                doubt = f"It was last open on the computer “{host[:100]}”, and may still be."
            # The system lets go of a dead process's lock, even one that Qt cannot tell to be stale.
            elif backup.lock.removeStaleLockFile():
                backup.lock.tryLock(0)
            else:
                continue
        try:
            yield backup, doubt
        finally:
            backup.lock.unlock()


def _copies(folder: Path) -> list[Path]:
    times = {}
    try:
        for path in folder.iterdir():
            if path.suffix == SUFFIX:
                with suppress(FileNotFoundError):
                    times[path] = path.stat().st_mtime
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise RapDeskError(
            f"RapDesk cannot look for unsaved work in {folder} ({error.strerror}). Check its permissions."
        ) from None
    return sorted(times, key=times.__getitem__, reverse=True)
