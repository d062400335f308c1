"""The components of all subsystems, as one list of rows."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple, cast

from rapdesk.core.model import edits
from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem, Resource
from rapdesk.gui.editor.entry.column import TABLE, Column
from rapdesk.gui.editor.entry.ledger import Rows
from rapdesk.gui.editor.fields import plant
from rapdesk.gui.editor.fields.common import FORM, MORE, formula_text, own
from rapdesk.gui.editor.fields.lives import LifeDisplay, life_columns
from rapdesk.gui.editor.fields.resources import GROWTH_CHOICES, GROWTH_HELP
from rapdesk.text.labels import is_in_cents, measure_name
from rapdesk.text.quantities import parse_amount

# The section of the table that shows every subsystem's components. It has all the columns of TABLE too.
ALL = "all"


class Placed(NamedTuple):
    subsystem: str
    part: Component


def component_rows(display: LifeDisplay) -> Rows[Placed]:
    return Rows(
        "component",
        lambda problem: [Placed(each.name, part) for each in problem.subsystems for part in each.components],
        edits.with_components,
        lambda problem: _columns(problem, display),
        lambda row: (row.subsystem, row.part.name),
        _blanks,
    )


_SUBSYSTEM: Column[Placed] = Column(
    "subsystem",
    "Subsystem",
    "Type another subsystem's name to move the component there, or a new name to make one",
    lambda row: row.subsystem,
    lambda row, name: Placed(name, row.part),
    sections=(ALL,),
    carries_down=True,
)


def _columns(problem: Problem, display: LifeDisplay) -> list[Column[Placed]]:
    name: Column[Component] = own("name", "Name", "A type of unit that the solver may choose", str)
    first = [name, *life_columns(problem, display), plant.repair_time_column(problem)]
    last = [
        *(_use_column(problem, each) for each in problem.resources),
        plant.repair_cost_column(problem),
        *plant.type_limit_columns(),
        own(
            "notes",
            "Source",
            "Where the figures come from, such as a data sheet, a quotation or a part number. Reports show it.",
            str,
            sections=(FORM, ALL),
            empty="",
            example="data sheet, quotation, part number",
        ),
        *map(_growth_column, problem.resources),
    ]
    return [_SUBSYSTEM, *map(_of_placed, first), _capacity_column(problem), *map(_of_placed, last)]


def _capacity_column(problem: Problem) -> Column[Placed]:
    demands = {each.name: each.demand for each in problem.subsystems if each.demand is not None}

    def put(row: Placed, text: str) -> Placed:
        return row._replace(
            part=row.part.changed(capacity=plant.parse_capacity(text, demands.get(row.subsystem)))
        )

    return Column(
        "capacity",
        "Capacity",
        "What one unit delivers, in the same unit as the subsystem's demand, or as a share of it: 50%",
        lambda row: row.part.capacity if row.subsystem in demands else None,
        put,
        sections=(TABLE, ALL),
        invented=True,
    )


def _use_column(problem: Problem, resource: Resource) -> Column[Component]:
    name = resource.name
    return Column(
        f"uses.{name}",
        measure_name(name),
        f"How much {name} one unit uses",
        lambda part: part.uses.get(name, ""),
        lambda part, text: part.changed(
            uses=_with(part.uses, name, text and parse_amount(text, resource.unit))
        ),
        resource.unit,
        empty="0",
        in_cents=is_in_cents(problem, name),
    )


def _growth_column(resource: Resource) -> Column[Component]:
    name = resource.name
    return Column(
        f"growth.{name}",
        f"{measure_name(name)} of n units",
        f"For this component only. {GROWTH_HELP}",
        lambda part: part.growth.get(name, ""),
        lambda part, text: part.changed(growth=_with(part.growth, name, formula_text(text))),
        sections=(MORE,),
        choices=GROWTH_CHOICES,
        typed=True,
        empty="in proportion" if resource.growth == "n" else resource.growth,
    )


def _with(entries: dict[str, Any], name: str, value: object) -> dict[str, Any]:
    return {key: each for key, each in (entries | {name: value}).items() if each != ""}


def _of_placed(column: Column[Component]) -> Column[Placed]:
    get, put = column.get, column.set
    assert put is not None
    return replace(
        cast(Column[Placed], column),
        get=lambda row: get(row.part),
        set=lambda row, text: Placed(row.subsystem, put(row.part, text)),
        sections=(*column.sections, ALL) if TABLE in column.sections else column.sections,
    )


def _blanks(problem: Problem, above: Placed | None) -> Iterator[Placed]:
    assert above is not None
    subsystem = problem.subsystems[problem.subsystem_names.index(above.subsystem)]
    return (Placed(subsystem.name, part) for part in edits.new_components(problem, subsystem))
