"""The open project: the one place where state lives, and every way to change it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from rapdesk.core.analysis.choosing import Ranges
from rapdesk.core.analysis.trial import Trial
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.system import compile_system
from rapdesk.core.model.design import Choice, Design, Kept, Renaming, fitted_design
from rapdesk.core.model.edits import Setting, new_problem, unused_name
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.result import Result
from rapdesk.core.solvers.settings import Settings
from rapdesk.files.project import Project
from rapdesk.files.review import Review
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.history import Content, Moment, Step
from rapdesk.gui.state.selection import Selection
from rapdesk.text.labels import kept_name

MOST_RUNS = 20
_WORTH_SAVING_SECONDS = 5


class Document(QObject):
    """Joins the undoable `Content`, the `Selection`, the runs and the file, and says what has `changed`.

    Whatever shows or edits the user's data reads `entered`. Results are about `problem`, which is the same
    with the what-if `trial` on top. Passing that to `edit` would overwrite the user's data.
    """

    changed = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.open(Project(new_problem()))

    def open(self, project: Project, path: Path | None = None, modified: bool = False) -> None:
        self.content = Content(Trial(project.problem), project.shortlist, project.locks, project.review)
        self._saved = self.content
        self._trial_runs: list[Result] = []
        # The design that was selected when the trial began.
        self._untried: Design | None = None
        self.settings, self.runs, self.path = project.settings, project.runs, path
        run = project.current_run
        if run is None and project.runs:
            run = project.runs[-1]
        self._selection = Selection(project.problem, run, project.selected)
        self.focus: str | None = None
        self.ranges: Ranges = {}
        self._unsaved = modified
        self.undo_stack.clear()
        self.changed.emit(~Aspect.AWAITED)

    @property
    def entered(self) -> Problem:
        return self.trial.entered

    @property
    def trial(self) -> Trial:
        return self.content.trial

    @property
    def problem(self) -> Problem:
        return self.trial.problem

    @property
    def shortlist(self) -> tuple[Kept, ...]:
        return self.content.shortlist

    @property
    def locks(self) -> dict[str, Choice]:
        return self.content.locks

    @property
    def review(self) -> Review:
        return self.content.review

    @property
    def run(self) -> Result | None:
        return self._selection.run

    @property
    def selected(self) -> Evaluation | None:
        return self._selection.evaluation

    @property
    def wanted(self) -> Design | None:
        return self._selection.wanted

    @property
    def row(self) -> int | None:
        return self._selection.row

    @property
    def highlighted(self) -> set[str]:
        return self._selection.highlighted

    @property
    def project(self) -> Project:
        """What is saved: the entered data, and nothing that a trial found."""
        runs = tuple(
            run
            for run in self.runs
            if not any(run is each for each in self._trial_runs) or run.answers(self.entered, self.locks)
        )
        selected = self._untried if self.trial and self.row is not None else self.wanted
        return Project(self.entered, self.settings, runs, self.shortlist, self.locks, selected, self.review)

    @property
    def current_run(self) -> Result | None:
        """The run on show, unless an edit has put it out of date."""
        return self.run if self.run is not None and self.run.answers(self.problem, self.locks) else None

    @property
    def modified(self) -> bool:
        return self._unsaved or self.content.saved_part != self._saved

    def mark_saved(self, path: Path) -> None:
        self.path, self._unsaved = path, False
        self._saved = self.content.saved_part
        self.changed.emit(Aspect.FILE)

    def edit(self, text: str, problem: Problem, gesture: object = None) -> None:
        """Replace the entered data by `problem`, which was made from `entered`."""
        if problem != self.entered:
            compile_system(problem)
            self._push(text, self.content.with_problem(problem), gesture=gesture)

    def try_value(self, setting: Setting, value: float, gesture: object = None) -> None:
        trial = self.trial.with_value(setting, value)
        if not self.trial:
            self._untried = self.wanted
        if trial.values != self.trial.values:
            self._push("What if", replace(self.content, trial=trial), gesture=gesture)

    def reset_trial(self) -> None:
        if self.trial:
            self._push("Reset what-if values", self.content.saved_part, self._untried)

    def keep_trial(self) -> None:
        if self.trial:
            self._push("Keep what-if values", replace(self.content, trial=Trial(self.problem)))

    def edit_design(self, design: Design) -> None:
        design = fitted_design(self.problem, design)
        locks = {choice.name: choice for choice in design.subsystems if choice.name in self.locks}
        self._push("Edit design", replace(self.content, locks=locks), design)

    def set_lock(self, name: str, choice: Choice | None) -> None:
        locks = {key: each for key, each in self.locks.items() if key != name} | (
            {name: choice} if choice else {}
        )
        self._push("Lock" if choice else "Unlock", replace(self.content, locks=locks))

    def set_shortlist(self, text: str, shortlist: Sequence[Kept]) -> None:
        self._push(text, replace(self.content, shortlist=tuple(shortlist)))

    def set_review(self, review: Review, text: str = "Edit report details") -> None:
        if review != self.review:
            self._push(text, replace(self.content, review=review))

    def keep_selected(self, baseline: bool = False) -> None:
        if self.selected is None:
            return
        taken = [kept.name for kept in self.shortlist]
        name = unused_name("Existing system" if baseline else kept_name(self.selected.design, taken), taken)
        others = [kept.changed(baseline=False) if baseline else kept for kept in self.shortlist]
        self.set_shortlist(
            "Keep design", [*others, Kept(name=name, design=self.selected.design, baseline=baseline)]
        )

    def set_settings(self, settings: Settings) -> None:
        if settings != self.settings:
            self.settings, self._unsaved = settings, True
            self.changed.emit(Aspect.SETTINGS | Aspect.FILE)

    def add_run(
        self, run: Result, row: int = 0, replacing: Result | None = None, against: Design | None = None
    ) -> None:
        """Show a new run with one of its designs selected, highlighting what differs from `against`."""
        self.runs = (*(each for each in self.runs if each is not replacing and each is not run), run)[
            -MOST_RUNS:
        ]
        if self.trial:
            self._trial_runs = [*self._trial_runs, run]
        else:
            # Browsing the examples should not end in a question about saving each one.
            self._unsaved |= self.path is not None or run.seconds > _WORTH_SAVING_SECONDS
        self._trial_runs = [each for each in self._trial_runs if any(each is kept for kept in self.runs)]
        self.show_run(run, row, against)

    def show_run(self, run: Result, row: int = 0, against: Design | None = None) -> None:
        self._selection.show(self.problem, run, row, against)
        self.changed.emit(Aspect.RUNS | Aspect.SELECTION | Aspect.FILE)

    def select_row(self, row: int) -> None:
        if row != self.row and self.run is not None:
            self._selection.show(self.problem, self.run, row, self.wanted)
            self.changed.emit(Aspect.SELECTION)

    def select_design(self, design: Design) -> None:
        self._selection.want(design)
        self._selection.evaluate(self.problem)
        self._selection.find_row()
        self.changed.emit(Aspect.SELECTION)

    def set_focus(self, name: str | None) -> None:
        """The subsystem being edited on the schematic."""
        if name != self.focus:
            self.focus = name
            self.changed.emit(Aspect.FOCUS)

    def set_ranges(self, ranges: Ranges) -> None:
        self.ranges = ranges
        self.changed.emit(Aspect.FILTER)

    def _push(
        self, text: str, content: Content, design: Design | None = None, gesture: object = None
    ) -> None:
        reselects = design is not None
        before, after = Moment(self.content, self.wanted, reselects), Moment(content, design, reselects)
        self.undo_stack.push(Step(text, self._restore, before, after, gesture))

    def _restore(self, moment: Moment, aspects: Aspect) -> None:
        before, self.content, selection = self.content, moment.content, self._selection
        problem = self.problem
        aspects |= self.content.changes_from(before)
        if Aspect.PROBLEM in aspects:
            renaming = Renaming(before.trial.entered, self.entered)
            selection.wanted = self.wanted and renaming.design(self.wanted)
            self._untried = self._untried and renaming.design(self._untried)
            self.focus = self.focus if self.focus in problem.subsystem_names else None
            self.ranges = {name: span for name, span in self.ranges.items() if name in problem.measures}
        if moment.reselects:
            selection.want(moment.design)
        answering = (run for run in reversed(self.runs) if run.answers(problem, self.locks))
        if self.current_run is None and (earlier := next(answering, None)) is not None:
            aspects |= Aspect.RUNS
            selection.return_to(earlier, keep_design=moment.reselects)
        elif moment.reselects:
            selection.find_row()
        if moment.reselects or aspects & (Aspect.PROBLEM | Aspect.RUNS):
            aspects |= Aspect.SELECTION
            selection.evaluate(problem)
        is_move = self.trial is not before.trial and self.entered is before.trial.entered
        if is_move and self.current_run is None:
            aspects |= Aspect.AWAITED
        self.changed.emit(aspects)
