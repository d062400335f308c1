"""The kind of system, its time, the goals, and the resources with their limits."""

from PySide6.QtWidgets import QCheckBox

from rapdesk.core.model import edits
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.column import FORM
from rapdesk.gui.editor.entry.form import Form
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.editor.entry.sheet import Sheet
from rapdesk.gui.editor.fields.loads import LOAD_ROWS
from rapdesk.gui.editor.fields.resources import RESOURCE_ROWS
from rapdesk.gui.editor.fields.system import EVENNESS, SYSTEM_ROWS
from rapdesk.gui.editor.group_list import GroupList, Subject
from rapdesk.gui.editor.kind_switch import KindSwitch
from rapdesk.gui.editor.objectives import Objectives
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, message_label, shortened
from rapdesk.gui.widgets.layouts import STRETCH, column, holding, reveal
from rapdesk.text.edit_notes import side_effects
from rapdesk.text.labels import measure_name

_PROFILE = "How much of the demand is called for, and for how long. With no rows, all of it always is."


class GoalsPage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self._system = Ledger(self, document, SYSTEM_ROWS)
        self._resources = Ledger(self, document, RESOURCE_ROWS)
        self._loads = Ledger(self, document, LOAD_ROWS)
        self.kind, self.basics, self.groups = KindSwitch(document), Form(self._system, FORM), GroupList()
        self.mission, self.time_unit = self.basics.fields["mission_time"], self.basics.fields["time_unit"]
        self.errors, self.note = self.basics.errors, message_label("muted")
        self._evenness = Form(self._system, EVENNESS)
        self.objectives = Objectives(document, self._evenness)
        self.resources = Sheet(
            self._resources,
            "Resources and limits",
            {"add": edits.add_resource},
            lambda problem, lines: edits.remove_resource(problem, *lines),
        )
        self.resources.view.setMinimumHeight(120)
        self.resources.view.setMaximumHeight(220)
        self.loads = Sheet(self._loads, "Load profile", {})
        self.loads.view.setMinimumHeight(100)
        self._profile = holding(column(self.loads, Label(_PROFILE, "muted", wrap=True)))
        self.setLayout(
            column(
                *(self.kind, self.basics, self.note, self.objectives),
                *(self.resources, self._profile, self.groups, STRETCH),
                margin=6,
            )
        )
        self.resources.row_changed.connect(self._show_groups)
        for each in (self._system, self._resources, self._loads, self.groups):
            each.changed.connect(self.invalidate)
        self._loads.wanted.connect(self._lead_to_load)
        self._system.edited.connect(self._explain)
        self.kind.edited.connect(self._explain)
        self._system.wanted.connect(self._lead_to_field)
        self._resources.wanted.connect(self._lead_to_resource)

    @property
    def goals(self) -> dict[str, QCheckBox]:
        return self.objectives.boxes

    def notice(self, aspects: Aspect) -> None:
        if Aspect.PROBLEM in aspects:
            self.note.say("")
        if Aspect.PROJECT in aspects:
            self.groups.added.clear()

    def refresh(self) -> None:
        self.basics.display()
        self._evenness.display()
        problem = self.document.entered
        self.kind.display()
        self.objectives.display()
        self._profile.setVisible(any(each.demand for each in problem.subsystems) or bool(self._loads.faults))
        self.loads.display()
        self.resources.display()
        self._show_groups()

    def _show_groups(self) -> None:
        resources, line = self._resources.items, self.resources.current
        name = shortened(measure_name(resources[line].name), 30) if resources else ""
        self.groups.display(
            [
                Subject(self._system, 0, range(1)),
                Subject(self._resources, line, range(len(resources)), f"For {name}, as selected above:"),
            ]
        )

    def _explain(self, before: Problem) -> None:
        self.note.say(side_effects(before, self.document.entered))

    def _lead_to_field(self, _: int, key: str) -> None:
        reveal(self)
        if not self.basics.show_field(key):
            self.groups.show_field(self._system, key)

    def _lead_to_load(self, line: int, key: str) -> None:
        reveal(self)
        self.loads.show_cell(line, key)

    def _lead_to_resource(self, line: int, key: str) -> None:
        reveal(self)
        self.resources.select(line)
        if not self.resources.show_cell(line, key):
            self.groups.show_field(self._resources, key)
