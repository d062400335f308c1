"""Enumerating the mixes of types in one subsystem, within a bound on memory."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, evenly, ragged_range
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.hazard import mirrored

_PRUNE_FROM = 2000


def enumerate_mixes(
    catalogue: Catalogue, number: int, kinds: Ints, room: Floats, allowance: int, may_prune: bool
) -> Steps[tuple[Ints, bool]]:
    """Counts of each type, one row a mix of two or more of `kinds`, and whether no useful mix is left out.

    A mix that needs more than `room` is dropped. With `may_prune`, so is one that another of the same
    size beats in reliability and in every resource.
    """
    subsystem = catalogue.problem.subsystems[number]
    most = subsystem.max if "active" in subsystem.strategies else subsystem.required
    exact_pruning = may_prune and subsystem.required == 1
    strength = np.stack([mirrored(units[kinds].hazard) for units in catalogue.corners], axis=-1)
    corners = strength.shape[1]
    counts = np.zeros((1, catalogue.sizes[number]), dtype=np.uint8)
    size = np.zeros(1, dtype=np.intp)
    # Both add up over types: ln(chance that all units fail) at each corner, then the resources.
    sums = np.zeros((1, corners + len(room)))
    whole = True
    for place, kind in enumerate(kinds):
        grown = int((most + 1 - size).sum())
        if grown > allowance or (exact_pruning and grown > _PRUNE_FROM):
            kept = nondominated(sums.T, size)
            whole &= exact_pruning
            grown = int((most + 1 - size[kept]).sum())
            if grown > allowance:
                by_size = kept[np.lexsort((sums[kept, 0], size[kept]))]
                kept, whole = by_size[evenly(len(kept), max(2, len(kept) * allowance // grown))], False
            counts, size, sums = counts[kept], size[kept], sums[kept]
        source, added = ragged_range(most + 1 - size)
        amounts = np.arange(most + 1)
        sums = (
            sums[source]
            + np.hstack([-np.outer(amounts, strength[place]), catalogue.use(kind, amounts)])[added]
        )
        fits = np.flatnonzero((sums[:, corners:] <= room).all(axis=1))
        counts, size, sums = counts[source[fits]], size[source[fits]] + added[fits], sums[fits]
        counts[:, kind - catalogue.starts[number]] = added[fits]
        if len(counts) > _PRUNE_FROM or place % 8 == 7:
            yield None
    return counts[(size >= subsystem.fewest) & (counts.max(axis=1, initial=0) < size)], whole
