"""The resources and their limits."""

import re

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model import edits
from rapdesk.core.model.problem import COST, Problem, Resource
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.entry.ledger import Rows
from rapdesk.gui.editor.fields.common import formula_text, text_column
from rapdesk.gui.editor.fields.groups import DISCOUNTS
from rapdesk.text.numbers import parse_typed
from rapdesk.text.quantities import figure_text, parse_amount, stated_currency

GROWTH_CHOICES = {
    "n": "in proportion",
    "n + exp(0.25*n)": "with the cost of interconnection",
    "n*exp(0.25*n)": "ever harder to fit in",
    "n^2": "twice the units take four times as much",
    "sqrt(n)": "economies of scale",
}
GROWTH_HELP = "\n".join(
    [
        "n units of one type use this many times what one unit does. Choose a formula, or type one.",
        *(f"{formula}: {meaning}" for formula, meaning in GROWTH_CHOICES.items()),
    ]
)
_DISCOUNT_EXAMPLE = "10% off from 3; 20% off from 5"
_TIER = re.compile(r"(?P<share>.+?) ?%(?P<way> off| more)? from (?P<start>\d+)( units?)?", re.IGNORECASE)


def _columns(_: Problem) -> list[Column[Resource]]:
    return [
        text_column(
            "name",
            "Resource",
            "Anything that units use up, such as cost, weight or power",
            prompt="New resource…",
        ),
        Column(
            "limit",
            "Limit",
            "The most that the whole system may use; empty for no limit",
            lambda each: "" if each.limit is None else each.limit,
            _with_limit,
            empty="no limit",
        ),
        text_column(
            "unit",
            "Unit",
            "What the figures are in, such as k€ or kg. Changing it converts nothing.",
            empty="",
        ),
        text_column(
            "growth",
            "Use by n units",
            GROWTH_HELP,
            formula_text,
            choices=GROWTH_CHOICES,
            typed=True,
            empty="in proportion",
            sections=(DISCOUNTS,),
        ),
        Column(
            "discounts",
            "Quantity discount",
            f"Taken off all units of one type in a subsystem, once it has that many: {_DISCOUNT_EXAMPLE}",
            _tiers_text,
            lambda each, text: each.changed(
                discounts=[_tier(tier) for tier in text.split(";") if tier.strip()]
            ),
            empty="none",
            sections=(DISCOUNTS,),
        ),
    ]


def _with_limit(resource: Resource, text: str) -> Resource:
    unit = resource.unit or (stated_currency(text) if resource.name == COST else "")
    return resource.changed(limit=parse_amount(text, unit) if text else None, unit=unit)


def _tiers_text(resource: Resource) -> str:
    return "; ".join(
        f"{figure_text(abs(100 - 100 * tier.factor))}% {'off' if tier.factor <= 1 else 'more'} from {tier.start}"
        for tier in resource.discounts
    )


def _tier(text: str) -> dict[str, float]:
    """As it is shown, or as a count and a factor: 3: 0.9."""
    if found := _TIER.fullmatch(text.strip()):
        share = parse_typed(found["share"]) * (1 if (found["way"] or "").lower() == " more" else -1)
        return {"from": int(found["start"]), "factor": round(1 + share / 100, 14)}
    start, colon, factor = text.partition(":")
    if not colon or "%" in factor:
        raise RapDeskError(f"{quoted(text.strip())} is not a discount. Write it as {_DISCOUNT_EXAMPLE}.")
    return {"from": parse_typed(start), "factor": parse_typed(factor)}


RESOURCE_ROWS: Rows[Resource] = Rows(
    "resource",
    lambda problem: problem.resources,
    edits.with_resources,
    _columns,
    lambda each: (each.name,),
    lambda problem, _: edits.new_resources(problem),
)
