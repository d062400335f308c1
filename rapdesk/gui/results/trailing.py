"""A panel that lets the answer itself be drawn first."""

from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel

LONG_FRONT = 500


class TrailingPanel(Panel):
    lag_ms = 0

    def __init__(self, document: Document, aspects: Aspect, late_from: int = 0) -> None:
        super().__init__(document, aspects)
