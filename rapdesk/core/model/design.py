"""A design: one choice for each subsystem."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, Self

from pydantic import model_validator

from rapdesk.core.errors import RapDeskError, quoted, suggestion
from rapdesk.core.limits import MAX_CHOSEN_UNITS
from rapdesk.core.lives.tunable import is_tunable
from rapdesk.core.model.decisions import DECISIONS, Decision, Scope
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import StrategyName, Subsystem
from rapdesk.core.strategies import STRATEGIES
from rapdesk.core.time_units import years_in
from rapdesk.core.value import (
    Count,
    CountOrZero,
    Flag,
    Name,
    Positive,
    Probability,
    Text,
    Value,
    require_distinct,
)

# What `evaluate` prints beside the choices; ignored when a printed design is read back.
_PRINTED_FIGURES = {
    "reliability",
    "unreliability",
    "feasible",
    "resources",
    "entropy",
    "triangles",
    "mttf",
    "availability",
    "unavailability",
    "failure_frequency",
    "mean_down_time",
    "life_cycle_cost",
    "spurious_trips",
    "name",
    "notes",
}


class Choice(Value):
    """How the subsystem `name` is built. The fields from `running` on are the `DECISIONS`."""

    name: Name
    strategy: StrategyName
    units: dict[Name, CountOrZero]
    unit_reliability: Probability | None = None
    running: Count | None = None
    required: Count | None = None
    test_interval: Positive | None = None
    stock: CountOrZero | None = None

    @property
    def is_left_out(self) -> bool:
        return not self.count

    @property
    def decided(self) -> dict[Decision, float]:
        """The decisions that arise for it."""
        return {each: value for each in DECISIONS if (value := getattr(self, each.field)) is not None}

    @property
    def count(self) -> int:
        return sum(self.units.values())

    @property
    def version(self) -> int:
        """The lowest format version that holds it."""
        if self.is_left_out:
            return 3
        many = 2 if max(self.units.values()) > MAX_CHOSEN_UNITS else 1
        return max(many, STRATEGIES[self.strategy].version, *(each.version for each in self.decided))


class Design(Value):
    """One choice for each subsystem."""

    subsystems: tuple[Choice, ...]

    @model_validator(mode="before")
    @classmethod
    def _drop_figures(cls, data: Any) -> Any:
        if isinstance(data, dict):
            return {key: value for key, value in data.items() if key not in _PRINTED_FIGURES}
        return data

    @classmethod
    def of(cls, choices: Iterable[Choice]) -> Self:
        return cls.model_construct(subsystems=tuple(choices))

    @property
    def version(self) -> int:
        """The lowest format version that holds it."""
        return max((choice.version for choice in self.subsystems), default=1)

    def with_choice(self, choice: Choice) -> "Design":
        return Design.of(choice if each.name == choice.name else each for each in self.subsystems)


class Kept(Value):
    """A design in the shortlist. The `baseline` is the existing system, against which the others are compared."""

    name: Name
    design: Design
    notes: Text = ""
    baseline: Flag = False


def left_out(subsystem: Subsystem) -> Choice:
    return Choice(name=subsystem.name, strategy="none", units={})


def simplest_choice(problem: Problem, subsystem: Subsystem) -> Choice:
    """Its `simplest` build. A tunable type still needs a `unit_reliability`."""
    strategy, units = subsystem.simplest()
    return nearest_allowed(problem, subsystem, Choice(name=subsystem.name, strategy=strategy, units=units))


def open_decisions(problem: Problem, subsystem: Subsystem, choice: Choice) -> dict[Decision, Sequence[float]]:
    """The decisions that arise for a choice's strategy and units, and the values that each may take."""
    if choice.is_left_out:
        return {}
    parts = subsystem.types_in(choice.units)
    scope, strategy, count = Scope.of(problem, subsystem, parts), STRATEGIES[choice.strategy], choice.count
    return {each: values for each in DECISIONS if (values := each.values(scope, strategy, count)) is not None}


def nearest_allowed(problem: Problem, subsystem: Subsystem, choice: Choice) -> Choice:
    """After a change of strategy or units: each decision at the allowed value nearest to what it was."""
    settled: dict[str, float | None] = {each.field: None for each in DECISIONS}
    for decision, values in open_decisions(problem, subsystem, choice).items():
        wanted = getattr(choice, decision.field) or 0
        settled[decision.field] = min((abs(value - wanted), value) for value in values)[1]
    return choice.model_copy(update=settled)


