"""New, open, import, save and recover: everything that replaces or stores the document."""

import re
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.files.disk import fingerprint, same_file
from rapdesk.files.project import SUFFIX, Project, load_project, save_project
from rapdesk.files.table import TABLE_SUFFIXES
from rapdesk.gui.shell.autosave import Autosave
from rapdesk.gui.shell.backups import ProjectFile, abandoned
from rapdesk.gui.shell.preferences import Home
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets import dialogs
from rapdesk.gui.widgets.entries import commit_typing, settle_entries


class FileActions(QObject):
    opened = Signal()
    told = Signal(str)
    # A file that should have a window of its own.
    wanted_beside = Signal(Path)

    def __init__(self, window: QWidget, document: Document, home: Home) -> None:
        super().__init__(window)
        self._window, self._document, self._home = window, document, home
        self._on_disk: str | None = None
        self.has_project = False
        self.autosave = Autosave(document, home.recovery, lambda: self.origin)

    @property
    def origin(self) -> ProjectFile | None:
        return ProjectFile(self._document.path, self._on_disk) if self._document.path else None

    def begin(self, path: Path | None) -> None:
        """What happens once the window is up."""
        with dialogs.showing_errors(self._window):
            self._recover()
        if path is not None:
            self.open_named(path)

    def open_named(self, path: Path) -> None:
        """Opens a file that the command line or the desktop asks for, without displacing any work."""
        if not self.has_project:
            self.open_path(path)
        elif not self.shows(path):
            self.wanted_beside.emit(path)

    def shows(self, path: Path) -> bool:
        """Whether the open project is this file as it now stands, with or without edits."""
        origin = self.origin
        return origin is not None and same_file(origin.path, path) and not origin.was_changed

    def suggested(self, suffix: str, ending: str = "") -> Path:
        document, recent = self._document, self._home.preferences.recent
        if document.path:
            return document.path.with_name(document.path.stem + ending + suffix)
        stem = re.sub(r'[\\/:*?"<>|\x00-\x1f]', " ", document.entered.name).strip(" .")[:60] or "system"
        return (Path(recent[0]).parent if recent else Path.home()) / (stem + ending + suffix)

    def new(self) -> None:
        # Imported late, as the editor is, so that the window opens without it.
        from rapdesk.gui.editor.new_system import ask_new_system

        if (problem := ask_new_system(self._window)) and self.may_discard():
            self._show(Project(problem))

    def open(self) -> None:
        kinds = f"Projects and problems (*{SUFFIX} *.json)"
        if path := dialogs.ask_open_path(self._window, "Open", kinds, self.suggested("").parent):
            self.open_path(path)

    def open_path(self, path: Path, is_example: bool = False) -> None:
        if path.suffix.lower() in TABLE_SUFFIXES:
            self.import_table(path)
            return
        with dialogs.showing_errors(self._window):
            on_disk, project = fingerprint(path), load_project(path)
            if self.may_discard():
                # Answering "Save" may just have rewritten this very file.
                if fingerprint(path) != on_disk:
                    on_disk, project = fingerprint(path), load_project(path)
                self._on_disk = on_disk
                self._show(project, None if is_example else path.absolute())
                if not is_example:
                    self._home.remember_file(path)

    def choose_table(self) -> None:
        kinds = f"Component tables ({' '.join('*' + suffix for suffix in TABLE_SUFFIXES)})"
        if path := dialogs.ask_open_path(
            self._window, "Import a component table", kinds, self.suggested("").parent
        ):
            self.import_table(path)

    def paste_table(self, into: str = "") -> None:
        self.import_table(QGuiApplication.clipboard().text(), into)

    def import_table(self, source: Path | str, into: str = "") -> None:
        """`source` is a file, or pasted text. Rows that name no subsystem go `into` that one."""
        # This and the exports are imported late, so that the window opens without them.
        from rapdesk.gui.importing.dialog import ImportDialog

        with dialogs.showing_errors(self._window):
            dialog = ImportDialog(
                self._window, source, self._document.entered if self.has_project else None, into
            )
            if dialog.exec() and dialog.problem is not None:
                if dialog.merges:
                    self._document.edit("Import parts list", dialog.problem)
                    self.opened.emit()
                elif self.may_discard():
                    self._show(Project(dialog.problem), modified=True)
            dialog.deleteLater()

    def export_table(self) -> None:
        from rapdesk.files.export.formats import export_components

        if not self._settled():
            return
        kinds = {".xlsx": "Excel workbook", ".csv": "CSV", ".tsv": "Tab-separated"}
        if path := dialogs.ask_save_path(
            self._window, "Export the component table", kinds, self.suggested(".xlsx", " components")
        ):
            with dialogs.showing_errors(self._window):
                complete(export_components(self._document.entered, path))
                self.told.emit(f"Exported {path}{self._without_trial}")

    def save(self) -> bool:
        if not self._settled():
            return False
        path = self._document.path
        if path is None or path.suffix.lower() != SUFFIX:
            return self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        if not self._settled():
            return False
        path = dialogs.ask_save_path(
            self._window, "Save as", {SUFFIX: "RapDesk project"}, self.suggested(SUFFIX)
        )
        return path is not None and self._write(path)

    def may_discard(self) -> bool:
        commit_typing()
        if not self._document.modified:
            return True
        name = self._document.entered.name[:100] or "This project"
        answer = dialogs.ask(
            self._window, f"“{name}” has unsaved changes or results.", ("Save", "Discard", "Cancel")
        )
        return self.save() if answer == "Save" else answer == "Discard"

    @property
    def _without_trial(self) -> str:
        return " with the entered data, not the what-if values" if self._document.trial else ""

    def _settled(self) -> bool:
        """Whether the project holds all that is on screen."""
        if not (settled := settle_entries(self._window, to_save=True)):
            self.told.emit("Not saved yet: correct the marked entry, or press Esc to take it back.")
        return settled

    def _write(self, path: Path) -> bool:
        if (origin := self.origin) and same_file(origin.path, path) and origin.was_changed:
            question = (
                f"{path.name} has been changed by another program or window. Overwriting loses those changes."
            )
            answer = dialogs.ask(self._window, question, ("Save as…", "Overwrite", "Cancel"))
            if answer != "Overwrite":
                return answer != "Cancel" and self.save_as()
        with dialogs.showing_errors(self._window):
            dropped = save_project(self._document.project, path)
            self._on_disk = fingerprint(path)
            self._document.mark_saved(path)
            self._home.remember_file(path)
            self.told.emit(f"Saved {path}{self._without_trial}")
            if dropped:
                dialogs.ask(
                    self._window, f"Saved without the {dropped} oldest runs, which made it too large to open."
                )
            return True
        return False

    def _show(self, project: Project, path: Path | None = None, modified: bool = False) -> None:
        self.has_project = True
        self._document.open(project, path, modified)
        self.opened.emit()

    def _recover(self) -> None:
        for backup, doubt in abandoned(self._home.recovery):
            try:
                project = load_project(backup.path)
            except RapDeskError as error:
                question = f"Unsaved work was found but cannot be read. {error}"
                if dialogs.ask(self._window, question, ("Discard", "Keep it")) == "Discard":
                    backup.discard()
                continue
            saved = datetime.fromtimestamp(backup.path.stat().st_mtime)
            work = f"unsaved work on “{project.problem.name[:100]}” ({saved:%d %b %Y, %H:%M})."
            question = f"There is {work} {doubt}" if doubt else f"RapDesk closed unexpectedly with {work}"
            answer = dialogs.ask(self._window, question, ("Recover", "Discard", "Not now"))
            if answer == "Discard":
                backup.discard()
            elif answer == "Recover":
                path, self._on_disk = backup.origin or (None, None)
                self.autosave.adopt(backup)
                self._show(project, path, modified=True)
                return
