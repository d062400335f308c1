"""The plans for an exact search. The first that applies is followed; docs/proofs.md says why each is sound."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.gate import Gate
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.allowances import suits_allowances
from rapdesk.core.solvers.exact.branch import solve_tree
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.fold import Fold, fold_in_passes, fold_within_allowances
from rapdesk.core.solvers.exact.knapsack import solve_chain
from rapdesk.core.solvers.exact.merge import Merger, Tree
from rapdesk.core.solvers.exact.modules import Module, subsystem_modules
from rapdesk.core.solvers.exact.network.search import solve_network, suits_relaxation
from rapdesk.core.solvers.exact.opening import improved_designs, priced_designs
from rapdesk.core.solvers.exact.windows import solve_windows
from rapdesk.core.solvers.interface import Progress

# Candidates that a fold may take before windows start: about a third of a second's worth, and 20 ms' worth.
_LONG_FOLD, _SHORT_FOLD = 6_000_000, 300_000
# Candidates worth spending to make a group one module: about 10 ms' worth, and a fifth of a second's.
_LIGHT_MERGE, _THOROUGH_MERGE = 300_000, 5_000_000
# Beyond this many subsystems, the first design of a plan is worth anticipating with a heuristic one.
_MANY_SUBSYSTEMS = 100
# Steps take some milliseconds each, so this many pass before anyone is kept waiting.
_QUICK_STEPS = 30
# Beside another search, windows have the first steps, which give a rough front, and then one in so many.
_OPENING_STEPS, _TURNS = 24, 6
# Branch and bound proves one goal in milliseconds up to about this many modules, and doubles with each further one.
_SHALLOW_TREE = 16
# Fewer designs than this are searched in about a second even without a good one to prune with.
_MANY_DESIGNS = 10_000_000


@dataclass(frozen=True)
class Plan:
    """`run` fills the case's archive, and returns whether nothing in the table is better."""

    name: str
    applies: Callable[[Case], bool]
    run: Callable[[Case], Steps[bool]]


def _is_knapsack(case: Case) -> bool:
    """A series with one goal, where the goal and any floor are sums over the modules."""
    criteria = case.criteria
    bent = len(criteria.goals[0].bends) or (criteria.has_floor and len(criteria.chance.bends))
    return case.is_chain and len(criteria.goals) == 1 and not bent


def _is_foldable(case: Case) -> bool:
    """Series and parallel groups only, with too many answers or too many modules for branch and bound."""
    return not case.tree.has_diagram and (
        not case.criteria.has_one_monotone_goal or len(case.tree.modules) > _SHALLOW_TREE
    )


def _is_plain_front(case: Case) -> bool:
    """A front of a series whose partial designs differ only in the goals, and so are about as many as its points."""
    criteria = case.criteria
    return (
        case.is_chain
        and len(criteria.goals) > 1
        and len(criteria.ranked) + len(criteria.matched) <= len(criteria.goals)
    )


def _fold_beside_windows(case: Case) -> Steps[bool]:
    """The fold is the quicker to a proof, but has nothing to show until its end."""
    fold = Fold(case)
    folding = fold.complete()
    return (yield from _while_cheap(fold, folding, _LONG_FOLD)) or (yield from _beside_windows(case, folding))


def _allowances_beside_windows(case: Case) -> Steps[bool]:
    return (yield from _short_fold(case)) or (yield from _beside_windows(case, fold_within_allowances(case)))


def _windows(case: Case) -> Steps[bool]:
    if not case.criteria.has_one_monotone_goal and (yield from _short_fold(case)):
        return True
    return (yield from solve_windows(case))


def _fold(case: Case) -> Steps[bool]:
    yield from priced_designs(case.criteria, case.archive)
    return (yield from fold_in_passes(case))


def _branch(case: Case) -> Steps[bool]:
    yield from priced_designs(case.criteria, case.archive)
    modules = case.tree.modules
    is_front = not case.criteria.has_one_monotone_goal
    if len(modules) > _SHALLOW_TREE or (is_front and math.prod(map(len, modules)) > _MANY_DESIGNS):
        yield from improved_designs(case.criteria, case.archive, rounds=min(2 * len(modules), 200))
    return (yield from solve_tree(case))