def roles(subsystem: Subsystem, choice: Choice, load: float = 1.0) -> list[tuple[str, str]]:
    """Each unit's type and role at the start: "running", "cold" or "warm". Spares take over in this order."""
    strategy = STRATEGIES[choice.strategy]
    parts = [part for part in subsystem.components for _ in range(choice.units.get(part.name, 0))]
    if not parts:
        return []
    running = strategy.running(len(parts), subsystem.needed(parts[0], load), choice.running)
    return [
        (part.name, strategy.spares if strategy.spares and place >= running else "running")
        for place, part in enumerate(parts)
    ]


def fitted_design(problem: Problem, design: Design) -> Design:
    """The design in the problem's order and in canonical form, or an error if the problem disallows it."""
    require_distinct((choice.name for choice in design.subsystems), "design > subsystems", "List it once.")
    choices = {choice.name: choice for choice in design.subsystems}
    known = set(problem.subsystem_names)
    for name in choices:
        if name not in known:
            raise RapDeskError(
                f"design: unknown subsystem {quoted(name)}. {suggestion(name, problem.subsystem_names)}"
            )
    for name in problem.subsystem_names:
        if name not in choices:
            raise RapDeskError(f"design: there is no choice for subsystem {quoted(name)}. Add one.")
    return Design.of(fitted_choice(problem, each, choices[each.name]) for each in problem.subsystems)


def fitted_choice(problem: Problem, subsystem: Subsystem, choice: Choice) -> Choice:
    if subsystem.optional and choice.is_left_out:
        return left_out(subsystem)
    try:
        units = _fitted_units(subsystem, choice)
        strategy = _fitted_strategy(subsystem, choice, units)
        _check_unit_reliability(problem, subsystem, choice, next(iter(units)))
        if (list(units), strategy) != (list(choice.units), choice.strategy):
            choice = choice.model_copy(update={"units": units, "strategy": strategy})
        return _with_fitted_decisions(problem, subsystem, choice)
    except RapDeskError as error:
        raise RapDeskError(f"subsystem {quoted(subsystem.name)} > {error}") from None


def _with_fitted_decisions(problem: Problem, subsystem: Subsystem, choice: Choice) -> Choice:
    """A decision that does not arise is dropped, so that a design outlives the edit that removed it."""
    fitted = {}
    for decision, values in open_decisions(problem, subsystem, choice).items():
        given = getattr(choice, decision.field)
        given = decision.unstated if given is None else given
        # A change of time unit rounds an interval.
        matches = [value for value in values if given is not None and math.isclose(value, given)]
        if not matches:
            raise RapDeskError(
                f"{decision.field}: give {decision.help[0].lower()}{decision.help[1:].partition(';')[0]}: "
                f"{_alternatives(values)}."
            )
        fitted[decision] = matches[0]
    if fitted == choice.decided:
        return choice
    return choice.model_copy(update={each.field: fitted.get(each) for each in DECISIONS})


def _alternatives(values: Sequence[float]) -> str:
    if isinstance(values, range) and len(values) > 1:
        return f"from {values[0]} to {values[-1]}"
    return " or ".join(f"{value:.10g}" for value in values)


def _fitted_units(subsystem: Subsystem, choice: Choice) -> dict[str, int]:
    names = [component.name for component in subsystem.components]
    for name in choice.units:
        if name not in names:
            raise RapDeskError(f"units: unknown component {quoted(name)}. {suggestion(name, names)}")
    if choice.is_left_out:
        raise RapDeskError("units: there are none. Add some, or make the subsystem optional.")
    if not subsystem.fewest <= choice.count <= subsystem.max:
        raise RapDeskError(
            f"units: {choice.count} is outside the allowed {subsystem.fewest} to {subsystem.max}. "
            "Change the count, or the subsystem's min and max."
        )
    for part in subsystem.components if subsystem.restricts_types else ():
        count, most = choice.units.get(part.name, 0), part.most(subsystem.max)
        if not part.min <= count <= most:
            raise RapDeskError(
                f"units: {count} of {quoted(part.name)} is outside the allowed {part.min} to {most}. "
                "Change the count, or the component's min and max."
            )
    if not subsystem.works_with(choice.units):
        raise RapDeskError(
            f"units: together they deliver less than the demand of {subsystem.demand:g}. Add units."
        )
    if subsystem.tolerance and not subsystem.meets_tolerance(choice.units):
        raise RapDeskError(f"units: they must still be enough without {subsystem.tolerance}. Add units.")
    return {name: choice.units[name] for name in names if choice.units.get(name)}


