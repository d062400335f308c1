"""What an import would do: the parts or the changes, beside the account of how the table was read."""

import html
from itertools import islice

from PySide6.QtWidgets import QTextEdit, QWidget

from rapdesk.core.model.completeness import USES, is_blank
from rapdesk.core.model.component import Component
from rapdesk.core.model.figures import InputFigure, figures_of
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.files.table.account import Account
from rapdesk.files.table.merging import Change
from rapdesk.gui.widgets.basics import Label
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import column, holding, split
from rapdesk.gui.widgets.theme import THEME
from rapdesk.text.labels import counted, is_in_cents, life_text, measure_label
from rapdesk.text.quantities import figure_text, time_text
from rapdesk.text.units import HOUR, per

_MOST_PARTS = 300


class Outcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.grid = Label(role="heading"), Grid("What will be imported")
        self.account = told = QTextEdit(readOnly=True, tabChangesFocus=True)
        told.setAccessibleName("How the table was read")
        told.document().setIndentWidth(16)
        parts = holding(column(self.title, self.grid, grow=self.grid))
        account = holding(column(Label("How the table was read", "heading"), told, grow=told))
        self.setLayout(column(split((parts, 560), (account, 440))))

    def clear(self) -> None:
        self.title.setText("Nothing can be imported yet")
        self.grid.display([], [])
        self._tell(Account())

    def show_system(self, problem: Problem, account: Account) -> None:
        size = sum(len(each.components) for each in problem.subsystems)
        title = f"{counted(size, 'component')} in {counted(len(problem.subsystems), 'subsystem')}"
        self.title.setText(title + f", of which the first {_MOST_PARTS} are shown" * (size > _MOST_PARTS))
        lines = islice(((each, part) for each in problem.subsystems for part in each.components), _MOST_PARTS)
        is_flat = all(part.name in each.name for each in problem.subsystems for part in each.components)
        in_cents = {name: is_in_cents(problem, name) for name in problem.resource_names}
        rows = [
            _cells(problem, *line, is_flat and size == len(problem.subsystems), in_cents) for line in lines
        ]
        headers = [header for header in rows[0] if any(row[header] for row in rows)]
        self.grid.display(headers, [[row[header] for header in headers] for row in rows], widest=240)
        self._tell(account)

    def show_changes(self, changes: list[Change], account: Account) -> None:
        self.title.setText(
            f"{counted(len(changes), 'change')} to the system" if changes else "Nothing would change"
        )
        self.grid.display(
            ["Subsystem", "Component", "Figure", "Now", "Becomes"],
            [[*change[:-1], Cell(change.new, "best")] for change in changes],
            widest=240,
        )
        self._tell(account)

    def _tell(self, account: Account) -> None:
        styled = [
            (f"color: {THEME.colours.standby}; font-weight: 600", line) for line in account.all_warnings
        ]
        styled += [("", line) for line in account.facts]
        items = "".join(
            f'<li style="margin-bottom: 4px; {style}">{html.escape(line)}</li>' for style, line in styled
        )
        self.account.setHtml(f'<ul style="margin-top: 0">{items}</ul>' * bool(styled))


def _amount(amount: float, in_cents: bool) -> str:
    """Thousands are parted by spaces, as in the times beside it."""
    return (f"{amount:,.2f}" if in_cents else figure_text(amount, grouped=True)).replace(",", "\xa0")


def _rate_text(rate: float, unit: str) -> str:
    if unit == HOUR:
        return f"{figure_text(1e9 * rate, 5, grouped=True)} FIT".replace(",", "\xa0")
    return f"{rate:.5g} {per(unit)}"


def _figure_text(figure: InputFigure, owner: Component | Subsystem, unit: str) -> str:
    if isinstance(owner, Component) and is_blank(owner, figure.field):
        return "missing"
    if not figure.is_used(owner):
        return ""
    values = figure.of(owner) if figure.is_list else [figure.of(owner)]
    if figure.time_power > 0:
        return "; ".join(time_text(value, unit, 5) for value in values)
    if figure.dimension == "rate":
        return _rate_text(values[0], unit)
    suffix = f" {per(unit)}" if figure.time_power else ""
    return "; ".join(f"{value:.5g}{suffix}" for value in values)


def _cells(
    problem: Problem, subsystem: Subsystem, part: Component, is_flat: bool, in_cents: dict[str, bool]
) -> dict[str, str]:
    """A life is shown by its mean too, which is the figure that an engineer can check at a glance."""
    life, unit = part.life, problem.time_unit
    mean = life.mean(problem.mission_time) if life.timed else None
    unfailing = "no detected failures" if part.can_fail else "never fails"
    mean_text = "" if mean is None else time_text(mean, unit, 7) if mean < 1e100 else unfailing
    is_constant = life.timed and not life.shape_field
    return {
        "Subsystem": subsystem.name,
        "Component": "" if is_flat else part.name,
        "Needed": str(subsystem.required) if subsystem.required > 1 else "",
        "Life": "" if is_constant else life_text(life),
        **({"λDD": _rate_text(life.age(1), unit)} if problem.safety_function else {"Mean life": mean_text}),
        **{
            figure.label: _figure_text(figure, owner, unit)
            for owner in (part, subsystem)
            for figure in figures_of(type(owner))
            if figure.field not in ("required", "max") or owner is part
        },
        **{
            f"{measure_label(problem, name)} ": "missing"
            if is_blank(part, USES + name)
            else _amount(part.uses.get(name, 0), in_cents[name])
            for name in problem.resource_names
        },
        "Notes": part.notes,
    }
