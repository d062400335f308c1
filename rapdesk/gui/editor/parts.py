"""The parts of all subsystems in one table, with the subsystems in a second."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QTimer

from rapdesk.core.model import edits
from rapdesk.core.model.completeness import LIFE, REPAIR_TIME, blanks, is_blank, is_placeholder
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.column import TABLE
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.editor.entry.sheet import RowAction, Sheet
from rapdesk.gui.editor.fields import groups
from rapdesk.gui.editor.fields.components import PART_ROWS, lines_of, place_of
from rapdesk.gui.editor.fields.subsystems import SUBSYSTEM_ROWS
from rapdesk.gui.editor.inspector import Inspector
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, button, message_label
from rapdesk.gui.widgets.entries import Guard
from rapdesk.gui.widgets.layouts import column, holding, reveal, row, tab_after, tabs
from rapdesk.text.doubts import doubt_about
from rapdesk.text.notation import MISSING

T = TypeVar("T")
# In a longer table, only the row that the cursor is in is checked for an unlikely life.
_MOST_CHECKED = 200
_FIRST_STEPS = (
    "Type each part's name, life and price, or paste a vendor's rows. Parts of one subsystem are alternatives. "
    "Type a life with its unit: 50 000 h, 5 years, 120 FIT."
)
_FIRST_SAFETY_STEPS = (
    "Type each device's name, price and rates from its safety manual: dangerous undetected (λDU), dangerous "
    "detected (λDD) and safe (λS). Parts of one subsystem are alternatives."
)


class PartsPage(Panel):
    """Its `inspector` follows the cursor, and is for the owner to place."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self._subsystems, self._parts = (
            Ledger(self, document, SUBSYSTEM_ROWS),
            Ledger(self, document, PART_ROWS),
        )
        # Whether a command has been stopped for want of figures that are still missing.
        self._is_held_up = False
        self.components = Sheet(
            self._parts,
            "Parts",
            _row_actions(_at_line(edits.add_component), _at_line(edits.move_component)),
            edits.remove_components,
            headed=False,
        )
        self.subsystems = Sheet(
            self._subsystems,
            "Subsystems",
            _row_actions(edits.add_subsystem, edits.move_subsystem),
            lambda problem, lines: edits.remove_subsystem(problem, *lines),
            headed=False,
        )
        self.inspector = Inspector(self._subsystems, self._parts)
        self.tables = tabs({"Parts": self.components, "Subsystems": self.subsystems})
        self.columns = Chooser("Which columns the table shows", lambda _: self.refresh(), letters=16)
        self.add_subsystem = button("Add subsystem", self._add_subsystem, role="link")
        self._part_tools = holding(row(self.add_subsystem, self.components.tools))
        self.tables.setCornerWidget(holding(row(self.columns, self._part_tools, self.subsystems.tools)))
        self.advice = message_label()
        self.setLayout(column(self.tables, self.advice, margin=4, grow=self.tables))
        tools = [self.columns, self.add_subsystem, *self.components.buttons.values()]
        tab_after(self.tables.tabBar(), [*tools, *self.subsystems.buttons.values()])
        self.tables.currentChanged.connect(self.invalidate)
        self.subsystems.row_changed.connect(self._follow_subsystem)
        self.components.row_changed.connect(self._follow_part)
        for each in (self._subsystems, self._parts):
            each.changed.connect(self.invalidate)
        # A part's entry may have been refused for want of a rule, such as its subsystem's test intervals.
        self._subsystems.edited.connect(self._parts.retry)
        self._subsystems.wanted.connect(self._lead_to_subsystem)
        self._parts.wanted.connect(self._lead_to_part)
        document.changed.connect(self._follow_focus)
        Guard(self, self._lead_to_blank, stops_saving=False)
        QTimer.singleShot(0, self, self._begin)

    @property
    def subsystem(self) -> str:
        """The name of the selected subsystem."""
        self._parts.update()
        return self._parts.items[self.components.current].subsystem

    def refresh(self) -> None:
        shows_parts = self.tables.currentWidget() is self.components
        self._part_tools.setVisible(shows_parts)
        self.subsystems.tools.setVisible(not shows_parts)
        self._parts.update()
        self.columns.offer(_tables(self._parts) if shows_parts else _tables(self._subsystems))
        self.components.display(self.columns.value if shows_parts else TABLE)
        if not shows_parts:
            self.subsystems.display(self.columns.value)
        self._follow_part()

    def _follow_subsystem(self) -> None:
        lines = lines_of(self.document.entered, self.subsystems.current)
        if self.components.current not in lines:
            self.components.select(lines.start)

    def _follow_part(self) -> None:
        line = self.components.current
        place = place_of(self.document.entered, line)[0]
        if self.subsystems.current != place and not self.subsystems.view.hasFocus():
            self.subsystems.select(place)
        self.inspector.inspect(line)
        self.advice.say(*self._advice(line))

    def _advice(self, line: int) -> tuple[str, str]:
        problem, rows = self.document.entered, self._parts.items
        missing = len(blanks(problem))
        self._is_held_up &= missing > 0
        if self._is_held_up:
            count = "1 figure is" if missing == 1 else f"{missing:,} figures are"
            return f"{count} missing. Fill in the tinted cells, or remove their rows.", "error"
        for _, part in rows if len(rows) <= _MOST_CHECKED else [rows[line]]:
            if not (is_blank(part, LIFE) or is_blank(part, REPAIR_TIME)) and (
                doubt := doubt_about(problem, part)
            ):
                return doubt, "warning"
        first_steps = _FIRST_SAFETY_STEPS if problem.safety_function else _FIRST_STEPS
        return first_steps if missing and len(rows) < 4 else "", "muted"

    def _add_subsystem(self) -> None:
        self.components.view.setFocus()
        place = place_of(self.document.entered, self.components.current)[0]
        self.document.edit("Add subsystem", edits.add_subsystem(self.document.entered, place))
        self.components.select(lines_of(self.document.entered, place + 1).start)

    def _lead_to_subsystem(self, line: int, key: str) -> None:
        reveal(self)
        self.components.select(lines_of(self.document.entered, line).start)
        if not (self.subsystems.isVisible() and self.subsystems.show_cell(line, key)):
            self.inspector.show_field(self._subsystems, key)

    def _lead_to_part(self, line: int, key: str) -> None:
        reveal(self.components)
        if self.columns.value not in (sections := self._parts.columns[key].sections) and TABLE in sections:
            self.columns.choose(TABLE)
            self.refresh()
        self.components.select(line)
        if not self.components.show_cell(line, key):
            self.inspector.show_field(self._parts, key)

    def _lead_to_blank(self) -> bool:
        self._parts.update()
        for line, each in enumerate(self._parts.items):
            for key, field in self._parts.columns.items() if each.part.blank else ():
                if field.get(each) is MISSING:
                    self._is_held_up = True
                    self._lead_to_part(line, key)
                    self._follow_part()
                    return True
        return False

    def _begin(self) -> None:
        """Put the keyboard where the description of a new system starts."""
        subsystems = self.document.entered.subsystems
        if self.isVisible() and is_placeholder(subsystems[0].components[0]):
            self._lead_to_part(0, "name" if len(subsystems) > 1 else "subsystem")

    def _follow_focus(self, aspects: Aspect) -> None:
        focus, problem = self.document.focus, self.document.entered
        if Aspect.PROJECT in aspects:
            self._is_held_up = False
            self.columns.choose(TABLE)
            self.tables.setCurrentIndex(0)
            self.invalidate()
            self.components.select(0)
            QTimer.singleShot(0, self, self._begin)
        elif Aspect.FOCUS in aspects and focus and focus != self.subsystem:
            self.refresh()
            self.components.select(lines_of(problem, problem.subsystem_names.index(focus)).start)


def _tables(ledger: Ledger[T]) -> list[tuple[str, str]]:
    """The sections that a ledger's table can show, with their titles."""
    ledger.update()

    def has_table(group: str) -> bool:
        own = (each for each in ledger.columns.values() if each.sections[0] == groups.table_of(group))
        return any(each.applies_to(ledger.items) for each in own)

    return [
        (TABLE, "Main figures"),
        *((groups.table_of(each), each) for each in groups.NOTES if has_table(each)),
    ]


def _at_line(edit: Callable[..., Problem]) -> Callable[..., Problem]:
    return lambda problem, line, *more: edit(problem, *place_of(problem, line), *more)


def _row_actions(add: Callable[..., Problem], move: Callable[..., Problem]) -> dict[str, RowAction]:
    return {
        "add": add,
        "copy": lambda problem, line: add(problem, line, True),
        "up": lambda problem, line: move(problem, line, -1),
        "down": lambda problem, line: move(problem, line, 1),
    }
