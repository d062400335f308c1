"""The least value of completing a partial design, by dynamic programming from the last layer to the first.

A *completion* fixes the modules from some layer on. Its value is linear in the *context*: the chance of reaching each
node of that layer. So the least value is the lower envelope of some planes, as for a partly observed Markov decision
process (Smallwood and Sondik, 1973). A completion is dropped if another beats it in every context that can arise.
It then soon forgets its far end, and the number of completions does not grow with the length of the network.
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches
from rapdesk.core.evaluation.bdd import FAILS, ROOT
from rapdesk.core.solvers.exact.diagram_dp.dead_ends import Survivors
from rapdesk.core.solvers.exact.diagram_dp.layers import Layers

# The candidates are ranked in this many sample contexts, and then compared with this many of the best at a time.
_SAMPLES, _RIVALS = 32, 24
# Differences of chances in one array, which then fits a processor's cache, and in one step of some milliseconds.
_AT_ONCE, _A_STEP = 60_000, 3_000_000
# A layer's own overhead, in such differences.
_A_LAYER = 100_000
# A layer is not sifted if it has more candidates than this for each completion that may be kept.
CANDIDATES_A_PLACE = 25


@dataclass(frozen=True)
class Completions:
    """From one layer on. `failing` is the priced chance of that from each [scenario, node, completion].

    `charges` are the priced amounts.
    """

    failing: Floats
    charges: Floats

    def __len__(self) -> int:
        return len(self.charges)

    def __getitem__(self, places: Ints) -> "Completions":
        return Completions(self.failing.take(places, axis=2), self.charges[places])

    def least_values(self, reach: Floats) -> Floats:
        """In each context, given as [scenario, node, context]."""
        values = self.failing.reshape(-1, len(self)).T @ reach.reshape(-1, reach.shape[2])
        values += self.charges[:, None]
        return values.min(axis=0)


class BackwardPass:
    """Keeps at most `capacity` completions a layer. `is_bound` turns false once that has cost a useful one.

    From there on it keeps only the best of each sample context. Those still lead to good designs, but prove nothing.
    """

    def __init__(self, layers: Layers, prices: Floats, tolerance: float, capacity: int) -> None:
        self._layers, self._prices, self._capacity = layers, prices, capacity
        # Half is for completions that are nearly beaten, and half for chances that make next to no difference.
        self._tolerance = tolerance / len(layers) / 2
        self._work = 0
        self.is_bound = capacity > 0

    def completions(self, survivors: Survivors) -> Steps[list[Completions]]:
        """For each layer and for the end. Their least is at most the true least, and within the tolerance of it."""
        layers = self._layers
        scenarios, charges = len(layers.weights), self._prices[1:] @ layers.amounts
        # A context has a chance for all undecided nodes together, and one for each of them.
        undecided = 1 << np.arange(ROOT, layers.width)
        ranges = survivors.reach[..., np.append(undecided.sum(), undecided)]
        least, most = ranges[:, 0], np.maximum(ranges[:, 0], ranges[:, 1])
        samples, spans = _sample_contexts(least, most), (most - least).reshape(len(least), -1, 1)
        failing = np.zeros((scenarios, layers.width, 1))
        failing[:, FAILS, 0] = self._prices[0] * layers.weights
        tables = [Completions(failing, np.zeros(1))]
        for layer, columns in reversed(list(enumerate(layers.by_layer(survivors.unbeaten)))):
            following = tables[-1]
            if (
                len(following) > _SAMPLES
                and len(columns) * len(following) > CANDIDATES_A_PLACE * self._capacity
            ):
                self.is_bound = False
                following = following[np.arange(_SAMPLES)]
            by_outcome = following.failing.take(layers.ends[layer].T, axis=1)
            failing = (layers.chances[:, None, columns] @ by_outcome).reshape(scenarios, layers.width, -1)
            candidates = Completions(failing, (charges[columns, None] + following.charges).ravel())
            tables.append((yield from self._useful(candidates, samples[layer], spans[layer])))
            yield from self._count(_A_LAYER + _SAMPLES * len(candidates))
        return tables[::-1]

    def _useful(self, candidates: Completions, samples: Floats, spans: Floats) -> Steps[Completions]:
        """The most promising first. The first sample has the least of each chance, which may be `spans` more."""
        # What all nodes share is weighed by their joint chance, which is known far better than each one's.
        undecided = candidates.failing[:, ROOT:]
        shared = undecided.min(axis=1, keepdims=True)
        slopes = np.concatenate([shared, undecided - shared], axis=1).reshape(-1, len(candidates))
        values = samples @ slopes + candidates.charges
        if self.is_bound:
            # A candidate can only be beaten by one that comes as near to being the best of a sample.
            order = np.argsort((values - values.min(axis=1, keepdims=True)).min(axis=0))
            kept, allowances = yield from self._unbeaten(values[0, order], slopes.take(order, axis=1) * spans)
        if self.is_bound:
            useful = candidates[order[kept]]
            return Completions(useful.failing, useful.charges - allowances)
        return candidates[np.unique(values.argmin(axis=1))]

    def _unbeaten(self, lowest: Floats, rises: Floats) -> Steps[tuple[Ints, Floats]]:
        """The candidates to keep, and how much to take off each so that it stands for those that it nearly beats.

        A value is `lowest` with every chance at its least. `rises` is what each chance can add to that.
        """
        differences = rises.max(axis=1) - rises.min(axis=1)
        matters = differences > self._tolerance / len(differences)
        waiting, rises = np.arange(len(lowest)), rises[matters]
        kept, allowances, room = [], [], self._capacity
        while len(waiting) and self.is_bound:
            count = min(_RIVALS, len(waiting))
            shortfalls = _shortfalls(lowest, rises, count)
            rivals = np.flatnonzero(
                (shortfalls[:, :count] <= self._tolerance).argmax(axis=0) == np.arange(count)
            )
            shortfalls = shortfalls[rivals]
            nearest = shortfalls.min(axis=0)
            is_beaten = nearest <= self._tolerance
            kept.append(waiting[rivals])
            allowances.append(np.where((shortfalls == nearest) & is_beaten, shortfalls, 0).max(axis=1))
            room -= len(rivals)
            self.is_bound = room >= 0
            yield from self._count(count * rises.size)
            rest = np.flatnonzero(~is_beaten)
            waiting, lowest, rises = waiting[rest], lowest[rest], rises.take(rest, axis=1)
        return np.concatenate(kept), np.concatenate(allowances) + differences[~matters].sum()

    def _count(self, work: int) -> Steps[None]:
        self._work += work
        if self._work > _A_STEP:
            self._work = 0
            yield None


def _shortfalls(lowest: Floats, rises: Floats, rivals: int) -> Floats:
    """[rival, candidate]: the most by which each of the first candidates is worse than each other, in any context."""
    shortfalls = lowest[:rivals, None] - lowest
    for some in batches(len(lowest), _AT_ONCE // (rivals * len(rises) + 1)):
        excess = rises[:, :rivals, None] - rises[:, None, some]
        shortfalls[:, some] += np.maximum(excess, 0, out=excess).sum(axis=0)
    return shortfalls


def _sample_contexts(least: Floats, most: Floats) -> Floats:
    """[layer, sample, chance], from the least of each chance in the first sample to the most in the last."""
    shares = np.random.default_rng(0).random((_SAMPLES, 1, least.shape[-1]))
    shares[-1] = 1
    low = np.maximum(least, 1e-9 * most)
    samples = low[:, None] ** (1 - shares) * most[:, None] ** shares
    samples[:, 0] = least
    return samples.reshape(len(least), _SAMPLES, -1)
