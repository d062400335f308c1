"""Drives the window as a person would: by clicks and keys."""

from pathlib import Path

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QStyle, QStyleOptionSlider

from rapdesk.files.bundled import example_paths
from rapdesk.gui.shell.main_window import MainWindow
from rapdesk.gui.shell.preferences import Home
from rapdesk.gui.widgets.turns import Turn
from tests.cases import example_path

Key, LEFT = Qt.Key, Qt.MouseButton.LeftButton
PLAIN, CONTROL = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
PATIENCE_MS = 60_000
SAMPLES = Path(__file__).parents[1] / "samples"


def headings(view):
    model = view.model()
    places = range(model.columnCount())
    return [model.headerData(place, Qt.Orientation.Horizontal).replace("\n", " ") for place in places]


def cell_text(view, row, column):
    return _index(view, row, column).data()


def _index(view, row, column):
    if isinstance(column, str):
        column = next(place for place, text in enumerate(headings(view)) if text.startswith(column))
    return view.model().index(row, column)


def _place_of(tabs, title):
    return next((place for place in range(tabs.count()) if tabs.tabText(place).startswith(title)), None)


class User:
    """`answers` are given to the next dialogs: a button's text, or a function that works the dialog."""

    def __init__(self, qtbot, folder, monkeypatch):
        self.qtbot, self.folder, self.home = qtbot, folder, Home(folder / "config", folder / "state")
        self.answers, self.messages, self.surprises, self.windows = [], [], [], []
        self.path = None
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(self.path), ""))
        self._watcher = QTimer(interval=5)
        self._watcher.timeout.connect(self._answer)
        self._watcher.start()
        self.launch()

    def launch(self):
        self.window = MainWindow(self.home)
        self.windows.append(self.window)
        self.document = self.window.document
        self.window.resize(1366, 740)
        self.window.show()
        self.activate(self.window)

    def stop_watching(self):
        self._watcher.stop()

    @property
    def space(self):
        return self.window.workspace

    @property
    def problem(self):
        return self.document.problem

    @property
    def design(self):
        return self.document.selected

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def activate(self, window):
        window.activateWindow()
        self.until(window.isActiveWindow)

    def go(self, title):
        """To a workspace or one of its pages, clicking each tab on the way."""
        holders = self.space, self.space.editor, self.space.results, self.space.comparisons
        self.tab(next(each for each in holders if _place_of(each, title) is not None), title)

    def pages(self):
        """Goes to each page of each workspace in turn, and yields its title."""
        self.go("Choose")
        yield "Choose"
        for tabs in (self.space.editor, self.space.results, self.space.comparisons):
            for place in range(tabs.count()):
                self._click_tab(tabs, place)
                yield tabs.tabText(place)

    def look_at(self, widget):
        """Clicks the tabs of the workspace and of the page that hold the widget, and returns it."""
        QApplication.processEvents()
        space = vars(self.window).get("workspace")
        for pages in (space, space.editor, space.results, space.comparisons) if space else ():
            for place in range(pages.count()):
                if pages.widget(place).isAncestorOf(widget) and place != pages.currentIndex():
                    self._click_tab(pages, place)
        return widget

    def click(self, widget, position=None, modifier=PLAIN):
        self.look_at(widget)
        assert widget.isVisible()
        assert widget.isEnabled()
        if position is None:
            position = widget.rect().center()
            if widget.inherits("QCheckBox") or widget.inherits("QRadioButton"):
                position.setX(7)
        self.qtbot.mouseClick(widget, LEFT, modifier, position)

    def press(self, key, modifier=PLAIN):
        self.activate(self.window)
        self.qtbot.keyClick(QApplication.focusWidget() or self.window, key, modifier)

    def type(self, field, text):
        self.click(field)
        field.selectAll()
        self.qtbot.keyClick(field, Key.Key_Backspace)
        self.qtbot.keyClicks(field, text)
        self.qtbot.keyClick(field, Key.Key_Return)

    def choose(self, box, text):
        assert self.look_at(box).isVisible()
        target = box.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert target >= 0
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(target, 0))
        self.qtbot.keyClick(box.view(), Key.Key_Return)

    def tab(self, tabs, text):
        if (place := _place_of(tabs, text)) is None:
            self.go({"Parts": "Describe"}.get(text, text))
        else:
            self._click_tab(tabs, place)

    def _click_tab(self, tabs, place):
        self.click(tabs.tabBar(), tabs.tabBar().tabRect(place).center())
        QApplication.processEvents()

    def click_cell(self, view, row, column, modifier=PLAIN):
        index = self.look_at(view).model().index(row, column)
        view.scrollTo(index)
        self.click(view.viewport(), view.visualRect(index).center(), modifier)

    def go_to_cell(self, view, row, column):
        """`column` is a place, or the start of a heading."""
        self.activate(self.look_at(view).window())
        view.setFocus()
        view.setCurrentIndex(_index(view, row, column))

    def select_cells(self, view, first, last):
        self.go_to_cell(view, *first)
        self.click_cell(view, last[0], _index(view, *last).column(), SHIFT)

    def paste(self, view, row, column, text):
        QApplication.clipboard().setText(text)
        self.go_to_cell(view, row, column)
        self.press(Key.Key_V, CONTROL)

    def edit_cell(self, view, row, column, text):
        self.go_to_cell(view, row, column)
        self.qtbot.keyClick(view, Key.Key_F2)
        editor = QApplication.focusWidget()
        if editor.inherits("QComboBox") and not editor.isEditable():
            self.choose(editor, text)
        else:
            self.qtbot.keyClick(editor, Key.Key_Backspace)
            self.qtbot.keyClicks(editor, text)
            self.qtbot.keyClick(editor, Key.Key_Return)
        QApplication.processEvents()

    def click_point(self, plot, index):
        self.look_at(plot).grab()
        x, y = plot._points[:, index]
        self.click(plot.viewport(), plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(x, y))))

    def click_unit(self, view, subsystem, unit=0):
        self.look_at(view)
        card = next(card for card in view.drawing.cards if card.name == subsystem)
        self.click(view.viewport(), view.mapFromScene(card.inside.blocks[unit].rect.center()))

    def drag(self, slider, *offsets):
        self.look_at(slider)
        option = QStyleOptionSlider()
        slider.initStyleOption(option)
        handle = slider.style().subControlRect(
            QStyle.ComplexControl.CC_Slider, option, QStyle.SubControl.SC_SliderHandle, slider
        )
        self.qtbot.mousePress(slider, LEFT, PLAIN, handle.center())
        for offset in offsets:
            self.qtbot.mouseMove(slider, handle.translated(offset, 0).center())
            QApplication.processEvents()
        self.qtbot.mouseRelease(slider, LEFT, PLAIN, handle.translated(offsets[-1], 0).center())

    def tool(self, name):
        self.click(self.window.toolbar.widgetForAction(self.window.commands[name]))

    def menu(self, name):
        assert self.window.commands[name].isEnabled()
        self.window.commands[name].trigger()

    def open_example(self, name, solve=True):
        if (sample := SAMPLES / f"{name}.json").exists():
            self.window.files.open_path(sample, is_example=True)
        else:
            self.click(self.window.gallery.tiles[example_paths().index(example_path(name))])
        if solve:
            self.solve()

    def open(self, path):
        self.path = path
        self.press(Key.Key_O, CONTROL)

    def solve(self):
        self.tool("solve")
        self.settle()

    def settle(self):
        self.until(
            lambda: (
                not self.window.solver.busy
                and not any(each.is_waiting for each in self.window.findChildren(Turn))
            )
        )

    def export(self, name, kind, scope="selected"):
        self.path = self.folder / name
        self.tool("export")
        dialog, done = QApplication.activeModalWidget(), []
        dialog.accepted.connect(lambda: done.append(True))
        for control in (dialog.scopes[scope], dialog.formats[kind], dialog.save):
            self.click(control)
        self.until(lambda: done)
        return self.path

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox):
            self.messages.append(dialog.text())
            if not self.answers:
                self.surprises.append(dialog.text())
                dialog.reject()
                return
            answer = self.answers.pop(0)
            self.qtbot.mouseClick(next(each for each in dialog.buttons() if each.text() == answer), LEFT)
        elif dialog is not None and self.answers and callable(self.answers[0]):
            try:
                self.answers.pop(0)(dialog)
            finally:
                if dialog.isVisible():
                    dialog.reject()
