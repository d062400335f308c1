"""The switch between a mission without repair, repaired plant and a safety function."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QRadioButton, QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.kinds import Kind, adapted, as_kind
from rapdesk.core.model.life_edits import with_mission_time
from rapdesk.core.model.problem import Problem
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import Label, button, message_label, tip
from rapdesk.gui.widgets.entries import Guard
from rapdesk.gui.widgets.fields import Field
from rapdesk.gui.widgets.layouts import column, holding, reveal
from rapdesk.text.edit_notes import adaptations
from rapdesk.text.measures import WORDS, capitalised
from rapdesk.text.quantities import parse_stated_time
from rapdesk.text.refusals import reason_of


class KindSwitch(QWidget):
    """A mission's length is no service life, so the switch between the two waits until it is told the other.

    `edited` gives the problem as it was before a switch.
    """

    edited = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        # The kind that was last asked for, and what waits for a time to prepare the problem for it.
        self._wanted = Kind.MISSION
        self._waiting: Callable[[Problem], Problem] | None = None
        # The goals on either side of the last switch, so that switching back returns to the same ones.
        self._goals: dict[tuple[str, ...], tuple[str, ...]] = {}
        self.radios = {kind: QRadioButton(words.kind) for kind, words in WORDS.items()}
        for kind, radio in self.radios.items():
            radio.setToolTip(tip(WORDS[kind].kind_help))
            radio.clicked.connect(partial(self._choose, kind))
        self.errors, self.offer = message_label(), message_label("muted")
        self.adapt = button(
            "Change that and switch", lambda: self._begin(partial(adapted, kind=self._wanted))
        )
        self.question, self._time_errors = Label(role="warning", wrap=True), message_label()
        self.time = Field("Time", self._set_time, self._time_errors)
        self._asking = holding(column(self.question, self.time, self._time_errors))
        self.setLayout(column(*self.radios.values(), self.errors, self.offer, self.adapt, self._asking))
        Guard(self, self._attend)
        document.changed.connect(self._notice)

    def display(self) -> None:
        kind = Kind.of(self._document.entered)
        if kind is self._wanted:
            self._waiting = None
        self.radios[self._wanted if self._waiting else kind].setChecked(True)
        self.errors.say("")
        self.offer.say("")
        self.adapt.hide()
        self._asking.setVisible(self._waiting is not None)
        if self._waiting:
            words = WORDS[self._wanted]
            self.question.setText(f"Type the {words.period} to switch.")
            self.time.setAccessibleName(capitalised(words.period))
            self.time.setPlaceholderText(f"such as {words.period_example}")
        else:
            self.time.revert()

    def _choose(self, kind: Kind, *_: object) -> None:
        self._wanted, problem = kind, self._document.entered
        self._give_up()
        try:
            if kind is not Kind.of(problem):
                self._begin(lambda same: same)
        except RapDeskError as error:
            self.errors.say(reason_of(error, at="repairable"))
            self._offer_adapting(problem)

    def _begin(self, prepare: Callable[[Problem], Problem]) -> None:
        """The switch is tried first, so that a refusal comes before the question."""
        problem = self._document.entered
        switched = as_kind(prepare(problem), self._wanted)
        if switched.measure is problem.measure:
            self._switch_to(switched)
        else:
            self._waiting = prepare
            self.display()
            self._attend()

    def _attend(self) -> bool:
        if self._waiting:
            reveal(self.time)
        return self._waiting is not None

    def _give_up(self) -> None:
        self._waiting = None
        self.display()

    def _offer_adapting(self, problem: Problem) -> None:
        try:
            offer = adaptations(problem, as_kind(adapted(problem, self._wanted), self._wanted))
        except RapDeskError as error:
            self.errors.say(reason_of(error, at="repairable"))
        else:
            self.offer.say(offer)
            self.adapt.show()

    def _switch_to(self, switched: Problem) -> None:
        problem = self._document.entered
        goals = self._goals.get(problem.objectives, ())
        if goals and set(goals) <= set(switched.measures):
            switched = switched.changed(objectives=goals)
        self._goals = {switched.objectives: problem.objectives}
        self._waiting = None
        self._document.edit("Change the kind of system", switched)
        self.edited.emit(problem)

    def _set_time(self, text: str) -> None:
        """The time changes on the side with repair, where units go on failing as often as before."""
        if self._waiting and text.strip():
            problem = self._waiting(self._document.entered)
            time = parse_stated_time(text, problem.time_unit)
            if self._wanted is Kind.MISSION:
                self._switch_to(as_kind(with_mission_time(problem, time), self._wanted))
            else:
                self._switch_to(with_mission_time(as_kind(problem, self._wanted), time))

    def _notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects:
            self._goals = {}
            self._give_up()
