"""The best design of a series system, by dynamic programming within a widening Lagrangian gap."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches
from rapdesk.core.model.limits import EQUAL_TOLERANCE
from rapdesk.core.model.problem import RELIABILITY
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.linear import Chain, Model
from rapdesk.core.solvers.exact.modules import Module, joint_origin
from rapdesk.core.solvers.interface import Progress

_FIRST_WIDTH = 300
_AT_ONCE = 60_000
_MOST_WIDTH = 2_000_000
_PRICE_SHIFTS = (0.004, 0.02, 0.08, 0.3, 1.0)


def solve_chain(
    criteria: Criteria, modules: list[Module], archive: Archive, progress: Progress, memory: int
) -> Steps[bool]:
    """Fill the archive, and return whether its design, or its emptiness, is proved.

    Each pass visits every design whose Lagrangian bound is within the gap, unless more than `width`
    partial designs compete. The gap widens, or the width grows, until the best found is inside.
    """
    chain = Chain(criteria, modules)
    if chain.is_hopeless:
        return True
    if chain.is_relaxed and criteria.problem.objectives != (RELIABILITY,) and not archive.worst:
        yield from _approach_floor(chain, archive, progress)
    best = _best_loss(archive)
    model = yield from chain.model(best)
    progress.bound = chain.loss_at(model, model.bound)
    widening, width = 1.0, _FIRST_WIDTH
    while True:
        search = _Pass(chain, model, progress)
        ceiling = min(chain.target(model, best), search.highest)
        reached = yield from search.run(
            min(model.bound + search.first_gap * widening, ceiling), width, archive
        )
        best, before = _best_loss(archive), best
        needed = min(chain.target(model, best), search.highest)
        if reached >= needed - 0.1 * EQUAL_TOLERANCE * abs(needed + model.gain @ chain.offset):
            return True
        progress.bound = max(
            chain.loss_at(model, reached), -np.inf if progress.bound is None else progress.bound
        )
        if search.was_cut:
            width *= 6
            if width > _MOST_WIDTH or width * (8 * search.depth + 100 * len(chain.values)) > memory / 2:
                return False
        if not search.was_cut or archive.designs is None:
            widening *= 3
        if chain.is_relaxed and best < before:
            model = yield from chain.model(best)
        yield None


def _approach_floor(chain: Chain, archive: Archive, progress: Progress) -> Steps[None]:
    """The relaxation of a fuzzy floor is tight only near a good design, so find one from the safe side."""
    for widening in (1, 3, 9, 27) if archive.figures is not None else ():
        assert archive.figures is not None
        model = yield from chain.cautious_model(archive.figures.corners[0])
        search = _Pass(chain, model, progress)
        yield from search.run(
            min(model.bound + search.first_gap * widening, search.highest), _FIRST_WIDTH, archive
        )


def _best_loss(archive: Archive) -> float:
    if archive.figures is None:
        return np.inf
    objective = archive.evaluator.problem.objectives[0]
    loss = float((archive.figures.hazard if objective == RELIABILITY else archive.figures.loss(objective))[0])
    return -loss if archive.worst else loss


class _Pass:
    def __init__(self, chain: Chain, model: Model, progress: Progress) -> None:
        self.chain, self.model, self.progress = chain, model, progress
        priced = (model.gain + model.prices @ model.loads) @ chain.values
        cheapest = np.minimum.reduceat(priced, chain.starts)
        self.reduced = priced - np.repeat(cheapest, chain.sizes)
        self.base = float(cheapest.sum() - model.prices @ model.capacity)
        self.noise = 1e-13 * float(np.abs(cheapest).sum() + model.prices @ np.abs(model.capacity))
        self.highest = float(np.maximum.reduceat(model.gain @ chain.values, chain.starts).sum())
        steps = self.reduced[
            self.reduced > 1e3 * self.noise + 1e-7 * self.reduced.max() / len(self.reduced) ** 2
        ]
        nth = min(8, len(steps) - 1)
        self.first_gap = float(np.partition(steps, nth)[nth]) if len(steps) else np.inf
        self.was_cut, self.depth = False, 0

    def run(self, threshold: float, width: int, archive: Archive) -> Steps[float]:
        """Offer the best design with a gain up to `threshold`; return the gain below which none was missed."""
        chain, gap = self.chain, threshold - self.base + self.noise
        if gap < 0:
            return threshold
        allowed = np.flatnonzero(self.reduced <= gap)
        first = np.searchsorted(allowed, chain.starts)
        choices = np.split(allowed, first[1:])
        # Modules with dear alternatives go first: they multiply the states least.
        free = sorted(
            (number for number, columns in enumerate(choices) if len(columns) > 1),
            key=lambda number: -np.partition(self.reduced[choices[number]], 1)[1],
        )
        self.depth = len(free)
        taken = allowed[first]
        states = chain.values[:, np.delete(taken, free)].sum(axis=1, keepdims=True)
        spent = np.zeros(1)
        tests, offsets, bounding = self._tests(threshold)
        least = np.minimum.reduceat(tests @ chain.values[:, allowed], first, axis=1)[:, free]
        to_come = np.cumsum(np.hstack([least, offsets[:, None]])[:, ::-1], axis=1)[:, ::-1]
        reached, trail = threshold, []
        for step, number in enumerate(free, start=1):
            columns = choices[number]
            pieces = []
            for rows in batches(len(spent), _AT_ONCE // len(columns)):
                source, column = np.nonzero(spent[rows, None] + self.reduced[columns] <= gap)
                source, column = source + rows.start, columns[column]
                values = states.take(source, axis=1) + chain.values.take(column, axis=1)
                excess = tests @ values + to_come[:, step, None]
                kept = np.flatnonzero(excess.max(axis=0) <= 0)
                self.progress.evaluations += len(source)
                pieces.append((source[kept], column[kept], excess[:bounding].max(axis=0)[kept]))
                if sum(len(piece[0]) for piece in pieces) > 4 * width + _AT_ONCE:
                    *piece, cut = self._narrowed(states, pieces, width)
                    pieces, reached = [(piece[0], piece[1], piece[2])], min(reached, threshold + cut)
                if len(source) > 2000:
                    yield None
            source, column, _, cut = self._narrowed(states, pieces, width)
            reached = min(reached, threshold + cut)
            if not len(source):
                return reached
            states = states.take(source, axis=1) + chain.values.take(column, axis=1)
            spent = spent[source] + self.reduced[column]
            trail.append((source.astype(np.int32), column.astype(np.int32)))
            if step % 50 == 0:
                yield None
        self._offer(states, taken, free, trail, archive)
        return reached

    def _tests(self, threshold: float) -> tuple[Floats, Floats, int]:
        """Linear forms that, with their offsets, stay at or below 0 for any design within the threshold.

        The first are Lagrangian bounds at prices near the best, which see that a partial design has
        drifted off the limits; the rest are the limits themselves.
        """
        model, limits = self.model, len(self.model.prices)
        ways = np.eye(limits)[model.prices > 0]
        if len(ways) > 1:
            ways = np.vstack([ways, ways.sum(axis=0), *([ways - np.roll(ways, 1, axis=0)])])
        shifts = [ways * sign * shift for shift in _PRICE_SHIFTS for sign in (1, -1)]
        prices = (
            model.prices * (1 + np.unique(np.vstack([np.zeros(limits), *shifts]), axis=0))
            if limits
            else np.zeros((1, 0))
        )
        tests = np.vstack([model.gain + prices @ model.loads, model.loads])
        offsets = np.append(
            -prices @ model.capacity - threshold - 2 * self.noise, -model.capacity * (1 + 1e-13)
        )
        return tests, offsets, len(prices)

    def _narrowed(
        self, states: Floats, pieces: list[tuple[Ints, Ints, Floats]], width: int
    ) -> tuple[Ints, Ints, Floats, float]:
        """The undominated candidates, at most `width`, and how far below the threshold the best one cut was."""
        source, column, excess = map(np.concatenate, zip(*pieces, strict=True))
        if len(source) <= 30:
            return source, column, excess, 0.0
        values = states.take(source, axis=1) + self.chain.values.take(column, axis=1)
        kept, cut = self.chain.criteria.undominated(values), 0.0
        if len(kept) > width:
            order = kept[np.argpartition(excess[kept], width)]
            kept, cut, self.was_cut = order[:width], float(excess[order[width]]), True
        return source[kept], column[kept], excess[kept], min(0.0, cut + 2 * self.noise)

    def _offer(
        self, states: Floats, taken: Ints, free: list[int], trail: list[tuple[Ints, Ints]], archive: Archive
    ) -> None:
        chain = self.chain
        rows = chain.criteria.finalists(states + chain.offset[:, None])
        columns = np.repeat(taken[:, None], len(rows), axis=1)
        for number, (source, column) in zip(free[::-1], trail[::-1], strict=True):
            columns[number], rows = column[rows], source[rows]
        if len(rows):
            origin = joint_origin(chain.modules, columns - chain.starts[:, None])
            archive.offer(origin.picks(np.arange(len(rows)), len(chain.criteria.sizes)))
