"""Making sure that a command acts on what is on screen: nothing half typed, and nothing refused."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)
from shiboken6 import isValid

from rapdesk.gui.widgets.layouts import ancestors

# In the order of their making. Searching a window's thousands of objects for them would slow a slider.
_GUARDS: WeakKeyDictionary["Guard", None] = WeakKeyDictionary()


class Guard(QObject):
    """Stands for a place that can hold a refused entry. `attend` shows the user one, if there is one.

    A figure that is only missing stops a calculation, but does not stop saving.
    """

    def __init__(self, parent: QObject, attend: Callable[[], bool], stops_saving: bool = True) -> None:
        super().__init__(parent)
        self.attend, self.stops_saving = attend, stops_saving
        _GUARDS[self] = None


def commit_typing() -> None:
    """Finish the edit in progress, as leaving the field would, and keep the keyboard where it was."""
    field = QApplication.focusWidget()
    if isinstance(field, QLineEdit | QAbstractSpinBox | QComboBox | QPlainTextEdit):
        # A cell's editor closes when it loses the focus, so the focus goes back to its table.
        keeper = next((each for each in ancestors(field) if isinstance(each, QAbstractItemView)), field)
        field.clearFocus()
        keeper.setFocus()


def settle_entries(owner: QObject, to_save: bool = False) -> bool:
    """Whether every entry in the window of `owner` is accepted. If not, the user is taken to a refused one."""
    commit_typing()
    window = _window_of(owner)
    guards = [guard for guard in _GUARDS if isValid(guard) and _is_under(window, guard)]
    guards.sort(key=lambda guard: not guard.stops_saving)
    return not any(guard.attend() for guard in guards if guard.stops_saving or not to_save)


def _window_of(owner: QObject) -> QObject:
    while not isinstance(owner, QWidget) and (parent := owner.parent()):
        owner = parent
    return owner.window() if isinstance(owner, QWidget) else owner


def _is_under(window: QObject, owner: QObject) -> bool:
    """Whether it is in the window, or in another that the window has opened."""
    own = _window_of(owner)
    return own is window or ((opener := own.parent()) is not None and _is_under(window, opener))
