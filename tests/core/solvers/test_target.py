"""Questions other than the problem's own, put to its table of options."""

import numpy as np
import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.plans import search_table
from rapdesk.core.solvers.interface import Progress
from rapdesk.core.solvers.target import CHARGE, Target
from tests.builders import random_plant
from tests.core.solvers.exact.checks import act_large


@pytest.mark.parametrize("seed", range(30))
def test_the_least_charge_under_other_limits_equals_enumeration(seed, monkeypatch):
    if seed % 2:
        act_large(monkeypatch)
    catalogue, numbers = Catalogue(random_plant(seed, ageing=False)), np.random.default_rng(seed)
    options = complete(tabulate(catalogue, {})).options
    evaluator, sizes = Evaluator(catalogue, options), np.bincount(options.subsystem)
    every = np.indices(sizes).reshape(len(sizes), -1).T + np.cumsum(sizes) - sizes
    figures, charge = evaluator.figures(every), numbers.random(len(options))
    limits, floor = np.quantile(figures.use, 0.8, axis=0) * 1.001, np.quantile(figures.log_loss, 0.8) * 1.001
    archive = Archive(evaluator, target=Target((CHARGE,), limits, floor, charge, price=20))
    assert complete(search_table(archive, Progress(), 1 << 28))
    fits = (figures.use <= limits).all(axis=1) & (figures.log_loss <= floor)
    losses = charge[every].sum(axis=1) + 20 * figures.unreliability
    assert archive.losses.min(initial=np.inf) == pytest.approx(losses[fits].min(initial=np.inf))
