"""Spares fail at a share of the running rate while they wait. A failed spare is skipped."""

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.strategies.standby import exponential_standby
from rapdesk.core.strategies.strategy import Conditions, Strategy
from rapdesk.core.strategies.units import Units


class Warm(Strategy):
    name = "warm"
    title = "warm standby"
    summary = "Spares age slowly while they wait and are switched in"
    formula = (
        "k units run, and the rest fail at dormancy × λ while they wait. A failed spare is skipped without a "
        "switchover. R = Σ P(j) s(j), where P(j) is the chance that k units run at t after exactly j switchovers."
    )
    spares = "warm"

    def refusal(self, conditions: Conditions) -> str | None:
        if conditions.ageing:
            return f"warm standby needs exponential lives, but {conditions.ageing}. Turn it off or change the life."
        return None

    def log_loss(self, units: Units, kind: Ints, count: Ints, running: Ints) -> Floats:
        return exponential_standby(units[kind], units.dormancy[kind], count - units.required[kind])
