"""Options' figures at all factors on an input, by interpolation: in outline for all options, closely for a few.

Prices and uses are linear in the factor. Anything else is a smooth curve of the figure's logarithm against the
factor's, and is followed by polynomials through the factors at which it has been worked out.
"""

from collections.abc import Sequence

import numpy as np

from rapdesk.core.analysis.sensitivity.inputs import Input, largest_factor
from rapdesk.core.analysis.sensitivity.variants import (
    FACTORS,
    STEPS,
    Trial,
    Variants,
    are_touched,
    worked_out,
)
from rapdesk.core.arrays import Floats, Ints, Steps, evenly
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import Options

# An outline has its figures at every so many steps: the posts. The input as given is the middle one.
POST_STEPS = 16
POSTS = STEPS // POST_STEPS
_POSTS = np.arange(0, len(FACTORS), POST_STEPS)
_OUTLINE_NODES = 5
# An outline's allowance for error takes these shares of a curve's rise, of its bend, and of a parabola's miss.
_OF_RISE, _OF_BEND, _OF_MISS = 0.1, 0.5, 2
# A curve whose logarithm needs more allowance than this may have a corner or a jump.
_MOST_ALLOWANCE = 1
_FIRST_STRIDE = 32
# Halving the stride cuts the error of a polynomial through six nodes up to 64 times, so this leaves about 1e-5.
_NODES, _TOLERANCE = 6, 1.5e-4
# A figure that changes by less than this share is taken not to change, so that ties stay ties.
_ROUNDING = 1e-12


class Outline:
    """One input's effect on these options of its subsystem. Use `outlined` to make some.

    `estimate` is [post, option], and so is `least`, which is lower by an allowance for the estimate's error.
    """

    estimate: Variants
    least: Variants

    def __init__(self, catalogue: Catalogue, options: Options, figure: Input) -> None:
        self.options, self.figure, self.given = options, figure, Variants.of(options)
        self.moves = are_touched(catalogue, options, figure)
        # A chance stops at 1, and no polynomial follows that corner. So the curves end there, and are flat beyond.
        subsystem = catalogue.problem.subsystems[options.subsystem[0]]
        most = min(largest_factor(subsystem, figure), FACTORS[-1])
        self.last = int(np.searchsorted(FACTORS, most * (1 - 1e-9)))
        self.places = np.log(np.minimum(FACTORS[: self.last + 1], most))
        self._nodes = evenly(self.last + 1, _OUTLINE_NODES)
        self._slopes = np.zeros(self.given.columns.shape)

    @property
    def trial(self) -> Trial:
        factors = np.zeros(1) if self.figure.is_amount else FACTORS[self._nodes[self._nodes != STEPS]]
        return Trial(self.figure, self.options[self.moves], factors)

    def take(self, found: Variants | None) -> None:
        """What the `trial` gave, or None if it has no options."""
        given, touched = self.given.columns, np.flatnonzero(self.moves)
        estimate = self.along_lines(_POSTS, slice(None))
        least = estimate.copy()
        if found is not None:
            values = found.columns
            changes = (np.abs(values - given[touched]) > _ROUNDING * given[touched]).any(axis=0)
            self.moves[touched] = changes.any(axis=1)
            if self.figure.is_amount:
                self._slopes[touched] = (given[touched] - values[0]) * changes
                least = estimate = self.along_lines(_POSTS, slice(None))
            else:
                middle, lower = self._curves(given[touched], values)
                estimate[:, touched] = np.where(changes, middle, given[touched])
                least[:, touched] = np.where(changes, lower, given[touched])
                estimate[POSTS] = least[POSTS] = given
        self.estimate, self.least = self.given.with_columns(estimate), self.given.with_columns(least)

    def along_lines(self, steps: Ints, which: Ints | slice) -> Floats:
        """[step, option, column]. Exact for a price or a use, and for an option that does not move."""
        return self.given[which].columns + np.multiply.outer(FACTORS[steps] - 1, self._slopes[which])

    def _curves(self, given: Floats, found: Floats) -> tuple[Floats, Floats]:
        """At the posts: the polynomial through all nodes, and that less an allowance, which peaks between nodes.

        A very steep or crooked curve may also fall at once to the lower of its two nodes.
        """
        nodes, places = self.places[self._nodes], self.places[np.minimum(_POSTS, self.last)]
        logs = np.empty((len(nodes), *given.shape))
        logs[:] = _logarithm(given)
        logs[self._nodes != STEPS] = _logarithm(found)
        bend = np.abs(np.diff(logs, 2, axis=0)).max(axis=0)
        miss = np.abs(_polynomial(nodes[::2], logs[::2], nodes[1::2]) - logs[1::2]).max(axis=0)
        allowance = _OF_RISE * np.ptp(logs, axis=0) + _OF_BEND * bend + _OF_MISS * miss
        position = np.interp(places, nodes, np.arange(len(nodes)))
        middle = _polynomial(nodes, logs, places)
        lower = middle - np.multiply.outer(np.abs(np.sin(np.pi * position)), allowance)
        lower_node = np.minimum(logs[np.floor(position).astype(int)], logs[np.ceil(position).astype(int)])
        lower = np.where(allowance > _MOST_ALLOWANCE, np.minimum(lower, lower_node), lower)
        return _exponential(middle), _exponential(lower)


