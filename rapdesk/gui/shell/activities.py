"""The jobs that the window has a workspace for."""

from enum import IntEnum


class Activity(IntEnum):
    DESCRIBE = 0
    CHOOSE = 1
    EXPLAIN = 2
    COMPARE = 3

    @property
    def title(self) -> str:
        return self.name.title()

    @property
    def keys(self) -> str:
        return f"Ctrl+{self + 1}"

    @property
    def purpose(self) -> str:
        return (
            "Enter the parts, the structure, the goals and the limits",
            "Solve, try other values, and pick a design from the Pareto front",
            "See where the selected design fails, and how far to trust it",
            "Set kept designs side by side, or sweep a figure over a range",
        )[self]
