"""A lower bound on the unreliability of many backups over a mission, with each life rounded up to a grid of times.

A spare that is called later can only fail later, so longer lives never make a backup less reliable.
docs/developer/proofs.md has the argument.
"""

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.log_loss import reliability_of, unreliability_of
from rapdesk.core.strategies.failure_to_start import chance_of_good
from rapdesk.core.strategies.units import Units

_STEPS = 64
# More than the error of the quadrature that gives the true figure.
_EASING = 1 - 1e-5


def least_unreliability(units: Units, counts: Ints) -> Floats:
    """For each row of `counts`. The types are taken from the last to the first.

    A row of `fails` is the chance that the spares so far do not see the mission out, by the time left when they are
    called. Its last column is 1, so that a product of matrices can add a constant. Mixes that end alike share a row.
    """
    first, least = (counts > 0).argmax(axis=1), np.empty(len(counts))
    # Memory that is never written to costs nothing.
    fails = np.empty((1 + np.count_nonzero(counts), _STEPS + 2))
    fails[0], filled, row = 1, 1, np.zeros(len(counts), dtype=np.intp)
    for kind in np.flatnonzero(counts.any(axis=0))[::-1].tolist():
        count = counts[:, kind].astype(np.intp)
        called, started = _type_matrices(units[kind : kind + 1], int(count.max()))
        leading = np.flatnonzero(first == kind)
        least[leading] = (fails[:filled] @ started)[row[leading], count[leading] - 1]
        spare = np.flatnonzero((first < kind) & (count > 0))
        distinct, place = np.unique(count[spare] * filled + row[spare], return_inverse=True)
        spares, after = np.divmod(distinct, filled)
        row[spare] = filled + place
        for number, matrix in enumerate(called, start=1):
            sources = after[spares == number]
            np.matmul(fails.take(sources, axis=0), matrix, out=fails[filled : filled + len(sources)])
            filled += len(sources)
    if not units.each[0]:
        least = units.switch[0] * least + (1 - units.switch[0]) * unreliability_of(units.log_loss)[first]
    return least * _EASING


def _type_matrices(unit: Units, most: int) -> tuple[Floats, Floats]:
    """What 1 to `most` units of a type, put in front of other spares, do to a row of `fails`.

    The first is [count - 1, from, to], for units that wait. The second is [from, count - 1], for the first type of all.
    """
    steps, size = np.arange(_STEPS + 1), _STEPS + 2
    log_loss = unit[np.zeros(len(steps), dtype=np.intp)].later(steps / _STEPS).log_loss
    ended, shock, switch = unreliability_of(log_loss), unit.shock[0], unit.switch[0] if unit.each[0] else 1
    # A unit that ends within its jth step leaves j steps fewer.
    handing_over = np.zeros((size, size))
    ends_in_step = np.maximum(np.diff(ended, prepend=ended[0]), 0)
    handing_over[:-1, :-1] = switch * np.triu(ends_in_step[steps - steps[:, None]])
    constant = np.zeros((size, size))
    constant[-1] = np.append((1 - switch) * ended, 1)
    # By the number of good units. A shock to the one that runs takes the others too.
    by_good = [identity := np.eye(size)]
    for _ in range(most):
        by_good.append((shock * identity + (1 - shock) * by_good[-1]) @ handing_over + constant)
    spares, good = np.tril_indices(most + 1)
    chances = np.zeros((most + 1, most + 1))
    chances[spares, good] = chance_of_good(unit, spares, good)
    passed = np.append(shock * log_loss[::-1], 0)
    called = np.tensordot(chances[1:], by_good, 1) * reliability_of(passed) + np.diag(
        unreliability_of(passed)
    )
    return called, np.array(by_good)[1:, :, _STEPS].T @ chances[:-1, :-1].T
