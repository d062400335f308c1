"""Comparing methods over seeds and, if wanted, over a range of one limit."""

from collections.abc import Iterator

from PySide6.QtWidgets import QCheckBox, QWidget

from rapdesk.core.analysis.comparison import Comparison, MethodSummary, compare
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.registry import METHODS, method_title
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.charts import draw_boxes
from rapdesk.gui.solving.range_picker import RangePicker
from rapdesk.gui.solving.study import Study, show_anova
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import Label, spin_box, tip
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import STRETCH, column, row
from rapdesk.text.labels import amount_text, exact_text, seconds_text
from rapdesk.text.studies import (
    comparison_verdict,
    objections_text,
    reference_name,
    response_name,
    response_text,
    shortfall_meaning,
)

_INTRODUCTION = (
    "Runs each ticked method with several seeds, and tests whether their results differ by more than chance."
)


class CompareStudy(Study):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Compare methods", _INTRODUCTION)
        self.methods = {key: QCheckBox(method.title) for key, method in METHODS.items()}
        for key in ("ga", "sa"):
            self.methods[key].setChecked(True)
        self.greyed_out, self.meaning = Label(role="muted", wrap=True), Label(role="muted", wrap=True)
        self.seeds = spin_box("Runs of each method", 1, 200, 10, " seeds")
        self.range = RangePicker(steps=33, limits_only=True)
        self.table, self.anova, self.boxes = (
            Grid("Results"),
            Grid("One-way analysis of variance"),
            Plot("Box plot"),
        )
        self.anova.setFixedHeight(5 * self.anova.verticalHeader().defaultSectionSize())
        tables = column(
            self.table,
            self.meaning,
            Label("Could the differences be chance? (analysis of variance)", "heading"),
            self.anova,
            grow=self.table,
        )
        results = row(tables, self.boxes)
        results.setStretch(0, 5)
        results.setStretch(1, 3)
        self.outcome.setLayout(results)
        controls = row(self.seeds, self.effort, self.range, self.start, self.progress, grow=self.progress)
        self.setLayout(
            column(
                row(*self.methods.values(), STRETCH),
                self.greyed_out,
                controls,
                self.errors,
                self.conclusion,
                self.outcome,
                margin=10,
                grow=self.outcome,
            )
        )

    def suit(self, problem: Problem) -> None:
        self.range.display(problem)
        objections = {key: method.objection(problem) for key, method in METHODS.items()}
        unsuited = any(objections[key] and box.isChecked() for key, box in self.methods.items())
        for key, box in self.methods.items():
            box.setEnabled(not objections[key])
            box.setChecked(not objections[key] and (unsuited or box.isChecked()))
            box.setToolTip(tip(objections[key] or METHODS[key].summary))
        self.greyed_out.say(objections_text(METHODS.values(), problem))

    def work(self) -> Iterator[float]:
        document, methods = self.document, [key for key, box in self.methods.items() if box.isChecked()]
        if not methods:
            raise RapDeskError("Tick at least one method.")
        limits = None if self.range.dial is None else (self.range.dial.setting[1], self.range.values())
        return compare(
            document.problem,
            document.settings,
            document.locks,
            methods,
            self.seeds.value(),
            self.effort.value() / 100,
            limits,
        )

    def show_outcome(self, outcome: Comparison) -> None:
        problem, ranged = outcome.problem, outcome.summaries[0].limit is not None

        bests = [each.losses.min() for each in outcome.summaries if len(each.losses)]

        def cells(each: MethodSummary) -> list[str | Cell]:
            figures: list[str | Cell] = ["–"] * 4
            if len(each.losses):
                figures = [
                    response_text(problem, each.losses.min(), bests),
                    response_text(problem, each.losses.mean(), bests),
                ]
                scatter = each.deviation / (abs(each.losses.mean()) or 1)
                figures += [
                    Cell(f"{scatter:.2%}", help=f"Standard deviation {amount_text(each.deviation, 3)}"),
                    f"{each.gaps.mean():.2%}",
                ]
            return [
                *[exact_text(each.limit or 0)] * ranged,
                method_title(each.method),
                *figures,
                seconds_text(each.seconds),
                f"{len(each.losses)} of {each.runs}",
            ]

        name = response_name(problem)
        headers: list[str | Cell] = [
            "Method",
            Cell("Best", help=name),
            Cell("Mean", help=name),
            Cell(
                "Scatter",
                help="Standard deviation between the runs, as a share of their mean. "
                "For a reliability or an availability, it is that of the chance of failing.",
            ),
            Cell("Worse by", help="On average over the runs"),
            "Time",
            "Feasible",
        ]
        self.table.display([*["Limit"] * ranged, *headers], [cells(each) for each in outcome.summaries])
        show_anova(self.anova, outcome.anova)
        if outcome.gaps:
            draw_boxes(
                self.boxes,
                f"Worse than the {reference_name(outcome)} by (%)",
                {key.upper(): 100 * gaps for key, gaps in outcome.gaps.items()},
            )
        else:
            self.boxes.say("No run found a feasible design.")
        self.meaning.setText(shortfall_meaning(outcome))
        self.conclusion.setText(comparison_verdict(outcome))
