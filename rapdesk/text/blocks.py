"""What the schematic writes on and under a subsystem."""

from typing import NamedTuple

from rapdesk.core.model.design import Choice, roles
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import STRATEGIES
from rapdesk.text.labels import amount_text, reliability_text


class BlockText(NamedTuple):
    """The role and label of each unit, the lines below them, and the symbols that a legend must explain."""

    units: tuple[tuple[str, str], ...]
    captions: tuple[str, ...]
    symbols: set[str]


def block_text(
    problem: Problem, subsystem: Subsystem, choice: Choice | None, unreliability: float | None, countable: int
) -> BlockText:
    """Before there is a design, one "open" unit stands for them all. More than `countable` are numbered."""
    if choice is None:
        parts = subsystem.components
        label = parts[0].name if len(parts) == 1 else f"{len(parts)} types"
        return BlockText((("open", label),), (_allowed(subsystem),), {"open"})
    labels, needed = _labels(subsystem, choice), subsystem.required
    units = tuple((role, labels[part]) for part, role in roles(subsystem, choice))
    details = {}
    if subsystem.demand is not None:
        details["size"] = " + ".join(
            f"{count} × {_size(subsystem, part)}" for part, count in choice.units.items()
        )
    if subsystem.common_cause and max(choice.units.values()) > 1:
        details["cause"] = f"β {amount_text(100 * subsystem.common_cause, 3)}%"
    symbols = {units[0][0], units[-1][0], *details, *["order"] * STRATEGIES[choice.strategy].in_order}
    if unreliability is None:
        return BlockText(units, (_allowed(subsystem),), symbols)
    figure = reliability_text(unreliability, 3)
    if "size" not in details and (needed > 1 or len(units) > countable):
        figure = f"{needed:,} of {len(units):,}: {figure}"
    captions = (", ".join(details.values()), figure) if details else (figure,)
    return BlockText(units, captions, symbols | {problem.main_measure})


def _labels(subsystem: Subsystem, choice: Choice) -> dict[str, str]:
    """What tells the types apart comes first, since a long label loses its end."""
    if choice.unit_reliability is not None:
        return dict.fromkeys(choice.units, f"r = {reliability_text(1 - choice.unit_reliability, 3)}")
    if STRATEGIES[choice.strategy].in_order:
        used = (part.name for part in subsystem.components if part.name in choice.units)
        return {part: f"{place}. {part}" for place, part in enumerate(used, 1)}
    sized = subsystem.demand is not None and len(choice.units) > 1
    return {part: f"{_size(subsystem, part)} {part}" if sized else part for part in choice.units}


def _size(subsystem: Subsystem, name: str) -> str:
    capacity = next(part.capacity or 0 for part in subsystem.components if part.name == name)
    return f"{amount_text(100 * capacity / (subsystem.demand or 1), 3)}%"


def _allowed(subsystem: Subsystem) -> str:
    needed, fewest, most = subsystem.required, subsystem.fewest, subsystem.max
    counts = f"{fewest:,}–{most:,} units" if most > fewest else f"{most:,} unit{'s' * (most > 1)}"
    if subsystem.demand is not None and most > fewest:
        return f"up to {most:,} units"
    return f"{needed:,} of {counts}" if needed > 1 else counts
