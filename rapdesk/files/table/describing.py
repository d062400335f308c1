"""The account's lines on the columns, the workbook and the layout."""

import re
from collections.abc import Sequence

from rapdesk.core.errors import quoted
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account, rows_text
from rapdesk.files.table.cells import letter
from rapdesk.files.table.choices import ALTERNATIVES
from rapdesk.files.table.questions import Question
from rapdesk.files.table.roles import IGNORE, NOTES, RESOURCE, Column
from rapdesk.files.table.rows.parts import Part
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.source.framing import MOST_COLUMNS
from rapdesk.text.labels import counted, listed


def doubts(sheet: Sheet, columns: Sequence[Column]) -> list[str]:
    """A sentence for each doubt, which names all the columns that share it."""
    sharing: dict[str, list[str]] = {}
    for place, column in enumerate(columns):
        if column.doubt:
            sharing.setdefault(column.doubt, []).append(sheet.column_name(place).removeprefix("column "))
    return [
        f"Each of the columns {listed(names, MOST_COLUMNS)} {doubt}."
        if names[1:]
        else f"Column {names[0]} {doubt}."
        for doubt, names in sharing.items()
    ]


def open_questions(columns: Sequence[Column]) -> list[Question]:
    """Giving a role to any of a question's columns answers it."""
    asked = dict.fromkeys(column.question for column in columns if column.question)
    return [
        question
        for question in asked
        if all(columns[place].question == question for place in question.places)
    ]


def describe_columns(sheet: Sheet, columns: Sequence[Column], account: Account) -> None:
    read, kept, left_out = [], [], []
    for place, column in enumerate(columns):
        name = quoted(sheet.header[place], 40) if sheet.header[place] else f"column {sheet.letter(place)}"
        if column.role == NOTES:
            kept.append(name)
        elif column.role != IGNORE:
            read.append(f"{name} as {_meaning(column)}")
        elif next(sheet.column(place), None) is not None:
            left_out.append(name)
    account.facts.append(f"Read {'; '.join(read)}.")
    if kept:
        account.facts.append(f"Kept as notes: {listed(kept, 12)}.")
    if left_out:
        account.facts.append(f"Columns left out: {listed(left_out, 12)}.")
    for question in open_questions(columns):
        account.ask(question)
    for doubt in doubts(sheet, columns):
        account.warn(doubt, f"Change or confirm the role {account.controls.role}.")


def _meaning(column: Column) -> str:
    subjects = {RESOURCE: f"the resource {column.name}", roles.GROWTH: f"the growth of {column.name}"}
    text = subjects.get(column.role, column.role)
    unit = re.sub(r"\bh$", "hours", re.sub(r"per h$", "per hour", column.unit))
    if unit.startswith("per "):
        text += f" {unit}"
    elif unit:
        text += f" over {unit}" if column.role in roles.LASTING and unit[0].isdigit() else f" in {unit}"
    return text + ", for the whole quantity" * column.is_total


def describe_workbook(sheet: Sheet, columns: Sequence[Column], account: Account) -> None:
    grid = sheet.grid
    used = {sheet.origin(place): place for place, column in enumerate(columns) if column.role != IGNORE}
    if hidden := [
        sheet.column_name(place) for origin, place in used.items() if origin in grid.hidden_columns
    ]:
        account.warnings.append(f"Read, though hidden in the workbook: {listed(hidden)}.")
    shared = (RESOURCE, roles.QUANTITY, *roles.LIFE_SOURCES, *roles.EXTRAS)
    merged = [
        f"{letter(origin)}{first}:{letter(origin)}{last}"
        for first, last, origin in grid.merged
        if origin in used and columns[used[origin]].role in shared and first >= sheet.rows[0].number
    ]
    if merged:
        account.warnings.append(
            f"Each row of the merged cells {listed(merged)} was given their whole figure."
        )
    if grid.calculated:
        account.facts.append(
            f"Worked out the formulas that were saved with no result: {listed(grid.calculated)}."
        )


def describe_layout(
    layout: str, parts: Sequence[Part], subsystems: Sequence[Subsystem], account: Account
) -> None:
    bare = [part.number for part in parts if roles.QUANTITY not in part.values]
    has_quantity = len(bare) < len(parts)
    size = sum(len(each.components) for each in subsystems)
    if layout == ALTERNATIVES:
        meaning, other = "The rows of a subsystem are alternatives to choose from", "all of them are needed"
    else:
        meaning = "Each row is a part that is needed" + ", in its whole quantity" * has_quantity
        other = "they are alternatives instead"
    text = f"{counted(size, 'component')} in {counted(len(subsystems), 'subsystem')}"
    text += " in series" * (len(subsystems) > 1) + f". {meaning}."
    account.facts.insert(0, text + f" If {other}, say so {account.controls.rows}." * (size > 1))
    if not any("max" in part.values for part in parts):
        mosts, spares = {each.max for each in subsystems}, {each.max - each.fewest for each in subsystems}
        if len(mosts) == 1 or len(spares) == 1:
            most = counted(mosts.pop(), "unit") if len(mosts) == 1 else counted(spares.pop(), "spare")
            account.facts.append(f"Each subsystem may have up to {most}.")
    if has_quantity and bare:
        account.warnings.append(f"Where the quantity is empty it counts as 1 ({rows_text(bare)}).")
