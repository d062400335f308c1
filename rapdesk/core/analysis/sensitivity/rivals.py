"""Exact searches for a rival: as the data stand, or among many variants of one subsystem."""

import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rapdesk.core.analysis.sensitivity.completions import Completions
from rapdesk.core.analysis.sensitivity.enclosing import enclosed
from rapdesk.core.analysis.sensitivity.question import FLOOR_ROUNDING, Question, to_beat
from rapdesk.core.analysis.sensitivity.stages import Stages, TooManyError
from rapdesk.core.analysis.sensitivity.variants import Variants
from rapdesk.core.arrays import Floats, Ints, Steps
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.dominance import groups_of, nondominated
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import Options
from rapdesk.core.log_loss import log_loss_of
from rapdesk.core.model.problem import COUNT, ENTROPY, GoalKind
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.plans import search_table
from rapdesk.core.solvers.interface import Progress
from rapdesk.core.solvers.target import CHARGE, Target

_SECONDS, _MEMORY = 2.0, 1 << 29
# Losses that differ by more decades than this are searched apart, or the large would drown the small in rounding.
_DECADES = 6
# `Stages` serves for losses of up to this many times the design's, which covers every price.
_MOST_RISE = 10


def search(evaluator: Evaluator, target: Target, start: Ints) -> Steps[tuple[Ints, bool]]:
    """The best design, or several with evenness, and whether that is proved. `start` has designs to begin with."""
    deadline, proved = time.thread_time() + _SECONDS, False
    # Variants lie so close together that one may be within rounding of the floor, which voids a proof.
    for easing in np.linspace(1, 1 + FLOOR_ROUNDING / 2, 5).tolist():
        archive = Archive(evaluator, target=replace(target, log_loss_limit=target.log_loss_limit * easing))
        archive.offer(start)
        steps = search_table(archive, Progress(), _MEMORY)
        try:
            while time.thread_time() < deadline:
                yield next(steps)
        except StopIteration as end:
            proved = end.value
        if not archive.has_rejected_finalist:
            break
    return (start[:0] if archive.designs is None else archive.designs.picks), proved


