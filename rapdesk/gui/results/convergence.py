"""How each run of the current problem closed in on its answer."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt

from rapdesk.core.analysis.replicates import HYPERVOLUME, response_of, response_value
from rapdesk.core.arrays import Floats, evenly
from rapdesk.core.log_loss import nines
from rapdesk.core.solvers.registry import method_title
from rapdesk.core.solvers.result import Sample
from rapdesk.gui.plots.axis import LINEAR, LOG
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.front import chance_ruler
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label
from rapdesk.gui.widgets.layouts import STRETCH, column, row
from rapdesk.text.labels import gap_text
from rapdesk.text.studies import response_name

_MOST_RUNS, _MOST_POINTS = 6, 200


class ConvergencePanel(Panel):
    lag_ms = 0

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.RUNS | Aspect.PROBLEM | Aspect.LOCKS)
        self._solver, self.plot, self._key = solver, Plot("Convergence"), Label(role="muted", wrap=True)
        self.across = Chooser(
            "Horizontal axis",
            lambda _: self.invalidate(),
            [(1, "Designs tried"), (0, "Time (s)")],
            letters=10,
        )
        self.optimum: float | None = None
        solver.progressed.connect(self.invalidate)
        self.gaps = Plot("Proved gap")
        self.gaps.legend_corner = (1, 0)
        self.gaps.hide()
        plots = row(self.plot, self.gaps)
        self.setLayout(column(row(self.across, STRETCH), plots, self._key, margin=3, grow=plots))

    def refresh(self) -> None:
        document, live, plot = self.document, self._solver.run, self.plot
        runs = [
            (number, run)
            for number, run in enumerate(document.runs, start=1)
            if run.answers(document.problem, document.locks) and run is not self._solver.interim
        ]
        curves: list[tuple[str, Sequence[Sample]]] = [
            (f"{number}. {method_title(run.solver)}", run.history) for number, run in runs
        ]
        if live is not None and live.task.problem is document.problem:
            curves.append((f"{live.method.title}, running", list(live.history)))
        curves = [
            (name, history) for name, history in curves if any(each.best is not None for each in history)
        ][-_MOST_RUNS:]
        response = response_of(document.problem)
        is_front = response == HYPERVOLUME
        self._key.setText(
            "Hypervolume grows as the trade-offs improve and spread."
            if is_front
            else "Solid: best so far. Dotted: mean of the population. Dashed: bound."
        )
        self._draw_gaps(curves)
        if not curves:
            plot.say("Press Solve to watch the search here.")
            return
        kind = LINEAR
        if response == document.problem.main_measure:
            ends = [
                next(each.best for each in history[::-1] if each.best is not None) for _, history in curves
            ]
            kind = chance_ruler(document.problem, np.array(ends))
        plot.begin(self.across.currentText(), response_name(document.problem), LOG, kind)
        for colour, (name, history) in zip(plot.colours.series, curves, strict=False):
            samples = np.array([history[at] for at in evenly(len(history), _MOST_POINTS)], dtype=float)
            samples = samples[~np.isnan(samples[:, 2])]
            x = np.log10(np.maximum(samples[:, self.across.value], 1 if self.across.value else 1e-3))
            best, mean, bound = (self._heights(samples[:, place]) for place in (2, 3, 4))
            plot.line(x, best, colour, name)
            plot.dots(x[-1:], best[-1:], colour, 8)
            for heights, style in ((mean, Qt.PenStyle.DotLine), (bound, Qt.PenStyle.DashLine)):
                if np.isfinite(heights).sum() > 1 and not is_front:
                    plot.line(x, heights, colour, width=1, style=style)
        proved = [run for _, run in runs if run.status == "optimal" and (run.history or not is_front)]
        self.optimum = (proved[-1].history[-1].best if is_front else proved[-1].best_loss) if proved else None
        if self.optimum is not None:
            plot.rule(
                float(self._heights(np.array(self.optimum))),
                "Complete front" if is_front else "Proved optimum",
            )

    def _draw_gaps(self, curves: list[tuple[str, Sequence[Sample]]]) -> None:
        """Each curve in the colour that it has beside. A run that ends in a proof ends in a star."""
        bounded = [[each for each in history if each.gap] for _, history in curves]
        plot = self.gaps
        plot.setVisible(any(bounded))
        if not any(bounded):
            return
        plot.begin("Time (s)", "Proved gap (%)", LOG, LOG)
        for colour, samples, (_, history) in zip(plot.colours.series, bounded, curves, strict=False):
            if samples:
                shown = [samples[at] for at in evenly(len(samples), _MOST_POINTS)]
                x = np.log10([max(each.seconds, 1e-3) for each in (*shown, history[-1])])
                y = np.log10([100 * (each.gap or 0) for each in (*shown, shown[-1])])
                plot.line(np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1], colour)
                gap = history[-1].gap
                name, symbol, size = (gap_text(gap), "o", 8) if gap else ("Proved", "star", 15)
                plot.dots(x[-1:], y[-1:], colour, size, name, symbol)

    def _heights(self, samples: Floats) -> Floats:
        problem = self.document.problem
        if response_of(problem) == problem.main_measure:
            return nines(np.where(samples == 0, 1e-16, samples))
        return samples if response_of(problem) == HYPERVOLUME else samples * response_value(problem, 1)
