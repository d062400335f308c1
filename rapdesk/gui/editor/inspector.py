"""The selected subsystem and part: what the table of parts leaves out."""

from rapdesk.core.model.subsystem import Subsystem
from rapdesk.gui.editor.entry.column import FORM
from rapdesk.gui.editor.entry.form import Form
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.editor.fields.components import Placed, lines_of, place_of
from rapdesk.gui.editor.group_list import GroupList, Subject
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, message_label, shortened
from rapdesk.gui.widgets.layouts import STRETCH, column, reveal


class Inspector(Panel):
    def __init__(self, subsystems: Ledger[Subsystem], parts: Ledger[Placed]) -> None:
        super().__init__(subsystems.document, Aspect.PROBLEM)
        self._subsystems, self._parts, self._line = subsystems, parts, 0
        self.subsystem, self.part, self.groups = Form(subsystems, FORM), Form(parts, FORM), GroupList()
        self._part_title, self.order = Label(role="heading", wrap=True), message_label("muted")
        self.setLayout(
            column(self.subsystem, self.order, self._part_title, self.part, self.groups, STRETCH, margin=6)
        )
        for each in (subsystems, parts, self.groups):
            each.changed.connect(self.invalidate)

    def inspect(self, line: int) -> None:
        """Show the part at this line of the table, and its subsystem."""
        if line != self._line:
            self._line = line
            self.invalidate()

    def show_field(self, ledger: Ledger[Subsystem] | Ledger[Placed], key: str) -> None:
        reveal(self)
        form = self.subsystem if ledger is self._subsystems else self.part
        if not form.show_field(key):
            self.groups.show_field(ledger, key)

    def notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects:
            self.groups.added.clear()

    def refresh(self) -> None:
        self._parts.update()
        problem, line = self.document.entered, min(self._line, len(self._parts.items) - 1)
        place = place_of(problem, line)[0]
        subsystem, part = problem.subsystems[place], shortened(self._parts.items[line].part.name, 30)
        self.subsystem.display(place)
        self.part.display(line)
        self._part_title.setText(part)
        order = " → ".join(shortened(each.name, 24) for each in subsystem.components[:6])
        self.order.say(f"Backup, in the rows' order: {order}" if subsystem.ordered_strategies else "")
        self.groups.display(
            [
                Subject(self._subsystems, place, range(place, place + 1)),
                Subject(self._parts, line, lines_of(problem, place), f"For {part}:"),
            ]
        )
