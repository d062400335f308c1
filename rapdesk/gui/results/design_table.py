"""The sortable table of a run's designs."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView

from rapdesk.core.analysis.choosing import within
from rapdesk.core.arrays import Ints
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.model.problem import RELIABILITY
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.grid import DISPLAY, Cell, HeadedModel, Index, Table
from rapdesk.gui.widgets.layouts import column
from rapdesk.text.labels import choice_text, measure_label, measure_text, shown_measures
from rapdesk.text.verdicts import telling_digits


class _Model(HeadedModel):
    def __init__(self) -> None:
        super().__init__()
        self.designs: DesignSet | None = None
        self.order: Ints = np.empty(0, dtype=np.intp)
        self._measures: list[str] = []
        self._digits, self._sorted_by = 4, (0, Qt.SortOrder.AscendingOrder)

    def load(self, designs: DesignSet | None, rows: Ints) -> None:
        self.beginResetModel()
        self.designs, self.order, self.size, self.headers = designs, rows, len(rows), []
        if designs is not None:
            problem = designs.problem
            self._measures = list(dict.fromkeys([*problem.objectives, *shown_measures(problem)]))
            self._digits = min(telling_digits(designs.figures.unreliability), 7)
            self.headers = [
                Cell(text)
                for text in (
                    "#",
                    *(measure_label(problem, name) for name in self._measures),
                    *problem.subsystem_names,
                )
            ]
            self._reorder()
        self.endResetModel()

    def text_at(self, line: int, place: int) -> str:
        assert self.designs is not None
        row, figures, evaluator = int(self.order[line]), self.designs.figures, self.designs.evaluator
        if place == 0:
            return str(row + 1)
        if place > len(self._measures):
            return choice_text(
                evaluator.options.choice(
                    evaluator.catalogue, self.designs.picks[row, place - len(self._measures) - 1]
                )
            )
        name = self._measures[place - 1]
        return measure_text(
            name,
            figures[row : row + 1].value(name)[0],
            figures.unreliability[row],
            self._digits if name == RELIABILITY else 4,
        )

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        return self.text_at(index.row(), index.column()) if role == DISPLAY else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = column, order
        self.load(self.designs, self.order)

    def _reorder(self) -> None:
        assert self.designs is not None
        (place, order), designs = self._sorted_by, self.designs
        keys = np.arange(len(designs))
        if 0 < place <= len(self._measures):
            name = self._measures[place - 1]
            keys = -designs.figures.hazard if name == RELIABILITY else designs.figures.value(name)
        elif 0 < place < len(self.headers):
            keys = designs.evaluator.options.count[designs.picks[:, place - len(self._measures) - 1]]
        self.order = self.order[np.argsort(keys[self.order], kind="stable")][
            :: 1 if order == Qt.SortOrder.AscendingOrder else -1
        ]


class DesignTable(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.RUNS | Aspect.SELECTION | Aspect.FILTER)
        self.model, self.view, self._following = _Model(), Table("Designs"), False
        self._ranges = document.ranges
        self.view.setModel(self.model)
        self.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.view.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        self.view.setSortingEnabled(True)
        self.view.selectionModel().currentRowChanged.connect(self._choose)
        self.view.horizontalHeader().sortIndicatorChanged.connect(self._follow_selection)
        self.setLayout(column(self.view))

    def refresh(self) -> None:
        document = self.document
        designs = None if document.run is None else document.run.found
        reloading = designs is not self.model.designs or document.ranges != self._ranges
        if reloading:
            before, self._ranges = self.model.headers, document.ranges
            self.model.load(
                designs,
                np.empty(0, dtype=np.intp)
                if designs is None
                else np.flatnonzero(within(designs.figures, document.ranges)),
            )
            self.view.fit_columns(
                self.model.text_at, padding=16, rows=20 if before != self.model.headers else 2, most=10
            )
        self._follow_selection()
        if reloading:
            # Qt centres sideways too, which would hide the first columns.
            across = self.view.horizontalScrollBar().value()
            self.view.scrollTo(self.view.currentIndex(), QAbstractItemView.ScrollHint.PositionAtCenter)
            self.view.horizontalScrollBar().setValue(across)

    def _follow_selection(self) -> None:
        lines = np.flatnonzero(self.model.order == self.document.row)
        self._following = True
        if len(lines):
            self.view.setCurrentIndex(
                self.model.index(int(lines[0]), max(self.view.currentIndex().column(), 0))
            )
        else:
            self.view.selectionModel().clear()
        self._following = False

    def _choose(self, current: Index) -> None:
        # Qt also makes a row current when the table merely gets the focus; that one is not selected.
        if current.isValid() and not self._following and not self.view.is_taking_focus:
            self.document.select_row(int(self.model.order[current.row()]))
