"""Tables of ready-made text."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QColor, QFocusEvent, QFont, QGuiApplication, QKeyEvent, QKeySequence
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


class Table(QTableView):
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
        for place in range(min(model.columnCount(), most)):
            texts = {text_at(line, place) for line in sample} | {
                str(model.headerData(place, HORIZONTAL, DISPLAY))
            }
            self.setColumnWidth(
                place, min(max(metrics.horizontalAdvance(text[:200]) for text in texts) + padding, widest)
            )


class HeadedModel(QAbstractTableModel):
    """A flat model of `size` rows under `headers`."""

    def __init__(self) -> None:
        super().__init__()
        self.headers: Sequence[Cell] = []
        self.size = 0

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return self.size

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TOOLTIP) or orientation != HORIZONTAL or section >= len(self.headers):
            return None
        header = self.headers[section]
        return header.text if role == DISPLAY else tip(header.help or header.text)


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


class Grid(Table):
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
