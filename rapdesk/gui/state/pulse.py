"""Lets workers tell that the window is busy, and rest meanwhile: beside a worker it draws half as fast."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer

_BEAT_MS = 8
# A beat this late means that the window is at work. Painting follows such work, so the rest lasts as long again.
_LATE_SECONDS = 0.016
# A window that never falls idle must not halt the work altogether.
_LONGEST_REST_SECONDS = 0.1


class Pulse(QObject):
    """Beats in the window's thread while there is work. `rest` is for the worker's."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._timer = QTimer(self, interval=_BEAT_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._beat)
        self._last = self._calm_from = 0.0

    def set_beating(self, beating: bool) -> None:
        if not beating:
            self._timer.stop()
        elif not self._timer.isActive():
            self._last = time.perf_counter()
            self._timer.start()

    def rest(self, is_stopping: Callable[[], bool]) -> None:
        until = time.perf_counter() + _LONGEST_REST_SECONDS
        while (now := time.perf_counter()) < until and not is_stopping():
            if now >= self._calm_from and now - self._last < _LATE_SECONDS:
                return
            time.sleep(_BEAT_MS / 2000)

    def _beat(self) -> None:
        now = time.perf_counter()
        if now - self._last > _LATE_SECONDS:
            self._calm_from = now + _LATE_SECONDS
        self._last = now
