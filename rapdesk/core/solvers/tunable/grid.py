"""A first answer: a short exact search with each unit reliability held to a few values."""

import itertools

import numpy as np

from rapdesk.core.arrays import Steps, ragged_range
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import at_levels
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.plans import search_table
from rapdesk.core.solvers.interface import Progress
from rapdesk.core.solvers.tunable.levels import between, option_ranges

_LEVELS = 12
_EVALUATIONS = 150_000
# A grid this coarse is further than this from the true front anyway.
_CLOSE_ENOUGH = 0.05


def search_grid(archive: Archive, progress: Progress, memory: int) -> Steps[None]:
    """It serves any objectives, and the search for the worst too."""
    catalogue, options = archive.evaluator.catalogue, archive.evaluator.options
    source, step = ragged_range(np.where(options.adjustable, _LEVELS, 1))
    # Denser at the cheap end, where budgets usually bind.
    level = between(option_ranges(archive.evaluator)[:, source], (step / (_LEVELS - 1)) ** 2, 0)
    gridded = Archive(Evaluator(catalogue, at_levels(catalogue, options[source], level)), archive.worst)
    searched, offered, before = Progress(), None, progress.evaluations
    allowance = _EVALUATIONS * max(1, len(catalogue.sizes) // 5) ** 2
    for _ in itertools.chain(search_table(gridded, searched, memory), [None]):
        if gridded.designs is not None and gridded.designs is not offered:
            offered = gridded.designs
            archive.offer(source[offered.picks], level[offered.picks])
        progress.evaluations = before + searched.evaluations
        if searched.evaluations > (10 * _EVALUATIONS if offered is None else allowance):
            return
        if searched.front_gap is not None and searched.front_gap < _CLOSE_ENOUGH:
            return
        yield None
