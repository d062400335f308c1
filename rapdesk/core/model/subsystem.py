"""A subsystem: the components it may be built from, and the ways in which it may be built."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple, TypeAlias

from pydantic import Field

from rapdesk.core import strategies as registry
from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.limits import LIMIT_TOLERANCE, MAX_CHOSEN_UNITS, MAX_COMPONENTS, MAX_LISTED
from rapdesk.core.model.component import Component
from rapdesk.core.strategies.strategy import Conditions
from rapdesk.core.value import (
    Count,
    CountOrZero,
    Flag,
    Name,
    Positive,
    Probability,
    Since,
    Value,
    require_distinct,
)

# Files are validated against the registry, which a type checker cannot read.
if TYPE_CHECKING:
    StrategyName: TypeAlias = str
else:
    StrategyName = Literal[tuple(registry.STRATEGIES)]

# Keeps the refusal of a subsystem that cannot be built within a tenth of a second.
_MOST_MIXES_TRIED = 20_000


class Switch(Value):
    reliability: Probability = 1.0
    model: Literal["once", "each"] = "once"
    manual_time: Positive | None = None


class Subsystem(Value):
    """It works while the `size`s of its running units add up to its `need`.

    Without a demand each size is 1 and the need is `required`. With one, both are whole numbers on a
    decimal scale of 13 digits, so that capacities add up exactly and in any order.
    """

    name: Name
    max: Count
    min: Count | None = None
    required: Count = 1
    demand: Annotated[Positive | None, Since(2)] = None
    strategies: Annotated[tuple[StrategyName, ...], Field(min_length=1)] = ("active",)
    mixing: Flag = False
    switch: Switch = Switch.model_construct()
    load_dependence: Probability = 0.0
    dormancy: Probability = 0.0
    common_cause: Annotated[Probability, Since(2)] = 0.0
    crews: Annotated[Count | None, Since(2)] = None
    optional: Annotated[Flag, Since(3)] = False
    tolerance: Annotated[CountOrZero, Since(3)] = 0
    votes: Annotated[tuple[Count, ...], Field(max_length=MAX_LISTED), Since(3)] = ()
    test_intervals: Annotated[tuple[Positive, ...], Field(max_length=MAX_LISTED), Since(3)] = ()
    max_stock: Annotated[CountOrZero, Since(3)] = 0
    components: Annotated[tuple[Component, ...], Field(min_length=1, max_length=MAX_COMPONENTS)]

    @property
    def fewest(self) -> int:
        return self.required if self.min is None else self.min

    @property
    def fewest_tolerant(self) -> int:
        """`fewest`, or more where the lowest vote and the fault tolerance call for more."""
        return max(self.fewest, min(self.votes, default=self.required) + self.tolerance)

    @property
    def mixes(self) -> bool:
        """Whether any design of this subsystem can run several types together."""
        active = "active" in self.strategies or self.fewest == self.required > 1 or self.demand is not None
        return self.mixing and active and len(self.components) > 1 and self.max > 1

    @property
    def ordered_strategies(self) -> list[registry.Strategy]:
        """The allowed strategies in which unlike types take over from one another."""
        return [each for name in self.strategies if (each := registry.STRATEGIES[name]).in_order]

    @property
    def combines_types(self) -> bool:
        """Whether any design has several types, running together or as a backup."""
        return self.mixes or (len(self.components) > 1 and bool(self.ordered_strategies))

    @property
    def standby_strategies(self) -> list[registry.Strategy]:
        """The allowed strategies in which some units wait."""
        return [each for name in self.strategies if (each := registry.STRATEGIES[name]).spares]

    @property
    def ageing(self) -> str:
        """Names a component whose life is not exponential; empty if there is none."""
        for part in self.components:
            if not part.life.memoryless:
                return f"{quoted(part.name)} is {part.life.model}"
        return ""

    @property
    def restricts_types(self) -> bool:
        """Whether the counts allowed may differ from type to type."""
        for part in self.components:
            if part.min or part.max is not None:
                return True
        return self.demand is not None

    def content_newer_than(self, version: int) -> Iterator[tuple[int, str]]:
        """The version and the place of things that this format version lacks."""
        own = [(registry.STRATEGIES[name].version, f"strategies: {name}") for name in self.strategies]
        if self.max > MAX_CHOSEN_UNITS:
            own.append((2, f"max: more than {MAX_CHOSEN_UNITS} units"))
        if self.switch.manual_time:
            own.append((3, "switch > manual_time"))
        if field := self.field_newer_than(version):
            own.append(field)
        for needed, what in own:
            if needed > version:
                yield needed, f"{self.place()} > {what}"
        for part in self.components:
            if field := part.field_newer_than(version):
                yield field[0], f"{self.place(part)} > {field[1]}"
            if part.life.version > version:
                yield part.life.version, f"{self.place(part)} > life: {part.life.model}"

    def place(self, component: Component | None = None) -> str:
        """The subsystem, or one of its components, as a message names it."""
        return f"subsystem {quoted(self.name)}" + (
            f" > component {quoted(component.name)}" if component else ""
        )

    def need(self, load: float = 1.0) -> int:
        if self.demand is None:
            return self.required
        return math.ceil(load * _digits(self.demand, self.demand) * (1 - LIMIT_TOLERANCE))

    def size(self, component: Component) -> int:
        if self.demand is None:
            return 1
        return _digits(min(component.capacity or 0, self.demand), self.demand) or 1

    def needed(self, component: Component, load: float = 1.0) -> int:
        """The k of k-out-of-n for units of one type."""
        return self.required if self.demand is None else -(-self.need(load) // self.size(component))

    def types_in(self, units: Mapping[str, int]) -> list[Component]:
        """The components of which there is at least one unit, in the order listed."""
        return [part for part in self.components if units.get(part.name)]

    def works_with(self, units: Mapping[str, int], load: float = 1.0) -> bool:
        """Whether these running units are enough."""
        return self._delivered(units) >= self.need(load)

    def meets_tolerance(self, units: Mapping[str, int]) -> bool:
        """Whether these units are enough at full load without the `tolerance` largest."""
        left, to_lose = dict(units), self.tolerance
        for part in sorted(self.components, key=self.size, reverse=True) if to_lose else ():
            lost = min(to_lose, left.get(part.name, 0))
            left[part.name] = left.get(part.name, 0) - lost
            to_lose -= lost
        return self.works_with(left)

    def has_spare(self, units: Mapping[str, int]) -> bool:
        """Whether some unit could be lost at full load."""
        if self.demand is None:
            return sum(units.values()) > self.required
        smallest = min(map(self.size, self.types_in(units)), default=0)
        return self._delivered(units) - smallest >= self.need()

    def counts(self, strategy: str, needed: int) -> Sequence[int]:
        """The unit counts at which a strategy is allowed, if `needed` units must work."""
        return _counts(strategy, self._limits(needed, self.fewest, self.max))

    def counts_alone(self, component: Component | None = None) -> tuple[Sequence[int], ...]:
        """For each strategy, in the registry's order, the counts at which a type may be used with no other.

        Unless the subsystem `restricts_types`, no component need be named.
        """
        if component is None:
            return _counts_alone(self._limits(self.required, self.fewest, self.max))
        others = any(part.min for part in self.components if part is not component)
        most = 0 if others else component.most(self.max)
        return _counts_alone(self._limits(self.needed(component), max(self.fewest, component.min), most))

    def strategies_for(self, units: Mapping[str, int]) -> list[str]:
        """The strategies under which exactly these units are allowed."""
        if not any(units.values()):
            return ["none"] if self.optional else []
        within = all(part.min <= units.get(part.name, 0) <= part.most(self.max) for part in self.components)
        if not within or not self.meets_tolerance(units):
            return []
        return [name for name in registry.STRATEGIES if self.suits(name, units)]

    def suits(self, strategy: str, units: Mapping[str, int]) -> bool:
        """Whether a strategy is allowed for units that are otherwise in order."""
        count, used = sum(units.values()), self.types_in(units)
        described = registry.STRATEGIES[strategy]
        if len(used) == 1:
            return not described.in_order and count in self.counts(strategy, self.needed(used[0]))
        takes_several = described.in_order or (described.mixes and self.mixing)
        limits = _Limits(self.strategies, (count - self.has_spare(units),), 0, self.fewest, self.max)
        return takes_several and count in _counts(strategy, limits)

    def simplest(self) -> tuple[str, dict[str, int]]:
        """An allowed strategy and units: the fewest of the first type that can serve alone, or else a mix.

        An optional subsystem whose rules allow no build can still be left out.
        """
        for units in self._small_builds():
            if allowed := self.strategies_for(units):
                return allowed[0], units
        if self.optional:
            return "none", {}
        raise RapDeskError(self._why_unbuildable())

    def _limits(self, needed: int, fewest: int, most: int) -> "_Limits":
        return _Limits(self.strategies, self.votes or (needed,), self.tolerance, fewest, most)

    def _delivered(self, units: Mapping[str, int]) -> int:
        if self.demand is None:
            return sum(units.values())
        return sum(self.size(part) * units.get(part.name, 0) for part in self.components)

    def _small_builds(self) -> Iterator[dict[str, int]]:
        for part in self.components:
            if firsts := [counts[0] for counts in self.counts_alone(part) if counts]:
                yield {part.name: min(firsts)}
        largest_first = sorted(self.components, key=self.size, reverse=True)
        # Each type in turn is made to take part, since a mix needs two.
        for included in largest_first:
            units = {part.name: max(part.min, int(part is included)) for part in self.components}
            for part in largest_first:
                short = -((self._delivered(units) - self.need()) // self.size(part))
                more = max(short, self.fewest - sum(units.values()), 0)
                units[part.name] = min(units[part.name] + more, part.most(self.max))
            for part in largest_first if self.tolerance else ():
                while not self.meets_tolerance(units) and units[part.name] < part.most(self.max):
                    units[part.name] += 1
            yield {name: count for name, count in units.items() if count}
        if self.demand is not None and self.mixes and "active" not in self.strategies:
            # Such a mix may have no unit to spare, which filling up with the largest can overshoot.
            installed = Counter({part.name: part.min for part in self.components})
            additions = itertools.chain.from_iterable(
                itertools.combinations_with_replacement(installed, more)
                for more in range(self.max - installed.total() + 1)
            )
            for added in itertools.islice(additions, _MOST_MIXES_TRIED // len(installed)):
                yield dict(installed + Counter(added))

    def _why_unbuildable(self) -> str:
        installed = sum(part.min for part in self.components)
        if installed > self.max:
            return f"max ({self.max}) is below the {installed} units that its components' min add up to. Raise max."
        if sum(part.min > 0 for part in self.components) > 1 and not (self.mixing or self.ordered_strategies):
            return "components > min: several types are called for. Allow mixing or backup, or set min on one type."
        if self.tolerance:
            return (
                f"tolerance: no allowed design of up to {self.max} units can lose {self.tolerance} and still work. "
                "Raise max, allow a kind of redundancy, or lower the tolerance."
            )
        if self.votes:
            return f"votes: none can be met with up to {self.max} units. Raise max, or lower a vote."
        if self.demand is not None:
            return (
                f"demand: no allowed design delivers {self.demand:g} with up to {self.max} units. Raise max or "
                'a capacity, check the components\' own min and max, or allow "active".'
            )
        if any(part.min or part.max is not None for part in self.components):
            return "components: their own min and max leave no design that a strategy allows. Widen them."
        return 'strategies: none applies to any count from min to max. Allow "active".'

    def model_post_init(self, context: object) -> None:
        """Unlike a validator, this is not run again whenever a problem that holds the subsystem is edited."""
        self._check_counts()
        self._check_defined()

    def _check_counts(self) -> None:
        require_distinct((component.name for component in self.components), "components > name")
        require_distinct(self.strategies, "strategies", "List it once.")
        if self.votes or self.test_intervals:
            require_distinct(self.votes, "votes", "List it once.")
            require_distinct(self.test_intervals, "test_intervals", "List it once.")
        if self.votes and (self.required > 1 or self.demand is not None):
            other = "required" if self.demand is None else "demand"
            raise RapDeskError(f"votes takes the place of {other}. Remove one of the two.")
        if self.fewest < self.required:
            raise RapDeskError(f"min ({self.min}) is below required ({self.required}). Raise min.")
        if self.max < self.fewest:
            field = "required" if self.fewest == self.required else "min"
            raise RapDeskError(f"max ({self.max}) is below {field} ({self.fewest}). Raise max.")
        if self.max > MAX_CHOSEN_UNITS and (self.mixing or self.max - self.required >= MAX_CHOSEN_UNITS):
            raise RapDeskError(
                f"max: must be {MAX_CHOSEN_UNITS} or less, not {self.max}, unless there is no mixing and "
                f"fewer than {MAX_CHOSEN_UNITS} units are spare. Lower max."
            )
        if self.demand is not None:
            if self.required > 1:
                raise RapDeskError("demand takes the place of required. Remove one of the two.")
            for part in self.components:
                if part.capacity is None:
                    raise RapDeskError(
                        f"component {quoted(part.name)} > capacity: is missing, and the subsystem has a demand. "
                        "Give what one unit delivers, or remove the demand."
                    )

    def _check_defined(self) -> None:
        """Refuse the combinations that the model does not define."""
        if self.mixing and self.load_dependence:
            raise RapDeskError("load_dependence is not defined with mixing. Turn one of the two off.")
        tunable = next((quoted(part.name) for part in self.components if part.life.tunable), "")
        if self.mixing and tunable:
            raise RapDeskError(f"mixing is not defined for the tunable {tunable}. Turn it off.")
        ageing = self.ageing
        if self.load_dependence and ageing:
            raise RapDeskError(
                f"load_dependence needs exponential lives, but {ageing}. Turn it off or change the life."
            )
        conditions = Conditions(
            required=max(map(self.needed, self.components)) if self.demand else self.required,
            demand=self.demand is not None,
            load_dependence=self.load_dependence > 0,
            common_cause=self.common_cause > 0,
            ageing=ageing,
            tunable=tunable,
        )
        for name in self.strategies:
            if refusal := registry.STRATEGIES[name].refusal(conditions):
                raise RapDeskError(refusal)
        if self.restricts_types or not any(self.counts_alone()):
            self.simplest()


class _Limits(NamedTuple):
    """What bounds a count of units."""

    strategies: tuple[str, ...]
    needed: tuple[int, ...]  # each k of k-out-of-n that may be chosen
    tolerance: int
    fewest: int
    most: int


def _counts(strategy: str, limits: _Limits) -> Sequence[int]:
    if strategy != "none" and strategy not in limits.strategies:
        return range(0)
    spans = []
    for needed in limits.needed:
        possible = registry.STRATEGIES[strategy].counts(needed, limits.most)
        spans.append(range(max(possible.start, limits.fewest, needed + limits.tolerance), possible.stop))
    return spans[0] if len(spans) == 1 else tuple(sorted(set().union(*spans)))


@lru_cache(maxsize=1024)
def _counts_alone(limits: _Limits) -> tuple[Sequence[int], ...]:
    return tuple(range(0) if each.in_order else _counts(each.name, limits) for each in registry.BY_NUMBER)


def _digits(amount: float, demand: float) -> int:
    return round(amount / 10.0 ** math.floor(math.log10(max(demand, 1e-300))) * 1e12)
