"""The switch between a mission without repair and a repaired plant."""

from collections.abc import Callable

from PySide6.QtWidgets import QRadioButton, QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import repair_edits
from rapdesk.core.model.problem import Problem
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import Label, button, message_label, tip
from rapdesk.gui.widgets.entries import Guard
from rapdesk.gui.widgets.fields import Field
from rapdesk.gui.widgets.layouts import column, form, holding, reveal
from rapdesk.text.doubts import adaptations
from rapdesk.text.refusals import reason_of
from rapdesk.text.repair import ShortTimes


def _trial_time(problem: Problem) -> float:
    """Never kept: the switch is tried with it, so that a refusal comes before the question."""
    return problem.mission_time / 100


class RepairSwitch(QWidget):
    """If components have no repair time, the switch waits for one, so that no proof rests on an invented figure."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        # The edit that waits for a repair time.
        self._waiting: Callable[[Problem, float], Problem] | None = None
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
        self.adapt = button("Change that and switch", lambda: self._repair(repair_edits.adapted_to_repair))
        self.question, self._time_errors = Label(role="warning", wrap=True), message_label()
        self.time = Field(
            "Repair time",
            self._set_time,
            self._time_errors,
            "The mean time to repair one unit, such as 8 h or 3 days",
            empty="such as 8 h or 3 days",
        )
        self._asking = holding(column(self.question, form(("Repair time", self.time)), self._time_errors))
        self.setLayout(column(self.without, self.repaired, self.errors, self.offer, self.adapt, self._asking))
        Guard(self, self._attend)
        document.changed.connect(self._notice)

    def display(self) -> None:
        problem = self._document.problem
        if problem.repairable:
            self._waiting = None
        (self.repaired if problem.repairable or self._waiting else self.without).setChecked(True)
        self.errors.say("")
        self.offer.say("")
        self.adapt.hide()
        self._asking.setVisible(self._waiting is not None)
        if self._waiting:
            count = len(repair_edits.lacking_repair_time(problem))
            who = "1 component has" if count == 1 else f"{count:,} components have"
            self.question.setText(
                f"{who} no repair time. Type one to switch; each can then be changed under Parts."
            )
        else:
            self.time.revert()

    def _flip(self) -> None:
        problem = self._document.problem
        try:
            if self.repaired.isChecked() == problem.repairable:
                self._give_up()
            elif problem.repairable:
                self._switch_to(repair_edits.unrepaired(problem))
            else:
                self._repair(repair_edits.repaired)
        except RapDeskError as error:
            self._give_up()
            self.errors.say(reason_of(error, at="repairable"))
            self._offer_adapting(problem)

    def _repair(self, edit: Callable[[Problem, float], Problem]) -> None:
        problem = self._document.problem
        flipped = edit(problem, _trial_time(problem))
        if repair_edits.lacking_repair_time(problem):
            self._waiting = edit
            self.display()
            self._attend()
        else:
            self._switch_to(flipped)

    def _attend(self) -> bool:
        if self._waiting:
            reveal(self.time)
        return self._waiting is not None

    def _give_up(self) -> None:
        self._waiting = None
        self.display()

    def _offer_adapting(self, problem: Problem) -> None:
        try:
            adapted = repair_edits.adapted_to_repair(problem, _trial_time(problem))
        except RapDeskError as error:
            self.errors.say(reason_of(error, at="repairable"))
        else:
            self.offer.say(adaptations(problem, adapted))
            self.adapt.setVisible(not problem.repairable)

    def _switch_to(self, flipped: Problem) -> None:
        problem = self._document.problem
        goals = self._goals.get(problem.objectives, ())
        if goals and set(goals) <= set(flipped.measures):
            flipped = flipped.changed(objectives=goals)
        self._goals = {flipped.objectives: problem.objectives}
        self._waiting = None
        self._document.edit("Repair failed units" if flipped.repairable else "Repair nothing", flipped)

    def _set_time(self, text: str) -> None:
        problem = self._document.problem
        if self._waiting and text.strip():
            self._switch_to(self._waiting(problem, ShortTimes.of(problem).parse(text)))

    def _notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects:
            self._goals = {}
            self._give_up()
