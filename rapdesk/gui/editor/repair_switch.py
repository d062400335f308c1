"""The switch between a mission without repair and a repaired plant."""

import math

from PySide6.QtWidgets import QRadioButton, QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import repair_edits
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.fields.plant import ShortTimes
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import Label, button, message_label, tip
from rapdesk.gui.widgets.fields import Field
from rapdesk.gui.widgets.layouts import column, form, holding
from rapdesk.text.doubts import adaptations
from rapdesk.text.refusals import reason_of


class RepairSwitch(QWidget):
    """Components with no repair time get a stand-in, which is pointed out for as long as they keep it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._assumed: set[tuple[str, str]] = set()
        # The goals on either side of the last flip, so that flipping back returns to the same ones.
        self._goals: dict[tuple[str, ...], tuple[str, ...]] = {}
        self.without = QRadioButton("Nothing is repaired during the mission")
        self.without.setToolTip(tip("The measure is reliability: the chance of getting through the mission"))
        self.repaired = QRadioButton("Failed units are repaired")
        self.repaired.setToolTip(
            tip("The measure is availability: the share of the time that the system works")
        )
        for choice in (self.without, self.repaired):
            choice.clicked.connect(self._flip)
        self.errors, self.offer = message_label(), message_label("muted")
        self.adapt = button("Change that and switch", self._adapt)
        self.assumption, self._time_errors = Label(role="warning", wrap=True), message_label()
        self.time = Field(
            "Repair time",
            self._set_time,
            self._time_errors,
            "The mean time to repair one unit, such as 8 h or 3 days",
        )
        self._stand_in = holding(column(self.assumption, form(("Repair time", self.time)), self._time_errors))
        self.setLayout(
            column(self.without, self.repaired, self.errors, self.offer, self.adapt, self._stand_in)
        )
        document.changed.connect(self._notice)

    def display(self) -> None:
        problem = self._document.problem
        (self.repaired if problem.repairable else self.without).setChecked(True)
        self.errors.say("")
        self.offer.say("")
        self.adapt.hide()
        count, times = len(self._still_assumed()), ShortTimes.of(problem)
        self._stand_in.setVisible(count > 0)
        who = "1 component" if count == 1 else f"{count:,} components"
        self.assumption.setText(
            f"{who} had no repair time. Correct this stand-in here, or one by one under Parts."
        )
        self.time.display(times.text(times.usual) if count else "")

    def _still_assumed(self) -> set[tuple[str, str]]:
        problem = self._document.problem
        usual = ShortTimes.of(problem).usual
        return {
            (each.name, part.name)
            for each in (problem.subsystems if problem.repairable and self._assumed else ())
            for part in each.components
            if (each.name, part.name) in self._assumed and math.isclose(part.repair_time or 0, usual)
        }

    def _flip(self) -> None:
        problem = self._document.problem
        if self.repaired.isChecked() == problem.repairable:
            return
        try:
            if problem.repairable:
                self._switch_to(repair_edits.unrepaired(problem))
            else:
                self._switch_to(repair_edits.repaired(problem, ShortTimes.of(problem).usual))
        except RapDeskError as error:
            self.display()
            self.errors.say(reason_of(error, at="repairable"))
            self._offer_adapting(problem)

    def _offer_adapting(self, problem: Problem) -> None:
        try:
            adapted = repair_edits.adapted_to_repair(problem, ShortTimes.of(problem).usual)
        except RapDeskError as error:
            self.errors.say(reason_of(error, at="repairable"))
        else:
            self.offer.say(adaptations(problem, adapted))
            self.adapt.setVisible(not problem.repairable)

    def _adapt(self) -> None:
        problem = self._document.problem
        self._switch_to(repair_edits.adapted_to_repair(problem, ShortTimes.of(problem).usual))

    def _switch_to(self, flipped: Problem) -> None:
        problem = self._document.problem
        goals = self._goals.get(problem.objectives, ())
        if goals and set(goals) <= set(flipped.measures):
            flipped = flipped.changed(objectives=goals)
        self._goals = {flipped.objectives: problem.objectives}
        self._assumed |= repair_edits.lacking_repair_time(problem)
        self._document.edit("Repair failed units" if flipped.repairable else "Repair nothing", flipped)

    def _set_time(self, text: str) -> None:
        problem = self._document.problem
        edited = repair_edits.with_repair_times(
            problem, self._still_assumed(), ShortTimes.of(problem).parse(text)
        )
        self._document.edit("Edit repair times", edited)

    def _notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects:
            self._assumed, self._goals = set(), {}
