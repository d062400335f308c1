"""How much work a subsystem's evaluation takes, so that too much can be refused before it starts."""

from collections.abc import Sequence
from functools import lru_cache
from math import prod

import numpy as np

from rapdesk.core.errors import RapDeskError
from rapdesk.core.limits import MAX_CAPACITY_LEVELS, MAX_CHAIN_STATES
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import STRATEGIES


def check_effort(subsystem: Subsystem, repairable: bool, loads: Sequence[float]) -> None:
    if subsystem.demand and subsystem.mixes and capacity_levels(subsystem) > MAX_CAPACITY_LEVELS:
        raise RapDeskError(
            f"mixing: the capacities add up to more than the limit of {MAX_CAPACITY_LEVELS:,} different totals "
            "below the demand. Round the capacities, lower max, or turn mixing off."
        )
    if subsystem.ordered_strategies and (repairable or subsystem.common_cause):
        _check_states(
            ordered_states(subsystem), "backup", "Lower max or the types' own max, or remove types."
        )
    if repairable and subsystem.switch.reliability < 1:
        states = max(_standby_states(subsystem, load) for load in loads)
        _check_states(states, "standby", "Lower max, make the switch perfect, or allow only active.")


def capacity_levels(subsystem: Subsystem) -> int:
    """How many different totals short of the need a mix can deliver. Counting stops past the limit."""
    if subsystem.demand is None:
        return subsystem.required
    types = tuple((subsystem.size(part), part.most(subsystem.max)) for part in subsystem.components)
    return _levels(types, subsystem.max, subsystem.need())


def ordered_states(subsystem: Subsystem) -> int:
    """Of the largest backup, whose units are spread evenly: each type's sound units, stranded or not."""
    counts = [0] * len(subsystem.components)
    most = [part.most(subsystem.max) for part in subsystem.components]
    for _ in range(min(subsystem.max, sum(most))):
        counts[min((count, place) for place, count in enumerate(counts) if count < most[place])[1]] += 1
    return 2 * prod(count + 1 for count in counts)


def _standby_states(subsystem: Subsystem, load: float) -> int:
    if not any(STRATEGIES[name].spares and not STRATEGIES[name].in_order for name in subsystem.strategies):
        return 0
    sizes = [(subsystem.needed(part, load), part.most(subsystem.max)) for part in subsystem.components]
    return max(((needed + 1) * (most - needed + 1) for needed, most in sizes if most > needed), default=0)


def _check_states(states: int, strategy: str, remedy: str) -> None:
    if states > MAX_CHAIN_STATES:
        raise RapDeskError(
            f"max: {strategy} with so many units makes a Markov chain of more than the limit of "
            f"{MAX_CHAIN_STATES:,} states. {remedy}"
        )


@lru_cache(maxsize=1024)
def _levels(types: tuple[tuple[int, int], ...], most: int, need: int) -> int:
    levels, fewest = np.zeros((2, 1), dtype=np.int64)
    for size, own_most in types:
        added = np.arange(own_most + 1)
        levels, fewest = (levels[:, None] + size * added).ravel(), (fewest[:, None] + added).ravel()
        kept = np.flatnonzero((levels < need) & (fewest <= most))
        kept = kept[np.argsort(fewest[kept])]
        levels, first = np.unique(levels[kept], return_index=True)
        fewest = fewest[kept[first]]
        if len(levels) > MAX_CAPACITY_LEVELS:
            break
    return len(levels)
