"""Improving the best design by changing two subsystems at once, so that one can pay for the other."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, evenly
from rapdesk.core.log_loss import CERTAIN, unreliability_of
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.network.aim import Aim

# All pairs of this many options are judged in about 10 ms.
_MOST_OPTIONS = 700
_TRIED = 20


def exchange(criteria: Criteria, archive: Archive, rows: Ints, aim: Aim, spent: Floats) -> Steps[None]:
    """`rows` are the options worth trying, and `spent` is every option's share of the aim's amount."""
    rows = rows[evenly(len(rows), _MOST_OPTIONS)]
    owner, amounts = archive.evaluator.options.subsystem[rows], criteria.values[criteria.limited]
    while (best := archive.designs) is not None:
        picks = best.picks[0]
        failing = _failing_after(archive, picks, rows)
        fits = (owner[:, None] < owner) & (failing <= aim.most_failing)
        for amount, limit in zip(amounts, criteria.limits, strict=True):
            more = amount[rows] - amount[picks[owner]]
            fits &= more[:, None] <= limit - amount[picks].sum() - more
        first, second = np.nonzero(fits)
        loss = failing[first, second]
        if aim.spends:
            more = spent[rows] - spent[picks[owner]]
            loss = aim.downtime * loss + more[first] + more[second]
        chosen = np.argpartition(loss, _TRIED)[:_TRIED] if len(loss) > _TRIED else np.arange(len(loss))
        designs = np.tile(picks, (len(chosen), 1))
        for side in (first[chosen], second[chosen]):
            designs[np.arange(len(chosen)), owner[side]] = rows[side]
        archive.offer(designs)
        yield None
        if archive.designs is best:
            return


def _failing_after(archive: Archive, picks: Ints, rows: Ints) -> Floats:
    """U with each pair of `rows` put in. It is linear in each subsystem's chance, so two derivatives give it."""
    evaluator, size = archive.evaluator, len(picks)
    log_loss, owner = evaluator.options.log_loss, evaluator.options.subsystem[rows]
    # The design as it is, then with each subsystem in turn failed.
    cases = np.repeat(log_loss[picks][:, None], size + 1, axis=1)
    cases[range(size), range(1, size + 1)] = CERTAIN
    importance, fails = evaluator.system.importance(cases), unreliability_of(log_loss[picks])
    now = unreliability_of(evaluator.system.log_loss(cases[:, :1]))[0]
    failing = np.zeros((len(rows), len(rows)))
    for scenario, weight in enumerate(evaluator.weights):
        slope = importance[:, 0, scenario]
        joint = (importance[:, 1:, scenario] - slope[:, None]) / np.maximum(1 - fails[:, scenario], 1e-12)
        change = unreliability_of(log_loss[rows, scenario]) - fails[owner, scenario]
        alone = slope[owner] * change + now[scenario] / 2
        failing += weight * (alone[:, None] + alone + joint[owner][:, owner] * change[:, None] * change)
    return failing