def outlined(catalogue: Catalogue, outlines: Sequence[Outline]) -> Steps[None]:
    touching = [each for each in outlines if each.moves.any()]
    found = yield from worked_out(catalogue, [each.trial for each in touching])
    results = dict(zip(touching, found, strict=True))
    for each in outlines:
        each.take(results.get(each))


def traced(
    catalogue: Catalogue, wanted: Sequence[tuple[Outline, Ints]], exactly: bool
) -> Steps[list[Variants]]:
    """For some options of each outline, [factor, option]. Unless `exactly`, most factors are interpolated."""
    traces = [_Trace(outline, which, 1 if exactly else _FIRST_STRIDE) for outline, which in wanted]
    while unfinished := [each for each in traces if not each.is_finished]:
        results = yield from worked_out(catalogue, [each.trial for each in unfinished])
        for each, found in zip(unfinished, results, strict=True):
            each.take(found)
    return [each.variants() for each in traces]


class _Trace:
    """The stride is halved for those options, and at those steps, where the neighbours failed to predict a value."""

    def __init__(self, outline: Outline, which: Ints, stride: int) -> None:
        self._outline, self._which, self._stride = outline, which, stride
        self._values = outline.along_lines(np.arange(len(FACTORS)), which)
        self._curved = self._unsure = np.flatnonzero(outline.moves[which] & (not outline.figure.is_amount))
        self._steps = np.append(np.arange(0, outline.last, stride), outline.last)
        self._known = np.zeros(outline.last + 1, dtype=bool)
        self._known[:: 2 * stride] = self._known[-1] = True

    @property
    def is_finished(self) -> bool:
        return not len(self._unsure)

    @property
    def trial(self) -> Trial:
        outline = self._outline
        return Trial(outline.figure, outline.options[self._which[self._unsure]], FACTORS[self._steps])

    def take(self, found: Variants) -> None:
        values, scenarios = self._values, found.log_loss.shape[-1]
        values[np.ix_(self._steps, self._unsure)] = found.columns
        checked = self._steps[~self._known[self._steps]]
        actual = values[np.ix_(checked, self._unsure)]
        scale = actual.copy()
        scale[..., :scenarios] = scale[..., :scenarios].max(axis=-1, keepdims=True)
        is_missed = (np.abs(self._predicted(checked, self._unsure) - actual) > _TOLERANCE * scale).any(axis=2)
        self._known[checked] = True
        self._stride //= 2
        is_missed &= self._stride > 0
        self._unsure, missed = self._unsure[is_missed.any(axis=0)], checked[is_missed.any(axis=1)]
        steps = np.union1d(missed - self._stride, missed + self._stride)
        self._steps = steps[steps < self._outline.last]
        if not self.is_finished:
            values[np.ix_(self._steps, self._curved)] = self._predicted(self._steps, self._curved)

    def variants(self) -> Variants:
        values, curved, last = self._values, self._curved, self._outline.last
        if len(curved):
            between = np.flatnonzero(~self._known)
            values[np.ix_(between, curved)] = self._predicted(between, curved)
            values[last:] = values[last]
        return self._outline.given[self._which].with_columns(values)

    def _predicted(self, steps: Ints, options: Ints) -> Floats:
        """By the polynomial through the logarithms at the nearest known steps."""
        nodes, places = np.flatnonzero(self._known), self._outline.places
        values = self._values[np.ix_(nodes, options)]
        count = min(_NODES, len(nodes))
        first = np.clip(np.searchsorted(nodes, steps) - count // 2, 0, len(nodes) - count)
        near = first[:, None] + np.arange(count)
        weights = np.zeros((len(steps), len(nodes)))
        np.put_along_axis(weights, near, _weights(places[nodes[near]], places[steps]), axis=1)
        result = _exponential(np.tensordot(weights, _logarithm(values), 1))
        # What does not vary keeps its every digit.
        return np.where((values == values[0]).all(axis=0), values[0], result)


def _polynomial(nodes: Floats, values: Floats, places: Floats) -> Floats:
    return np.tensordot(_weights(nodes[None], places), values, 1)


def _weights(nodes: Floats, places: Floats) -> Floats:
    """Lagrange's, as [place, node], where `nodes` has a row for each place or one for all."""
    apart = nodes[:, :, None] - nodes[:, None]
    return np.where(apart, (places[:, None] - nodes)[:, None] / np.where(apart, apart, 1), 1).prod(axis=2)


def _logarithm(values: Floats) -> Floats:
    return np.log(np.maximum(values, 1e-300))


def _exponential(logs: Floats) -> Floats:
    return np.exp(np.minimum(logs, 700))
