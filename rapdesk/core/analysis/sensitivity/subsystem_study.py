"""The margins of one subsystem's inputs, which share their evaluations and their searches."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.sensitivity.completions import Completions
from rapdesk.core.analysis.sensitivity.curves import POSTS, Outline, outlined, traced
from rapdesk.core.analysis.sensitivity.findings import Edge, Margin
from rapdesk.core.analysis.sensitivity.inputs import Input
from rapdesk.core.analysis.sensitivity.question import to_beat
from rapdesk.core.analysis.sensitivity.rivals import Rivals
from rapdesk.core.analysis.sensitivity.side import Side, Threats
from rapdesk.core.analysis.sensitivity.variants import STEPS, Trial, Variants, are_touched, worked_out
from rapdesk.core.arrays import Ints, Steps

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
        self._staged: Completions | None = None
        self._courses: list[_Course] = []
        self._sides: dict[Side, _Course] = {}
        self._searched: dict[float, bytes] = {}
        self.idle: list[Input] = []
        self.unconfirmed: list[Input] = []
        self.rivals_found = rivals.own[:0]

    def margins(self, figures: list[Input], tried: Ints) -> Steps[list[Margin]]:
        """The designs `tried` bring the edges in before any search, which leaves less to search."""
        rivals = self._rivals
        staged = yield from rivals.staged(self._number)
        if len(staged):
            self._staged = rivals.completions(staged, self._number)
        # With no limits, no other completion is needed.
        is_listed = len(staged) and not rivals.question.is_limited
        known = _distinct(np.vstack([rivals.own, staged, tried[:0] if is_listed else tried]), self._number)
        yield from self._outline(figures)
        completions = self._rivals.completions(known, self._number)
        yield from self._trace({each: self._likely(each, completions) for each in self._courses})
        yield from self._meet(completions, self._sides)
        most = rivals.most_staged if is_listed else -np.inf
        if any(side.highest_limit > most for side in self._sides):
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
        self._sides = {side: course for course in self._courses for side in course.sides}

    def _likely(self, course: _Course, known: Completions) -> Ints:
        """The rows to trace first: the design's own, and those that look best at some post."""
        if self._rivals.question.evenness:
            # Less of a resource may be less even, so the least figures bound nothing.
            return course.rows
        estimate = course.outline.estimate[:: POSTS // 4]
        losses = known.least_fitting_loss(estimate)
        is_likely = np.isfinite(losses) & np.isclose(losses, losses.min(axis=1, keepdims=True), atol=0)
        return np.union1d(course.rows[:1], course.rows[is_likely.any(axis=0)])

    def _trace(self, rows: dict[_Course, Ints]) -> Steps[None]:
        wanted = [(course.outline, np.searchsorted(course.rows, some)) for course, some in rows.items()]
        found = yield from traced(self._catalogue, wanted, self._exactly)
        for (course, some), variants in zip(rows.items(), found, strict=True):
            for side in course.sides:
                side.add(some, variants)

    def _meet(self, completions: Completions, sides: dict[Side, _Course]) -> Steps[None]:
        """Afterwards no threat of these sides wins in these completions."""
        suspects: dict[_Course, Ints] = {}
        for side, course in sides.items():
            yield from side.meet(completions)
            if len(rows := side.suspects(completions)):
                suspects[course] = np.union1d(rows, suspects.get(course, rows))
        yield from self._trace(suspects)
        for side, course in sides.items():
            if course in suspects:
                yield from side.meet(completions)

    def _threatened(self, completions: Completions) -> dict[Side, _Course]:
        """A few new completions concern few sides, which are found quickest by trying all threats at once."""
        several = [side.threats() for side in self._sides]
        threats = Threats.joined(several)
        wins = completions.least_fitting_loss(threats.variants) < threats.to_beat
        owners = np.repeat(np.arange(len(several)), list(map(len, several)))
        sides = list(self._sides.items())
        return dict(sides[place] for place in np.unique(owners[wins]))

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
                completions = self._rivals.completions(new, self._number)
                yield from self._meet(completions, self._threatened(completions))
        self._rivals.proved = False

    def _new_rivals(self, reach: float, known: Ints) -> Steps[Ints]:
        """Designs in which a threat may win, and whose other subsystems are not as in any `known` one."""
        threats = Threats.joined([side.threats(reach) for side in self._sides])
        if self._staged:
            # What cannot win regardless of the limits cannot win within them.
            may_win = self._staged.least_loss(threats.variants) < threats.to_beat
            threats = threats[may_win | (threats.to_beat > self._rivals.most_staged)]
        if not threats:
            return known[:0]
        completions = self._rivals.completions(known, self._number)
        found = yield from self._rivals.against(
            threats.rows, threats.variants, threats.to_beat, completions, self._searched
        )
        return _distinct(np.vstack([known, found]), self._number)[len(known) :]

    def _confirmed(self) -> Steps[list[Margin]]:
        """Each edge is worked out without interpolation, whose error can decide a near tie."""
        trials = {
            side: self._trial_at_edge(course, side)
            for side, course in self._sides.items()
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


def _distinct(picks: Ints, subsystem: int) -> Ints:
    """The first of the designs that differ only in this subsystem, in their order."""
    firsts: dict[bytes, int] = {}
    for place, others in enumerate(np.delete(picks, subsystem, axis=1)):
        firsts.setdefault(others.tobytes(), place)
    return picks[list(firsts.values())]
