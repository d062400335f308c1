"""The forms under the tables: a subsystem's redundancy rules, and a component's rarely used fields."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import edits
from rapdesk.core.model.subsystem import Component, Subsystem
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import Chooser, Label, message_label, shortened, tip
from rapdesk.gui.widgets.fields import Field, number_text, optional_number, reason_of
from rapdesk.gui.widgets.layouts import STRETCH, Fold, column, form, row
from rapdesk.text.labels import exact_text
from rapdesk.text.numbers import parse_typed

_STRATEGY_HELP = {
    "active": "All units run together",
    "cold": "Spares wait without ageing and are switched in",
    "warm": "Spares age slowly while they wait and are switched in",
    "hybrid": "Several units run; when all have failed, cold spares take over",
}
_USUAL_DORMANCY = 0.1


def formula_text(typed: str) -> str:
    """A formula has no other use for a comma, so one is a decimal mark."""
    return typed.strip().replace(",", ".")


class Rules(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._place, self.errors = document, 0, message_label()
        self._title = Label(role="heading", wrap=True)
        self.strategies = {name: QCheckBox(name.title()) for name in _STRATEGY_HELP}
        for name, box in self.strategies.items():
            box.setToolTip(tip(_STRATEGY_HELP[name]))
            box.clicked.connect(self._set_strategies)
        self.mixing = QCheckBox("Mix types")
        self.mixing.setToolTip(tip("Active units may be of different types"))
        self.mixing.clicked.connect(lambda on: self._try(mixing=on))

        def chance(name: str, field: str, help_text: str) -> Field:
            return Field(name, lambda text: self._edit(**{field: parse_typed(text)}), self.errors, help_text)

        self.fewest = Field(
            "Min units",
            lambda text: self._edit(min=optional_number(text)),
            self.errors,
            "The fewest units that may be installed",
            "as many as must work",
        )
        self.switch = Field(
            "Switch reliability",
            lambda text: self._edit(switch=dict(self._subsystem.switch) | {"reliability": parse_typed(text)}),
            self.errors,
            "ρ: the chance that the switch to a spare works",
        )
        self.switch_model = Chooser(
            "Whether the switch can fail at every switchover, or works or fails for the whole mission",
            lambda model: self._try(switch=dict(self._subsystem.switch) | {"model": model}),
            [("once", "once a mission"), ("each", "at each switchover")],
        )
        self.dormancy = chance(
            "Warm ageing", "dormancy", "How fast a warm spare ages: 0 not at all, 1 like a running unit"
        )
        self.load = chance(
            "Load dependence",
            "load_dependence",
            "δ: 0 if units fail independently; 1 if they share the load, so each fails sooner as others fail",
        )
        rows: list[tuple[str, QWidget]] = [
            (field.accessibleName(), field) for field in (self.fewest, self.switch, self.dormancy, self.load)
        ]
        rows.insert(2, ("Switch is tried", self.switch_model))
        self.more = Fold("Switch, load and minimum", form(*rows))
        boxes = row(*(each for box in (*self.strategies.values(), self.mixing) for each in (box, STRETCH)))
        self.setLayout(column(self._title, boxes, self.more, self.errors))

    @property
    def _subsystem(self) -> Subsystem:
        return self._document.problem.subsystems[self._place]

    def display(self, place: int) -> None:
        self._place = place
        subsystem = self._subsystem
        self._title.setText(f"{shortened(subsystem.name, 30)}: redundancy allowed")
        for name, box in self.strategies.items():
            box.setChecked(name in subsystem.strategies)
        self.mixing.setChecked(subsystem.mixing)
        self.fewest.display(number_text(subsystem.min))
        self.switch.display(exact_text(subsystem.switch.reliability))
        self.switch_model.choose(subsystem.switch.model)
        self.dormancy.display(exact_text(subsystem.dormancy))
        self.load.display(exact_text(subsystem.load_dependence))
        self.errors.say("")

    def _edit(self, **changes: object) -> None:
        self._document.edit(
            "Edit redundancy", edits.edit_subsystem(self._document.problem, self._place, **changes)
        )

    def _try(self, **changes: object) -> None:
        try:
            self._edit(**changes)
        except RapDeskError as error:
            self.display(self._place)
            self.errors.say(reason_of(error))

    def _set_strategies(self) -> None:
        chosen, subsystem = (
            [name for name, box in self.strategies.items() if box.isChecked()],
            self._subsystem,
        )
        # Warm spares that did not age would only be cold ones under another name.
        newly_warm = "warm" in chosen and "warm" not in subsystem.strategies and not subsystem.dormancy
        self._try(
            strategies=chosen or ["none"], dormancy=_USUAL_DORMANCY if newly_warm else subsystem.dormancy
        )


class ComponentExtras(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._at, self._errors = document, (0, 0), message_label()
        self.notes = Field(
            "Notes",
            lambda text: self._edit(notes=text),
            self._errors,
            "Such as a part number; shown in the bill of materials",
        )
        self._form = form(("Notes", self.notes))
        self.growth: dict[str, Field] = {}
        self.more = Fold("Notes and growth of this component", self._form)
        self.setLayout(column(self.more, self._errors))

    @property
    def _component(self) -> Component:
        return self._document.problem.subsystems[self._at[0]].components[self._at[1]]

    def display(self, subsystem: int, place: int) -> None:
        self._at, problem = (subsystem, place), self._document.problem
        if list(self.growth) != problem.resource_names:
            for field in self.growth.values():
                self._form.removeRow(field)
            help_text = "How the use grows with the count n, for this component only"
            self.growth = {
                name: Field(
                    f"Growth of {shortened(name, 20)}",
                    partial(self._set_growth, name),
                    self._errors,
                    help_text,
                )
                for name in problem.resource_names
            }
            for field in self.growth.values():
                self._form.addRow(Label(field.accessibleName()), field)
        self.notes.display(self._component.notes)
        for resource in problem.resources:
            self.growth[resource.name].setPlaceholderText(resource.growth)
            self.growth[resource.name].display(self._component.growth.get(resource.name, ""))

    def _set_growth(self, name: str, text: str) -> None:
        growth = self._component.growth | {name: formula_text(text)}
        self._edit(growth={key: formula for key, formula in growth.items() if formula})

    def _edit(self, **changes: object) -> None:
        self._document.edit(
            "Edit component",
            edits.edit_component(self._document.problem, self._at[0], self._at[1], **changes),
        )
