"""Figures that nobody has entered yet.

A problem is always valid, so such a figure holds a stand-in, and its component lists it in `blank`.
Nothing may be shown or computed from a stand-in.
"""

import re
from typing import NamedTuple

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.lives import Life
from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem

# What `Component.blank` may hold, besides "uses.cost" for a resource and "life.shape" for one of a life's figures.
LIFE, REPAIR_TIME, CAPACITY = "life", "repair_time", "capacity"
SAFETY_RATES = ("undetected_rate", "trip_rate")
USES = "uses."


class Blank(NamedTuple):
    subsystem: str
    component: str
    figure: str


def blanks(problem: Problem) -> list[Blank]:
    return [
        Blank(each.name, part.name, figure)
        for each in problem.subsystems
        for part in each.components
        for figure in part.blank
    ]


def require_complete(problem: Problem) -> None:
    if missing := blanks(problem):
        subsystem, component, figure = missing[0]
        name = figure.removeprefix(USES) if figure.startswith(USES) else re.sub(r"[._]", " ", figure)
        remedy = f"Enter it; {len(missing):,} figures are empty in all." if missing[1:] else "Enter it."
        raise RapDeskError(
            f"subsystem {quoted(subsystem)} > component {quoted(component)}: its {name} is missing. {remedy}"
        )


def is_blank(part: Component, figure: str) -> bool:
    """A life is blank while any of its figures is, and each figure of a blank life is too."""
    return any(_overlap(each, figure) for each in part.blank)


def filled(part: Component, *figures: str, **changes: object) -> Component:
    """The changed component, in which these figures now count as entered."""
    blank = [each for each in part.blank if not any(_overlap(each, figure) for figure in figures)]
    return part.changed(blank=blank, **changes)


def blanked(part: Component, *figures: str, **changes: object) -> Component:
    """The changed component, in which these figures are only stand-ins."""
    return part.changed(blank=list(dict.fromkeys((*part.blank, *figures))), **changes)


def life_figures(life: Life) -> list[str]:
    """What has to be entered for a life of this model."""
    return [LIFE] if len(life.figures) == 1 else [f"{LIFE}.{name}" for name in life.figures]


def with_capacity_for(part: Component, demand: float | None) -> Component:
    """A demand calls for a capacity, which is blank until it is entered. Without a demand the blank goes."""
    if demand is None:
        return filled(part, CAPACITY, capacity=None) if CAPACITY in part.blank else part
    if part.capacity is None or CAPACITY in part.blank:
        return blanked(part, CAPACITY, capacity=demand)
    return part


def is_placeholder(part: Component) -> bool:
    """Whether it is still as it was added: with no name of its own, and nothing entered."""
    is_unnamed = re.fullmatch(r"Part \d+", part.name) is not None
    has_life = not set(life_figures(part.life)) <= set(part.blank)
    others = set(part.to_data()) - {"name", "blank", LIFE, *part.blank}
    return is_unnamed and not has_life and not others


def _overlap(first: str, second: str) -> bool:
    is_about_life = LIFE in (first, second) and first.partition(".")[0] == second.partition(".")[0]
    return first == second or is_about_life
