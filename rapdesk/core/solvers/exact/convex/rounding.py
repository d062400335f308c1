"""From blends to good designs, by changing one module at a time."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, segment_argmin, starts_of
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.solvers.exact.convex.boxes import Boxes
from rapdesk.core.solvers.exact.convex.epsilon_constraint import Objectives

# Moves in a walk, which ends after the first few as soon as one shows nothing useful.
_ROUNDS, _PATIENCE = 6, 1
# Pairs of changes tried on the best design.
_PAIRS = 20_000


class Neighbours:
    """For each entry of some boxes: its box's design, with the entry's column put in. A design is a row of columns."""

    def __init__(self, objectives: Objectives, boxes: Boxes, designs: Ints) -> None:
        columns, self._objectives, self._boxes, self._designs = objectives.columns, objectives, boxes, designs
        logs, amounts = columns.logs[designs], columns.amounts[designs]
        log_failing, slopes = columns.failure.tangent(logs)
        # U is linear in each module's chances, and a slope is the share of U that a chance multiplies.
        factors = slopes * np.exp(log_failing[:, None, None, None] - np.maximum(logs, -700))
        others = np.exp(log_failing)[:, None] * (1 - np.einsum("bmos->bm", slopes))
        chances = columns.chances.take(boxes.column, axis=0)
        failing = np.einsum("eos,eos->e", chances, boxes.spread(factors)) + boxes.spread(others)
        self._failing = np.maximum(failing, 1e-300)
        self._amounts = columns.amounts.take(boxes.column, axis=0)
        self._amounts += boxes.spread(amounts.sum(axis=1, keepdims=True) - amounts)

    def merits(self) -> Floats:
        """ln U plus the amounts at the prices of the box's bound. Less is better."""
        prices = np.repeat(self._boxes.slope, self._boxes.counts, axis=0)
        return np.log(self._failing) + np.einsum("ea,ea->e", self._amounts, prices)

    def useful(self) -> tuple[Ints, Floats]:
        """The best of those that seem to improve on the archive, and their losses."""
        losses = self._objectives.useful_losses(self._failing, self._amounts)
        entries = np.flatnonzero(losses[0] < np.inf)
        entries = entries[nondominated(losses[:, entries])]
        return self.designs(entries), losses[:, entries]

    def designs(self, entries: Ints) -> Ints:
        slots = np.searchsorted(self._boxes.starts, entries, side="right") - 1
        box, module = np.divmod(slots, self._designs.shape[1])
        designs = self._designs[box]
        designs[np.arange(len(entries)), module] = self._boxes.column[entries]
        return designs


def walked(objectives: Objectives, boxes: Boxes, designs: Ints) -> Ints:
    """Move each box's design to its neighbour of most merit a few times. Return the useful designs seen on the way."""
    seen = []
    for _ in range(_ROUNDS):
        neighbours = Neighbours(objectives, boxes, designs)
        seen.append(neighbours.useful())
        if len(seen) > _PATIENCE and not len(seen[-1][0]):
            break
        designs = neighbours.designs(
            segment_argmin(neighbours.merits(), starts_of(boxes.counts), boxes.counts)
        )
    found, losses = zip(*seen, strict=True)
    return np.vstack(found)[nondominated(np.hstack(losses))]


def exchanged(objectives: Objectives, box: Boxes, design: Ints) -> Ints:
    """Useful designs that differ from this one in up to two modules, so that one change can pay for the other."""
    neighbours = Neighbours(objectives, box, design[None])
    merits = np.where(np.isin(box.column, design), np.inf, neighbours.merits())
    firsts = neighbours.designs(np.argsort(merits)[: 1 + _PAIRS // objectives.columns.work(box.counts)[0]])
    return Neighbours(objectives, box[np.zeros(len(firsts), dtype=np.intp)], firsts).useful()[0]
