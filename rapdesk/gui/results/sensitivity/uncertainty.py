"""The distribution of the headline figure if all failure rates are wrong at once, and what the choice then loses."""

from collections.abc import Iterator

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from rapdesk.core.analysis.sensitivity.uncertainty import SAMPLES, USUAL_ERROR_FACTOR, Spread, Uncertainty
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.gui.plots.axis import LINEAR, LOG, Ruler, Spacing
from rapdesk.gui.plots.base import Plot, pen
from rapdesk.gui.plots.spans import Span, SpanAxis, SpanChart
from rapdesk.gui.results.sensitivity.page import UNSOLVED, StudyPage
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.widgets.basics import Chooser, Label, button
from rapdesk.gui.widgets.layouts import column, holding, row, split
from rapdesk.gui.widgets.theme import faded
from rapdesk.text import uncertainty as text
from rapdesk.text.labels import measure_label, part_name
from rapdesk.text.measures import words_of
from rapdesk.text.readings import reading_of

_BINS = 40
# Of the lines' names, which would otherwise overlap where the lines stand close together.
_MARK_HEIGHTS = 1, 1, 0.94, 0.88
# Amounts that span more than this ratio get a logarithmic axis.
_WIDEST_LINEAR = 30


class UncertaintyPage(StudyPage[Uncertainty]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        usual = f"{USUAL_ERROR_FACTOR:g}"
        notice = Label(
            f"No error factor is entered, so {usual} is assumed for every component: a rate may well be "
            f"{usual} times too high or too low.",
            "trial",
            wrap=True,
        )
        self.keep_factor = button(
            f"Enter {usual} for all", self._enter_factor, "Each part can then be given its own"
        )
        self.assumption = holding(row(notice, self.keep_factor, grow=notice))
        self.range, self.regret, self.average = (
            Label(role="heading", wrap=True),
            Label(wrap=True),
            Label(wrap=True),
        )
        self.adopt = button("Switch to that design", self._adopt, "Select the design that is best on average")
        self.measure = Chooser("Which figure to plot", lambda _: self.draw(), letters=14)
        self.plot, self.drivers = Plot("Distribution"), SpanChart("Uncertainty that matters most")
        self.plot.plotItem.vb.setMouseEnabled(False, False)
        self.plot.plotItem.hideButtons()
        title = Label("Whose uncertainty matters most", "heading", wrap=True)
        self._beside = holding(column(title, self.drivers, grow=self.drivers))
        charts = split((self.plot, 560), (self._beside, 340))
        self.setLayout(
            column(
                self.assumption,
                row(self.range, self.measure, grow=self.range),
                charts,
                self.regret,
                row(self.average, self.adopt, grow=self.average),
                self.summary,
                margin=3,
                grow=charts,
            )
        )

    def begin(self, design: Evaluation) -> tuple[Uncertainty, Iterator[object]]:
        seed = self.document.settings.seed
        study = Uncertainty(design, self.document.locks, SAMPLES, seed, USUAL_ERROR_FACTOR)
        self.measure.offer(text.measure_titles(design.problem).items(), study.headline)
        return study, study.steps()

    def notice(self, aspects: Aspect) -> None:
        if self.study is not None and self.study.seed != self.document.settings.seed:
            self._forget()
            self.invalidate()

    def draw(self) -> None:
        study = self.study
        self.assumption.setVisible(study is not None and study.assumed is not None)
        self.measure.setVisible(study is not None and self.measure.count() > 1)
        self._beside.setVisible(study is not None)
        self.adopt.setVisible(study is not None and study.advised is not None and study.advised.saving > 0)
        if study is None or study.figures is None:
            self.plot.say("Working…" if self.runner.busy else UNSOLVED)
            self.drivers.say("")
            for label in (self.range, self.regret, self.average, self.summary):
                label.say("")
            return
        self.range.say(
            f"{text.range_sentence(study, self.measure.value)} {text.floor_sentence(study)}".strip()
        )
        self.regret.say(text.regret_sentence(study))
        self.average.say(text.average_sentence(study))
        self.summary.say(f"{text.method_text(study, stopped=not self.runner.busy)} {text.FUZZY_CONTRAST}")
        self._draw_distribution(study, self.measure.value)
        self._draw_drivers(study)

    def _draw_distribution(self, study: Uncertainty, measure: str) -> None:
        plot, problem, losses = self.plot, study.design.problem, study.losses(measure)
        if np.ptp(losses) <= 1e-12 * losses.max():
            plot.say("The failure rates do not move this figure.")
            return
        is_chance, losses = measure == problem.main_measure, losses[losses > 0]
        ruler = LOG if losses.max() > _WIDEST_LINEAR * losses.min() else LINEAR
        if is_chance:
            ruler = Ruler(Spacing.LOG, reading_of(problem).failing_scale(losses))
        spread = Spread.of(losses)
        counts, edges = np.histogram(ruler.position(losses), _BINS)
        low, high = ruler.position(spread.p5), ruler.position(spread.p95)
        plot.begin(measure_label(problem, measure), "Draws", ruler)
        is_inside = (edges[1:] > low) & (edges[:-1] < high)
        brushes = [faded(plot.colours.accent, 0.75 if each else 0.3) for each in is_inside]
        plot.add(
            pg.BarGraphItem(
                x0=edges[:-1], x1=edges[1:], height=counts, brushes=brushes, pen=plot.colours.base
            )
        )
        marks = [
            ("5%", spread.p5),
            ("95%", spread.p95),
            ("As entered", study.design.single.figures.loss(measure)[0]),
        ]
        if is_chance and 0 < problem.floor < 1:
            marks.append((words_of(problem).floor, 1 - problem.floor))
        dashed = pen(plot.colours.text, 1, Qt.PenStyle.DashLine)
        for (name, loss), height in zip(marks, _MARK_HEIGHTS, strict=False):
            label = {"color": plot.colours.text, "position": height, "anchors": [(0, 0), (1, 0)]}
            plot.add(pg.InfiniteLine(float(ruler.position(loss)), 90, dashed, label=name, labelOpts=label))
        # Bands have their names at the foot.
        foot = 0.09 * counts.max() if ruler.scale and ruler.scale.bands else 0
        plot.plotItem.setYRange(-foot, 1.3 * counts.max(), padding=0)

    def _draw_drivers(self, study: Uncertainty) -> None:
        problem = study.design.problem
        drivers = study.drivers(self.measure.value)
        if not drivers:
            self.drivers.say("None stands out.")
            return

        def span(place: int) -> Span:
            subsystem, component, share = drivers[place]
            caption = f"{part_name(problem, subsystem, component)}: {share:.0%}"
            return Span(caption, (0, 100 * share), ("", ""))

        self.drivers.display(SpanAxis("Share of the spread (%)", 0, (0, 100)), len(drivers), span)

    def _enter_factor(self) -> None:
        self.document.edit(
            "Enter an error factor", self.document.entered.changed(error_factor=USUAL_ERROR_FACTOR)
        )

    def _adopt(self) -> None:
        if self.study is not None and self.study.advised is not None:
            self.document.select_design(self.study.advised.design.design)
