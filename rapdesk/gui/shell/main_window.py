"""The main window: menus, toolbar, and the gallery or the workspace."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QPoint, QSize, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QKeySequence,
)
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget

from rapdesk import __version__
from rapdesk.core import special
from rapdesk.gui.shell.activities import Activity
from rapdesk.gui.shell.file_actions import FileActions
from rapdesk.gui.shell.gallery import Gallery
from rapdesk.gui.shell.help_window import HelpWindow
from rapdesk.gui.shell.preferences import Home
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import finish_jobs
from rapdesk.gui.widgets import dialogs
from rapdesk.gui.widgets.basics import Label, set_role, tip, without_mnemonics
from rapdesk.gui.widgets.theme import THEME, apply_theme, icon
from rapdesk.text.trial import basis_text

if TYPE_CHECKING:
    from rapdesk.gui.shell.workspace import Workspace

Key = QKeySequence.StandardKey
_ABOUT = (
    f"RapDesk {__version__}\n\nRedundancy allocation with proved optima.\n\n"
    "Built on Qt and PySide6 (LGPL 3), moocore (LGPL 2.1), pyqtgraph, NumPy, SciPy, pydantic, openpyxl, "
    "python-calamine, xlrd, charset-normalizer and platformdirs."
)


class MainWindow(QMainWindow):
    def __init__(self, home: Home) -> None:
        super().__init__()
        self.home = home
        apply_theme(home.preferences.theme)
        self.document = Document(self)
        self.files, self.solver = FileActions(self, self.document, home), Solver(self.document)
        self.gallery, self._pages = Gallery(self.files, home, self.show_workspace), QStackedWidget()
        self._pages.addWidget(self.gallery)
        self.setCentralWidget(self._pages)
        self.commands: dict[str, QAction] = {}
        self._need_project: list[str] = []
        self._add_menus()
        self._add_toolbar()
        self.setAcceptDrops(True)
        self.setWindowIcon(icon("rapdesk"))
        self.statusBar().setSizeGripEnabled(False)
        self.no_copy = Label(role="error")
        self.statusBar().addPermanentWidget(self.no_copy)
        self.no_copy.hide()
        self.neighbours: list[MainWindow] = []
        self.files.autosave.trouble.connect(self._warn_of_no_copy)
        self.files.wanted_beside.connect(self._open_beside)
        self.files.opened.connect(self.show_workspace)
        self.files.told.connect(self.tell)
        self.document.changed.connect(self._notice)
        self.solver.changed.connect(self._update_stop)
        THEME.changed.connect(self._restyle)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        if not self.restoreGeometry(self._saved("window")):
            self.resize(QSize(1500, 900).boundedTo(self.screen().availableSize() - QSize(0, 30)))
        self._restyle()
        self._update_state()

    @cached_property
    def workspace(self) -> "Workspace":
        # Imported late: pyqtgraph and SciPy are the slowest imports, and the gallery needs neither.
        from rapdesk.gui.shell.workspace import Workspace

        special.load()
        workspace = Workspace(self.document, self.solver, self.files, self._pages)
        for name, splitter in workspace.splitters.items():
            splitter.restoreState(self._saved(name))
        self._pages.addWidget(workspace)
        return workspace

    def show_workspace(self) -> None:
        self._pages.setCurrentWidget(self.workspace)
        self._update_state()

    def show_gallery(self) -> None:
        self._pages.setCurrentWidget(self.gallery)
        self._update_state()

    def tell(self, text: str) -> None:
        self.statusBar().showMessage(text, 10_000)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        states = {"window": self.saveGeometry()}
        if self._pages.count() > 1:
            states |= {name: splitter.saveState() for name, splitter in self.workspace.splitters.items()}
            self.workspace.close_windows()
        self.home.remember(
            layout=self.home.preferences.layout
            | {name: bytes(each.data()).hex() for name, each in states.items()}
        )
        finish_jobs(self)
        self.files.autosave.discard()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        # After the drop has ended, or a dialog would freeze the program that it was dragged from.
        QTimer.singleShot(0, self, lambda: self.files.open_path(path))

    def _warn_of_no_copy(self, reason: str) -> None:
        """Stays in sight while it holds. A dialog would take the keys from someone who is typing."""
        self.no_copy.say(reason and "Autosave failed: there is no recovery copy, so save your work yourself.")
        self.no_copy.setToolTip(tip(reason))
        if reason:
            self.tell(reason)

    def _open_beside(self, path: Path) -> None:
        window = MainWindow(self.home)
        self.neighbours.append(window)
        window.move(self.pos() + QPoint(36, 36))
        window.show()
        window.files.open_path(path)

    def _saved(self, name: str) -> QByteArray:
        return QByteArray.fromHex(self.home.preferences.layout.get(name, "").encode())

    def _add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        action: Callable[[], object],
        keys: Key | str = "",
        always: bool = False,
    ) -> None:
        command = self.commands[name] = menu.addAction(text)
        if isinstance(keys, str):
            command.setShortcuts([QKeySequence(each) for each in keys.split()])
        else:
            command.setShortcuts(keys)
        command.triggered.connect(lambda: action())
        if not always:
            self._need_project.append(name)

    def _add_menus(self) -> None:
        add, files, stack = self._add, self.files, self.document.undo_stack
        menu = self.menuBar().addMenu("&File")
        add(menu, "new", "&New", files.new, Key.New, always=True)
        add(menu, "open", "&Open…", files.open, Key.Open, always=True)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        add(menu, "home", "E&xamples", self.show_gallery, "Ctrl+Shift+O", always=True)
        menu.addSeparator()
        add(menu, "save", "&Save", files.save, Key.Save)
        add(menu, "save-as", "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        add(menu, "import", "&Import component table…", files.choose_table, "Ctrl+I", always=True)
        add(menu, "export-table", "Export component &table…", files.export_table)
        add(menu, "export", "&Export…", lambda: self.workspace.export(), "Ctrl+E")
        menu.addSeparator()
        add(menu, "quit", "&Quit", self.close, "Ctrl+Q", always=True)

        menu = self.menuBar().addMenu("&Edit")
        for name, command, keys in (
            ("undo", stack.createUndoAction(self), Key.Undo),
            ("redo", stack.createRedoAction(self), Key.Redo),
        ):
            command.setShortcuts(keys)
            command.setIconText(name.title())
            menu.addAction(command)
            self.commands[name] = command
        menu.addSeparator()
        add(menu, "paste", "&Paste component table", self._paste, Key.Paste, always=True)
        menu.addSeparator()
        add(menu, "draw", "&Draw the structure", lambda: self.workspace.toggle_drawing(), "Ctrl+L")
        menu.addSeparator()
        add(menu, "keep", "&Keep design in shortlist", lambda: self.workspace.keep(), "Ctrl+K")
        add(menu, "baseline", "Keep design as &baseline", lambda: self.workspace.keep(baseline=True))

        menu = self.menuBar().addMenu("&View")
        for activity, text in zip(Activity, ("&Describe", "&Choose", "&Explain", "C&ompare"), strict=True):
            add(menu, f"go-{activity.name.lower()}", text, partial(self._go_to, activity), activity.keys)
        menu.addSeparator()
        add(menu, "zoom-in", "Zoom &in", lambda: self.workspace.schematic.view.zoom(1.25), "Ctrl++ Ctrl+=")
        add(menu, "zoom-out", "Zoom o&ut", lambda: self.workspace.schematic.view.zoom(0.8), "Ctrl+-")
        add(menu, "fit", "&Fit schematic", lambda: self.workspace.schematic.view.fit(), "Ctrl+0")
        add(menu, "next-pane", "&Next pane", lambda: self.workspace.focus_next_pane(), "F6")
        add(menu, "present", "&Present", lambda: self.workspace.present(), "F11")
        menu.addSeparator()
        themes = QActionGroup(self)
        for name, text in (("system", "&System colours"), ("light", "&Light"), ("dark", "Dar&k")):
            add(menu, name, text, partial(self._set_theme, name), always=True)
            themes.addAction(self.commands[name]).setCheckable(True)
        self.commands[self.home.preferences.theme].setChecked(True)

        menu = self.menuBar().addMenu("&Solve")
        add(menu, "solve", "&Solve", self.solver.solve, "F5 Ctrl+R")
        add(menu, "stop", "S&top", self.solver.stop, "Shift+F5 Ctrl+.")
        menu.addSeparator()
        add(menu, "settings", "&Method and settings", lambda: self.workspace.show_solver_settings())
        add(menu, "tune", "T&une a method…", lambda: self.workspace.tune_study.show())
        add(menu, "compare", "&Compare methods…", lambda: self.workspace.compare_study.show())

        menu = self.menuBar().addMenu("&Help")
        add(menu, "guide", "&User guide", self._show_help, "F1", always=True)
        add(menu, "about", "&About RapDesk", lambda: dialogs.ask(self, _ABOUT, warning=False), always=True)

    def _add_toolbar(self) -> None:
        self.toolbar = self.addToolBar("Main")
        self.toolbar.setMovable(False)
        self.toolbar.toggleViewAction().setVisible(False)
        self.toolbar.setIconSize(QSize(16, 16))
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in (("home", "open", "save"), ("undo", "redo"), ("solve", "stop"), ("export", "present")):
            if self.toolbar.actions():
                self.toolbar.addSeparator()
            for command in map(self.commands.__getitem__, group):
                command.setIconVisibleInMenu(False)
                command.setIconText(command.iconText().removesuffix("…"))
                command.setToolTip(
                    f"{command.iconText()} ({command.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})"
                )
                self.toolbar.addAction(command)
        set_role(self.toolbar.widgetForAction(self.commands["solve"]), "primary")

    def _paste(self) -> None:
        self.files.paste_table(self.workspace.parts.subsystem if self.files.has_project else "")

    def _go_to(self, activity: Activity) -> None:
        self.workspace.go_to(activity)

    def _restyle(self) -> None:
        self.setStyleSheet(THEME.style_sheet)
        for name, command in self.commands.items():
            if command in self.toolbar.actions():
                command.setIcon(icon(name, THEME.colours.on_accent if name == "solve" else None))

    def _set_theme(self, name: str) -> None:
        self.home.remember(theme=name)
        apply_theme(name)

    def _follow_system_theme(self) -> None:
        apply_theme(self.home.preferences.theme)

    def _list_recent(self) -> None:
        self._recent.clear()
        for name in self.home.preferences.recent:
            self._recent.addAction(without_mnemonics(name, 120), partial(self.files.open_path, Path(name)))
        if self._recent.isEmpty():
            self._recent.addAction("No recent files").setEnabled(False)

    def _show_help(self) -> None:
        (self.findChild(HelpWindow) or HelpWindow(self)).show()

    def _notice(self, aspects: Aspect) -> None:
        if Aspect.PROBLEM in aspects:
            # For the caption of a picture that is copied from a plot.
            self.setProperty("basis", basis_text(self.document.trial))
        # While a slider's answer is awaited, the selected design is not worth evaluating.
        if aspects & (Aspect.FILE | Aspect.SELECTION) and Aspect.AWAITED not in aspects:
            self._update_state()

    def _update_stop(self) -> None:
        """Apart from the rest, which would evaluate the selected design at each move of a slider."""
        self.commands["stop"].setEnabled(self.solver.busy)

    def _update_state(self) -> None:
        document, working = self.document, self._pages.currentWidget() is not self.gallery
        enabled = dict.fromkeys(
            ("export", "keep", "baseline", "present"), working and document.selected is not None
        )
        enabled |= {
            "stop": self.solver.busy,
            "save": self.files.has_project,
            "save-as": self.files.has_project,
        }
        for name in self._need_project:
            self.commands[name].setEnabled(enabled.get(name, working))
        self.toolbar.setVisible(working)
        name = document.path.name if document.path else document.problem.name[:100] or "Untitled"
        self.setWindowTitle(
            f"{name.replace('[*]', '')}[*] – RapDesk" if self.files.has_project else "RapDesk[*]"
        )
        self.setWindowModified(document.modified)
