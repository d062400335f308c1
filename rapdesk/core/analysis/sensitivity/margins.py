"""One-at-a-time sensitivity: the margin of every input, subsystem by subsystem."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from rapdesk.core import special
from rapdesk.core.analysis.sensitivity.findings import Edge, Margin
from rapdesk.core.analysis.sensitivity.inputs import Input, inputs_of, scaled
from rapdesk.core.analysis.sensitivity.question import Question, to_beat
from rapdesk.core.analysis.sensitivity.rivals import Rivals
from rapdesk.core.analysis.sensitivity.subsystem_study import SubsystemStudy
from rapdesk.core.analysis.sensitivity.system_wide import SystemWide
from rapdesk.core.arrays import Steps, batches
from rapdesk.core.evaluation.designs import DesignSet, Evaluation, evaluate
from rapdesk.core.model.design import Choice, Design

# A use may fall to a tenth, so an option may be of use at ten times the limits.
_WIDENING = 10
# Options whose variants are held at once, over all the inputs that share a search.
_OPTIONS_AT_ONCE = 4000
# Designs that are tried before any search: the last that were found, and at first the design's neighbours.
_DESIGNS_KEPT, _NEIGHBOURS = 100, 30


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
        best, proved = yield from rivals.best()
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
        study = SubsystemStudy(self._rivals, number, exactly)
        margins = yield from study.margins(figures, self._tried)
        self._tried = np.vstack([self._tried, study.rivals_found])[-_DESIGNS_KEPT:]
        self._idle.update(study.idle)
        for margin in margins:
            self._record(margin)
        if study.unconfirmed:
            yield from self._study(number, study.unconfirmed, exactly=True)

    def _record(self, margin: Margin) -> None:
        self.proved &= self._rivals.proved
        self.found[margin.input] = margin

    def _choices(self, rows: Iterable[int]) -> list[Choice]:
        evaluator = self._rivals.evaluator
        return [self.question.tuned(evaluator.options.choice(evaluator.catalogue, row)) for row in rows]
