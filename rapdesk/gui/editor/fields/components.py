"""The parts of all subsystems, as one list of rows."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple, cast

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import edits
from rapdesk.core.model.completeness import (
    CAPACITY,
    REPAIR_TIME,
    SAFETY_RATES,
    USES,
    blanked,
    filled,
    is_placeholder,
)
from rapdesk.core.model.component import Component
from rapdesk.core.model.figures import figure
from rapdesk.core.model.problem import COST, Problem, Resource
from rapdesk.gui.editor.entry.column import FORM, TABLE, Column
from rapdesk.gui.editor.entry.ledger import Rows
from rapdesk.gui.editor.fields import groups
from rapdesk.gui.editor.fields.common import figure_column, formula_text, text_column
from rapdesk.gui.editor.fields.lives import life_columns
from rapdesk.gui.editor.fields.resources import GROWTH_CHOICES, GROWTH_HELP
from rapdesk.text.labels import is_in_cents, measure_name
from rapdesk.text.notation import MISSING
from rapdesk.text.numbers import parse_typed
from rapdesk.text.quantities import parse_amount

# The tables of parts: the main one, and one for each group's figures.
_TABLES = (TABLE, *(groups.table_of(each) for each in groups.NOTES))


class Placed(NamedTuple):
    subsystem: str
    part: Component


def lines_of(problem: Problem, subsystem: int) -> range:
    return range(*_first_lines(problem)[subsystem : subsystem + 2])


def place_of(problem: Problem, line: int) -> tuple[int, int]:
    """The subsystem that a line is in, and its place among that subsystem's parts."""
    firsts = _first_lines(problem)
    subsystem = min(bisect_right(firsts, line), len(problem.subsystems)) - 1
    return subsystem, line - firsts[subsystem]


def _first_lines(problem: Problem) -> list[int]:
    return [0, *accumulate(len(each.components) for each in problem.subsystems)]


_SUBSYSTEM: Column[Placed] = Column(
    "subsystem",
    "Subsystem",
    "The place in the system that this part could fill. A new name in a subsystem's first row renames it. "
    "Any other name moves the part.",
    lambda row: row.subsystem,
    lambda row, name: Placed(name, row.part),
    sections=_TABLES,
    prompt="New subsystem…",
    carries_down=True,
)


def _columns(problem: Problem) -> list[Column[Placed]]:
    def of(field: str, *sections: str, empty: str | None = "none") -> Column[Component]:
        return figure_column(problem, figure(Component, field), *sections, empty=empty)

    def safety_rate(field: str, group: str) -> Column[Component]:
        if problem.safety_function:
            return _needed(of(field, TABLE, empty=None))
        return of(field, group)

    waiting = {each.name for each in problem.subsystems if each.standby_strategies}
    name: Column[Component] = text_column(
        "name", "Part", "A type of unit that the solver may choose", sections=_TABLES, prompt="New part…"
    )
    undetected, trips = map(safety_rate, SAFETY_RATES, (groups.TESTS, groups.VOTES))
    life = life_columns(problem)
    rates = [undetected, *life, trips] if problem.safety_function else [*life, undetected, trips]
    before = [name, *rates, _needed(of(REPAIR_TIME, TABLE, empty=None))]
    after = [
        *(_use_column(problem, each) for each in problem.resources),
        of("repair_cost", TABLE),
        of("test_coverage", groups.TESTS, empty="100%"),
        of("test_cost", groups.TESTS),
        of("lead_time", groups.STOCK),
        of("spare_share", groups.STOCK, empty="100%"),
        of("spare_cost", groups.STOCK, empty="as a unit"),
        of("holding_cost", groups.STOCK, empty="0"),
        of("running_cost", groups.RUNNING, empty="0"),
        of("min", groups.COUNTS),
        of("max", groups.COUNTS, empty="any number"),
        of("error_factor", groups.UNCERTAINTY, empty="the system's"),
        *map(_growth_column, problem.resources),
        text_column(
            "notes",
            "Source",
            "Where the figures come from, such as a data sheet, a quotation or a part number. Reports show it.",
            sections=(FORM,),
            empty="",
            example="data sheet, quotation, part number",
        ),
    ]
    return [
        _SUBSYSTEM,
        *map(_of_placed, before),
        _capacity_column(problem),
        _of_placed(of("start_failure", groups.STANDBY, empty="never"), waiting),
        _of_placed(of("standby_rate", groups.TESTS), waiting),
        *map(_of_placed, after),
    ]


