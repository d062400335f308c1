"""Drags on the drawing. Each shows what letting go would do, and then does it."""

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from rapdesk.core.model.sketching.edits import Beside, Spot
from rapdesk.core.model.sketching.sketch import Tap
from rapdesk.core.model.wiring import Position
from rapdesk.gui.canvas import overlay
from rapdesk.gui.canvas.aiming import frame_at, spot_at, tap_at
from rapdesk.gui.canvas.sketch_editor import SketchEditor
from rapdesk.gui.schematic.network_box import CELL
from rapdesk.gui.schematic.shapes import Drawing, Frame, FrameKind

Modifier = Qt.KeyboardModifier
# How near a wire, and a block's top or bottom, a drop counts. A block that has its place already must be
# brought nearer than a new one, so that arranging the picture does not rewire it.
_NEW_REACH, _PLACED_REACH = (14.0, 56.0), (6.0, 12.0)
_NEW_SIZE, _MAGNET = QSizeF(56, 36), 12.0


class Gesture:
    def __init__(self, editor: SketchEditor, drawing: Drawing, origin: QPointF) -> None:
        self.editor, self.drawing, self.origin = editor, drawing, origin
        self.point, self.modifiers = origin, Modifier.NoModifier

    @property
    def words(self) -> str:
        return ""

    def begin(self) -> None:
        """The pointer has moved too far for a click."""

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        raise NotImplementedError


class Lasso(Gesture):
    def paint(self, painter: QPainter) -> None:
        overlay.paint_ghost(painter, self._rect)

    def finish(self) -> None:
        rect, adding = self._rect, self.modifiers & (Modifier.ControlModifier | Modifier.ShiftModifier)
        caught = [
            frame.block
            for frame in self.drawing.frames
            if (
                rect.intersects(frame.rect)
                if frame.kind == FrameKind.SUBSYSTEM
                else rect.contains(frame.rect)
            )
            and not frame.is_terminal
        ]
        self.editor.select([*(self.editor.blocks if adding else ()), *caught])

    @property
    def _rect(self) -> QRectF:
        return QRectF(self.origin, self.point).normalized()


class Linking(Gesture):
    def __init__(self, editor: SketchEditor, drawing: Drawing, origin: QPointF, source: Frame) -> None:
        super().__init__(editor, drawing, origin)
        self._source = source

    @property
    def target(self) -> Frame | None:
        frame = frame_at(self.drawing, self.point)
        own = self.drawing.sketch.lineage(self._source.block)
        return None if frame is None or frame.block in own else frame

    @property
    def words(self) -> str:
        if self.target is None:
            return "Let go on another block"
        return "Two-way link" if self._two_way else "Link (hold Shift for two-way)"

    def paint(self, painter: QPainter) -> None:
        end = self.target.rect if self.target else QRectF(self.point, self.point)
        overlay.paint_new_link(painter, self._source.rect, end, self._two_way)

    def finish(self) -> None:
        if self.target:
            self.editor.link(self._source.block, self.target.block, self._two_way)

    @property
    def _two_way(self) -> bool:
        return bool(self.modifiers & Modifier.ShiftModifier)


class Tying(Gesture):
    """A cross-tie, drawn from pipe to pipe."""

    def __init__(self, editor: SketchEditor, drawing: Drawing, origin: QPointF, first: Tap) -> None:
        super().__init__(editor, drawing, origin)
        self._first = first

    @property
    def words(self) -> str:
        if self._second is None:
            return "Let go on another pipe for a cross-tie"
        return "Cross-tie with a valve" if self._has_valve else "Cross-tie (hold Shift for a valve)"

    def paint(self, painter: QPainter) -> None:
        taps = [tap for tap in (self._first, self._second) if tap is not None]
        overlay.paint_new_tie(painter, self.drawing, taps, self.point)

    def finish(self) -> None:
        if self._second is not None:
            self.editor.tie(self._first, self._second, self._has_valve)

    @property
    def _second(self) -> Tap | None:
        tap = tap_at(self.drawing, self.point, _NEW_REACH[0])
        return None if tap == self._first else tap

    @property
    def _has_valve(self) -> bool:
        return bool(self.modifiers & Modifier.ShiftModifier)


