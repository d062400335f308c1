"""Checking the computed figure by simulation."""

import numpy as np

from rapdesk.core.analysis.simulation import RepairSimulation, Simulation, missions_needed, simulate
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, button
from rapdesk.gui.widgets.grid import Grid
from rapdesk.gui.widgets.layouts import STRETCH, column, row
from rapdesk.text.labels import amount_text, chance_text, loss_name, measure_name, reliability_text
from rapdesk.text.repair import downtime_text, outages_text

_MISSIONS = [(10**power, f"{10**power:,} missions") for power in range(4, 9)]
_SERVICE_LIVES = [(10**power, f"{10**power:,} service lives") for power in range(2, 7)]
_INVITATION = "Simulates {} at random,\nwith none of the formulas behind the computed figure."


def _failures_a_mission(design: Evaluation) -> float:
    repair = design.repair
    return design.unreliability if repair is None else repair.failure_frequency * design.problem.mission_time


def _comparison(design: Evaluation, tally: Simulation) -> list[list[str]]:
    """The rows of the table, its header first."""
    problem, (low, high) = design.problem, tally.interval()
    rows = [
        ["", measure_name(problem.main_measure), "95% confidence interval"],
        ["Computed", reliability_text(design.unreliability), ""],
        [
            "Simulated",
            reliability_text(tally.unreliability),
            f"{reliability_text(high)} to {reliability_text(low)}",
        ],
    ]
    more = [["Failures"], [""], [f"{tally.failures:,} in {tally.missions:,}"]]
    if isinstance(tally, RepairSimulation) and design.repair is not None:
        more = [
            ["Downtime", "Outages"],
            [
                downtime_text(problem, design.unreliability),
                outages_text(problem, design.repair.failure_frequency),
            ],
            [
                downtime_text(problem, tally.unreliability),
                f"{outages_text(problem, tally.failure_frequency)} ({tally.failures:,} seen)",
            ],
        ]
    return [first + rest for first, rest in zip(rows, more, strict=True)]


class VerifyPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION | Aspect.PROBLEM)
        self.runner, self.start = Runner(self), button("Simulate", self._toggle, role="primary")
        self.missions = Chooser("How much to simulate", letters=17)
        self._is_repairable: bool | None = None
        self.verdict, self.table, self.plot = (
            Label(wrap=True),
            Grid("Computed and simulated"),
            Plot("Simulation"),
        )
        self.table.setFixedHeight(3 * self.table.verticalHeader().defaultSectionSize() + 6)
        self.table.hide()
        self.plot.setMinimumHeight(10)
        self.tally: Simulation | None = None
        self._design: Evaluation | None = None
        self._seed = 0
        self.runner.progressed.connect(self._receive)
        self.runner.finished.connect(self._receive)
        self.runner.busy_changed.connect(self._show_state)
        self.setLayout(
            column(
                row(self.start, self.missions, STRETCH),
                self.verdict,
                self.table,
                self.plot,
                margin=4,
                grow=self.plot,
            )
        )

    def notice(self, aspects: Aspect) -> None:
        if self._design is not self.document.selected:
            self._design, self.tally = self.document.selected, None
            self.runner.drop()

    def refresh(self) -> None:
        design, tally = self.document.selected, self.tally
        problem = self.document.problem
        if problem.repairable != self._is_repairable:
            self._is_repairable = problem.repairable
            self.missions.offer(*((_SERVICE_LIVES, 10**4) if problem.repairable else (_MISSIONS, 10**6)))
        self.start.setEnabled(design is not None)
        self.table.setVisible(tally is not None)
        if design is None or tally is None:
            self.verdict.say("")
            events = "failures, switchovers and repairs" if problem.repairable else "failures and switchovers"
            self.plot.say(_INVITATION.format(events) if design else "Solve, or enter a design, to check it.")
            return
        (low, high), computed = tally.interval(), design.unreliability
        self.verdict.say(*self._judgement(tally, design))
        header, *rows = _comparison(design, tally)
        self.table.display(header, rows)
        plot, colour = self.plot, self.plot.colours.series[0]
        plot.begin(loss_name(problem, problem.main_measure).capitalize(), "")
        plot.plotItem.hideAxis("left")
        plot.line([low, low, low, high, high, high], [-0.3, 0.3, 0, 0, 0.3, -0.3], colour, "95% interval")
        plot.dots(np.array([tally.unreliability]), [0], colour, 11)
        plot.rule(computed, "Computed", upright=True)
        plot.plotItem.setRange(xRange=(min(low, computed), max(high, computed)), yRange=(-1, 1), padding=0.3)

    def _judgement(self, tally: Simulation, design: Evaluation) -> tuple[str, str]:
        problem, computed = design.problem, design.unreliability
        if self.runner.busy:
            return "Simulating…", "heading"
        if not tally.covers(computed, 0.999):
            return "The simulation disagrees with the computed figure. Do not rely on it.", "bad"
        if not tally.is_resolved:
            failures, missions = (
                ("outages", "service lives") if problem.repairable else ("failures", "missions")
            )
            figure = f"{loss_name(problem, problem.main_measure)} of {chance_text(computed, 2)}"
            needed = amount_text(float(f"{missions_needed(_failures_a_mission(design)):.1g}"))
            advice = f" About {needed} {missions} would be needed." if computed else ""
            return f"Too few {failures} to resolve an {figure}.{advice}", "warning"
        if tally.covers(computed):
            return "They agree: the computed figure lies inside the simulation's interval.", "good"
        return (
            "Just outside the interval, as happens by chance one time in twenty. Simulate again.",
            "warning",
        )

    def _toggle(self) -> None:
        if self.runner.busy:
            self.runner.stop()
        elif design := self.document.selected:
            self._design, self._seed = design, self._seed + 1
            self.runner.start(simulate(design.problem, design.design, self.missions.value, self._seed))

    def _receive(self, tally: Simulation | None) -> None:
        self.tally = tally
        self.invalidate()

    def _show_state(self, busy: bool) -> None:
        self.start.setText("Stop" if busy else "Simulate")
