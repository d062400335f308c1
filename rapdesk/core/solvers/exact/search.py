"""Choosing the exact algorithm that suits the problem."""

import numpy as np

from rapdesk.core.arrays import Steps, batches
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import Options
from rapdesk.core.evaluation.system import Gate
from rapdesk.core.evaluation.tabulate import USUAL_ROWS, tabulate
from rapdesk.core.model.problem import COUNT, ENTROPY, Problem
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.branch import solve_tree
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.knapsack import solve_chain
from rapdesk.core.solvers.exact.merge import Merger, Tree
from rapdesk.core.solvers.exact.modules import Module, subsystem_modules
from rapdesk.core.solvers.exact.opening import improved_designs, priced_designs
from rapdesk.core.solvers.interface import Method, Progress, Task

_FIRST_FOLD_WORK = 20_000_000
_LONG_TREE = 16
_BYTES_A_ROW = 600


def search(task: Task, progress: Progress) -> Steps[None]:
    catalogue = Catalogue(task.problem)
    shares = [each for each in task.problem.objectives if each.startswith(ENTROPY) and each != ENTROPY + COUNT]
    most_rows = min(task.memory_bytes // (_BYTES_A_ROW + 40 * len(task.problem.resources)), 10 * USUAL_ROWS)
    # A table too large to hold is first searched in a sample, which gives an early answer.
    for rows in sorted({min(USUAL_ROWS, most_rows), most_rows}):
        table = yield from tabulate(catalogue, task.locks, rows, may_prune=not shares and not task.worst)
        archive = progress.archive = _carried_over(catalogue, table.options, progress.archive, task.worst)
        searched = Progress(archive, progress.evaluations) if not table.whole else progress
        proved = yield from search_table(archive, searched, task.memory_bytes)
        progress.evaluations = searched.evaluations
        if table.whole:
            progress.proved = proved
            return


def search_table(archive: Archive, progress: Progress, memory: int) -> Steps[bool]:
    """Fill the archive from its own option table, and return whether nothing in that table is better."""
    criteria = Criteria(archive.evaluator, archive.worst)
    leaves = yield from subsystem_modules(criteria)
    if not all(map(len, leaves)):
        return True
    objectives = criteria.problem.objectives
    root = archive.evaluator.system if criteria.hazard_matters else Gate("series", tuple(range(len(leaves))))
    linear = len(objectives) == 1 and not objectives[0].startswith(ENTROPY)
    linear &= not (archive.worst and criteria.corners > 1 and criteria.hazard_matters)
    plain = root.kind == "series" and len(root.members) == len(leaves)
    if not (linear and plain) or len(leaves) > 100:
        yield from priced_designs(criteria, archive)
    tree = yield from Merger(criteria, progress).reduced(root, leaves, merge_members=False)
    assert isinstance(tree, Tree)
    modules = tree.modules
    if not all(map(len, modules)):
        return True
    if linear and root.kind == "series" and len(modules) == len(tree.members):
        proved = yield from solve_chain(criteria, modules, archive, progress, memory)
    elif not tree.has_diagram and (not linear or len(modules) > _LONG_TREE):
        proved = yield from _fold(criteria, tree, archive, progress, memory)
    else:
        if len(modules) > _LONG_TREE or not linear:
            yield from improved_designs(criteria, archive, rounds=min(2 * len(modules), 200))
        proved = yield from solve_tree(criteria, tree, archive, progress, memory)
    if not proved:
        yield from priced_designs(criteria, archive)
        yield from improved_designs(criteria, archive, rounds=100)
    return proved


def _fold(criteria: Criteria, tree: Tree, archive: Archive, progress: Progress, memory: int) -> Steps[bool]:
    """Merge the whole tree, with room for more partial designs each time until none is lost."""
    subsystems = len(criteria.sizes)
    most = memory // (60 * subsystems + 200 * len(criteria.values))
    capacity = min(most, max(100, _FIRST_FOLD_WORK // sum(map(len, tree.modules)) // max(1, subsystems // 20)))
    while True:
        merger = Merger(criteria, progress, capacity)
        designs: Module = yield from merger.folded(tree)
        finalists = criteria.finalists(designs.values)
        for rows in batches(len(finalists), max(len(finalists) // 8, 500_000 // subsystems)):
            archive.offer(designs.origin.picks(finalists[rows], subsystems))
            yield None
        if merger.whole or capacity == most:
            return merger.whole
        capacity = min(most, capacity * 8)


def _carried_over(catalogue: Catalogue, options: Options, earlier: Archive | None, worst: bool) -> Archive:
    """An archive on this table that starts with the designs of an earlier one."""
    if earlier is None or earlier.designs is None:
        return Archive(Evaluator(catalogue, options), worst)
    found = earlier.designs.compacted()
    joined = Options.joined([found.evaluator.options, options])
    order = np.argsort(joined.subsystem, kind="stable")
    archive = Archive(Evaluator(catalogue, joined[order]), worst)
    archive.offer(np.argsort(order)[found.picks])
    return archive


def _objection(problem: Problem) -> str | None:
    if problem.is_tunable:
        return "A tunable reliability can take endless values, so they cannot all be checked. Use Automatic (auto)."
    return None


EXACT = Method(
    "exact", "Exact", "Proves the best design, or the complete set of trade-offs.", search, _objection
)
