"""The one way to pace a redraw: it waits for a turn of the event loop to itself, and workers rest meanwhile."""

import math
import threading
import time
from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer
from shiboken6 import isValid

# Qt paints, and hears the mouse, before it comes to a timer this far off.
_GAP_MS = 1
# A window that never falls idle must not halt the work altogether.
_LONGEST_REST_SECONDS = 0.1
# When each waiting turn is due, in the order of asking.
_DUE: dict["Turn", float] = {}
_IDLE = threading.Event()
_IDLE.set()
# How many layouts may stand one inside another.
_DEEPEST_LAYOUT = 12


class Turn(QObject):
    """Does its `work` once, after the turns that were asked for earlier."""

    def __init__(self, parent: QObject, work: Callable[[], object]) -> None:
        super().__init__(parent)
        self.work = work

    @property
    def is_waiting(self) -> bool:
        return self in _DUE

    def ask(self, delay_ms: int = 0) -> None:
        """Asking again keeps the place in the queue, and sets the delay anew."""
        _DUE[self] = time.perf_counter() + delay_ms / 1000
        # A timer that is about to fire is left alone, or a stream of requests would put it off for ever.
        if not 0 <= _timer().remainingTime() <= _GAP_MS:
            _timer().start(_GAP_MS)

    def cancel(self) -> None:
        _DUE.pop(self, None)


def begin_drawing() -> None:
    """Holds back workers, and other turns, until what is drawn now has been painted."""
    _IDLE.clear()
    _timer().start(_GAP_MS)


def finish_layout() -> None:
    """Qt passes a new size up one holder at a time and paints in between, which would clip text for a frame."""
    for _ in range(_DEEPEST_LAYOUT):
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)


def is_any_due() -> bool:
    return min(_DUE.values(), default=math.inf) <= time.perf_counter()


def rest() -> None:
    """For a worker, between its steps: beside one, the window draws half as fast."""
    _IDLE.wait(_LONGEST_REST_SECONDS)


@cache
def _timer() -> QTimer:
    timer = QTimer(QCoreApplication.instance(), singleShot=True, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(_give_turn)
    return timer


def _give_turn() -> None:
    now = time.perf_counter()
    turn = next((each for each, due in _DUE.items() if due <= now), None)
    if turn is None:
        _IDLE.set()
        if _DUE:
            _timer().start(math.ceil(1000 * (min(_DUE.values()) - now)))
        return
    turn.cancel()
    _IDLE.clear()
    try:
        if isValid(turn):
            turn.work()
            finish_layout()
    finally:
        begin_drawing()
