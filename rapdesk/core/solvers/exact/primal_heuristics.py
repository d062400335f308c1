"""Good designs found quickly, so that a long search has something to show and to prune with."""

import numpy as np

from rapdesk.core.arrays import Steps, segment_argmin
from rapdesk.core.log_loss import CERTAIN, crisp, unreliability_of
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.criteria import Criteria

# Enough halvings of the price to go from the leanest design to the limits, and then to settle there.
_PRICE_STEPS = 40
# A hundred million sums a round mostly include one that meets a limit to the cent.
_PAIRS, _SPENDING_ROUNDS = 10_000, 3


def priced_designs(criteria: Criteria, archive: Archive) -> Steps[None]:
    """From the leanest design upward, each subsystem takes the option best at a falling price of resources.

    A subsystem's failures count by its importance in the previous design, and the tightest limit weighs most.
    """
    evaluator, starts, sizes = archive.evaluator, criteria.starts, criteria.sizes
    log_loss, use = crisp(evaluator.options.log_loss, evaluator.weights), evaluator.options.use.T
    extra = use - np.repeat(np.minimum.reduceat(use, starts, axis=1), sizes, axis=1)
    limited = [
        criteria.problem.summed_names.index(name)
        for name, row in criteria.row.items()
        if row in criteria.limited
    ]
    room = np.maximum(np.maximum.reduceat(extra, starts, axis=1).sum(axis=1), 1e-290)
    room[limited] = np.maximum(criteria.slack, 1e-9 * room[limited])
    extra = extra / room[:, None]
    weights = np.full(len(room), 0.05)
    weights[limited] = 1
    in_series = evaluator.system.is_chain
    failing = log_loss if in_series else unreliability_of(log_loss)
    picks = segment_argmin(weights @ extra + 1e-9 * log_loss, starts, sizes)
    importance, price, stride = np.ones(len(sizes)), 100.0 * (len(sizes) if in_series else 1), 2.0
    # Others are judged as if a subsystem that is left out were built, or no train would ever be begun.
    worst_built = np.maximum.reduceat(np.where(log_loss < CERTAIN, log_loss, 0), starts)
    found = [picks, segment_argmin(log_loss, starts, sizes)]
    for step in range(_PRICE_STEPS):
        if not in_series:
            fresh = evaluator.system.importance(np.minimum(log_loss[picks], worst_built)[:, None])[:, 0]
            fresh += 1e-300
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
        if step % 8 == 0 or len(log_loss) > 50_000:
            archive.offer(np.array(found))
            found = []
            yield None
    archive.offer(np.array(found))


def spend_up(criteria: Criteria, archive: Archive, resource: str) -> Steps[None]:
    """Bring the design that uses the most of a resource closer to its limit, by changing four subsystems at once.

    Two lists of pairs of changes are sorted and matched, which tries the square of their length.
    """
    row, random = criteria.row[resource], np.random.default_rng(0)
    owner, limited = archive.evaluator.options.subsystem, criteria.limited
    for _ in range(_SPENDING_ROUNDS if row in limited and len(criteria.sizes) > 3 else 0):
        if archive.designs is None:
            return
        picks = archive.designs.picks[0]
        more = criteria.values[limited] - criteria.values[limited][:, picks[owner]]
        spare, own = criteria.limits - criteria.values[limited][:, picks].sum(axis=1), limited == row
        # Each of the four changes is in a quarter of the subsystems of its own, so that none undoes another.
        quarter = random.permutation(len(picks))[owner] % 4
        rows = np.array([random.choice(np.flatnonzero(quarter == each), _PAIRS) for each in range(4)])
        first, second = more[own][0][rows].reshape(2, 2, -1).sum(axis=1)
        order = np.argsort(second)
        rows[2:] = rows[2:, order[np.searchsorted(second[order], spare[own] - first, side="right") - 1]]
        added = more[:, rows].sum(axis=1)
        best = np.argsort(np.where((added <= spare[:, None]).all(axis=0), -added[own][0], np.inf))[:20]
        designs = np.tile(picks, (len(best), 1))
        designs[np.arange(len(best)), owner[rows[:, best]]] = rows[:, best]
        archive.offer(designs)
        yield None
