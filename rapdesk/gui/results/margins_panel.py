"""How sure the selected design is: each input's margin, beside a tornado of the headline figure."""

import math
from collections.abc import Generator

from PySide6.QtGui import QHideEvent

from rapdesk.core.analysis.sensitivity.findings import Edge, Margin
from rapdesk.core.analysis.sensitivity.inputs import Input
from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.analysis.sensitivity.tornado import Tornado, tornado
from rapdesk.core.arrays import reporting
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import Design
from rapdesk.gui.plots.axis import LOG
from rapdesk.gui.plots.spans import Scale, Span, SpanChart
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, button
from rapdesk.gui.widgets.layouts import column, holding, row, split
from rapdesk.text.labels import amount_text, loss_name, measure_label, measure_name
from rapdesk.text.margins import change_clause, edge_sentence, input_name, margins_summary, ranked_margins
from rapdesk.text.repair import downtime_scale

_FACTORS = Scale("Times the figure entered", 0, (-1, 1), LOG)
_VISITING = "The window shows the design that takes over, with the figures as entered."
# By whether an input is a use of a resource.
_KINDS = [((False, True), "All inputs"), ((False,), "Reliability data"), ((True,), "Prices and uses")]


def _work(study: Margins) -> Generator[Tornado | None, None, Tornado]:
    found = yield from tornado(study.question)
    yield from reporting(study.steps(), found)
    return found


