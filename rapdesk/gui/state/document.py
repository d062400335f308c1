"""The open project: the one place where state lives, and the undo commands that change it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from enum import Flag, auto
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from rapdesk.core.analysis.choosing import Ranges
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation, evaluate
from rapdesk.core.evaluation.system import compile_system
from rapdesk.core.model.design import (
    Choice,
    Design,
    Kept,
    Renaming,
    differing,
    fitted_design,
    fitting_choices,
)
from rapdesk.core.model.edits import new_problem, unused_name
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.result import Result
from rapdesk.core.solvers.settings import Settings
from rapdesk.files.project import Project

MOST_RUNS = 20
_WORTH_SAVING_SECONDS = 5
_HOLD_MS = 80


class Aspect(Flag):
    PROBLEM = auto()
    SHORTLIST = auto()
    LOCKS = auto()
    SETTINGS = auto()
    RUNS = auto()
    SELECTION = auto()
    FOCUS = auto()
    FILTER = auto()
    FILE = auto()
    # Another project has been opened. Every other aspect changes with it.
    PROJECT = auto()


@dataclass(frozen=True)
class Content:
    """What undo restores."""

    problem: Problem
    shortlist: tuple[Kept, ...]
    locks: dict[str, Choice]


class _Edit(QUndoCommand):
    """Swaps the content and, for an edit of the design, the selection. One `gesture` is one step."""

    def __init__(
        self,
        document: "Document",
        text: str,
        after: Content,
        design: Design | None = None,
        gesture: object = None,
    ) -> None:
        super().__init__(text)
        self._document, self._gesture = document, gesture
        self._before = document.content, None if design is None else document.wanted
        self._after = after, design

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._gesture is not self._gesture:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._document.restore(*self._after, reselect=self._after[1] is not None)

    def undo(self) -> None:
        self._document.restore(*self._before, reselect=self._after[1] is not None)


class Document(QObject):
    """There is one selected design, always evaluated against the problem as it now stands.

    `wanted` remembers it while an edit makes it impossible, so that undoing the edit brings it back.
    `row` is its place in the run on show, if it has one.
    """

    changed = Signal(object)
    selected: Evaluation | None
    row: int | None

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self._unannounced, self._hold = Aspect(0), QTimer(self, singleShot=True, interval=_HOLD_MS)
        self._holding = False
        self._hold.timeout.connect(lambda: self._announce(Aspect(0)))
        self.open(Project(new_problem()))
        self.undo_stack.cleanChanged.connect(self._tell_modified)

    def open(self, project: Project, path: Path | None = None, modified: bool = False) -> None:
        self.content = Content(project.problem, project.shortlist, project.locks)
        self.settings, self.runs, self.path = project.settings, project.runs, path
        self.run: Result | None = project.current_run
        if self.run is None and project.runs:
            self.run = project.runs[-1]
        self.focus: str | None = None
        self.ranges: Ranges = {}
        self.highlighted: set[str] = set()
        self.wanted = project.selected
        if self.wanted is None and self.run is not None and self.run.found is not None:
            self.wanted = self.run.found.design(0)
        self._unsaved = modified
        self._reevaluate()
        self.undo_stack.clear()
        self._announce(~Aspect(0))

    @property
    def problem(self) -> Problem:
        return self.content.problem

    @property
    def shortlist(self) -> tuple[Kept, ...]:
        return self.content.shortlist

    @property
    def locks(self) -> dict[str, Choice]:
        return self.content.locks

    @property
    def project(self) -> Project:
        return Project(self.problem, self.settings, self.runs, self.shortlist, self.locks, self.wanted)

    @property
    def current_run(self) -> Result | None:
        """The run on show, unless an edit has put it out of date."""
        return self.run if self.run is not None and self.run.answers(self.problem, self.locks) else None

    @property
    def modified(self) -> bool:
        return self._unsaved or not self.undo_stack.isClean()

    def mark_saved(self, path: Path) -> None:
        self.path, self._unsaved = path, False
        self.undo_stack.setClean()
        self._announce(Aspect.FILE)

    def edit(self, text: str, problem: Problem, gesture: object = None) -> None:
        """Kept designs and locks follow a renaming; a lock that the problem no longer allows is released."""
        if problem == self.problem:
            return
        compile_system(problem)
        renaming = Renaming(self.problem, problem)
        shortlist = tuple(
            kept.model_copy(update={"design": renaming.design(kept.design)}) for kept in self.shortlist
        )
        locks = fitting_choices(
            problem, {each.name: each for each in map(renaming.choice, self.locks.values())}
        )
        self.undo_stack.push(_Edit(self, text, Content(problem, shortlist, locks), gesture=gesture))

    @contextmanager
    def expecting_result(self) -> Iterator[None]:
        """Changes made inside are announced with the next run, or shortly, so that panels redraw only once."""
        self._holding = True
        try:
            yield
        finally:
            self._holding = False

    def edit_design(self, design: Design) -> None:
        design = fitted_design(self.problem, design)
        locks = {choice.name: choice for choice in design.subsystems if choice.name in self.locks}
        self.undo_stack.push(_Edit(self, "Edit design", replace(self.content, locks=locks), design))

    def set_lock(self, name: str, choice: Choice | None) -> None:
        locks = {key: each for key, each in self.locks.items() if key != name} | (
            {name: choice} if choice else {}
        )
        self.undo_stack.push(_Edit(self, "Lock" if choice else "Unlock", replace(self.content, locks=locks)))

    def set_shortlist(self, text: str, shortlist: Sequence[Kept]) -> None:
        self.undo_stack.push(_Edit(self, text, replace(self.content, shortlist=tuple(shortlist))))

    def keep_selected(self, baseline: bool = False) -> None:
        if self.selected is None:
            return
        stem = (
            "Existing system" if baseline else "My design" if self.row is None else f"Design {self.row + 1}"
        )
        name = unused_name(stem, [kept.name for kept in self.shortlist])
        others = [kept.changed(baseline=False) if baseline else kept for kept in self.shortlist]
        self.set_shortlist(
            "Keep design", [*others, Kept(name=name, design=self.selected.design, baseline=baseline)]
        )

    def set_settings(self, settings: Settings) -> None:
        if settings != self.settings:
            self.settings, self._unsaved = settings, True
            self._announce(Aspect.SETTINGS | Aspect.FILE)

    def add_run(
        self, run: Result, row: int = 0, replacing: Result | None = None, against: Design | None = None
    ) -> None:
        """Show a new run with one of its designs selected, highlighting what differs from `against`."""
        self.runs = (*(each for each in self.runs if each is not replacing and each is not run), run)[
            -MOST_RUNS:
        ]
        # Browsing the examples should not end in a question about saving each one.
        self._unsaved |= self.path is not None or run.seconds > _WORTH_SAVING_SECONDS
        self.show_run(run, row, against)

    def show_run(self, run: Result, row: int = 0, against: Design | None = None) -> None:
        self.run, self.row, self.highlighted = run, None, set()
        if run.found is not None:
            self._select_row(row, against)
        self._announce(Aspect.RUNS | Aspect.SELECTION | Aspect.FILE)

    def select_row(self, row: int) -> None:
        if row != self.row:
            self._select_row(row, self.wanted)
            self._announce(Aspect.SELECTION)

    def select_design(self, design: Design) -> None:
        self._want(design)
        self._reevaluate()
        self._announce(Aspect.SELECTION)

    def set_focus(self, name: str | None) -> None:
        """The subsystem being edited on the schematic."""
        if name != self.focus:
            self.focus = name
            self._announce(Aspect.FOCUS)

    def set_ranges(self, ranges: Ranges) -> None:
        self.ranges = ranges
        self._announce(Aspect.FILTER)

    def restore(self, content: Content, design: Design | None, reselect: bool) -> None:
        """For the undo commands."""
        before, self.content = self.content, content
        aspects = Aspect.FILE
        if content.shortlist != before.shortlist:
            aspects |= Aspect.SHORTLIST
        if content.locks != before.locks:
            aspects |= Aspect.LOCKS
        if content.problem is not before.problem:
            aspects |= Aspect.PROBLEM
            self.wanted = self.wanted and Renaming(before.problem, content.problem).design(self.wanted)
            self.focus = self.focus if self.focus in content.problem.subsystem_names else None
            self.ranges = {
                name: span for name, span in self.ranges.items() if name in content.problem.measures
            }
        if reselect:
            self._want(design)
        if self.current_run is None and (earlier := self.project.current_run) is not None:
            aspects, self.run, found = aspects | Aspect.RUNS, earlier, earlier.found
            if (
                self.row is not None
                and not reselect
                and found is not None
                and self.wanted
                and found.row_of(self.wanted) is None
            ):
                self._want(found.design(min(self.row, len(found) - 1)))
        if reselect or aspects & (Aspect.PROBLEM | Aspect.RUNS):
            aspects |= Aspect.SELECTION
            self._reevaluate(same_row=not reselect and not aspects & Aspect.RUNS)
        self._announce(aspects)

    def _announce(self, aspects: Aspect) -> None:
        self._unannounced |= aspects
        if not self._holding:
            aspects, self._unannounced = self._unannounced, Aspect(0)
            self._hold.stop()
            self.changed.emit(aspects)
        elif not self._hold.isActive():
            self._hold.start()

    def _want(self, design: Design | None) -> None:
        self.highlighted = differing(design, self.wanted) if design and self.wanted else set()
        self.wanted = design

    def _select_row(self, row: int, against: Design | None) -> None:
        assert self.run is not None
        assert self.run.found is not None
        evaluation = self.run.found.evaluation(row)
        self.wanted, self.row = against, row
        self._want(evaluation.design)
        if self.run.problem == self.problem:
            self.selected = evaluation
        else:
            self._reevaluate(same_row=True)

    def _reevaluate(self, same_row: bool = False) -> None:
        self.selected = None
        if self.wanted is not None:
            with suppress(RapDeskError):
                self.selected = evaluate(self.problem, self.wanted)
        if not same_row:
            found = None if self.run is None else self.run.found
            self.row = None if found is None or self.wanted is None else found.row_of(self.wanted)

    def _tell_modified(self) -> None:
        self._announce(Aspect.FILE)
