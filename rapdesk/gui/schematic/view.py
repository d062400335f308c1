"""The schematic on screen: zoom, fit, hover and clicks."""

import math
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView, QToolTip

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import Node
from rapdesk.gui.schematic.layout import LARGE_SYSTEM, is_mostly_trains, lay_out, texts_of
from rapdesk.gui.schematic.painting import NO_MARKS, READABLE_FROM, Marks, paint_drawing
from rapdesk.gui.schematic.shapes import Drawing
from rapdesk.gui.widgets.basics import tip
from rapdesk.gui.widgets.theme import THEME
from rapdesk.gui.widgets.turns import Turn
from rapdesk.text.blocks import BlockText, block_description

# A system too large to fit at the first scale (or, on a dense screen, at the least that shows text) scrolls,
# and fills the width at up to the second.
_SMALLEST_FIT, _SCROLLING_SCALE = 0.5, 0.8
# While drawing, there is room around the blocks to drop more.
_DRAWING_MARGIN, _DRAWING_SCALE = 28, 1.1
# A chain as short as this is not folded merely to be shown larger than life.
_SHORT_CHAIN = 7
_KEY_NAMES = {
    Qt.Key.Key_Left.value: "left",
    Qt.Key.Key_Right.value: "right",
    Qt.Key.Key_Escape.value: "escape",
    Qt.Key.Key_Return.value: "enter",
    Qt.Key.Key_Enter.value: "enter",
}


