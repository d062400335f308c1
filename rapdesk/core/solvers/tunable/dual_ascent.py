"""Aiming the cut, and pricing the resources, for a strong Lagrangian bound on each box.

Any aim and any prices give a true bound, so nothing here has to converge for a proof to hold.
"""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, starts_of
from rapdesk.core.solvers.tunable.boxes import Batch, by_slot
from rapdesk.core.solvers.tunable.cuts import Cut, log_failure

_PIECES, _ROUNDS = 10, 7
# A box that has no parent to start from goes from soft choices to sharp ones.
_FIRST_SOFTNESS = (30, 10, 3, 1)


class DualAscent:
    """Ascent of a smoothed dual, in which each subsystem picks softly among a few sample reliabilities.

    A price is that of the whole of a box's `high`. Arrays of samples have them on the last axis.
    """

    def __init__(self, batch: Batch, cut: Cut, priced: list[int]) -> None:
        self.batch, self.cut, self.priced = batch, cut, priced
        self._entry, self._levels = batch.spaced(batch.ranges, _PIECES)
        log_loss, use = batch.figures(self._entry, self._levels)
        self._log_loss = np.ascontiguousarray(log_loss.T)
        self._failure = log_failure(self._log_loss)
        self._loads = np.minimum(self.loads(use, batch.box[self._entry]).T, 1e3, order="C")
        self._sizes = np.bincount(batch.slot[self._entry])
        self._starts = starts_of(self._sizes)
        self._chance = 1 / self._repeated(self._sizes)

    def loads(self, use: Floats, box: Ints) -> Floats:
        """The priced uses as shares of their box's `high`."""
        return use[:, self.priced] / np.maximum(self.batch.high[:, self.priced], 1e-150)[box]

    def improve(self) -> Steps[None]:
        boxes = self.batch.boxes
        # Softer choices converge more surely, and sharper ones lose less of the slack.
        softness = np.clip(np.array([box.slack for box in boxes]) / 24, 1e-7, 0.25 / self.batch.subsystems)
        if boxes[0].centre is None:
            self.centre = self._by_box(np.log(self._mean(np.exp(self._failure))))
            self.cut.aim(self.centre)
            self.prices = np.outer(self.cut.unit, np.ones(len(self.priced)))
            for factor in _FIRST_SOFTNESS:
                yield from self._ascend(softness * factor)
        else:
            self.centre, self.prices = (
                np.array([b.centre for b in boxes]),
                np.array([b.prices for b in boxes]),
            )
            self.cut.aim(self.centre)
            yield from self._ascend(softness)

    def entry_chances(self) -> Floats:
        """How strongly each entry is favoured within its slot."""
        return np.bincount(self._entry, self._chance)

    def entry_levels(self) -> Floats:
        """The favoured reliability of each entry."""
        return np.bincount(self._entry, self._chance * self._levels) / self.entry_chances()

    def doubt(self) -> Floats:
        """For each [box, subsystem], roughly what the bound loses by leaving it undecided."""
        chance = self._chance + 0.01 / self._repeated(self._sizes)
        apart = self._failure - self._repeated(by_slot(self.centre))
        distance = np.add.reduceat(chance * apart**2, self._starts, axis=-1)
        return (self._by_box(distance) * (self.cut.share + 1e-9)).sum(axis=2)

    def _ascend(self, softness: Floats) -> Steps[None]:
        """Damped Newton steps. Each box takes back a step that lowers its dual, and tries a shorter one."""
        temperature, unit = softness * self.cut.unit, self.cut.unit[:, None]
        value = self._choose(self.prices, temperature)
        price_step, centre_step = (
            self._price_step(self.prices, temperature),
            self._centre_step(self.centre, softness),
        )
        stride = np.ones(len(value))
        for _ in range(_ROUNDS):
            prices = np.clip(self.prices * np.exp(stride[:, None] * price_step), 1e-7 * unit, 1e6 * unit)
            centre = self.centre + stride[:, None, None] * centre_step
            self.cut.aim(centre)
            trial = self._choose(prices, temperature)
            better = trial >= value
            value[better], self.prices[better], self.centre[better] = (
                trial[better],
                prices[better],
                centre[better],
            )
            price_step[better] = self._price_step(prices, temperature)[better]
            centre_step[better] = self._centre_step(centre, softness)[better]
            stride = np.where(better, np.minimum(stride * 1.5, 1), stride * 0.3)
            yield None
        self.cut.aim(self.centre)
        self._choose(self.prices, temperature)

    def _choose(self, prices: Floats, temperature: Floats) -> Floats:
        """Set the chance of each sample and the dual's `estimate`, and return the smoothed dual."""
        batch, cut = self.batch, self.cut
        terms = cut.terms(self._failure, self._log_loss, lambda each: self._repeated(by_slot(each)))
        terms += np.einsum(
            "ks,ks->s", self._repeated(np.repeat(prices.T, batch.subsystems, axis=1)), self._loads
        )
        least = np.minimum.reduceat(terms, self._starts)
        excess = (terms - self._repeated(least)) / self._repeated(np.repeat(temperature, batch.subsystems))
        chance = np.exp(-np.minimum(excess, 50))
        total = np.add.reduceat(chance, self._starts)
        self._chance = chance / self._repeated(total)
        self.estimate = cut.constant + batch.by_box(least).sum(axis=1) - prices.sum(axis=1)
        return self.estimate - temperature * batch.by_box(np.log(total)).sum(axis=1)

    def _price_step(self, prices: Floats, temperature: Floats) -> Floats:
        """In their logarithms, which keeps them positive and suits any scale."""
        mean = self._mean(self._loads)
        apart = self._loads - self._repeated(mean)
        products = (apart * self._chance)[:, None] * apart
        covariance = np.add.reduceat(products, self._starts[:: self.batch.subsystems], axis=-1).transpose(
            2, 0, 1
        )
        excess = self._by_box(mean).sum(axis=1) - 1
        response = covariance * (prices / temperature[:, None])[:, None]
        damping = 0.5 * np.abs(excess) + 1e-9 + 1e-6 * np.einsum("bkk->bk", response)
        step = np.linalg.solve(response + damping[..., None] * np.eye(len(mean)), excess[..., None])[..., 0]
        return step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / 2, 1)

    def _centre_step(self, centre: Floats, softness: Floats) -> Floats:
        """Towards the favoured designs, and less far where they would swing in answer."""
        mean = self._mean(self._failure)
        variance = self._by_box(self._mean((self._failure - self._repeated(mean)) ** 2))
        response = (self.cut.share * variance).sum(axis=2, keepdims=True) / softness[:, None, None]
        return np.clip((self._by_box(mean) - centre) / (1 + response), -1, 1)

    def _mean(self, samples: Floats) -> Floats:
        return np.add.reduceat(samples * self._chance, self._starts, axis=-1)

    def _repeated(self, slots: Floats) -> Floats:
        return np.repeat(slots, self._sizes, axis=-1)

    def _by_box(self, slots: Floats) -> Floats:
        return self.batch.by_box(slots.T)
