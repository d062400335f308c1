"""How often repaired designs go down, and the figures that follow from that."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, batches, equal_rows
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import MIXED
from rapdesk.core.strategies import BY_NUMBER

_CELLS_AT_ONCE = 200_000


@dataclass(frozen=True)
class RepairFigures:
    """Of one design. Frequencies are per unit of time, and costs are over the service life."""

    failure_frequency: float
    mean_down_time: float  # 0 if there are no outages
    purchase: float
    upkeep: float
    downtime: float
    life_cycle_cost: float
    subsystem_outages: Floats


def option_outages(evaluator: Evaluator) -> Floats:
    """The rate at which each option goes from up to down, as [option, scenario]."""
    catalogue, options, repairs = evaluator.catalogue, evaluator.options, evaluator.catalogue.repairs
    assert repairs is not None
    outages, single = np.empty(options.log_loss.shape), options.kind != MIXED
    kind, strategy, count = options.kind[single], options.strategy[single], options.count[single]
    outages[single] = repairs.single_type(catalogue.needed[kind], kind, strategy, count).outages
    ordered = np.array([each.in_order for each in BY_NUMBER])[options.strategy]
    if ordered.any():
        first = catalogue.starts[options.subsystem[ordered]]
        outages[ordered] = repairs.in_order(first, options.mix[ordered], len(catalogue.loads)).outages
    mixed = np.flatnonzero(~single & ~ordered)
    for (number,), rows in equal_rows(options.subsystem[mixed, None]):
        kinds, (types,) = catalogue.kinds(number), catalogue.mixed_units(number)
        counts = options.mix[mixed[rows], : len(kinds)]
        outages[mixed[rows]] = repairs.mixed(kinds, types, counts, outages=True).outages
    return outages


def failure_frequency(evaluator: Evaluator, picks: Ints, outages: Floats) -> Floats:
    """Each design's outages per unit of time: a subsystem's count as far as the system then depends on it."""
    frequency = np.empty(len(picks))
    for batch in batches(len(picks), _CELLS_AT_ONCE // picks.shape[1]):
        importance = evaluator.system.importance(evaluator.options.log_loss[picks[batch].T])
        frequency[batch] = (importance * outages[picks[batch].T]).sum(axis=0) @ evaluator.weights
    return frequency
