"""Heavy redrawing, put off so that each piece has a turn of the event loop to itself."""

from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QCoreApplication, QObject, QTimer
from shiboken6 import isValid

# Long enough for the last piece to be painted, and for the mouse to be heard.
_GAP_MS = 12
_WAITING: list["Turn"] = []


class Turn(QObject):
    """Does its `work` once, after the turns that were asked for earlier."""

    def __init__(self, parent: QObject, work: Callable[[], object]) -> None:
        super().__init__(parent)
        self.work = work

    @property
    def is_waiting(self) -> bool:
        return self in _WAITING

    def ask(self) -> None:
        if not self.is_waiting:
            _WAITING.append(self)
        if not _timer().isActive():
            _timer().start()

    def cancel(self) -> None:
        if self.is_waiting:
            _WAITING.remove(self)


@cache
def _timer() -> QTimer:
    timer = QTimer(QCoreApplication.instance(), singleShot=True, interval=_GAP_MS)
    timer.timeout.connect(_give_turn)
    return timer


def _give_turn() -> None:
    try:
        if _WAITING and isValid(turn := _WAITING.pop(0)):
            turn.work()
    finally:
        if _WAITING:
            # Started only once the painting that this work asked for has been done.
            QTimer.singleShot(0, _timer().start)
