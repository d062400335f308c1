"""The quantities that a partial design must carry, and which way each is better."""

from functools import cached_property

import numpy as np

from rapdesk.core.arrays import Floats, Ints, starts_of
from rapdesk.core.evaluation.dominance import groups_of, nondominated, sieve, unwitnessed
from rapdesk.core.evaluation.entropy import concentration
from rapdesk.core.model.problem import COUNT, ENTROPY, GoalKind
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.goals import Amount, Chance, Evenness, Goal, LifeCycle
from rapdesk.core.solvers.target import CHARGE

# With more keys than this, exact dominance takes about ten times as long a point.
_MOST_QUICK_KEYS = 4
# The share by which each subsystem can move a total: by the order of adding, and by the last bits in a comparison.
_ROUNDING = 1e-14


class Criteria:
    """Lays out `values`: one column a partial design, one row a quantity.

    The rows are the log loss in each scenario, the amounts that matter (resources, the unit count), Σ x ln x for
    each entropy objective, and the outlay for life-cycle cost. All but the log losses add up in any structure.

    The limits and the floor are eased by the rounding of a total, so that a search drops nothing that the archive
    would accept. If `strict`, they are tightened by as much, so that the archive accepts all that a search keeps.
    """

    def __init__(self, archive: Archive, strict: bool = False) -> None:
        evaluator, target, worst = archive.evaluator, archive.target, archive.worst
        problem, options = evaluator.problem, evaluator.options
        self.problem, self.target, self.worst = problem, target, worst
        self._system = evaluator.system
        self.scenarios = options.log_loss.shape[1]
        easing = 1 + (-_ROUNDING if strict else _ROUNDING) * len(problem.subsystems)
        self.log_loss_limit = target.log_loss_limit * easing
        self.sizes = np.bincount(options.subsystem, minlength=len(problem.subsystems))
        self.starts = starts_of(self.sizes)
        amounts = dict(zip([*problem.summed_names, COUNT], [*options.use.T, options.count], strict=True))
        limits = dict(zip(amounts, [*target.limits * easing, np.inf], strict=True))
        binding = [
            name for name in amounts if np.maximum.reduceat(amounts[name], self.starts).sum() > limits[name]
        ]
        wanted = {*binding, *(objective.removeprefix(ENTROPY) for objective in target.objectives)}
        rows = {name: amount for name, amount in amounts.items() if name in wanted}
        for objective in target.objectives:
            if target.charge is not None and objective == CHARGE:
                rows[objective] = target.charge
            elif problem.kind_of(objective) is GoalKind.ENTROPY:
                rows[objective] = concentration(amounts[objective.removeprefix(ENTROPY)] * 1.0)
            elif problem.kind_of(objective) is GoalKind.LIFE_CYCLE:
                rows[objective] = evaluator.catalogue.outlay(options)
        self.row = {name: self.scenarios + place for place, name in enumerate(rows)}
        self.values = np.vstack([options.log_loss.T, *rows.values()])
        self.chance = Chance(problem.main_measure, 1, len(self.values), evaluator.weights)
        self.goals = [self._goal(objective) for objective in target.objectives]
        self.limited = np.array([self.row[name] for name in binding], dtype=np.intp)
        self.limits = np.array([limits[name] for name in binding])
        # What the limits leave once every subsystem has its least.
        self.least = np.minimum.reduceat(self.values, self.starts, axis=1)
        self.slack = self.limits - self.least[self.limited].sum(axis=1)

        less, more = np.zeros((2, len(self.values)), dtype=bool)
        less[self.limited] = True
        less[: self.scenarios] = self.has_floor
        for goal in self.goals:
            (more if worst else less)[goal.rising] = True
            less[goal.wavering] = more[goal.wavering] = True
        self.log_loss_matters = bool(less[0] or more[0])
        # A quantity wanted both ways must match exactly for one partial design to replace another.
        self.matched, self.ranked = np.flatnonzero(less & more), np.flatnonzero(less ^ more)
        self._signs = np.where(less, 1.0, -1.0)[self.ranked, None]
        self.less_is_better = bool(less.all() and not more.any())

    @cached_property
    def ideal(self) -> Floats:
        """The totals with every subsystem at its own best in each row. No design has less in any."""
        totals = self.least.sum(axis=1)
        totals[: self.scenarios] = self._system.log_loss(self.least[: self.scenarios].T[:, None])[0]
        return totals

    @property
    def has_floor(self) -> bool:
        return self.log_loss_limit < np.inf

    @property
    def has_one_monotone_goal(self) -> bool:
        return len(self.goals) == 1 and not self.goals[0].wavering

    def affordable(self, candidates: int) -> int:
        """How many of these candidates can be merged in the time that this many would take if they could be sieved."""
        return candidates if self.can_sieve else candidates // 5

    @property
    def can_sieve(self) -> bool:
        """Whether dominance is quick, and drops most partial designs."""
        return not len(self.matched) and len(self.ranked) <= _MOST_QUICK_KEYS

    def keys(self, values: Floats) -> Floats:
        return values if self.less_is_better else values[self.ranked] * self._signs

    def undominated(self, values: Floats) -> Ints:
        """The partial designs that no other can replace in every completion."""
        groups = groups_of(values[self.matched]) if len(self.matched) else None
        return nondominated(self.keys(values), groups)

    def mostly_undominated(self, values: Floats) -> Ints:
        """`undominated`, or a little more where that would take far longer than carrying the rest."""
        if len(self.ranked) + len(self.matched) <= _MOST_QUICK_KEYS or values.shape[1] < 2:
            return self.undominated(values)
        keys, log_losses = self.keys(values), int((self.ranked < self.scenarios).sum())
        groups = groups_of(values[self.matched]) if len(self.matched) else None
        merit = self.chance.weights @ keys[:log_losses] if log_losses else keys.sum(axis=0)
        return unwitnessed(keys, merit, keys[log_losses:][:2], groups)

    def likely_undominated(self, values: Floats) -> Ints:
        """A superset of `undominated`, in linear time where that is possible."""
        if self.can_sieve and len(self.ranked) > 1 and values.shape[1] > 1000:
            return sieve(self.keys(values))
        return self.mostly_undominated(values)

    def losses(self, values: Floats) -> Floats:
        """The objectives of whole designs, less being better, with reliability as log loss."""
        return np.array([goal.loss(values) for goal in self.goals])

    def feasible(self, values: Floats) -> Ints:
        """The whole designs within the limits and the floor."""
        fits = (values[self.limited] <= self.limits[:, None]).all(axis=0)
        if self.has_floor:
            fits &= self.chance.log_loss(values) <= self.log_loss_limit
        return np.flatnonzero(fits)

    def finalists(self, values: Floats) -> Ints:
        """Among whole designs, the feasible ones that may be best."""
        rows = self.feasible(values)
        losses = self.losses(values[:, rows])
        if len(losses) > 1 or not len(rows):
            return rows[nondominated(losses)]
        tied = rows[losses[0] <= losses.min() + 1e-12 * abs(losses.min())]
        return tied[np.argsort(self.chance.log_loss(values[:, tied]), kind="stable")[:50]]

    def _goal(self, objective: str) -> Goal:
        problem, common = self.problem, (objective, -1 if self.worst else 1, len(self.values))
        if objective == CHARGE:
            return LifeCycle(*common, self.row[objective], self.target.price, self.chance)
        match problem.kind_of(objective):
            case GoalKind.CHANCE:
                return Chance(*common, self.chance.weights)
            case GoalKind.LIFE_CYCLE:
                return LifeCycle(*common, self.row[objective], problem.downtime_price, self.chance)
            case GoalKind.ENTROPY:
                nat = 1 / np.log(10) if problem.entropy_base == "10" else 1.0
                rows = self.row[objective], self.row[objective.removeprefix(ENTROPY)]
                return Evenness(*common, *rows, nat * np.log(len(self.sizes)), nat)
        return Amount(*common, self.row[objective])
