"""The redundancy that one subsystem allows."""

from PySide6.QtWidgets import QWidget

from rapdesk.core.model.subsystem import Subsystem
from rapdesk.gui.editor.entry.form import Form
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.editor.fields.common import MORE
from rapdesk.gui.editor.fields.subsystems import TICKS, allowed
from rapdesk.gui.widgets.basics import Label, message_label, shortened
from rapdesk.gui.widgets.layouts import Fold, column


class Rules(QWidget):
    def __init__(self, ledger: Ledger[Subsystem]) -> None:
        super().__init__()
        self._ledger, self._title = ledger, Label(role="heading", wrap=True)
        self._ticks, self.details = Form(ledger, TICKS, ticks=True), Form(ledger, MORE)
        self.strategies = dict(self._ticks.fields)
        self.mixing, self.errors = self.strategies.pop("mixing"), self._ticks.errors
        self.hints, self.more = message_label("muted"), Fold("More rules", column(self.details))
        self.setLayout(
            column(self._title, self._ticks, self.errors, self.hints, self.more, self.details.errors)
        )

    def display(self, place: int) -> None:
        self._ticks.display(place)
        self.details.display(place)
        subsystem = self._ledger.items[place]
        self._title.setText(f"{shortened(subsystem.name, 30)}: redundancy allowed")
        order = " → ".join(shortened(part.name, 24) for part in subsystem.components[:6])
        is_ordered = any(strategy.in_order for strategy in allowed(subsystem))
        hints = [f"In the rows' order: {order}"] * is_ordered
        if any(strategy.spares == "warm" for strategy in allowed(subsystem)):
            hints.append(f"A warm spare ages at {100 * subsystem.dormancy:.3g}% of the running rate.")
        self.hints.say("\n".join(hints))
