"""What a laid-out schematic consists of."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF

from rapdesk.core.model.sketching.sketch import Sketch, Wire

Point: TypeAlias = tuple[float, float]


@lru_cache
def font(bold: bool = False) -> QFont:
    """Sized in pixels and unhinted, so that text keeps its width at any zoom and on paper."""
    made = QFont()
    made.setPixelSize(12)
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


@lru_cache(maxsize=20_000)
def fitted_text(text: str, widest: float, bold: bool = False) -> tuple[str, float]:
    """The text, shortened if need be, and its width."""
    metrics = QFontMetricsF(font(bold))
    text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, widest)
    return text, metrics.horizontalAdvance(text)


@dataclass
class Block:
    """A unit. `role` is "running", "cold", "warm", "left out", or "open" before there is a design."""

    rect: QRectF
    unit: int
    role: str
    label: str


@dataclass
class Inside:
    blocks: list[Block]
    wires: list[QLineF]
    # The hinge of each switch, with the first spare behind it and the unit after the last.
    switches: list[tuple[QPointF, int, int]]


@dataclass(frozen=True)
class BlockFace:
    """How a subsystem looks wherever it stands. The wire passes through at the height `middle`."""

    name: str
    width: float
    height: float
    middle: float
    title: str
    captions: tuple[str, ...]
    mirrored: bool
    stock: int | None  # a shelf with so many parts stands beside the first caption
    is_left_out: bool
    fill: Callable[[float, float], Inside]


@dataclass
class Card:
    """A subsystem in one place. What is inside is worked out on first sight, which keeps a large system quick."""

    face: BlockFace
    rect: QRectF
    block: int

    @property
    def name(self) -> str:
        return self.face.name

    @cached_property
    def inside(self) -> Inside:
        return self.face.fill(self.rect.x(), self.rect.y())


class FrameKind(StrEnum):
    """A terminal's value is its label."""

    SUBSYSTEM = "subsystem"
    GROUP = "group"
    JUNCTION = "junction"
    START = "In"
    END = "Out"


class Frame(NamedTuple):
    """The outline of a block of the sketch."""

    block: int
    rect: QRectF
    kind: FrameKind

    @property
    def is_part(self) -> bool:
        """Whether it is something that can fail."""
        return self.kind in (FrameKind.SUBSYSTEM, FrameKind.GROUP)

    @property
    def is_terminal(self) -> bool:
        return self.kind in (FrameKind.START, FrameKind.END)


class WireLine(NamedTuple):
    """What stands for a wire of the sketch. Only a network's lines have arrows."""

    points: tuple[Point, ...]
    wire: Wire | None
    arrows: bool = False


@dataclass
class Drawing:
    rect: QRectF = field(default_factory=lambda: QRectF(0, 0, 1, 1))
    sketch: Sketch = field(default_factory=lambda: Sketch(0, 1, {}, frozenset()))
    cards: list[Card] = field(default_factory=list)
    # A group's frame comes before those inside it.
    frames: list[Frame] = field(default_factory=list)
    lines: list[WireLine] = field(default_factory=list)
    dots: list[QPointF] = field(default_factory=list)
    voters: list[tuple[QPointF, str]] = field(default_factory=list)
    notes: list[tuple[QRectF, str]] = field(default_factory=list)
    # What the legend has to explain.
    symbols: set[str] = field(default_factory=set)
    explanations: dict[str, None] = field(default_factory=dict)

    @property
    def width(self) -> float:
        return self.rect.width()

    @property
    def height(self) -> float:
        return self.rect.height()

    @cached_property
    def wires(self) -> list[QLineF]:
        """The pieces of all lines without arrows."""
        return [
            QLineF(*start, *end)
            for line in self.lines
            if not line.arrows
            for start, end in pairwise(line.points)
            if start != end
        ]

    @cached_property
    def left_out(self) -> set[int]:
        """The blocks that the design does without."""
        return {
            card.block
            for card in self.cards
            if card.face.is_left_out and self.sketch.content(card.block) == card.name
        }

    def meets_left_out(self, line: WireLine) -> bool:
        return line.wire is not None and not self.left_out.isdisjoint(line.wire.sources | line.wire.targets)

    def at(self, point: QPointF) -> tuple[Card | None, Block | None]:
        card = next((card for card in self.cards if card.rect.contains(point)), None)
        return card, next(
            (block for block in (card.inside.blocks if card else []) if block.rect.contains(point)), None
        )
