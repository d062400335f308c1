"""The selected design: its standing and doubts, the goal's figure, the decision, and the other figures."""

from collections.abc import Sequence
from contextlib import suppress

from PySide6.QtWidgets import QWidget

from rapdesk.core.arrays import Steps, complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation, evaluate
from rapdesk.core.model.design import Kept
from rapdesk.core.model.problem import LIFE_CYCLE_COST
from rapdesk.gui.plots.cost_bar import CostBar
from rapdesk.gui.plots.triangles import Triangles
from rapdesk.gui.results.doubt_list import DoubtList
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.panel import role_of
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, message_label, set_role, shortened, tip
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, holding, row
from rapdesk.gui.widgets.meter import Meter
from rapdesk.text.decision import decision_steps, headline
from rapdesk.text.doubts import with_doubt_count
from rapdesk.text.figures import DesignFigure, amount_line, chance_lines, outage_lines
from rapdesk.text.labels import has_life_cycle_cost, measure_unit, shown_measures
from rapdesk.text.repair import cost_parts, discounting_text, period_text
from rapdesk.text.verdicts import is_vouched_for, standing_text, telling_digits

_MOST_DIGITS = 4
_MOST_DECIDED_AT_ONCE = 30


class FigureLines(QWidget):
    """A name and a figure a line, with a meter under each one that has a limit."""

    def __init__(self, scale: float) -> None:
        super().__init__()
        self._scale = scale
        self.labels: dict[str, Label] = {}
        self.meters: dict[str, Meter] = {}
        self._lines = column()
        self._lines.setSpacing(2)
        self.setLayout(self._lines)

    def display(self, figures: list[DesignFigure], shares: dict[str, float]) -> None:
        """`shares` has, by label, how much of its limit a figure takes."""
        if [each.label for each in figures] != list(self.labels):
            clear_layout(self._lines)
            self.labels = {each.label: Label(scale=self._scale) for each in figures}
            self.meters = {each.label: Meter() for each in figures}
            for name, label in self.labels.items():
                self._lines.addLayout(
                    row(Label(shortened(name, 22), "muted", scale=self._scale), STRETCH, label)
                )
                self._lines.addWidget(self.meters[name])
        for each in figures:
            label, meter = self.labels[each.label], self.meters[each.label]
            fits = each.limit and len(each.text) + len(each.limit) < 24
            label.setText(f"{each.text} of {each.limit}" if fits else shortened(each.text, 26))
            label.setToolTip(tip(f"{each.exact}\nLimit: {each.limit}" if each.limit else each.exact))
            label.setAccessibleName(f"{each.label} {label.text()}")
            set_role(label, "bad" if each.is_broken else "")
            meter.setVisible(each.label in shares)
            meter.display(shares.get(each.label, 0), each.is_broken)


def _decision(design: Evaluation, shortlist: Sequence[Kept]) -> Steps[str]:
    baseline, name = None, ""
    for kept in shortlist:
        if kept.baseline:
            with suppress(RapDeskError):
                baseline, name = evaluate(design.problem, kept.design), kept.name
    return shortened((yield from decision_steps(design, baseline, name)), 600)


class DecisionSentence(Panel):
    """It evaluates a second design, and so follows the headline. For a large system a worker does that."""

    lag_ms = 0

    def __init__(self, document: Document, scale: float) -> None:
        super().__init__(document, Aspect.SELECTION | Aspect.SHORTLIST)
        self.sentence = Label(wrap=True, scale=scale)
        self._runner = Runner(self)
        self._runner.finished.connect(lambda text: self.sentence.say(text, ""))
        self.setLayout(column(self.sentence))

    def refresh(self) -> None:
        self._runner.drop()
        if (design := self.document.selected) is None:
            return
        steps = _decision(design, self.document.shortlist)
        if len(design.problem.subsystems) <= _MOST_DECIDED_AT_ONCE:
            self.sentence.say(complete(steps), "")
        else:
            self.sentence.say("Comparing…", "muted")
            self._runner.start(steps)


