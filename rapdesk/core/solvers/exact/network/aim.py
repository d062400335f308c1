"""What a bound on ln U means for the goal."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats


@dataclass(frozen=True)
class Aim:
    """The least U or, if it `spends`, the least of the first amount + `downtime` × U. U is at most `most_failing`.

    A bound reads: ln U ≥ intercept − price × the first amount. Its price counts only if the aim spends.
    """

    spends: bool
    downtime: float
    most_failing: float

    def least_loss(self, intercept: Floats, price: Floats) -> Floats:
        if not self.spends:
            return np.exp(np.minimum(intercept, 0))
        log_failing = self.best_log_failing(price)
        return (intercept - log_failing) / price + self.downtime * np.exp(log_failing)

    def highest_intercept(self, to_beat: Floats, price: Floats) -> Floats:
        """Above this, no design is feasible and as good as `to_beat`."""
        if not self.spends:
            return np.log(np.minimum(to_beat, self.most_failing))
        log_failing = self.best_log_failing(price)
        return log_failing + price * (to_beat - self.downtime * np.exp(log_failing))

    def best_log_failing(self, price: Floats) -> Floats:
        """Where more spending stops paying for itself in downtime, or else the floor."""
        return -np.log(np.maximum(price * self.downtime, 1 / self.most_failing))
