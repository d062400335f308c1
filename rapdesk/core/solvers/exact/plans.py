"""Choosing an exact search: the structure's small groups are merged, and the first plan that applies is followed.

Every plan is sound, so a threshold that is wrong costs time and never a proof. See docs/developer/solving.md.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.gate import Gate
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.branch_and_bound import solve_tree
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.convex.search import can_relax, solve_relaxed
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.diagram_dp.passes import is_narrow
from rapdesk.core.solvers.exact.diagram_dp.search import DiagramSearch
from rapdesk.core.solvers.exact.goals import Chance, LifeCycle
from rapdesk.core.solvers.exact.interleaving import interleaved
from rapdesk.core.solvers.exact.knapsack import is_knapsack, solve_knapsack
from rapdesk.core.solvers.exact.merge import Merger, Tree
from rapdesk.core.solvers.exact.modules import Module, subsystem_modules
from rapdesk.core.solvers.exact.pareto_dp import fold_in_passes
from rapdesk.core.solvers.exact.primal_heuristics import priced_designs
from rapdesk.core.solvers.exact.series import solve_series
from rapdesk.core.solvers.interface import Progress

# Candidates worth spending to make a group one module. A light merge takes about as long as branch and bound
# takes to prove one goal of a shallow tree. Otherwise tenths of a second are well spent to get a series.
_LIGHT_MERGE, _THOROUGH_MERGE = 300_000, 5_000_000
# A long train with more than one amount or scenario has too many columns. It is relaxed in modules of some hundred.
_MERGE_TO_RELAX = 16_000
# With more totals than this, dominance is slow and drops little.
_MANY_TOTALS = 6
# The fewest designs for which the relaxation beats the other plans. Their bounds suit life-cycle cost and several
# scenarios least, and reliability alone best: that also needs this many subsystems.
_RELAX_CURVED, _RELAX_OTHERS, _RELAX_SUBSYSTEMS = 1e5, 1e9, 13
# A group with fewer designs than this is still merged if it can be, as that may leave a series. With several
# scenarios far fewer combinations are dominated.
_MERGEABLE, _MERGEABLE_IN_SCENARIOS = 3e9, 1e5
# With more subsystems than this, or more designs in one group, no plan soon has a design to show.
_MANY_SUBSYSTEMS, _MANY_FOR_ONE_GOAL, _MANY_FOR_A_FRONT = 300, 1e28, 1e5
# Steps take some milliseconds each, so this many pass before anyone is kept waiting.
_QUICK_STEPS = 30
# Branch and bound proves one goal in milliseconds up to about this many modules, and doubles with each further one.
_SHALLOW_TREE = 16
# The steps that it has to itself.
_HEAD_START = 60
# A long network has more modules than this. For each one more, its mean module may have this many columns.
_SHORT, _COLUMNS_A_MODULE = 11, 16
# If its quick passes leave a front a wider gap than this, most of the slow ones will be needed.
_FAR_OFF = 0.5


@dataclass(frozen=True)
class Plan:
    """`run` fills the case's archive, and returns whether nothing in the table is better."""

    name: str
    applies: Callable[[Case], bool]
    run: Callable[[Case], Steps[bool]]


def _is_large(criteria: Criteria, designs: int) -> bool:
    """Whether a group with this many designs is better relaxed than merged or searched in order."""
    if criteria.scenarios > 1 or any(isinstance(goal, LifeCycle) for goal in criteria.goals):
        return designs >= _RELAX_CURVED and can_relax(criteria)
    seeks_only_reliability = len(criteria.goals) == 1 and isinstance(criteria.goals[0], Chance)
    is_shallow = seeks_only_reliability and len(criteria.sizes) < _RELAX_SUBSYSTEMS
    return designs >= _RELAX_OTHERS and not is_shallow and can_relax(criteria)


def _merges_quickly(criteria: Criteria, designs: int) -> bool:
    """Partial designs that differ in only two totals are few. One goal needs still less of a very long train."""
    return len(criteria.ranked) <= 2 and not (criteria.has_one_monotone_goal and designs > _MANY_FOR_ONE_GOAL)


def _suits_relaxation(case: Case) -> bool:
    folds_quickly = _merges_quickly(case.criteria, case.designs) and not case.tree.has_diagram
    return not folds_quickly and _is_large(case.criteria, case.designs)


def _is_long_and_narrow(case: Case) -> bool:
    """Many small modules. The relaxation flatters each of them, so it suits few and large ones."""
    sizes = [len(module) for module in case.tree.modules]
    is_long = sum(sizes) / len(sizes) <= _COLUMNS_A_MODULE * (len(sizes) - _SHORT)
    return is_long and case.tree.has_diagram and _suits_relaxation(case) and is_narrow(case)


def _solve_narrow(case: Case) -> Steps[bool]:
    """Once its passes get slow, the relaxation joins in. It has most of the steps if a front is still far off."""
    search = DiagramSearch(case)
    if (yield from search.while_quick()):
        return True
    period = 4 if (case.progress.front_gap or 0) > _FAR_OFF else 2
    return (yield from interleaved(search.to_the_end(), solve_relaxed(case), period=period))


