"""The mission, the goals, and the resources with their limits."""

from PySide6.QtWidgets import QCheckBox

from rapdesk.core.model import edits
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.form import Form
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.editor.entry.sheet import Sheet
from rapdesk.gui.editor.fields.common import FORM, MORE
from rapdesk.gui.editor.fields.mission import EVENNESS, MISSION_ROWS
from rapdesk.gui.editor.fields.plant import LOAD_ROWS, add_load
from rapdesk.gui.editor.fields.resources import RESOURCE_ROWS
from rapdesk.gui.editor.objectives import Objectives
from rapdesk.gui.editor.repair_switch import RepairSwitch
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, message_label, shortened
from rapdesk.gui.widgets.layouts import STRETCH, Fold, column, holding, reveal
from rapdesk.text.doubts import side_effects
from rapdesk.text.labels import measure_name

_PRICING = (
    "n units of a type use n times what one does, unless you give another formula in n, "
    "or a discount such as “10% off from 3”."
)
_PROFILE = "How much of the demand is called for, and for how long. With no rows, all of it always is."


class GoalsPage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self._mission, self._resources = (
            Ledger(self, document, MISSION_ROWS),
            Ledger(self, document, RESOURCE_ROWS),
        )
        self.repair = RepairSwitch(document)
        self.basics, self.rare = Form(self._mission, FORM), Form(self._mission, MORE)
        self.mission, self.time_unit = self.basics.fields["mission_time"], self.basics.fields["time_unit"]
        self.errors, self.note = self.basics.errors, message_label("muted")
        self.more = Fold("Uncertainty and notes", column(self.rare))
        self._evenness = Form(self._mission, EVENNESS)
        self.objectives = Objectives(document, self._evenness)
        self.resources = Sheet(
            self._resources,
            "Resources and limits",
            {"add": edits.add_resource},
            lambda problem, lines: edits.remove_resource(problem, *lines),
            steps_down=False,
        )
        self.resources.view.setMinimumHeight(110)
        self.resources.view.setMaximumHeight(220)
        self.pricing = Form(self._resources, MORE)
        self.bulk = Fold("", column(Label(_PRICING, "muted", wrap=True), self.pricing))
        self._loads = Ledger(self, document, LOAD_ROWS)
        self.loads = Sheet(self._loads, "Load profile", {"add": add_load})
        self.loads.view.setMinimumHeight(100)
        self._profile = holding(column(self.loads, Label(_PROFILE, "muted", wrap=True)))
        self.setLayout(
            column(
                *(self.repair, self.basics, self.errors, self.note, self.more, self.rare.errors),
                *(self.objectives, self.resources, self.bulk, self.pricing.errors, self._profile, STRETCH),
                margin=6,
            )
        )
        self.resources.row_changed.connect(self._show_resource)
        for ledger in (self._mission, self._resources, self._loads):
            ledger.changed.connect(self.invalidate)
        self._loads.wanted.connect(self._lead_to_load)
        self._mission.edited.connect(self._explain)
        self._mission.wanted.connect(self._lead_to_field)
        self._resources.wanted.connect(self._lead_to_resource)

    @property
    def goals(self) -> dict[str, QCheckBox]:
        return self.objectives.boxes

    def notice(self, aspects: Aspect) -> None:
        if Aspect.PROBLEM in aspects:
            self.note.say("")

    def refresh(self) -> None:
        for form in (self.basics, self.rare, self._evenness):
            form.display()
        problem = self.document.problem
        self.more.set_title("Notes" if problem.repairable else "Uncertainty and notes")
        self.repair.display()
        self.objectives.display()
        self._profile.setVisible(any(each.demand for each in problem.subsystems) or bool(self._loads.faults))
        self.loads.display()
        self.resources.display()
        self._show_resource()

    def _show_resource(self) -> None:
        resources, line = self.document.problem.resources, self.resources.current
        self.bulk.setVisible(bool(resources))
        if resources:
            self.pricing.display(line)
            self.bulk.set_title(
                f"{shortened(measure_name(resources[line].name), 16)} of several units, discounts"
            )

    def _explain(self, before: Problem) -> None:
        self.note.say(side_effects(before, self.document.problem))

    def _lead_to_field(self, _: int, key: str) -> None:
        reveal(self)
        if not self.basics.show_field(key):
            self.rare.show_field(key)

    def _lead_to_load(self, line: int, key: str) -> None:
        reveal(self)
        self.loads.show_cell(line, key)

    def _lead_to_resource(self, line: int, key: str) -> None:
        reveal(self)
        self.resources.select(line)
        if not self.resources.show_cell(line, key):
            self.pricing.show_field(key)
