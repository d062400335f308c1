"""A copy of unsaved work, kept in the state folder and offered back after a crash."""

import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from rapdesk.core.arrays import Steps, complete
from rapdesk.core.errors import RapDeskError
from rapdesk.files.project import SUFFIX
from rapdesk.gui.shell.backups import ProjectFile, RecoveryCopy
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner

DELAY_MS = 2000


class Autosave(QObject):
    """`trouble` says why unsaved work has no copy, and gives "" once that is over."""

    trouble = Signal(str)

    def __init__(self, document: Document, folder: Path, origin: Callable[[], ProjectFile | None]) -> None:
        super().__init__(document)
        self._document, self._origin = document, origin
        self.backup = RecoveryCopy(folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._runner, self._timer = Runner(self), QTimer(self, singleShot=True, interval=DELAY_MS)
        self._runner.refused.connect(self._fail)
        self._runner.finished.connect(lambda: self.trouble.emit(""))
        self._timer.timeout.connect(self.save)
        document.changed.connect(self._notice)

    def adopt(self, backup: RecoveryCopy) -> None:
        """Make a recovered copy this window's own, so that there is no moment without one."""
        self.discard()
        self.backup.hold()
        # If it cannot be moved it stays where it is, and is offered again.
        with suppress(OSError):
            backup.move_to(self.backup)

    def save(self) -> None:
        if self._runner.busy:
            self._timer.start()
        elif self._document.modified:
            self._runner.start(self._writing())

    def save_now(self) -> bool:
        """Whether everything is now on disk, in the project's file or in the copy."""
        self._runner.drop(wait=True)
        try:
            if self._document.modified:
                complete(self._writing())
        except RapDeskError as error:
            self._fail(error)
            return False
        return True

    def discard(self) -> None:
        self._timer.stop()
        self._runner.drop(wait=True)
        self.backup.discard()
        self.trouble.emit("")

    def _writing(self) -> Steps[None]:
        project, origin = self._document.project, self._origin()

        def steps() -> Steps[None]:
            # Taking the lock waits for the disk, so that too is left to the worker.
            self.backup.hold()
            yield from self.backup.write(project, origin)

        return steps()

    def _notice(self, aspects: Aspect) -> None:
        if Aspect.FILE in aspects:
            if not self._document.modified:
                self.discard()
            elif not self._timer.isActive():
                self._timer.start()

    def _fail(self, error: RapDeskError) -> None:
        self.trouble.emit(str(error))
