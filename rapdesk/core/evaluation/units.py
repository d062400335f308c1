"""Moved to rapdesk.core.strategies.units."""

from rapdesk.core.evaluation.catalogue import units_of


class Units:
    of = staticmethod(units_of)
