"""The least outlay plus price × unavailability, with no limits, by dynamic programming along the decision diagram.

Cut the diagram between two layers. A design's *head* gives the chance of reaching each node there, and its *tail* the
chance of failing from each, so the loss is linear in both. As in the value iteration of Smallwood and Sondik (1973),
a head is dropped if with any tail another does as well, and likewise a tail. Few are left, and they serve whatever
stands between them. The rules are argued in docs/developer/proofs.md.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, starts_of
from rapdesk.core.evaluation.bdd import FAILS, ROOT, WORKS, Diagram, TooIntricateError
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.gate import Gate
from rapdesk.core.log_loss import reliability_of, unreliability_of

# Beyond this many numbers in the candidates of one layer, or compared to sift them, a search is the quicker way.
_MOST_CELLS, _MOST_COMPARED = 1_000_000, 30_000_000
# The most numbers to keep, over all layers.
_MOST_KEPT = 5_000_000
# A step of sifting compares about so many numbers, but takes at least so many parts.
_CELLS_AT_ONCE, _FEWEST_AT_ONCE = 50_000, 8
# How far from a part the ends of a chord lie. Chords are tried again until they leave this share of the parts.
_ENDS, _NEAR_ENDS, _MOSTLY = np.array([1, 2, 3, 5, 8, 13, 21, 34, 55, 89]), np.array([1, 3, 9]), 0.9
_MANY_PARTS, _SAMPLE = 600, 8

# From differences between chances, as [node, scenario, ...]: the most by which they can raise the loss.
_Excess = Callable[[Floats], Floats]


class TooManyError(Exception):
    """Too many partial designs compete."""


@dataclass(frozen=True)
class _Parts:
    """Partial designs. `chances` is [node, scenario, design], and `picks` is [layer, design]."""

    outlay: Floats
    chances: Floats
    picks: Ints

    def __len__(self) -> int:
        return len(self.outlay)

    def __getitem__(self, which: Ints) -> "_Parts":
        return _Parts(self.outlay[which], self.chances[..., which], self.picks[:, which])


class Stages:
    """`outlay` has an amount of 0 or more for each row of the table. Only losses up to `most` are of interest.

    Any method may raise `TooManyError`.
    """

    def __init__(self, evaluator: Evaluator, outlay: Floats, price: float, most: float) -> None:
        if (layered := _layered(evaluator.system)) is None:
            raise TooManyError
        self._diagram, self._order, self._safest = layered
        self._log_loss, self._outlay = evaluator.options.log_loss, outlay
        self._sizes = np.bincount(evaluator.options.subsystem)
        self._starts = starts_of(self._sizes)
        self._prices = price * evaluator.weights
        # What a lower chance of failure is sure to save, although the rest of the design may fail anyway.
        self._sure_prices = np.maximum(self._prices - most, 0)
        self._cells_kept = 0
        self._options: dict[int, _Parts] = {}
        self._heads = [self._certain(ROOT, len(self._diagram.up[0]))]
        self._tails = [self._certain(FAILS, 2)]

    def best(self) -> Steps[Ints]:
        """A design with the least loss, if that is at most `most`."""
        # Heads and tails grow towards each other, whichever are the fewer.
        first, last = 0, len(self._order)
        heads, tails = self._heads[0], self._tails[0]
        while first < last:
            if len(heads) < len(tails):
                heads = yield from self._heads_to(first := first + 1)
            else:
                tails = yield from self._tails_from(last := last - 1)
        losses = self._losses(heads, tails.outlay, tails.chances)
        head, tail = np.divmod([losses.argmin()], len(tails))
        return self._by_subsystem(np.vstack([heads.picks[:, head], tails.picks[:, tail]]))

    def completions(self, subsystem: int) -> Steps[Ints]:
        """Designs among which one is the best way to build all else, whatever figures this subsystem has."""
        layer = self._order.index(subsystem)
        heads, tails = (yield from self._heads_to(layer)), (yield from self._tails_from(layer + 1))
        up, down = tails.chances[self._diagram.up[layer]], tails.chances[self._diagram.down[layer]]
        outlay = self._losses(heads, tails.outlay, up)
        importance = _failing(heads.chances, down - up)[None]
        head, tail = np.divmod(_useful(outlay, importance, self._in_one_place), len(tails))
        own = np.full(len(head), self._starts[subsystem])
        return self._by_subsystem(np.vstack([heads.picks[:, head], own, tails.picks[:, tail]]))

    def _losses(self, heads: _Parts, outlay: Floats, failing: Floats) -> Floats:
        """Of each head, with each tail that has this outlay and these chances of failing."""
        downtime = self._prices @ _failing(heads.chances, failing)
        return np.add.outer(heads.outlay, outlay).ravel() + downtime

    def _tails_from(self, first: int) -> Steps[_Parts]:
        while (layer := len(self._order) - len(self._tails)) >= first:
            tails, options = self._tails[-1], self._options_of(layer)
            ends = tails.chances[np.array([self._diagram.up[layer], self._diagram.down[layer]])]
            _check_size(ends[0].size * len(options))
            chances = (options.chances[:, None, :, :, None] * ends[:, :, :, None]).sum(axis=0)
            # If the head can reach WORKS, it can reach it with every subsystem up.
            nodes = slice(WORKS if self._safest[layer] == WORKS else ROOT, None)
            self._keep(self._tails, _joined(options, tails, chances, nodes, self._in_tails))
            yield None
        return self._tails[len(self._order) - first]

    def _heads_to(self, end: int) -> Steps[_Parts]:
        while (layer := len(self._heads) - 1) < end:
            heads, options = self._heads[-1], self._options_of(layer)
            width = len(self._diagram.up[layer + 1])
            _check_size(width * heads.chances[0].size * len(options))
            chances = np.zeros((width, len(self._prices), len(heads), len(options)))
            for links, chance in zip((self._diagram.up, self._diagram.down), options.chances, strict=True):
                arrivals = np.zeros(chances.shape[:-1])
                np.add.at(arrivals, links[layer], heads.chances)
                chances += arrivals[..., None] * chance[:, None]
            nodes = np.setdiff1d(np.arange(width), [WORKS, self._safest[layer + 1]])
            self._keep(self._heads, _joined(heads, options, chances, nodes, self._in_heads))
            yield None
        return self._heads[end]

    def _keep(self, layers: list[_Parts], parts: _Parts) -> None:
        self._cells_kept += parts.picks.size + parts.chances.size
        if self._cells_kept > _MOST_KEPT:
            raise TooManyError
        layers.append(parts)

    def _options_of(self, layer: int) -> _Parts:
        """With the chances of being up and down in place of nodes."""
        if layer not in self._options:
            subsystem = self._order[layer]
            rows = self._starts[subsystem] + np.arange(self._sizes[subsystem])
            log_loss = self._log_loss[rows].T
            chances = np.array([reliability_of(log_loss), unreliability_of(log_loss)])
            options = _Parts(self._outlay[rows], chances, rows[None])
            self._options[layer] = options[_useful(options.outlay, chances[1:], self._in_one_place)]
        return self._options[layer]

    def _in_one_place(self, more: Floats) -> Floats:
        """A subsystem's chance of failure and its importance multiply, and each lies between 0 and 1."""
        return _priced(self._prices, np.maximum(more[0], 0))

    def _in_tails(self, more: Floats) -> Floats:
        """At worst, the head leads to the node at which the tail compares worst."""
        return self._rise_or_fall(more.max(axis=0))

    def _in_heads(self, more: Floats) -> Floats:
        """FAILS comes first. At worst, the tail fails from the other nodes that are reached more often."""
        return self._rise_or_fall(more[0]) + _priced(self._prices, np.maximum(more[1:], 0).sum(axis=0))

    def _rise_or_fall(self, more: Floats) -> Floats:
        return _priced(self._prices, np.maximum(more, 0)) + _priced(self._sure_prices, np.minimum(more, 0))

    def _certain(self, node: int, width: int) -> _Parts:
        chances = np.zeros((width, len(self._prices), 1))
        chances[node] = 1
        return _Parts(np.zeros(1), chances, np.zeros((0, 1), dtype=np.intp))

    def _by_subsystem(self, picks: Ints) -> Ints:
        return picks[np.argsort(self._order)].T


