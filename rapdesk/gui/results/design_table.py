"""The sortable table of a run's designs, each with a line on how it differs from the selected one."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView

from rapdesk.core.analysis.choosing import within
from rapdesk.core.arrays import Ints
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.model.design import Choice, Design
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import tip
from rapdesk.gui.widgets.grid import DISPLAY, TOOLTIP, Cell, HeadedModel, Index, TableView
from rapdesk.gui.widgets.layouts import column
from rapdesk.gui.widgets.theme import THEME
from rapdesk.text.figures import FigureColumn, figure_columns
from rapdesk.text.labels import (
    change_text,
    choice_text,
    units_text,
)
from rapdesk.text.verdicts import telling_digits

_ALIGNMENT, _DESCRIPTION = (
    Qt.ItemDataRole[f"{name}Role"].value for name in ("TextAlignment", "AccessibleDescription")
)
_TOP_LEFT = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft
# How many subsystems are spelled out under a row, and in its tooltip.
_MOST_NOTED, _MOST_LISTED = 12, 25
_HELP = "Under each design: how it differs from the selected one. Point at it for all its parts."


class _Model(HeadedModel):
    def __init__(self) -> None:
        super().__init__()
        self.designs: DesignSet | None = None
        self.order: Ints = np.empty(0, dtype=np.intp)
        self._figures: list[FigureColumn] = []
        self._digits, self._sorted_by = 4, (0, Qt.SortOrder.AscendingOrder)
        self._choices: dict[int, Choice] = {}
        self._selected: dict[str, Choice] = {}
        self._selected_row: int | None = None
        self._notes: dict[int, str] = {}

    @property
    def _time_unit(self) -> str:
        return "" if self.designs is None else self.designs.problem.time_unit

    def compare_with(self, design: Design | None, row: int | None) -> None:
        self._selected = {choice.name: choice for choice in design.subsystems} if design else {}
        self._selected_row, self._notes = row, {}

    def load(self, designs: DesignSet | None, rows: Ints) -> None:
        self.beginResetModel()
        self._choices, self._notes = {}, {}
        self.designs, self.order, self.size, self.headers = designs, rows, len(rows), []
        if designs is not None:
            self._figures = figure_columns(designs.figures)
            self._digits = min(telling_digits(designs.figures.unreliability), 5)
            self.headers = [Cell("#", help=_HELP), *(Cell(each.label) for each in self._figures)]
            self._reorder()
        self.endResetModel()

    def text_at(self, line: int, place: int) -> str:
        assert self.designs is not None
        row, figures = int(self.order[line]), self.designs.figures
        if place == 0:
            return str(row + 1)
        return self._figures[place - 1].text(figures, row, self._digits)

    def note_at(self, line: int) -> str:
        """What differs from the selected design; or if nothing does, what the design is made of."""
        if line not in self._notes:
            choices = () if self.order[line] == self._selected_row else self._choices_in(line)
            changed = islice(filter(self._differs, choices), _MOST_NOTED)
            changes = "; ".join(
                change_text(self._selected[each.name], each, self._time_unit) for each in changed
            )
            built = (each for each in self._choices_in(line) if not each.is_left_out)
            self._notes[line] = changes or ", ".join(map(units_text, islice(built, _MOST_NOTED)))
        return self._notes[line]

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == DISPLAY:
            return self.text_at(index.row(), index.column())
        if role == _ALIGNMENT:
            return _TOP_LEFT
        if role == TOOLTIP:
            return tip(self._exact_at(index.row(), index.column()) + self._make_up(index.row()))
        return self.note_at(index.row()) if role == _DESCRIPTION else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = column, order
        self.load(self.designs, self.order)

    def _exact_at(self, line: int, place: int) -> str:
        if self.designs is None or not place:
            return ""
        return self._figures[place - 1].exact(self.designs.figures, int(self.order[line])) + "\n\n"

    def _choices_in(self, line: int) -> Iterator[Choice]:
        assert self.designs is not None
        return map(self._choice, self.designs.picks[self.order[line]].tolist())

    def _choice(self, option: int) -> Choice:
        if option not in self._choices:
            assert self.designs is not None
            evaluator = self.designs.evaluator
            self._choices[option] = evaluator.options.choice(evaluator.catalogue, option)
        return self._choices[option]

    def _differs(self, choice: Choice) -> bool:
        return vars(self._selected.get(choice.name, choice)) != vars(choice)

    def _make_up(self, line: int) -> str:
        choices, unit = list(self._choices_in(line)), self._time_unit
        if len(choices) > _MOST_LISTED:
            choices.sort(key=self._differs, reverse=True)
        lines = [
            f"{each.name}: {choice_text(each, unit)}"
            + (f"  (selected: {choice_text(self._selected[each.name], unit)})" if self._differs(each) else "")
            for each in choices[:_MOST_LISTED]
        ]
        more = len(choices) - len(lines)
        return "\n".join(lines + [f"and {more:,} more"] * bool(more))

    def _reorder(self) -> None:
        assert self.designs is not None
        (place, order), designs = self._sorted_by, self.designs
        keys = np.arange(len(designs))
        if 0 < place <= len(self._figures):
            figure, figures = self._figures[place - 1], designs.figures
            keys = (
                figures.log_loss
                if figure.measure == designs.problem.main_measure
                else figures.value(figure.measure)
            )
            # Some scales show less of a loss as a larger figure.
            if figure.scale and not figure.scale.rises:
                keys = -keys
        self.order = self.order[np.argsort(keys[self.order], kind="stable")][
            :: 1 if order == Qt.SortOrder.AscendingOrder else -1
        ]


class _View(TableView):
    """Each row's note runs under its cells."""

    def __init__(self, model: _Model) -> None:
        super().__init__("Designs")
        self._model = model
        self.setModel(model)
        self.setShowGrid(False)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 4)
        self.horizontalScrollBar().valueChanged.connect(lambda: self.viewport().update())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        first, width, height = self.rowAt(0), self.viewport().width(), self.fontMetrics().height()
        if first < 0:
            return
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        with QPainter(self.viewport()) as painter:
            painter.setFont(font)
            for line in range(
                first, min(self._model.size, first + self.viewport().height() // (2 * height) + 2)
            ):
                bottom = self.rowViewportPosition(line) + self.rowHeight(line) - 1
                note = " ".join(self._model.note_at(line).split())
                painter.setPen(QColor(THEME.colours.muted))
                painter.drawText(
                    QRect(4, bottom - height - 1, width - 8, height),
                    painter.fontMetrics().elidedText(note, Qt.TextElideMode.ElideRight, width - 8),
                )
                painter.setPen(QColor(THEME.colours.line))
                painter.drawLine(0, bottom, width, bottom)


class DesignTable(Panel):
    lag_ms = 0

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.RUNS | Aspect.SELECTION | Aspect.FILTER)
        self.model, self._following, self._ranges = _Model(), False, document.ranges
        self.view = _View(self.model)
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
                self.model.text_at, padding=24, rows=20 if before != self.model.headers else 2
            )
        self.model.compare_with(document.wanted, document.row)
        self.view.viewport().update()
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
        if current.isValid() and not (self._following or self.view.is_taking_focus or self.is_behind):
            self.document.select_row(int(self.model.order[current.row()]))
