"""Objectives, resources and their limits, and the mission."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model import edits
from rapdesk.core.model.limits import MAX_OBJECTIVES
from rapdesk.core.model.problem import ENTROPY, Problem, Resource
from rapdesk.gui.editor.rules import formula_text
from rapdesk.gui.editor.sheet import Column, Sheet
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, message_label, tip, without_mnemonics
from rapdesk.gui.widgets.fields import Field, number_text, optional_number
from rapdesk.gui.widgets.layouts import STRETCH, Fold, clear_layout, column, form, row, tab_after
from rapdesk.text.labels import exact_text, goal_text
from rapdesk.text.numbers import parse_typed

_GROWTH_PRESETS = ("n", "n + exp(0.25*n)", "n*exp(0.25*n)", "n^2", "sqrt(n)")
_GROWTH_HELP = """n units use this many times what one unit does. Choose or type a formula.
n: in proportion
n + exp(0.25*n): with the cost of interconnection
n^2 or n*exp(0.25*n): ever harder to fit in
sqrt(n): economies of scale"""
_DISCOUNT_HELP = """From how many units, and the factor on all of them.
3: 0.9; 5: 0.8 is 10% off from three units and 20% off from five."""


class GoalsPage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self.errors, self._goal_errors = message_label(), message_label()

        def field(
            name: str, key: str, parse: Callable[[str], object], help_text: str, empty: str = ""
        ) -> Field:
            return Field(
                name,
                lambda text: self._edit(f"Edit {name.lower()}", **{key: parse(text)}),
                self.errors,
                help_text,
                empty,
            )

        def or_zero(text: str) -> float:
            return optional_number(text) or 0

        self.name = field("Name", "name", str.strip, "The title of reports")
        self.mission = field(
            "Mission time",
            "mission_time",
            parse_typed,
            "How long the system must last, in the time unit of the rates",
        )
        self.time_unit = field(
            "Time unit", "time_unit", str.strip, "A label only, such as h; nothing is converted", "unit"
        )
        self.floor = field(
            "Least reliability", "min_reliability", or_zero, "Designs below this are ruled out", "no floor"
        )
        self.spread = field(
            "Uncertainty",
            "fuzzy_spread",
            or_zero,
            "Fuzzy spread I: a unit's reliability may be this much lower or higher",
            "none",
        )
        self.notes = field("Notes", "notes", str.strip, "Shown in reports")
        self.base = Chooser(
            "Logarithm of the entropy",
            lambda base: self._edit("Edit entropy base", entropy_base=base),
            [("e", "natural"), ("10", "base 10")],
        )
        self.goals: dict[str, QCheckBox] = {}
        self._main_goals, self._even_goals = QGridLayout(), QGridLayout()
        self.evenness = Fold(
            "Evenness across subsystems (entropy)", column(self._even_goals, form(("Logarithm", self.base)))
        )
        actions = {
            "add": partial(self._at_row, edits.add_resource),
            "remove": partial(self._at_row, edits.remove_resource),
        }
        self.resources = Sheet(document, "Resources and limits", "resource", actions)
        self.resources.view.setMinimumHeight(130)
        self.resources.view.setMaximumHeight(220)
        self.time_unit.setMaximumWidth(70)
        basics = form(
            ("Name", self.name),
            ("Mission time", row(self.mission, self.time_unit)),
            ("Least reliability", self.floor),
        )
        self.more = Fold("Uncertainty and notes", form(("Uncertainty ±", self.spread), ("Notes", self.notes)))
        hint = Label("One goal gives the best design; several give the trade-offs.", "muted", wrap=True)
        goals = (Label("Goals", "heading"), hint, self._main_goals, self.evenness, self._goal_errors)
        self.setLayout(column(basics, self.more, self.errors, *goals, self.resources, STRETCH, margin=6))

    def refresh(self) -> None:
        problem = self.document.problem
        self.name.display(problem.name)
        self.mission.display(exact_text(problem.mission_time))
        self.time_unit.display(problem.time_unit)
        self.floor.display(number_text(problem.min_reliability or None))
        self.spread.display(number_text(problem.fuzzy_spread or None))
        self.notes.display(problem.notes)
        self.base.choose(problem.entropy_base)
        self._show_goals(problem)
        self.resources.display(len(problem.resources), _resource_columns(problem))

    def _at_row(self, edit: Callable[[Problem, int], Problem], place: int) -> Problem:
        return edit(self.document.problem, place)

    def _edit(self, text: str, **changes: object) -> None:
        self.document.edit(text, self.document.problem.changed(**changes))

    def _show_goals(self, problem: Problem) -> None:
        if list(self.goals) != problem.measures:
            clear_layout(self._main_goals)
            clear_layout(self._even_goals)
            self.goals = {}
            for measure in problem.measures:
                text = goal_text(measure)
                box = self.goals[measure] = QCheckBox(without_mnemonics(text[0].upper() + text[1:], 22))
                box.setToolTip(tip(text))
                box.clicked.connect(partial(self._toggle_goal, measure))
                grid = self._even_goals if measure.startswith(ENTROPY) else self._main_goals
                grid.addWidget(box, *divmod(grid.count(), 2))
            boxes, main = list(self.goals.values()), self._main_goals.count()
            tab_after(self.notes, [*boxes[:main], self.evenness.toggle, *boxes[main:]])
        for measure, box in self.goals.items():
            box.setChecked(measure in problem.objectives)
        if any(each.startswith(ENTROPY) for each in problem.objectives):
            self.evenness.toggle.setChecked(True)
        self._goal_errors.say("")

    def _toggle_goal(self, measure: str, _checked: bool = False) -> None:
        held = self.document.problem.objectives
        objectives = [each for each in held if each != measure] if measure in held else [*held, measure]
        if 1 <= len(objectives) <= MAX_OBJECTIVES:
            self._edit("Change goals", objectives=objectives)
        else:
            self.goals[measure].setChecked(measure in held)
            self._goal_errors.say(
                f"Choose from one to {MAX_OBJECTIVES} goals: {'untick' if objectives else 'tick'} another first."
            )


def _resource_columns(problem: Problem) -> list[Column]:
    def of(
        title: str,
        help_text: str,
        field: str,
        show: Callable[[Resource], str],
        parse: Callable[[str], object],
    ) -> Column:
        return Column(
            title,
            help_text,
            lambda at: show(problem.resources[at]),
            lambda at, text: edits.edit_resource(problem, at, **{field: parse(text)}),
            _GROWTH_PRESETS if field == "growth" else (),
            typed=True,
        )

    def tiers(resource: Resource) -> str:
        return "; ".join(f"{tier.start}: {exact_text(tier.factor)}" for tier in resource.discounts)

    return [
        of(
            "Resource",
            "Anything that units use up, such as cost, weight or power",
            "name",
            lambda each: each.name,
            str,
        ),
        of(
            "Limit",
            "The most that the whole system may use; empty for no limit",
            "limit",
            lambda each: number_text(each.limit),
            optional_number,
        ),
        of("Unit", "A label, such as kg", "unit", lambda each: each.unit, str),
        of("Growth", _GROWTH_HELP, "growth", lambda each: each.growth, formula_text),
        of("Discounts", _DISCOUNT_HELP, "discounts", tiers, _discounts),
    ]


def _discounts(text: str) -> list[dict[str, float]]:
    tiers = [tier.split(":") for tier in text.split(";") if tier.strip()]
    if any(len(tier) != 2 for tier in tiers):
        raise RapDeskError(f"{quoted(text)} is not a list of tiers. Write it as 3: 0.9; 5: 0.8.")
    return [{"from": parse_typed(start), "factor": parse_typed(factor)} for start, factor in tiers]
