"""Choosing among the trade-offs by weights."""

import math
from functools import cached_property

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from rapdesk.core.analysis.compromise import Point, Tradeoffs, range_nadir, scaled_weights
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.result import Result
from rapdesk.gui.results.compromise_tables import CompromiseTables
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, button, shortened
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, holding, row, tab_after
from rapdesk.text.labels import measure_title

_NORMS = [(2.0, "Balanced (L2)"), (1.0, "Best total (L1)"), (math.inf, "Least worst (L∞)")]
_NADIRS = [("range", "Full range"), ("payoff", "Pay-off table")]


class CompromisePage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.RUNS)
        self.sliders: dict[str, QSlider] = {}
        self.tradeoffs: Tradeoffs | None = None
        self._titles: dict[str, str] = {}
        self._shares: list[Label] = []
        self._run: Result | None = None
        self._range: tuple[Point, bool] | None = None
        self._moved, self._runner = False, Runner(self)
        self._runner.finished.connect(self._learn_range)
        self._weights, self.outcome = column(), Label(role="muted", wrap=True)
        self._weights.setSpacing(0)
        self.norm = Chooser(
            "How the shortfalls from the ideal are combined", lambda _: self._choose(), _NORMS, letters=6
        )
        self.nadir = Chooser(
            "What counts as worst (the nadir): of all feasible designs, or of those best in one goal",
            lambda _: self._measure(True),
            _NADIRS,
            letters=6,
        )
        self.tables_button = button(
            "Tables…", self._show_tables, "The pay-off table, and a sweep over weights"
        )
        self._controls = holding(column(self._weights, row(self.norm, self.nadir)))
        self.setLayout(
            column(
                self._controls, row(self.outcome, self.tables_button, grow=self.outcome), STRETCH, margin=6
            )
        )

    @cached_property
    def tables(self) -> CompromiseTables:
        return CompromiseTables(self, self.document)

    def refresh(self) -> None:
        run = self.document.run
        usable = run is not None and run.found is not None and len(run.problem.objectives) > 1
        self._controls.setVisible(usable)
        if run is not self._run:
            self._run, self._range, self._moved = run, None, False
            self._runner.drop()
            if run is not None and run.found is not None and usable:
                self._build(run.problem)
                self._runner.start(range_nadir(run.found, self.document.settings, run.locks))
        self._measure(False)

    def _build(self, problem: Problem) -> None:
        objectives = problem.objectives
        titles = {name: measure_title(problem, name) for name in objectives}
        if list(titles.items()) == list(self._titles.items()):
            return
        self._titles = titles
        clear_layout(self._weights)
        self.sliders = {name: QSlider(Qt.Orientation.Horizontal) for name in objectives}
        self._shares = [Label(f"{1 / len(objectives):.0%}") for _ in objectives]
        for (name, slider), share in zip(self.sliders.items(), self._shares, strict=True):
            slider.setAccessibleName(f"Weight of {titles[name]}")
            slider.setMaximum(100)
            slider.setValue(50)
            slider.valueChanged.connect(lambda: self._choose())
            self._weights.addLayout(row(shortened(titles[name], 22), STRETCH, share))
            self._weights.addWidget(slider)
        tab_after(self, self.sliders.values())

    def _learn_range(self, found: tuple[Point, bool]) -> None:
        self._range = found
        self._measure(self._moved)

    def _measure(self, choose: bool) -> None:
        found, wants_range = None if self._run is None else self._run.found, self.nadir.value == "range"
        self.tradeoffs = None
        if found is None or len(found.problem.objectives) < 2:
            self.outcome.setText("Solve with two or more goals, then weigh them here.")
        elif wants_range and self._range is None:
            self.outcome.setText("Finding each goal's worst value…")
        else:
            self.tradeoffs = Tradeoffs(found, self._range[0] if wants_range and self._range else None)
            self.outcome.setText("Move a slider to pick a design.")
        self.tables_button.setVisible(self.tradeoffs is not None)
        if choose:
            self._choose()

    def _choose(self) -> None:
        self._moved, weights = True, [float(slider.value()) for slider in self.sliders.values()]
        if not any(weights):
            self.outcome.setText("Give at least one goal some weight.")
            return
        for label, share in zip(self._shares, scaled_weights(weights, len(weights)), strict=True):
            label.setText(f"{share:.0%}")
        if self.tradeoffs is not None and self._run is self.document.run:
            place, distance = self.tradeoffs.nearest(weights, self.norm.value)
            unsure = self.nadir.value == "range" and self._range is not None and not self._range[1]
            self.outcome.setText(
                f"Design {place + 1}: {distance:.4g} from the ideal" + " (worst values not proved)" * unsure
            )
            self.document.select_row(place)

    def _show_tables(self) -> None:
        if self.tradeoffs is not None:
            self.tables.display(self.tradeoffs)
            self.tables.show()