class SchematicView(QGraphicsView):
    """`unit_clicked` gives the subsystem ("" for none) and the unit (-1 for none)."""

    unit_clicked = Signal(str, int)
    key_pressed = Signal(str)
    redrawn = Signal()

    def __init__(self, largest: float = 1.3) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setAccessibleName("Schematic: the reliability block diagram")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setMinimumHeight(60)
        self.drawing, self.marks = Drawing(), NO_MARKS
        self.editable = self._whole = False
        self._shown: tuple[Problem, Evaluation | None] | None = None
        self._largest, self._fitting, self._pressed, self._arranged_for = largest, True, QPoint(), QSize()
        self._later = Turn(self, self._read_content)
        # All that the drawing is made from: the structure, the names and what is written on the blocks.
        self._content: tuple[Node, list[str], list[BlockText]] | None = None

    def sizeHint(self) -> QSize:
        return QSize(400, 200)

    def display(self, problem: Problem, design: Evaluation | None, marks: Marks) -> None:
        """Many moves of a slider leave the picture as it is, and it is then neither laid out nor painted."""
        if self._shown is None or self._shown[0] is not problem or self._shown[1] is not design:
            self._shown = problem, design
            if (
                self.editable
                or len(self.drawing.cards) <= LARGE_SYSTEM
                or len(problem.subsystems) <= LARGE_SYSTEM
            ):
                self._read_content()
            else:
                # In a turn of its own, so that its time is not added to that of the other panes.
                self._later.ask()
        if marks != self.marks or self.editable:
            self.marks = marks
            self.viewport().update()
            self.redrawn.emit()

    def set_editable(self, editable: bool) -> None:
        """Gives every block a frame."""
        self.editable = editable
        self._arrange()

    def fit(self, whole: bool = True) -> None:
        """Unless `whole`, a system too large to read at once fills the width and scrolls."""
        self._fitting, self._whole = True, whole
        self._arrange()

    def zoom(self, factor: float) -> None:
        self._fitting = False
        self._set_scale(min(max(self.transform().m11() * factor, 0.05), 6), scrolls=True)

    def reveal(self, name: str) -> None:
        for card in self.drawing.cards:
            if card.name == name:
                self.ensureVisible(card.rect, 10, 10)
                return

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, QColor(THEME.colours.base))
        paint_drawing(
            painter,
            self.drawing,
            THEME.colours,
            self.marks,
            QRectF(rect).adjusted(-9, -9, 9, 9),
            self.transform().m11(),
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._fitting and self.size() != self._arranged_for:
            self._arrange(hold_still=self.editable and self.width() == self._arranged_for.width())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier or not (
            self._fitting and self.verticalScrollBar().isVisible()
        ):
            self.zoom(1.0015 ** event.angleDelta().y())
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        point = event.position().toPoint()
        if event.button() == Qt.MouseButton.LeftButton and (point - self._pressed).manhattanLength() < 5:
            card, block = self.drawing.at(self.mapToScene(point))
            self.unit_clicked.emit(card.name if card else "", block.unit if block else -1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if text := _KEY_NAMES.get(event.key(), event.text().strip()):
            self.key_pressed.emit(text)
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent) or self._shown is None:
            return super().viewportEvent(event)
        card = self.drawing.at(self.mapToScene(event.pos()))[0]
        lines = [block_description(*self._shown, card.name)] if card and not self._later.is_waiting else []
        if card and card.face.mirrored:
            lines.append(
                "Mirrored: the same hardware in each place, bought once and failing everywhere at once"
            )
        QToolTip.showText(event.globalPos(), tip("\n".join(lines)), self)
        return True

    def _read_content(self) -> None:
        assert self._shown is not None
        problem, design = self._shown
        self._later.cancel()
        choices, fails = (design.design, design.subsystem_unreliability.tolist()) if design else (None, [])
        content = problem.layout, problem.subsystem_names, texts_of(problem, choices, fails)
        if content != self._content:
            self._content = content
            self._arrange(hold_still=self.editable)

    def _arrange(self, hold_still: bool = False) -> None:
        """With `hold_still`, blocks that were placed by hand stay where they are on the screen if they can."""
        if self._later.is_waiting:
            self._content = None
            self._read_content()
            return
        if self._shown is None or self._content is None:
            return
        problem, (_, _, texts) = self._shown[0], self._content
        self._arranged_for = self.size()
        margin, largest = (_DRAWING_MARGIN, _DRAWING_SCALE) if self.editable else (0, self._largest)
        width, height = max(self.width() - 4, 200), max(self.height() - 4 - margin, 50)
        laid_out = partial(lay_out, problem, texts, editable=self.editable)
        smallest = _SMALLEST_FIT if self.devicePixelRatio() < 1.5 else READABLE_FROM
        scale = across = 0.0
        if self._whole or len(problem.subsystems) <= LARGE_SYSTEM:
            room = width if len(problem.subsystems) <= _SHORT_CHAIN else width / largest
            self.drawing = laid_out(aspect=width / height, room=room)
            across = width / self.drawing.width
            scale = min(across, height / self.drawing.height, largest)
        if scrolls := scale < smallest and not self._whole:
            if len(problem.subsystems) <= LARGE_SYSTEM and is_mostly_trains(problem):
                # Folded, only a part of one train would be in sight, and its routes could not be followed.
                self.drawing = laid_out(wrap_at=math.inf)
            elif across < smallest:
                self.drawing = laid_out(wrap_at=(width - 24) / _SCROLLING_SCALE - 64 - 4 * margin)
            # It fills the view in one direction, and scrolls in the other.
            filling = max((width - 20) / self.drawing.width, (height - 20) / self.drawing.height)
            scale = min(max(filling, smallest), _SCROLLING_SCALE)
        self.viewport().update()
        self.redrawn.emit()
        in_sight = self.mapToScene(self.viewport().rect()).boundingRect()
        if (
            hold_still
            and self.drawing.sketch.positions
            and self._fitting
            and in_sight.contains(self.drawing.rect)
        ):
            return
        spare = 0 if self._fitting else margin
        self.setSceneRect(self.drawing.rect.adjusted(-spare, -spare, spare, spare))
        if self._fitting:
            self._set_scale(scale, scrolls)

    def _set_scale(self, scale: float, scrolls: bool) -> None:
        policy = Qt.ScrollBarPolicy.ScrollBarAsNeeded if scrolls else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        factor, was_scrolling = scale / self.transform().m11(), self.verticalScrollBarPolicy() == policy
        self.setHorizontalScrollBarPolicy(policy)
        self.setVerticalScrollBarPolicy(policy)
        bars = self.horizontalScrollBar(), self.verticalScrollBar()
        at_start = [bar for bar in bars if not was_scrolling or bar.value() == bar.minimum()]
        self.scale(factor, factor)
        for bar in at_start if self._fitting else ():
            bar.setValue(bar.minimum())
