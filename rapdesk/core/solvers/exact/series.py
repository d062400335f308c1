"""The plans for modules in series: when each applies, and how it shares its time between folds and windows."""

from rapdesk.core.arrays import Steps
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.interleaving import interleaved
from rapdesk.core.solvers.exact.objective_space import solve_windows
from rapdesk.core.solvers.exact.pareto_dp import Fold, fold_within_allowances

# Candidates that a fold may take before windows start. A short one ends before windows would be under way.
# A long one, some tenths of a second, is allowed where the fold is likely to end first in any case.
_SHORT_FOLD, _LONG_FOLD = 300_000, 6_000_000
# Beside a fold, windows have enough first steps for a rough front with a gap. After that they have one step in
# so many, as theirs are several times longer and it is the fold that gives the proof.
_OPENING_STEPS, _PERIOD = 24, 6
# Windows are slow where goals are far from linear, as when a fuzzy corner is sure to fail. So after this many
# steps, more than ordinary problems take, a series short enough for a fold to end shares its time with one.
_PATIENCE, _FOLDABLE = 150, 16


def is_knapsack(case: Case) -> bool:
    """One goal, where the goal and any floor are sums over the modules."""
    criteria = case.criteria
    bent = len(criteria.goals[0].bends) or (criteria.has_floor and len(criteria.chance.bends))
    return case.is_chain and len(criteria.goals) == 1 and not bent


def is_plain_front(case: Case) -> bool:
    """A front whose partial designs differ only in the goals, and so are about as many as its points."""
    criteria, goals = case.criteria, len(case.criteria.goals)
    return case.is_chain and goals > 1 and len(criteria.ranked) + len(criteria.matched) <= goals


def fold_beside_windows(case: Case) -> Steps[bool]:
    fold = Fold(case)
    folding = fold.complete()
    return (yield from _while_cheap(fold, folding, _LONG_FOLD)) or (yield from _beside_windows(case, folding))


def allowances_beside_windows(case: Case) -> Steps[bool]:
    return (yield from _short_fold(case)) or (yield from _beside_windows(case, fold_within_allowances(case)))


def mainly_windows(case: Case) -> Steps[bool]:
    if not case.criteria.has_one_monotone_goal and (yield from _short_fold(case)):
        return True
    if len(case.tree.modules) > _FOLDABLE:
        return (yield from solve_windows(case))
    return (yield from interleaved(solve_windows(case), Fold(case).complete(), _PATIENCE))


def _short_fold(case: Case) -> Steps[bool]:
    fold = Fold(case)
    return _while_cheap(fold, fold.complete(), case.criteria.affordable(_SHORT_FOLD))


def _while_cheap(fold: Fold, folding: Steps[bool], most_work: int) -> Steps[bool]:
    """Whether the fold gives a proof within this work. It is left as soon as it is seen to need more."""
    while fold.work <= most_work:
        try:
            yield next(folding)
        except StopIteration as end:
            return end.value
    return False


def _beside_windows(case: Case, folding: Steps[bool]) -> Steps[bool]:
    return interleaved(solve_windows(case), folding, _OPENING_STEPS, _PERIOD)
