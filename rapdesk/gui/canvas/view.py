"""The schematic with the mouse and keys that draw on it."""

from functools import partial

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication, QGraphicsView, QMenu

from rapdesk.core.model.sketching.sketch import Tap, Wire
from rapdesk.core.model.wiring import Position
from rapdesk.gui.canvas import overlay
from rapdesk.gui.canvas.aiming import frame_at, handle_at, handle_of, neighbour, tap_at, wire_at
from rapdesk.gui.canvas.commands import Command, commands_of, fill_menu
from rapdesk.gui.canvas.gestures import Adding, Carrying, Gesture, Lasso, Linking, Modifier, Tying
from rapdesk.gui.canvas.name_editor import NameEditor
from rapdesk.gui.canvas.sketch_editor import SketchEditor
from rapdesk.gui.schematic.network_box import CELL
from rapdesk.gui.schematic.shapes import Frame, FrameKind
from rapdesk.gui.schematic.view import SchematicView
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.widgets.keys import claims_key
from rapdesk.gui.widgets.theme import THEME

Key = Qt.Key
_ARROWS: dict[int, tuple[int, int]] = {
    Key.Key_Left: (-1, 0),
    Key.Key_Right: (1, 0),
    Key.Key_Up: (0, -1),
    Key.Key_Down: (0, 1),
}
_ENTER = Key.Key_Return, Key.Key_Enter
# In pixels on the screen, whatever the zoom.
_HANDLE_RADIUS, _WIRE_REACH = 6.0, 6.0


