"""Small changes to a design that keep it within its subsystem's rules. None means that there is no such change."""

from rapdesk.core.lives.tunable import Tunable
from rapdesk.core.model.design import Choice, Design
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import NONE, STRATEGIES


def simplest_design(problem: Problem) -> Design:
    """The fewest units that each subsystem allows."""
    choices = []
    for subsystem in problem.subsystems:
        strategy, units = subsystem.simplest()
        blank = Choice.model_construct(name=subsystem.name, strategy=strategy, units=units)
        choices.append(_tuned(problem, subsystem, _under(blank, strategy, units)))
    return Design.of(choices)


def with_unit_added(subsystem: Subsystem, choice: Choice, part: str) -> Choice | None:
    return _rebuilt(subsystem, choice, _with_more(choice, part, 1))


def ways_to_add_unit(subsystem: Subsystem, choice: Choice, part: str) -> list[Choice]:
    """A subsystem's first spare may take any allowed strategy. A later one joins those already there."""
    units = _listed(subsystem, _with_more(choice, part, 1))
    allowed = subsystem.strategies_for(units)
    if STRATEGIES[choice.strategy].number != NONE and choice.strategy in allowed:
        allowed = [choice.strategy]
    return [_under(choice, strategy, units) for strategy in allowed]


def with_unit_removed(subsystem: Subsystem, choice: Choice, part: str) -> Choice | None:
    return _rebuilt(subsystem, choice, _with_more(choice, part, -1))


def with_type(problem: Problem, subsystem: Subsystem, choice: Choice, part: str) -> Choice:
    """All of this type, in the allowed number nearest to the present one. Unchanged if there is none."""
    for count in sorted(range(1, subsystem.max + 1), key=lambda count: abs(count - choice.count)):
        if retyped := _rebuilt(subsystem, choice, {part: count}):
            return _tuned(problem, subsystem, retyped)
    return choice


def with_strategy(subsystem: Subsystem, choice: Choice, strategy: str) -> Choice | None:
    allowed = strategy in subsystem.strategies_for(choice.units)
    return _under(choice, strategy, choice.units) if allowed else None


def sample_design(problem: Problem) -> Design:
    """A design with some redundancy of the allowed kinds, to picture a problem before it is solved."""
    choices = []
    for place, (subsystem, choice) in enumerate(
        zip(problem.subsystems, simplest_design(problem).subsystems, strict=True)
    ):
        for _ in range(1 + place % 2):
            parts = [*choice.units, *(each.name for each in subsystem.components)]
            choice = next(filter(None, (with_unit_added(subsystem, choice, part) for part in parts)), choice)
        strategy = subsystem.strategies[place % len(subsystem.strategies)]
        choices.append(with_strategy(subsystem, choice, strategy) or choice)
    return Design.of(choices)


def _with_more(choice: Choice, part: str, more: int) -> dict[str, int]:
    return choice.units | {part: choice.units.get(part, 0) + more}


def _listed(subsystem: Subsystem, units: dict[str, int]) -> dict[str, int]:
    return {each.name: units[each.name] for each in subsystem.components if units.get(each.name)}


def _rebuilt(subsystem: Subsystem, choice: Choice, units: dict[str, int]) -> Choice | None:
    """Under the same strategy if that is still allowed, or else the first that is."""
    units = _listed(subsystem, units)
    allowed = subsystem.strategies_for(units) if units else []
    if not allowed:
        return None
    return _under(choice, choice.strategy if choice.strategy in allowed else allowed[0], units)


def _under(choice: Choice, strategy: str, units: dict[str, int]) -> Choice:
    possible = STRATEGIES[strategy].running_choices(sum(units.values()))
    running = min(max(choice.running or 0, possible[0]), possible[-1])
    return choice.model_copy(update={"units": units, "strategy": strategy, "running": running or None})


def _tuned(problem: Problem, subsystem: Subsystem, choice: Choice) -> Choice:
    """With a unit reliability in range if the type is tunable, and with none if it is not."""
    life, level = next(each.life for each in subsystem.components if each.name in choice.units), None
    if isinstance(life, Tunable):
        least, most = life.span(problem.fuzzy_spread)
        level = min(max(choice.unit_reliability or 0.8, least), most)
    return choice.model_copy(update={"unit_reliability": level})
