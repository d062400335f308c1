"""The four workspaces, one for each job, and the windows that open from them."""

from functools import cached_property, partial
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QSplitter, QTabWidget, QWidget

from rapdesk.core.solvers.registry import AUTO
from rapdesk.gui.canvas.panel import SchematicPanel
from rapdesk.gui.editor.goals import GoalsPage
from rapdesk.gui.editor.parts import PartsPage
from rapdesk.gui.editor.structure import StructurePage
from rapdesk.gui.exporting.dialog import ExportDialog
from rapdesk.gui.presenting.presentation import Presentation
from rapdesk.gui.results.convergence import ConvergencePanel
from rapdesk.gui.results.goal_curve import GoalCurve
from rapdesk.gui.results.over_time import OverTimePanel
from rapdesk.gui.results.sensitivity.panel import SensitivityPanel
from rapdesk.gui.results.shortlist import ShortlistPanel
from rapdesk.gui.results.summary import Summary
from rapdesk.gui.results.sweep import SweepPanel
from rapdesk.gui.results.tradeoffs import TradeoffsPanel
from rapdesk.gui.results.verify import VerifyPanel
from rapdesk.gui.results.weak_links import WeakLinksPanel
from rapdesk.gui.shell.activities import Activity
from rapdesk.gui.shell.file_actions import FileActions
from rapdesk.gui.shell.standing import Standing
from rapdesk.gui.solving.compare_study import CompareStudy
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.panel import RemedyPanel, SolverPanel
from rapdesk.gui.solving.tune_study import TuneStudy
from rapdesk.gui.solving.what_if import WhatIf
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.widgets.basics import button, set_role, tip
from rapdesk.gui.widgets.entries import commit_typing, settle_entries
from rapdesk.gui.widgets.layouts import (
    STRETCH,
    Pair,
    Seat,
    card,
    column,
    holding,
    pane_of,
    reveal,
    row,
    scrolling,
    split,
    tabs,
)
from rapdesk.gui.widgets.turns import Turn

_Pane = TypeVar("_Pane", bound=QWidget)
_PREPARING_MS = 250


