"""A panel that lets the answer itself be drawn first."""

from PySide6.QtCore import QTimer

from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel

_BEHIND_MS = 30


class TrailingPanel(Panel):
    """Follows a new run a moment late, so that its work neither delays the headline nor lengthens that pause."""

    def __init__(self, document: Document, aspects: Aspect) -> None:
        super().__init__(document, aspects)
        self._behind = QTimer(self, singleShot=True, interval=_BEHIND_MS)
        self._behind.timeout.connect(self.invalidate)

    @property
    def is_behind(self) -> bool:
        return self._behind.isActive()

    def notice(self, aspects: Aspect) -> None:
        if Aspect.RUNS in aspects and Aspect.PROJECT not in aspects and not self.is_behind:
            self._behind.start()

    def invalidate(self) -> None:
        if not self.is_behind:
            super().invalidate()
