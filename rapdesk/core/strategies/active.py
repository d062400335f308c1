"""All units run."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.hazard import SURELY_ENDED, hazard_of
from rapdesk.core.strategies.stages import run_of_stages
from rapdesk.core.strategies.strategy import Strategy
from rapdesk.core.strategies.units import Units


class Active(Strategy):
    name = "active"
    title = "active"
    summary = "All units run together"
    formula = "R = P(at least k of the n units work)."
    mixes = True

    def hazard(self, units: Units, kind: Ints, count: Ints, running: Ints) -> Floats:
        hazard, load = np.minimum(units.hazard, SURELY_ENDED)[kind], units.load[kind]
        failures = count - units.required[kind] + 1
        return hazard_of(*run_of_stages(hazard * units.joint_rate[kind], hazard * (1 - load), failures))
