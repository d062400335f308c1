"""What reaches the application from outside its windows: files from the desktop, and Ctrl+C."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

if TYPE_CHECKING:
    from rapdesk.gui.shell.main_window import MainWindow

_RETRY_MS = 100


class Application(QApplication):
    def event(self, event: QEvent) -> bool:
        # macOS names a double-clicked file this way, not on the command line.
        if isinstance(event, QFileOpenEvent) and event.file():
            self._open_soon(Path(event.file()))
            return True
        return super().event(event)

    def _open_soon(self, path: Path) -> None:
        QTimer.singleShot(_RETRY_MS, self, partial(self._open, path))

    def _open(self, path: Path) -> None:
        windows = open_windows()
        # A question, such as the offer to recover work, is settled first.
        if self.activeModalWidget() or not windows:
            self._open_soon(path)
        else:
            next((each for each in windows if each.files.shows(path)), windows[0]).files.open_named(path)


def open_windows() -> list["MainWindow"]:
    from rapdesk.gui.shell.main_window import MainWindow

    return [
        each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow) and each.isVisible()
    ]


def interrupt(status: int) -> None:
    """Ends at once if unsaved work can be left for recovery; otherwise closes as Quit does, asking."""
    if all(window.files.autosave.save_now() for window in open_windows()):
        QApplication.exit(status)
    else:
        QApplication.closeAllWindows()
