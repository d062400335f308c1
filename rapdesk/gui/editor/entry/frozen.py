"""Keeps a table's names in sight while the rest scrolls sideways."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView

from rapdesk.gui.widgets.grid import TableView


class FrozenColumns(TableView):
    """A second view of the first `count` columns, laid over the table for as long as that is scrolled.

    A click on it moves the table's cursor there, which scrolls the table back; so it needs no editing.
    """

    def __init__(self, table: TableView) -> None:
        super().__init__("Names")
        self.setParent(table)
        self._table, self.count = table, 1
        self.setStyleSheet("QTableView { border-width: 0 1px 0 0; }")
        self.setMinimumHeight(0)
        self.setAutoScroll(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setStretchLastSection(False)
        self.verticalScrollBar().actionTriggered.connect(self._scroll_table)
        self.hide()

    @property
    def room(self) -> int:
        """The width that it covers; none if that would leave too little for the figures."""
        width = sum(map(self._table.columnWidth, range(self.count)))
        return width if width < 0.6 * self._table.viewport().width() else 0

    def follow(self) -> None:
        table = self._table
        self.setVisible(table.horizontalOffset() > 0 and self.room > 0)
        if self.isHidden():
            return
        if self.model() is not table.model():
            self.setModel(table.model())
            self.setSelectionModel(table.selectionModel())
        for place in range(self.count):
            self.setColumnWidth(place, table.columnWidth(place))
        heading, body = table.horizontalHeader().geometry(), table.viewport().geometry()
        self.horizontalHeader().setFixedHeight(heading.height())
        self.setGeometry(body.left(), heading.top(), self.room + 1, heading.height() + body.height())
        self.updateGeometries()
        self.horizontalScrollBar().setRange(0, 0)
        self.verticalScrollBar().setValue(table.verticalScrollBar().value())

    def _scroll_table(self) -> None:
        self._table.verticalScrollBar().setValue(self.verticalScrollBar().sliderPosition())
