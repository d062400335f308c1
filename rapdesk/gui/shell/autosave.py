"""A copy of unsaved work, kept in the state folder and offered back after a crash."""

import json
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.files.disk import parse_json, read_bytes, write_atomically
from rapdesk.files.project import SUFFIX, Project, save_project
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner

DELAY_MS = 2000


@dataclass(frozen=True)
class Backup:
    """A window's copy. Its lock is held while that window lives, and goes stale when the process dies."""

    path: Path
    lock: QLockFile

    @classmethod
    def at(cls, path: Path) -> "Backup":
        lock = QLockFile(str(path.with_suffix(".lock")))
        lock.setStaleLockTime(0)
        return cls(path, lock)

    @property
    def origin(self) -> Path | None:
        """The file that the work was opened from."""
        with suppress(RapDeskError):
            if isinstance(name := parse_json(read_bytes(self.path.with_suffix(".origin"))), str):
                return Path(name)
        return None

    def write(self, project: Project, origin: Path | None) -> Steps[None]:
        write_atomically(self.path.with_suffix(".origin"), json.dumps(origin and str(origin)).encode())
        save_project(project, self.path)
        yield None

    def discard(self) -> None:
        for path in (
            self.path,
            self.path.with_suffix(".origin"),
            *self.path.parent.glob(f".{self.path.name}.*.tmp"),
        ):
            with suppress(OSError):
                path.unlink()


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document, self._folder = document, folder
        self.backup = Backup.at(folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._runner, self._timer = Runner(self), QTimer(self, singleShot=True, interval=DELAY_MS)
        self._runner.refused.connect(self._fail)
        self._timer.timeout.connect(self.save)
        document.changed.connect(self._notice)

    def abandoned(self) -> Iterator[Backup]:
        """The copies of windows that died, newest first, each locked while it is being dealt with."""
        paths = []
        with suppress(OSError):
            paths = sorted(self._folder.glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime)
        for backup in map(Backup.at, paths):
            if backup.path != self.backup.path and backup.lock.tryLock(0):
                try:
                    yield backup
                finally:
                    backup.lock.unlock()

    def adopt(self, backup: Backup) -> None:
        """Make a recovered copy this window's own, so that there is no moment without one."""
        self.discard()
        self.backup = Backup.at(backup.path)
        backup.lock.unlock()
        self.backup.lock.tryLock(0)

    def save(self) -> None:
        if self._runner.busy:
            self._timer.start()
        elif self._document.modified:
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
            if not self.backup.lock.isLocked():
                self.backup.lock.tryLock(0)
            self._runner.start(self.backup.write(self._document.project, self._document.path))

    def discard(self) -> None:
        self._timer.stop()
        self._runner.drop(wait=True)
        if self.backup.lock.isLocked():
            self.backup.discard()
            self.backup.lock.unlock()

    def _notice(self, aspects: Aspect) -> None:
        if Aspect.FILE in aspects:
            if not self._document.modified:
                self.discard()
            elif not self._timer.isActive():
                self._timer.start()

    def _fail(self, error: RapDeskError) -> None:
        self.failed.emit(f"Autosave failed, so save your work yourself. {error}")
