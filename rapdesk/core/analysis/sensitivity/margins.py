"""One-at-a-time sensitivity: the margin of every input, subsystem by subsystem."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from rapdesk.core import special
from rapdesk.core.analysis.sensitivity.completions import Completions
from rapdesk.core.analysis.sensitivity.findings import Edge, Margin
from rapdesk.core.analysis.sensitivity.inputs import Input, inputs_of, scaled
from rapdesk.core.analysis.sensitivity.question import Question, to_beat
from rapdesk.core.analysis.sensitivity.rivals import Rivals, search
from rapdesk.core.analysis.sensitivity.side import Side, Threats
from rapdesk.core.analysis.sensitivity.system_wide import SystemWide
from rapdesk.core.analysis.sensitivity.variants import (
    STEPS,
    Variants,
    are_touched,
    at_factors,
    over_all_factors,
)
from rapdesk.core.arrays import Ints, Steps, batches
from rapdesk.core.evaluation.designs import DesignSet, Evaluation, evaluate
from rapdesk.core.model.design import Choice, Design

# A use may fall to a tenth, so an option may be of use at ten times the limits.
_WIDENING = 10
# Options whose variants are held at once, over all the inputs that share a search.
_OPTIONS_AT_ONCE = 4000
# Of a variant and a completion: a step's worth.
_PAIRS_AT_ONCE = 300_000
# Designs that are tried before any search: the last that were found, and at first the design's neighbours.
_DESIGNS_KEPT, _NEIGHBOURS = 100, 30
# How far towards the edges to search, and how often at most. A rival that spends all that a lower price has freed
# brings the edge in by only one step. So if the first searches do not end it, the nearer factors go first.
_ROUNDS = ((1, 10), (1 / 16, 100), (1 / 2, 100), (1, 10_000))


class Margins:
    """Iterate `steps()`, and stop whenever you like: every margin that is listed is final.

    Unless the design `is_best` as things stand, it has no margins; `better` is then a design that beats it.
    Inputs that may matter, but whose margins cannot be proved, are `left_out`.
    """

    def __init__(self, design: Evaluation, locked: Collection[str]) -> None:
        special.load()
        self.design, self.locked = design, set(locked)
        self.found: dict[Input, Margin] = {}
        self.proved, self.is_best = True, design.feasible
        self.better: Design | None = None
        self.left_out: list[Input] = []
        self._idle: set[Input] = set()

    @cached_property
    def question(self) -> Question:
        return Question(self.design)

    @cached_property
    def _inputs(self) -> list[Input]:
        return list(filter(self.question.can_depend_on, inputs_of(self.question.problem)))

    @property
    def total(self) -> int:
        """How many inputs can matter. It falls when one turns out to change nothing that counts."""
        return len(self._inputs) - len(self._idle) - len(self.left_out)

    @property
    def is_complete(self) -> bool:
        return len(self.found) == self.total

    @property
    def margins(self) -> list[Margin]:
        """The tightest first."""
        return sorted(self.found.values(), key=lambda margin: margin.width)

    def changes(self, edge: Edge) -> list[Choice]:
        """The choices in which the edge's successor differs from the design."""
        return self._choices(edge.changes or ())

    def successor(self, edge: Edge) -> Design | None:
        if edge.changes is None:
            return None
        changes = {choice.name: choice for choice in self.changes(edge)}
        return Design.of(changes.get(choice.name, choice) for choice in self.design.design.subsystems)

    def at_edge(self, figure: Input, edge: Edge) -> tuple[Evaluation, Evaluation | None]:
        """The design and its successor, just beyond the edge."""
        question, successor = self.question, self.successor(edge)
        problem = scaled(question.problem, figure, edge.beyond)
        own = evaluate(problem, question.design.design)
        return own, None if successor is None else evaluate(problem, question.untuned(successor))

    def to_data(self) -> dict[str, Any]:
        return {
            "design": self.design.to_data(),
            "margins": [margin.to_data() for margin in self.margins],
            "is_best": self.is_best,
            "inputs": self.total,
            "left_out": [figure.figure for figure in self.left_out],
            "proved": self.proved and self.is_complete,
        }

    def steps(self) -> Steps[None]:
        if not self.is_best:
            return
        question = self.question
        design, whole = yield from question.tabulated(self.locked, _WIDENING)
        rivals = self._rivals = Rivals(question, design)
        best, proved = yield from search(design.evaluator, question.target, design.picks)
        self.proved = whole and proved
        losses = question.fitting_loss(DesignSet(design.evaluator, best).figures)
        if (losses < to_beat(design.figures.loss(question.goal))).any():
            self.is_best, self.better = False, Design.of(self._choices(best[losses.argmin()]))
            return
        self._tried = rivals.neighbours(_NEIGHBOURS)
        for figure in self._inputs:
            if figure.subsystem is None:
                yield from self._study_system_wide(figure)
        for number, figures in self._in_lots():
            yield from self._study(number, figures)

    def _study_system_wide(self, figure: Input) -> Steps[None]:
        study = SystemWide(self._rivals, figure)
        if not study.is_linear:
            self.left_out.append(figure)
        elif study.is_idle:
            self._idle.add(figure)
        else:
            self._record((yield from study.margin(self._tried)))

    def _in_lots(self) -> Iterator[tuple[int, list[Input]]]:
        """Each subsystem's number with its inputs, or with as many of them as can be studied at once."""
        numbers = {name: number for number, name in enumerate(self.question.problem.subsystem_names)}
        sizes = np.bincount(self._rivals.evaluator.options.subsystem)
        for name, own in groupby(self._inputs, lambda figure: figure.subsystem):
            if name is not None:
                figures, number = list(own), numbers[name]
                for lot in batches(len(figures), _OPTIONS_AT_ONCE // int(sizes[number])):
                    yield number, figures[lot]

    def _study(self, number: int, figures: list[Input], exactly: bool = False) -> Steps[None]:
        chosen, pairs = self._rivals.completions(self._rivals.own, number), {}
        for figure in figures:
            if pair := (yield from self._sides(figure, chosen, exactly)):
                pairs[figure] = pair
            else:
                self._idle.add(figure)
        yield from self._settle([side for pair in pairs.values() for side in pair], number)
        for figure, (low, high) in pairs.items():
            if exactly or (
                self._is_confirmed(figure, low, number) and self._is_confirmed(figure, high, number)
            ):
                edges = (yield from self._edge(low, number)), (yield from self._edge(high, number))
                self._record(Margin.of(figure, *edges, [low.regret, low.overrun, high.regret, high.overrun]))
            else:
                yield from self._study(number, [figure], exactly=True)

    def _sides(self, figure: Input, chosen: Completions, exactly: bool) -> Steps[tuple[Side, Side] | None]:
        """None if the input changes nothing that the goal or a limit counts."""
        rivals = self._rivals
        options, catalogue = rivals.evaluator.options, rivals.evaluator.catalogue
        rows = np.flatnonzero(options.subsystem == chosen.subsystem)
        touched = are_touched(catalogue, options[rows], figure)
        # The design's own option comes first. While it is unchanged, so is the standing of others that are.
        if not touched[0]:
            rows = rows[touched | (rows == rows[0])]
        variants = yield from over_all_factors(catalogue, options[rows], figure, exactly)
        yield None
        keys = rivals.keys(rivals.charged(rows, variants[::STEPS], np.zeros(1)))
        if all(np.allclose(key, key[0], rtol=1e-12, atol=0) for key in keys):
            return None
        return Side(-1, rows, variants[STEPS::-1], chosen, rivals), Side(
            1, rows, variants[STEPS:], chosen, rivals
        )

    def _settle(self, sides: list[Side], number: int) -> Steps[None]:
        """Search for rivals until none is left. Those met before bring the edges in, which leaves less to search."""
        rivals = self._rivals
        known = _distinct(np.vstack([rivals.own, self._tried]), number)
        yield from _meet(sides, rivals.completions(known[:1], number))
        yield from _meet(sides, rivals.completions(known[1:], number))
        for reach, most_searches in _ROUNDS:
            for _ in range(most_searches):
                threats = [side.threats_within(reach) for side in sides]
                new = yield from self._new_rivals(threats, known, number)
                if not len(new):
                    if reach == 1:
                        return
                    break
                known = np.vstack([known, new])
                self._tried = np.vstack([self._tried, new])[-_DESIGNS_KEPT:]
                yield from _meet(sides, rivals.completions(new, number))
        rivals.proved = False

    def _new_rivals(self, threats: list[Threats], known: Ints, number: int) -> Steps[Ints]:
        """Designs in which a threat may win, and whose other subsystems are not as in any `known` one."""
        if not any(len(each.rows) for each in threats):
            return known[:0]
        found = yield from self._rivals.against(
            np.concatenate([each.rows for each in threats]),
            Variants.joined([each.variants for each in threats]),
            np.concatenate([each.to_beat for each in threats]),
            self._rivals.completions(known, number),
        )
        return _distinct(np.vstack([known, found]), number)[len(known) :]

    def _is_confirmed(self, figure: Input, side: Side, number: int) -> bool:
        """Whether the winner also wins without interpolation, whose error can decide a near tie."""
        if figure.is_amount or side.winner is None:
            return True
        evaluator, picks = self._rivals.evaluator, np.vstack([self._rivals.own, side.winner])
        factors = side.factors[side.edge : side.edge + 2]
        variants = at_factors(evaluator.catalogue, evaluator.options[picks[:, number]], figure, factors)
        both = self._rivals.completions(picks, number)
        return bool((both.fitting_loss(variants)[:, 1, 1] < to_beat(both.loss(variants)[:, 0, 0])).any())

    def _edge(self, side: Side, number: int) -> Steps[Edge | None]:
        if side.edge > STEPS:
            return None
        rivals, winner = self._rivals, side.winner
        if winner is None:
            variants = side.variants[side.edge]
            found = yield from rivals.best_with(side.rows, rivals.charged(side.rows, variants, np.zeros(1)))
            completions = rivals.completions(found, number)
            if (losses := completions.fitting_loss(variants)).min(initial=np.inf) < np.inf:
                option, place = np.unravel_index(losses.argmin(), losses.shape)
                winner = completions.completed(int(place), side.rows[option])
        return Edge.at(side.way * side.edge, side.winner is not None, rivals.own[0], winner)

    def _record(self, margin: Margin) -> None:
        self.proved &= self._rivals.proved
        self.found[margin.input] = margin

    def _choices(self, rows: Iterable[int]) -> list[Choice]:
        evaluator = self._rivals.evaluator
        return [self.question.tuned(evaluator.options.choice(evaluator.catalogue, row)) for row in rows]


def _meet(sides: list[Side], completions: Completions) -> Steps[None]:
    for side in sides:
        for some in batches(len(completions), _PAIRS_AT_ONCE // max(STEPS, len(side.threats.options))):
            side.meet(completions[some])
            yield None


def _distinct(picks: Ints, subsystem: int) -> Ints:
    """The first of the designs that differ only in this subsystem, in their order."""
    firsts: dict[bytes, int] = {}
    for place, others in enumerate(np.delete(picks, subsystem, axis=1)):
        firsts.setdefault(others.tobytes(), place)
    return picks[list(firsts.values())]
