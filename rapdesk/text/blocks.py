"""What the schematic writes on and under a subsystem."""

from collections.abc import Sequence
from typing import NamedTuple

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.decisions import RUNNING, STOCK, VOTE, Decision
from rapdesk.core.model.design import Choice, Design, roles
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import STRATEGIES
from rapdesk.text.labels import amount_text, choice_text, counted, decision_phrase
from rapdesk.text.measures import capitalised
from rapdesk.text.readings import failure_scale, percent_text, reading_of

LEFT_OUT = "left out"
_LETTERS_IN_A_LINE = 24


class BlockText(NamedTuple):
    """The role and label of each unit, the lines below them, and what a legend must say about those."""

    units: tuple[tuple[str, str], ...]
    captions: tuple[str, ...]
    explanations: tuple[str, ...] = ()
    stock: int | None = None  # if there is a shelf, the first caption is about it


def block_texts(
    problem: Problem, design: Design | None, failures: Sequence[float], countable: int
) -> list[BlockText]:
    """One for each subsystem. All figures share a unit, and more units than `countable` are numbered."""
    if design is None:
        return [_undecided(subsystem) for subsystem in problem.subsystems]
    scale = failure_scale(problem, [failure for failure in failures if failure < 1])
    figures = [scale.phrase(failure, 2) for failure in failures] or [""] * len(problem.subsystems)
    return [
        _decided(problem, subsystem, choice, figure, f"Figures: {scale.subject}", countable)
        for subsystem, choice, figure in zip(problem.subsystems, design.subsystems, figures, strict=True)
    ]


def decision_caption(problem: Problem, choice: Choice, decision: Decision) -> str:
    """Such as "voting 2oo3" or "1 on the shelf"."""
    return decision_phrase(choice, decision, problem.time_unit).removeprefix("with ")


def block_description(problem: Problem, design: Evaluation | None, name: str) -> str:
    """Several lines, with every digit, for a tooltip or a screen reader."""
    place = problem.subsystem_names.index(name)
    if design is None:
        return f"{name}\nStill to be chosen: {_allowed(problem.subsystems[place])}"
    choice = design.design.subsystems[place]
    lines = [name, choice_text(choice, problem.time_unit)]
    if not choice.is_left_out:
        failure = float(design.subsystem_unreliability[place])
        lines += [capitalised(reading_of(problem).caption(failure)), reading_of(problem).exact(failure)]
    return "\n".join(lines)


def _undecided(subsystem: Subsystem) -> BlockText:
    """One "open" unit stands for them all."""
    return BlockText((("open", _any_type(subsystem)),), (_allowed(subsystem),))


def _decided(
    problem: Problem, subsystem: Subsystem, choice: Choice, figure: str, meaning: str, countable: int
) -> BlockText:
    if choice.is_left_out:
        return BlockText(((LEFT_OUT, _any_type(subsystem)),), (LEFT_OUT,))
    labels = _labels(subsystem, choice)
    units = tuple((role, labels[part]) for part, role in roles(subsystem, choice))
    if not figure:
        return BlockText(units, (_allowed(subsystem),))
    details = _details(subsystem, choice)
    # The picture shows which units run. The shelf has the first line, right under them.
    phrases = {
        each: decision_caption(problem, choice, each) for each in choice.decided if each is not RUNNING
    }
    captions = [phrases.pop(STOCK)] if STOCK in phrases else []
    captions += _packed([*reversed(phrases.values()), *details.values()])
    if problem.safety_function and VOTE not in phrases:
        figure = f"{subsystem.required}oo{len(units)}: {figure}"
    elif subsystem.demand is None and (subsystem.required > 1 or len(units) > countable):
        figure = f"{choice.required or subsystem.required:,} of {len(units):,}: {figure}"
    explanations = [meaning, *details]
    if STRATEGIES[choice.strategy].in_order:
        explanations.append("Numbers: order of backup")
    return BlockText(units, (*captions, figure), tuple(explanations), choice.stock)


def _packed(phrases: list[str]) -> list[str]:
    """Short phrases share a line, since every line makes the block taller."""
    lines = phrases[:1]
    for phrase in phrases[1:]:
        if len(lines[-1] + phrase) < _LETTERS_IN_A_LINE:
            lines[-1] += f", {phrase}"
        else:
            lines.append(phrase)
    return lines


def _any_type(subsystem: Subsystem) -> str:
    parts = subsystem.components
    return parts[0].name if len(parts) == 1 else f"{len(parts)} types"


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
        used = (part.name for part in subsystem.types_in(choice.units))
        return {part: f"{place}. {part}" for place, part in enumerate(used, 1)}
    sized = subsystem.demand is not None and len(choice.units) > 1
    return {part: f"{_size(subsystem, part)} {part}" if sized else part for part in choice.units}


def _size(subsystem: Subsystem, name: str) -> str:
    capacity = next(part.capacity or 0 for part in subsystem.components if part.name == name)
    return f"{amount_text(100 * capacity / (subsystem.demand or 1), 3)}%"


def _allowed(subsystem: Subsystem) -> str:
    needed, fewest, most = subsystem.required, subsystem.fewest_tolerant, subsystem.max
    counts = f"{fewest:,}–{most:,} units" if most > fewest else counted(most, "unit")
    if subsystem.demand is not None and most > fewest:
        counts = f"up to {most:,} units"
    elif needed > 1:
        counts = f"{needed:,} of {counts}"
    return f"{counts}, or none" if subsystem.optional else counts
