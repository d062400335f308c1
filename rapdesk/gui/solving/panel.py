"""The solver pane: the method, progress, the verdict and earlier runs."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar

from rapdesk.core.model.edits import with_setting
from rapdesk.core.model.problem import RELIABILITY
from rapdesk.core.solvers.registry import AUTO, METHODS, method_title
from rapdesk.core.solvers.result import Result
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.settings_form import SettingsForm
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, button, message_label, tip
from rapdesk.gui.widgets.layouts import Fold, column, form, row
from rapdesk.text.labels import measure_text
from rapdesk.text.verdicts import provenance, remedy_text, sufficient, verdict

_AUTO_SUMMARY = "The strongest method for the problem. It proves its answer wherever that can be done."


class SolverPanel(Panel):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SETTINGS | Aspect.RUNS | Aspect.LOCKS)
        self._solver = solver
        methods = [(key, method_title(key)) for key in (AUTO, *METHODS)]
        self.method = Chooser(
            "Method", lambda key: document.set_settings(document.settings.changed(solver=key)), methods
        )
        self.history = Chooser("Earlier runs", document.show_run)
        self.settings = SettingsForm(document)
        self.more = Fold("Settings and earlier runs", column(self.settings, form(("Run", self.history))))
        self.objection, self.verdict, self.detail = (
            message_label(),
            Label(wrap=True),
            Label(role="muted", wrap=True, scale=0.92),
        )
        # A steady height keeps the sliders below from moving under the pointer.
        self.detail.setMinimumHeight(2 * self.detail.fontMetrics().lineSpacing() + 2)
        self.progress = QProgressBar(textVisible=False)
        policy = self.progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(policy)
        layout = column(
            row(Label("Solver", "heading"), self.method, grow=self.method),
            self.more,
            self.objection,
            self.verdict,
            self.detail,
            self.progress,
        )
        layout.setSpacing(3)
        self.setLayout(layout)
        self._clock = QTimer(self, interval=100)
        self._clock.timeout.connect(self._show_progress)
        solver.changed.connect(self.invalidate)

    def refresh(self) -> None:
        document, solver = self.document, self._solver
        method = METHODS.get(document.settings.solver)
        self.method.choose(document.settings.solver)
        self.method.setToolTip(tip(method.summary if method else _AUTO_SUMMARY))
        self.objection.say((method and method.objection(document.problem)) or solver.error)
        self.history.offer(
            [(run, _run_text(number, run)) for number, run in enumerate(document.runs, start=1)][::-1],
            document.run,
        )
        self.history.setEnabled(bool(document.runs))
        self.progress.setVisible(solver.busy)
        run = document.current_run
        if solver.busy:
            self._clock.start()
            self._show_progress()
            return
        self._clock.stop()
        if run is not None:
            self.verdict.say(
                verdict(run), "good" if run.status == "optimal" else "warning" if len(run) else "bad"
            )
            self.detail.setText(provenance(run))
        else:
            self.verdict.say(
                "Not solved yet" if document.run is None else "Results are out of date",
                "heading" if document.run is None else "warning",
            )
            self.detail.setText(
                "Press Solve (F5)." if document.run is None else "The problem has changed. Press Solve (F5)."
            )

    def _show_progress(self) -> None:
        solver, run = self._solver, self._solver.run
        if run is None:
            return
        snapshot, live, objectives = run.snapshot, solver.live, run.task.problem.objectives
        self.verdict.say("Solving…", "heading")
        text = f"{time.perf_counter() - solver.started_at:.1f} s, {snapshot.evaluations:,} tried."
        if live is not None and len(objectives) == 1:
            text += (
                f" Best {measure_text(objectives[0], live.value(objectives[0])[0], live.unreliability[0])}."
            )
        elif snapshot.designs is not None:
            text += f" {len(snapshot.designs):,} trade-offs."
        self.detail.setText(text)
        self.progress.setMaximum(0 if snapshot.fraction is None else 1000)
        self.progress.setValue(int(1000 * (snapshot.fraction or 0)))


class RemedyPanel(Panel):
    """Shown when nothing fits: which limit blocks, and a button that makes the change."""

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.RUNS | Aspect.LOCKS)
        self._solver = solver
        self.text, self.apply = message_label(), button("Make this change", self._apply)
        self.setLayout(column(self.text, self.apply))
        solver.changed.connect(self.invalidate)

    def refresh(self) -> None:
        run, remedies = self.document.current_run, self._solver.remedies
        text = ""
        if run is not None and not len(run):
            text = "Looking for the limit that blocks…"
            if remedies is not None:
                sentences = (remedy_text(run.problem, each) for each in remedies)
                text = (
                    "\nOr: ".join(sentences) or "No limit is shown to block. Try Automatic, or a longer run."
                )
        self.text.say(text)
        self.apply.setVisible(bool(text and remedies))
        self.apply.setText("Make the first change" if remedies and len(remedies) > 1 else "Make this change")

    def _apply(self) -> None:
        problem = self.document.problem
        for name, value in (self._solver.remedies or [])[0].needed.items():
            problem = with_setting(
                problem,
                ("min_reliability", "") if name == RELIABILITY else ("limit", name),
                sufficient(name, value),
            )
        self.document.edit("Loosen limits", problem)
        self._solver.solve()


def _run_text(number: int, run: Result) -> str:
    text = f"{number}. {method_title(run.solver)}: {verdict(run)}"
    if run.found is not None and len(run.problem.objectives) == 1:
        objective, figures = run.problem.objectives[0], run.found.figures
        text += f", {measure_text(objective, figures.value(objective)[0], figures.unreliability[0])}"
    return text
