"""Good designs found quickly, so that a long search has something to show and to prune with."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, evenly, segment_argmin
from rapdesk.core.hazard import crisp, unreliability_of
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.criteria import Criteria

_PRICE_STEPS = 40
_NEIGHBOUR_CELLS = 40_000


def priced_designs(criteria: Criteria, archive: Archive) -> Steps[None]:
    """From the leanest design upward, each subsystem takes the option best at a falling price of resources.

    A subsystem's failures count by its importance in the previous design, and the tightest limit weighs most.
    """
    evaluator, starts, sizes = archive.evaluator, criteria.starts, criteria.sizes
    hazard, use = crisp(evaluator.options.hazard, evaluator.weights), evaluator.options.use.T
    extra = use - np.repeat(np.minimum.reduceat(use, starts, axis=1), sizes, axis=1)
    limited = [
        criteria.problem.resource_names.index(name)
        for name, row in criteria.row.items()
        if row in criteria.limited
    ]
    room = np.maximum(np.maximum.reduceat(extra, starts, axis=1).sum(axis=1), 1e-290)
    room[limited] = np.maximum(criteria.slack, 1e-9 * room[limited])
    extra = extra / room[:, None]
    weights = np.full(len(room), 0.05)
    weights[limited] = 1
    in_series = evaluator.system.kind == "series" and all(
        isinstance(each, int) for each in evaluator.system.members
    )
    failing = hazard if in_series else unreliability_of(hazard)
    picks = segment_argmin(weights @ extra + 1e-9 * hazard, starts, sizes)
    importance, price, stride = np.ones(len(sizes)), 100.0 * (len(sizes) if in_series else 1), 2.0
    found = [picks, segment_argmin(hazard, starts, sizes)]
    for step in range(_PRICE_STEPS):
        if not in_series:
            fresh = evaluator.system.importance(hazard[picks][:, None])[:, 0] + 1e-300
            importance = np.sqrt(importance * fresh) if step else fresh
        picks = segment_argmin(
            np.repeat(importance, sizes) * failing + price * weights @ extra, starts, sizes
        )
        found.append(picks)
        load = extra[:, picks].sum(axis=1)[limited]
        over = bool((load > 1).any())
        stride = stride**0.7 if over else stride
        price = price * stride if over else price / stride
        if over:
            weights[limited] *= np.maximum(load / load.max(), 0.5) ** 0.5
        if step % 8 == 0 or len(hazard) > 50_000:
            archive.offer(np.array(found))
            found = []
            yield None
    archive.offer(np.array(found))


def improved_designs(criteria: Criteria, archive: Archive, rounds: int) -> Steps[None]:
    """Local search from the archive, changing one or two subsystems at a time."""
    random = np.random.default_rng(0)
    subsystems = len(criteria.sizes)
    size = min(max(50, _NEIGHBOUR_CELLS // subsystems), 2000)
    by_hazard = np.lexsort((criteria.values[0], archive.evaluator.options.subsystem))
    rank = np.argsort(by_hazard)
    for _ in range(rounds):
        if archive.designs is None:
            return
        parents = archive.designs.picks[evenly(len(archive.designs), size)]
        picks = parents[random.integers(len(parents), size=size)]
        for rows in (np.arange(size), np.arange(size // 2)):
            changed = random.integers(subsystems, size=len(rows))
            place = rank[picks[rows, changed]] + _strides(random, criteria.sizes[changed])
            first = criteria.starts[changed]
            picks[rows, changed] = by_hazard[np.clip(place, first, first + criteria.sizes[changed] - 1)]
        archive.offer(picks)
        yield None


def _strides(random: np.random.Generator, sizes: Ints) -> Floats:
    """Mostly short steps along the options in order of reliability, sometimes any distance."""
    return (sizes ** random.random(len(sizes))).astype(np.intp) * random.choice([-1, 1], len(sizes))
