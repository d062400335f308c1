"""Moved to rapdesk.core.strategies.units."""

from rapdesk.core.evaluation.catalogue import _units_of


class Units:
    of = staticmethod(_units_of)
