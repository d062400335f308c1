"""Moved to rapdesk.core.strategies."""

from rapdesk.core.strategies import ACTIVE, NONE

__all__ = ["ACTIVE", "NONE"]