class Adding(Gesture):
    """A new subsystem, brought from the toolbar."""

    @property
    def words(self) -> str:
        return _spot_words(self._spot) or "Not linked yet"

    def paint(self, painter: QPainter) -> None:
        rect = QRectF(QPointF(), _NEW_SIZE)
        rect.moveCenter(self.point)
        overlay.paint_spot(painter, self.drawing, self._spot)
        overlay.paint_ghost(painter, rect)

    def finish(self) -> None:
        self.editor.add(self._spot, _snapped(self.drawing, self.point))

    @property
    def _spot(self) -> Spot:
        return spot_at(self.drawing, self.point, *_NEW_REACH)


class Carrying(Gesture):
    """The selected blocks, held by one of them. One carried alone may be given a link or another place."""

    def __init__(self, editor: SketchEditor, drawing: Drawing, origin: QPointF, held: Frame) -> None:
        super().__init__(editor, drawing, origin)
        self._held, self._linking = held, Linking(editor, drawing, origin, held)
        self._moving: set[int] = set()

    def begin(self) -> None:
        if self._held.block not in self.editor.blocks:
            self.editor.select([self._held.block])
        chosen, sketch = set(self.editor.chosen), self.drawing.sketch
        self._moving = {block for block in sketch.homes if not chosen.isdisjoint(sketch.lineage(block))}

    @property
    def words(self) -> str:
        if self._links:
            return self._linking.words
        words = _spot_words(self._spot)
        return f"Mirror {words.lower() or 'here'}" if self._mirrors else words

    def paint(self, painter: QPainter) -> None:
        if self._links:
            self._linking.paint(painter)
            return
        overlay.paint_spot(painter, self.drawing, self._spot)
        offset = QPointF(*self._centre) - self._held.rect.center()
        for frame in self.drawing.frames:
            if frame.block in self._moving:
                overlay.paint_ghost(painter, frame.rect.translated(offset))

    def finish(self) -> None:
        if self._links:
            self._linking.finish()
        elif self._mirrors:
            self.editor.mirror(self._spot, self._centre)
        elif self._spot is not None:
            self.editor.relocate(self._spot, self._centre)
        else:
            offset = QPointF(*self._centre) - self._held.rect.center()
            self.editor.shift(offset.x(), offset.y())

    @property
    def _mirrors(self) -> bool:
        return bool(self.modifiers & Modifier.ControlModifier) and self._held.is_part

    @property
    def _only_moves(self) -> bool:
        return bool(self.modifiers & Modifier.AltModifier) or len(self.editor.chosen) > 1

    @property
    def _links(self) -> bool:
        self._linking.point, self._linking.modifiers = self.point, self.modifiers
        target = self._linking.target
        return (
            target is not None
            and target.kind != FrameKind.GROUP
            and target.block not in self._moving
            and not (self._mirrors or self._only_moves)
        )

    @property
    def _spot(self) -> Spot:
        if self._mirrors:
            return spot_at(self.drawing, self.point, *_NEW_REACH)
        reach = _NEW_REACH if self._moving <= self.drawing.sketch.off_route else _PLACED_REACH
        if self._only_moves or not self._held.is_part:
            return None
        return spot_at(self.drawing, self.point, *reach, moving=self._moving)

    @property
    def _centre(self) -> Position:
        return _snapped(self.drawing, self._held.rect.center() + self.point - self.origin)


def _spot_words(spot: Spot) -> str:
    return "" if spot is None else "In parallel" if isinstance(spot, Beside) else "In series"


def _snapped(drawing: Drawing, point: QPointF) -> Position:
    """In line with a block if there is one nearly so, and otherwise on the grid."""
    centres = [frame.rect.center() for frame in drawing.frames if not frame.is_terminal]

    def snapped(value: float, others: list[float]) -> float:
        nearest = min(others, key=lambda other: abs(other - value))
        return nearest if abs(nearest - value) <= _MAGNET else round(value / CELL) * CELL

    return snapped(point.x(), [each.x() for each in centres]), snapped(
        point.y(), [each.y() for each in centres]
    )
