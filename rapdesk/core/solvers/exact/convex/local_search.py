"""From blends to good designs, by changing one subsystem at a time.

For a front this is Pareto local search (Paquete, Chiarandini and Stützle, 2004). A design is a row of picks.
"""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, evenly
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.convex.epsilon_constraint import Objectives

# How many neighbours one move looks at, and how many moves follow one another.
_WALKED, _WALK_MOVES = 60_000, 3
_EXPLORED, _FRONT_MOVES = 300_000, 4
_BEAM, _BEAM_MOVES = 60_000, 5
# However many neighbours each has, a move starts from no more designs than this.
_WIDEST_BEAM = 60
# A beam is sent after each new best design, and otherwise only once in this many calls.
_BEAM_EVERY = 2


class LocalSearch:
    """A *neighbour* of a design has another undominated option in one subsystem. All are evaluated at once."""

    def __init__(self, case: Case, objectives: Objectives) -> None:
        # Imported late, like the rest of SciPy, so that the window opens without it.
        from scipy.sparse import csr_array

        self._criteria, self._archive, self._objectives = case.criteria, case.archive, objectives
        self._options = np.concatenate([leaf.origin.rows for leaf in case.leaves])
        self._owner = np.repeat(np.arange(len(case.leaves)), [len(leaf) for leaf in case.leaves])
        self._log_loss = case.criteria.values[: case.criteria.scenarios].T
        self._amounts = objectives.totals_of(case.criteria.values)
        terms = np.column_stack([unreliability_of(self._log_loss[self._options]), np.ones(len(self._owner))])
        places = self._owner[:, None] * terms.shape[1] + np.arange(terms.shape[1])
        self._terms = csr_array((terms.ravel(), places.ravel(), np.arange(0, terms.size + 1, terms.shape[1])))
        self._calls = 0
        self._unexplored = np.empty((0, len(case.leaves)), dtype=np.intp)
        if case.archive.designs is not None:
            self._unexplored = case.archive.designs.picks

    def improve(self, designs: Ints, prices: Floats) -> Steps[None]:
        """Offer the archive good designs near these, which come the most promising first, each with its prices."""
        before = self._archive.designs
        some = evenly(len(designs), max(2, _WALKED // len(self._options)))
        ends = self._walk(designs[some], prices[some])
        yield None
        if self._objectives.is_front:
            yield from self._explore_front()
        elif self._archive.designs is None:
            yield from self._beam_search(ends, prices[0])
        elif self._archive.designs is not before or self._calls % _BEAM_EVERY == 0:
            yield from self._beam_search(np.vstack([ends, self._archive.designs.picks]), prices[0])
        self._calls += 1

    def _walk(self, designs: Ints, prices: Floats) -> Ints:
        """Move each design to the neighbour with the least Lagrangian, while that shows anything useful."""
        for move in range(_WALK_MOVES):
            failing, amounts = self._neighbours(designs)
            if not self._offer(designs, failing, amounts) and move:
                break
            merits = np.log(failing) + np.einsum("aod,da->od", amounts, prices)
            designs = self._changed(designs, merits.argmin(axis=0), np.arange(len(designs)))
        return designs

    def _explore_front(self) -> Steps[None]:
        """Try the neighbours of the designs that have joined the front. What the last move finds is left for later."""
        for _ in range(_FRONT_MOVES):
            designs, self._unexplored = self._unexplored, self._unexplored[:0]
            if not len(designs):
                return
            designs = designs[evenly(len(designs), max(2, _EXPLORED // len(self._options)))]
            self._offer(designs, *self._neighbours(designs))
            yield None

    def _beam_search(self, designs: Ints, prices: Floats) -> Steps[None]:
        """Follow the best few neighbours, feasible or not, so that one change can pay for another."""
        width = min(_WIDEST_BEAM, max(2, _BEAM // len(self._options)))
        for _ in range(_BEAM_MOVES):
            failing, amounts = self._neighbours(designs)
            self._offer(designs, failing, amounts)
            merits = self._objectives.merits(failing, amounts, prices).ravel()
            most = min(3 * width, len(merits))
            best = np.argpartition(merits, most - 1)[:most]
            # One design is reached in many ways, and then has the same merit.
            best = best[np.unique(merits[best].astype(np.float32), return_index=True)[1][:width]]
            designs = self._changed(designs, *np.divmod(best, len(designs)))
            yield None

    def _neighbours(self, designs: Ints) -> tuple[Floats, Floats]:
        """U as [option, design] and the amounts as [amount, option, design], with each option put into each design."""
        system, weights = self._archive.evaluator.system, self._criteria.chance.weights
        log_loss = self._log_loss[designs.T]
        # U is linear in each subsystem's chance of failure, with its importance as the slope.
        slopes = system.importance(log_loss) * weights
        failing = unreliability_of(system.log_loss(log_loss)) @ weights
        others = failing - np.einsum("mds,mds->md", slopes, unreliability_of(log_loss))
        factors = np.concatenate([slopes.transpose(0, 2, 1), others[:, None]], axis=1)
        own = self._amounts[:, designs.T]
        amounts = (own.sum(axis=1, keepdims=True) - own).take(self._owner, axis=1)
        amounts += self._amounts[:, self._options, None]
        return np.maximum(self._terms @ factors.reshape(-1, len(designs)), 1e-300), amounts

    def _offer(self, designs: Ints, failing: Floats, amounts: Floats) -> bool:
        useful, losses = self._objectives.useful(failing.ravel(), amounts.reshape(len(amounts), -1))
        found = self._changed(designs, *np.divmod(useful[nondominated(losses)], len(designs)))
        self._archive.offer(found)
        if self._objectives.is_front:
            self._unexplored = np.vstack([self._unexplored, found])
        return bool(len(found))

    def _changed(self, designs: Ints, option: Ints, design: Ints) -> Ints:
        changed = designs[design]
        changed[np.arange(len(design)), self._owner[option]] = self._options[option]
        return changed
