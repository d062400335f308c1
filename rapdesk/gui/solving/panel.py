"""The solver pane: the method, progress, the verdict and earlier runs."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QProgressBar

from rapdesk.core.analysis.dials import Dial
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.model.problem import COST
from rapdesk.core.solvers.registry import AUTO, METHODS, method_title
from rapdesk.core.solvers.result import Result
from rapdesk.files.table.words.headers import is_price
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.settings_form import SettingsForm
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, button, message_label, tip
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.layouts import Foldout, column, form, row
from rapdesk.text.doubts import doubts_about, open_doubts, with_doubt_count
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import measure_scale
from rapdesk.text.verdicts import (
    gap_meaning,
    gap_sentence,
    provenance,
    remedy_text,
    sufficient,
    unlimited_text,
    verdict,
)

_AUTO_SUMMARY = "The strongest method for the problem. It proves its answer wherever that can be done."
_TIGHT_GAP = 0.01


class SolverPanel(Panel):
    lag_ms = 0

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SETTINGS | Aspect.RUNS | Aspect.LOCKS)
        self._solver = solver
        self._reasons: dict[str, str | None] = {}
        self.method = Chooser("Method", self._choose_method)
        self.history = Chooser("Earlier runs", document.show_run)
        self.settings = SettingsForm(document)
        self.more = Foldout("Settings and earlier runs", column(self.settings, form(("Run", self.history))))
        self.objection, self.verdict, self.detail = (
            message_label(),
            Label(wrap=True),
            Label(role="muted", wrap=True, scale=0.92),
        )
        # A steady height keeps the controls below from jumping during a solve.
        self.detail.setMinimumHeight(2 * self.detail.fontMetrics().lineSpacing() + 2)
        self.progress = QProgressBar(textVisible=False)
        policy = self.progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(policy)
        layout = column(
            row(Label("Solver", "heading"), self.method, grow=self.method),
            self.objection,
            self.verdict,
            self.detail,
            self.progress,
            self.more,
        )
        layout.setSpacing(3)
        self.setLayout(layout)
        self._clock = QTimer(self, interval=100)
        self._clock.timeout.connect(self._show_progress)
        solver.changed.connect(self.invalidate)

    def refresh(self) -> None:
        document, solver = self.document, self._solver
        self._offer_methods()
        self.history.offer(
            [(run, _run_text(number, run)) for number, run in enumerate(document.runs, start=1)][::-1],
            document.run,
        )
        self.history.setEnabled(bool(document.runs))
        self.progress.setVisible(solver.busy)
        self.verdict.say(*standing_of(document, solver))
        self.detail.setToolTip("")
        if solver.busy:
            self._clock.start()
            self._show_progress()
            return
        self._clock.stop()
        if (run := document.current_run) is not None:
            self.detail.setText(provenance(run))
            if run.front_gap is not None:
                self.detail.setToolTip(tip(gap_meaning(run.problem, run.front_gap)))
        else:
            self.detail.setText(
                "Press Solve (F5)." if document.run is None else "The problem has changed. Press Solve (F5)."
            )

    def _choose_method(self, key: str) -> None:
        self.document.set_settings(self.document.settings.changed(solver=key))

    def _offer_methods(self) -> None:
        """Those that cannot run on the problem are greyed out, with the reason."""
        chosen, problem, solver = self.document.settings.solver, self.document.problem, self._solver
        reasons = {AUTO: None} | {key: method.objection(problem) for key, method in METHODS.items()}
        texts = {
            key: method_title(key) + (f" – {_first_sentence(reason)}" if reason else "")
            for key, reason in reasons.items()
        }
        self.method.offer(texts.items(), AUTO if solver.objection else chosen)
        if reasons != self._reasons:
            self._reasons, items = reasons, self.method.model()
            assert isinstance(items, QStandardItemModel)
            for place, (key, reason) in enumerate(reasons.items()):
                items.item(place).setEnabled(not reason)
                items.item(place).setToolTip(tip(reason or _summary(key)))
        self.method.setToolTip(tip(_summary(self.method.value)))
        if solver.objection and not solver.error:
            self.objection.say(f"Automatic stands in for {texts[chosen]}.", "muted")
        else:
            self.objection.say(solver.error, "error")

    def _show_progress(self) -> None:
        solver, run = self._solver, self._solver.run
        if run is None:
            self.detail.setText("")
            return
        snapshot, live, objectives = run.snapshot, solver.live, run.task.problem.objectives
        # The gap is that of the designs on show, not of the search, which may be further on.
        gap = None if solver.interim is None else solver.interim.gap
        text = f"{time.perf_counter() - solver.started_at:.1f} s"
        if gap is not None:
            text += f". {gap_sentence(run.task.problem, gap)}"
        else:
            text += f", {snapshot.evaluations:,} tried."
            if live is not None and len(objectives) == 1:
                text += f" Best {_goal_text(live)}."
            elif snapshot.designs is not None:
                text += f" {len(snapshot.designs):,} trade-offs."
        self.detail.setText(text)
        self.progress.setMaximum(0 if snapshot.fraction is None else 1000)
        self.progress.setValue(int(1000 * (snapshot.fraction or 0)))


class RemedyPanel(Panel):
    """Shown when nothing fits, or when everything does: why, and a button that makes the change."""

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.RUNS | Aspect.LOCKS)
        self._solver = solver
        self.text, self.apply = message_label(), button("Make this change", self._apply)
        self.advice = message_label("muted")
        self.weigh = button(
            "Show the trade-off with cost", self._weigh, "Add least cost to the goals, and solve"
        )
        self.setLayout(column(self.text, self.apply, self.advice, self.weigh))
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
        hint = unlimited_text(run.problem) if run is not None and len(run) else ""
        self.advice.say(hint)
        self.weigh.setVisible(bool(hint) and self._price is not None)

    @property
    def _price(self) -> str | None:
        """The resource that is money. An imported table may have called it "price"."""
        names = self.document.problem.resource_names
        return COST if COST in names else next(filter(is_price, names), None)

    def _weigh(self) -> None:
        if settle_entries(self):
            problem = self.document.entered
            self.document.edit("Edit goals", problem.changed(objectives=[problem.main_measure, self._price]))
            self._solver.solve()

    def _apply(self) -> None:
        if not settle_entries(self):
            return
        document = self.document
        loosened = document.entered
        for name, value in (self._solver.remedies or [])[0].needed.items():
            dial, needed = Dial.bounding(loosened, name), sufficient(loosened, name, value)
            if document.trial:
                # What a trial has made impossible is no reason to change the entered data.
                document.try_value(dial.setting, needed)
            else:
                loosened = dial.turned(loosened, needed)
        document.edit("Loosen limits", loosened)
        self._solver.solve()


def _run_text(number: int, run: Result) -> str:
    text = f"{number}. {method_title(run.solver)}: {verdict(run)}"
    if run.found is not None and len(run.problem.objectives) == 1:
        text += f", {_goal_text(run.found.figures)}"
    return text


def _goal_text(figures: Figures) -> str:
    problem = figures.problem
    (goal,) = problem.objectives
    loss = float(figures.loss(goal)[0])
    scale = measure_scale(problem, goal, [loss])
    return scale.phrase(loss, 4) if scale else measure_amount_text(problem, goal, figures.value(goal)[0])


def _summary(key: str) -> str:
    return METHODS[key].summary if key in METHODS else _AUTO_SUMMARY


def _first_sentence(text: str) -> str:
    return text[0].lower() + text[1:].split(". ")[0].removesuffix(".")


def standing_of(document: Document, solver: Solver) -> tuple[str, str]:
    """What the result on show is worth, in a few words, and their look."""
    if solver.busy:
        return "Solving…" if solver.interim is None else "Refining… Stop at any time.", "heading"
    if (run := document.current_run) is not None:
        doubts = len(open_doubts(doubts_about(document.problem, run.found)))
        return with_doubt_count(verdict(run), doubts), role_of(run, doubts > 0)
    return ("Not solved yet", "muted") if document.run is None else ("Results are out of date", "warning")


def role_of(run: Result, is_doubted: bool) -> str:
    """The look of a verdict on this run."""
    if not len(run):
        return "bad"
    if is_doubted:
        return "warning"
    return "good" if run.status == "optimal" or (run.gap is not None and run.gap <= _TIGHT_GAP) else "warning"
