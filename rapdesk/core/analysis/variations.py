"""Small changes to a design that keep it within its subsystem's rules. None means that there is no such change."""

from rapdesk.core.lives.tunable import Tunable
from rapdesk.core.model.decisions import VOTE, Decision
from rapdesk.core.model.design import (
    Choice,
    Design,
    left_out,
    nearest_allowed,
    open_decisions,
    simplest_choice,
)
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import NONE, STRATEGIES


def simplest_design(problem: Problem) -> Design:
    """The fewest units that each subsystem allows."""
    return Design.of(_tuned(problem, each, simplest_choice(problem, each)) for each in problem.subsystems)


def with_unit_added(problem: Problem, subsystem: Subsystem, choice: Choice, part: str) -> Choice | None:
    if choice.is_left_out:
        built = with_type(problem, subsystem, choice, part)
        if built.is_left_out:
            # Its rules may call for several types.
            built = simplest_choice(problem, subsystem)
        return built if part in built.units else None
    return _rebuilt(problem, subsystem, choice, _with_more(choice, part, 1))


def ways_to_add_unit(problem: Problem, subsystem: Subsystem, choice: Choice, part: str) -> list[Choice]:
    """A subsystem's first spare may take any allowed strategy. A later one joins those already there."""
    units = _listed(subsystem, _with_more(choice, part, 1))
    allowed = subsystem.strategies_for(units)
    if choice.is_left_out and not allowed:
        return list(filter(None, [with_unit_added(problem, subsystem, choice, part)]))
    if STRATEGIES[choice.strategy].number != NONE and choice.strategy in allowed:
        allowed = [choice.strategy]
    return [_under(problem, subsystem, choice, strategy, units) for strategy in allowed]


def with_unit_removed(problem: Problem, subsystem: Subsystem, choice: Choice, part: str) -> Choice | None:
    return _rebuilt(problem, subsystem, choice, _with_more(choice, part, -1))


def with_type(problem: Problem, subsystem: Subsystem, choice: Choice, part: str) -> Choice:
    """All of this type, in the allowed number nearest to the present one. Unchanged if there is none."""
    for count in sorted(range(1, subsystem.max + 1), key=lambda count: abs(count - choice.count)):
        if retyped := _rebuilt(problem, subsystem, choice, {part: count}):
            return retyped
    return choice


def with_strategy(problem: Problem, subsystem: Subsystem, choice: Choice, strategy: str) -> Choice | None:
    allowed = not choice.is_left_out and strategy in subsystem.strategies_for(choice.units)
    return _under(problem, subsystem, choice, strategy, choice.units) if allowed else None


def alternatives(
    problem: Problem, subsystem: Subsystem, choice: Choice
) -> dict[Decision, dict[float, Choice]]:
    """For each decision that arises: every value that these units allow, rising, and the choice that has it."""
    found: dict[Decision, dict[float, Choice]] = {}
    for decision, values in open_decisions(problem, subsystem, choice).items():
        found[decision] = {value: choice.model_copy(update={decision.field: value}) for value in values}
    # A vote of every unit leaves no spare, so the vote decides the strategy too.
    for strategy in subsystem.strategies_for(choice.units) if VOTE in found else ():
        other = choice.model_copy(update={"strategy": strategy})
        for vote in open_decisions(problem, subsystem, other)[VOTE]:
            found[VOTE][vote] = other.model_copy(update={VOTE.field: vote})
    return {decision: dict(sorted(choices.items())) for decision, choices in found.items()}


def sample_design(problem: Problem) -> Design:
    """A design with some redundancy of the allowed kinds, to picture a problem before it is solved."""
    choices = []
    for place, (subsystem, choice) in enumerate(
        zip(problem.subsystems, simplest_design(problem).subsystems, strict=True)
    ):
        for _ in range(1 + place % 2):
            parts = [*choice.units, *(each.name for each in subsystem.components)]
            choice = next(
                filter(None, (with_unit_added(problem, subsystem, choice, part) for part in parts)), choice
            )
        strategy = subsystem.strategies[place % len(subsystem.strategies)]
        choices.append(with_strategy(problem, subsystem, choice, strategy) or choice)
    return Design.of(choices)


def _with_more(choice: Choice, part: str, more: int) -> dict[str, int]:
    return choice.units | {part: choice.units.get(part, 0) + more}


def _listed(subsystem: Subsystem, units: dict[str, int]) -> dict[str, int]:
    return {each.name: units[each.name] for each in subsystem.components if units.get(each.name)}


def _rebuilt(problem: Problem, subsystem: Subsystem, choice: Choice, units: dict[str, int]) -> Choice | None:
    """Under the same strategy if that is still allowed, or else the first that is."""
    units = _listed(subsystem, units)
    if not units:
        return left_out(subsystem) if subsystem.optional else None
    allowed = subsystem.strategies_for(units)
    if not allowed:
        return None
    # A unit beyond the vote is a spare, although a higher vote could use it too.
    is_kept = choice.strategy in allowed and not (
        subsystem.votes and STRATEGIES[choice.strategy].number == NONE
    )
    otherwise = allowed[-1] if subsystem.votes else allowed[0]
    return _under(problem, subsystem, choice, choice.strategy if is_kept else otherwise, units)


def _under(
    problem: Problem, subsystem: Subsystem, choice: Choice, strategy: str, units: dict[str, int]
) -> Choice:
    rebuilt = nearest_allowed(
        problem, subsystem, choice.model_copy(update={"units": units, "strategy": strategy})
    )
    return _tuned(problem, subsystem, rebuilt)


def _tuned(problem: Problem, subsystem: Subsystem, choice: Choice) -> Choice:
    """With a unit reliability in range if the type is tunable, and with none if it is not."""
    life = next((each.life for each in subsystem.components if each.name in choice.units), None)
    level = None
    if isinstance(life, Tunable):
        least, most = life.span(problem.fuzzy_spread)
        level = min(max(choice.unit_reliability or 0.8, least), most)
    return choice.model_copy(update={"unit_reliability": level})