class Workspace(QTabWidget):
    """Each pane is built when it is first shown or asked for. The editor's are there from the start, since
    they stand guard over what was typed.

    `splitters` are those whose sizes are remembered, by the names under which they are.
    """

    def __init__(self, document: Document, solver: Solver, files: FileActions, parent: QWidget) -> None:
        super().__init__(parent)
        self.document, self.solver, self._files = document, solver, files
        self.splitters: dict[str, QSplitter] = {}
        # The first seat of each pane, by the name of its attribute.
        self._homes: dict[str, Seat] = {}
        self._stages: dict[Pair, Seat] = {}
        pages = self._describing(), self._choosing(), self._explaining(), self._comparing()
        for activity, page in zip(Activity, pages, strict=True):
            self.addTab(holding(column(page, margin=5)), activity.title)
            self.setTabToolTip(activity, tip(f"{activity.purpose} ({activity.keys})"))
        self.tabBar().setAccessibleName("Workspaces")
        set_role(self.tabBar(), "workspaces")
        self.standing = Standing(document, solver)
        self.standing.setParent(self)
        self.parts = self._seated("parts", PartsPage(document))
        self.inspector = self._seated("inspector", self.parts.inspector)
        self.goals = self._seated("goals", GoalsPage(document))
        self.structure = self._seated("structure", StructurePage(document))
        solver.started.connect(self._show_solving)
        document.changed.connect(self._notice)
        self._notice(Aspect.PROJECT | Aspect.SHORTLIST)

    def _describing(self) -> QWidget:
        self.editor = tabs(
            {
                "Selection": scrolling(self._seat("inspector")),
                "Goals and limits": scrolling(self._seat("goals")),
                "Structure": self._seat("structure"),
            }
        )
        self.editor.setMinimumWidth(310)
        middle = self._stage("describe", "Tables", self._seat("parts"), 400, schematic_first=False)
        return self._columns("describe", (middle, 990, 3), (self.editor, 360, 1))

    def _choosing(self) -> QWidget:
        self.watch = QCheckBox("Show convergence")
        self.watch.setToolTip(tip("Plot how each run closes in on its answer, as it runs"))
        self._listing = button(
            "List, filter, compromise", self._list_designs, "Opens the trade-offs in Compare", role="link"
        )
        solving = column(self._seat("solver_panel"), self.watch, self._listing)
        controls = scrolling(holding(column(card(self._seat("what_if")), card(holding(solving)), STRETCH)))
        controls.setMinimumWidth(245)

        self._front_seat = self._seat("tradeoffs", framed=True)
        self._curve_seat = self._seat("goal_curve", framed=True)
        watching = self._seat("convergence", framed=True)
        watching.hide()
        self.watch.toggled.connect(watching.setVisible)
        plots = split((holding(column(self._front_seat, self._curve_seat)), 430), (watching, 340))
        # On a small screen the two plots scroll, and do not widen the window.
        middle = self._stage("choose", "Trade-offs", scrolling(plots), 350)
        middle.setMinimumWidth(380)

        self.keep_button = button("Keep design", self.keep, "Add this design to the shortlist (Ctrl+K)")
        self._actions = holding(row(self.keep_button, button("Export…", self.export)))
        result = scrolling(holding(column(self._seat("remedy"), self._seat("summary"), STRETCH, margin=3)))
        answer = card(holding(column(result, self._actions, grow=result)), 5)
        answer.setMinimumWidth(265)
        return self._columns("choose", (controls, 255, 0), (middle, 780, 3), (answer, 315, 1))

    def _explaining(self) -> QWidget:
        self.results = tabs(
            {
                "Weak links": self._stage("explain", "Ranking", self._seat("weak_links"), 370),
                "How sure?": self._seat("margins"),
                "Over time": self._seat("over_time"),
                "Verify": self._seat("verify"),
            }
        )
        self.results.setTabToolTip(0, "Importance measures and minimal cut sets")
        self.results.setTabToolTip(1, "Sensitivity and uncertainty analysis")
        self.results.setTabToolTip(3, "Check the figures by Monte Carlo simulation")
        return self.results

    def _comparing(self) -> QWidget:
        self._side_seat = Seat(lambda: self.tradeoffs.side)
        self._designs = self._columns(
            "compare", (self._seat("tradeoffs", framed=True), 560, 1), (self._side_seat, 790, 1)
        )
        shortlist = self._stage(
            "compare", "Kept designs", self._seat("shortlist"), 420, schematic_first=False
        )
        self.comparisons = tabs(
            {"Shortlist": shortlist, "Trade-offs": self._designs, "Sweep": self._seat("sweep")}
        )
        self.comparisons.setTabToolTip(1, "The Pareto front as a table, with a filter and the compromise")
        return self.comparisons

    def _seat(self, name: str, framed: bool = False) -> Seat:
        seat = Seat(lambda: getattr(self, name), framed)
        self._homes.setdefault(name, seat)
        return seat

    def _seated(self, name: str, pane: _Pane) -> _Pane:
        self._homes[name].take(pane)
        return pane

    def _columns(self, name: str, *columns: tuple[QWidget, int, int]) -> QSplitter:
        """Each with its starting width, and its share of any more."""
        splitter = self.splitters[f"{name} columns"] = split(*((pane, width) for pane, width, _ in columns))
        for place, (_, _, share) in enumerate(columns):
            splitter.setStretchFactor(place, share)
        return splitter

    def _stage(self, name: str, title: str, pane: QWidget, height: int, schematic_first: bool = True) -> Pair:
        """The schematic above or below another pane, which takes `height` of some 630 pixels."""
        seat = self._seat("schematic", framed=True)
        panes = [("Schematic", (seat, 630 - height)), (title, (pane, height))]
        pair = Pair(dict(panes if schematic_first else panes[::-1]), first_shown=int(schematic_first))
        self.splitters[f"{name} rows"] = pair.splitter
        self._stages[pair] = seat
        return pair

    @cached_property
    def schematic(self) -> SchematicPanel:
        pane = SchematicPanel(self.document)
        pane.draw.toggled.connect(self._make_room_to_draw)
        return self._seated("schematic", pane)

    @cached_property
    def what_if(self) -> WhatIf:
        return self._seated("what_if", WhatIf(self.document, self.solver))

    @cached_property
    def solver_panel(self) -> SolverPanel:
        return self._seated("solver_panel", SolverPanel(self.document, self.solver))

    @cached_property
    def remedy(self) -> RemedyPanel:
        return self._seated("remedy", RemedyPanel(self.document, self.solver))

    @cached_property
    def summary(self) -> Summary:
        return self._seated("summary", Summary(self.document, self.solver))

    @cached_property
    def tradeoffs(self) -> TradeoffsPanel:
        pane = TradeoffsPanel(self.document, self.solver)
        self._side_seat.take(pane.side)
        return self._seated("tradeoffs", pane)

    @cached_property
    def goal_curve(self) -> GoalCurve:
        return self._seated("goal_curve", GoalCurve(self.document, self.solver))

    @cached_property
    def convergence(self) -> ConvergencePanel:
        return self._seated("convergence", ConvergencePanel(self.document, self.solver))

    @cached_property
    def weak_links(self) -> WeakLinksPanel:
        pane = WeakLinksPanel(self.document)
        pane.cut_sets.lit.connect(self.schematic.light)
        return self._seated("weak_links", pane)

    @cached_property
    def margins(self) -> SensitivityPanel:
        return self._seated("margins", SensitivityPanel(self.document))

    @cached_property
    def over_time(self) -> OverTimePanel:
        return self._seated("over_time", OverTimePanel(self.document))

    @cached_property
    def verify(self) -> VerifyPanel:
        return self._seated("verify", VerifyPanel(self.document))

    @cached_property
    def shortlist(self) -> ShortlistPanel:
        return self._seated("shortlist", ShortlistPanel(self.document))

    @cached_property
    def sweep(self) -> SweepPanel:
        return self._seated("sweep", SweepPanel(self.document, self.solver))

    @cached_property
    def tune_study(self) -> TuneStudy:
        return TuneStudy(self, self.document)

    @cached_property
    def compare_study(self) -> CompareStudy:
        return CompareStudy(self, self.document)

    @cached_property
    def presentation(self) -> Presentation:
        return Presentation(self, self.document, self.solver)

    def go_to(self, activity: Activity) -> None:
        commit_typing()
        self.setCurrentIndex(activity)

    def keep(self, baseline: bool = False) -> None:
        self.document.keep_selected(baseline)
        self._files.told.emit(f"Kept as “{self.document.shortlist[-1].name}” in the shortlist, under Compare")

    def toggle_drawing(self) -> None:
        if not self.schematic.isVisible():
            self.go_to(Activity.DESCRIBE)
        self.schematic.draw.toggle()
        self.schematic.view.setFocus()

    def show_solver_settings(self) -> None:
        reveal(self.solver_panel.settings)
        reveal(self.solver_panel.method)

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
        """Goes on as the Tab key would, until the keyboard is in another pane of a splitter."""
        start = QApplication.focusWidget() or self
        widget = start.nextInFocusChain()
        while widget is not None and widget is not start:
            takes_keys = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.focusProxy() is None
            if (
                takes_keys
                and widget.isVisible()
                and widget.isEnabled()
                and pane_of(widget) is not pane_of(start)
            ):
                widget.setFocus(Qt.FocusReason.TabFocusReason)
                return
            widget = widget.nextInFocusChain()

    def prepare(self) -> None:
        """Builds the panes of Choose in idle moments, so that the first solve does not wait for them."""
        for name in (
            "what_if",
            "solver_panel",
            "remedy",
            "summary",
            "tradeoffs",
            "goal_curve",
            "convergence",
        ):
            Turn(self, partial(self._prepare, name)).ask(_PREPARING_MS)

    def _prepare(self, name: str) -> None:
        pane = self._homes[name].pane()
        if isinstance(pane, WhatIf):
            pane.refresh()
        # Styling and measuring would otherwise wait until it is shown.
        pane.ensurePolished()
        pane.sizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        # Placed by hand and of a fixed size, or its changing words would have the whole workspace repainted.
        taken = self.tabBar().sizeHint()
        self.standing.move(taken.width() + 30, 0)
        self.standing.setFixedSize(max(0, self.width() - taken.width() - 36), taken.height())
        super().resizeEvent(event)

    def _list_designs(self) -> None:
        reveal(self._designs)

    def _make_room_to_draw(self, drawing: bool) -> None:
        for pair, seat in self._stages.items():
            pair.show_alone(seat if drawing and pair.isVisible() else None)

    def _show_solving(self) -> None:
        """A solve is watched in Choose, unless the user is drawing, explaining or comparing."""
        if self.currentIndex() == Activity.DESCRIBE and not self.schematic.draw.isChecked():
            self.go_to(Activity.CHOOSE)
        # The course of a heuristic is worth seeing; that of a proof is mostly over at once.
        if self.document.settings.solver not in (AUTO, "exact"):
            self.watch.setChecked(True)

    def _notice(self, aspects: Aspect) -> None:
        document = self.document
        if Aspect.AWAITED in aspects:
            return
        self._actions.setVisible(document.selected is not None)
        has_one_goal = len(document.problem.objectives) == 1
        self._front_seat.setVisible(not has_one_goal)
        self._listing.setVisible(not has_one_goal and document.run is not None)
        self._curve_seat.setVisible(has_one_goal)
        if Aspect.PROJECT in aspects:
            self.setCurrentIndex(Activity.DESCRIBE if document.current_run is None else Activity.CHOOSE)
            self.watch.setChecked(False)
            for pages in (self.editor, self.results, self.comparisons):
                pages.setCurrentIndex(0)
        if Aspect.SHORTLIST in aspects:
            kept, title = len(document.shortlist), Activity.COMPARE.title
            self.setTabText(Activity.COMPARE, f"{title} ({kept})" if kept else title)
