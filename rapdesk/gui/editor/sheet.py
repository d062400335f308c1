"""An editable table over the problem. A refused entry stays in its cell, marked, with the reason below."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractItemModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.problem import Problem
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import IconButton, Label, message_label, tip
from rapdesk.gui.widgets.fields import reason_of
from rapdesk.gui.widgets.grid import (
    BACKGROUND,
    CHECK,
    DISPLAY,
    EDIT,
    EDITABLE,
    READ_ONLY,
    TOOLTIP,
    Cell,
    HeadedModel,
    Index,
    Table,
)
from rapdesk.gui.widgets.layouts import column, row
from rapdesk.gui.widgets.theme import THEME

# Each row action's words, its key, and where it leaves the cursor.
_ROW_ACTIONS = {
    "add": ("Add {}", "Insert", 1),
    "copy": ("Duplicate {}", "Ctrl+D", 1),
    "remove": ("Remove {}", "Delete", 0),
    "up": ("Move {} up", "Ctrl+Up", -1),
    "down": ("Move {} down", "Ctrl+Down", 1),
}


@dataclass(frozen=True)
class Column:
    """`get` gives a row's text, a bool for a tick box, or None where the column does not apply.

    `choices` are offered in a list; with `typed`, anything else may be entered too.
    """

    title: str
    help: str
    get: Callable[[int], str | bool | None]
    set: Callable[[int, Any], Problem]
    choices: Sequence[str] = ()
    typed: bool = False


class _Model(HeadedModel):
    refused = Signal(str)

    def __init__(self, document: Document, noun: str) -> None:
        super().__init__()
        self._document, self._noun = document, noun
        self.columns: Sequence[Column] = []
        self.faults: dict[tuple[int, int], tuple[str | bool, str]] = {}

    def flags(self, index: Index) -> Qt.ItemFlag:
        value = self.columns[index.column()].get(index.row()) if index.isValid() else None
        if isinstance(value, bool):
            return READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable
        return READ_ONLY if value is None else EDITABLE

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, EDIT, TOOLTIP, BACKGROUND, CHECK):
            return None
        line, place = index.row(), index.column()
        value, fault = self.columns[place].get(line), self.faults.get((line, place))
        if role == BACKGROUND:
            return (
                QColor(THEME.colours.bad_wash)
                if fault
                else QColor(THEME.colours.window)
                if value is None
                else None
            )
        if role == TOOLTIP:
            return tip(fault[1] if fault else value if isinstance(value, str) else "")
        if isinstance(value, bool):
            return (Qt.CheckState.Checked if value else Qt.CheckState.Unchecked) if role == CHECK else None
        return None if role == CHECK else fault[0] if fault else value

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        spec, cell = self.columns[index.column()], (index.row(), index.column())
        entry = Qt.CheckState(value) == Qt.CheckState.Checked if role == CHECK else str(value).strip()
        self.faults.pop(cell, None)
        try:
            if entry != spec.get(index.row()):
                self._document.edit(f"Edit {self._noun}", spec.set(index.row(), entry))
        except RapDeskError as error:
            self.faults[cell] = entry, f"{spec.title}: {reason_of(error)}"
        self.refused.emit("\n".join(reason for _, reason in self.faults.values()))
        return True


class _Delegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        assert isinstance(model, _Model)
        spec = model.columns[index.column()]
        if not spec.choices:
            return super().createEditor(parent, option, index)
        box = QComboBox(parent, editable=spec.typed)
        box.addItems(list(spec.choices))
        box.setMinimumWidth(box.sizeHint().width())
        if spec.typed:
            # Completion would turn a typed "n" into the first preset that starts with it.
            box.setCompleter(None)  # type: ignore[arg-type]
        else:
            box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QComboBox):
            editor.setCurrentText(index.data(EDIT))
            if line := editor.lineEdit():
                line.selectAll()
        else:
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText(), EDIT)
        else:
            super().setModelData(editor, model, index)


class _View(Table):
    keyed = Signal(str)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = {Qt.Key.Key_Insert: "add", Qt.Key.Key_Delete: "remove"}
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            keys = {Qt.Key.Key_Up: "up", Qt.Key.Key_Down: "down", Qt.Key.Key_D: "copy"}
        if self.state() == QAbstractItemView.State.EditingState:
            super().keyPressEvent(event)
        elif event.key() in keys:
            self.keyed.emit(keys[Qt.Key(event.key())])
        elif (
            event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            and self.model().flags(self.currentIndex()) == EDITABLE
        ):
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)


class Sheet(QWidget):
    """A titled table. `actions` maps names in _ROW_ACTIONS to edits of the problem at a row."""

    row_changed = Signal()

    def __init__(
        self, document: Document, title: str, noun: str, actions: Mapping[str, Callable[[int], Problem]]
    ) -> None:
        super().__init__()
        self._document, self._noun, self._actions, self._resetting = document, noun, actions, False
        self.title, self.errors = Label(title, "heading", wrap=True), message_label()
        self.buttons = {
            name: IconButton(name, f"{words.format(noun)} ({keys})", partial(self._act, name))
            for name, (words, keys, _) in _ROW_ACTIONS.items()
            if name in actions
        }
        self._model, self.view = _Model(document, noun), _View(title)
        self.view.setModel(self._model)
        self.view.setItemDelegate(_Delegate(self.view))
        self.view.setEditTriggers(self.view.editTriggers() | QAbstractItemView.EditTrigger.SelectedClicked)
        self.view.keyed.connect(self._act)
        self.view.selectionModel().currentRowChanged.connect(self._moved)
        self._model.refused.connect(self._show_faults)
        self.setLayout(
            column(
                row(self.title, *self.buttons.values(), grow=self.title),
                self.view,
                self.errors,
                grow=self.view,
            )
        )

    @property
    def current(self) -> int:
        return max(0, min(self.view.currentIndex().row(), self._model.size - 1))

    def display(self, rows: int, columns: Sequence[Column]) -> None:
        model, cursor = self._model, self.view.currentIndex()
        line, place, headers = (
            cursor.row(),
            cursor.column(),
            [Cell(each.title, help=each.help) for each in columns],
        )
        reshaped = (rows, headers) != (model.size, model.headers)
        self._resetting = True
        if reshaped:
            model.beginResetModel()
        model.size, model.columns, model.headers, model.faults = rows, columns, headers, {}
        if reshaped:
            model.endResetModel()
            self.select(line, place)
        self._resetting = False
        self._show_faults("")
        self.view.fit_columns(self._text_at, widest=150, padding=11)

    def select(self, line: int, place: int = 0) -> None:
        model = self._model
        self.view.setCurrentIndex(
            model.index(max(0, min(line, model.size - 1)), max(0, min(place, len(model.columns) - 1)))
        )

    def _text_at(self, line: int, place: int) -> str:
        value = self._model.columns[place].get(line)
        return value if isinstance(value, str) else ""

    def _moved(self) -> None:
        if not self._resetting:
            self.row_changed.emit()

    def _show_faults(self, reasons: str) -> None:
        self.errors.say(reasons)
        self.view.viewport().update()

    def _act(self, name: str) -> None:
        # Taking the focus also commits a cell that is being typed in.
        self.view.setFocus()
        if name not in self._actions or (name != "add" and not self._model.size):
            return
        (words, _, step), line = _ROW_ACTIONS[name], self.current
        try:
            self._document.edit(words.format(self._noun), self._actions[name](line))
        except RapDeskError as error:
            self.errors.say(reason_of(error))
        else:
            self.select(line + step)
