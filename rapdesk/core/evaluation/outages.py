"""How often repaired designs go down, and the figures that follow from that."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, batches
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.repair.availability import LongRunAvailability

_CELLS_AT_ONCE = 200_000


@dataclass(frozen=True)
class RepairFigures:
    """Of one design. Frequencies are per unit of time, and costs are present values over the service life."""

    failure_frequency: float
    mean_down_time: float  # 0 if there are no outages
    purchase: float
    upkeep: float  # the sum of the next five
    repairs: float
    running: float
    holding: float
    tests: float
    trips: float
    downtime: float
    life_cycle_cost: float
    subsystem_outages: Floats


def long_run_formulas(evaluator: Evaluator) -> LongRunAvailability:
    formulas = evaluator.catalogue.formulas
    assert isinstance(formulas, LongRunAvailability)
    return formulas


def option_outages(evaluator: Evaluator) -> Floats:
    """The rate at which each option goes from up to down, as [option, scenario]."""
    return long_run_formulas(evaluator).long_run(evaluator.options).outages


def failure_frequency(evaluator: Evaluator, picks: Ints, outages: Floats) -> Floats:
    """Each design's outages per unit of time: a subsystem's count as far as the system then depends on it."""
    frequency = np.empty(len(picks))
    for batch in batches(len(picks), _CELLS_AT_ONCE // picks.shape[1]):
        importance = evaluator.system.importance(evaluator.options.log_loss[picks[batch].T])
        frequency[batch] = (importance * outages[picks[batch].T]).sum(axis=0) @ evaluator.weights
    return frequency
