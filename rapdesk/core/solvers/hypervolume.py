"""The hypervolume of a front, on a scale that every run of one problem shares."""

import moocore
import numpy as np

from rapdesk.core.arrays import Floats, complete, evenly
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.evaluation.options import at_levels
from rapdesk.core.evaluation.tabulate import resource_limits, tabulate
from rapdesk.core.log_loss import nines
from rapdesk.core.model.problem import ENTROPY, LIFE_CYCLE_COST, Problem

_MOST_NINES = 9
_MOST_POINTS = 20_000


class Hypervolume:
    """The share of a box that a front dominates.

    The box runs from 0 to 9 nines of reliability, from the least to the most of a resource or cost on a
    logarithmic scale, and from no entropy to that of equal shares.
    """

    def __init__(self, problem: Problem) -> None:
        catalogue = Catalogue(problem)
        options = complete(tabulate(catalogue, {}, rows=5 * len(problem.subsystems) + 5000)).options
        dearest = at_levels(catalogue, options, catalogue.tuning[options.kind, 1])
        starts = np.searchsorted(options.subsystem, np.arange(len(problem.subsystems)))
        self._problem = problem
        least = np.minimum.reduceat(options.use, starts).sum(axis=0)
        most = np.minimum(np.maximum.reduceat(dearest.use, starts).sum(axis=0), resource_limits(problem))
        self._ranges = dict(zip(problem.summed_names, zip(least, most, strict=True), strict=True))
        if problem.repairable:
            outlay = catalogue.outlay(options)
            self._ranges[LIFE_CYCLE_COST] = (
                np.minimum.reduceat(outlay, starts).sum(),
                np.maximum.reduceat(outlay, starts).sum() + problem.downtime_price,
            )

    def __call__(self, figures: Figures) -> float:
        figures = figures[evenly(len(figures.use), _MOST_POINTS)]
        shortfall = np.array([self._shortfall(figures, objective) for objective in self._problem.objectives])
        return float(moocore.hypervolume(np.clip(shortfall.T, 0, 1), ref=np.ones(len(shortfall))))

    def _shortfall(self, figures: Figures, objective: str) -> Floats:
        problem = self._problem
        if objective == problem.main_measure:
            return 1 - nines(figures.unreliability) / _MOST_NINES
        if objective.startswith(ENTROPY):
            base = np.log(10) if problem.entropy_base == "10" else 1
            return 1 - figures.value(objective) * base / np.log(max(2, len(problem.subsystems)))
        least, most = self._ranges[objective]
        unit = least or most / 100 or 1
        span = np.log1p(max(most - least, 0) / unit) * 1.1 or 1
        return np.log1p(np.maximum(figures.value(objective) - least, 0) / unit) / span
