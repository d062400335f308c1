"""The tools for drawing."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from rapdesk.gui.canvas.commands import fill_menu
from rapdesk.gui.canvas.view import CanvasView
from rapdesk.gui.widgets.basics import IconButton
from rapdesk.gui.widgets.layouts import STRETCH, row

_ICONS = {
    "link": "link",
    "tie": "tie",
    "mirror": "mirror",
    "group": "vote",
    "delete": "delete",
    "tidy": "tidy",
}
# These take room only while they apply.
_OCCASIONAL = {"two-way": "two-way", "fewer": "remove", "more": "add"}


def with_text(button: IconButton, text: str) -> IconButton:
    button.setText(text)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


class _Source(IconButton):
    """A button from which a new subsystem can also be dragged."""

    def __init__(self, view: CanvasView) -> None:
        super().__init__(
            "block", "Drag a new subsystem onto a link or beside a block, or click to add one in series (S)"
        )
        self._view = view
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._view.bring(self._on_screen(event), drop=False)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._view.bring(self._on_screen(event), drop=True)

    def _on_screen(self, event: QMouseEvent) -> QPoint:
        return self.mapToGlobal(event.position().toPoint())


class DrawBar(QWidget):
    def __init__(self, view: CanvasView) -> None:
        super().__init__()
        self._view, self.source = view, with_text(_Source(view), "Subsystem")
        self.source.clicked.connect(partial(self._run, "series"))
        self.buttons = {
            name: IconButton(
                icon, f"{view.commands[name].text} ({view.commands[name].shortcut})", partial(self._run, name)
            )
            for name, icon in (_ICONS | _OCCASIONAL).items()
        }
        with_text(self.buttons["tie"], "Cross-tie")
        with_text(self.buttons["tidy"], "Tidy")
        self.more, menu = IconButton("more", "All commands, with their keys"), QMenu(self)
        menu.aboutToShow.connect(lambda: fill_menu(menu, view.commands, possible_only=False))
        menu.triggered.connect(lambda: view.name_editor.hasFocus() or view.setFocus())
        self.more.setMenu(menu)
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more.setStyleSheet("::menu-indicator { image: none; }")
        layout = row(self.source, *self.buttons.values(), STRETCH)
        layout.insertWidget(1 + len(_ICONS), self.more)
        layout.setSpacing(1)
        self.setLayout(layout)
        view.editor.changed.connect(self._show_possible)

    def _run(self, name: str, _: bool = False) -> None:
        self._view.setFocus()
        self._view.commands[name].run()

    def _show_possible(self) -> None:
        for name, button in self.buttons.items() if self._view.editable else ():
            possible = bool(self._view.commands[name].is_possible())
            button.setEnabled(possible)
            button.setVisible(possible or name not in _OCCASIONAL)
