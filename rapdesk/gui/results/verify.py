"""Checking the computed figure by simulation."""

import numpy as np

from rapdesk.core.analysis.simulation.monte_carlo import Simulation, simulate
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.kinds import Kind
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, button
from rapdesk.gui.widgets.grid import Grid
from rapdesk.gui.widgets.layouts import STRETCH, column, row
from rapdesk.text.measures import words_of
from rapdesk.text.readings import ODDS, reading_of
from rapdesk.text.verification import comparison, judgement

_INVITATION = "Simulates {} at random, unit by unit,\nwith none of the formulas behind the computed figure."
# The power of ten of the missions or service lives in which such a system fails often enough.
_USUAL_POWER = {Kind.MISSION: 6, Kind.PLANT: 4, Kind.SAFETY: 5}
_HEADER = "", "Computed", "Simulated", "95% confidence interval"


class VerifyPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION | Aspect.PROBLEM)
        self.runner, self.start = Runner(self), button("Simulate", self._toggle, role="primary")
        self.missions = Chooser("How much to simulate", letters=17)
        self._kind: Kind | None = None
        self.verdict, self.table, self.plot = (
            Label(wrap=True),
            Grid("Computed and simulated"),
            Plot("Simulation"),
        )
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
        words = words_of(problem)
        if Kind.of(problem) is not self._kind:
            self._kind = Kind.of(problem)
            usual = _USUAL_POWER[self._kind]
            counts = [10**power for power in range(usual - 2, usual + 3)]
            self.missions.offer([(count, f"{count:,} {words.periods}") for count in counts], 10**usual)
        self.start.setEnabled(design is not None)
        self.table.setVisible(tally is not None)
        if design is None or tally is None:
            self.verdict.say("")
            self.plot.say(
                _INVITATION.format(words.periods) if design else "Solve, or enter a design, to check it."
            )
            return
        self.verdict.say(*(("Simulating…", "heading") if self.runner.busy else judgement(design, tally)))
        rows = comparison(design, tally)
        self.table.display(_HEADER, rows)
        self.table.setFixedHeight((len(rows) + 1) * self.table.verticalHeader().defaultSectionSize() + 6)
        scale = reading_of(problem).failing_scale([design.unreliability])
        # Odds have no figure for a chance of 0, which an interval often starts at.
        factor, title = (100, f"{scale.name} (%)") if scale is ODDS else (scale.factor, scale.label)
        low, high, simulated, computed = factor * np.array(
            [*tally.interval(), tally.unreliability, design.unreliability]
        )
        plot, colour = self.plot, self.plot.colours.series[0]
        plot.begin(title, "")
        plot.plotItem.hideAxis("left")
        plot.line([low, low, low, high, high, high], [-0.3, 0.3, 0, 0, 0.3, -0.3], colour, "95% interval")
        plot.dots(np.array([simulated]), [0], colour, 11)
        plot.rule(computed, "Computed", upright=True)
        plot.plotItem.setRange(xRange=(min(low, computed), max(high, computed)), yRange=(-1, 1), padding=0.3)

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
