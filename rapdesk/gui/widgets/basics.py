"""Labels, buttons and choosers. Everything here shows users' text as text, never as markup."""

import html
from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QPushButton, QSpinBox, QToolButton, QWidget

from rapdesk.gui.widgets.theme import THEME, icon


def tip(text: str) -> str:
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def without_mnemonics(text: str, length: int = 60) -> str:
    return shortened(text, length).replace("&", "&&")


def set_role(widget: QWidget, role: str) -> None:
    """Choose the widget's look among those that the theme defines."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class Label(QLabel):
    def __init__(self, text: str = "", role: str = "", wrap: bool = False, scale: float = 1) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        self.setProperty("role", role)
        if wrap:
            # A long word of the user's must not widen the panel.
            self.setMinimumWidth(40)
        if scale != 1:
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * scale)
            self.setFont(font)

    def say(self, text: str, role: str | None = None) -> None:
        """Show this text, or take no room if there is none."""
        self.setText(text)
        self.setVisible(bool(text))
        if role is not None:
            set_role(self, role)


class ElidedLabel(Label):
    """One line that gives way, with an ellipsis, where there is no room for it."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text, role)
        self.setMinimumWidth(40)

    def sizeHint(self) -> QSize:
        # Text that exactly fills its room may still be elided.
        return super().sizeHint() + QSize(2, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.contentsRect()
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room.width())
            painter.drawText(room, self.alignment(), text)


def message_label(role: str = "error") -> Label:
    label = Label(role=role, wrap=True)
    label.hide()
    return label


def button(text: str, action: Callable[[], object], help_text: str = "", role: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip(help_text))
    made.setProperty("role", role)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: action())
    return made


def tick_box(text: str, ticked: Callable[[bool], object], help_text: str = "") -> QCheckBox:
    """Calls back only when the user ticks or unticks it."""
    box = QCheckBox(text)
    box.setToolTip(tip(help_text))
    box.clicked.connect(lambda: ticked(box.isChecked()))
    return box


class IconButton(QToolButton):
    def __init__(self, name: str, help_text: str, action: Callable[[], object] | None = None) -> None:
        super().__init__()
        self.icon_name = name
        self.setToolTip(tip(help_text))
        self.setAccessibleName(help_text)
        if action:
            self.clicked.connect(lambda: action())
        THEME.changed.connect(self.restyle)
        self.restyle()

    def restyle(self) -> None:
        self.setIcon(icon(self.icon_name))


class Chooser(QComboBox):
    """A combo box of (value, text) that calls back only when the user chooses."""

    def __init__(
        self,
        name: str,
        chosen: Callable[[Any], object] | None = None,
        items: Iterable[tuple[Any, str]] = (),
        letters: int = 8,
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tip(name))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self._items: list[tuple[Any, str]] = []
        self.offer(items)
        if chosen:
            self.activated.connect(lambda: chosen(self.value))

    @property
    def value(self) -> Any:
        return self._items[self.currentIndex()][0] if self._items else None

    def offer(self, items: Iterable[tuple[Any, str]], value: Any = ...) -> None:
        """Replace the items, keeping the choice if it is still there and no `value` is given."""
        value, items = self.value if value is ... else value, list(items)
        if [text for _, text in items] != [text for _, text in self._items]:
            with QSignalBlocker(self):
                self.clear()
                self.addItems([text for _, text in items])
        self._items = items
        self.choose(value)

    def choose(self, value: Any) -> None:
        self.setCurrentIndex(next((place for place, item in enumerate(self._items) if item[0] == value), 0))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))
        super().showPopup()


def spin_box(name: str, least: int, most: int, value: int, suffix: str = "") -> QSpinBox:
    box = QSpinBox()
    box.setAccessibleName(name)
    box.setToolTip(tip(name))
    box.setRange(least, most)
    box.setValue(value)
    box.setSuffix(suffix)
    box.setKeyboardTracking(False)
    return box
