"""Enumeration that shares nothing with the solvers: its own options, structure function and dominance.

Only the figures of one subsystem come from the product; the evaluation tests check those separately.
"""

import itertools
from collections import Counter

import numpy as np

from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.model.design import Choice
from rapdesk.core.model.structure import structure_data
from tests.networks import carries


def delivered(subsystem, units):
    """As a share of what is needed at full load."""
    if subsystem.demand is None:
        return sum(units.values()) / subsystem.required
    return sum(part.capacity * units.get(part.name, 0) for part in subsystem.components) / subsystem.demand


def every_choice(subsystem, repairable=False):
    if subsystem.optional:
        yield Choice(name=subsystem.name, strategy="none", units={})
    for vote in subsystem.votes or [None]:
        for strategy, units in every_build(
            subsystem.model_copy(update={"required": vote or subsystem.required})
        ):
            parts = [part for part in subsystem.components if part.name in units]
            waits = strategy in ("cold", "warm", "backup")
            tested = any(part.undetected_rate or (part.standby_rate and waits) for part in parts)
            for running, interval, stock in itertools.product(
                range(2, sum(units.values())) if strategy == "hybrid" else [None],
                subsystem.test_intervals if tested else [None],
                range(subsystem.max_stock + 1) if repairable and parts[0].lead_time else [None],
            ):
                decided = {"running": running, "required": vote, "test_interval": interval, "stock": stock}
                yield Choice(name=subsystem.name, strategy=strategy, units=units, **decided)


def every_build(subsystem):
    names = [component.name for component in subsystem.components]
    for count in range(subsystem.fewest, subsystem.max + 1):
        for types in itertools.combinations_with_replacement(names, count):
            units = {name: types.count(name) for name in dict.fromkeys(types)}
            survivors = itertools.combinations(types, max(0, count - subsystem.tolerance))
            if min(delivered(subsystem, Counter(left)) for left in survivors) < 1 - 1e-9 or not all(
                part.min <= types.count(part.name) <= (count if part.max is None else part.max)
                for part in subsystem.components
            ):
                continue
            spare = any(delivered(subsystem, units | {name: units[name] - 1}) >= 1 - 1e-9 for name in units)
            for strategy in [each for each in subsystem.strategies if each != "none"] if spare else ["none"]:
                mixed = subsystem.mixing and strategy in ("none", "active")
                if (len(units) > 1) == (strategy == "backup") or mixed:
                    yield strategy, units


def scenario_weights(problem):
    """In the order of a table's columns: the loads within each fuzzy corner."""
    sized = any(subsystem.demand for subsystem in problem.subsystems)
    shares = np.array([each.share for each in problem.load_profile if sized] or [1])
    return np.outer([0.25, 0.5, 0.25] if problem.fuzzy_spread else [1], shares / shares.sum()).ravel()


def works(node, up):
    if isinstance(node, str):
        return up[node]
    if node.kind == "network":
        return carries(structure_data(node), {name for name in up if up[name]})
    states = [works(member, up) for member in node.members]
    if node.kind == "bridge":
        a, b, c, d, e = states
        return (a and b) or (c and d) or (a and e and d) or (c and e and b)
    if node.kind == "paths":
        return any(all(states[place] for place in path) for path in node.paths)
    return sum(states) >= {"series": len(states), "parallel": 1, "k_of_n": node.k}[node.kind]


def system_unreliability(problem, fails):
    """Summed over all 2^n states."""
    total = np.zeros_like(fails[0])
    for state in itertools.product([True, False], repeat=len(fails)):
        if not works(problem.layout, dict(zip(problem.subsystem_names, state, strict=True))):
            total += np.prod([1 - q if up else q for up, q in zip(state, fails, strict=True)], axis=0)
    return total


def feasible_losses(problem, locks=None):
    """One row a feasible design, one column an objective, less being better."""
    catalogue = Catalogue(problem)
    locks = locks or {}
    tables = [
        options_of(
            catalogue, [locks[each.name]] if each.name in locks else every_choice(each, problem.repairable)
        )
        for each in problem.subsystems
    ]
    grid = np.indices([len(table) for table in tables]).reshape(len(tables), -1)
    chosen = [table[rows] for table, rows in zip(tables, grid, strict=True)]
    corners = system_unreliability(problem, [-np.expm1(-table.log_loss) for table in chosen])
    unreliability = corners @ scenario_weights(problem)
    amounts = {"count": np.array([table.count for table in chosen], dtype=float)}
    feasible = 1 - unreliability >= max(problem.min_reliability, problem.min_availability) - 1e-12
    for place, resource in enumerate(problem.resources):
        amounts[resource.name] = np.array([table.use[:, place] for table in chosen])
        if resource.limit is not None:
            feasible &= amounts[resource.name].sum(axis=0) <= resource.limit * (1 + 1e-9)
    losses = {"availability" if problem.repairable else "reliability": unreliability}
    for name, amount in amounts.items():
        losses[name] = amount.sum(axis=0)
        share = amount / np.maximum(losses[name], 1e-300)
        losses["entropy:" + name] = (share * np.log(np.where(share > 0, share, 1))).sum(axis=0)
    if problem.repairable:
        upkeep = sum(table.upkeep for table in chosen)
        losses["life_cycle_cost"] = losses.get("cost", 0) + upkeep + problem.downtime_price * unreliability
    if problem.counts_trips:
        losses["spurious_trips"] = sum(table.use[:, -1] for table in chosen)
        if problem.max_spurious_trips is not None:
            feasible &= losses["spurious_trips"] <= problem.max_spurious_trips * (1 + 1e-9)
    return np.column_stack([losses[objective] for objective in problem.objectives])[feasible]


def no_worse(first, second):
    return (first <= second + 1e-11 * np.abs(second) + 1e-15 * (second < 0) + 1e-300).all(axis=-1)


def assert_is_front(found, everything):
    """Every design is matched or beaten, and no found point is beaten or repeated."""
    uncovered = everything
    for point in found:
        uncovered = uncovered[~no_worse(point + 0, uncovered + 1e-14 * (uncovered <= 0))]
        assert not (
            (everything <= point).all(axis=1) & ~no_worse(point - 1e-14 * (point <= 0), everything)
        ).any()
    assert not len(uncovered)
    assert len(np.unique(found, axis=0)) == len(found)
