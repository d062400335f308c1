"""A panel that lets the answer itself be drawn first."""

from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.turns import Turn

# A front of this many designs takes some 20 ms to plot, and as long again to list.
LONG_FRONT = 500


class TrailingPanel(Panel):
    """Follows a new run a moment late, so that its work neither delays the headline nor lengthens that pause.

    A run with fewer designs than `late_from` is followed at once.
    """

    def __init__(self, document: Document, aspects: Aspect, late_from: int = 0) -> None:
        super().__init__(document, aspects)
        self._behind, self._late_from = Turn(self, self.invalidate), late_from

    @property
    def is_behind(self) -> bool:
        return self._behind.is_waiting

    def notice(self, aspects: Aspect) -> None:
        is_long = len(self.document.run or ()) >= self._late_from
        if Aspect.RUNS in aspects and Aspect.PROJECT not in aspects and is_long and self.isVisible():
            self._behind.ask()

    def invalidate(self) -> None:
        if not self.is_behind:
            super().invalidate()
