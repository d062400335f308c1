"""Choosing the exact algorithm that suits the problem."""

import math
from functools import partial

import numpy as np

from rapdesk.core.arrays import Steps, batches
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.hazard import crisp, unreliability_of
from rapdesk.core.evaluation.options import Options
from rapdesk.core.evaluation.system import Gate
from rapdesk.core.evaluation.tabulate import USUAL_ROWS, estimated_rows, resource_limits
from rapdesk.core.model.problem import ENTROPY, RELIABILITY, Problem
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.branch import solve_tree
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.knapsack import solve_chain
from rapdesk.core.solvers.exact.merge import Merger, Tree
from rapdesk.core.solvers.exact.modules import Module, subsystem_modules
from rapdesk.core.solvers.exact.opening import improved_designs, priced_designs
from rapdesk.core.solvers.interface import Method, Progress, Task
from rapdesk.core.solvers.soundness import option_table, vouched

_FIRST_FOLD_WORK = 20_000_000
_LONG_TREE = 16
_MANY_DESIGNS = 10_000_000
_BYTES_A_ROW = 600
_SAMPLE_ROWS = 3000
_LONG_FRONT = 40
_FRONT_SAMPLES = 80
_GOLDEN = (5**0.5 - 1) / 2


def search(task: Task, progress: Progress) -> Steps[None]:
    catalogue = Catalogue(task.problem)
    most_rows = min(task.memory_bytes // (_BYTES_A_ROW + 40 * len(task.problem.resources)), 10 * USUAL_ROWS)
    sizes = {min(USUAL_ROWS, most_rows), most_rows}
    # A table that may be too large to hold is first searched in a sample, which gives an early answer.
    if estimated_rows(task.problem) > 3 * USUAL_ROWS:
        sizes.add(_SAMPLE_ROWS + 8 * len(task.problem.subsystems))
    for rows in sorted(sizes):
        table = yield from option_table(task, catalogue, rows)
        archive = progress.archive = _carried_over(catalogue, table.options, progress.archive, task.worst)
        enough = math.inf if table.whole else progress.evaluations + 100 * rows
        for _ in vouched(task, table, progress, partial(search_table, archive, memory=task.memory_bytes)):
            yield None
            if progress.evaluations > enough and archive.designs is not None:
                break
        if table.whole:
            return


def _search_briefly(archive: Archive, progress: Progress, memory: int, evaluations: int) -> Steps[None]:
    """A search of something less than the whole problem, whose bound therefore says nothing."""
    own, before = Progress(), progress.evaluations
    for _ in search_table(archive, own, memory):
        progress.evaluations = before + own.evaluations
        yield None
        if own.evaluations > evaluations and archive.designs is not None:
            return


def _sample_front(archive: Archive, progress: Progress, memory: int) -> Steps[None]:
    """The most reliable designs under a spread of tighter limits: points of a front too long to finish soon."""
    problem, options = archive.evaluator.problem, archive.evaluator.options
    traded = [place for place, name in enumerate(problem.resource_names) if name in problem.objectives]
    if not traded or RELIABILITY not in problem.objectives:
        return
    starts = np.searchsorted(options.subsystem, np.arange(len(problem.subsystems)))
    least = np.minimum.reduceat(options.use, starts).sum(axis=0)
    most = np.minimum(np.maximum.reduceat(options.use, starts).sum(axis=0), resource_limits(problem))
    for sample in range(_FRONT_SAMPLES):
        resources = list(problem.resources)
        for axis, place in enumerate(traded):
            # Steps of an irrational size cover the range evenly, however early the search is stopped.
            share = 1 - sample * _GOLDEN ** (axis + 1) % 1
            limit = float(least[place] + share * (most[place] - least[place]))
            resources[place] = resources[place].model_copy(update={"limit": limit})
        limited = problem.model_copy(update={"objectives": (RELIABILITY,), "resources": tuple(resources)})
        best = Archive(Evaluator(Catalogue(limited), options))
        yield from _search_briefly(best, progress, memory, 5000)
        if best.designs is not None:
            archive.offer(best.designs.picks)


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
    if linear and not archive.worst:
        # Every subsystem at its own best: a first bound, for a search that is stopped early.
        best = np.array([leaf.values.min(axis=1) for leaf in leaves])
        hazard = archive.evaluator.system.hazard(best[:, None, : criteria.corners])
        row = criteria.row.get(objectives[0])
        progress.bound = float(unreliability_of(crisp(hazard))[0] if row is None else best[:, row].sum())
    if not (linear and plain) or len(leaves) > 100:
        yield from priced_designs(criteria, archive)
    if len(objectives) > 1 and len(leaves) > _LONG_FRONT and plain:
        yield from _sample_front(archive, progress, memory)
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
        if len(modules) > _LONG_TREE or (not linear and math.prod(map(len, modules)) > _MANY_DESIGNS):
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
    capacity = min(
        most, max(100, _FIRST_FOLD_WORK // sum(map(len, tree.modules)) // max(1, subsystems // 20))
    )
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
