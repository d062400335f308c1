"""The scatter with its axes, and the tabs of the table, the filter and the compromise.

The workspace gives `side` its place.
"""

import numpy as np
from PySide6.QtWidgets import QCheckBox

from rapdesk.core.analysis.choosing import knee, within
from rapdesk.core.model.problem import Problem
from rapdesk.gui.plots.front import Axes
from rapdesk.gui.results.compromise_page import CompromisePage
from rapdesk.gui.results.design_table import DesignTable
from rapdesk.gui.results.filter_page import FilterPage
from rapdesk.gui.results.front_view import FrontView
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, button, tip
from rapdesk.gui.widgets.layouts import column, flow, holding, row, scrolling, tabs
from rapdesk.text.labels import measure_title


class TradeoffsPanel(Panel):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.RUNS | Aspect.FILTER)
        self.up, self.across, self.colour = (
            Chooser(name, lambda _: self._set_axes(), letters=9)
            for name in ("Vertical axis", "Horizontal axis", "Colour")
        )
        self.nines = QCheckBox("Log scale")
        self.nines.setToolTip(tip("Each equal step is ten times fewer failures, or ten times less downtime"))
        self.nines.clicked.connect(self._set_axes)
        self.knee = button(
            "Knee", self._jump_to_knee, "Select the design at the bend, past which gains get dear"
        )
        self.front, self.table = FrontView(document, solver), DesignTable(document)
        self.filter, self.compromise = FilterPage(document), CompromisePage(document)
        self.side = tabs(
            {
                "Designs": self.table,
                "Filter": scrolling(self.filter),
                "Compromise": scrolling(self.compromise),
            }
        )
        self.front.plot.displayed.connect(self._show_axes)
        self.side.currentChanged.connect(self._show_ideal)
        self._controls = holding(
            flow(self.up, row("against", self.across), row("colour", self.colour), self.nines, self.knee)
        )
        self.side.setParent(self)
        self.setLayout(column(self._controls, self.front, margin=3, grow=self.front))

    def refresh(self) -> None:
        run = self.document.run
        solved = run is not None and run.found is not None
        self._controls.setVisible(solved)
        self.side.setVisible(solved)
        self.side.setTabText(1, "Filter •" if self.document.ranges else "Filter")
        self.knee.setEnabled(run is not None and len(run) > 1)

    def _show_axes(self, problem: Problem) -> None:
        """The selectors follow the chart, which alone decides what suits the designs it draws."""
        axes = self.front.plot.axes
        assert axes is not None
        measures = [(each, measure_title(problem, each)) for each in problem.measures]
        self.up.offer(measures, axes.up)
        self.across.offer(measures, axes.across)
        self.colour.offer([(None, "none"), *measures], axes.colour)
        self.nines.setChecked(axes.nines)
        self.nines.setEnabled(problem.main_measure in (axes.up, axes.across, axes.colour))

    def _set_axes(self) -> None:
        self.front.plot.axes = Axes(
            self.across.value, self.up.value, self.colour.value, self.nines.isChecked()
        )
        self.front.invalidate()

    def _show_ideal(self) -> None:
        self.front.shows_ideal = self.side.currentIndex() == 2
        self.front.invalidate()

    def _jump_to_knee(self) -> None:
        run = self.document.run
        if run is not None and run.found is not None:
            rows = np.flatnonzero(within(run.found.figures, self.document.ranges))
            if len(rows):
                self.document.select_row(int(rows[knee(run.found.figures[rows], self.nines.isChecked())]))
