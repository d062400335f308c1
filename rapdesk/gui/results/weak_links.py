"""Which subsystems fail the system, and where the next unit would do most."""

from collections.abc import Iterator

from rapdesk.core.analysis.importance import Addition, best_additions, importance
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.charts import draw_ranking
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, button, message_label
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import column, holding, row, split
from rapdesk.text.labels import amount_text, chance_text, measure_label

_MEASURES = [("criticality", "Share of failures (criticality)"), ("birnbaum", "Leverage (Birnbaum)")]
_MEASURE_HELP = (
    "Criticality: the share of system failures that mending this subsystem alone would undo.\n"
    "Birnbaum: how much system reliability rises for each rise in the subsystem's."
)
_MOST_BARS, _MOST_ADDITIONS = 10, 30


def _additions(design: Evaluation) -> Iterator[list[Addition]]:
    yield best_additions(design)[:_MOST_ADDITIONS]


class WeakLinksPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION)
        self.measure = Chooser(_MEASURE_HELP, lambda _: self.invalidate(), _MEASURES, letters=10)
        self.plot, self.table, self._none = Plot("Weak links"), Grid("Best next unit"), message_label("muted")
        self.add = button("Add", self._add, "Add the selected unit to the design")
        self.additions: list[Addition] = []
        self.ranking: list[str] = []
        self._runner = Runner(self)
        self._runner.finished.connect(self._show_additions)
        self.table.activated.connect(lambda: self._add())
        title = Label("Best next unit", "heading")
        self._next = holding(
            column(row(title, self.add, grow=title), self.table, self._none, grow=self.table)
        )
        self.setLayout(
            column(split((holding(column(self.measure, self.plot)), 295), (self._next, 380)), margin=3)
        )

    def notice(self, aspects: Aspect) -> None:
        if Aspect.SELECTION in aspects:
            self.additions = []
            self._runner.drop()

    def refresh(self) -> None:
        design = self.document.selected
        self.measure.setVisible(design is not None)
        self._next.setVisible(design is not None)
        if design is None:
            self.plot.say("Solve, or enter a design, to see its weak links.")
            return
        names, is_share = design.problem.subsystem_names, self.measure.value == "criticality"
        values = getattr(importance(design), self.measure.value) * (100 if is_share else 1)
        order = draw_ranking(
            self.plot,
            "% of system failures" if is_share else "Birnbaum importance",
            names,
            values,
            _MOST_BARS,
        )
        self.ranking = [names[place] for place in order]
        self._runner.start(_additions(design))

    def _show_additions(self, additions: list[Addition]) -> None:
        self.additions, problem = additions, self.document.problem
        resource = self.additions[0].resource if self.additions else ""
        price = measure_label(problem, resource) if resource else "Units"
        self.table.display(
            [
                "Unit",
                Cell("Gain", help="Rise in system reliability"),
                price,
                Cell("Fits", help="Whether the limits still hold"),
                Cell(f"Per {resource or 'unit'}", help="The gain for each unit of that resource"),
            ],
            [
                [
                    f"{each.choice.name}: {each.component}",
                    chance_text(each.gain, 2),
                    amount_text(each.price, 4),
                    "yes" if each.fits else Cell("no", "muted"),
                    chance_text(each.gain_per_price, 2),
                ]
                for each in self.additions
            ],
            widest=150,
        )
        self.add.setEnabled(bool(self.additions))
        self._none.say("" if self.additions else "No further unit is allowed that would help.")

    def _add(self) -> None:
        if self.document.selected and self.additions:
            choice = self.additions[max(self.table.currentIndex().row(), 0)].choice
            self.document.edit_design(self.document.selected.design.with_choice(choice))
