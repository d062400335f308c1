"""A design's bill of materials, and the same as a sheet whose totals are live formulas."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.limits import MAX_UNITS
from rapdesk.core.model.decisions import STOCK, TEST_INTERVAL, VOTE
from rapdesk.core.model.design import Choice
from rapdesk.core.model.formula import growth_table, growth_tree
from rapdesk.core.model.problem import COST, Problem, Resource
from rapdesk.core.model.subsystem import Component
from rapdesk.core.strategies import STRATEGIES
from rapdesk.files.export.assumptions import exact_life_text
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.workbook import OWN_ROW, Formula, Total, column_letter
from rapdesk.text.labels import decision_phrase, exact_text, measure_label, measure_name, with_unit

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^", ast.USub: "-", ast.UAdd: ""}
_LEADING = ("Design", "Subsystem", "Component", "Units", "Redundancy", "Life")
_COUNT_COLUMN = "D"
_SHELF = "spare parts on the shelf"


@dataclass(frozen=True)
class Material:
    """The units of one type in one subsystem, or its parts on the shelf. One that is left out has no `part`.

    `totals` has each resource's, with growth, discounts and the cost of tuning to the reliability `level`.
    """

    subsystem: str
    part: Component | None
    count: int
    role: str
    totals: list[float]
    level: float | None = None
    is_on_shelf: bool = False


def materials(designs: DesignSet, option: int) -> list[Material]:
    """The lines for an option of a compacted set."""
    problem, catalogue, options = designs.problem, designs.evaluator.catalogue, designs.evaluator.options
    choice, number, names = designs.palette[option], options.subsystem[option], problem.resource_names
    if choice.is_left_out:
        return [Material(choice.name, None, 0, "left out", [0.0] * len(names))]
    lines = []
    for kind, part in zip(catalogue.kinds(number), problem.subsystems[number].components, strict=True):
        if not (count := choice.units.get(part.name)):
            continue
        shelf = np.array([(choice.stock or 0) * part.shelf_price if name == COST else 0.0 for name in names])
        use = catalogue.use(kind, np.array(count))[: len(names)]
        if choice.unit_reliability is not None:
            # Only the option's own row has the cost of tuning, and it has that of the shelf too.
            use = options.use[option, : len(names)] - shelf
        role = _role(problem, choice, part)
        lines.append(Material(choice.name, part, count, role, use.tolist(), choice.unit_reliability))
        if choice.stock:
            lines.append(Material(choice.name, part, choice.stock, _SHELF, shelf.tolist(), is_on_shelf=True))
    return lines


def _role(problem: Problem, choice: Choice, part: Component) -> str:
    """A vote says more than "active" does. In a backup, not every type need be tested."""
    untold = [STOCK] if part.standby_rate or part.undetected_rate else [STOCK, TEST_INTERVAL]
    phrases = [
        decision_phrase(choice, each, problem.time_unit) for each in choice.decided if each not in untold
    ]
    return ", ".join(phrases if VOTE in choice.decided else [STRATEGIES[choice.strategy].title, *phrases])


def material_rows(chosen: Chosen) -> Iterator[list[Any]]:
    """Changing a count or a price in the sheet changes its line's totals and its design's."""
    problem, designs, resources = chosen.problem, chosen.designs, chosen.problem.resources
    yield [
        *_LEADING,
        *(measure_label(problem, each.name) for each in resources),
        *(with_unit(f"{measure_name(each.name)} of one", each.unit) for each in resources),
        "Notes",
    ]
    used = {option: materials(designs, option) for option in np.unique(designs.picks)}
    cells = {option: [_cells(problem, line) for line in lines] for option, lines in used.items()}
    summed, first = [_COUNT_COLUMN, *(column_letter(len(_LEADING) + at) for at in range(len(resources)))], 2
    for name, picks, use in zip(chosen.names, designs.picks, designs.figures.use, strict=True):
        rows = [[name, *line] for pick in picks for line in cells[pick]]
        yield from rows
        last, count = first + len(rows) - 1, sum(line.count for pick in picks for line in used[pick])
        units, *sums = (
            Formula(f"SUM({at}{first}:{at}{last})", tidy(value))
            for at, value in zip(summed, [count, *use[: len(resources)]], strict=True)
        )
        yield Total([name, "Total", None, units, None, None, *sums, *[None] * (len(resources) + 1)])
        first = last + 2


def _cells(problem: Problem, line: Material) -> list[Any]:
    part, count = line.part, f"{_COUNT_COLUMN}{OWN_ROW}"
    if part is None:
        return [line.subsystem, None, 0, line.role, *[None] * (2 * len(line.totals) + 2)]
    totals, prices = [], []
    for place, (resource, total) in enumerate(zip(problem.resources, line.totals, strict=True)):
        price = f"{column_letter(len(_LEADING) + len(line.totals) + place)}{OWN_ROW}"
        factor = count if line.is_on_shelf else _factor(resource, part, count)
        totals.append(Formula(f"{price}*{factor}", tidy(total)))
        prices.append(tidy(total / line.count) if line.is_on_shelf else _price(resource, part, line, total))
    life = exact_life_text(part, problem) if line.level is None else f"Tuned to {exact_text(line.level)}"
    return [line.subsystem, part.name, line.count, line.role, life, *totals, *prices, part.notes]


def tidy(amount: float) -> float:
    """Without the last digits, in which sums such as 26.200000000000003 show their rounding."""
    return float(f"{amount:.14g}")


def _growth(resource: Resource, part: Component) -> str:
    return part.growth.get(resource.name, resource.growth)


def _price(resource: Resource, part: Component, line: Material, total: float) -> float:
    """One unit's use, with the cost of tuning it."""
    if line.level is None or resource.name != COST or not total:
        return part.uses.get(resource.name, 0.0)
    _, discount = max(
        ((tier.start, tier.factor) for tier in resource.discounts if tier.start <= line.count), default=(0, 1)
    )
    return total / discount / float(growth_table(_growth(resource, part))[line.count])


def _factor(resource: Resource, part: Component, count: str) -> str:
    """What one unit's use is multiplied by, as a formula in the cell `count`."""
    growth = _spreadsheet_text(growth_tree(_growth(resource, part)), count)
    factor = growth if growth == count else f"IF({count}>0,{growth},0)"
    if tiers := sorted((tier.start, tier.factor) for tier in resource.discounts if tier.start <= MAX_UNITS):
        starts, factors = (",".join(map(exact_text, each)) for each in zip((0, 1), *tiers, strict=True))
        factor += f"*LOOKUP({count},{{{starts}}},{{{factors}}})"
    return factor


def _spreadsheet_text(node: ast.expr, count: str) -> str:
    """Bracketed throughout, since spreadsheets read -n^2 and 2^n^2 in another order than mathematics does."""
    match node:
        case ast.Constant(value=float(number)):
            return exact_text(number)
        case ast.UnaryOp(sign, operand):
            return f"({_SIGNS[type(sign)]}{_spreadsheet_text(operand, count)})"
        case ast.BinOp(left, sign, right):
            return f"({_spreadsheet_text(left, count)}{_SIGNS[type(sign)]}{_spreadsheet_text(right, count)})"
        case ast.Call(func=ast.Name(id=name), args=[argument]):
            return f"{name.upper()}({_spreadsheet_text(argument, count)})"
    return count
