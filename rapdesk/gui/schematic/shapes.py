"""What a laid-out schematic consists of."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF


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
    """A unit. `role` is "running", "cold", "warm", or "open" before there is a design."""

    rect: QRectF
    unit: int
    role: str
    label: str


@dataclass
class Inside:
    blocks: list[Block]
    wires: list[QLineF]
    # The hinge of each spare's switch, with that spare.
    switches: list[tuple[QPointF, int]]


@dataclass
class Card:
    """A subsystem. What is inside is worked out on first sight, which keeps a large system quick."""

    name: str
    rect: QRectF
    title: str
    caption: str
    needed: int
    fill: Callable[[], Inside]

    @cached_property
    def inside(self) -> Inside:
        return self.fill()


@dataclass
class Drawing:
    width: float = 0
    height: float = 0
    cards: list[Card] = field(default_factory=list)
    wires: list[QLineF] = field(default_factory=list)
    dots: list[QPointF] = field(default_factory=list)
    voters: list[tuple[QPointF, str]] = field(default_factory=list)
    notes: list[tuple[QRectF, str]] = field(default_factory=list)
    roles: set[str] = field(default_factory=set)
    repeats: bool = False

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    def at(self, point: QPointF) -> tuple[Card | None, Block | None]:
        card = next((card for card in self.cards if card.rect.contains(point)), None)
        return card, next(
            (block for block in (card.inside.blocks if card else []) if block.rect.contains(point)), None
        )
