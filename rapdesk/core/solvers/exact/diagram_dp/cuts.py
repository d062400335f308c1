"""Where a design could still improve on the archive, and how much of that the passes have ruled out."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.diagram_dp.layers import Layers
from rapdesk.core.solvers.exact.goals import Amount, LifeCycle

# A share of a value that covers the rounding of its sums.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Cut:
    """The archive matches every feasible design with totals within `scope` and a value below `level`.

    Here the value is the sum of its goals and of the limits themselves, each times its multiplier.
    """

    multipliers: Floats
    level: float
    scope: Floats


class SearchRegion:
    """The staircase of *corners* that the archive leaves open. A corner has a most for each of the `forms`.

    The forms are linear in the totals: first the goals, then each total on its own, for its limit.
    """

    def __init__(self, case: Case, layers: Layers) -> None:
        criteria, self._archive, self._least = case.criteria, case.archive, layers.least
        first_amount = 1 - criteria.scenarios
        self.goals = len(criteria.goals)
        goals = np.zeros((self.goals, len(layers.least)))
        for form, goal in zip(goals, criteria.goals, strict=True):
            if isinstance(goal, Amount | LifeCycle):
                form[first_amount + goal.row] = 1
            form[0] = goal.price if isinstance(goal, LifeCycle) else not isinstance(goal, Amount)
        self._limits = layers.most.copy()
        self._limits[0] = unreliability_of(np.array(criteria.log_loss_limit))
        self._limits[first_amount + criteria.limited] = criteria.limits
        limited = np.flatnonzero(self._limits < layers.most)
        self.forms = np.vstack([goals, np.eye(len(layers.least))[limited]])
        self._most = self.forms @ self._limits

    def ideal_cuts(self) -> list[Cut]:
        """No design has less of a form than all modules at their least."""
        return [
            Cut(unit, float(form @ self._least) * (1 - ROUNDING), np.full(len(form), np.inf))
            for unit, form in zip(np.eye(len(self.forms)), self.forms, strict=True)
        ]

    def corners(self) -> Floats:
        """[corner, goal]. One is infinite where no design found has a say in it."""
        found = self._archive.losses * (1 + EQUAL_TOLERANCE)
        if self.goals == 1:
            return np.array([[found.min(initial=np.inf)]])
        first, second = found[:, np.argsort(found[0])]
        return np.column_stack([np.append(first, np.inf), np.append(np.inf, second)])

    def sides(self, corners: Floats, gap: float = 0.0) -> Floats:
        """[corner, form]: the most of each form in a design that no design found matches within `gap`."""
        sides = np.tile(self._most, (len(corners), 1))
        np.divide(corners, 1 + gap, out=sides[:, : self.goals], where=np.isfinite(corners))
        return sides

    def most_totals(self, corners: Floats) -> Floats:
        """[corner, total]: a goal leaves each of its totals what the others do not take at their least."""
        most = np.tile(self._limits, (len(corners), 1))
        for form, sides in zip(self.forms[: self.goals], corners.T, strict=True):
            spare = sides[:, None] * (1 + ROUNDING) - form @ self._least
            counts = form > 0
            most[:, counts] = np.minimum(most[:, counts], self._least[counts] + spare / form[counts])
        return most

    def gaps(self, corners: Floats, cuts: list[Cut]) -> Floats:
        """For each corner, the share by which it has to shrink to lie below some cut. At 0 or less it is empty."""
        multipliers = np.array([cut.multipliers for cut in cuts]).T
        scopes = np.array([cut.scope for cut in cuts]).T
        fixed = self.sides(corners, np.inf)
        shrinking = (self.sides(corners) - fixed) @ multipliers
        room = np.array([cut.level for cut in cuts]) - fixed @ multipliers
        applies = room > 0
        for most, scope in zip(self.most_totals(corners).T, scopes, strict=True):
            applies &= most[:, None] <= scope
        gaps = np.divide(shrinking, room, out=np.full_like(room, np.inf), where=applies).min(axis=1) - 1
        # No design is below 0. With one goal, though, those that equal it still have to be compared.
        return np.where(corners.all(axis=1), gaps, 0) if self.goals > 1 else gaps
