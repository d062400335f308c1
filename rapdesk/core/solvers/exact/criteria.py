"""The quantities that a partial design must carry, and which way each is better."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, starts_of
from rapdesk.core.evaluation.dominance import groups_of, nondominated, sieve
from rapdesk.core.evaluation.entropy import concentration, entropy_of
from rapdesk.core.evaluation.evaluator import Evaluator, hazard_limit
from rapdesk.core.evaluation.hazard import crisp
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.model.problem import COUNT, ENTROPY, RELIABILITY


class Criteria:
    """Lays out `values`: one column a partial design, one row a quantity.

    The rows are the hazard at each corner, the amounts that matter (resources, the unit count), and
    Σ x ln x for each entropy objective. All but the hazards add up in any structure.
    """

    def __init__(self, evaluator: Evaluator, worst: bool) -> None:
        problem, options = evaluator.problem, evaluator.options
        self.problem, self.worst = problem, worst
        self.corners = options.hazard.shape[1]
        self.hazard_limit = hazard_limit(problem)
        self.sizes = np.bincount(options.subsystem, minlength=len(problem.subsystems))
        self.starts = starts_of(self.sizes)
        amounts = dict(zip([*problem.resource_names, COUNT], [*options.use.T, options.count], strict=True))
        limits = dict(zip(amounts, [*resource_limits(problem), np.inf], strict=True))
        binding = [
            name for name in amounts if np.maximum.reduceat(amounts[name], self.starts).sum() > limits[name]
        ]
        shared = [each.removeprefix(ENTROPY) for each in problem.objectives if each.startswith(ENTROPY)]
        names = [name for name in amounts if name in (*binding, *shared, *problem.objectives)]
        self.row = {
            name: self.corners + place for place, name in enumerate([*names, *(ENTROPY + n for n in shared)])
        }
        self.values = np.vstack(
            [
                options.hazard.T,
                *(amounts[name] for name in names),
                *(concentration(amounts[n] * 1.0) for n in shared),
            ]
        )
        self.limited = np.array([self.row[name] for name in binding], dtype=np.intp)
        self.limits = np.array([limits[name] for name in binding])
        # What the limits leave once every subsystem has its least.
        self.least = np.minimum.reduceat(self.values, self.starts, axis=1)
        self.slack = self.limits - self.least[self.limited].sum(axis=1)

        less, more = np.zeros((2, len(self.values)), dtype=bool)
        less[self.limited] = True
        less[: self.corners] = np.isfinite(self.hazard_limit)
        for objective in problem.objectives:
            rows = slice(self.corners) if objective == RELIABILITY else self.row[objective]
            (more if worst else less)[rows] = True
        for name in shared:
            less[self.row[name]] = more[self.row[name]] = True
        self.hazard_matters = bool(less[0] or more[0])
        # A quantity wanted both ways must match exactly for one partial design to replace another.
        self._matched, self._ranked = np.flatnonzero(less & more), np.flatnonzero(less ^ more)
        self._signs = np.where(less, 1.0, -1.0)[self._ranked, None]
        self._all_less = bool(less.all() and not more.any())

    def keys(self, values: Floats) -> Floats:
        return values if self._all_less else values[self._ranked] * self._signs

    def undominated(self, values: Floats) -> Ints:
        """The partial designs that no other can replace in every completion."""
        groups = groups_of(values[self._matched]) if len(self._matched) else None
        return nondominated(self.keys(values), groups)

    def likely_undominated(self, values: Floats) -> Ints:
        """A superset of `undominated`, in linear time where that is possible."""
        if not len(self._matched) and 2 <= len(self._ranked) <= 4 and values.shape[1] > 1000:
            return sieve(self.keys(values))
        return self.undominated(values)

    def losses(self, values: Floats) -> Floats:
        """The objectives of whole designs, less being better, with reliability as hazard."""
        rows = []
        for objective in self.problem.objectives:
            if objective == RELIABILITY:
                rows.append(crisp(values[: self.corners].T))
            elif objective.startswith(ENTROPY):
                total = values[self.row[objective.removeprefix(ENTROPY)]]
                rows.append(-entropy_of(total, values[self.row[objective]], "e"))
            else:
                rows.append(values[self.row[objective]])
        return -np.array(rows) if self.worst else np.array(rows)

    def finalists(self, values: Floats) -> Ints:
        """Among whole designs, the feasible ones that may be best."""
        hazard = crisp(values[: self.corners].T)
        rows = np.flatnonzero(
            (values[self.limited] <= self.limits[:, None]).all(axis=0) & (hazard <= self.hazard_limit)
        )
        losses = self.losses(values[:, rows])
        if len(losses) > 1 or not len(rows):
            return rows[nondominated(losses)]
        tied = rows[losses[0] <= losses.min() + 1e-12 * abs(losses.min())]
        return tied[np.argsort(hazard[tied], kind="stable")[:50]]
