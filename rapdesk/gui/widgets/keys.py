"""Keys that a widget and its window both have a use for, such as Ctrl+V."""

from collections.abc import Callable

from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeyEvent


def claims_key(event: QEvent, command_for: Callable[[QKeyEvent], object]) -> bool:
    """Keep a key from the window's shortcuts if the widget has a command for it."""
    if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and command_for(event):
        event.accept()
        return True
    return False
