"""A design's bill of materials, and the same as a sheet whose totals are live formulas."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.limits import MAX_UNITS
from rapdesk.core.model.design import Choice
from rapdesk.core.model.formula import growth_table, growth_tree
from rapdesk.core.model.problem import COST, Problem, Resource
from rapdesk.core.model.subsystem import Component
from rapdesk.core.strategies import STRATEGIES
from rapdesk.files.export.assumptions import exact_life_text
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.workbook import OWN_ROW, Formula, Total, column_letter
from rapdesk.text.labels import exact_text, measure_label, measure_name, with_unit

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^", ast.USub: "-", ast.UAdd: ""}
_LEADING = ("Design", "Subsystem", "Component", "Units", "Redundancy", "Life")
_COUNT_COLUMN = "D"


@dataclass(frozen=True)
class Material:
    """The units of one type in one subsystem. `totals` has each resource's, with growth, discounts and tuning."""

    choice: Choice
    part: Component
    totals: list[float]

    @property
    def count(self) -> int:
        return self.choice.units[self.part.name]

    @property
    def redundancy(self) -> str:
        running = self.choice.running
        return STRATEGIES[self.choice.strategy].title + (f", {running} running" if running else "")


def materials(designs: DesignSet, option: int) -> list[Material]:
    """One for each type in an option of a compacted set."""
    catalogue, options, choice = (
        designs.evaluator.catalogue,
        designs.evaluator.options,
        designs.palette[option],
    )
    number, lines = options.subsystem[option], []
    for kind, part in zip(
        catalogue.kinds(number), designs.problem.subsystems[number].components, strict=True
    ):
        if count := choice.units.get(part.name):
            use = options.use[option] if len(choice.units) == 1 else catalogue.use(kind, np.array(count))
            lines.append(Material(choice, part, use.tolist()))
    return lines


def material_rows(chosen: Chosen) -> Iterator[list[Any]]:
    """Changing a count or a price in the sheet changes its line's totals and its design's."""
    problem, designs, resources = chosen.problem, chosen.designs, chosen.problem.resources
    yield [
        *_LEADING,
        *(measure_label(problem, each.name) for each in resources),
        *(with_unit(f"{measure_name(each.name)} of one", each.unit) for each in resources),
        "Notes",
    ]
    options = {
        option: [_cells(problem, line) for line in materials(designs, option)]
        for option in np.unique(designs.picks)
    }
    summed, first = [_COUNT_COLUMN, *(column_letter(len(_LEADING) + at) for at in range(len(resources)))], 2
    for name, picks, use in zip(chosen.names, designs.picks, designs.figures.use, strict=True):
        lines = [line for pick in picks for line in options[pick]]
        yield from ([name, *cells] for cells in lines)
        last, values = first + len(lines) - 1, [designs.evaluator.options.count[picks].sum(), *use]
        units, *sums = (
            Formula(f"SUM({at}{first}:{at}{last})", tidy(value))
            for at, value in zip(summed, values, strict=True)
        )
        yield Total([name, "Total", None, units, None, None, *sums, *[None] * (len(resources) + 1)])
        first = last + 2


def _cells(problem: Problem, line: Material) -> list[Any]:
    level, totals, prices = line.choice.unit_reliability, [], []
    for place, (resource, total) in enumerate(zip(problem.resources, line.totals, strict=True)):
        price = f"{column_letter(len(_LEADING) + len(line.totals) + place)}{OWN_ROW}"
        totals.append(Formula(f"{price}*{_factor(resource, line, f'{_COUNT_COLUMN}{OWN_ROW}')}", tidy(total)))
        prices.append(_price(resource, line, total))
    life = (
        exact_life_text(line.part.life, problem.time_unit)
        if level is None
        else f"Tuned to {exact_text(level)}"
    )
    return [
        line.choice.name,
        line.part.name,
        line.count,
        line.redundancy,
        life,
        *totals,
        *prices,
        line.part.notes,
    ]


def tidy(amount: float) -> float:
    """Without the last digits, in which sums such as 26.200000000000003 show their rounding."""
    return float(f"{amount:.14g}")


def _growth(resource: Resource, line: Material) -> str:
    return line.part.growth.get(resource.name, resource.growth)


def _price(resource: Resource, line: Material, total: float) -> float:
    """One unit's use, with the cost of tuning it."""
    if line.choice.unit_reliability is None or resource.name != COST or not total:
        return line.part.uses.get(resource.name, 0.0)
    _, discount = max(
        ((tier.start, tier.factor) for tier in resource.discounts if tier.start <= line.count), default=(0, 1)
    )
    return total / discount / float(growth_table(_growth(resource, line))[line.count])


def _factor(resource: Resource, line: Material, count: str) -> str:
    """What one unit's use is multiplied by, as a formula in the cell `count`."""
    growth = _spreadsheet_text(growth_tree(_growth(resource, line)), count)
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
