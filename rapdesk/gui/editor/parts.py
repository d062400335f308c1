"""The subsystems, and the rules and components of the selected one or of all."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate

from PySide6.QtGui import QHideEvent, QShowEvent

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import edits
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.column import TABLE
from rapdesk.gui.editor.entry.form import Form
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.editor.entry.sheet import RowAction, Sheet
from rapdesk.gui.editor.fields.common import FORM, MORE
from rapdesk.gui.editor.fields.components import ALL, component_rows
from rapdesk.gui.editor.fields.lives import LifeDisplay, constant_rates
from rapdesk.gui.editor.fields.subsystems import SUBSYSTEM_ROWS
from rapdesk.gui.editor.rules import Rules
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import message_label, shortened, tick_box
from rapdesk.gui.widgets.layouts import STRETCH, Fold, column, next_pane, reveal, row
from rapdesk.text.doubts import doubt_about

# In a longer table, only the row that the cursor is in is checked for an unlikely life.
_MOST_CHECKED = 200


class PartsPage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self._display = LifeDisplay()
        self._display.suit(document.problem)
        self._subsystems = Ledger(self, document, SUBSYSTEM_ROWS)
        self._parts = Ledger(self, document, component_rows(self._display))
        actions = _row_actions(edits.add_subsystem, edits.move_subsystem)
        # Moving on after Enter would take away the components that were to be typed next.
        self.subsystems = Sheet(
            self._subsystems,
            "Subsystems",
            actions,
            lambda problem, lines: edits.remove_subsystem(problem, *lines),
            steps_down=False,
        )
        self.rules = Rules(self._subsystems)
        actions = _row_actions(_at_line(edits.add_component), _at_line(edits.move_component))
        self.components = Sheet(self._parts, "Components", actions, self._remove_components)
        self.show_all = tick_box(
            "All subsystems", self._switch_view, "Every component of every subsystem in one wide table"
        )
        self.as_mtbf = tick_box(
            "Show MTBF", self._switch_lives, "Show each constant failure rate as a mean time between failures"
        )
        self.advice = message_label("muted")
        self.source, self.extras = Form(self._parts, FORM), Form(self._parts, MORE)
        self.more = Fold("More about this component", column(self.extras))
        layout = column(
            self.subsystems,
            self.rules,
            self.components,
            row(self.show_all, self.as_mtbf, STRETCH),
            self.advice,
            self.source,
            self.source.errors,
            self.more,
            self.extras.errors,
            margin=4,
        )
        for place, sheet in ((0, self.subsystems), (2, self.components)):
            sheet.view.setMinimumHeight(115)
            layout.setStretch(place, 1)
        self.setLayout(layout)
        self.subsystems.row_changed.connect(self._show_subsystem)
        self.components.row_changed.connect(self._show_component)
        self._subsystems.changed.connect(self.invalidate)
        self._parts.changed.connect(self.invalidate)
        self._subsystems.wanted.connect(self._lead_to_subsystem)
        self._parts.wanted.connect(self._lead_to_component)
        document.changed.connect(self._follow_focus)

    def notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects:
            self._display.suit(self.document.problem)
        if Aspect.RUNS in aspects:
            self._borrow_room(False)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.show_all.isChecked() and not event.spontaneous():
            self._borrow_room(True)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._borrow_room(False)
        super().hideEvent(event)

    def refresh(self) -> None:
        self.as_mtbf.setChecked(self._display.as_mtbf)
        self.as_mtbf.setVisible(bool(constant_rates(self.document.problem)))
        self.subsystems.display()
        self._show_subsystem()

    def _show_subsystem(self) -> None:
        problem, place = self.document.problem, self.subsystems.current
        self.rules.display(place)
        if self.show_all.isChecked():
            self.components.title.setText("All components")
            self.components.display(section=ALL)
        else:
            self.components.title.setText(f"{shortened(problem.subsystems[place].name, 30)}: components")
            self.components.display(range(*_first_lines(problem)[place : place + 2]), TABLE)
        self._show_component()

    def _show_component(self) -> None:
        problem, line = self.document.problem, self.components.current
        self.source.display(line)
        self.extras.display(line)
        lines = self.components.lines
        shown = [self._parts.items[each].part for each in (lines if len(lines) <= _MOST_CHECKED else [line])]
        if doubt := next(filter(None, (doubt_about(problem, part) for part in shown)), ""):
            self.advice.say(doubt, "warning")
        elif problem.time_unit and len(self._parts.items) < 3 and not any(part.life.timed for part in shown):
            self.advice.say(
                "Type a reliability, or an MTBF or a rate with its unit: 50 000 h, 120 FIT.", "muted"
            )
        else:
            self.advice.say("")

    def _remove_components(self, problem: Problem, lines: range) -> Problem:
        if lines == self.components.lines:
            raise RapDeskError(
                "A subsystem needs at least one component. Add another before removing this one."
            )
        return edits.remove_components(problem, lines)

    def _switch_view(self, shows_all: bool) -> None:
        line = self.components.current
        self.show_all.setChecked(shows_all)
        for widget in (self.subsystems, self.rules, self.source):
            widget.setVisible(not shows_all)
        self._select_component(line)
        self._borrow_room(shows_all)

    def _borrow_room(self, wanted: bool) -> None:
        """A table too wide for its pane takes the place of the next, until there is a result to show there."""
        if pane := next_pane(self):
            pane.setVisible(not wanted or self.components.view.width_wanted() < self.width())

    def _switch_lives(self, as_mtbf: bool) -> None:
        self._display.as_mtbf = as_mtbf
        self.refresh()

    def _select_component(self, line: int) -> None:
        self.subsystems.select(_place_of(self.document.problem, line)[0])
        self._show_subsystem()
        self.components.select(line)

    def _lead_to_subsystem(self, line: int, key: str) -> None:
        reveal(self)
        if self.show_all.isChecked():
            self._switch_view(False)
        self.subsystems.select(line)
        if not self.subsystems.show_cell(line, key):
            self.rules.details.show_field(key)

    def _lead_to_component(self, line: int, key: str) -> None:
        reveal(self)
        self._select_component(line)
        if not self.components.show_cell(line, key) and not self.source.show_field(key):
            self.extras.show_field(key)

    def _follow_focus(self, aspects: Aspect) -> None:
        focus, problem = self.document.focus, self.document.problem
        if Aspect.FOCUS in aspects and self.isVisible() and (focus or Aspect.PROJECT in aspects):
            self._select_component(
                _first_lines(problem)[problem.subsystem_names.index(focus) if focus else 0]
            )


def _first_lines(problem: Problem) -> list[int]:
    """Where each subsystem's components begin in the list of all, and where the last end."""
    return [0, *accumulate(len(each.components) for each in problem.subsystems)]


def _place_of(problem: Problem, line: int) -> tuple[int, int]:
    firsts = _first_lines(problem)
    subsystem = bisect_right(firsts, line) - 1
    return subsystem, line - firsts[subsystem]


def _at_line(edit: Callable[..., Problem]) -> Callable[..., Problem]:
    return lambda problem, line, *more: edit(problem, *_place_of(problem, line), *more)


def _row_actions(add: Callable[..., Problem], move: Callable[..., Problem]) -> dict[str, RowAction]:
    return {
        "add": add,
        "copy": lambda problem, line: add(problem, line, True),
        "up": lambda problem, line: move(problem, line, -1),
        "down": lambda problem, line: move(problem, line, 1),
    }
