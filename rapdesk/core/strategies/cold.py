"""Spares wait without ageing."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.strategies.standby import exponential_standby, standby
from rapdesk.core.strategies.strategy import Strategy
from rapdesk.core.strategies.units import MEMORYLESS, Units


class Cold(Strategy):
    name = "cold"
    title = "cold standby"
    summary = "Spares wait without ageing and are switched in"
    formula = (
        "k units run and the rest wait without ageing. R = Σ P(j) s(j) over j = 0..n − k, "
        "where P(j) is the chance of exactly j failures in the k running places by t."
    )
    spares = "cold"

    def log_loss(self, units: Units, kind: Ints, count: Ints, running: Ints) -> Floats:
        log_loss, spares = np.empty(len(kind)), count - units.required[kind]
        rows = units.family[kind] == MEMORYLESS
        if rows.any():
            log_loss[rows] = exponential_standby(units[kind[rows]], 0, spares[rows])
        if not rows.all():
            log_loss[~rows] = standby(units, kind[~rows], 1, spares[~rows])
        return log_loss
