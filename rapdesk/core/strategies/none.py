"""No unit to spare."""

from rapdesk.core.strategies.active import Active


class NoRedundancy(Active):
    name = "none"
    title = "no redundancy"
    summary = "Every unit is needed"
    formula = "R = P(all n units work)."

    def counts(self, required: int, most: int) -> range:
        return range(required, min(required, most) + 1)
