"""No feasible design may break a bound or a gap, at any moment of the search."""

import itertools

import numpy as np
import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.interface import Progress, Task
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from rapdesk.core.solvers.soundness import option_table
from rapdesk.core.solvers.tunable.branch_and_bound import BranchAndBound
from rapdesk.core.solvers.tunable.evenness import most_entropy
from rapdesk.core.solvers.tunable.levels import between, option_ranges
from rapdesk.core.solvers.tunable.search_region import SearchRegion
from tests.brute_force import no_worse
from tests.core.solvers.tunable.problems import grid_losses, random_tunable


def unmatched(found, everything, gap):
    """Rows of losses that no found row comes within the gap of."""
    for point in found:
        everything = everything[~no_worse(point, everything + gap * np.abs(everything) + 1e-14)]
    return everything


@pytest.mark.parametrize("seed", range(16))
def test_no_design_of_a_dense_grid_breaks_a_gap(seed):
    problem = random_tunable(seed)
    everything = grid_losses(problem, {1: 150, 2: 70, 3: 12}[len(problem.subsystems)])
    claims = {}
    for snapshot in itertools.islice(Run(problem, Settings()), 250):
        if snapshot.gap is not None:
            claims.setdefault(snapshot.gap, snapshot)
    assert claims or not len(everything)
    for gap in list(claims)[::-3]:
        if len(problem.objectives) > 1 or claims[gap].proved:
            assert not len(unmatched(claims[gap].designs.figures.losses().T, everything, gap))
        else:
            assert no_worse(claims[gap].bound, everything + 1e-14).all()


@pytest.mark.parametrize("seed", range(100, 116))
def test_every_design_is_matched_or_lies_behind_the_bound_of_its_box(seed):
    """Sharper than a gap, which stays true by luck once the best design is known."""
    problem, random = random_tunable(seed, sizes=(2, 3, 4, 5, 5)), np.random.default_rng(seed)
    catalogue = Catalogue(problem)
    evaluator = Evaluator(catalogue, complete(option_table(Task(problem), catalogue)).options)
    archive = Archive(evaluator)
    branching, cover = BranchAndBound(archive, Progress(), 1 << 30), SearchRegion(archive)
    sizes, ranges = np.bincount(evaluator.options.subsystem), option_ranges(evaluator)
    picks = np.cumsum(sizes) - sizes + random.integers(sizes, size=(2000, len(sizes)))
    shares = random.random(picks.shape) ** 3
    levels = between(ranges[:, picks], shares, problem.fuzzy_spread)
    for _ in range(6):
        complete(branching.advance())
        if archive.designs is not None:
            near = archive.designs[random.integers(len(archive.designs), size=1000)]
            picks[:1000], nudges = near.picks, random.normal(size=near.levels.shape) * 0.05 * shares[:1000]
            levels[:1000] = np.clip(near.levels + nudges, *ranges[:, near.picks])
        figures = archive.evaluate(picks, levels)
        losses = np.array([figures.loss(measure) for measure in cover.measures]).T
        held = ~figures.feasible | (cover.gaps(losses) < 1e-9)
        for box in branching.boxes:
            allowed = np.full((2, len(evaluator.options)), np.nan)
            allowed[:, box.options] = box.ranges
            inside = ((allowed[0, picks] <= levels) & (levels <= allowed[1, picks])).all(axis=1)
            inside &= (figures.use <= box.high).all(axis=1)
            stairs = np.maximum(box.stairs, box.low)
            held[inside] |= no_worse(stairs[:, None], losses[inside] + 1e-14).any(axis=0)
        assert held.all()


def test_the_most_entropy_within_ranges_is_that_of_a_dense_grid():
    random = np.random.default_rng(0)
    least = random.choice([0, 0.1, 1, 30], size=(40, 3)) * random.random((40, 3))
    most = least + random.choice([0, 0.5, 4], size=(40, 3))
    for low, high, bound in zip(least, most, most_entropy(least, most, "e"), strict=True):
        amounts = np.array(np.meshgrid(*np.linspace(low, high, 25).T)).reshape(3, -1)
        shares = amounts / np.maximum(amounts.sum(axis=0), 1e-300)
        best = -(shares * np.log(np.maximum(shares, 1e-300))).sum(axis=0).min()
        assert best - 1e-12 <= bound <= best + 0.05
