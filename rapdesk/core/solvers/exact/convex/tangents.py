"""Tangents to ln U, which lie below it everywhere.

U is a sum over the diagram's routes to FAILS, each a product of chances. A blend of a module's columns takes the
weighted mean of their log chances, so each product is the exponential of a linear function of the weights, and ln U is
convex in them, as in geometric programming (Boyd, Kim, Vandenberghe and Hassibi, 2007). A blend of one column is that
column, so a tangent bounds every real design.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.evaluation.bdd import FAILS, ROOT, Diagram

# Log chances are those of being up in each scenario, and then those of being down.
UP, DOWN = 0, 1
# Up to this many nodes in a layer, a dense product is quicker than a sparse one.
_NARROW = 20
_LEAST_PEAK = 1e-4


@dataclass(frozen=True)
class Tangent:
    """ln U of some blends, and its slopes there. `logs` and `slopes` are [log chance, slot]."""

    logs: Floats
    log_failing: Floats
    slopes: Floats

    def peaks(self) -> Floats:
        """[slot, scenario]: the q at which a module's term is highest. Beyond it, failing would seem to help."""
        slopes = self.slopes.reshape(2, -1, self.slopes.shape[1]) + 1e-300
        return np.maximum(slopes[DOWN] / (slopes[DOWN] + slopes[UP]), _LEAST_PEAK).T


@dataclass(frozen=True)
class _Layer:
    """Its nodes are renumbered so that those that test the variable come before those that skip it."""

    tests: int
    ends: Ints  # where the tests lead if it works, then where if it fails, then where the other nodes lead
    arrivals: Any  # a matrix that adds up what reaches each node of the next layer by those ends


class LogUnreliability:
    def __init__(self, diagram: Diagram, weights: Floats) -> None:
        # Imported late, like the rest of SciPy, so that the window opens without it.
        from scipy.sparse import csr_array

        self._weights = weights[:, None]
        self._layers: list[_Layer] = []
        place = np.arange(2)
        for up, down in zip(diagram.up[::-1], diagram.down[::-1], strict=True):
            tests, skips = np.flatnonzero(up != down), np.flatnonzero(up == down)
            ends = place[np.concatenate([up[tests], down[tests], up[skips]])]
            arrivals = csr_array((np.ones(len(ends)), (ends, np.arange(len(ends)))), (len(place), len(ends)))
            self._layers.insert(
                0, _Layer(len(tests), ends, arrivals if len(place) > _NARROW else arrivals.toarray())
            )
            place = np.argsort(np.concatenate([tests, skips]))
        self._root, self._first_width = place[ROOT], len(place)
        self.cells = sum(len(layer.ends) for layer in self._layers) * len(weights)

    def tangent(self, logs: Floats, blends: int) -> Tangent:
        """`logs` is [log chance, slot], with the slots of one blend after another."""
        modules, scenarios = len(self._layers), len(self._weights)
        chances = np.exp(logs.reshape(-1, modules).T, order="C").reshape(modules, 2, -1)
        failing = np.zeros((2, scenarios * blends))
        failing[FAILS] = 1
        by_end = []
        for layer, chance in zip(self._layers[::-1], chances[::-1], strict=True):
            ends, tests = failing.take(layer.ends, axis=0), layer.tests
            tested = ends[: 2 * tests].reshape(2, tests, scenarios * blends)
            tested *= chance[:, None]
            by_end.append(tested.copy())
            tested[1] += tested[0]
            failing = ends[tests:]
        whole = (failing[self._root].reshape(scenarios, blends) * self._weights).sum(axis=0)
        # Every real U is far above this floor, so the flatter tangent that it gives still lies below.
        whole = np.maximum(whole, 1e-250)
        reached = np.zeros((self._first_width, scenarios * blends))
        reached[self._root] = (self._weights / whole).ravel()
        slopes = np.empty_like(chances)
        for layer, chance, tested, slope in zip(self._layers, chances, by_end[::-1], slopes, strict=True):
            here = reached[: layer.tests]
            np.einsum("nb,onb->ob", here, tested, out=slope)
            reached = layer.arrivals @ np.concatenate(
                [here * chance[0], here * chance[1], reached[layer.tests :]]
            )
        return Tangent(logs, np.log(whole), slopes.reshape(modules, -1).T.reshape(logs.shape))
