"""The margins of one subsystem's inputs, which share their evaluations and their searches."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.sensitivity.completions import Completions
from rapdesk.core.analysis.sensitivity.curves import POSTS, Outline, outlined, traced
from rapdesk.core.analysis.sensitivity.findings import Edge, Margin
from rapdesk.core.analysis.sensitivity.inputs import Input
from rapdesk.core.analysis.sensitivity.question import to_beat
from rapdesk.core.analysis.sensitivity.rivals import Rivals
from rapdesk.core.analysis.sensitivity.side import Side
from rapdesk.core.analysis.sensitivity.variants import STEPS, Trial, Variants, are_touched, worked_out
from rapdesk.core.arrays import Ints, Steps, batches

# Of a variant and a completion: a step's worth.
_PAIRS_AT_ONCE = 300_000
# How far towards the edges to search, and how often at most. A rival that spends all that a lower price has freed
# brings the edge in by only one step. So if the first searches do not end it, the nearer factors go first.
_ROUNDS = ((1, 10), (1 / 16, 100), (1 / 2, 100), (1, 10_000))


@dataclass(frozen=True, eq=False)
class _Course:
    """An input, as it moves these `rows` of the table."""

    outline: Outline
    rows: Ints
    sides: tuple[Side, Side]


class SubsystemStudy:
    """Inputs get no margin if they are `idle`, and change nothing that the goal or a limit counts.

    Nor do those whose edge is `unconfirmed` without interpolation. Study them again, `exactly`.
    """

    def __init__(self, rivals: Rivals, number: int, exactly: bool) -> None:
        self._rivals, self._number, self._exactly = rivals, number, exactly
        self._catalogue, self._options = rivals.evaluator.catalogue, rivals.evaluator.options
        self._chosen = rivals.completions(rivals.own, number)
        self._courses: list[_Course] = []
        self.idle: list[Input] = []
        self.unconfirmed: list[Input] = []
        self.rivals_found = rivals.own[:0]

    def margins(self, figures: list[Input], tried: Ints) -> Steps[list[Margin]]:
        """The designs `tried` bring the edges in before any search, which leaves less to search."""
        known = _distinct(np.vstack([self._rivals.own, tried]), self._number)
        yield from self._outline(figures)
        completions = self._rivals.completions(known, self._number)
        yield from self._trace({each: self._likely(each, completions) for each in self._courses})
        yield from self._meet(completions)
        yield from self._search(known)
        return (yield from self._confirmed())

    def _outline(self, figures: list[Input]) -> Steps[None]:
        rows = np.flatnonzero(self._options.subsystem == self._number)
        options, outlines = self._options[rows], {}
        for figure in figures:
            touched = are_touched(self._catalogue, options, figure)
            # The design's own option comes first. While it is unchanged, so is the standing of others that are.
            kept = touched | touched[0] | (rows == rows[0])
            outlines[Outline(self._catalogue, options[kept], figure)] = rows[kept]
        yield from outlined(self._catalogue, list(outlines))
        for outline, its_rows in outlines.items():
            keys = self._rivals.keys(self._rivals.charged(rows, outline.estimate[::POSTS], np.zeros(1)))
            if all((np.abs(key - key[0]) <= 1e-12 * np.abs(key[0])).all() for key in keys):
                self.idle.append(outline.figure)
                continue
            low, high = (Side(way, its_rows, outline.least, self._chosen, self._rivals) for way in (-1, 1))
            self._courses.append(_Course(outline, its_rows, (low, high)))

    def _likely(self, course: _Course, known: Completions) -> Ints:
        """The rows to trace first: the design's own, and those that look best at some post."""
        if self._rivals.question.evenness:
            # Less of a resource may be less even, so the least figures bound nothing.
            return course.rows
        estimate = course.outline.estimate[:: POSTS // 4]
        losses = np.full(estimate.upkeep.shape, np.inf)
        for some in batches(len(known), _PAIRS_AT_ONCE // losses.size):
            losses = np.minimum(losses, known[some].fitting_loss(estimate).min(axis=2))
        is_likely = (to_beat(np.minimum(losses, 1e300)) <= losses.min(axis=1, keepdims=True)) & (
            losses < np.inf
        )
        return np.union1d(course.rows[:1], course.rows[is_likely.any(axis=0)])

    def _trace(self, rows: dict[_Course, Ints]) -> Steps[None]:
        wanted = [(course.outline, np.searchsorted(course.rows, some)) for course, some in rows.items()]
        found = yield from traced(self._catalogue, wanted, self._exactly)
        for (course, some), variants in zip(rows.items(), found, strict=True):
            for side in course.sides:
                side.add(some, variants)

    def _meet(self, completions: Completions) -> Steps[None]:
        """Afterwards no threat wins in these completions."""
        suspects = {}
        for course in self._courses:
            rows: list[Ints] = []
            for side in course.sides:
                lots = _in_lots(side, completions)
                for some in lots:
                    side.meet(some)
                    yield None
                rows += map(side.suspects, lots)
            if len(distinct := np.unique(np.concatenate(rows))):
                suspects[course] = distinct
        yield from self._trace(suspects)
        for course in suspects:
            for side in course.sides:
                for some in _in_lots(side, completions):
                    side.meet(some)
                    yield None

    def _search(self, known: Ints) -> Steps[None]:
        """For rivals, until none is left."""
        for reach, most_searches in _ROUNDS:
            for _ in range(most_searches):
                new = yield from self._new_rivals(reach, known)
                if not len(new):
                    if reach == 1:
                        return
                    break
                known = np.vstack([known, new])
                self.rivals_found = np.vstack([self.rivals_found, new])
                yield from self._meet(self._rivals.completions(new, self._number))
        self._rivals.proved = False

    def _new_rivals(self, reach: float, known: Ints) -> Steps[Ints]:
        """Designs in which a threat may win, and whose other subsystems are not as in any `known` one."""
        threats = [each for course in self._courses for side in course.sides for each in side.threats(reach)]
        if not any(len(each.rows) for each in threats):
            return known[:0]
        found = yield from self._rivals.against(
            np.concatenate([each.rows for each in threats]),
            Variants.joined([each.variants for each in threats]),
            np.concatenate([each.to_beat for each in threats]),
            self._rivals.completions(known, self._number),
        )
        return _distinct(np.vstack([known, found]), self._number)[len(known) :]

    def _confirmed(self) -> Steps[list[Margin]]:
        """Each edge is worked out without interpolation, whose error can decide a near tie."""
        trials = {
            side: self._trial_at_edge(course, side)
            for course in self._courses
            for side in course.sides
            if side.edge <= STEPS and not (course.outline.figure.is_amount and side.winner is not None)
        }
        found = yield from worked_out(self._catalogue, list(trials.values()))
        at_edge, margins = dict(zip(trials, found, strict=True)), []
        for course in self._courses:
            figure, (low, high) = course.outline.figure, course.sides
            is_exact = self._exactly or figure.is_amount
            if is_exact or all(self._holds(side, at_edge[side]) for side in course.sides if side in at_edge):
                edges = []
                for side in course.sides:
                    edges.append((yield from self._edge(side, course.rows, at_edge.get(side))))
                stakes = [low.regret, low.overrun, high.regret, high.overrun]
                margins.append(Margin.of(figure, edges[0], edges[1], stakes))
            else:
                self.unconfirmed.append(figure)
        return margins

    def _trial_at_edge(self, course: _Course, side: Side) -> Trial:
        """The design's option and the winner's, at two steps. If it has no winner yet, all options at one."""
        figure = course.outline.figure
        if side.winner is None:
            return Trial(figure, course.outline.options, side.factors[[side.edge]])
        rows = np.array([course.rows[0], side.winner[self._number]])
        return Trial(figure, self._options[rows], side.factors[side.edge : side.edge + 2])

    def _holds(self, side: Side, variants: Variants) -> bool:
        own = variants[:, 0]
        if side.winner is None:
            return not self._chosen.fits(own).any()
        winning = self._rivals.completions(side.winner[None], self._number).fitting_loss(variants[:, 1])
        return bool((winning < to_beat(self._chosen.loss(own))).any())

    def _edge(self, side: Side, rows: Ints, at_edge: Variants | None) -> Steps[Edge | None]:
        if side.edge > STEPS:
            return None
        rivals, winner = self._rivals, side.winner
        if winner is None and at_edge is not None:
            found = yield from rivals.best_with(rows, rivals.charged(rows, at_edge[0], np.zeros(1)))
            completions = rivals.completions(found, self._number)
            if (losses := completions.fitting_loss(at_edge[0])).min(initial=np.inf) < np.inf:
                option, place = np.unravel_index(losses.argmin(), losses.shape)
                winner = completions.completed(int(place), rows[option])
        return Edge.at(side.way * side.edge, side.winner is not None, rivals.own[0], winner)


def _in_lots(side: Side, completions: Completions) -> list[Completions]:
    threats = max(STEPS, *(len(each.rows) for each in side.threats()))
    return [completions[some] for some in batches(len(completions), _PAIRS_AT_ONCE // threats)]


def _distinct(picks: Ints, subsystem: int) -> Ints:
    """The first of the designs that differ only in this subsystem, in their order."""
    firsts: dict[bytes, int] = {}
    for place, others in enumerate(np.delete(picks, subsystem, axis=1)):
        firsts.setdefault(others.tobytes(), place)
    return picks[list(firsts.values())]
