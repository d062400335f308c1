"""The selected and the kept designs over time: how they age, or with repair what they have cost so far."""

from rapdesk.core.analysis.choosing import fitting_kept
from rapdesk.core.analysis.lifetime import Lifetime, assumes_constant_rate, lifetime
from rapdesk.core.analysis.payback import payback_time
from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import Evaluation, evaluate
from rapdesk.core.model.design import Design, differing
from rapdesk.core.model.problem import LIFE_CYCLE_COST, Problem
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import message_label
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import column, split
from rapdesk.text.labels import amount_text, has_life_cycle_cost, measure_unit, with_unit
from rapdesk.text.repair import downtime_text, payback_text
from rapdesk.text.units import time_factor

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
    lag_ms = 0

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
        if designs and document.problem.repairable:
            self._runner.drop()
            self._draw_repaired(
                [(name, evaluate(document.problem, each)) for name, each in designs[:_MOST_CURVES]]
            )
        elif designs:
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

    def _draw_repaired(self, designs: list[tuple[str, Evaluation]]) -> None:
        """A repaired system does not age. Its costs, or else its downtime, mount at a steady rate."""
        problem, plot, self.curves = self.document.problem, self.plot, []
        unit, costed = problem.time_unit, has_life_cycle_cost(problem)
        years = time_factor(unit, "years")
        end, across = (problem.mission_time * years, "years") if years else (problem.mission_time, unit)
        title = (
            with_unit("Cost so far", measure_unit(problem, LIFE_CYCLE_COST))
            if costed
            else with_unit("Downtime so far", unit)
        )
        plot.begin(with_unit("Time in service", across), title)
        plot.legend_corner = (0, 0)
        cheapest = min((design for _, design in designs), key=_purchase)
        rows = []
        for colour, (name, design) in zip(plot.colours.series, designs, strict=False):
            ends = (
                [_purchase(design), design.value(LIFE_CYCLE_COST)]
                if costed
                else [0, design.unreliability * problem.mission_time]
            )
            plot.line([0, end], ends, colour, name)
            payback = payback_time(design, cheapest)
            after = "–" if design is cheapest else "never" if payback is None else payback_text(payback, unit)
            rows.append([name, after if costed else downtime_text(problem, design.unreliability)])
        header = Cell("Pays back in", help="When it has cost no more than the design that is cheapest to buy")
        self.table.show()
        self.table.display(["Design", header if costed else "Downtime"], rows, widest=130)
        self.note.say(
            "Long-run averages, not discounted." + " Keep designs to compare them here." * (len(designs) == 1)
        )


def _purchase(design: Evaluation) -> float:
    return 0 if design.repair is None else design.repair.purchase
