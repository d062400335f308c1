"""Each input's margin and what is at stake, beside a tornado of the headline figure."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDoubleSpinBox

from rapdesk.core.analysis.sensitivity.findings import Edge, Margin
from rapdesk.core.analysis.sensitivity.inputs import Input
from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.analysis.sensitivity.tornado import Tornado
from rapdesk.core.analysis.sensitivity.variants import DOUBT
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.gui.plots.axis import LOG
from rapdesk.gui.plots.spans import Span, SpanAxis, SpanChart
from rapdesk.gui.results.sensitivity.page import UNSOLVED, StudyPage
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.widgets.basics import Chooser, Label, button, tick_box, tip
from rapdesk.gui.widgets.layouts import STRETCH, column, holding, row, split
from rapdesk.text import margins as text
from rapdesk.text.labels import amount_text, measure_label
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.readings import ODDS, reading_of

_FACTORS = SpanAxis("Times the figure entered", 0, (-1, 1), LOG)
# By whether an input is a price or a use.
_KINDS = [((False, True), "All inputs"), ((False,), "Reliability data"), ((True,), "Prices and uses")]


class MarginsPage(StudyPage[Margins]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.tornado: Tornado | None = None
        self.rows: list[Margin] = []
        self._picked: tuple[Input, int] | None = None
        self._told: Edge | None = None
        self.verdict, self.sentence = Label(role="heading", wrap=True), Label(wrap=True)
        self.chart, self.swings = SpanChart("Margins"), SpanChart("Tornado")
        self.chart.picked.connect(self._pick)
        self.other = button("", self._adopt)
        self.kind = Chooser("Which inputs to list", lambda _: self._filter(), _KINDS, letters=12)
        self.everything = tick_box(
            "List those too", lambda _: self._filter(), "Also list the negligible inputs"
        )
        self.negligible = QDoubleSpinBox(suffix="%", maximum=100, singleStep=0.5)
        self.negligible.setValue(100 * document.review.negligible)
        self.negligible.setAccessibleName("Negligible loss")
        self.negligible.setToolTip(
            tip(
                f"The share of the goal that is not worth a warning, if an input is wrong by a factor of {DOUBT}"
            )
        )
        self.negligible.setKeyboardTracking(False)
        self.negligible.valueChanged.connect(self._set_negligible)
        self._controls = holding(
            row("Negligible: up to", self.negligible, self.everything, STRETCH, self.kind)
        )
        title = Label("Data worth improving", "heading", wrap=True)
        title.setMinimumHeight(self.kind.sizeHint().height())
        self._beside = holding(column(title, self.swings, grow=self.swings))
        charts = split(
            (holding(column(self._controls, self.chart, grow=self.chart)), 560), (self._beside, 340)
        )
        explanation = row(self.sentence, self.other, grow=self.sentence)
        self.setLayout(column(self.verdict, charts, explanation, self.summary, margin=3, grow=charts))

    def begin(self, design: Evaluation) -> tuple[Margins, Iterator[object]]:
        study, tornado = Margins(design, self.document.locks), Tornado()
        self.tornado, self._picked = tornado, None

        def work() -> Iterator[None]:
            yield from tornado.steps(study.question)
            yield from study.steps()

        return study, work()

    def notice(self, aspects: Aspect) -> None:
        """An undo, or another project, may bring another threshold."""
        percent = round(100 * self.document.review.negligible, self.negligible.decimals())
        if percent != self.negligible.value():
            with QSignalBlocker(self.negligible):
                self.negligible.setValue(percent)
            self._picked = None
            if Aspect.PROBLEM not in aspects:
                self.invalidate()

    def draw(self) -> None:
        study = self.study
        for widget in (self._beside, self._controls):
            widget.setVisible(study is not None)
        if study is None or self.tornado is None or not self.has_news:
            self.chart.say("Working…" if self.runner.busy else UNSOLVED)
            self.swings.say("")
            self.verdict.say("")
            self.summary.say("")
            self._tell(None, None)
            return
        negligible = self.document.review.negligible
        self.verdict.say(text.margins_verdict(study, negligible, stopped=not self.runner.busy))
        self.summary.say(text.margins_basis(study))
        self._draw_margins(study, negligible)
        self._draw_tornado(study, self.tornado)

    def _draw_margins(self, study: Margins, negligible: float) -> None:
        problem = study.design.problem
        rows = self.rows = [
            margin
            for margin in text.ranked_margins(study)
            if margin.nearest
            and margin.input.is_amount in self.kind.value
            and (self.everything.isChecked() or margin.matters(negligible))
        ]
        if not rows:
            settled = "None of these alone matters." if study.is_best else "No margins"
            self.chart.say("Working…" if self.runner.busy else settled)
            self._tell(None, None)
            return

        def span(place: int) -> Span:
            figure = rows[place].input
            # The bar ends at a held edge too.
            low, high = study.found[figure].low, study.found[figure].high
            tips = [
                f"Until {text.change_clause(problem, figure, each.factor)}" if each else ""
                for each in (low, high)
            ]
            ends = math.log10(low.factor) if low else -1, math.log10(high.factor) if high else 1
            return Span(text.margin_caption(study, rows[place]), ends, (tips[0], tips[1]))

        margin, edge, marked = rows[0], rows[0].costly, None
        if self._picked is not None:
            figure, end = self._picked
            margin = study.found[figure]
            edge, marked = (margin.low, margin.high)[end], ([each.input for each in rows].index(figure), end)
        self.chart.display(_FACTORS, len(rows), span, marked)
        if self._picked is not None or not self.runner.busy:
            self._tell(margin, edge)

    def _tell(self, margin: Margin | None, edge: Edge | None) -> None:
        study = self.study
        if study is None or margin is None or edge is None:
            self.sentence.say("")
        elif edge is not self._told:
            self.sentence.say(text.margin_sentences(study, margin, edge))
        self._told = edge
        is_beaten = study is not None and study.better is not None
        self.other.setText("Show the better one" if is_beaten else "Switch to that design")
        self.other.setVisible(is_beaten or (edge is not None and bool(edge.changes)))

    def _draw_tornado(self, study: Margins, tornado: Tornado) -> None:
        problem, swings = study.design.problem, tornado.swings
        if not swings:
            self.swings.say("Working…" if swings is None else "No input moves it.")
            return
        size, title = 1.0, measure_label(problem, tornado.measure)
        if tornado.measure == problem.main_measure:
            reading = reading_of(problem).failing_scale([tornado.loss])
            size, title = (
                reading.factor,
                capitalised(words_of(problem).failure) if reading is ODDS else reading.label,
            )

        def span(place: int) -> Span:
            halved, doubled = size * swings[place].halved, size * swings[place].doubled
            tips = f"Halved: {amount_text(halved, 4)}", f"Doubled: {amount_text(doubled, 4)}"
            return Span(text.input_name(problem, swings[place].input), (halved, doubled), tips)

        ends = [size * end for each in swings for end in (each.halved, each.doubled, tornado.loss)]
        scale = SpanAxis(title, size * tornado.loss, (min(ends), max(ends)), names=("Halved", "Doubled"))
        self.swings.display(scale, len(swings), span)

    def _pick(self, place: int, end: int) -> None:
        self._picked = self.rows[place].input, end
        self.draw()

    def _set_negligible(self, percent: float) -> None:
        review = self.document.review.changed(negligible=round(percent / 100, 6))
        self.document.set_review(review, "Change what is negligible")
        self._filter()

    def _filter(self) -> None:
        self._picked = None
        self.chart.scroller.setValue(0)
        self.draw()

    def _adopt(self) -> None:
        assert self.study is not None
        design = self.study.better if self._told is None else self.study.successor(self._told)
        if design is not None:
            self.document.select_design(design)
