"""The parts of the document that can change, and how their changes are made known."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Flag, auto

from PySide6.QtCore import QObject, QTimer

# Long enough for a slider's answer at 500 subsystems, where a needless redraw costs most.
_HOLD_MS = 200


class Aspect(Flag):
    PROBLEM = auto()
    SHORTLIST = auto()
    LOCKS = auto()
    SETTINGS = auto()
    RUNS = auto()
    SELECTION = auto()
    FOCUS = auto()
    FILTER = auto()
    FILE = auto()
    # An edit has been undone.
    UNDONE = auto()
    # Another project has been opened. Every other aspect changes with it.
    PROJECT = auto()


class Announcer(QObject):
    """Passes changes on at once, or gathers those made while it is held."""

    def __init__(self, parent: QObject, tell: Callable[[Aspect], object]) -> None:
        super().__init__(parent)
        self._tell, self._gathered, self._holding = tell, Aspect(0), False
        self._overdue = QTimer(self, singleShot=True, interval=_HOLD_MS)
        self._overdue.timeout.connect(lambda: self.announce(Aspect(0)))

    def announce(self, aspects: Aspect) -> None:
        self._gathered |= aspects
        if not self._holding:
            aspects, self._gathered = self._gathered, Aspect(0)
            self._overdue.stop()
            self._tell(aspects)
        elif not self._overdue.isActive():
            self._overdue.start()

    @contextmanager
    def held(self) -> Iterator[None]:
        self._holding = True
        try:
            yield
        finally:
            self._holding = False
