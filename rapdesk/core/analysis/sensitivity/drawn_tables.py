"""A table of options in each draw of the failure rates."""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import chebyshev

from rapdesk.core.analysis.sensitivity.variants import Variants, in_versions
from rapdesk.core.arrays import Floats, Ints, Steps, batches
from rapdesk.core.evaluation.builds import MIXED
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem

# Options that are evaluated in one step, and how many of them take as long as a component or a fitted option.
_ROWS_AT_ONCE, _COMPONENT_EFFORT, _FITTED_EFFORT = 5000, 5, 0.2
# A series has this many terms. It is used if its last few are below the tolerance, which is far below a tie.
_TERMS, _LAST_TERMS, _TOLERANCE = 56, 3, 2e-11


class DrawnTables:
    """`factors` is [draw, component], on all the rates of each."""

    def __init__(self, evaluator: Evaluator, factors: Floats) -> None:
        self._catalogue, self._options, self._factors = evaluator.catalogue, evaluator.options, factors
        self._is_fitted = np.zeros(len(self._options), dtype=bool)

    def fit(self) -> Steps[None]:
        """Spare most of the work of many draws. An option of one type depends on only that type's factor.

        So the logarithm of each of its figures is a Chebyshev series in the logarithm of the factor.
        """
        rows = np.flatnonzero(self._options.kind != MIXED)
        # A mission's formulas are about as quick as the series.
        if not (self._catalogue.problem.repairable and len(rows) and len(self._factors) >= 2 * _TERMS):
            return
        logs, nodes = np.log(self._factors), chebyshev.chebpts1(_TERMS)
        middle, reach = (logs.max(axis=0) + logs.min(axis=0)) / 2, np.ptp(logs, axis=0) / 2
        found = []
        for some in self._in_batches(_TERMS):
            found.append(self._worked_out(rows, np.exp(middle + np.outer(nodes[some], reach))))
            yield None
        values = np.maximum(np.concatenate(found), 1e-300)
        # Taken from the first node, so that what does not vary keeps its every digit.
        rises = np.log(values) - np.log(values[0])
        terms = np.tensordot(np.linalg.inv(chebyshev.chebvander(nodes, _TERMS - 1)), rises, 1)
        is_close = np.abs(terms[-_LAST_TERMS:]).max(axis=(0, 2)) < _TOLERANCE
        self._is_fitted[rows[is_close]] = True
        self._first, self._terms = found[0][0, is_close], terms[:, is_close].swapaxes(0, 1)
        self._places = (logs - middle) / np.where(reach > 0, reach, 1)

    def __iter__(self) -> Iterator[Variants]:
        """[draw, option], some draws at a time."""
        given = Variants.of(self._options)
        others = np.flatnonzero(~self._is_fitted)
        for draws in self._in_batches(len(self._factors)):
            columns = np.empty((draws.stop - draws.start, *given.columns.shape))
            if len(others):
                columns[:, others] = self._worked_out(others, self._factors[draws])
            if self._is_fitted.any():
                columns[:, self._is_fitted] = self._from_series(draws)
            yield given.with_columns(columns)

    def _in_batches(self, draws: int) -> Iterator[slice]:
        effort = np.where(self._is_fitted, _FITTED_EFFORT, 1).sum() + _COMPONENT_EFFORT * len(
            self._catalogue.pairs
        )
        return batches(draws, int(_ROWS_AT_ONCE / effort))

    def _from_series(self, draws: slice) -> Floats:
        polynomials = chebyshev.chebvander(self._places[draws].T, _TERMS - 1)
        rises = polynomials[self._options.kind[self._is_fitted]] @ self._terms
        return self._first * np.exp(rises.swapaxes(0, 1))

    def _worked_out(self, rows: Ints, factors: Floats) -> Floats:
        """[draw, option, column]"""
        versions = [_failing(self._catalogue.problem, each) for each in factors]
        return in_versions(self._catalogue, self._options[rows], versions).columns


def _failing(problem: Problem, factors: Floats) -> list[Subsystem]:
    """The subsystems, with one factor on the rates of each component."""
    factor = iter(factors.tolist())
    return [
        each.model_copy(update={"components": tuple(_scaled(part, next(factor)) for part in each.components)})
        for each in problem.subsystems
    ]


def _scaled(part: Component, factor: float) -> Component:
    if factor == 1:
        return part
    rates = {"standby_rate": part.standby_rate * factor, "undetected_rate": part.undetected_rate * factor}
    return part.model_copy(update={"life": part.life.rescaled(factor), **rates})
