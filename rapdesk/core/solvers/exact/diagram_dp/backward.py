"""The least value of completing a partial design, by dynamic programming from the last layer to the first.

A *completion* fixes the modules from some layer on. Its value is linear in the *context*: the chance of reaching each
node of that layer. So the least value is the lower envelope of some planes, as for a partly observed Markov decision
process (Smallwood and Sondik, 1973). A completion is dropped if another beats it in every context that can arise.
It then soon forgets its far end, and the number of completions does not grow with the length of the network.
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps
from rapdesk.core.evaluation.bdd import FAILS, ROOT
from rapdesk.core.solvers.exact.diagram_dp.dead_ends import Survivors
from rapdesk.core.solvers.exact.diagram_dp.layers import Layers

# The candidates are ranked in this many sample contexts, and then compared with this many of the best at a time.
_SAMPLES, _RIVALS = 12, 24
# Candidates in one step, which then takes some milliseconds. A layer's own overhead is worth some hundred.
_AT_ONCE, _OVERHEAD = 8000, 200
# With more candidates or completions in a layer than this, the network is not narrow enough.
_MOST_CANDIDATES, _MOST_COMPLETIONS = 12_000, 600


@dataclass(frozen=True)
class Completions:
    """From one layer on. `failing` is the priced chance of that from each [scenario, node, completion].

    `charges` are the priced amounts.
    """

    failing: Floats
    charges: Floats

    def __len__(self) -> int:
        return len(self.charges)

    def least_values(self, reach: Floats) -> Floats:
        """In each context, given as [scenario, node, context]."""
        values = self.failing.reshape(-1, len(self)).T @ reach.reshape(-1, reach.shape[2])
        values += self.charges[:, None]
        return values.min(axis=0)


def completions(
    layers: Layers, survivors: Survivors, prices: Floats, tolerance: float
) -> Steps[list[Completions] | None]:
    """For each layer and for the end. None if some layer has too many.

    In no context is the least of them above the true least, or more than `tolerance` below it.
    """
    scenarios, charges = len(layers.weights), prices[1:] @ layers.amounts
    # A context has a chance for each undecided node, and one for all of them together.
    undecided = 1 << np.arange(ROOT, layers.width)
    ranges = survivors.reach[..., np.append(undecided.sum(), undecided)]
    least, most = ranges[:, 0], np.maximum(ranges[:, 0], ranges[:, 1])
    samples = _sample_contexts(least, most)
    failing = np.zeros((scenarios, layers.width, 1))
    failing[:, FAILS, 0] = prices[0] * layers.weights
    tables, work = [Completions(failing, np.zeros(1))], 0
    for layer, columns in reversed(list(enumerate(layers.by_layer(survivors.columns)))):
        following = tables[-1]
        if len(columns) * len(following) > _MOST_CANDIDATES:
            return None
        by_outcome = following.failing.take(layers.ends[layer].T, axis=1)
        failing = (layers.chances[:, None, columns] @ by_outcome).reshape(scenarios, layers.width, -1)
        charged = (charges[columns, None] + following.charges).ravel()
        # What all nodes share is weighed by their joint chance, which is known far better than each one's.
        shared = failing[:, ROOT:].min(axis=1, keepdims=True)
        slopes = np.concatenate([shared, failing[:, ROOT:] - shared], axis=1).reshape(-1, len(charged))
        values = samples[layer] @ slopes + charged
        found = _unbeaten(
            values, slopes * (most[layer] - least[layer]).reshape(-1, 1), tolerance / len(layers)
        )
        if found is None:
            return None
        kept, allowances = found
        tables.append(Completions(failing.take(kept, axis=2), charged[kept] - allowances))
        if (work := work + len(charged) + _OVERHEAD) > _AT_ONCE:
            work = 0
            yield None
    return tables[::-1]


def _sample_contexts(least: Floats, most: Floats) -> Floats:
    """[layer, sample, chance], from the least of each chance in the first sample to the most in the last."""
    shares = np.random.default_rng(0).random((_SAMPLES, 1, least.shape[-1]))
    shares[-1] = 1
    low = np.maximum(least, 1e-9 * most)
    samples = low[:, None] ** (1 - shares) * most[:, None] ** shares
    samples[:, 0] = least
    return samples.reshape(len(least), _SAMPLES, -1)


def _unbeaten(values: Floats, rises: Floats, tolerance: float) -> tuple[Ints, Floats] | None:
    """The candidates to keep, and how much to take off each so that it stands for those that it nearly beats.

    `values` are those in the samples. `rises` is what each chance adds to the first between its least and its most.
    """
    # A candidate can only be beaten by one that comes as near to being the best of a sample.
    waiting = np.argsort((values - values.min(axis=1, keepdims=True)).min(axis=0))
    spans = rises.max(axis=1) - rises.min(axis=1)
    # The chances that make next to no difference are not compared, but allowed for.
    tolerance /= 2
    matters = spans > tolerance / len(spans)
    lowest, rises = values[0, waiting], rises[matters].take(waiting, axis=1)
    kept, allowances = [], []
    while len(waiting):
        count = min(_RIVALS, len(waiting))
        # [rival, candidate]: the most by which the rival is worse in any context.
        excess = rises[:, :count, None] - rises[:, None]
        shortfall = np.maximum(excess, 0, out=excess).sum(axis=0)
        shortfall += lowest[:count, None] - lowest
        beats = shortfall[:, :count] <= tolerance
        rivals = np.flatnonzero(beats.argmax(axis=0) == np.arange(count))
        shortfall = shortfall[rivals]
        nearest = shortfall.min(axis=0)
        is_beaten = nearest <= tolerance
        kept.append(waiting[rivals])
        allowances.append(np.where((shortfall == nearest) & is_beaten, shortfall, 0).max(axis=1))
        if sum(map(len, kept)) > _MOST_COMPLETIONS:
            return None
        rest = np.flatnonzero(~is_beaten)
        waiting, lowest, rises = waiting[rest], lowest[rest], rises.take(rest, axis=1)
    return np.concatenate(kept), np.concatenate(allowances) + spans[~matters].sum()