def _needed(column: Column[Component]) -> Column[Component]:
    """A figure that is missing while its cell is empty."""
    get, put, key = column.get, column.set, column.key
    assert put is not None
    return replace(
        column,
        get=lambda part: MISSING if key in part.blank else get(part),
        set=lambda part, text: filled(put(part, text), key) if text else blanked(part, key),
        empty="",
    )


def _capacity_column(problem: Problem) -> Column[Placed]:
    demands = {each.name: each.demand for each in problem.subsystems if each.demand is not None}
    described = figure(Component, CAPACITY)

    def get(row: Placed) -> Any:
        if CAPACITY in row.part.blank:
            return MISSING
        return row.part.capacity if row.subsystem in demands else None

    def put(row: Placed, text: str) -> Placed:
        if row.subsystem not in demands:
            raise RapDeskError("This needs a demand. Give the subsystem one under Capacity, or press Esc.")
        if not text:
            return row._replace(part=blanked(row.part, CAPACITY))
        capacity = parse_typed(text) * (demands[row.subsystem] if text.endswith("%") else 1)
        return row._replace(part=filled(row.part, CAPACITY, capacity=capacity))

    help_text = f"{described.help} Or type it as a share of the demand: 50%."
    return Column(CAPACITY, described.label, help_text, get, put, sections=(TABLE, groups.CAPACITY), empty="")


def _use_column(problem: Problem, resource: Resource) -> Column[Component]:
    name, key = resource.name, USES + resource.name

    def put(part: Component, text: str) -> Component:
        uses = _with(part.uses, name, text and parse_amount(text, resource.unit))
        return filled(part, key, uses=uses) if text else blanked(part, key, uses=uses)

    return Column(
        key,
        measure_name(name),
        "The price of one unit" if name == COST else f"How much {name} one unit uses",
        lambda part: MISSING if key in part.blank else part.uses.get(name, 0.0),
        put,
        resource.unit,
        empty="",
        is_money=name == COST,
        in_cents=is_in_cents(problem, name),
    )


def _growth_column(resource: Resource) -> Column[Component]:
    name = resource.name
    return Column(
        f"growth.{name}",
        f"{measure_name(name)} of n units",
        f"For this part only. {GROWTH_HELP}",
        lambda part: part.growth.get(name, ""),
        lambda part, text: part.changed(growth=_with(part.growth, name, formula_text(text))),
        sections=(groups.DISCOUNTS,),
        choices=GROWTH_CHOICES,
        typed=True,
        empty="in proportion" if resource.growth == "n" else resource.growth,
    )


def _with(entries: dict[str, Any], name: str, value: object) -> dict[str, Any]:
    return {key: each for key, each in (entries | {name: value}).items() if each != ""}


def _of_placed(column: Column[Component], only_in: Collection[str] | None = None) -> Column[Placed]:
    """`only_in` names the subsystems in which the figure counts."""
    get, put = column.get, cast(Callable[[Component, Any], Component], column.set)
    home = column.sections[0]
    return replace(
        cast(Column[Placed], column),
        get=lambda row: get(row.part) if only_in is None or row.subsystem in only_in else None,
        set=lambda row, text: Placed(row.subsystem, put(row.part, text)),
        sections=(groups.table_of(home), home)
        if column.sections == (home,) and home in groups.NOTES
        else column.sections,
    )


def _blanks(problem: Problem, above: Placed | None) -> Iterator[Placed]:
    assert above is not None
    subsystem = problem.subsystems[problem.subsystem_names.index(above.subsystem)]
    return (Placed(subsystem.name, part) for part in edits.new_components(problem, subsystem))


def _destinations(rows: Sequence[Placed], top: int, names: Sequence[str]) -> list[int | None]:
    """Vendors' rows join the subsystem: each updates its namesake, or replaces a placeholder, or is added."""
    if [row.part.name for row in rows[top : top + len(names)]] == list(names):
        return list(range(top, top + len(names)))
    home = rows[min(top, len(rows) - 1)].subsystem
    lines = {row.part.name: line for line, row in enumerate(rows) if row.subsystem == home}
    free = (
        line for name, line in list(lines.items()) if name not in names and is_placeholder(rows[line].part)
    )
    return [lines.pop(name) if name in lines else next(free, None) for name in names]


PART_ROWS: Rows[Placed] = Rows(
    "part",
    lambda problem: [Placed(each.name, part) for each in problem.subsystems for part in each.components],
    edits.with_components,
    _columns,
    lambda row: (row.subsystem, row.part.name),
    _blanks,
    _destinations,
)
