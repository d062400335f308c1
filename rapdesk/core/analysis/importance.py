"""Importance measures: a design's weakest links."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.log_loss import CERTAIN, unreliability_of

# A chance of failure so small that the shortest cut sets decide.
_RARE = 1e-5
_MOST_PAIRED = 100


@dataclass(frozen=True)
class Importance:
    """One entry a subsystem.

    Birnbaum's is the rise in system reliability for each rise in the subsystem's. Criticality is the share
    of system failures in which the subsystem is down and mending it alone would restore the system.
    `common_cause` is the part of that share which the subsystem's shocks cause, and `waiting` the part that
    would go if no part had to be ordered; the two overlap. With repair, read availability and downtime.
    """

    birnbaum: Floats
    criticality: Floats
    common_cause: Floats
    waiting: Floats


def importance(design: Evaluation) -> Importance:
    log_losses, evaluator = design.options.log_loss, design.single.evaluator
    birnbaum, weights = evaluator.system.importance(log_losses), evaluator.weights
    # A subsystem that was left out is always down, but nothing in it fails.
    fails = np.where(design.options.count[:, None] > 0, unreliability_of(log_losses), 0)
    by_shocks = np.maximum(fails - unreliability_of(design.log_loss_without_shocks), 0)
    whole, shocks = ((birnbaum * each) @ weights / (design.unreliability or 1) for each in (fails, by_shocks))
    waiting = design.subsystem_waiting_for_parts / np.maximum(design.subsystem_unreliability, 1e-300)
    return Importance(birnbaum @ weights, whole, shocks, whole * waiting)


def backing_each_other(design: Evaluation, among: list[int]) -> list[int]:
    """Those of these subsystems, by number, that matter less once another of them is made perfect."""
    if len(among) < 2:
        return []
    system = design.single.evaluator.system
    log_losses = np.where(design.options.count > 0, _RARE, CERTAIN)[:, None]
    before = system.importance(log_losses)[:, 0]
    # One whose failure alone stops the system has no backup.
    backed = np.array([number for number in among if before[number] < 0.5], dtype=np.intp)[:_MOST_PAIRED]
    cases = np.repeat(log_losses, len(backed), axis=1)
    cases[backed, np.arange(len(backed))] = 0
    after = system.importance(cases)[backed] if len(backed) else cases[backed]
    relieved = after < before[backed, None] * (1 - 1e-6)
    return backed[relieved.any(axis=1)].tolist()  # type: ignore[no-any-return]