def _is_foldable(case: Case) -> bool:
    """Series and parallel groups only, with too many answers or too many modules for branch and bound."""
    return not case.tree.has_diagram and (
        not case.criteria.has_one_monotone_goal or len(case.tree.modules) > _SHALLOW_TREE
    )


def _branch_and_bound(case: Case) -> Steps[bool]:
    """If it is not done soon, the relaxation takes most of the steps: each is quick where the other is slow."""
    if case.designs < _RELAX_CURVED or not can_relax(case.criteria):
        return solve_tree(case)
    return interleaved(solve_tree(case), solve_relaxed(case), _HEAD_START, period=4)


PLANS = (
    Plan("knapsack", is_knapsack, solve_knapsack),
    Plan("series", lambda case: case.is_series, solve_series),
    Plan("dynamic programming along the diagram", _is_long_and_narrow, _solve_narrow),
    Plan("convex relaxation", _suits_relaxation, solve_relaxed),
    Plan("Pareto dynamic programming", _is_foldable, fold_in_passes),
    Plan("branch and bound", lambda case: True, _branch_and_bound),
)


def search_table(archive: Archive, progress: Progress, memory: int) -> Steps[bool]:
    """Fill the archive from its own option table, and return whether nothing in that table is better."""
    steps = _search(Criteria(archive), archive, progress, memory)
    while True:
        claims = progress.bound, progress.front_gap
        try:
            next(steps)
        except StopIteration as end:
            if not archive.has_rejected_finalist:
                return bool(end.value)
        if archive.has_rejected_finalist:
            break
        yield None
    # A design lies within rounding of a limit's edge, and others were dropped for it. Find those, and claim no more.
    progress.bound, progress.front_gap = claims
    yield from _search(Criteria(archive, strict=True), archive, Progress(), memory)
    return False


def _search(criteria: Criteria, archive: Archive, progress: Progress, memory: int) -> Steps[bool]:
    leaves = yield from subsystem_modules(criteria)
    if not all(map(len, leaves)):
        return True
    if criteria.has_one_monotone_goal and not criteria.worst:
        # A first bound, for a search that is stopped early.
        goal = criteria.goals[0]
        progress.raise_bound(float(goal.shown(goal.loss(criteria.ideal[:, None]))[0]))
    root = (
        archive.evaluator.system if criteria.log_loss_matters else Gate("series", tuple(range(len(leaves))))
    )
    search = _follow_plan(criteria, root, leaves, archive, progress, memory)
    many_designs = _MANY_FOR_ONE_GOAL if criteria.has_one_monotone_goal else _MANY_FOR_A_FRONT
    patience = (
        0
        if _most_designs_in_a_group(root, leaves) > many_designs or len(leaves) > _MANY_SUBSYSTEMS
        else _QUICK_STEPS
    )
    for step in itertools.count():
        # A search that keeps the user waiting with nothing to show is given some designs to be going on with.
        if step == patience and archive.designs is None:
            yield from priced_designs(criteria, archive)
        try:
            yield next(search)
        except StopIteration as end:
            if end.value:
                return True
            break
    yield from priced_designs(criteria, archive)
    return False


def _most_designs_in_a_group(root: Gate, leaves: list[Module]) -> int:
    def designs(part: int | Gate) -> int:
        return math.prod(map(designs, part.members)) if isinstance(part, Gate) else len(leaves[part])

    return max(map(designs, root.members)) if root.kind == "series" else designs(root)


def _merging_effort(criteria: Criteria, designs: int) -> int:
    """The most candidates that one merge may take, if the largest group has this many designs."""
    mergeable = _MERGEABLE if criteria.scenarios == 1 else _MERGEABLE_IN_SCENARIOS
    if designs > mergeable and _is_large(criteria, designs) and not _merges_quickly(criteria, designs):
        return _MERGE_TO_RELAX if len(criteria.ranked) <= _MANY_TOTALS else _MERGE_TO_RELAX // 4
    if criteria.has_one_monotone_goal and len(criteria.sizes) <= _SHALLOW_TREE:
        return _LIGHT_MERGE
    return criteria.affordable(_THOROUGH_MERGE)


def _follow_plan(
    criteria: Criteria, root: Gate, leaves: list[Module], archive: Archive, progress: Progress, memory: int
) -> Steps[bool]:
    is_front = not criteria.has_one_monotone_goal
    designs = _most_designs_in_a_group(root, leaves)
    merger = Merger(criteria, progress)
    # Branch and bound proves one goal of a whole network sooner than its combinations can be sifted.
    merge = merger.reduced if is_front and root.diagram else merger.with_reduced_members
    merged = yield from merge(root, leaves, _merging_effort(criteria, designs))
    tree = merged if isinstance(merged, Tree) else Tree(Gate("series", (root,)), [merged])
    case = Case(criteria, leaves, tree, archive, progress, memory, designs)
    return not all(map(len, tree.modules)) or (
        yield from next(plan for plan in PLANS if plan.applies(case)).run(case)
    )
