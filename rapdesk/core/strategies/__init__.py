"""The redundancy strategies. A new one is a file here and a line in `_KINDS`."""

from rapdesk.core.strategies import active, backup, cold, hybrid, none, warm
from rapdesk.core.strategies.strategy import Strategy

__all__ = ["ACTIVE", "BY_NUMBER", "NONE", "STRATEGIES", "Strategy"]

_KINDS: tuple[type[Strategy], ...] = (
    none.NoRedundancy,
    active.Active,
    cold.Cold,
    warm.Warm,
    hybrid.Hybrid,
    backup.Backup,
)
BY_NUMBER = tuple(kind(number) for number, kind in enumerate(_KINDS))
STRATEGIES = {strategy.name: strategy for strategy in BY_NUMBER}
NONE, ACTIVE = STRATEGIES["none"].number, STRATEGIES["active"].number
