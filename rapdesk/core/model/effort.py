"""How much work a subsystem's evaluation takes, so that too much can be refused before it starts."""

from collections.abc import Sequence
from functools import lru_cache
from math import comb, prod

import numpy as np

from rapdesk.core.errors import RapDeskError
from rapdesk.core.limits import MAX_CAPACITY_LEVELS, MAX_CHAIN_STATES, MAX_TESTED_STATES
from rapdesk.core.model.subsystem import Subsystem

_SMALLER_BACKUP = "Lower max or the types' own max, or remove types."


def check_mission_effort(subsystem: Subsystem) -> None:
    _check_capacity_levels(subsystem)
    if subsystem.ordered_strategies and subsystem.common_cause:
        _check_states(ordered_states(subsystem), "backup", _SMALLER_BACKUP)


def check_repair_effort(subsystem: Subsystem, loads: Sequence[float]) -> None:
    _check_capacity_levels(subsystem)
    if subsystem.ordered_strategies:
        _check_states(ordered_states(subsystem), "backup", _SMALLER_BACKUP)
    waits = any(not each.in_order for each in subsystem.standby_strategies)
    jams = waits and subsystem.switch.reliability < 1
    for part in subsystem.components:
        most = part.most(subsystem.max)
        if part.undetected_rate:
            ways_to_fail = 3 if part.test_coverage < 1 else 2
            states = comb(most + ways_to_fail, ways_to_fail)
            _check_states(states, "undetected_rate", "Lower max.", MAX_TESTED_STATES)
        if not (jams or part.lead_time):
            continue
        stock = subsystem.max_stock if part.lead_time else None
        places = [subsystem.needed(part, load) for load in loads] if jams else [most]
        states = max(_like_states(most, min(each, most), stock) for each in places)
        if part.lead_time:
            _check_states(states, "lead_time", "Lower max or max_stock.")
        elif min(places) < most:
            _check_states(states, "standby", "Lower max, make the switch perfect, or allow only active.")


def _check_capacity_levels(subsystem: Subsystem) -> None:
    if subsystem.demand and subsystem.mixes and capacity_levels(subsystem) > MAX_CAPACITY_LEVELS:
        raise RapDeskError(
            f"mixing: the capacities add up to more than the limit of {MAX_CAPACITY_LEVELS:,} different totals "
            "below the demand. Round the capacities, lower max, or turn mixing off."
        )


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


def _like_states(count: int, places: int, stock: int | None) -> int:
    """Running and waiting units and, with a `stock`, parts on order: on average half the units have failed."""
    states = (places + 1) * (count - places + 1)
    return states if stock is None else states * (2 * stock + count + 2) // 2


def _check_states(states: int, cause: str, remedy: str, limit: int = MAX_CHAIN_STATES) -> None:
    if states > limit:
        raise RapDeskError(
            f"max: {cause} with so many units makes a Markov chain of more than the limit of "
            f"{limit:,} states. {remedy}"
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
