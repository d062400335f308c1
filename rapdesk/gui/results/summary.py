"""The selected design's headline figures."""

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import RELIABILITY
from rapdesk.gui.plots.triangles import Triangles
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.panel import role_of
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, message_label, set_role, shortened, tip
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, holding, row
from rapdesk.gui.widgets.meter import Meter
from rapdesk.text.labels import (
    amount_text,
    chance_text,
    measure_name,
    odds_text,
    reliability_text,
    shown_measures,
)
from rapdesk.text.verdicts import standing_text, telling_digits


class Summary(Panel):
    def __init__(self, document: Document, solver: Solver, scale: float = 1) -> None:
        super().__init__(document, Aspect.SELECTION | Aspect.RUNS | Aspect.LOCKS)
        self._solver, self._scale = solver, scale
        self.reliability, self.unreliability = (
            Label(role="heading", scale=1.8 * scale),
            Label(role="muted", wrap=True, scale=0.92 * scale),
        )
        self.standing, self._empty, self.triangles = (
            Label(wrap=True, scale=scale),
            message_label("muted"),
            Triangles(),
        )
        self.amounts: dict[str, tuple[Label, Meter]] = {}
        self._amounts = column()
        self._amounts.setSpacing(2)
        body = column(self.reliability, self.unreliability, self.standing, self._amounts, self.triangles)
        body.setSpacing(3)
        self._body = holding(body)
        self.setLayout(
            column(Label("Reliability of the design", "heading", scale=scale), self._empty, self._body)
        )
        solver.changed.connect(self._show_standing)

    def refresh(self) -> None:
        document, design = self.document, self.document.selected
        self._body.setVisible(design is not None)
        self._empty.say(
            ""
            if design
            else "The last design no longer fits the problem."
            if document.wanted
            else "No design yet."
        )
        if design is None:
            return
        found = None if document.run is None else document.run.found
        digits = (
            4 if found is None else min(telling_digits(found.figures.unreliability, design.unreliability), 7)
        )
        self.reliability.setText(reliability_text(design.unreliability, digits, design.reliability))
        self.reliability.setToolTip(tip(f"The chance of lasting the mission: {design.reliability!r}"))
        self.unreliability.setText(
            f"Unreliability {chance_text(design.unreliability, digits)}\n"
            f"{odds_text(design.unreliability).capitalize()}"
        )
        self._show_standing()
        self._show_amounts(design)
        self.triangles.setVisible(bool(design.problem.fuzzy_spread))
        if design.problem.fuzzy_spread:
            self.triangles.display(design)

    def _show_standing(self) -> None:
        design, run = self.document.selected, self.document.current_run
        if design is None:
            return
        if self._solver.busy and self._solver.is_what_if and self._solver.interim is None:
            self.standing.say("Updating…", "muted")
            return
        text, role = standing_text(design, run), "warning" if run else "muted"
        if run is not None and "proved" in text.lower():
            role = role_of(run)
        self.standing.say(text, role if design.feasible else "bad")

    def _show_amounts(self, design: Evaluation) -> None:
        problem = design.problem
        measures = [each for each in shown_measures(problem) if each != RELIABILITY]
        if measures != list(self.amounts):
            clear_layout(self._amounts)
            self.amounts = {name: (Label(scale=self._scale), Meter()) for name in measures}
            for name, (label, bar) in self.amounts.items():
                self._amounts.addLayout(
                    row(Label(shortened(measure_name(name), 18), "muted", scale=self._scale), STRETCH, label)
                )
                self._amounts.addWidget(bar)
        resources, broken = {each.name: each for each in problem.resources}, design.broken
        for name, (label, bar) in self.amounts.items():
            value, limit, unit = (
                design.value(name),
                getattr(resources.get(name), "limit", None),
                getattr(resources.get(name), "unit", ""),
            )
            allowed = "" if limit is None else f" of {amount_text(limit)}"
            label.setText(f"{amount_text(value)}{allowed} {shortened(unit, 6)}".strip())
            set_role(label, "bad" if name in broken else "")
            bar.setVisible(limit is not None)
            bar.display(value / limit if limit else 1, name in broken)
