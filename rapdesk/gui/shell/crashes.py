"""An unexpected exception is logged and shown, and the application carries on."""

import logging
import sys
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication

from rapdesk import __version__
from rapdesk.gui.widgets import dialogs


class CrashReporter(QObject):
    _caught = Signal(str)

    def __init__(self, log: Path, parent: QObject) -> None:
        super().__init__(parent)
        self._log, self._showing = log, False
        # Queued, because a dialog cannot open inside a paint event or in another thread.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            return
        details = "".join(traceback.format_exception(kind, error, trace))
        with suppress(OSError):
            self._log.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(
                self._log, maxBytes=1_000_000, backupCount=1, encoding="utf-8", errors="replace"
            )
            handler.setFormatter(logging.Formatter(f"%(asctime)s RapDesk {__version__}\n%(message)s"))
            handler.handle(logging.makeLogRecord({"msg": details}))
            handler.close()
        if not self._showing:
            self._showing = True
            self._caught.emit(details)

    def _show(self, details: str) -> None:
        text = "Something went wrong inside RapDesk. Your project is intact and can be saved."
        dialogs.ask(QApplication.activeWindow(), f"{text}\n\nThe details are in {self._log}", details=details)
        self._showing = False
