"""Modules in series, for a front or for a goal that is not a sum.

Two searches share the time and the archive. A fold (`pareto_dp`) is the quicker to prove a front that has few
partial designs. Windows (`objective_space`) give a gap early, and cope with further limits and scenarios.
"""

from rapdesk.core.arrays import Steps
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.completion_bounds import suits_allowances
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


def solve_series(case: Case) -> Steps[bool]:
    """Fill the archive, and return whether it is proved."""
    criteria, fold = case.criteria, Fold(case)
    folding, windows = fold.complete(), solve_windows(case)
    # If partial designs differ only in the goals, they are about as many as the points of the front.
    is_plain = len(criteria.goals) >= max(2, len(criteria.ranked) + len(criteria.matched))
    most_work = _LONG_FOLD if is_plain else criteria.affordable(_SHORT_FOLD)
    if not criteria.has_one_monotone_goal and (yield from _while_cheap(fold, folding, most_work)):
        return True
    if is_plain:
        return (yield from interleaved(windows, folding, _OPENING_STEPS, _PERIOD))
    if suits_allowances(case):
        return (yield from interleaved(windows, fold_within_allowances(case), _OPENING_STEPS, _PERIOD))
    if len(case.tree.modules) <= _FOLDABLE:
        return (yield from interleaved(windows, folding, _PATIENCE))
    return (yield from windows)


def _while_cheap(fold: Fold, folding: Steps[bool], most_work: int) -> Steps[bool]:
    """Whether the fold gives a proof within this work. It is left as soon as it is seen to need more."""
    while fold.work <= most_work:
        try:
            yield next(folding)
        except StopIteration as end:
            return end.value
    return False
