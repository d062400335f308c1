"""Draws on the schematic as a person would: by drags, clicks and keys."""

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from rapdesk.core.model.structure import structure_data
from rapdesk.gui.canvas.aiming import handle_of
from tests.gui.user import LEFT, PLAIN, Key


class Drawer:
    """Blocks are named by their subsystem, or "In" and "Out"; (name, 1) is its second place."""

    def __init__(self, user):
        self.user, self.panel = user, user.space.schematic
        self.view = self.panel.view
        user.click(self.panel.draw)

    @property
    def structure(self):
        return structure_data(self.user.problem.layout)

    @property
    def steps(self):
        return self.user.document.undo_stack.index()

    def frame(self, block):
        QApplication.processEvents()
        name, place = (block, 0) if isinstance(block, str) else block
        drawing = self.view.drawing
        return [each for each in drawing.frames if name in (each.kind, drawing.sketch.content(each.block))][
            place
        ]

    def on(self, block):
        return self.frame(block).rect.center()

    def below(self, block, distance=20):
        return self.on(block) + QPointF(0, self.frame(block).rect.height() / 2 + distance)

    def after(self, block):
        """On the link that leaves it on the right, clear of its handle."""
        return handle_of(self.frame(block)) + QPointF(16, 0)

    def before(self, block):
        return self.on(block) - QPointF(self.frame(block).rect.width() / 2 + 8, 0)

    def click(self, point, modifier=PLAIN):
        self.user.click(self.view.viewport(), self.view.mapFromScene(point), modifier)

    def drag(self, start, end, modifier=PLAIN):
        self._drag(self.view.viewport(), self.view.mapFromScene(start), self.view.mapFromScene(end), modifier)

    def drop_new(self, point, name=None):
        source = self.panel.tools.source
        end = source.mapFromGlobal(self.view.viewport().mapToGlobal(self.view.mapFromScene(point)))
        self._drag(source, source.rect().center(), end, PLAIN)
        if name:
            self.rename(self.view.editor.name, name)

    def rename(self, block, name):
        self.click(self.on(block))
        self.user.qtbot.mouseDClick(self.view.viewport(), LEFT, PLAIN, self.view.mapFromScene(self.on(block)))
        self.user.qtbot.keyClicks(self.view.name_editor, name)
        self.user.qtbot.keyClick(self.view.name_editor, Key.Key_Return)

    def keys(self, *keys):
        """Each is a key, or (key, modifier)."""
        for key in keys:
            self.user.press(*key if isinstance(key, tuple) else (key,))

    def _drag(self, widget, start, end, modifier):
        qtbot = self.user.qtbot
        qtbot.mousePress(widget, LEFT, modifier, start)
        for point in ((start + end) / 2, end):
            qtbot.mouseMove(widget, point)
            self.view.viewport().repaint()
        qtbot.mouseRelease(widget, LEFT, modifier, end)
