"""Best-first branch and bound over boxes of designs."""

import bisect

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches
from rapdesk.core.evaluation.diagram import TooIntricateError
from rapdesk.core.evaluation.gate import whole_diagram
from rapdesk.core.hazard import unreliability_of
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.goals import Amount, LifeCycle
from rapdesk.core.solvers.exact.modules import Module, subsystem_modules
from rapdesk.core.solvers.exact.network.aim import Aim
from rapdesk.core.solvers.exact.network.boxes import Boxes
from rapdesk.core.solvers.exact.network.exchanges import exchange
from rapdesk.core.solvers.exact.network.relaxation import Relaxation
from rapdesk.core.solvers.exact.network.tangents import LogUnreliability

# With fewer subsystems, or fewer designs, trying the options in order is the quicker way to a proof.
_FEWEST_SUBSYSTEMS, _FEWEST_DESIGNS = 13, 1e11
# Options in all, counting every subsystem as wide as the widest. Beyond this a step bounds too few boxes to pay.
_MOST_OPTIONS = 20_000
# Sized so that a batch takes about 20 ms.
_CELLS_AT_ONCE = 70_000
_STEPS, _FIRST_STEPS = 12, 40
_BUNDLE = 32
_MOST_BYTES = 300 << 20


def suits_relaxation(case: Case) -> bool:
    """One goal on a large structure that is no chain, where no logarithm is infinite and U cannot underflow."""
    criteria, options = case.criteria, case.archive.evaluator.options
    if not criteria.has_one_monotone_goal or criteria.worst or not criteria.hazard_matters or case.is_chain:
        return False
    designs = sum(np.log(len(module)) for module in case.tree.modules)
    if len(criteria.sizes) < _FEWEST_SUBSYSTEMS or designs < np.log(_FEWEST_DESIGNS):
        return False
    least, most = (extreme.reduceat(options.hazard, criteria.starts) for extreme in (np.minimum, np.maximum))
    return bool(
        len(criteria.sizes) * criteria.sizes.max() <= _MOST_OPTIONS
        and least.min() > 0
        and criteria.hazard_limit > 0
        and most.sum(axis=0).max() < 200
        and case.archive.evaluator.system.hazard(least[:, None]).min() > 1e-150
    )


def solve_network(case: Case) -> Steps[bool]:
    """Fill the archive, and return whether it is proved."""
    leaves = yield from subsystem_modules(case.criteria)
    try:
        search = _Search(case, leaves)
    except TooIntricateError:
        return False
    yield from search.run()
    return True


class _Search:
    def __init__(self, case: Case, leaves: list[Module]) -> None:
        criteria, evaluator = case.criteria, case.archive.evaluator
        self._case, self._goal = case, criteria.goals[0]
        order, diagram = whole_diagram(evaluator.system, len(leaves))
        self._back = np.argsort(order)
        options = np.arange(max(map(len, leaves)))
        # [subsystem, option]: rows of the table, the most reliable first, padded with the last.
        self._rows = np.array(
            [_by_reliability(leaves[at], case)[np.minimum(options, len(leaves[at]) - 1)] for at in order]
        )
        allowed = options < np.array([len(leaves[at]) for at in order])[:, None]
        values = criteria.values[:, self._rows].transpose(1, 0, 2)
        hazards = values[:, : criteria.scenarios]
        logs = np.stack([-hazards, np.log(unreliability_of(hazards))], axis=1)

        spent = [self._goal.row] if isinstance(self._goal, Amount | LifeCycle) else []
        amounts = values[:, [*spent, *criteria.limited]]
        # Amounts count from their least, in units of their usual range, so that prices start near their true size.
        least = amounts.min(axis=2)
        scale = np.ptp(amounts, axis=2).mean(axis=0)
        scale[scale == 0] = 1
        limits = (np.append([0.0] * len(spent), criteria.limits) - least.sum(axis=0)) / scale
        self._base, self._unit = (float(least[:, 0].sum()), float(scale[0])) if spent else (0.0, 1.0)
        self._spent: Floats = criteria.values[spent].sum(axis=0) / self._unit
        self._aim = Aim(
            spends=bool(spent),
            downtime=self._goal.price / self._unit if isinstance(self._goal, LifeCycle) else 0.0,
            most_failing=float(unreliability_of(np.array(criteria.hazard_limit))),
        )
        amounts = (amounts - least[..., None]) / scale[:, None]
        self._worst_loss = float(amounts[:, 0].max(axis=1).sum()) + self._aim.downtime + 1 if spent else 1.0
        failure = LogUnreliability(diagram, evaluator.weights)
        self._relaxation = Relaxation(failure, logs, amounts, limits, self._aim)
        self._whole = Boxes.whole(allowed, len(limits))
        self._batch = max(1, _CELLS_AT_ONCE // (allowed.size + failure.cells // 3))
        box_bytes = sum(column.nbytes for column in vars(self._whole).values())
        self._most_bundles = min(case.memory, _MOST_BYTES) // (box_bytes * _BUNDLE)

    def run(self) -> Steps[None]:
        archive, progress = self._case.archive, self._case.progress
        polished, steps = None, _FIRST_STEPS
        # Bundles of boxes, each sorted by bound. The most promising bundle is last.
        waiting = [self._whole]
        while waiting:
            if archive.designs is not polished:
                useful = self._rows[self._whole.allowed[..., 0]]
                yield from exchange(self._case.criteria, archive, useful, self._aim, self._spent)
                polished = archive.designs
            to_beat = self._to_beat()
            del waiting[: bisect.bisect_left(waiting, -to_beat, key=_promise)]
            if not waiting:
                return
            progress.raise_bound(self._base + self._unit * float(waiting[-1].bound[0]))
            # When memory runs short, the least promising go first, since they are soon done with.
            end = 0 if len(waiting) > self._most_bundles else -1
            taken = [waiting.pop(end)]
            while waiting and sum(map(len, taken)) < self._batch:
                taken.append(waiting.pop(end))
            boxes = Boxes.joined(taken)
            progress.evaluations += len(boxes)
            boxes, steps = self._relaxation.tightened(boxes, to_beat, steps), _STEPS
            if len(boxes):
                favourites, halves = self._relaxation.split(boxes)
                archive.offer(np.take_along_axis(self._rows, favourites, axis=1)[self._back].T)
                order = np.argsort(halves.bound, kind="stable")
                for bundle in batches(len(order), min(_BUNDLE, self._batch)):
                    bisect.insort(waiting, halves[order[bundle]], key=_promise)
            yield None

    def _to_beat(self) -> float:
        """Designs that equal the best are still looked at, since the archive prefers the most reliable of them."""
        figures = self._case.archive.figures
        if figures is None:
            return self._worst_loss
        return (float(figures.loss(self._goal.name)[0]) * (1 + EQUAL_TOLERANCE) - self._base) / self._unit


def _promise(bundle: Boxes) -> float:
    return -float(bundle.bound[0])


def _by_reliability(leaf: Module, case: Case) -> Ints:
    assert leaf.origin.rows is not None
    fails = unreliability_of(leaf.values[: case.criteria.scenarios])
    return leaf.origin.rows[np.argsort(np.log(fails).sum(axis=0), kind="stable")]
