"""Enumeration that shares nothing with the solvers: its own options, structure function and dominance.

Only the figures of one subsystem come from the product; the evaluation tests check those separately.
"""

import itertools

import numpy as np

from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.model.design import Choice


def every_choice(subsystem):
    names = [component.name for component in subsystem.components]
    for count in range(subsystem.fewest, subsystem.max + 1):
        for strategy in ["none"] if count == subsystem.required else subsystem.strategies:
            for types in itertools.combinations_with_replacement(names, count):
                if len(set(types)) == 1 or (subsystem.mixing and strategy in ("none", "active")):
                    units = {name: types.count(name) for name in dict.fromkeys(types)}
                    for running in range(2, count) if strategy == "hybrid" else [None]:
                        yield Choice(name=subsystem.name, strategy=strategy, units=units, running=running)


def works(node, up):
    if isinstance(node, str):
        return up[node]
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


def feasible_losses(problem):
    """One row a feasible design, one column an objective, less being better."""
    catalogue = Catalogue(problem)
    tables = [options_of(catalogue, every_choice(subsystem)) for subsystem in problem.subsystems]
    grid = np.indices([len(table) for table in tables]).reshape(len(tables), -1)
    chosen = [table[rows] for table, rows in zip(tables, grid, strict=True)]
    corners = system_unreliability(problem, [-np.expm1(-table.hazard) for table in chosen])
    unreliability = corners @ ([0.25, 0.5, 0.25] if problem.fuzzy_spread else [1])
    amounts = {"count": np.array([table.count for table in chosen], dtype=float)}
    feasible = 1 - unreliability >= problem.min_reliability - 1e-12
    for place, resource in enumerate(problem.resources):
        amounts[resource.name] = np.array([table.use[:, place] for table in chosen])
        if resource.limit is not None:
            feasible &= amounts[resource.name].sum(axis=0) <= resource.limit * (1 + 1e-9)
    losses = {"reliability": unreliability}
    for name, amount in amounts.items():
        losses[name] = amount.sum(axis=0)
        share = amount / np.maximum(losses[name], 1e-300)
        losses["entropy:" + name] = (share * np.log(np.where(share > 0, share, 1))).sum(axis=0)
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