class MarginsPanel(Panel):
    """Works in the background while it is shown. Showing a design that takes over leaves the study as it is."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SELECTION | Aspect.LOCKS)
        self.study: Margins | None = None
        self.tornado: Tornado | None = None
        self.rows: list[Margin] = []
        self._picked: tuple[Input, int] | None = None
        self._visitor: Design | None = None
        self._told: Edge | None = None
        # Drawing both charts more often would take as long as the study itself.
        self.runner = Runner(self, news_seconds=0.4)
        self.summary, self.sentence = Label(role="muted", wrap=True, scale=0.92), Label(wrap=True)
        self.chart, self.swings = SpanChart("Margins"), SpanChart("Tornado")
        self.back = button("Back", self._return, "Show the design that these margins are of")
        self.better = button("Show the better one", self._adopt)
        self.chart.picked.connect(self._pick)
        self.runner.progressed.connect(self._receive)
        self.runner.finished.connect(self._receive)
        self.runner.refused.connect(lambda error: self.summary.say(str(error)))
        self.kind = Chooser("Which inputs to list", lambda _: self._filter(), _KINDS, letters=12)
        title = Label("Data worth improving", "heading", wrap=True)
        title.setMinimumHeight(self.kind.sizeHint().height())
        self._beside = holding(column(title, self.swings, grow=self.swings))
        heading = row(lead := Label("Stays best until…", "heading", wrap=True), self.kind, grow=lead)
        charts = split((holding(column(heading, self.chart, grow=self.chart)), 390), (self._beside, 290))
        verdict = row(self.sentence, self.back, self.better, grow=self.sentence)
        self.setLayout(column(charts, verdict, self.summary, margin=3, grow=charts))

    def refresh(self) -> None:
        design = self.document.selected
        if not self._is_about(design):
            self._forget()
            if design is not None:
                self.study = Margins(design, self.document.locks)
                self.runner.start(_work(self.study))
        self._draw()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self.runner.busy and not event.spontaneous():
            self._forget()
            self.invalidate()

    def _is_about(self, design: Evaluation | None) -> bool:
        study = self.study
        if study is None or design is None or study.locked != set(self.document.locks):
            return False
        return design.problem is study.design.problem and design.design in (
            study.design.design,
            self._visitor,
        )

    def _forget(self) -> None:
        self.runner.drop()
        self.study = self.tornado = self._picked = self._visitor = None
        self.chart.say("")
        self.swings.say("")
        self._hush()

    def _hush(self) -> None:
        self._told = None
        self.sentence.say("")

    def _receive(self, found: Tornado | None) -> None:
        self.tornado = found
        self._draw()

    def _draw(self) -> None:
        study, selected = self.study, self.document.selected
        visiting = study is not None and selected is not None and selected.design != study.design.design
        self.back.setVisible(visiting)
        self.better.setVisible(study is not None and study.better is not None)
        self._beside.setVisible(study is not None)
        self.kind.setVisible(study is not None)
        if study is None:
            self.chart.say("Solve, to see how sure the choice is.")
            self.summary.say("")
            return
        # Until the worker has set the study up, asking it anything would do that work in this thread.
        summary = "" if self.tornado is None else margins_summary(study, stopped=not self.runner.busy)
        self.summary.say(_VISITING if visiting else summary)
        self._draw_margins(study)
        self._draw_tornado(study)

    def _draw_margins(self, study: Margins) -> None:
        rows = self.rows = [
            margin
            for margin in ranked_margins(study)
            if margin.nearest and margin.input.is_use in self.kind.value
        ]
        problem, marked = study.design.problem, None
        if not rows:
            settled = "None of these alone changes the choice." if study.is_best else "No margins"
            self.chart.say("Working…" if self.runner.busy else settled)
            self._hush()
            return

        def span(place: int) -> Span:
            margin = rows[place]
            assert margin.nearest is not None
            caption = change_clause(problem, margin.input, margin.nearest.factor)
            # The bar ends at a held edge too.
            margin = study.found[margin.input]
            low, high = (
                edge and f"Until {change_clause(problem, margin.input, edge.factor)}"
                for edge in (margin.low, margin.high)
            )
            ends = (
                math.log10(margin.low.factor) if margin.low else -1,
                math.log10(margin.high.factor) if margin.high else 1,
            )
            return Span(caption, ends, (low or "", high or ""))

        margin, edge = rows[0], rows[0].nearest
        if self._picked is not None:
            margin = study.found[self._picked[0]]
            place = [each.input for each in rows].index(margin.input)
            edge, marked = (margin.low, margin.high)[self._picked[1]], (place, self._picked[1])
        self.chart.display(_FACTORS, len(rows), span, marked)
        assert edge is not None
        if edge is not self._told and (self._picked is not None or not self.runner.busy):
            self._told = edge
            self.sentence.say(edge_sentence(study, margin.input, edge))

    def _draw_tornado(self, study: Margins) -> None:
        found, problem = self.tornado, study.design.problem
        if found is None or not found.swings:
            self.swings.say("Working…" if found is None else "No input moves it.")
            return
        size, title = 1.0, measure_label(problem, found.measure)
        if found.measure == problem.main_measure:
            title = measure_name(loss_name(problem, found.measure))
            if problem.repairable:
                size, unit = downtime_scale(problem)
                title = f"Downtime ({unit})"

        def span(place: int) -> Span:
            swing = found.swings[place]
            halved, doubled = size * swing.halved, size * swing.doubled
            tips = f"Halved: {amount_text(halved, 4)}", f"Doubled: {amount_text(doubled, 4)}"
            return Span(input_name(problem, swing.input), (halved, doubled), tips)

        ends = [size * end for each in found.swings for end in (each.halved, each.doubled, found.loss)]
        scale = Scale(title, size * found.loss, (min(ends), max(ends)), names=("Halved", "Doubled"))
        self.swings.display(scale, len(found.swings), span)

    def _pick(self, place: int, end: int) -> None:
        assert self.study is not None
        margin = self.study.found[self.rows[place].input]
        edge = (margin.low, margin.high)[end]
        assert edge is not None
        self._picked, self._visitor = (margin.input, end), self.study.successor(edge)
        self._show(self._visitor)

    def _filter(self) -> None:
        self.chart.scroller.setValue(0)
        self._return()

    def _return(self) -> None:
        self._picked = None
        self._hush()
        self._show(None)

    def _show(self, successor: Design | None) -> None:
        """Always by way of the design itself, so that the schematic highlights what differs from that."""
        assert self.study is not None
        self.document.select_design(self.study.design.design)
        if successor is not None:
            self.document.select_design(successor)

    def _adopt(self) -> None:
        if self.study is not None and self.study.better is not None:
            self.document.select_design(self.study.better)
