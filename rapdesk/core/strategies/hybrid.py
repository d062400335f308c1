"""Several units run; when the last has failed, cold spares take over one at a time."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.strategies.standby import standby
from rapdesk.core.strategies.strategy import Conditions, Strategy
from rapdesk.core.strategies.units import Units


class Hybrid(Strategy):
    name = "hybrid"
    title = "hybrid"
    summary = "Several units run; when all have failed, cold spares take over"
    formula = (
        "The stated units run together. When the last has failed, cold spares take over one at a time. "
        "R = Σ P(j) s(j), where P(0) is the chance that a first unit runs at t, and P(j) that the jth spare does."
    )
    spares = "cold"
    chooses_running = True
    repairable = False

    def counts(self, required: int, most: int) -> range:
        return range(3, most + 1)

    def running(self, count: int, required: int, chosen: int | None = None) -> int:
        return chosen or 2

    def refusal(self, conditions: Conditions) -> str | None:
        if conditions.required > 1 and conditions.demand:
            return "strategies: hybrid needs every type to meet the demand with one unit. Choose another strategy."
        if conditions.required > 1:
            return "strategies: hybrid is defined only for required = 1. Change one of the two."
        return None

    def log_loss(self, units: Units, kind: Ints, count: Ints, running: Ints) -> Floats:
        log_loss = np.empty(len(kind))
        for together in np.unique(running):
            rows = running == together
            log_loss[rows] = standby(units, kind[rows], int(together), count[rows] - together)
        return log_loss
