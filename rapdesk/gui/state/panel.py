"""A widget that follows the document."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.theme import THEME
from rapdesk.gui.widgets.turns import Turn, begin_drawing

# Long enough for a slider's answer at 500 subsystems, where a needless redraw costs most.
_AWAIT_MS = 200


class Panel(QWidget):
    """Calls `refresh` when one of its `aspects` changes; a hidden panel waits until it is shown.

    A slider's move is shown with its answer, so that it is drawn only once. A panel that is slow to draw
    sets `lag_ms`, if only to 0: it then follows a new run in a turn of its own, after the headline.
    """

    lag_ms: int | None = None

    def __init__(self, document: Document, aspects: Aspect) -> None:
        super().__init__()
        self.document, self._aspects, self._outdated = document, aspects, True
        self._turn = Turn(self, self.invalidate)
        document.changed.connect(self._follow)
        THEME.changed.connect(self.invalidate)

    @property
    def is_behind(self) -> bool:
        return self._turn.is_waiting

    def refresh(self) -> None:
        raise NotImplementedError

    def notice(self, aspects: Aspect) -> None:
        """Hears of every change first, even while hidden."""

    def invalidate(self) -> None:
        if self.is_behind:
            return
        self._outdated = not self.isVisible()
        if not self._outdated:
            self.refresh()
            begin_drawing()

    def showEvent(self, event: QShowEvent) -> None:
        if self._outdated:
            self.invalidate()
        super().showEvent(event)

    def _follow(self, aspects: Aspect) -> None:
        self.notice(aspects)
        is_answer = Aspect.RUNS in aspects
        if not (aspects & self._aspects or (is_answer and self.is_behind)):
            return
        if not self.isVisible():
            self._outdated = True
        elif Aspect.AWAITED in aspects:
            if not self.is_behind:
                self._turn.ask(_AWAIT_MS)
        elif is_answer and self.lag_ms is not None and Aspect.PROJECT not in aspects:
            self._turn.ask(self.lag_ms)
        else:
            self._turn.cancel()
            self.invalidate()