@lru_cache(maxsize=8)
def _layered(system: Gate) -> tuple[Diagram, list[int], list[int]] | None:
    """One diagram for the system; each layer's subsystem; and its safest node, which is reached if all are up."""
    try:
        diagram, order = system.layered()
    except TooIntricateError:
        return None
    safest = [ROOT]
    for up in diagram.up:
        safest.append(int(up[safest[-1]]))
    return diagram, order, safest


def _failing(reached: Floats, failing: Floats) -> Floats:
    """[scenario, pair of a head and a tail]"""
    _check_size(reached[0].size * failing.shape[-1])
    return (reached.transpose(1, 2, 0) @ failing.swapaxes(0, 1)).reshape(reached.shape[1], -1)


def _joined(first: _Parts, second: _Parts, chances: Floats, nodes: Ints | slice, excess: _Excess) -> _Parts:
    """The useful pairs, judged by these `nodes` of their `chances`: [node, scenario, first, second]."""
    outlay, chances = (
        np.add.outer(first.outlay, second.outlay).ravel(),
        chances.reshape(*chances.shape[:2], -1),
    )
    kept = _useful(outlay, chances[nodes], excess)
    left, right = np.divmod(kept, len(second))
    return _Parts(outlay[kept], chances[..., kept], np.vstack([first.picks[:, left], second.picks[:, right]]))