class Summary(Panel):
    def __init__(self, document: Document, solver: Solver, scale: float = 1) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SELECTION | Aspect.RUNS | Aspect.LOCKS)
        self._solver = solver
        self.title = Label(role="muted", wrap=True, scale=scale)
        self.headline = Label(role="heading", scale=1.8 * scale)
        self.aside = Label(role="muted", wrap=True, scale=0.92 * scale)
        self.margin = Label(wrap=True, scale=scale)
        self.remark = Label(wrap=True, scale=0.92 * scale)
        self.discounting = Label(role="muted", wrap=True, scale=0.9 * scale)
        self.standing = Label(wrap=True, scale=scale)
        self.doubts = DoubtList(document, solver, scale)
        self.decision = DecisionSentence(document, scale)
        self.figures = FigureLines(scale)
        self.cost_bar = CostBar(scale)
        self.triangles = Triangles()
        self._empty = message_label("muted")
        top = column(self.title, self.headline, self.aside, self.margin, self.remark, self.standing)
        top.setSpacing(3)
        self._top = holding(top)
        self._rest = holding(
            column(self.decision, self.figures, self.cost_bar, self.discounting, self.triangles)
        )
        self.setLayout(column(self._empty, self._top, self.doubts, self._rest))
        solver.changed.connect(self._show_standing)

    def refresh(self) -> None:
        document, design = self.document, self.document.selected
        self._top.setVisible(design is not None)
        self._rest.setVisible(design is not None)
        self.doubts.refresh()
        if design is None:
            self._empty.say(
                "The last design no longer fits the problem." if document.wanted else "No design yet."
            )
            return
        self._empty.say("")
        found = None if document.run is None else document.run.found
        digits = 3 if found is None else telling_digits(found.figures.unreliability, design.unreliability)
        self._show_figures(design, min(digits, _MOST_DIGITS))
        self._show_standing()
        parts = cost_parts(design)
        self.cost_bar.setVisible(bool(parts))
        self.cost_bar.display(parts, measure_unit(design.problem, LIFE_CYCLE_COST))
        self.triangles.setVisible(bool(design.problem.fuzzy_spread))
        if design.problem.fuzzy_spread:
            self.triangles.display(design)

    def _show_figures(self, design: Evaluation, digits: int) -> None:
        problem, top = design.problem, headline(design, digits)
        self.title.setText(shortened(top.title, 80))
        self.headline.setText(shortened(top.figure, 22))
        self.headline.setToolTip(tip(top.exact))
        self.headline.setAccessibleName(f"{top.title}: {top.figure}")
        self.aside.say(top.aside)
        self.margin.say(top.margin, "bad" if problem.main_measure in design.broken else "")
        self.remark.say(top.remark)
        # What the headline has said is not said again.
        lines = [] if top.measure == problem.main_measure else chance_lines(design, [design], digits)[:2]
        lines += outage_lines([design])[0]
        limits, shares = problem.summed_limits, {}
        # The life-cycle cost comes last, above the bar that splits it.
        for name in sorted(shown_measures(problem)[1:], key=lambda each: each == LIFE_CYCLE_COST):
            line, limit = amount_line(design, name), limits.get(name)
            if limit is not None:
                shares[line.label] = design.value(name) / limit if limit else 1
            if name != top.measure or limit is not None or name == LIFE_CYCLE_COST:
                lines.append(line)
        is_costed = has_life_cycle_cost(problem) and top.measure != LIFE_CYCLE_COST
        self.discounting.say(f"{discounting_text(problem)}, over {period_text(problem)}" if is_costed else "")
        self.figures.display(lines, shares)

    def _show_standing(self) -> None:
        if self._solver.busy and self._solver.is_what_if and self._solver.interim is None:
            self.standing.say("Updating…", "muted")
            return
        design, run = self.document.selected, self.document.current_run
        if design is None:
            return
        text, role = standing_text(design, run), "warning" if run else "muted"
        if run is not None and is_vouched_for(design, run):
            role = role_of(run, self.doubts.count > 0)
        self.standing.say(with_doubt_count(text, self.doubts.count), role if design.feasible else "bad")
