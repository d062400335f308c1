"""The subsystems, and the components and rules of the selected one."""

from collections.abc import Callable
from functools import partial

from rapdesk.core.analysis.life_conversion import life_as
from rapdesk.core.model import edits
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.gui.editor.rules import ComponentExtras, Rules
from rapdesk.gui.editor.sheet import Column, Sheet
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import shortened
from rapdesk.gui.widgets.fields import optional_number
from rapdesk.gui.widgets.layouts import column
from rapdesk.text.labels import exact_text, measure_label, with_unit
from rapdesk.text.numbers import parse_typed

_MODELS = ("Fixed", "Exponential", "Erlang", "Weibull", "Tunable")
_LIFE_HELP = """How a unit fails.
Fixed: a reliability for the mission; a constant failure rate is assumed where a lifetime is needed.
Exponential: a constant failure rate.
Erlang and Weibull: units that wear out.
Tunable: the solver chooses the reliability and pays for it."""
_LIFE_FIELDS = {
    "reliability": ("Reliability", "Chance that one unit lasts the mission, such as 0.95 or 95%"),
    "rate": ("Rate", "Failure rate λ, per unit of mission time"),
    "scale": ("Scale", "Characteristic life η, in the unit of the mission time"),
    "shape": ("Shape", "Above 1, units wear out. Whole for an Erlang life."),
    "min": ("Min r", "Least unit reliability that may be chosen"),
    "max": ("Max r", "Highest unit reliability that may be chosen"),
    "alpha": ("α", "One unit of reliability r costs α (−t / ln r)^β more, with t the mission time"),
    "beta": ("β", "How steeply the cost rises with reliability: α (−t / ln r)^β"),
}
Edit = Callable[..., Problem]


class PartsPage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM)
        actions = self._row_actions(
            edits.add_subsystem, edits.remove_subsystem, edits.move_subsystem, lambda: ()
        )
        self.subsystems = Sheet(document, "Subsystems", "subsystem", actions)
        actions = self._row_actions(
            edits.add_component,
            edits.remove_component,
            edits.move_component,
            lambda: (self.subsystems.current,),
        )
        self.components = Sheet(document, "Components", "component", actions)
        self.rules, self.extras = Rules(document), ComponentExtras(document)
        self.subsystems.row_changed.connect(self._show_subsystem)
        self.components.row_changed.connect(self._show_component)
        layout = column(self.subsystems, self.rules, self.components, self.extras, margin=4)
        for place, sheet in ((0, self.subsystems), (2, self.components)):
            sheet.view.setMinimumHeight(120)
            layout.setStretch(place, 1)
        self.setLayout(layout)
        document.changed.connect(self._follow_focus)

    def refresh(self) -> None:
        problem = self.document.problem

        def of(title: str, help_text: str, field: str, parse: Callable[[str], object]) -> Column:
            return Column(
                title,
                help_text,
                lambda at: str(getattr(problem.subsystems[at], field)),
                lambda at, text: edits.edit_subsystem(problem, at, **{field: parse(text)}),
            )

        self.subsystems.display(
            len(problem.subsystems),
            [
                of("Subsystem", "Its name", "name", str),
                of("Must work", "How many units must work: the k of k-out-of-n", "required", parse_typed),
                of("Max units", "The most units that may be installed", "max", parse_typed),
            ],
        )
        self.subsystems.view.setColumnWidth(0, 165)
        self._show_subsystem()

    def _row_actions(
        self, add: Edit, remove: Edit, move: Edit, within: Callable[[], tuple[int, ...]]
    ) -> dict[str, Callable[[int], Problem]]:
        def act(edit: Edit, *more: object) -> Callable[[int], Problem]:
            return lambda at: edit(self.document.problem, *within(), at, *more)

        return {
            "add": act(add),
            "copy": act(add, True),
            "remove": act(remove),
            "up": act(move, -1),
            "down": act(move, 1),
        }

    def _show_subsystem(self) -> None:
        problem, place = self.document.problem, self.subsystems.current
        subsystem = problem.subsystems[place]
        self.components.title.setText(f"{shortened(subsystem.name, 30)}: components")
        self.components.display(
            len(subsystem.components),
            _component_columns(problem, subsystem, partial(edits.edit_component, problem, place)),
        )
        self.rules.display(place)
        self._show_component()

    def _show_component(self) -> None:
        self.extras.display(self.subsystems.current, self.components.current)

    def _follow_focus(self, aspects: Aspect) -> None:
        focus = self.document.focus
        if Aspect.FOCUS in aspects and self.isVisible() and (focus or Aspect.PROJECT in aspects):
            self.subsystems.select(self.document.problem.subsystem_names.index(focus) if focus else 0)


def _component_columns(problem: Problem, subsystem: Subsystem, edit: Edit) -> list[Column]:
    parts = subsystem.components

    def life_column(field: str) -> Column:
        title, help_text = _LIFE_FIELDS[field]
        unit = {"rate": problem.time_unit and f"/{problem.time_unit}", "scale": problem.time_unit}.get(
            field, ""
        )
        return Column(
            with_unit(title, unit),
            help_text,
            lambda at: exact_text(getattr(parts[at].life, field)) if hasattr(parts[at].life, field) else None,
            lambda at, text: edit(at, life=dict(parts[at].life) | {field: parse_typed(text)}),
        )

    def use_column(name: str) -> Column:
        return Column(
            measure_label(problem, name),
            f"How much {name} one unit uses",
            lambda at: exact_text(parts[at].uses.get(name, 0)),
            lambda at, text: edit(at, uses=parts[at].uses | {name: optional_number(text) or 0}),
        )

    return [
        Column(
            "Name",
            "A type of unit that may be chosen",
            lambda at: parts[at].name,
            lambda at, text: edit(at, name=text),
        ),
        Column(
            "Life",
            _LIFE_HELP,
            lambda at: parts[at].life.model.title(),
            lambda at, text: edit(at, life=life_as(text.lower(), parts[at], problem)),
            _MODELS,
        ),
        *(life_column(field) for field in _LIFE_FIELDS if any(hasattr(part.life, field) for part in parts)),
        *map(use_column, problem.resource_names),
    ]
