"""The selected design's headline figures."""

from PySide6.QtWidgets import QLayout

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import LIFE_CYCLE_COST, Measure
from rapdesk.gui.plots.cost_bar import CostBar
from rapdesk.gui.plots.triangles import Triangles
from rapdesk.gui.results.doubt_list import DoubtList
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.panel import role_of
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, message_label, set_role, shortened, tip
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, holding, row
from rapdesk.gui.widgets.meter import Meter
from rapdesk.text.doubts import with_doubt_count
from rapdesk.text.labels import (
    amount_text,
    chance_text,
    measure_name,
    measure_unit,
    odds_text,
    reliability_text,
    shown_measures,
)
from rapdesk.text.repair import cost_parts, repair_figures
from rapdesk.text.verdicts import standing_text, telling_digits


class Summary(Panel):
    def __init__(self, document: Document, solver: Solver, scale: float = 1) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SELECTION | Aspect.RUNS | Aspect.LOCKS)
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
        self.doubts = DoubtList(document, solver, scale)
        self._title, self.cost_bar = Label(role="heading", scale=scale), CostBar(scale)
        self.repair: dict[str, Label] = {}
        self._repair = column()
        self._repair.setSpacing(1)
        self.amounts: dict[str, tuple[Label, Meter]] = {}
        self._amounts = column()
        self._amounts.setSpacing(2)
        self._life_cycle = Label(scale=scale)
        self._costs = holding(
            column(self._line(measure_name(LIFE_CYCLE_COST), self._life_cycle), self.cost_bar)
        )
        self._costs.layout().setSpacing(2)  # type: ignore[union-attr]
        body = column(
            self.reliability,
            self.unreliability,
            self._repair,
            self._costs,
            self._amounts,
            self.triangles,
        )
        body.setSpacing(3)
        self._body = holding(body)
        self.setLayout(column(self.standing, self.doubts, self._title, self._empty, self._body))
        solver.changed.connect(self._show_standing)

    def refresh(self) -> None:
        document, design = self.document, self.document.selected
        self._title.setText(f"{measure_name(document.problem.main_measure)} of the design")
        self._body.setVisible(design is not None)
        self._empty.say(
            ""
            if design
            else "The last design no longer fits the problem."
            if document.wanted
            else "No design yet."
        )
        self.doubts.refresh()
        self._show_standing()
        if design is None:
            return
        found = None if document.run is None else document.run.found
        digits = (
            4 if found is None else min(telling_digits(found.figures.unreliability, design.unreliability), 7)
        )
        self.reliability.setText(reliability_text(design.unreliability, digits, design.reliability))
        self._show_failing(design, digits)
        self._show_costs(design)
        self._show_amounts(design)
        self.triangles.setVisible(bool(design.problem.fuzzy_spread))
        if design.problem.fuzzy_spread:
            self.triangles.display(design)

    def _line(self, name: str, value: Label) -> QLayout:
        return row(Label(shortened(name, 18), "muted", scale=self._scale), STRETCH, value)

    def _show_failing(self, design: Evaluation, digits: int) -> None:
        fails, figures = chance_text(design.unreliability, digits), dict(repair_figures(design))
        if figures:
            self.reliability.setToolTip(
                tip(f"The share of the time that it works, in the long run.\nUnavailability {fails}")
            )
            self.unreliability.say("")
        else:
            self.reliability.setToolTip(tip(f"The chance of lasting the mission: {design.reliability!r}"))
            self.unreliability.say(f"Unreliability {fails}\n{odds_text(design.unreliability).capitalize()}")
        if figures.keys() != self.repair.keys():
            clear_layout(self._repair)
            self.repair = {name: Label(scale=self._scale) for name in figures}
            for name, label in self.repair.items():
                self._repair.addLayout(self._line(name, label))
        for name, text in figures.items():
            self.repair[name].setText(shortened(text, 26))

    def _show_costs(self, design: Evaluation) -> None:
        parts = cost_parts(design)
        self._costs.setVisible(bool(parts))
        self.cost_bar.display(parts)
        if parts:
            unit = shortened(measure_unit(design.problem, LIFE_CYCLE_COST), 6)
            self._life_cycle.setText(f"{amount_text(design.value(LIFE_CYCLE_COST))} {unit}".strip())

    def _show_standing(self) -> None:
        if self._solver.busy and self._solver.is_what_if and self._solver.interim is None:
            self.standing.say("Updating…", "muted")
            return
        design, run = self.document.selected, self.document.current_run
        if design is None:
            self.standing.say("")
            return
        text, role = standing_text(design, run), "warning" if run else "muted"
        if run is not None and "proved" in text.lower():
            role = role_of(run, self.doubts.count > 0)
        self.standing.say(with_doubt_count(text, self.doubts.count), role if design.feasible else "bad")

    def _show_amounts(self, design: Evaluation) -> None:
        problem = design.problem
        measures = [
            each
            for each in shown_measures(problem)
            if problem.kind_of(each) in (Measure.RESOURCE, Measure.ENTROPY)
        ]
        if measures != list(self.amounts):
            clear_layout(self._amounts)
            self.amounts = {name: (Label(scale=self._scale), Meter()) for name in measures}
            for name, (label, bar) in self.amounts.items():
                self._amounts.addLayout(self._line(measure_name(name), label))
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
