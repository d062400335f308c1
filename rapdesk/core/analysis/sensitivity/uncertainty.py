"""Uncertainty analysis: Monte Carlo draws in which every failure rate is wrong at once.

Each component's rates share a lognormal factor with mean 1, whose spread is given by its error factor. Regret is
Savage's: what the design loses to the one that would have been chosen, had the draw been known.
"""

import math
import time
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from rapdesk.core import special
from rapdesk.core.analysis.sensitivity.drawn_tables import DrawnTables
from rapdesk.core.analysis.sensitivity.question import Question, to_beat
from rapdesk.core.analysis.sensitivity.rivals import Optimiser
from rapdesk.core.analysis.sensitivity.series_draws import SeriesDraws, is_plain_series
from rapdesk.core.analysis.sensitivity.variants import Variants
from rapdesk.core.arrays import Bools, Floats, Ints, Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import DesignSet, Evaluation, evaluate
from rapdesk.core.evaluation.evaluator import Evaluator, Figures
from rapdesk.core.model.design import Design
from rapdesk.core.model.problem import LIFE_CYCLE_COST, GoalKind, Problem
from rapdesk.core.solvers.target import Target

SAMPLES = 500
# What a failure rate from a handbook is commonly known to, for a problem that has no error factors.
USUAL_ERROR_FACTOR = 3.0
_NORMAL_P95 = 1.645
_MOST_SAMPLES, _MOST_FACTORS = 100_000, 50_000_000
# Further out a factor changes no figure, and a rescaled life may no longer be a number.
_WIDEST_LOG_FACTOR = 70
# Cells of the draws' tables that are kept.
_CELLS_KEPT = 20_000_000
_BATCHES_A_LOT = 3


class Spread(NamedTuple):
    mean: float
    p5: float
    p50: float
    p95: float

    @classmethod
    def of(cls, values: Floats) -> "Spread":
        return cls(float(values.mean()), *np.percentile(values, [5, 50, 95]).tolist())


class Driver(NamedTuple):
    """A component, and the share of the headline figure's spread that its uncertainty explains."""

    subsystem: str
    component: str
    share: float


class Average(NamedTuple):
    """A design, what it saves in the goal's mean, and how often it meets the floor."""

    design: Evaluation
    saving: float
    meets_floor: float


def error_factors(problem: Problem) -> Floats:
    return np.array(
        [part.error_factor or problem.error_factor for each in problem.subsystems for part in each.components]
    )


def has_error_factors(problem: Problem) -> bool:
    return bool((error_factors(problem) > 1).any())


