"""One exact search for a rival among many variants of a subsystem, each with its own loss to beat."""

import copy
import itertools
import math
import time
from dataclasses import replace

import numpy as np

from rapdesk.core.analysis.margins.question import Question
from rapdesk.core.analysis.margins.variants import Parts
from rapdesk.core.arrays import Floats, Ints, Steps
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import Options
from rapdesk.core.log_loss import log_loss_of
from rapdesk.core.model.problem import AVAILABILITY, COUNT, ENTROPY, LIFE_CYCLE_COST, Measure, Problem
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.plans import search_table
from rapdesk.core.solvers.interface import Progress

_SECONDS, _MEMORY = 2.0, 1 << 29


class Rivals:
    """Finds the designs with the least loss *minus the loss to beat*. `proved` falls if a search is cut short.

    That difference is a sum over the subsystems plus a price on unreliability, which is the form of a
    life-cycle cost. So the search is posed as one, with each option's share as its upkeep. With
    reliability as the goal and one scenario, a subsystem in series with the rest can take the difference in
    its log loss instead, and the search is the quicker one for the most reliable design.
    """

    def __init__(self, question: Question, evaluator: Evaluator) -> None:
        self.proved, self._question, self._evaluator = True, question, evaluator
        problem = question.problem
        self.is_linear = question.kind is Measure.CHANCE and len(evaluator.weights) == 1
        system = evaluator.system
        self._in_log_losses = set(system.members if self.is_linear and system.kind == "series" else ())
        self._log_loss_matters = bool(question.price or problem.floor)
        shared = [goal.removeprefix(ENTROPY) for goal in question.evenness]
        self._spent = [at for at, each in enumerate(problem.resources) if each.limit is not None]
        self._shared = [at for at, name in enumerate(problem.resource_names) if name in shared]
        options = evaluator.options
        self._table = replace(options, upkeep=question.summed(options.use, options.upkeep))
        self._rows = np.arange(len(options))
        if not self._shared:
            groups = options.subsystem * (options.count.max() + 1) + options.count * (COUNT in shared)
            self._rows = np.sort(nondominated(np.array(self.keys(Parts.of(self._table))), groups))

    def shifted(self, rows: Ints, parts: Parts, to_beat: Floats) -> Parts:
        """Variants of these rows as the search sees them. `to_beat` must broadcast against `parts.upkeep`."""
        if self._table.subsystem[rows[0]] in self._in_log_losses:
            log_loss = parts.log_loss - log_loss_of(1 - to_beat, to_beat)[..., None]
            return replace(parts, log_loss=log_loss, upkeep=np.zeros(parts.upkeep.shape))
        return replace(parts, upkeep=self._question.summed(parts.use, parts.upkeep) - to_beat)

    def keys(self, shifted: Parts) -> list[Floats]:
        """One option of a count can stand in for another if it has no more of any of these."""
        use = np.moveaxis(shifted.use, -1, 0)
        return [
            *(np.moveaxis(shifted.log_loss, -1, 0) if self._log_loss_matters else ()),
            shifted.upkeep,
            *(use[place] for place in self._spent),
            *(use[place] * sign for place in self._shared for sign in (1, -1)),
        ]

    def every_rest(self, subsystem: int, most: int) -> Ints | None:
        """Picks for every useful way to build the other subsystems, if there are at most so many."""
        choices = np.split(self._rows, np.flatnonzero(np.diff(self._table.subsystem[self._rows])) + 1)
        choices[subsystem] = choices[subsystem][:1]
        if math.prod(map(len, choices)) > most:
            return None
        return np.array(list(itertools.product(*(each.tolist() for each in choices))))

    def best(self, price_factor: float = 1) -> Steps[Ints]:
        """Picks for the problem as it stands, but for the price of unreliability: several with evenness."""
        return self._search(self._rows, self._table[self._rows], price_factor)

    def best_with(self, rows: Ints, shifted: Parts) -> Steps[Ints]:
        """Picks with one subsystem built from these variants of these `rows` of the table."""
        least_log_loss = shifted.log_loss.min() * (self._table.subsystem[rows[0]] in self._in_log_losses)
        variants = replace(
            self._table[rows],
            log_loss=shifted.log_loss - least_log_loss,
            use=shifted.use,
            upkeep=shifted.upkeep - shifted.upkeep.min(),
        )
        subsystem = self._table.subsystem[self._rows]
        before, after = (
            self._rows[subsystem < variants.subsystem[0]],
            self._rows[subsystem > variants.subsystem[0]],
        )
        table = Options.joined([self._table[before], variants, self._table[after]])
        return self._search(np.concatenate([before, rows, after]), table, 1)

    def _search(self, rows: Ints, table: Options, price_factor: float) -> Steps[Ints]:
        catalogue = copy.copy(self._evaluator.catalogue)
        catalogue.problem, catalogue.cost = self._posed(bool(table.upkeep.any()), price_factor), -1
        archive, deadline = Archive(Evaluator(catalogue, table)), time.thread_time() + _SECONDS
        steps, proved = search_table(archive, Progress(), _MEMORY), False
        try:
            while time.thread_time() < deadline:
                yield next(steps)
        except StopIteration as end:
            proved = end.value
        self.proved &= proved
        return (
            np.empty((0, len(catalogue.sizes)), dtype=np.intp)
            if archive.designs is None
            else rows[archive.designs.picks]
        )

    def _posed(self, has_upkeep: bool, price_factor: float) -> Problem:
        """Resources are renamed, so that none is taken for the purchase."""
        question, problem = self._question, self._question.problem
        names = {name: f"resource {place}" for place, name in enumerate(problem.resource_names)} | {
            COUNT: COUNT
        }
        evenness = (ENTROPY + names[goal.removeprefix(ENTROPY)] for goal in question.evenness)
        is_chance = question.kind is Measure.CHANCE
        changes = {
            "repairable": True,
            "objectives": (AVAILABILITY if is_chance and not has_upkeep else LIFE_CYCLE_COST, *evenness),
            "resources": tuple(
                each.model_copy(update={"name": names[each.name]}) for each in problem.resources
            ),
            "mission_time": 1.0,
            "downtime_cost": question.price * price_factor,
            # A rival that is more reliable than a design which meets the floor meets it too.
            "min_availability": 0 if is_chance else problem.floor,
        }
        return problem.model_copy(update=changes)
