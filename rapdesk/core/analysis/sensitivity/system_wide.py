"""Margins of the inputs that belong to the whole system, such as the cost of downtime and the service life.

Every design's life-cycle cost is linear in such an input, or in one monotone function of it. So a design that is
best at two factors is best between them, and staying with it loses most at the furthest.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from rapdesk.core.analysis.sensitivity.findings import Edge, Margin, Stake
from rapdesk.core.analysis.sensitivity.inputs import Input, scaled
from rapdesk.core.analysis.sensitivity.question import to_beat
from rapdesk.core.analysis.sensitivity.rivals import Rivals
from rapdesk.core.analysis.sensitivity.variants import DOUBT_STEPS, FACTORS, STEPS
from rapdesk.core.arrays import Floats, Ints, Steps
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.options import evaluated
from rapdesk.core.model.problem import GoalKind
from rapdesk.core.solvers.target import CHARGE


class SystemWide:
    """A `shift` is how far the costs have moved: 0 as the input is given, and 1 at a tenth of it."""

    def __init__(self, rivals: Rivals, figure: Input) -> None:
        self._rivals, self._figure = rivals, figure
        question, options = rivals.question, rivals.evaluator.options
        at_a_tenth = Catalogue(scaled(question.problem, figure, float(FACTORS[0])))
        moved = evaluated(at_a_tenth, options)
        self._upkeep_change = moved.upkeep - options.upkeep
        self._price_change = at_a_tenth.problem.downtime_price - question.problem.downtime_price
        # The time changes chances in a mission, or where only the overhaul at its end finds every failure.
        self.is_linear = np.allclose(moved.log_loss, options.log_loss, rtol=1e-9, atol=0)
        moves_costs = bool(self._price_change or self._upkeep_change.any())
        self.is_idle = not (moves_costs and question.kind is GoalKind.LIFE_CYCLE)

    @cached_property
    def _shifts(self) -> Floats:
        """At each factor. A time or a discount rate acts only through the discounted life."""
        sizes = FACTORS
        if not self._figure.is_amount:
            problem = self._rivals.question.problem
            sizes = np.array(
                [scaled(problem, self._figure, each).discounted_life for each in FACTORS.tolist()]
            )
        return (sizes - sizes[STEPS]) / (sizes[0] - sizes[STEPS])

    def margin(self, tried: Ints) -> Steps[Margin]:
        """The designs `tried` bring the edges in before any search."""
        low, low_stake = yield from self._side(-1, tried)
        high, high_stake = yield from self._side(1, tried)
        return Margin.of(self._figure, low, high, [low_stake, high_stake])

    def _side(self, way: int, picks: Ints) -> Steps[tuple[Edge | None, Stake]]:
        shifts, own = self._shifts[STEPS::way], self._rivals.own
        loss = self._losses(own, shifts)[:, 0]
        step, successor, searched = STEPS + 1, None, 0
        while True:
            losses = self._losses(picks, shifts[:step])
            is_beaten = losses.min(axis=1, initial=np.inf) < to_beat(loss[:step])
            if is_beaten[1:].any():
                step = 1 + int(is_beaten[1:].argmax())
                successor = picks[losses[step].argmin()]
            if searched == step - 1 or step == 1:
                break
            searched = step - 1
            picks = yield from self._best(shifts[searched])
        if successor is None:
            return None, Stake()
        edge = Edge.at(way * step, True, own[0], successor)
        if step > DOUBT_STEPS:
            return edge, Stake()
        picks = np.vstack([successor, (yield from self._best(shifts[DOUBT_STEPS]))])
        least = self._losses(picks, shifts[[DOUBT_STEPS]]).min(axis=1)
        return edge, Stake.of_regret(loss[[DOUBT_STEPS]], least, FACTORS[[STEPS + way * DOUBT_STEPS]])

    def _losses(self, picks: Ints, shifts: Floats) -> Floats:
        """[shift, design]."""
        figures = DesignSet(self._rivals.evaluator, picks).figures
        changes = self._upkeep_change[picks].sum(axis=1) + self._price_change * figures.unreliability
        return self._rivals.question.fitting_loss(figures) + np.outer(shifts, changes)

    def _best(self, shift: float) -> Steps[Ints]:
        rivals, question, options = self._rivals, self._rivals.question, self._rivals.evaluator.options
        target = replace(
            question.target,
            objectives=(CHARGE, *question.evenness),
            charge=question.summed(options.use, options.upkeep + shift * self._upkeep_change),
            price=question.price + shift * self._price_change,
        )
        picks, proved = yield from rivals.optimiser.best(rivals.evaluator, target, rivals.own)
        rivals.proved &= proved
        return picks