PLANS = (
    Plan("knapsack", _is_knapsack, solve_chain),
    Plan("fold beside windows", _is_plain_front, _fold_beside_windows),
    Plan("allowances beside windows", suits_allowances, _allowances_beside_windows),
    Plan("windows", lambda case: case.is_chain, _windows),
    Plan("fold", _is_foldable, _fold),
    Plan("relaxation", suits_relaxation, solve_network),
    Plan("branch and bound", lambda case: True, _branch),
)


def search_table(archive: Archive, progress: Progress, memory: int) -> Steps[bool]:
    """Fill the archive from its own option table, and return whether nothing in that table is better."""
    criteria = Criteria(archive.evaluator, archive.worst)
    leaves = yield from subsystem_modules(criteria)
    if not all(map(len, leaves)):
        return True
    root = archive.evaluator.system if criteria.hazard_matters else Gate("series", tuple(range(len(leaves))))
    _bound_by_ideal(criteria, leaves, archive, progress)
    search = _follow_plan(criteria, root, leaves, archive, progress, memory)
    for step in itertools.count():
        # A search that keeps the user waiting with nothing to show is given some designs to be going on with.
        if step == (_QUICK_STEPS if len(leaves) <= _MANY_SUBSYSTEMS else 0) and archive.designs is None:
            yield from priced_designs(criteria, archive)
        try:
            yield next(search)
        except StopIteration as end:
            if end.value:
                return True
            break
    yield from priced_designs(criteria, archive)
    yield from improved_designs(criteria, archive, rounds=100)
    return False


def _bound_by_ideal(criteria: Criteria, leaves: list[Module], archive: Archive, progress: Progress) -> None:
    """A first bound, for a search that is stopped early: every subsystem at its own best in every respect."""
    if criteria.has_one_monotone_goal and not criteria.worst:
        best = np.array([leaf.values.min(axis=1) for leaf in leaves])
        totals, hazards = best.sum(axis=0), slice(criteria.scenarios)
        totals[hazards] = archive.evaluator.system.hazard(best[:, None, hazards])[0]
        goal = criteria.goals[0]
        progress.raise_bound(float(goal.shown(goal.loss(totals[:, None]))[0]))


def _follow_plan(
    criteria: Criteria, root: Gate, leaves: list[Module], archive: Archive, progress: Progress, memory: int
) -> Steps[bool]:
    """Merge the structure's groups where that pays, and hand the result to the first plan that applies."""
    is_front = not criteria.has_one_monotone_goal
    effort = criteria.affordable(_THOROUGH_MERGE) if is_front or len(leaves) > _SHALLOW_TREE else _LIGHT_MERGE
    merger = Merger(criteria, progress)
    # Branch and bound proves one goal of a whole network sooner than its combinations can be sifted.
    merge = merger.reduced if is_front and root.diagram else merger.with_reduced_members
    merged = yield from merge(root, leaves, effort)
    tree = merged if isinstance(merged, Tree) else Tree(Gate("series", (root,)), [merged])
    case = Case(criteria, tree, archive, progress, memory)
    return not all(map(len, tree.modules)) or (
        yield from next(plan for plan in PLANS if plan.applies(case)).run(case)
    )


def _short_fold(case: Case) -> Steps[bool]:
    """Whether a fold proves the front before windows would be under way."""
    fold = Fold(case)
    return _while_cheap(fold, fold.complete(), case.criteria.affordable(_SHORT_FOLD))


def _while_cheap(fold: Fold, folding: Steps[bool], most_work: int) -> Steps[bool]:
    while fold.work <= most_work:
        try:
            yield next(folding)
        except StopIteration as end:
            return end.value
    return False


def _beside_windows(case: Case, other: Steps[bool]) -> Steps[bool]:
    """Windows, for early designs and a gap, in turns with a search that proves sooner. Both fill the archive."""
    windows = solve_windows(case)
    running = [windows, other]
    for turn in itertools.count():
        own_turn = turn < _OPENING_STEPS or turn % _TURNS == 0
        search = running[0 if own_turn else -1]
        try:
            yield next(search)
        except StopIteration as end:
            running.remove(search)
            if end.value or not running:
                return bool(end.value)
    return False
