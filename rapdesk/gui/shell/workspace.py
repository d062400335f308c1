"""The arrangement of the panels, and the windows that open from them."""

from functools import cached_property

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from rapdesk.gui.canvas.panel import SchematicPanel
from rapdesk.gui.editor.goals import GoalsPage
from rapdesk.gui.editor.parts import PartsPage
from rapdesk.gui.editor.structure import StructurePage
from rapdesk.gui.exporting.dialog import ExportDialog
from rapdesk.gui.presenting.presentation import Presentation
from rapdesk.gui.results.convergence import ConvergencePanel
from rapdesk.gui.results.margins_panel import MarginsPanel
from rapdesk.gui.results.over_time import OverTimePanel
from rapdesk.gui.results.shortlist import ShortlistPanel
from rapdesk.gui.results.summary import Summary
from rapdesk.gui.results.sweep import SweepPanel
from rapdesk.gui.results.tradeoffs import TradeoffsPanel
from rapdesk.gui.results.verify import VerifyPanel
from rapdesk.gui.results.weak_links import WeakLinksPanel
from rapdesk.gui.shell.file_actions import FileActions
from rapdesk.gui.solving.compare_study import CompareStudy
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.panel import RemedyPanel, SolverPanel
from rapdesk.gui.solving.tune_study import TuneStudy
from rapdesk.gui.solving.what_if import WhatIf
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.widgets.basics import button
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.layouts import STRETCH, card, column, holding, row, scrolling, split, tabs

# Below this width three columns would squeeze the plots, so the third becomes a tab of the first.
_THREE_COLUMNS = 1200
_SIDE_WIDTH, _GAPS = 272, 14
# Below this height, drawing or the margins take the whole middle column.
_ROOM_FOR_BOTH = 560
_NO_CAP = 2**24 - 1


