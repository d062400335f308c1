"""Blends: for every slot of some boxes, a weighted mean of a few of its entries."""

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.solvers.exact.convex.boxes import Boxes
from rapdesk.core.solvers.exact.convex.columns import Columns

# The best blend of a module seldom needs more than two columns. The other places keep the likely next ones at hand.
_PLACES = 4


class Blends:
    """`support` is [place, slot]: the entries that are blended, by `weights`. An entry may fill several places."""

    def __init__(self, columns: Columns, boxes: Boxes) -> None:
        self.columns, self.boxes = columns, boxes
        used = np.flatnonzero(boxes.weight > 0)
        slot = boxes.slot[used]
        place = np.arange(len(used)) - np.searchsorted(slot, slot)
        first = boxes.starts.copy()
        first[slot] = used
        self.support = np.tile(first, (_PLACES, 1))
        self.support[place, slot] = used
        self.weights = np.zeros(self.support.shape)
        self.weights[place, slot] = boxes.weight[used]
        self.weights[0, ~self.weights.any(axis=0)] = 1
        self.weights /= self.weights.sum(axis=0)

    def store(self) -> None:
        """Write the weights to the boxes, so that their halves start from here."""
        self.boxes.weight[:] = 0
        np.add.at(self.boxes.weight, self.support.ravel(), self.weights.ravel())

    def features(self) -> Floats:
        """[feature, place, slot], as in `Columns.features`."""
        by_place = self.columns.features.take(self.boxes.column[self.support], axis=0)
        features = np.ascontiguousarray(by_place.transpose(2, 0, 1))
        is_hopeless = self.columns.is_hopeless[self.boxes.column[self.support]]
        if is_hopeless.any():
            place, slot = np.nonzero(is_hopeless)
            features[:, place, slot] = self.columns.held(by_place[place, slot], self.peaks[slot]).T
        return features

    @property
    def peaks(self) -> Floats:
        """[slot, scenario]"""
        return self.boxes.peak.reshape(self.boxes.sizes.size, -1)

    def mean(self, by_place: Floats) -> Floats:
        """From [..., place, slot] to [..., slot]."""
        return np.einsum("...ps,ps->...s", by_place, self.weights)

    def admit(self, best: Ints, excess: Floats) -> None:
        """Give each slot's best entry a place: that of the lightest, or of equals the one with the most excess."""
        slots = np.flatnonzero((self.support != best).all(axis=0))
        place = (self.weights[:, slots] - 1e-6 * excess[self.support[:, slots]]).argmin(axis=0)
        self.support[place, slots] = best[slots]
        self.weights[place, slots] = 0
        self.weights /= self.weights.sum(axis=0)

    def repeats(self) -> Bools:
        """[place, slot]: whether an earlier place has the same entry."""
        return np.array([(self.support[:place] == row).any(axis=0) for place, row in enumerate(self.support)])

    def favourites(self, shunned: Bools | None = None) -> Ints:
        """[box, module]: the entry with the most weight, if possible not of a `shunned` column."""
        weights = self.weights if shunned is None else self.weights - shunned[self.boxes.column[self.support]]
        heaviest = self.support[weights.argmax(axis=0), np.arange(self.boxes.sizes.size)]
        return heaviest.reshape(self.boxes.sizes.shape)
