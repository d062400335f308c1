"""The hypervolume of a front, on a scale that every run of one problem shares."""

import moocore
import numpy as np

from rapdesk.core.arrays import Floats, complete, evenly
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.evaluation.hazard import nines
from rapdesk.core.evaluation.options import at_levels
from rapdesk.core.evaluation.tabulate import resource_limits, tabulate
from rapdesk.core.model.problem import ENTROPY, RELIABILITY, Problem

_MOST_NINES = 9
_MOST_POINTS = 20_000


class Hypervolume:
    """The share of a box that a front dominates.

    The box runs from 0 to 9 nines of reliability, from the least to the most of a resource on a
    logarithmic scale, and from no entropy to that of equal shares.
    """

    def __init__(self, problem: Problem) -> None:
        catalogue = Catalogue(problem)
        options = complete(tabulate(catalogue, {}, rows=5 * len(problem.subsystems) + 5000)).options
        dearest = at_levels(catalogue, options, catalogue.tuning[options.kind, 1])
        starts = np.searchsorted(options.subsystem, np.arange(len(problem.subsystems)))
        self._problem = problem
        self._least = np.minimum.reduceat(options.use, starts).sum(axis=0)
        self._most = np.minimum(
            np.maximum.reduceat(dearest.use, starts).sum(axis=0), resource_limits(problem)
        )

    def __call__(self, figures: Figures) -> float:
        figures = figures[evenly(len(figures.use), _MOST_POINTS)]
        shortfall = np.array([self._shortfall(figures, objective) for objective in self._problem.objectives])
        return float(moocore.hypervolume(np.clip(shortfall.T, 0, 1), ref=np.ones(len(shortfall))))

    def _shortfall(self, figures: Figures, objective: str) -> Floats:
        problem = self._problem
        if objective == RELIABILITY:
            return 1 - nines(figures.unreliability) / _MOST_NINES
        if objective.startswith(ENTROPY):
            base = np.log(10) if problem.entropy_base == "10" else 1
            return 1 - figures.value(objective) * base / np.log(max(2, len(problem.subsystems)))
        place = problem.resource_names.index(objective)
        unit = self._least[place] or self._most[place] / 100 or 1
        span = np.log1p(max(self._most[place] - self._least[place], 0) / unit) * 1.1 or 1
        return np.log1p(np.maximum(figures.use[:, place] - self._least[place], 0) / unit) / span
