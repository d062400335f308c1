"""What undo restores, and the command that restores it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from PySide6.QtGui import QUndoCommand

from rapdesk.core.analysis.trial import Trial
from rapdesk.core.model.design import Choice, Design, Kept, Renaming, fitting_choices
from rapdesk.core.model.problem import Problem
from rapdesk.files.review import Review
from rapdesk.gui.state.aspects import Aspect


@dataclass(frozen=True)
class Content:
    trial: Trial
    shortlist: tuple[Kept, ...]
    locks: dict[str, Choice]
    review: Review

    @property
    def saved_part(self) -> "Content":
        return replace(self, trial=Trial(self.trial.entered))

    def with_problem(self, problem: Problem) -> "Content":
        """Kept designs and locks follow a renaming; a lock that the problem no longer allows is released."""
        renaming = Renaming(self.trial.entered, problem)
        shortlist = tuple(
            kept.model_copy(update={"design": renaming.design(kept.design)}) for kept in self.shortlist
        )
        locks = {each.name: each for each in map(renaming.choice, self.locks.values())}
        return Content(self.trial.on(problem), shortlist, fitting_choices(problem, locks), self.review)

    def changes_from(self, before: "Content") -> Aspect:
        aspects = Aspect.FILE
        if self.trial is not before.trial:
            aspects |= Aspect.PROBLEM
        if self.shortlist != before.shortlist:
            aspects |= Aspect.SHORTLIST
        if self.locks != before.locks:
            aspects |= Aspect.LOCKS
        return aspects


class Moment(NamedTuple):
    """The content on one side of a step. Only a step that `reselects` restores the selected `design`."""

    content: Content
    design: Design | None
    reselects: bool


class Step(QUndoCommand):
    """Steps in a row that have the same `gesture`, such as one drag of a slider, become one."""

    def __init__(
        self,
        text: str,
        restore: Callable[[Moment, Aspect], None],
        before: Moment,
        after: Moment,
        gesture: object,
    ) -> None:
        super().__init__(text)
        self._restore, self._before, self._after, self._gesture = restore, before, after, gesture
        self._was_undone = False

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, Step) or other._gesture is not self._gesture:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._restore(self._after, Aspect.REDONE if self._was_undone else Aspect(0))

    def undo(self) -> None:
        self._was_undone = True
        self._restore(self._before, Aspect.UNDONE)
