"""The pay-off table, and the compromises for several weights and norms."""

import math
import re

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QWidget

from rapdesk.core.analysis.compromise import SweepRow, Tradeoffs, usual_weight_sets
from rapdesk.core.arrays import Floats
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import Label, message_label
from rapdesk.gui.widgets.fields import Field
from rapdesk.gui.widgets.grid import Cell, Grid, Index
from rapdesk.gui.widgets.layouts import column, row
from rapdesk.text.figures import FigureColumn, figure_columns
from rapdesk.text.labels import choice_text, goal_text, value_text
from rapdesk.text.numbers import parse_typed

_SCORE_HELP = "Distance from the best of these rows, each goal scaled from 0 to 1 over those not dominated"


class CompromiseTables(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compromise tables")
        self._document, errors = document, message_label()
        self._tradeoffs: Tradeoffs | None = None
        self._goals: list[FigureColumn] = []
        self.rows: list[SweepRow] = []
        self.payoff, self.sweep, self.best = (
            Grid("Pay-off table"),
            Grid("Sweep over weights"),
            Label(role="good", wrap=True),
        )
        self.weights = Field(
            "Weight sets",
            self._sweep,
            errors,
            "One weight a goal with spaces between, and a semicolon after each set",
        )
        self.sweep.clicked.connect(self._select)
        self.sweep.activated.connect(self._select)
        sweep = (
            Label("Sweep over weights and norms", "heading"),
            row("Weight sets", self.weights),
            errors,
            self.sweep,
            self.best,
        )
        self.setLayout(
            column(Label("Pay-off table", "heading"), self.payoff, *sweep, margin=10, grow=self.sweep)
        )
        self.resize(QSize(980, 640).boundedTo(self.screen().availableSize() * 0.92))

    def display(self, tradeoffs: Tradeoffs) -> None:
        self._tradeoffs, problem = tradeoffs, tradeoffs.front.problem
        self._goals = figure_columns(tradeoffs.front.figures)[: len(problem.objectives)]
        names = [f"Best: {goal_text(each, problem)}" for each in problem.objectives]
        rows = [
            [name, *self._design_figures(at)] for name, at in zip(names, tradeoffs.payoff_rows, strict=True)
        ]
        rows += [
            [name, *self._figures(point.values, point.losses)]
            for name, point in (("Ideal", tradeoffs.ideal), ("Nadir", tradeoffs.nadir))
        ]
        self.payoff.display(["", *(each.label for each in self._goals)], rows)
        self.payoff.setFixedHeight((len(rows) + 1) * self.payoff.verticalHeader().defaultSectionSize() + 6)
        self.weights.display(
            "; ".join(
                " ".join(f"{weight:g}" for weight in each)
                for each in usual_weight_sets(len(problem.objectives))
            )
        )
        self._sweep(self.weights.text())

    def _figures(self, values: Floats, losses: Floats) -> list[str]:
        assert self._tradeoffs is not None
        problem = self._tradeoffs.front.problem
        return [
            goal.scale.text(loss, 5) if goal.scale else value_text(problem, goal.measure, value, loss, 6)
            for goal, value, loss in zip(self._goals, values, losses, strict=True)
        ]

    def _design_figures(self, place: int) -> list[str]:
        assert self._tradeoffs is not None
        return self._figures(self._tradeoffs.values[:, place], self._tradeoffs.losses[:, place])

    def _sweep(self, text: str) -> None:
        assert self._tradeoffs is not None
        front = self._tradeoffs.front
        sets = [
            [parse_typed(weight) for weight in re.split(r",?\s+", each.strip())]
            for each in text.split(";")
            if each.strip()
        ]
        self.rows = self._tradeoffs.sweep(sets or [[]])
        lines = []
        for each in self.rows:
            note = "dominated" if each.dominated else "best compromise" * each.best
            texts = [
                " ".join(f"{weight:g}" for weight in each.weights),
                "L∞" if math.isinf(each.norm) else f"L{each.norm:g}",
                str(each.row + 1),
            ]
            texts += [
                *self._design_figures(each.row),
                f"{each.distance:.4f}",
                "" if each.dominated else f"{each.score:.4f}",
                note,
            ]
            choices = front.design(each.row).subsystems[:20]
            texts.append("; ".join(choice_text(choice, front.problem.time_unit) for choice in choices))
            lines.append([Cell(text, "muted" if each.dominated else "best" * each.best) for text in texts])
        goals = [each.label for each in self._goals]
        self.sweep.display(
            [
                "Weights",
                "Norm",
                "Design",
                *goals,
                "Distance",
                Cell("L2 score", help=_SCORE_HELP),
                "Verdict",
                "Choices",
            ],
            lines,
            widest=500,
        )
        best, beaten = (
            next(each for each in self.rows if each.best),
            sum(each.dominated for each in self.rows),
        )
        self.best.setText(
            f"The best compromise is design {best.row + 1}, with the least L2 score ({best.score:.4f}). "
            f"Dominated rows: {beaten or 'none'}."
        )

    def _select(self, index: Index) -> None:
        if self._tradeoffs is not None:
            self._document.select_design(self._tradeoffs.front.design(self.rows[index.row()].row))
