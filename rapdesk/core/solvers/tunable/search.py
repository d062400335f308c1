"""The method for tunable problems: branch and bound, with an exact search on a grid beside it where it is slow."""

import itertools

import numpy as np

from rapdesk.core.arrays import Steps, segment_argmin, starts_of
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.model.problem import COST
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact import search as exact
from rapdesk.core.solvers.interface import Method, Progress, Task
from rapdesk.core.solvers.soundness import option_table
from rapdesk.core.solvers.tunable.branch_and_bound import BranchAndBound
from rapdesk.core.solvers.tunable.grid import search_grid
from rapdesk.core.solvers.tunable.polishing import polish

_MOST_ROWS = 100_000
# Steps of branch and bound before any help is called: most small problems end within them.
_HEAD_START = 300


def _search(task: Task, progress: Progress) -> Steps[None]:
    catalogue = Catalogue(task.problem)
    table = yield from option_table(task, catalogue, _MOST_ROWS)
    if not table.options.adjustable.any():
        yield from exact.search(task, progress)
        return
    archive = progress.archive = Archive(Evaluator(catalogue, table.options), task.worst)
    if task.worst:
        yield from search_grid(archive, progress, task.memory_bytes)
        return
    if COST in task.problem.objectives:
        _offer_cheapest(archive)
    # A table that leaves options out still guides the search, but its bounds say nothing of the problem.
    branching = BranchAndBound(archive, progress if table.whole else Progress(), task.memory_bytes)
    helping = itertools.chain([None] * _HEAD_START, _grid_if_useful(archive, progress, task.memory_bytes))
    for _ in branching.close_gap():
        yield None
        yield next(helping, None)
    if not branching.is_content:
        yield from helping
    yield from polish(archive)
    branching.conclude()


def _offer_cheapest(archive: Archive) -> None:
    """The cheap end of a front is known at once, and branch and bound would come to it last."""
    options, cost = archive.evaluator.options, archive.evaluator.catalogue.cost
    sizes = np.bincount(options.subsystem)
    picks = segment_argmin(options.use[:, cost], starts_of(sizes), sizes)[None]
    archive.offer(picks, options.level[picks])


def _grid_if_useful(archive: Archive, progress: Progress, memory: int) -> Steps[None]:
    # In series the bound's own favourites are better than any that a grid would find.
    if archive.designs is None or not archive.evaluator.system.is_chain:
        yield from search_grid(archive, progress, memory)


TUNABLE = Method(
    "continuous",
    "Continuous search",
    "Chooses the units and their reliabilities, and proves how little better any design could be.",
    _search,
)
