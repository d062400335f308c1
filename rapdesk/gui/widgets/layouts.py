"""Short ways to arrange widgets."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QTabBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from rapdesk.gui.widgets.basics import IconButton, Label
from rapdesk.gui.widgets.flow_layout import FlowLayout

Box = TypeVar("Box", bound=QBoxLayout)
# In a row or column: empty space that takes up the slack.
STRETCH = None
_ROOM_FOR_ONE, _ROOM_FOR_BOTH = 290, 470


def _filled(layout: Box, items: Iterable[QWidget | QLayout | str | None], margin: int, grow: object) -> Box:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(5)
    for item in items:
        if item is STRETCH:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, item is grow)
        else:
            layout.addWidget(item if isinstance(item, QWidget) else Label(str(item), "muted"), item is grow)
    return layout


def row(*items: QWidget | QLayout | str | None, margin: int = 0, grow: object = None) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, margin, grow)


def column(*items: QWidget | QLayout | str | None, margin: int = 0, grow: object = None) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, margin, grow)


def flow(*items: QWidget | QLayout | str, spacing: int = 6) -> QLayout:
    """A row that wraps where it is too narrow. A layout among the items stays together."""
    layout = FlowLayout()
    layout.setSpacing(spacing)
    for item in items:
        if isinstance(item, str):
            item = Label(item, "muted")
        layout.addWidget(item if isinstance(item, QWidget) else holding(item))
    return layout


def form(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(4)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in rows:
        layout.addRow(Label(text), field)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def card(content: QWidget, margin: int = 8) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "card")
    frame.setLayout(column(content, margin=margin))
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def tabs(pages: Mapping[str, QWidget]) -> QTabWidget:
    widget = QTabWidget()
    widget.tabBar().setAccessibleName(", ".join(pages))
    for title, page in pages.items():
        widget.addTab(page, title)
    return widget


def split(*parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Widgets, each with its starting size in pixels."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([size for _, size in parts])
    return splitter


def clear_layout(layout: QLayout) -> None:
    # A form layout warns when asked for an item that it lacks.
    while layout.count() and (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            clear_layout(inner)


def ancestors(widget: QWidget) -> Iterator[QWidget]:
    while not widget.isWindow() and (parent := widget.parentWidget()) is not None:
        yield (widget := parent)


def reveal(widget: QWidget) -> None:
    """Open the tabs and folds that hide the widget, scroll to it and give it the keyboard."""
    holders = list(ancestors(widget))
    for holder in reversed(holders):
        if isinstance(holder, Foldout):
            holder.toggle.setChecked(True)
        elif isinstance(holder, Pair):
            holder.bring_out(widget)
        elif isinstance(holder, QTabWidget):
            for place in range(holder.count()):
                if holder.widget(place) in (widget, *holders):
                    holder.setCurrentIndex(place)
    # What was just opened has no place to scroll to until it is laid out.
    QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
    for holder in holders:
        if isinstance(holder, QScrollArea):
            holder.ensureWidgetVisible(widget)
    widget.setFocus()


def tab_after(anchor: QWidget, widgets: Iterable[QWidget]) -> None:
    """Gives widgets made late, which would come last for the Tab key, their place after `anchor`."""
    policy = anchor.focusPolicy()
    # Qt ignores an order that names a widget which takes no focus, as a panel does not.
    anchor.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    for first, second in pairwise([anchor, *widgets]):
        QWidget.setTabOrder(first, second)
    anchor.setFocusPolicy(policy)


def pane_of(widget: QWidget) -> QWidget | None:
    """The nearest pane of a splitter that holds the widget."""
    holders = pairwise([widget, *ancestors(widget)])
    return next((pane for pane, holder in holders if isinstance(holder, QSplitter)), None)


class Foldout(QWidget):
    """Rarely used fields, out of sight until asked for."""

    def __init__(self, title: str, content: QLayout) -> None:
        super().__init__()
        self.toggle, self._content = IconButton("right", title), holding(content)
        self.toggle.setText(title)
        self.toggle.setToolTip("")
        self.toggle.setProperty("role", "fold")
        self.toggle.setCheckable(True)
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.toggled.connect(self._unfold)
        self.setLayout(column(self.toggle, self._content))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._content.hide()

    def _unfold(self, is_open: bool) -> None:
        self._content.setVisible(is_open)
        self.toggle.icon_name = "down" if is_open else "right"
        self.toggle.restyle()


class Seat(QFrame):
    """Fetches its pane when it is shown. So a pane is built only once needed, and can stand in several places."""

    def __init__(self, pane: Callable[[], QWidget], framed: bool = False) -> None:
        super().__init__()
        self.pane = pane
        self.setProperty("role", "card" if framed else "")
        self._layout = column(margin=2 if framed else 0)
        self.setLayout(self._layout)

    def take(self, pane: QWidget) -> None:
        if pane.parentWidget() is not self:
            self._layout.addWidget(pane)
            pane.show()

    def showEvent(self, event: QShowEvent) -> None:
        self.take(self.pane())


class Pair(QWidget):
    """Two panes, one above the other; or one at a time, under tabs, where there is no height for both."""

    def __init__(self, panes: Mapping[str, tuple[QWidget, int]], first_shown: int = 0) -> None:
        super().__init__()
        self.splitter = split(*panes.values(), vertical=True)
        self._panes = [pane for pane, _ in panes.values()]
        self._alone: QWidget | None = None
        self.bar = QTabBar(expanding=False, drawBase=False)
        self.bar.setAccessibleName(" or ".join(panes))
        for title in panes:
            self.bar.addTab(title)
        self.bar.setCurrentIndex(first_shown)
        self.bar.currentChanged.connect(lambda: self.show_alone(None))
        layout = column(self.bar, self.splitter, grow=self.splitter)
        # It shrinks below what both panes need by showing one.
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setMinimumHeight(_ROOM_FOR_ONE)
        self.setLayout(layout)

    def show_alone(self, pane: QWidget | None) -> None:
        """With None, it goes back to as much as there is room for."""
        self._alone = pane
        self._arrange()

    def bring_out(self, widget: QWidget) -> None:
        for place, pane in enumerate(self._panes):
            if pane.isHidden() and pane.isAncestorOf(widget):
                self.bar.setCurrentIndex(place)
                self.show_alone(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        is_low = self.height() < _ROOM_FOR_BOTH
        only = self._alone or (self._panes[self.bar.currentIndex()] if is_low else None)
        self.bar.setVisible(is_low and self._alone is None)
        for pane in self._panes:
            pane.setVisible(only in (None, pane))
