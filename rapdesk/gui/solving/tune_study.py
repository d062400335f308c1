"""Finding a method's best settings by a designed experiment."""

from collections.abc import Iterator
from itertools import combinations
from typing import cast

from PySide6.QtCore import QRectF
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QWidget

from rapdesk.core.analysis.tuning import Tuning, tune
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.registry import METHODS
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.charts import draw_contours
from rapdesk.gui.solving.study import Study, show_anova
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import Chooser, Label, button, spin_box, tip
from rapdesk.gui.widgets.grid import Grid
from rapdesk.gui.widgets.layouts import column, row
from rapdesk.text.studies import fitted_range_text, objections_text, tuning_verdict

_INTRODUCTION = (
    "Runs the method at 19 combinations of its three main settings (a face-centred central composite design) "
    "and fits a surface to the results. Short runs show the differences best."
)


class TuneStudy(Study):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Tune a method", _INTRODUCTION)
        self._methods = [
            each for each in METHODS.values() if any(setting.study for setting in each.parameters)
        ]
        self.method = Chooser("Method", items=[(each.key, each.title) for each in self._methods], letters=18)
        self.method.choose(document.settings.solver)
        self.greyed_out = Label(role="muted", wrap=True)
        self.replicates = spin_box("Runs at each combination", 1, 50, 3, " replicates")
        self.anova, self.maps = Grid("Analysis of variance"), [Plot("Contours") for _ in range(3)]
        self.apply = button("Use these settings", self._apply)
        self._key = Label(role="muted", wrap=True)
        self.tuning: Tuning | None = None
        results = row(
            self.anova,
            column(self._key, row(*self.maps[:2]), row(self.maps[2], column(None, self.apply, None))),
        )
        # On a small screen the maps give way, so that the table's last column, p, stays in sight.
        for each in self.maps:
            each.setMinimumWidth(150)
        results.setStretch(0, 5)
        results.setStretch(1, 3)
        self.outcome.setLayout(results)
        controls = row(
            self.method, self.replicates, self.effort, self.start, self.progress, grow=self.progress
        )
        self.setLayout(
            column(
                controls,
                self.greyed_out,
                self.errors,
                self.conclusion,
                self.outcome,
                margin=10,
                grow=self.outcome,
            )
        )

    def suit(self, problem: Problem) -> None:
        objections = [each.objection(problem) for each in self._methods]
        items = cast(QStandardItemModel, self.method.model())
        for place, objection in enumerate(objections):
            items.item(place).setEnabled(not objection)
            items.item(place).setToolTip(tip(objection or ""))
        if objections[self.method.currentIndex()]:
            self.method.setCurrentIndex(objections.index(None))
        self.greyed_out.say(objections_text(self._methods, problem))

    def work(self) -> Iterator[float]:
        document = self.document
        settings = document.settings.changed(solver=self.method.value)
        return tune(
            document.problem, settings, document.locks, self.replicates.value(), self.effort.value() / 100
        )

    def show_outcome(self, outcome: Tuning) -> None:
        self.tuning, problem, best = outcome, outcome.problem, outcome.best
        self.conclusion.setText(tuning_verdict(outcome))
        anova = outcome.surface.anova()
        # If every run was equal, contours would show only rounding errors, and no setting is best.
        has_differences = anova[0].p is not None
        results: list[QWidget] = [self.anova, self._key, self.apply, *self.maps]
        for widget in results:
            widget.setVisible(has_differences)
        if not has_differences:
            return
        show_anova(self.anova, anova)
        pairs = list(combinations(range(len(outcome.factors)), 2))
        slices = [outcome.surface.slice(*pair) for pair in pairs]
        levels = min(each.min() for each in slices), max(each.max() for each in slices)
        self._key.setText(fitted_range_text(problem, *levels))
        for plot, pair, heights in zip(self.maps, pairs, slices, strict=False):
            across, up = (outcome.factors[place] for place in pair)
            (left, right), (bottom, top) = across.study or (0, 1), up.study or (0, 1)
            draw_contours(
                plot,
                (across.label, up.label),
                heights,
                QRectF(left, bottom, right - left, top - bottom),
                (best[across.key], best[up.key]),
                levels,
            )

    def _apply(self) -> None:
        if tuning := self.tuning:
            self.document.set_settings(
                self.document.settings.with_parameters(tuning.method, tuning.best).changed(
                    solver=tuning.method
                )
            )
            self.accept()
