"""Reliability over time and mean time to failure, for the selected and the kept designs."""

from rapdesk.core.analysis.choosing import fitting_kept
from rapdesk.core.analysis.lifetime import Lifetime, assumes_constant_rate, lifetime
from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.design import Design, differing
from rapdesk.core.model.problem import Problem
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import message_label
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import column, split
from rapdesk.text.labels import amount_text, with_unit

_MOST_CURVES = 7
Curves = list[tuple[str, Lifetime]]


def _curves(problem: Problem, designs: list[tuple[str, Design]]) -> Steps[tuple[Curves, bool]]:
    curves, assumed = [], False
    for name, design in designs:
        evaluation = evaluate(problem, design)
        assumed |= assumes_constant_rate(evaluation)
        curves.append((name, (yield from lifetime(evaluation))))
    return curves, assumed


class OverTimePanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION | Aspect.SHORTLIST)
        self.plot, self.table, self.note = (
            Plot("Reliability over time"),
            Grid("Mean time to failure"),
            message_label("muted"),
        )
        self.curves: Curves = []
        self._runner = Runner(self)
        self._runner.finished.connect(self._draw)
        body = split((self.plot, 440), (self.table, 235))
        self.setLayout(column(body, self.note, margin=3, grow=body))

    def refresh(self) -> None:
        document, selected = self.document, self.document.selected
        designs = [(kept.name, kept.design) for kept in fitting_kept(document.problem, document.shortlist)]
        if selected and all(differing(design, selected.design) for _, design in designs):
            designs.insert(0, ("Selected design", selected.design))
        if designs:
            if not self.curves:
                self.plot.say("Calculating…")
            self._runner.start(_curves(document.problem, designs[:_MOST_CURVES]))
        else:
            self._runner.drop()
            self._draw(([], False))

    def _draw(self, outcome: tuple[Curves, bool]) -> None:
        (self.curves, assumed), problem = outcome, self.document.problem
        self.table.setVisible(bool(self.curves))
        self.note.say("Units given only a reliability are taken to have a constant failure rate." * assumed)
        if not self.curves:
            self.plot.say("Solve, or enter a design, to see how it ages.")
            return
        self.plot.begin(with_unit("Time", problem.time_unit), "Reliability")
        self.plot.legend_corner = (0, 1)
        for colour, (name, curve) in zip(self.plot.colours.series, self.curves, strict=False):
            self.plot.line(curve.times, curve.reliability, colour, name)
        self.plot.rule(problem.mission_time, "Mission", upright=True)
        mean = Cell(with_unit("MTTF", problem.time_unit), help="Mean time to failure")
        self.table.display(
            ["Design", mean], [[name, amount_text(curve.mean, 4)] for name, curve in self.curves], widest=140
        )