def _useful(outlay: Floats, chances: Floats, excess: _Excess) -> Ints:
    return _Sieve(outlay, chances, excess).useful(np.argsort(outlay, kind="stable"))


@dataclass(frozen=True)
class _Sieve:
    """Parts as [node, scenario, part]. The methods take and give some of them, in order of outlay."""

    outlay: Floats
    chances: Floats
    excess: _Excess

    def useful(self, parts: Ints) -> Ints:
        if len(parts) > _MANY_PARTS:
            # Comparing pairs takes long, and the chords of a sample leave far fewer to compare.
            parts = self._off_the_chords(parts, self.useful(parts[::_SAMPLE]), _NEAR_ENDS)
        parts = self._unmatched(parts)
        while len(parts) > 2:
            before, parts = len(parts), self._off_the_chords(parts, parts, _ENDS[: 1 + len(parts) // 3])
            if len(parts) > _MOSTLY * before:
                break
        return parts

    def _unmatched(self, parts: Ints) -> Ints:
        """Those that no other is sure to match. Only one that is earlier in this order can, but for ties."""
        left = np.argsort(self.outlay[parts] - self.excess(-self.chances[..., parts]), kind="stable")
        kept, compared = [], 0
        while len(left):
            outlay, chances = self.outlay[parts[left]], self.chances.take(parts[left], axis=-1)
            size = min(len(left), max(_FEWEST_AT_ONCE, _CELLS_AT_ONCE // chances.size))
            if (compared := compared + size * chances.size) > _MOST_COMPARED:
                raise TooManyError
            matches = (
                self.excess(chances[..., :size, None] - chances[..., None, :]) <= outlay - outlay[:size, None]
            )
            matches[:, :size] &= ~np.tri(size, dtype=bool)
            is_matched = np.logical_or.reduce(matches)
            kept.append(left[:size][~is_matched[:size]])
            left = left[size:][~is_matched[size:]]
        return parts[np.sort(np.concatenate(kept))]

    def _off_the_chords(self, parts: Ints, ends: Ints, apart: Ints) -> Ints:
        """Less those matched by a blend of a cheaper and a dearer one of `ends`, so many places `apart` from them."""
        is_matched = np.zeros(len(parts), dtype=bool)
        for some in batches(len(parts), _CELLS_AT_ONCE // (len(apart) ** 2 * self.chances[..., 0].size)):
            outlay, own = self.outlay[parts[some]], self.chances.take(parts[some], axis=-1)
            first, after = (np.searchsorted(self.outlay[ends], outlay, side) for side in ("left", "right"))
            cheaper = ends.take(first - apart[:, None, None], mode="clip")
            dearer = ends.take(after - 1 + apart[None, :, None], mode="clip")
            saved, added = outlay - self.outlay[cheaper], self.outlay[dearer] - outlay
            is_between = (saved > 0) & (added > 0)
            # The blend's chances less the part's own, times the span between the ends.
            more = (self.chances.take(cheaper, axis=-1) - own[..., None, None, :]) * added
            more = more + (self.chances.take(dearer, axis=-1) - own[..., None, None, :]) * saved
            is_matched[some] = (is_between & (self.excess(more) <= 0)).any(axis=(0, 1))
        return parts[~is_matched]


def _priced(prices: Floats, chances: Floats) -> Floats:
    return (prices @ chances.reshape(len(prices), -1)).reshape(chances.shape[1:])


def _check_size(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise TooManyError