def _fitted_strategy(subsystem: Subsystem, choice: Choice, units: dict[str, int]) -> str:
    strategy = choice.strategy if subsystem.has_spare(units) else "none"
    if subsystem.votes:
        if choice.required not in subsystem.votes:
            raise RapDeskError(f"required: give one of the votes, {_alternatives(subsystem.votes)}.")
        if choice.count < (choice.required or 0) + subsystem.tolerance:
            raise RapDeskError(
                f"units: too few for a vote of {choice.required}. Add units, or lower the vote."
            )
        strategy = "none" if choice.required == choice.count else "active"
    elif choice.required not in (None, subsystem.required):
        raise RapDeskError(
            "required: the subsystem has no votes to choose from. Remove the field, or add votes."
        )
    if (
        STRATEGIES[strategy].chooses_running
        and choice.running == choice.count
        and "active" in subsystem.strategies
    ):
        strategy = "active"
    if not subsystem.suits(strategy, units):
        allowed = subsystem.strategies_for(units)
        if len(units) > 1 and not allowed:
            raise RapDeskError(
                "units: several types need mixing and the active strategy, or backup. Use one type."
            )
        remedy = f"Use {' or '.join(allowed)}." if allowed else "Change the count."
        types = " of one type" if STRATEGIES[strategy].in_order else " of several types" * (len(units) > 1)
        raise RapDeskError(
            f"strategy: {strategy} is not allowed with {choice.count} units{types} here. {remedy}"
        )
    return strategy


def _check_unit_reliability(problem: Problem, subsystem: Subsystem, choice: Choice, part: str) -> None:
    life = next(component.life for component in subsystem.components if component.name == part)
    if is_tunable(life):
        least, most = life.span(problem.fuzzy_spread)
        if choice.unit_reliability is None or not least <= choice.unit_reliability <= most:
            raise RapDeskError(f"unit_reliability: give a value from {least:.10g} to {most:.10g}.")
    elif choice.unit_reliability is not None:
        raise RapDeskError(f"unit_reliability: {quoted(part)} is not tunable. Remove the field.")


def fitting_choices(problem: Problem, choices: Mapping[str, Choice]) -> dict[str, Choice]:
    """Those of the choices, by subsystem, that the problem still allows."""
    fitting = {}
    for subsystem in problem.subsystems if choices else ():
        if subsystem.name in choices:
            with suppress(RapDeskError):
                fitting[subsystem.name] = fitted_choice(problem, subsystem, choices[subsystem.name])
    return fitting


class Renaming:
    """Carries choices across an edit that renamed subsystems or components, or converted the unit of time."""

    def __init__(self, before: Problem, after: Problem) -> None:
        self._subsystems = _renamed(before.subsystem_names, after.subsystem_names)
        old_unit, new_unit = years_in(before.time_unit), years_in(after.time_unit)
        self._time_ratio = old_unit / new_unit if old_unit and new_unit else 1
        self._parts = {
            old.name: renamed
            for old, new in zip(before.subsystems, after.subsystems, strict=False)
            if old is not new
            and self._subsystems.get(old.name, old.name) == new.name
            and (renamed := _renamed(*([part.name for part in each.components] for each in (old, new))))
        }

    def choice(self, choice: Choice) -> Choice:
        if self._time_ratio != 1:
            times = {each: value for each, value in choice.decided.items() if each.dimension == "time"}
            choice = choice.model_copy(update={each.field: times[each] * self._time_ratio for each in times})
        if choice.name not in self._subsystems and choice.name not in self._parts:
            return choice
        parts = self._parts.get(choice.name, {})
        units = {parts.get(name, name): count for name, count in choice.units.items()}
        return choice.model_copy(
            update={"name": self._subsystems.get(choice.name, choice.name), "units": units}
        )

    def design(self, design: Design) -> Design:
        return Design.of(map(self.choice, design.subsystems))


def _renamed(old: list[str], new: list[str]) -> dict[str, str]:
    changed = {before: after for before, after in zip(old, new, strict=False) if before != after}
    return changed if len(old) == len(new) and set(changed.values()).isdisjoint(old) else {}


def differing(first: Design, second: Design) -> set[str]:
    """The subsystems that both designs have and build differently."""
    others = {choice.name: choice for choice in second.subsystems}
    return {
        choice.name for choice in first.subsystems if vars(others.get(choice.name, choice)) != vars(choice)
    }
