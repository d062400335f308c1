"""The scatter, kept in step with the document and with a running solve."""

from rapdesk.core.analysis.choosing import fitting_kept, within
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.gui.plots.front import FrontPlot
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.layouts import column


class FrontView(Panel):
    lag_ms = 0

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(
            document,
            Aspect.PROBLEM | Aspect.RUNS | Aspect.SELECTION | Aspect.SHORTLIST | Aspect.FILTER | Aspect.LOCKS,
        )
        self._solver, self.plot, self.shows_ideal = solver, FrontPlot(), False
        self._drawn: tuple[object, ...] = ()
        self._objectives = self._shown_objectives
        self.plot.picked.connect(self._pick)
        solver.progressed.connect(self._show_live)
        solver.changed.connect(self._grey_if_unanswered)
        self.setLayout(column(self.plot))

    def notice(self, aspects: Aspect) -> None:
        objectives = self._shown_objectives
        if Aspect.PROJECT in aspects or objectives != self._objectives:
            self._objectives, self.plot.axes = objectives, None

    def refresh(self) -> None:
        document, run, plot = self.document, self.document.run, self.plot
        if self._solver.live is not None:
            self._show_live()
            return
        if run is None or run.found is None:
            self._drawn = ()
            plot.say(
                "Press Solve to see the best designs here." if run is None else "No design fits the limits."
            )
            return
        figures, greyed = run.found.figures, self._is_outdated
        state = (
            run,
            document.problem,
            document.shortlist,
            document.ranges,
            greyed,
            plot.axes,
            plot.colours,
            self.shows_ideal,
        )
        # Selecting a design redraws only its ring, which also keeps the user's zoom.
        if state != self._drawn:
            plot.display(figures, within(figures, document.ranges), greyed, run.front_gap)
            kept = fitting_kept(document.problem, document.shortlist)
            if kept:
                plot.mark_kept(
                    DesignSet.of(document.problem, [each.design for each in kept]).figures,
                    [each.name for each in kept],
                )
            plot.mark_ideal(figures if self.shows_ideal else None)
            self._drawn = (*state[:5], plot.axes, *state[6:])
        selected = document.selected
        plot.mark_selected(
            selected.single.figures if selected else None, document.row, not selected or selected.feasible
        )

    @property
    def _is_outdated(self) -> bool:
        """Not while a slider's answer is on the way, or the plot would flicker in a drag."""
        solver = self._solver
        return self.document.current_run is None and not (solver.busy and solver.is_what_if)

    def _grey_if_unanswered(self) -> None:
        if self._is_outdated and not self.plot.is_outdated:
            self.invalidate()

    @property
    def _shown_objectives(self) -> tuple[str, ...]:
        run = self.document.run
        return (self.document.problem if run is None else run.problem).objectives

    def _show_live(self) -> None:
        if self.isVisible() and (live := self._solver.live) is not None:
            if live.problem.objectives != self._objectives:
                self._objectives, self.plot.axes = live.problem.objectives, None
            self._drawn = ()
            self.plot.display(live)

    def _pick(self, row: int) -> None:
        if self._drawn and self._drawn[0] is self.document.run:
            self.document.select_row(row)
