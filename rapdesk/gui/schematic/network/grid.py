"""The grid on which blocks stand and links run."""

from typing import NamedTuple, TypeAlias

Cell: TypeAlias = tuple[int, int]
# Width and height. Both are even, so that a block's centre is on the grid.
Size: TypeAlias = tuple[int, int]

# Links keep this far from blocks, and blocks twice as far from each other: there is always a way round.
CLEARANCE = 2
SPACING = 2 * CLEARANCE


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def around(cls, centre: Cell, size: Size) -> "Area":
        (x, y), (width, height) = centre, size
        return cls(x - width // 2, y - height // 2, x + width // 2, y + height // 2)

    @property
    def centre(self) -> Cell:
        return (self.left + self.right) // 2, (self.top + self.bottom) // 2

    def is_near(self, other: "Area", distance: int) -> bool:
        return (
            self.left - other.right < distance
            and other.left - self.right < distance
            and self.top - other.bottom < distance
            and other.top - self.bottom < distance
        )


def bounds(*areas: Area) -> Area:
    lefts, tops, rights, bottoms = zip(*areas, strict=True)
    return Area(min(lefts), min(tops), max(rights), max(bottoms))
