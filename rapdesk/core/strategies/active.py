"""All units run."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.log_loss import SURELY_ENDED, log_loss_of
from rapdesk.core.strategies.stages import run_of_stages
from rapdesk.core.strategies.strategy import Strategy
from rapdesk.core.strategies.units import Units


class Active(Strategy):
    name = "active"
    title = "active"
    summary = "All units run together"
    formula = "R = P(at least k of the n units work)."
    mixes = True

    def log_loss(self, units: Units, kind: Ints, count: Ints, running: Ints) -> Floats:
        log_loss, load = np.minimum(units.log_loss, SURELY_ENDED)[kind], units.load[kind]
        failures = count - units.required[kind] + 1
        return log_loss_of(*run_of_stages(log_loss * units.joint_rate[kind], log_loss * (1 - load), failures))
