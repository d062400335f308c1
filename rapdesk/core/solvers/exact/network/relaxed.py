"""A case in the relaxation's terms, and one step of branch and bound on it."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.evaluation.gate import whole_diagram
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.modules import Module
from rapdesk.core.solvers.exact.network.aim import Aim
from rapdesk.core.solvers.exact.network.boxes import Boxes
from rapdesk.core.solvers.exact.network.mirror_descent import MirrorDescent
from rapdesk.core.solvers.exact.network.tangents import LogUnreliability

# With fewer subsystems, or fewer designs, trying the options in order is the quicker way to a proof.
_FEWEST_SUBSYSTEMS, _FEWEST_DESIGNS = 13, 1e11
# Options in all, counting every subsystem as wide as the widest. Beyond this a step bounds too few boxes to pay.
_MOST_OPTIONS = 20_000
# Sized so that a batch takes about 20 ms.
_CELLS_AT_ONCE = 70_000
# Steps of descent for a box. It starts from its parent's blend, so a few are enough.
_STEPS = 12


def can_relax(case: Case) -> bool:
    """A large structure that is no chain, where no logarithm is infinite and U cannot underflow."""
    criteria, options = case.criteria, case.archive.evaluator.options
    if criteria.worst or not criteria.log_loss_matters or case.is_chain:
        return False
    designs = sum(np.log(len(module)) for module in case.tree.modules)
    if len(criteria.sizes) < _FEWEST_SUBSYSTEMS or designs < np.log(_FEWEST_DESIGNS):
        return False
    least, most = (
        extreme.reduceat(options.log_loss, criteria.starts) for extreme in (np.minimum, np.maximum)
    )
    return bool(
        len(criteria.sizes) * criteria.sizes.max() <= _MOST_OPTIONS
        and least.min() > 0
        and criteria.log_loss_limit > 0
        and most.sum(axis=0).max() < 200
        and case.archive.evaluator.system.log_loss(least[:, None]).min() > 1e-150
    )


class Relaxed:
    """The first amount is the criteria's row `first`, if one is given. The limited amounts follow.

    Amounts count from their least, in units of their usual range, so that prices start near their true size:
    a total of the first is `base` + `unit` × its amount here. `downtime` is None unless the aim is to spend least.
    """

    def __init__(self, case: Case, leaves: list[Module], first: int | None, downtime: float | None) -> None:
        criteria, evaluator = case.criteria, case.archive.evaluator
        self._case = case
        order, diagram = whole_diagram(evaluator.system, len(leaves))
        self._back = np.argsort(order)
        options, sizes = np.arange(max(map(len, leaves))), np.array([len(leaves[at]) for at in order])
        # [subsystem, option]: rows of the table, the most reliable first, padded with the last.
        self._rows = np.array(
            [_by_reliability(leaves[at], criteria.scenarios).take(options, mode="clip") for at in order]
        )
        allowed = options < sizes[:, None]
        self.useful_rows = self._rows[allowed]
        values = criteria.values[:, self._rows].transpose(1, 0, 2)
        log_losses = values[:, : criteria.scenarios]
        logs = np.stack([-log_losses, np.log(unreliability_of(log_losses))], axis=1)

        limits = dict(zip(criteria.limited.tolist(), criteria.limits, strict=True))
        rows = list(limits) if first is None else [first, *limits]
        amounts = values[:, rows]
        least, most = amounts.min(axis=2), amounts.max(axis=2)
        scale = (most - least).mean(axis=0)
        scale[scale == 0] = 1
        highest = np.minimum([limits.get(row, np.inf) for row in rows], most.sum(axis=0) * (1 + 1e-9))
        self.base, self.unit = (0.0, 1.0) if first is None else (float(least[:, 0].sum()), float(scale[0]))
        self.whole = Boxes.whole(allowed, (highest - least.sum(axis=0)) / scale)
        self.aim = Aim(
            spends=downtime is not None,
            downtime=(downtime or 0) / self.unit,
            most_failing=float(unreliability_of(np.array(criteria.log_loss_limit))),
        )
        failure = LogUnreliability(diagram, evaluator.weights)
        self._descent = MirrorDescent(failure, logs, (amounts - least[..., None]) / scale[:, None], self.aim)
        self.batch = max(1, _CELLS_AT_ONCE // (allowed.size + failure.cells // 3))

    def branched(self, boxes: Boxes, to_beat: Floats | float) -> Boxes:
        """The halves of the boxes that may still match `to_beat`. Their favourite designs go to the archive."""
        self._case.progress.evaluations += len(boxes)
        boxes.to_beat[:] = to_beat
        boxes = self._descent.tightened(boxes, _STEPS)
        if not len(boxes):
            return boxes
        favourites, halves = self._descent.split(boxes)
        self._case.archive.offer(np.take_along_axis(self._rows, favourites, axis=1)[self._back].T)
        return halves


def _by_reliability(leaf: Module, scenarios: int) -> Ints:
    assert leaf.origin.rows is not None
    fails = unreliability_of(leaf.values[:scenarios])
    return leaf.origin.rows[np.argsort(np.log(fails).sum(axis=0), kind="stable")]
