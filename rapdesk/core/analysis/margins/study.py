"""The margin of every input, subsystem by subsystem."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rapdesk.core import special
from rapdesk.core.analysis.margins.inputs import Input, inputs_of, scaled
from rapdesk.core.analysis.margins.question import Question
from rapdesk.core.analysis.margins.rests import Rests
from rapdesk.core.analysis.margins.rivals import Rivals
from rapdesk.core.analysis.margins.side import Side, beats
from rapdesk.core.analysis.margins.variants import (
    FACTORS,
    STEPS,
    Parts,
    at_factors,
    over_all_factors,
    units_of,
)
from rapdesk.core.arrays import Ints, Steps, batches
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.designs import DesignSet, Evaluation, evaluate
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import Options
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.model.design import Choice, Design
from rapdesk.core.model.problem import Measure

_ROWS_A_SUBSYSTEM = 4000
# Options whose variants are held at once, over all the inputs that share a search.
_OPTIONS_AT_ONCE = 4000
# Of a variant and the rest of a design: a step's worth, and a third of a second's.
_PAIRS_AT_ONCE, _FEW_PAIRS = 300_000, 20_000_000
_RESTS_KEPT = 200


@dataclass(frozen=True)
class Edge:
    """Where the design stops being best, or unless it `fits`, stops fitting.

    The `successor` is best just `beyond` the `factor`; there is none if nothing then fits.
    """

    factor: float
    beyond: float
    fits: bool
    successor: Design | None


@dataclass(frozen=True)
class Margin:
    input: Input
    low: Edge | None
    high: Edge | None

    @property
    def nearest(self) -> Edge | None:
        edges = [edge for edge in (self.high, self.low) if edge is not None]
        return min(edges, key=lambda edge: max(edge.factor, 1 / edge.factor), default=None)

    @property
    def width(self) -> float:
        """The ratio by which the input may be wrong either way."""
        return np.inf if self.nearest is None else max(self.nearest.factor, 1 / self.nearest.factor)

    def to_data(self) -> dict[str, Any]:
        names = {key: getattr(self.input, key) for key in ("subsystem", "component", "figure")}
        return names | {"low": self.low and self.low.factor, "high": self.high and self.high.factor}


class Margins:
    """Iterate `steps()`, and stop whenever you like: every margin that is listed is final.

    Unless the design `is_best` as things stand, it has no margins; `better` is then a design that beats it.
    """

    def __init__(self, design: Evaluation, locks: Mapping[str, Choice]) -> None:
        special.load()
        self.design, self.locked = design, set(locks)
        self.inputs = inputs_of(design.problem)
        self.found: dict[Input, Margin] = {}
        self.proved, self.is_best = True, design.feasible
        self.better: Design | None = None

    @cached_property
    def question(self) -> Question:
        return Question(self.design)

    @property
    def margins(self) -> list[Margin]:
        """The tightest first."""
        return sorted(self.found.values(), key=lambda margin: margin.width)

    def at_edge(self, figure: Input, edge: Edge) -> tuple[Evaluation, Evaluation | None]:
        """The design and its successor, just beyond the edge."""
        problem = scaled(self.question.problem, figure, edge.beyond)
        successor = (
            None if edge.successor is None else evaluate(problem, self.question.untuned(edge.successor))
        )
        return evaluate(problem, self.question.design.design), successor

    def to_data(self) -> dict[str, Any]:
        margins = [margin.to_data() for margin in self.margins]
        return {"design": self.design.to_data(), "margins": margins, "proved": self.proved}

    def steps(self) -> Steps[None]:
        if not self.is_best:
            return
        yield from self._tabulate()
        self._pool = np.vstack([self._chosen, (yield from self._rivals.best())])
        self.proved &= self._rivals.proved
        own = Parts.of(self._evaluator.options)[self._pool[:, 0]]
        loss, fits = (each.diagonal() for each in self._rests(self._pool, 0).judge(own))
        if (wins := fits & beats(loss, loss[0])).any():
            self.is_best, self.better = False, self._design(self._pool[np.where(wins, loss, np.inf).argmin()])
            return
        by_subsystem: dict[str | None, list[Input]] = {}
        for figure in self.inputs:
            by_subsystem.setdefault(figure.subsystem, []).append(figure)
        for figure in by_subsystem.get(None, ()):
            self._record(figure, [(yield from self._downtime_edge(-1)), (yield from self._downtime_edge(1))])
        for number, name in enumerate(self.question.problem.subsystem_names):
            for figures in self._in_lots(number, by_subsystem[name]):
                yield from self._study(number, figures)

    def _tabulate(self) -> Steps[None]:
        """Nothing is pruned, and the limits are left wide, since a changed input may make any option useful."""
        problem, chosen = self.question.problem, self.question.design
        wide = [
            each.model_copy(update={"limit": each.limit and each.limit * 10}) for each in problem.resources
        ]
        locks = {choice.name: choice for choice in chosen.design.subsystems if choice.name in self.locked}
        rows = _ROWS_A_SUBSYSTEM * min(len(problem.subsystems), 75)
        table = yield from tabulate(
            Catalogue(problem.model_copy(update={"resources": tuple(wide)})), locks, rows, False
        )
        options = Options.joined([chosen.options, table.options])
        order = np.argsort(options.subsystem, kind="stable")
        self._evaluator = Evaluator(chosen.single.evaluator.catalogue, options[order])
        self._chosen = np.argsort(order)[None, : len(chosen.options)]
        self._rivals, self.proved = Rivals(self.question, self._evaluator), table.whole

    def _in_lots(self, number: int, figures: list[Input]) -> Iterator[list[Input]]:
        size = _OPTIONS_AT_ONCE // np.count_nonzero(self._evaluator.options.subsystem == number)
        return (figures[part] for part in batches(len(figures), int(size)))

    def _study(self, number: int, figures: list[Input], exactly: bool = False) -> Steps[None]:
        """Rivals met in other subsystems bring the edges in, which leaves less to search."""
        chosen, sides = self._rests(self._chosen, number), {}
        for figure in figures:
            sides[figure] = yield from self._sides(number, figure, chosen, exactly)
        every = [side for pair in sides.values() for side in pair]
        yield from self._meet(every, self._chosen, number)
        yield from self._meet(every, self._pool[-_RESTS_KEPT:], number)
        yield from self._settle(every, number)
        for figure, pair in sides.items():
            if not exactly and not all(
                self._is_confirmed(figure, side, way, number) for side, way in zip(pair, (-1, 1), strict=True)
            ):
                yield from self._study(number, [figure], exactly=True)
                continue
            edges = [
                (yield from self._edge(pair[0], -1, number)),
                (yield from self._edge(pair[1], 1, number)),
            ]
            self._record(figure, edges)

    def _is_confirmed(self, figure: Input, side: Side, way: int, number: int) -> bool:
        """Whether the winner also wins without interpolation, whose error can decide a near tie."""
        if figure.is_use or side.winner is None:
            return True
        picks = np.vstack([self._chosen, side.winner])
        factors = FACTORS[STEPS::way][side.edge : side.edge + 2]
        parts = at_factors(
            self._evaluator.catalogue, self._evaluator.options[picks[:, number]], figure, factors
        )
        loss, fits = (each.diagonal(axis1=1, axis2=2) for each in self._rests(picks, number).judge(parts))
        return bool((fits[:, 1] & beats(loss[:, 1], loss[:, 0])).any())

    def _settle(self, sides: list[Side], number: int) -> Steps[None]:
        """Search for rivals until none is left. With one loss to beat the search is simpler, so that goes first."""
        steady, varying = ([side for side in sides if side.is_steady == each] for each in (True, False))
        while steady and (yield from self._meet(sides, (yield from self._new_rivals(steady)), number)):
            pass
        # The design ties with itself at every factor, which slows a search more than a small system is worth.
        threats = sum(len(side.threats[0]) for side in varying)
        if (picks := self._rivals.every_rest(number, _FEW_PAIRS // max(threats, 1000))) is not None:
            yield from self._meet(varying, picks, number)
            return
        while varying and self._rivals.proved:
            if not (yield from self._meet(varying, (yield from self._new_rivals(varying)), number)):
                break
        # With the proof lost anyway, the quick search at each last step still settles every monotone change.
        for side in () if self._rivals.proved else varying:
            while len(side.threats[0]):
                found = yield from self._rivals.best_with(side.rows, side.shifted[side.edge - 1])
                if not (yield from self._meet([side], found, number)):
                    break

    def _sides(self, number: int, figure: Input, chosen: Rests, exactly: bool) -> Steps[list[Side]]:
        options, catalogue = self._evaluator.options, self._evaluator.catalogue
        rows = np.flatnonzero(options.subsystem == number)
        touched = units_of(catalogue, options[rows], figure) > 0
        # The design's own option comes first. While it is unchanged, so is the standing of others that are.
        if not touched[0]:
            rows = rows[touched | (rows == rows[0])]
        parts = yield from over_all_factors(catalogue, options[rows], figure, exactly)
        yield None
        return [
            Side(rows, each, each[:, 0], chosen, self._rivals) for each in (parts[STEPS::-1], parts[STEPS:])
        ]

    def _meet(self, sides: list[Side], picks: Ints, number: int) -> Steps[bool]:
        moved, rests = False, self._rests(picks, number)
        for side in sides:
            for part in batches(len(picks), _PAIRS_AT_ONCE // max(STEPS, len(side.threats[0]))):
                moved |= side.meet(rests[part], number)
                yield None
        return moved

    def _new_rivals(self, sides: list[Side]) -> Steps[Ints]:
        rows = np.concatenate([side.rows[side.threats[1]] for side in sides])
        parts = Parts.joined([side.shifted[side.threats] for side in sides])
        to_beat = np.abs(np.concatenate([side.to_beat[side.threats[0]] for side in sides]))
        # Losses of very different size are searched apart, or the large would drown the small in rounding.
        bands = np.round(np.log10(np.maximum(to_beat, 1e-300) / max(abs(sides[0].to_beat[0]), 1e-300)) / 6)
        found = [self._pool[:0]]
        for band in np.unique(bands):
            found.append((yield from self._rivals.best_with(rows[bands == band], parts[bands == band])))
        self._pool = np.vstack([self._pool, *found])
        return np.vstack(found)

    def _edge(self, side: Side, way: int, number: int) -> Steps[Edge | None]:
        if side.edge > STEPS:
            return None
        winner = side.winner
        if winner is None:
            found = yield from self._rivals.best_with(side.rows, side.shifted[side.edge])
            loss, fits = self._rests(found, number).judge(side.parts[side.edge])
            if fits.any():
                option, rest = np.unravel_index(np.where(fits, loss, np.inf).argmin(), loss.shape)
                winner = found[rest].copy()
                winner[number] = side.rows[option]
        return self._edge_at(way * side.edge, side.winner is not None, winner)

    def _downtime_edge(self, way: int) -> Steps[Edge | None]:
        """Every design's loss is linear in this input, so one that wins anywhere short of the edge wins next to it."""
        if self.question.kind is not Measure.LIFE_CYCLE:
            return None
        factors, edge, winner = FACTORS[STEPS::way], STEPS + 1, None
        while edge > 1:
            picks = np.vstack([self._chosen, (yield from self._rivals.best(factors[edge - 1]))])
            rests, own = self._rests(picks, 0), Parts.of(self._evaluator.options)[picks[:, 0]]
            loss, fits = (each.diagonal() for each in rests.judge(own))
            loss = loss + np.outer(
                factors[:edge] - 1, self.question.price * rests.unreliability(own.log_loss).diagonal()
            )
            wins = fits & beats(loss, loss[:, :1])
            if not wins.any():
                break
            edge = int(wins.any(axis=1).argmax())
            winner = picks[wins[edge].argmax()]
        return None if winner is None else self._edge_at(way * edge, True, winner)

    def _edge_at(self, step: int, fits: bool, winner: Ints | None) -> Edge:
        """The change lies between this step and the one before, so the factor given is half way."""
        factor = float(f"{10 ** ((step - np.sign(step) / 2) / STEPS):.4g}")
        return Edge(
            factor, float(FACTORS[STEPS + step]), fits, None if winner is None else self._design(winner)
        )

    def _record(self, figure: Input, edges: list[Edge | None]) -> None:
        self.proved &= self._rivals.proved
        self.found[figure] = Margin(figure, *edges)

    def _rests(self, picks: Ints, number: int) -> Rests:
        return Rests(self.question, self._evaluator, picks, number)

    def _design(self, picks: Ints) -> Design:
        return self.question.tuned(DesignSet(self._evaluator, picks[None]).design(0))