class Uncertainty:
    """Iterate `steps()`, and stop whenever you like. The design's own `figures` fill in first, then `regrets`.

    Each is replaced whole as it grows, so that another thread may read it. `assumed` is the error factor
    of all components, if the problem has none.
    """

    def __init__(
        self,
        design: Evaluation,
        locked: Collection[str],
        samples: int = SAMPLES,
        seed: int = 0,
        assumed: float = 1,
    ) -> None:
        special.load()
        self.design, self.locked, self.samples, self.seed = design, set(locked), samples, seed
        self.assumed = assumed if assumed > 1 and not has_error_factors(design.problem) else None
        self.error_factors = np.maximum(error_factors(design.problem), self.assumed or 1)
        most = min(_MOST_SAMPLES, max(SAMPLES, _MOST_FACTORS // len(self.error_factors)))
        if not 1 <= samples <= most:
            raise RapDeskError(f"samples: give a number from 1 to {most:,}, not {samples:,}.")
        if seed < 0:
            raise RapDeskError(f"seed: must be 0 or more, not {seed}.")
        self.figures: Figures | None = None
        self.regrets: Floats = np.empty(0)
        self.best_on_average: Average | None = None
        # With a floor, the best mean may belong to a design that meets it only in lucky draws. This is the best
        # of those that meet it as often as the design itself.
        self.advised: Average | None = None
        self.proved = True
        self._kept: list[Variants] = []

    @cached_property
    def question(self) -> Question:
        """Of several goals, one that the draws move is followed, and the others are held."""
        problem = self.design.problem
        kinds = {problem.kind_of(goal): goal for goal in problem.objectives}
        return Question(self.design, kinds.get(GoalKind.LIFE_CYCLE) or kinds.get(GoalKind.CHANCE))

    @cached_property
    def _optimiser(self) -> Optimiser:
        return Optimiser(self.question)

    @cached_property
    def factors(self) -> Floats:
        """[draw, component]. More samples of the same seed begin with the same draws."""
        sigma = np.log(self.error_factors) / _NORMAL_P95
        normal = np.random.default_rng(self.seed).standard_normal((self.samples, len(sigma)))
        return np.exp(np.clip(sigma * normal - sigma**2 / 2, -_WIDEST_LOG_FACTOR, _WIDEST_LOG_FACTOR))

    @property
    def headline(self) -> str:
        """The main measure, unless life-cycle cost is a goal in its place. A safety function leads with its PFDavg."""
        problem = self.design.problem
        leads = problem.main_measure in problem.objectives or problem.safety_function
        is_cost = any(problem.kind_of(goal) is GoalKind.LIFE_CYCLE for goal in problem.objectives)
        return LIFE_CYCLE_COST if is_cost and not leads else problem.main_measure

    def losses(self, measure: str) -> Floats:
        """The design's, in each draw so far."""
        return np.empty(0) if self.figures is None else self.figures.loss(measure)

    @property
    def meets_floor(self) -> float | None:
        if self.figures is None or not self.design.problem.floor:
            return None
        return float(_meets_floor(self.figures).mean())

    @property
    def regret(self) -> float | None:
        return float(self.regrets.mean()) if len(self.regrets) else None

    def drivers(self, measure: str = "") -> list[Driver]:
        """The design's uncertain components by the square of Spearman's rank correlation, the largest first.

        A share that one of so many components could reach by chance is left out.
        """
        losses = self.losses(measure or self.headline)
        if len(losses) < 3 or np.ptp(losses) <= 1e-12 * losses.max():
            return []
        kinds = np.flatnonzero(self._is_used & (self.error_factors > 1))
        ranks = np.column_stack([losses, self.factors[: len(losses), kinds]]).argsort(axis=0).argsort(axis=0)
        centred = ranks - (len(losses) - 1) / 2
        shares = (centred[:, 0] @ centred[:, 1:] / (centred[:, 0] @ centred[:, 0])) ** 2
        pairs = self.design.single.evaluator.catalogue.pairs
        drivers = [
            Driver(pairs[kind][0].name, pairs[kind][1].name, share)
            for kind, share in zip(kinds, shares.tolist(), strict=True)
            if share > (2 * math.log(len(kinds)) + 4) / len(losses)
        ]
        return sorted(drivers, key=lambda each: -each.share)

    def to_data(self) -> dict[str, Any]:
        problem = self.design.problem
        names = {problem.main_measure: "un" + problem.main_measure}
        if problem.measure.repairs:
            names[LIFE_CYCLE_COST] = LIFE_CYCLE_COST
        drawn = len(self.losses(problem.main_measure))
        return {
            "design": self.design.to_data(),
            "samples": drawn,
            "figures": {
                name: Spread.of(self.losses(measure))._asdict() for measure, name in names.items() if drawn
            },
            "meets_floor": self.meets_floor,
            "regret": self.regret,
            "best_on_average": self.best_on_average and self.best_on_average.design.to_data(),
            "solved": len(self.regrets),
            "proved": self.proved and len(self.regrets) == self.samples,
        }

    def steps(self, seconds: float = math.inf) -> Steps[None]:
        """No draw is solved after `seconds`, and the best on average is then that of the draws solved."""
        deadline = time.monotonic() + seconds
        design, self.proved = yield from self.question.tabulated(self.locked)
        options = design.evaluator.options
        if self.samples * (options.log_loss.size + options.use.size + 2 * len(options)) > _CELLS_KEPT:
            yield from self.spread_steps()
        else:
            tables = DrawnTables(design.evaluator, self.factors)
            yield from tables.fit()
            for table in tables:
                self._kept.append(table)
                self._add_figures(design, table)
                yield None
        winners = yield from self._solve_draws(design, deadline)
        yield from self._compare(DesignSet(design.evaluator, winners))

    def spread_steps(self) -> Steps[None]:
        """Only the design's own figures, which need no search and no other option."""
        design = self.question.design.single
        for table in self._drawn(design.evaluator):
            self._add_figures(design, table)
            yield None

    def _add_figures(self, design: DesignSet, table: Variants) -> None:
        own = table[:, design.picks[0]]
        log_loss = design.evaluator.system.log_loss(own.log_loss.swapaxes(0, 1))
        entropy = design.figures.entropy.repeat(len(log_loss), axis=0)
        figures = Figures(design.problem, log_loss, own.use.sum(axis=1), entropy, own.upkeep.sum(axis=1))
        self.figures = figures if self.figures is None else self.figures.joined(figures)

    def _solve_draws(self, design: DesignSet, deadline: float) -> Steps[Ints]:
        """The design itself, and each other that is best in some draw."""
        question, figures = self.question, self.figures
        assert figures is not None
        winners, own_losses = {design.picks[0].tobytes(): design.picks[0]}, figures.loss(question.goal)
        is_series = is_plain_series(question, design)
        for table in self._in_lots(design.evaluator):
            draws = len(self.regrets) + np.arange(len(table.upkeep))
            targets = [question.holding(figures[draw : draw + 1]) for draw in draws]
            bounded = {}
            if is_series:
                series = SeriesDraws(question, design, table, targets)
                yield from series.steps()
                bounded = {place: picks for place, picks in enumerate(series.picks) if series.proved[place]}
                is_series = bool(bounded)
            for place, draw in enumerate(draws):
                evaluator = Evaluator(
                    design.evaluator.catalogue, table[place].put_in(design.evaluator.options)
                )
                winner, least = yield from self._best(
                    evaluator, targets[place], design.picks, bounded.get(place)
                )
                if least < np.inf:
                    winners[winner.tobytes()] = winner
                is_beaten = least < to_beat(own_losses[draw])
                self.regrets = np.append(self.regrets, own_losses[draw] - least if is_beaten else 0.0)
                yield None
                if time.monotonic() > deadline:
                    return np.array(list(winners.values()))
        return np.array(list(winners.values()))

    def _best(
        self, evaluator: Evaluator, target: Target, own: Ints, known: Ints | None
    ) -> Steps[tuple[Ints, float]]:
        """A draw's best design and its loss, which is infinite if none fits. One `known` to be best needs no search."""
        question = self.question
        if (
            known is not None
            and (loss := question.fitting_loss(evaluator.figures(known[None]), target)[0]) < np.inf
        ):
            return known.astype(own.dtype), loss
        picks, proved = yield from self._optimiser.best(evaluator, target, own)
        self.proved &= proved
        if not len(picks):
            return own[0], np.inf
        losses = question.fitting_loss(evaluator.figures(picks, entropy=bool(question.evenness)), target)
        return picks[losses.argmin()].astype(own.dtype), losses.min()

    def _compare(self, winners: DesignSet) -> Steps[None]:
        """The design itself is the first, and stays best unless another has a better mean."""
        question, solved = self.question, len(self.regrets)
        loss, failure, meets_floor = np.zeros((3, len(winners)))
        for evaluator in islice(self._tables(winners.evaluator), solved):
            figures = evaluator.figures(winners.picks, entropy=bool(question.evenness))
            loss += figures.loss(question.goal) / solved
            failure += figures.unreliability
            meets_floor += _meets_floor(figures)
            yield None
        if question.problem.main_measure in question.held:
            loss[failure > failure[0]] = np.inf

        def best_of(means: Floats) -> Average:
            best = int(means.argmin()) if means.min() < to_beat(means[0]) else 0
            design = Design.of(map(question.tuned, winners.design(best).subsystems))
            found = evaluate(self.design.problem, design) if best else self.design
            return Average(found, float(means[0] - means[best]), float(meets_floor[best] / solved))

        self.best_on_average = best_of(loss)
        self.advised = best_of(np.where(meets_floor < meets_floor[0], np.inf, loss))

    def _in_lots(self, evaluator: Evaluator) -> Iterator[Variants]:
        """As `_drawn`, but more draws at a time if they need not be worked out."""
        drawn = self._drawn(evaluator)
        while lot := list(islice(drawn, _BATCHES_A_LOT if self._kept else 1)):
            yield Variants.joined(lot)

    def _tables(self, evaluator: Evaluator) -> Iterator[Evaluator]:
        """The table in each draw."""
        for drawn in self._drawn(evaluator):
            for draw in range(len(drawn.upkeep)):
                yield Evaluator(evaluator.catalogue, drawn[draw].put_in(evaluator.options))

    def _drawn(self, evaluator: Evaluator) -> Iterator[Variants]:
        """The table's figures as [draw, option], some draws at a time. They are worked out anew unless kept."""
        if self._kept:
            return iter(self._kept)
        is_own = len(evaluator.options) == len(evaluator.catalogue.sizes)
        return iter(
            DrawnTables(evaluator, np.where(self._is_used, self.factors, 1) if is_own else self.factors)
        )

    @cached_property
    def _is_used(self) -> Bools:
        pairs = zip(self.design.problem.subsystems, self.design.design.subsystems, strict=True)
        return np.array(
            [part.name in choice.units for subsystem, choice in pairs for part in subsystem.components]
        )


def _meets_floor(figures: Figures) -> Bools:
    return figures.log_loss <= figures.problem.log_loss_limit
