"""What the schematic writes on and under a subsystem."""

from collections.abc import Sequence
from typing import NamedTuple

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import Choice, Design, roles
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import STRATEGIES
from rapdesk.text.labels import amount_text, choice_text
from rapdesk.text.readings import failure_scale, percent_text, reading_of


class BlockText(NamedTuple):
    """The role and label of each unit, the lines below them, and what a legend must say about those."""

    units: tuple[tuple[str, str], ...]
    captions: tuple[str, ...]
    explanations: tuple[str, ...] = ()


def block_texts(
    problem: Problem, design: Design | None, failures: Sequence[float], countable: int
) -> list[BlockText]:
    """One for each subsystem. All figures share a unit, and more units than `countable` are numbered."""
    if design is None:
        return [_undecided(subsystem) for subsystem in problem.subsystems]
    scale = failure_scale(problem, [failure for failure in failures if failure < 1])
    texts = []
    for place, (subsystem, choice) in enumerate(zip(problem.subsystems, design.subsystems, strict=True)):
        labels = _labels(subsystem, choice)
        units = tuple((role, labels[part]) for part, role in roles(subsystem, choice))
        if not failures:
            texts.append(BlockText(units, (_allowed(subsystem),)))
            continue
        details = _details(subsystem, choice)
        figure = scale.phrase(failures[place], 2)
        if subsystem.demand is None and (subsystem.required > 1 or len(units) > countable):
            figure = f"{subsystem.required:,} of {len(units):,}: {figure}"
        captions = (", ".join(details.values()), figure) if details else (figure,)
        explanations = [f"Figures: {scale.subject}", *details]
        if STRATEGIES[choice.strategy].in_order:
            explanations.append("Numbers: order of backup")
        texts.append(BlockText(units, captions, tuple(explanations)))
    return texts


def block_description(problem: Problem, design: Evaluation | None, name: str) -> str:
    """Several lines, with every digit, for a tooltip or a screen reader."""
    place = problem.subsystem_names.index(name)
    if design is None:
        return f"{name}\nStill to be chosen: {_allowed(problem.subsystems[place])}"
    failure = float(design.subsystem_unreliability[place])
    reading = reading_of(problem)
    caption = reading.caption(failure)
    choice = choice_text(design.design.subsystems[place])
    return f"{name}\n{choice}\n{caption[0].upper()}{caption[1:]}\n{reading.exact(failure)}"


def _undecided(subsystem: Subsystem) -> BlockText:
    """One "open" unit stands for them all."""
    parts = subsystem.components
    label = parts[0].name if len(parts) == 1 else f"{len(parts)} types"
    return BlockText((("open", label),), (_allowed(subsystem),))


def _details(subsystem: Subsystem, choice: Choice) -> dict[str, str]:
    """Each by its explanation."""
    details = {}
    if subsystem.demand is not None:
        sizes = (f"{count} × {_size(subsystem, part)}" for part, count in choice.units.items())
        details["%: a unit's share of the demand"] = " + ".join(sizes)
    if subsystem.common_cause and max(choice.units.values()) > 1:
        details["β: common-cause share"] = f"β {amount_text(100 * subsystem.common_cause, 3)}%"
    return details


def _labels(subsystem: Subsystem, choice: Choice) -> dict[str, str]:
    """What tells the types apart comes first, since a long label loses its end."""
    if choice.unit_reliability is not None:
        return dict.fromkeys(choice.units, f"r = {percent_text(1 - choice.unit_reliability, 3)}")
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
