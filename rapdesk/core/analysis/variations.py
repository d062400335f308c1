"""Small changes to a design that keep it within its subsystem's rules. None means that there is no such change."""

from rapdesk.core.model.design import Choice, Design
from rapdesk.core.model.life import Tunable
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import STRATEGIES, Strategy, Subsystem


def simplest_design(problem: Problem) -> Design:
    """The fewest units of each subsystem's first type."""
    choices = []
    for subsystem in problem.subsystems:
        count, strategy = min(
            (subsystem.counts(each)[0], each) for each in STRATEGIES if subsystem.counts(each)
        )
        name, running = subsystem.name, 2 if strategy == "hybrid" else None
        choice = Choice.model_construct(name=name, strategy=strategy, units={"": count}, running=running)
        choices.append(with_type(problem, subsystem, choice, subsystem.components[0].name))
    return Design.of(choices)


def with_unit_added(subsystem: Subsystem, choice: Choice, part: str) -> Choice | None:
    return _rebuilt(subsystem, choice, choice.units | {part: choice.units.get(part, 0) + 1})


def ways_to_add_unit(subsystem: Subsystem, choice: Choice, part: str) -> list[Choice]:
    """A subsystem's first spare may take any allowed strategy. A later one joins those already there."""
    units = choice.units | {part: choice.units.get(part, 0) + 1}
    ways = (
        [_rebuilt(subsystem, choice, units, [strategy]) for strategy in STRATEGIES]
        if choice.strategy == "none"
        else [_rebuilt(subsystem, choice, units)]
    )
    return [way for way in ways if way]


def with_unit_removed(subsystem: Subsystem, choice: Choice, part: str) -> Choice | None:
    return _rebuilt(subsystem, choice, choice.units | {part: choice.units[part] - 1})


def with_type(problem: Problem, subsystem: Subsystem, choice: Choice, part: str) -> Choice:
    life = next(each.life for each in subsystem.components if each.name == part)
    level = None
    if isinstance(life, Tunable):
        least, most = life.span(problem.fuzzy_spread)
        level = min(max(choice.unit_reliability or 0.8, least), most)
    return choice.model_copy(update={"units": {part: choice.count}, "unit_reliability": level})


def with_strategy(subsystem: Subsystem, choice: Choice, strategy: Strategy) -> Choice | None:
    return _rebuilt(subsystem, choice, choice.units, [strategy])


def _rebuilt(
    subsystem: Subsystem, choice: Choice, units: dict[str, int], order: list[Strategy] | None = None
) -> Choice | None:
    units = {each.name: units[each.name] for each in subsystem.components if units.get(each.name)}
    count = sum(units.values())
    for strategy in order or [choice.strategy, *STRATEGIES]:
        if count in subsystem.counts(strategy) and (
            len(units) == 1 or (subsystem.mixing and strategy in ("none", "active"))
        ):
            running = min(choice.running or 2, count - 1) if strategy == "hybrid" else None
            return choice.model_copy(update={"units": units, "strategy": strategy, "running": running})
    return None


def sample_design(problem: Problem) -> Design:
    """A design with some redundancy of the allowed kinds, to picture a problem before it is solved."""
    choices = []
    for place, (subsystem, choice) in enumerate(
        zip(problem.subsystems, simplest_design(problem).subsystems, strict=True)
    ):
        units = {name: min(subsystem.max, count + 1 + place % 2) for name, count in choice.units.items()}
        strategy = subsystem.strategies[place % len(subsystem.strategies)]
        choices.append(_rebuilt(subsystem, choice, units, [strategy, *STRATEGIES]) or choice)
    return Design.of(choices)
