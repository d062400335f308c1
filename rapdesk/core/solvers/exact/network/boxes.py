"""Sets of designs that allow some options of every subsystem, each with the blend that is being improved."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints

# Every allowed option keeps e^-6 of the favourite's weight, so that it can come back in a few steps.
_LEAST_PREFERENCE = -6


@dataclass
class Boxes:
    """The last axis of every array is the box."""

    allowed: Bools  # [subsystem, option]
    preference: Floats  # [subsystem, option]: ln of the option's weight in the blend
    pace: Floats  # [subsystem]: the size of its steps
    position: Floats  # [subsystem]: its blended ln q
    move: Floats  # [subsystem]: the last change of that
    prices: Floats  # [amount]
    limits: Floats  # [amount]
    bound: Floats
    to_beat: Floats

    @classmethod
    def whole(cls, allowed: Bools, limits: Floats) -> "Boxes":
        subsystems = len(allowed), 1
        return cls(
            allowed=allowed[..., None].copy(),
            preference=np.zeros((*allowed.shape, 1)),
            pace=np.full(subsystems, 0.3),
            position=np.zeros(subsystems),
            move=np.zeros(subsystems),
            prices=np.ones((len(limits), 1)),
            limits=limits[:, None],
            to_beat=np.ones(1),
            bound=np.zeros(1),
        )

    @classmethod
    def taken(cls, waiting: list["Boxes"], enough: int, end: int = -1) -> "Boxes":
        """Remove parts from one end of the list until they are `enough` boxes, and join them."""
        parts = [waiting.pop(end)]
        while waiting and sum(map(len, parts)) < enough:
            parts.append(waiting.pop(end))
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*(np.concatenate(column, axis=-1) for column in columns))

    def __len__(self) -> int:
        return len(self.bound)

    def __getitem__(self, places: Ints) -> "Boxes":
        return Boxes(*(column.take(places, axis=-1) for column in vars(self).values()))

    def blend(self) -> Floats:
        """The options' weights, which add up to 1 in each subsystem."""
        preference = np.where(self.allowed, self.preference, -1e300)
        preference -= preference.max(axis=1, keepdims=True)
        self.preference = np.maximum(preference, _LEAST_PREFERENCE, out=preference)
        blend = np.exp(preference)
        blend *= self.allowed
        blend /= blend.sum(axis=1, keepdims=True) + 1e-300
        return blend

    def halves(self, subsystem: Ints, first_of_second: Ints) -> "Boxes":
        """Each box cut in two between one subsystem's options, so that neither half is empty."""
        places = np.arange(len(self))
        allowed = self.allowed[subsystem, :, places]
        options = allowed.shape[1]
        cut = np.clip(
            first_of_second, allowed.argmax(axis=1) + 1, options - 1 - allowed[:, ::-1].argmax(axis=1)
        )
        first = np.arange(options) < cut[:, None]
        both = self[np.tile(places, 2)]
        both.allowed[np.tile(subsystem, 2), :, np.arange(len(both))] &= np.vstack([first, ~first])
        return both
