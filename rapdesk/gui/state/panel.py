"""A widget that follows the document."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.theme import THEME


class Panel(QWidget):
    """Calls `refresh` when one of its `aspects` changes; a hidden panel waits until it is shown."""

    def __init__(self, document: Document, aspects: Aspect) -> None:
        super().__init__()
        self.document, self._aspects, self._outdated = document, aspects, True
        document.changed.connect(self._follow)
        THEME.changed.connect(self.invalidate)

    def refresh(self) -> None:
        raise NotImplementedError

    def notice(self, aspects: Aspect) -> None:
        """Hears of every change first, even while hidden."""

    def invalidate(self) -> None:
        self._outdated = not self.isVisible()
        if not self._outdated:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if self._outdated:
            self.invalidate()
        super().showEvent(event)

    def _follow(self, aspects: Aspect) -> None:
        self.notice(aspects)
        if aspects & self._aspects:
            self.invalidate()