class Workspace(QWidget):
    def __init__(self, document: Document, solver: Solver, files: FileActions) -> None:
        super().__init__()
        self.document, self.solver, self._files = document, solver, files
        self.parts, self.goals, self.structure = (
            PartsPage(document),
            GoalsPage(document),
            StructurePage(document),
        )
        self.editor = tabs(
            {
                "Parts": scrolling(self.parts),
                "Goals and limits": scrolling(self.goals),
                "Structure": self.structure,
            }
        )
        self.schematic = SchematicPanel(document)
        self.tradeoffs, self.convergence = (
            TradeoffsPanel(document, solver),
            ConvergencePanel(document, solver),
        )
        self.sweep, self.weak_links = SweepPanel(document, solver), WeakLinksPanel(document)
        self.weak_links.cut_sets.lit.connect(self.schematic.light)
        self.schematic.draw.toggled.connect(self._make_room_to_draw)
        self.over_time, self.verify, self.shortlist = (
            OverTimePanel(document),
            VerifyPanel(document),
            ShortlistPanel(document),
        )
        self.margins = MarginsPanel(document)
        self.results = tabs(
            {
                "Trade-offs": self.tradeoffs,
                "Convergence": self.convergence,
                "Sweep": self.sweep,
                "Weak links": self.weak_links,
                "How sure?": self.margins,
                "Over time": self.over_time,
                "Verify": self.verify,
                "Shortlist": self.shortlist,
            }
        )
        self.solver_panel, self.remedy = SolverPanel(document, solver), RemedyPanel(document, solver)
        self.summary, self.what_if = Summary(document, solver), WhatIf(document, solver)
        self.keep_button = button("Keep", self.keep, "Add this design to the shortlist (Ctrl+K)")
        self._actions = holding(row(self.keep_button, button("Export…", self.export)))
        self._design_card = card(holding(column(self.remedy, self.summary, self._actions)))
        self._cards = column(card(self.solver_panel), card(self.what_if), self._design_card, STRETCH)
        self._side = scrolling(holding(self._cards))
        self._third_column = holding(column(self._side))
        self._third_column.setMinimumWidth(_SIDE_WIDTH)
        self.editor.setMinimumWidth(330)
        self._above = card(self.schematic, margin=2)
        middle = split((self._above, 320), (self.results, 350), vertical=True)
        outer = split((self.editor, 385), (middle, 690), (self._third_column, _SIDE_WIDTH))
        for place, stretch in enumerate((1, 3, 0)):
            outer.setStretchFactor(place, stretch)
        self.splitters = {"rows": middle, "columns": outer}
        self.setLayout(column(outer, margin=5))
        self.results.currentChanged.connect(self._make_room_for_margins)
        solver.started.connect(self._show_fitting_tab)
        document.changed.connect(self._notice)
        self._notice(Aspect.SHORTLIST)

    @cached_property
    def tune_study(self) -> TuneStudy:
        return TuneStudy(self, self.document)

    @cached_property
    def compare_study(self) -> CompareStudy:
        return CompareStudy(self, self.document)

    @cached_property
    def presentation(self) -> Presentation:
        return Presentation(self, self.document, self.solver)

    def keep(self, baseline: bool = False) -> None:
        self.document.keep_selected(baseline)
        self._files.told.emit(f"Kept as “{self.document.shortlist[-1].name}” in the Shortlist tab")

    def export(self) -> None:
        if not settle_entries(self):
            return
        dialog = ExportDialog(self, self.document, self._files, self.tradeoffs.front.plot.axes)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def present(self) -> None:
        if not settle_entries(self):
            return
        self.presentation.front.plot.axes = self.tradeoffs.front.plot.axes
        self.presentation.front.invalidate()
        self.presentation.showFullScreen()
        self.presentation.activateWindow()
        self.presentation.view.setFocus()

    def close_windows(self) -> None:
        for window in (*self.findChildren(QDialog), *self.findChildren(Presentation)):
            window.close()

    def focus_next_pane(self) -> None:
        panes = [self.editor, self.schematic, self.results, *[self._side] * (not self._is_narrow)]
        targets = [self.editor.tabBar(), self.schematic.view, self.results.tabBar(), self.solver_panel.method]
        focused = QApplication.focusWidget()
        current = next(
            (place for place, pane in enumerate(panes) if focused and pane.isAncestorOf(focused)), -1
        )
        targets[(current + 1) % len(panes)].setFocus(Qt.FocusReason.TabFocusReason)

    def minimumSizeHint(self) -> QSize:
        """That of the narrow arrangement, which the workspace takes on the way down."""
        editor = max(self.editor.minimumWidth(), self.editor.minimumSizeHint().width())
        width = editor + self.splitters["rows"].minimumSizeHint().width() + _GAPS
        return QSize(width, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room_for_margins()
        narrow = self.width() < _THREE_COLUMNS
        if narrow == self._is_narrow:
            return
        if narrow:
            self.editor.addTab(self._side, "Result")
        else:
            self._leave_result_tab()
            self.editor.removeTab(self.editor.indexOf(self._side))
            self._third_column.layout().addWidget(self._side)  # type: ignore[union-attr]
            self._side.show()
        self._third_column.setVisible(not narrow)
        self.results.tabBar().setStyleSheet("QTabBar::tab { padding: 5px 6px; }" if narrow else "")
        # Sliders above the design, whose height varies, hold still during a drag; but a small screen shows only one.
        self._cards.removeWidget(self._design_card)
        self._cards.insertWidget(1 if narrow else 2, self._design_card)

    @property
    def _is_narrow(self) -> bool:
        return self.editor.indexOf(self._side) >= 0

    def _make_room_to_draw(self, drawing: bool) -> None:
        """By a cap on the results, which leaves the splitter's own sizes as the user set them."""
        self._make_room_for_margins()
        self.results.setVisible(not drawing or self.height() >= _ROOM_FOR_BOTH)
        self.results.setMaximumHeight(self.results.minimumSizeHint().height() if drawing else _NO_CAP)

    def _make_room_for_margins(self) -> None:
        """On a low screen their charts would show a single row."""
        wanted = self.results.currentWidget() is self.margins and self.height() < _ROOM_FOR_BOTH
        self._above.setVisible(not wanted or self.schematic.draw.isChecked())

    def _leave_result_tab(self) -> None:
        if self.editor.currentWidget() is self._side:
            self.editor.setCurrentIndex(0)

    def _show_fitting_tab(self) -> None:
        """Show what has most to say about the run, unless the user is at work in another tab."""
        if self._is_narrow:
            self.editor.setCurrentWidget(self._side)
        if self.results.currentWidget() in (self.tradeoffs, self.weak_links):
            searching = self.document.settings.solver not in ("auto", "exact")
            single = self.convergence if searching else self.weak_links
            self.results.setCurrentWidget(
                single if len(self.document.problem.objectives) == 1 else self.tradeoffs
            )

    def _notice(self, aspects: Aspect) -> None:
        self._actions.setVisible(self.document.selected is not None)
        if Aspect.PROJECT in aspects:
            self.results.setCurrentIndex(0)
            self._leave_result_tab()
        if Aspect.SHORTLIST in aspects:
            kept = len(self.document.shortlist)
            self.results.setTabText(
                self.results.indexOf(self.shortlist), f"Shortlist ({kept})" if kept else "Shortlist"
            )
