"""Backups that are too many to evaluate. They wait with bounds on their figures, until a known option beats those."""

import math

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, equal_rows
from rapdesk.core.evaluation.builds import Builds
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.dominance import nondominated, unwitnessed
from rapdesk.core.evaluation.options import Options, evaluated
from rapdesk.core.model.problem import COUNT, ENTROPY, LIFE_CYCLE_COST
from rapdesk.core.strategies.backup import line_ups

_STATES_AT_ONCE = 30_000
_AGEING_AT_ONCE = 256
# A backup whose bounds nothing beats is likelier to be useful, and goes before others that take this much less effort.
_HEAD_START = 8
_PASSES = 3


class Pending:
    """`options` has all that is evaluated. `bounds` has the other backups, of which ever fewer wait."""

    def __init__(self, catalogue: Catalogue, options: Options, bounds: Options) -> None:
        self._catalogue, self.options, self.bounds = catalogue, options, bounds
        self._keys = keys_of(catalogue, bounds)
        self._waiting = {number: rows for (number,), rows in equal_rows(bounds.subsystem[:, None])}
        self.effort = _effort_of(catalogue, bounds)

    def __len__(self) -> int:
        return sum(map(len, self._waiting.values()))

    def leaders(self) -> Ints:
        """The waiting rows whose bounds no other's beat. They stand for all that wait."""
        return np.concatenate([rows[undominated(self._keys[:, rows])] for rows in self._waiting.values()])

    def evaluate(self, rows: Ints) -> Steps[Options]:
        """The true figures of these rows of `bounds`. They wait no longer, and nor do any that they beat."""
        found = yield from evaluated_backups(self._catalogue, self.bounds[rows])
        self.options, keys = Options.joined([self.options, found]), keys_of(self._catalogue, found)
        for (number,), own in equal_rows(found.subsystem[:, None]):
            waiting = np.setdiff1d(self._waiting[number], rows[own], assume_unique=True)
            self._waiting[number] = waiting[unbeaten(self._keys[:, waiting], keys[:, own])]
        return found

    def work_off(self, effort: float) -> Steps[None]:
        """Evaluate waiting backups, the quickest first, for about this much effort."""
        for _ in range(_PASSES):
            if not len(self):
                return
            turn, waiting = self.effort.copy(), np.concatenate(list(self._waiting.values()))
            turn[self.leaders()] /= _HEAD_START
            waiting = waiting[np.argsort(turn[waiting], kind="stable")]
            affordable = np.searchsorted(self.effort[waiting].cumsum(), effort / _PASSES)
            yield from self.evaluate(waiting[: affordable + 1])


def evaluated_backups(catalogue: Catalogue, builds: Builds) -> Steps[Options]:
    """Mixes with equal counts share the form of their chain, and ageing mixes of one subsystem their sums."""
    if any(catalogue.units.ageing()):
        groups = [(rows, _AGEING_AT_ONCE) for _, rows in equal_rows(builds.subsystem[:, None])]
    else:
        groups = [
            (rows, _STATES_AT_ONCE // math.prod(count + 1 for count in full))
            for full, rows, _ in line_ups(builds.mix)
        ]
    together = [rows[batch] for rows, size in groups for batch in batches(len(rows), size)]
    tables = []
    for rows in together:
        tables.append(evaluated(catalogue, builds[rows]))
        yield None
    return Options.joined(tables)[np.argsort(np.concatenate(together))]


def keys_of(catalogue: Catalogue, options: Options) -> Floats:
    """What matters to the problem's own goals and limits, as [figure, option]. Less is better."""
    problem = catalogue.problem
    keys = list(options.log_loss.T)
    for (name, limit), use in zip(problem.summed_limits.items(), options.use.T, strict=True):
        if limit is not None or name in problem.objectives:
            keys.append(use)
    if problem.repairable and LIFE_CYCLE_COST in problem.objectives:
        keys.append(catalogue.outlay(options))
    if ENTROPY + COUNT in problem.objectives:
        keys += [options.count, -options.count]
    return np.array(keys, dtype=float)


def undominated(keys: Floats) -> Ints:
    """As `nondominated`, which takes far longer for each key. Loads often make no difference, and repeat a key."""
    keys = keys[np.append(True, (keys[1:] != keys[:-1]).any(axis=1))]
    if len(keys) < 4 or keys.shape[1] < 2:
        return nondominated(keys)
    rows = unwitnessed(keys, keys[0], keys[-2:])
    return rows[nondominated(keys[:, rows])]


def unbeaten(keys: Floats, rivals: Floats) -> Ints:
    """The columns of `keys` that are better than each column of `rivals` in some way."""
    rows, rivals = np.arange(keys.shape[1]), rivals[:, undominated(rivals)]
    # The most reliable rivals beat the most.
    for rival in rivals.T[np.argsort(rivals[0])]:
        kept = (keys < rival[:, None]).any(axis=0)
        if not kept.all():
            rows, keys = rows[kept], keys.compress(kept, axis=1)
    return rows


def _effort_of(catalogue: Catalogue, backups: Builds) -> Floats:
    """Roughly, in states of a Markov chain."""
    problem = catalogue.problem
    has_chain = np.array([problem.repairable or each.common_cause > 0 for each in problem.subsystems])
    return np.where(has_chain[backups.subsystem], (backups.mix + 1.0).prod(axis=1), backups.count)
