"""The next step that would do most: a unit, a train, a spare for the shelf, a shorter test interval or another vote."""

from rapdesk.core.analysis.next_steps import Addition, best_additions
from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.decisions import VOTE
from rapdesk.core.model.problem import LIFE_CYCLE_COST, Problem
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, button
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import column, row
from rapdesk.text.labels import (
    amount_text,
    choice_text,
    decision_phrase,
    has_life_cycle_cost,
    listed,
    measure_label,
    part_name,
)
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import reading_of

_MOST_ADDITIONS = 30
_MOST_NAMED = 3
_PRICE_HELP = (
    "The purchase, and the change in the costs of running, tests, repairs and trips over the service life"
)


def _additions(design: Evaluation) -> Steps[list[Addition]]:
    return (yield from best_additions(design))[:_MOST_ADDITIONS]


class NextUnitPanel(Panel):
    lag_ms = 0

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION)
        self.table, self.outcome = Grid("Best next step"), Label(role="muted", wrap=True, scale=0.92)
        self.add = button("Take step", self._add, "Make the selected change to the design")
        self.additions: list[Addition] = []
        self._runner = Runner(self)
        self._runner.finished.connect(self._show)
        self.table.activated.connect(lambda: self._add())
        self.table.selectionModel().currentRowChanged.connect(self._describe)
        self.setLayout(column(self.table, row(self.outcome, self.add, grow=self.outcome), grow=self.table))

    def notice(self, aspects: Aspect) -> None:
        if Aspect.SELECTION in aspects:
            self.additions = []
            self._runner.drop()

    def refresh(self) -> None:
        if design := self.document.selected:
            self._runner.start(_additions(design))

    @property
    def _current(self) -> Addition | None:
        return self.additions[max(self.table.currentIndex().row(), 0)] if self.additions else None

    def _show(self, additions: list[Addition]) -> None:
        self.additions, design = additions, self.document.selected
        if design is None:
            return
        problem, reading = design.problem, reading_of(design.problem)
        resource = additions[0].resource if additions else ""
        scale = reading.share_scale(design.unreliability)
        pays = has_life_cycle_cost(problem)
        headers: list[str | Cell] = [
            "Step",
            Cell(f"Saves ({scale.unit})", help=f"How much of the system's {reading.words.blame} it removes"),
            Cell(measure_label(problem, resource), help=_PRICE_HELP if pays else "") if resource else "Units",
            Cell("Fits", help="Whether the limits still hold"),
            Cell("Pays", help="Whether the step lowers the life-cycle cost")
            if pays
            else Cell(f"Per {resource or 'unit'}", help="The gain for each unit of that resource"),
        ]
        rows: list[list[str | Cell]] = [
            [
                _step_text(problem, each),
                scale.text(each.gain, 2),
                amount_text(each.price, 4),
                _yes_or_no(each.fits),
                _yes_or_no(each.saving > 0) if pays else scale.text(each.gain_per_price, 2),
            ]
            for each in additions
        ]
        self.table.display(headers, rows, widest=330)
        self.add.setEnabled(bool(additions))
        self._describe()

    def _describe(self) -> None:
        addition = self._current
        self.outcome.setText(
            _outcome_text(self.document.problem, addition)
            if addition
            else "No further step is allowed that would help."
        )

    def _add(self) -> None:
        if self.document.selected and (addition := self._current):
            self.document.edit_design(addition.applied_to(self.document.selected.design))


def _step_text(problem: Problem, step: Addition) -> str:
    choice = step.choice
    if step.along:
        return f"Build {listed([each.name for each in (choice, *step.along)], _MOST_NAMED)}"
    if step.decision is not None:
        return f"{choice.name} {decision_phrase(choice, step.decision, problem.time_unit)}"
    vote = f", {decision_phrase(choice, VOTE, problem.time_unit)}" if VOTE in choice.decided else ""
    return f"Add {part_name(problem, choice.name, step.component)}{vote}"


def _yes_or_no(holds: bool) -> Cell:
    return Cell("yes") if holds else Cell("no", "muted")


def _outcome_text(problem: Problem, addition: Addition) -> str:
    choices = (addition.choice, *addition.along)[:_MOST_NAMED]
    text = " ".join(f"{each.name} would be {choice_text(each, problem.time_unit)}." for each in choices)
    if has_life_cycle_cost(problem):
        change = "falls" if addition.saving > 0 else "rises"
        amount = measure_amount_text(problem, LIFE_CYCLE_COST, abs(addition.saving), 3)
        text += f" Life-cycle cost {change} by {amount}."
    return text
