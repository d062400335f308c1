"""The start page: examples, New, Open and recent files."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from rapdesk.core.analysis.variations import sample_design
from rapdesk.core.model.problem import Problem
from rapdesk.files.bundled import example_paths
from rapdesk.files.project import load_project
from rapdesk.gui.schematic.layout import lay_out, texts_of
from rapdesk.gui.schematic.painting import paint_fitted
from rapdesk.gui.schematic.shapes import Drawing
from rapdesk.gui.shell.file_actions import FileActions
from rapdesk.gui.shell.preferences import Home
from rapdesk.gui.widgets.basics import Label, button, tip, without_mnemonics
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, holding, row, scrolling, tab_after
from rapdesk.gui.widgets.theme import THEME

_TILE_WIDTH, _UNFOLDED = 255, 480


@cache
def _example(path: Path) -> Problem:
    return load_project(path).problem


@cache
def _drawing_of(path: Path) -> Drawing:
    problem = _example(path)
    return lay_out(
        problem, texts_of(problem, sample_design(problem)), aspect=2.8, labelled=False, room=_UNFOLDED
    )


class _Thumbnail(QWidget):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self.setFixedHeight(88)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_fitted(painter, _drawing_of(self._path), QRectF(self.rect()), THEME.colours, largest=0.8)


class ExampleTile(QPushButton):
    def __init__(self, path: Path, action: Callable[[], object]) -> None:
        super().__init__()
        problem = _example(path)
        self.setProperty("role", "tile")
        self.setAccessibleName(problem.name)
        self.is_illustrative = "Illustrative" in problem.notes
        title, notes = (
            Label(problem.name, "heading", wrap=True),
            Label(problem.notes, "muted", wrap=True, scale=0.92),
        )
        self.setLayout(column(_Thumbnail(path), title, notes, STRETCH, margin=10))
        for child in self.findChildren(QWidget):
            child.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.clicked.connect(lambda: action())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


class Gallery(QWidget):
    def __init__(self, files: FileActions, home: Home, resume: Callable[[], object]) -> None:
        super().__init__()
        self._files, self._home = files, home
        self._resume = button("Back to my project", resume)
        self._recent, self._columns = column(), 0
        self._illustrative, self._published = QGridLayout(), QGridLayout()
        self.new_button = button("New system", files.new, role="primary")
        side = holding(
            column(
                Label("RapDesk", "heading", scale=2.2),
                Label(
                    "Which component, how many, and active or standby: the best design within your limits.",
                    "muted",
                    wrap=True,
                ),
                Label(),
                self.new_button,
                button("Open…", files.open),
                button(
                    "Import a parts list…",
                    files.choose_table,
                    "A CSV, TSV or Excel table with a row for each component",
                ),
                self._resume,
                Label(),
                self._recent,
                STRETCH,
                margin=14,
            )
        )
        side.setFixedWidth(240)
        self.tiles = [
            ExampleTile(path, partial(files.open_path, path, is_example=True)) for path in example_paths()
        ]
        area = scrolling(
            holding(
                column(
                    Label("Or open an example and press Solve", "heading", scale=1.15),
                    self._illustrative,
                    Label(),
                    Label("Published problems", "heading", scale=1.15),
                    self._published,
                    STRETCH,
                    margin=10,
                )
            )
        )
        self.setLayout(row(side, area, margin=4, grow=area))

    def showEvent(self, event: QShowEvent) -> None:
        self._resume.setVisible(self._files.has_project)
        clear_layout(self._recent)
        paths = [Path(name) for name in self._home.preferences.recent]
        if paths:
            self._recent.addWidget(Label("Recent", "heading"))
        links = [
            button(without_mnemonics(path.name, 28), partial(self._files.open_path, path), role="link")
            for path in paths
        ]
        for path, link in zip(paths, links, strict=True):
            link.setToolTip(tip(str(path)))
            self._recent.addWidget(link)
        tab_after(self._resume, links)

    def resizeEvent(self, event: QResizeEvent) -> None:
        columns = max(1, (self.width() - 290) // _TILE_WIDTH)
        if columns == self._columns:
            return
        for grid in (self._illustrative, self._published):
            grid.setSpacing(10)
            for place in range(max(columns, self._columns)):
                grid.setColumnStretch(place, place < columns)
            tiles = (tile for tile in self.tiles if tile.is_illustrative == (grid is self._illustrative))
            for place, tile in enumerate(tiles):
                grid.addWidget(tile, *divmod(place, columns))
        self._columns = columns
