"""Tables of ready-made text."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QColor, QFocusEvent, QFont, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from rapdesk.files.export.spreadsheets import inert
from rapdesk.gui.widgets.basics import tip
from rapdesk.gui.widgets.theme import THEME

Index: TypeAlias = QModelIndex | QPersistentModelIndex
NO_PARENT = QModelIndex()
# Plain numbers, because views ask for every role of every cell and Qt's enumerations are slow to look up.
DISPLAY, EDIT, TOOLTIP, BACKGROUND, FOREGROUND, FONT, CHECK = (
    Qt.ItemDataRole[f"{name}Role"].value
    for name in ("Display", "Edit", "ToolTip", "Background", "Foreground", "Font", "CheckState")
)
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable
HORIZONTAL = Qt.Orientation.Horizontal


class Cell(NamedTuple):
    """`mark` is "", "different", "best", "bad" or "muted"."""

    text: str
    mark: str = ""
    help: str = ""
    edit: Callable[[str], object] | None = None


class TableView(QTableView):
    """The look that all tables share. Tab leaves the table, so that it never traps the keyboard."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(16)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setMinimumSectionSize(28)
        self.setMinimumHeight(70)
        self.is_taking_focus = False
        # Each column's width with its heading on one line, and on two.
        self._widths: list[tuple[int, int]] = []

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        model = self.model()
        if self._widths and isinstance(model, HeadedModel) and model.wraps != self._is_cramped:
            self._size_columns()

    def sizeHint(self) -> QSize:
        return QSize(250, 110)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.is_taking_focus = True
        super().focusInEvent(event)
        self.is_taking_focus = False

    def fit_columns(
        self,
        text_at: Callable[[int, int], str],
        widest: int = 230,
        padding: int = 14,
        rows: int = 20,
        most: int = 40,
    ) -> None:
        """Size columns by a sample of rows. Qt's own fitting would ask for every role of every cell."""
        model, metrics = self.model(), self.fontMetrics()
        size = model.rowCount()
        sample = {*range(min(size, rows)), *range(max(0, size - 2), size)}
        assert isinstance(model, HeadedModel)

        def width(texts: Iterable[str]) -> int:
            return min(max(metrics.horizontalAdvance(text[:200]) for text in texts) + padding, widest)

        self._widths = []
        for place, header in enumerate(model.headers[:most]):
            body = width({"", *(text_at(line, place) for line in sample)})
            plain, wrapped = width([header.text]), width(_on_two_lines(header.text).split("\n"))
            self._widths.append((max(body, plain), max(body, wrapped)))
        self._size_columns()

    @property
    def _is_cramped(self) -> bool:
        """Judged with room for a scroll bar, so that its coming and going does not change the answer."""
        room = self.width() - self.verticalScrollBar().sizeHint().width()
        plain, wrapped = (sum(each[way] for each in self._widths) for way in (0, 1))
        return plain > max(room, wrapped)

    def _size_columns(self) -> None:
        model, wraps = self.model(), self._is_cramped
        assert isinstance(model, HeadedModel)
        if wraps != model.wraps:
            model.wraps = wraps
            model.headerDataChanged.emit(HORIZONTAL, 0, len(model.headers) - 1)
            header = self.horizontalHeader()
            header.setFixedHeight(self.fontMetrics().lineSpacing() * (1 + wraps) + 10)
        for place, widths in enumerate(self._widths):
            self.setColumnWidth(place, widths[wraps])


def _on_two_lines(heading: str) -> str:
    """Broken at the space nearest to its middle, but not before a lone symbol."""
    spaces = [place for place, letter in enumerate(heading[:-2]) if letter == " "]
    at = min(spaces, key=lambda place: abs(2 * place + 1 - len(heading)), default=None)
    return heading if at is None else f"{heading[:at]}\n{heading[at + 1 :]}"


class HeadedModel(QAbstractTableModel):
    """A flat model of `size` rows under `headers`, which take two lines each if it `wraps`."""

    def __init__(self) -> None:
        super().__init__()
        self.headers: Sequence[Cell] = []
        self.size, self.wraps = 0, False

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return self.size

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TOOLTIP) or orientation != HORIZONTAL or section >= len(self.headers):
            return None
        header = self.headers[section]
        if role == TOOLTIP:
            return tip(header.help or header.text)
        return _on_two_lines(header.text) if self.wraps else header.text


class _GridModel(HeadedModel):
    rows: Sequence[Sequence[Cell]] = ()

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if index.isValid() and self.rows[index.row()][index.column()].edit else READ_ONLY

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        cell, colours = self.rows[index.row()][index.column()], THEME.colours
        if role in (DISPLAY, EDIT):
            return cell.text
        if role == TOOLTIP:
            return tip(cell.help or cell.text)
        if role == BACKGROUND and cell.mark in ("different", "bad", "best"):
            return QColor(
                {"different": colours.standby_wash, "bad": colours.bad_wash}.get(
                    cell.mark, colours.accent_wash
                )
            )
        if role == FOREGROUND and cell.mark == "muted":
            return QColor(colours.muted)
        if role == FONT and cell.mark == "different":
            font = QFont()
            font.setItalic(True)
            return font
        return None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        cell = self.rows[index.row()][index.column()]
        if cell.edit and value != cell.text:
            cell.edit(value)
        return True


class Grid(TableView):
    """Ctrl+C copies the whole table, ready for a spreadsheet."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.cells = _GridModel()
        self.setModel(self.cells)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)

    def display(
        self, headers: Sequence[str | Cell], rows: Sequence[Sequence[str | Cell]], widest: int = 230
    ) -> None:
        model = self.cells
        reshaped = (len(rows), len(headers)) != (model.size, len(model.headers))
        if reshaped:
            model.beginResetModel()
        lines = [
            [Cell(each) if isinstance(each, str) else each for each in line] for line in (headers, *rows)
        ]
        model.headers, model.rows, model.size = lines[0], lines[1:], len(rows)
        if reshaped:
            model.endResetModel()
        self.horizontalHeader().viewport().update()
        self.viewport().update()
        self.fit_columns(self.text_at, widest)

    def text_at(self, line: int, place: int) -> str:
        return self.cells.rows[line][place].text

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            lines = (
                [inert(" ".join(cell.text.split())) for cell in line]
                for line in (self.cells.headers, *self.cells.rows)
            )
            QGuiApplication.clipboard().setText("\n".join("\t".join(line) for line in lines))
        else:
            super().keyPressEvent(event)