class Optimiser:
    """Finds the best design of one table after another: by `Stages` while that serves, or else by a `search`."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self.uses_stages = question.kind is GoalKind.LIFE_CYCLE and not question.evenness

    def best(self, evaluator: Evaluator, target: Target, own: Ints) -> Steps[tuple[Ints, bool]]:
        """As `search`. The best design regardless of the limits is the best of all, if it meets them."""
        if self.uses_stages:
            options, question = evaluator.options, self._question
            outlay, price = target.charge, target.price
            if outlay is None:
                outlay, price = question.summed(options.use, options.upkeep), question.price
            own_loss = outlay[own].sum() + price * evaluator.figures(own).unreliability[0]
            with suppress(TooManyError):
                picks = yield from Stages(evaluator, outlay, price, own_loss).best()
                if target.is_met(evaluator.figures(picks))[0]:
                    return picks, True
            self.uses_stages = False
        return (yield from search(evaluator, target, own))


class Rivals:
    """Finds the designs with the least loss *minus the loss to beat*. `proved` falls if a search is cut short.

    That difference is a sum over the subsystems plus a price on unreliability, so each variant is charged with its
    share, as its upkeep. With reliability as the goal and one scenario, a subsystem in series with the rest takes
    the difference in its log loss instead, and the search is the quicker one for the most reliable design.
    """

    def __init__(self, question: Question, design: DesignSet) -> None:
        self.proved, self.question, self.evaluator, self.own = True, question, design.evaluator, design.picks
        self._is_chance = question.kind is GoalKind.CHANCE
        system, options = self.evaluator.system, self.evaluator.options
        is_plain_series = self._is_chance and len(self.evaluator.weights) == 1 and system.kind == "series"
        self._in_log_losses = set(system.members if is_plain_series else ())
        # A rival that is more reliable than a design which meets the floor meets it too.
        self._floor = np.inf if self._is_chance else question.target.log_loss_limit
        shared = [goal.removeprefix(ENTROPY) for goal in question.evenness]
        self._limited = np.flatnonzero(question.target.limits < np.inf)
        self._shared = [at for at, name in enumerate(question.problem.resource_names) if name in shared]
        self._table = replace(options, upkeep=question.summed(options.use, options.upkeep))
        self._useful = np.arange(len(options))
        if not self._shared:
            groups = options.subsystem * (options.count.max() + 1) + options.count * (COUNT in shared)
            undominated = nondominated(np.array(self.keys(Variants.of(self._table))), groups)
            self._useful = np.union1d(undominated, self.own)
        self.optimiser = Optimiser(question)
        self._stages: Stages | None = None
        self.most_staged = _MOST_RISE * float(design.figures.loss(question.goal)[0])

    def best(self) -> Steps[tuple[Ints, bool]]:
        """As the data stand. Call it first: `Stages` is worth keeping only if it serves for this."""
        found = yield from self.optimiser.best(self.evaluator, self.question.target, self.own)
        if self.optimiser.uses_stages:
            self._stages = Stages(self.evaluator, self._table.upkeep, self.question.price, self.most_staged)
        return found

    def staged(self, subsystem: int) -> Steps[Ints]:
        """The best ways to build all else regardless of the limits, whatever this subsystem's figures; or none.

        They hold for losses up to `most_staged`.
        """
        if self._stages:
            with suppress(TooManyError):
                return (yield from self._stages.completions(subsystem))
        self._stages = None
        return self.own[:0]

    def completions(self, picks: Ints, subsystem: int) -> Completions:
        return Completions(self.question, self.evaluator, picks, subsystem)

    def neighbours(self, most: int) -> Ints:
        """The design with another option in one subsystem: those that add least to the loss, if there are many."""
        rows = np.setdiff1d(self._useful, self.own)
        rows = rows[np.argsort(self._added_loss(rows))[:most]]
        picks = np.repeat(self.own, len(rows), axis=0)
        picks[np.arange(len(rows)), self._table.subsystem[rows]] = rows
        return picks

    def charged(self, rows: Ints, variants: Variants, limits: Floats) -> Variants:
        """Variants of these rows as the search sees them, given the loss that each has to beat."""
        if self._table.subsystem[rows[0]] in self._in_log_losses:
            log_loss = variants.log_loss - log_loss_of(1 - limits, limits)[..., None]
            return replace(variants, log_loss=log_loss, upkeep=np.zeros(variants.upkeep.shape))
        return replace(variants, upkeep=self.question.summed(variants.use, variants.upkeep) - limits)

    def keys(self, charged: Variants) -> list[Floats]:
        """One option of a count can stand in for another if it has no more of any of these."""
        use = np.moveaxis(charged.use, -1, 0)
        log_loss_matters = self.question.price or self._floor < np.inf
        return [
            *(np.moveaxis(charged.log_loss, -1, 0) if log_loss_matters else ()),
            charged.upkeep,
            *(use[place] for place in self._limited),
            *(use[place] * sign for place in self._shared for sign in (1, -1)),
        ]

    def against(
        self, rows: Ints, variants: Variants, limits: Floats, known: Completions, searched: dict[float, bytes]
    ) -> Steps[Ints]:
        """Designs in which a variant of these rows may beat its limit. If there are none, no variant can.

        None does in the `known` completions, of which the design's own is the first. `searched` remembers the last
        search of each lot of variants, whose designs must be among the known.
        """
        own_row = self.own[:, known.subsystem]
        own = Variants.of(self.evaluator.options)[own_row]
        own_limit = to_beat(known[:1].loss(own)[0])
        in_log_losses = known.subsystem in self._in_log_losses
        lots = np.round(np.log10(np.abs(limits).clip(1e-300) / np.abs(own_limit).clip(1e-300)) / _DECADES)
        # With one loss to beat, the search is the quicker one for the most reliable design.
        is_steady = np.isclose(limits, own_limit, rtol=1e-13, atol=0) & self._is_chance & (not in_log_losses)
        lots[is_steady], limits = -np.inf, np.where(is_steady, own_limit, limits)
        is_linear = self.question.price and self._floor == np.inf and not self.question.evenness
        found = [self.own[:0]]
        for lot in np.unique(lots):
            some = lots == lot
            lot_rows, charged = rows[some], self.charged(rows, variants[some], limits[some])
            if is_linear and not in_log_losses and lot > -np.inf:
                sources, charged = enclosed(
                    charged, groups_of(np.vstack([lot_rows, *charged.use.T[self._limited]])), known
                )
                lot_rows = lot_rows[sources]
            # The design as it stands all but wins, which gives the search a bound from the start.
            if lot in (0, -np.inf):
                lot_rows = np.concatenate([own_row, lot_rows])
                charged = Variants.joined([self.charged(own_row, own, own_limit), charged])
            # While one lot brings rival after rival, another often stays as it was.
            contents = lot_rows.tobytes() + charged.columns.tobytes()
            if searched.get(lot) != contents:
                searched[lot] = contents
                found.append((yield from self.best_with(lot_rows, charged)))
        return np.vstack(found)

    def best_with(self, rows: Ints, charged: Variants) -> Steps[Ints]:
        """The best designs with one subsystem built from these variants of these `rows` of the table."""
        subsystem, owners = self._table.subsystem[rows[0]], self._table.subsystem[self._useful]
        before, after = self._useful[owners < subsystem], self._useful[owners > subsystem]
        least_log_loss = charged.log_loss.min() if subsystem in self._in_log_losses else 0
        charged = replace(
            charged, log_loss=charged.log_loss - least_log_loss, upkeep=charged.upkeep - charged.upkeep.min()
        )
        table = Options.joined([self._table[before], charged.put_in(self._table[rows]), self._table[after]])
        is_plain = self._is_chance and not table.upkeep.any()
        goals = (self.question.goal if is_plain else CHARGE, *self.question.evenness)
        target = Target(goals, self.question.target.limits, self._floor, table.upkeep, self.question.price)
        start = np.searchsorted(self._useful, self.own)
        start[:, subsystem] = len(before)
        start[:, subsystem + 1 :] += len(table) - len(self._useful)
        picks, proved = yield from search(Evaluator(self.evaluator.catalogue, table), target, start)
        self.proved &= proved
        return np.concatenate([before, rows, after])[picks]

    def _added_loss(self, rows: Ints) -> Floats:
        """To first order, if each row took the place of the design's own."""
        table, own = self._table, self.own[0]
        importance = self.evaluator.system.importance(table.log_loss[own]) * self.evaluator.weights
        subsystem = table.subsystem[rows]
        failing = ((table.log_loss[rows] - table.log_loss[own[subsystem]]) * importance[subsystem]).sum(
            axis=1
        )
        return np.abs(table.upkeep[rows] - table.upkeep[own[subsystem]] + self.question.price * failing)