class CanvasView(SchematicView):
    """Until it is made `editable`, this is a plain schematic."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.editor = SketchEditor(document, self._centres)
        self.name_editor = NameEditor(self, partial(self.editor.attempt, self.editor.rename))
        self.commands = commands_of(self.editor, self._rename)
        self._gesture: Gesture | None = None
        self._dragging, self._hovered, self._link_owner = False, -1, -1
        self._panned_from: QPoint | None = None
        self.setMouseTracking(True)
        self.editor.changed.connect(self.viewport().update)

    def set_editable(self, editable: bool) -> None:
        self.name_editor.dismiss()
        self._drop_gesture()
        self.setDragMode(QGraphicsView.DragMode.NoDrag if editable else QGraphicsView.DragMode.ScrollHandDrag)
        super().set_editable(editable)
        self.editor.linking = self.editor.tying = None
        self.editor.select()

    def follow(self, aspects: Aspect) -> None:
        self.editor.follow(aspects)
        if Aspect.PROBLEM in aspects:
            self._hovered = -1
            self._drop_gesture()
            self.name_editor.dismiss()

    def bring(self, where: QPoint, drop: bool) -> None:
        """A new subsystem is being dragged in from outside, and is at this place on the screen."""
        point = self.viewport().mapFromGlobal(where)
        self._drop_gesture()
        if self.viewport().rect().contains(point):
            self._gesture, self._dragging = Adding(self.editor, self.drawing, self.mapToScene(point)), True
            if drop:
                self.setFocus()
                self._finish_gesture()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if not self.editable:
            return
        editor, frames = self.editor, {frame.block: frame for frame in self.drawing.frames}
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for card in self.drawing.cards if editor.name else ():
            if (
                card.name == editor.name
                and card.block not in editor.blocks
                and frames[card.block].kind == FrameKind.SUBSYSTEM
            ):
                overlay.paint_outline(painter, frames[card.block].rect, THEME.colours.series[3], dashed=True)
        for block in frames.keys() & editor.blocks:
            overlay.paint_outline(painter, frames[block].rect)
        if editor.wire:
            overlay.paint_wire(painter, self.drawing, editor.wire)
        if editor.linking in frames and editor.blocks and editor.blocks[-1] != editor.linking:
            overlay.paint_new_link(
                painter, frames[editor.linking].rect, frames[editor.blocks[-1]].rect, False
            )
        if editor.tying is not None:
            taps = [tap for tap in (editor.tying, editor.tap) if tap is not None]
            overlay.paint_new_tie(painter, self.drawing, taps)
        if self._gesture and self._dragging:
            self._gesture.paint(painter)
            if words := self._gesture.words:
                painter.resetTransform()
                pointer = QPointF(self.mapFromScene(self._gesture.point))
                overlay.paint_words(painter, words, pointer, QRectF(self.viewport().rect()))
        else:
            for block in frames.keys() & {self._hovered, *editor.blocks[-1:]} - {self.drawing.sketch.end}:
                if frames[block].kind != FrameKind.JUNCTION:
                    overlay.paint_handle(painter, handle_of(frames[block]), self._in_scene(_HANDLE_RADIUS))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.editable:
            super().mousePressEvent(event)
        elif event.button() == Qt.MouseButton.MiddleButton:
            self._panned_from = event.position().toPoint()
        elif event.button() == Qt.MouseButton.LeftButton:
            self.name_editor.dismiss()
            self._gesture, self._dragging = self._press(self._scene_point(event), event.modifiers()), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self.editable:
            super().mouseMoveEvent(event)
        elif self._panned_from is not None:
            step = event.position().toPoint() - self._panned_from
            self._panned_from += step
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - step.x())
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() - step.y())
        elif self._gesture:
            self._follow(event)
        else:
            self._hover(self._scene_point(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panned_from = None
        if not self.editable:
            super().mouseReleaseEvent(event)
        elif self._gesture and event.button() == Qt.MouseButton.LeftButton:
            self._follow(event)
            if self._dragging:
                self._finish_gesture()
            else:
                self._drop_gesture()
                self._click(self._scene_point(event), event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self.editable:
            super().mouseDoubleClickEvent(event)
        elif self.editor.name and event.button() == Qt.MouseButton.LeftButton and not event.modifiers():
            self._rename()
        else:
            self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not self.editable:
            return
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            frame = frame_at(self.drawing, point := self.mapToScene(event.pos()))
            if frame is None or frame.block not in self.editor.blocks:
                self._click(point, Modifier.NoModifier)
        menu = QMenu(self)
        fill_menu(menu, self.commands, possible_only=True)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        return claims_key(event, self._command) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editor, key = self.editor, event.key()
        shift = bool(event.modifiers() & Modifier.ShiftModifier)
        if not self.editable:
            super().keyPressEvent(event)
        elif key == Key.Key_Escape:
            self._escape()
        elif self._gesture:
            return
        elif key in _ARROWS:
            self._step(*_ARROWS[key], event.modifiers())
        elif key in _ENTER and editor.linking is not None and editor.blocks:
            editor.attempt(editor.link, editor.linking, editor.blocks[-1], shift)
        elif key in _ENTER and editor.tying is not None and editor.tap is not None:
            editor.attempt(editor.tie, editor.tying, editor.tap, shift)
        elif key == Key.Key_Space:
            self._next_link()
        elif command := self._command(event):
            command.run()
            self._reveal_selection()
        else:
            super().keyPressEvent(event)

    def _command(self, event: QKeyEvent) -> Command | None:
        commands = self.commands.values() if self.editable and not self.name_editor.hasFocus() else ()
        return next((each for each in commands if each.answers(event) and each.is_possible()), None)

    def _press(self, point: QPointF, modifiers: Modifier) -> Gesture:
        editor, frame = self.editor, self._frame_under(point)
        source = self._handle_under(point) or (frame if frame and frame.is_terminal else None)
        if source:
            return Linking(editor, self.drawing, point, source)
        if frame is not None:
            return Carrying(editor, self.drawing, point, frame)
        if (pipe := self._tap_under(point)) is not None:
            return Tying(editor, self.drawing, point, pipe)
        return Lasso(editor, self.drawing, point)

    def _click(self, point: QPointF, modifiers: Modifier) -> None:
        editor, frame = self.editor, self._frame_under(point)
        if editor.linking is not None and frame:
            editor.attempt(editor.link, editor.linking, frame.block, bool(modifiers & Modifier.ShiftModifier))
        elif editor.tying is not None and (tap := self._tap_under(point)) is not None:
            editor.attempt(editor.tie, editor.tying, tap, bool(modifiers & Modifier.ShiftModifier))
        elif frame is None:
            editor.linking = editor.tying = None
            editor.select(wire=wire_at(self.drawing, point, self._in_scene(_WIRE_REACH))[0])
        elif not modifiers & (Modifier.ControlModifier | Modifier.ShiftModifier):
            editor.select([frame.block])
        elif frame.block in editor.blocks:
            editor.select(block for block in editor.blocks if block != frame.block)
        else:
            editor.select([*editor.blocks, frame.block])

    def _follow(self, event: QMouseEvent) -> None:
        gesture = self._gesture
        assert gesture
        gesture.point, gesture.modifiers = self._scene_point(event), event.modifiers()
        reach = self._in_scene(QApplication.startDragDistance())
        if not self._dragging and (gesture.point - gesture.origin).manhattanLength() >= reach:
            self._dragging = True
            gesture.begin()
        if self._dragging and not self.viewport().rect().contains(event.position().toPoint()):
            self.ensureVisible(QRectF(gesture.point, gesture.point), 0, 0)
        self.viewport().update()

    def _hover(self, point: QPointF) -> None:
        handle = self._handle_under(point)
        frame = handle or self._frame_under(point)
        if handle or (frame.is_terminal if frame else self._tap_under(point)):
            self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        else:
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor if frame else Qt.CursorShape.ArrowCursor)
        if (hovered := frame.block if frame else -1) != self._hovered:
            self._hovered = hovered
            self.viewport().update()

    def _finish_gesture(self) -> None:
        gesture = self._gesture
        self._drop_gesture()
        if gesture:
            self.editor.attempt(gesture.finish)

    def _drop_gesture(self) -> None:
        self._gesture, self._dragging = None, False
        if self.editable:
            self.viewport().update()

    def _escape(self) -> None:
        if self._gesture:
            self._drop_gesture()
        elif self.editor.linking is not None or self.editor.tying is not None:
            self.editor.begin_link(None)
        elif self.editor.blocks or self.editor.wire:
            self.editor.select()
        else:
            self.key_pressed.emit("escape")

    def _step(self, across: int, down: int, modifiers: Modifier) -> None:
        editor = self.editor
        if modifiers & Modifier.ControlModifier:
            if editor.chosen:
                editor.attempt(editor.shift, 2 * CELL * across, 2 * CELL * down)
        else:
            current = editor.blocks[-1] if editor.blocks else editor.sketch.start
            if editor.wire:
                current = min(editor.wire.sources)
            frame = neighbour(self.drawing, self._frame(current).rect, across, down) or self._frame(current)
            kept = [
                block
                for block in editor.blocks
                if block != frame.block and modifiers & Modifier.ShiftModifier
            ]
            editor.select([*kept, frame.block])
        self._reveal_selection()

    def _next_link(self) -> None:
        """Selects each link of the block that was selected, in turn."""
        editor = self.editor
        if editor.blocks:
            self._link_owner = editor.blocks[-1]
        elif not editor.wire:
            return
        elif self._link_owner not in editor.wire.sources | editor.wire.targets:
            self._link_owner = min(editor.wire.sources)
        own, home = self._link_owner, editor.sketch.homes[self._link_owner]
        one = frozenset([own])
        wires = [
            Wire(one, frozenset([other]), other in home.before[own]) for other in sorted(home.after[own])
        ]
        wires += [Wire(frozenset([other]), one) for other in sorted(home.before[own] - home.after[own])]
        if wires:
            editor.select(
                wire=wires[(wires.index(editor.wire) + 1) % len(wires) if editor.wire in wires else 0]
            )

    def _rename(self) -> None:
        assert self.editor.name
        self._reveal_selection()
        self.name_editor.open(
            self.editor.name, self.mapFromScene(self._frame(self.editor.blocks[0]).rect).boundingRect()
        )

    def _reveal_selection(self) -> None:
        if self.editor.blocks:
            self.ensureVisible(self._frame(self.editor.blocks[-1]).rect, 10, 10)

    def _frame(self, block: int) -> Frame:
        """A branch of plain groups shows no terminals; its group's frame stands for them."""
        frames = {frame.block: frame for frame in self.drawing.frames}
        return next(frames[each] for each in reversed(self.drawing.sketch.lineage(block)) if each in frames)

    def _frame_under(self, point: QPointF) -> Frame | None:
        """The wires inside a group come before the group."""
        frame = frame_at(self.drawing, point)
        if (
            frame
            and frame.kind == FrameKind.GROUP
            and wire_at(self.drawing, point, self._in_scene(_WIRE_REACH))[0]
        ):
            return None
        return frame

    def _tap_under(self, point: QPointF) -> Tap | None:
        return tap_at(self.drawing, point, self._in_scene(_WIRE_REACH))

    def _handle_under(self, point: QPointF) -> Frame | None:
        return handle_at(self.drawing, point, self._in_scene(1.5 * _HANDLE_RADIUS))

    def _centres(self) -> dict[int, Position]:
        return {
            frame.block: (frame.rect.center().x(), frame.rect.center().y()) for frame in self.drawing.frames
        }

    def _scene_point(self, event: QMouseEvent) -> QPointF:
        return self.mapToScene(event.position().toPoint())

    def _in_scene(self, pixels: float) -> float:
        return pixels / self.transform().m11()
