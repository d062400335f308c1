"""Choosing what to export, and as what."""

from pathlib import Path
from typing import Protocol

import numpy as np
from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QButtonGroup, QDialog, QProgressBar, QRadioButton, QWidget

from rapdesk.core.analysis.choosing import within
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.design import differing
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.formats import DATA_FORMATS, export_designs
from rapdesk.gui.exporting.drawn import export_drawn, picture_of
from rapdesk.gui.plots.front import Axes
from rapdesk.gui.state.document import Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.widgets import dialogs
from rapdesk.gui.widgets.basics import Label, button, message_label
from rapdesk.gui.widgets.layouts import STRETCH, column, row
from rapdesk.gui.widgets.pictures import PICTURE_KINDS

_FORMATS = {
    "pdf": ("PDF &report", {".pdf": "PDF report"}),
    "xlsx": ("E&xcel workbook, with a bill of materials", {".xlsx": "Excel workbook"}),
    "csv": ("CS&V", {".csv": "CSV"}),
    "json": ("&JSON", {".json": "JSON"}),
    "schematic": ("Picture of the sche&matic (PNG or SVG)", PICTURE_KINDS),
    "front": ("Picture of the &trade-offs (PNG or SVG)", PICTURE_KINDS),
}


class Files(Protocol):
    """What the dialog needs of the window's file actions."""

    @property
    def told(self) -> SignalInstance: ...

    def suggested(self, suffix: str, ending: str = "") -> Path: ...


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, files: Files, axes: Axes | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self._document, self._files, self._axes, self._path = document, files, axes, Path()
        self._run = run = document.current_run
        self._rows = (
            []
            if run is None or run.found is None
            else np.flatnonzero(within(run.found.figures, document.ranges)).tolist()
        )
        solved = f"{'The &filtered' if document.ranges else '&All solved'} designs ({len(self._rows):,})"
        self.scopes = self._radios(
            {
                "selected": "The selected &design",
                "shortlist": f"The short&list ({len(document.shortlist)})",
                "front": solved,
            }
        )
        self.scopes["shortlist"].setEnabled(bool(document.shortlist))
        self.scopes["front"].setEnabled(bool(self._rows))
        self.formats = self._radios({key: text for key, (text, _) in _FORMATS.items()})
        self.copy, self.save = button("Copy picture", self._copy), button("Save…", self._save, role="primary")
        self.copy.setEnabled(False)
        self.save.setDefault(True)
        for radio in self.formats.values():
            radio.toggled.connect(lambda: self.copy.setEnabled(_FORMATS[self._format][1] is PICTURE_KINDS))
        self.errors, self._progress, self._runner = message_label(), QProgressBar(maximum=0), Runner(self)
        self._progress.hide()
        self._runner.finished.connect(self._succeed)
        self._runner.refused.connect(self._refuse)
        self._runner.busy_changed.connect(self._progress.setVisible)
        self._runner.busy_changed.connect(self.save.setDisabled)
        self.finished.connect(lambda: self._runner.drop())
        ending = row(self.copy, STRETCH, button("Cancel", self.reject), self.save)
        choices = (
            Label("What", "heading"),
            *self.scopes.values(),
            Label("As", "heading"),
            *self.formats.values(),
        )
        self.setLayout(column(*choices, self.errors, self._progress, ending, margin=14))
        self.setMinimumWidth(400)

    @property
    def _format(self) -> str:
        return next((key for key, radio in self.formats.items() if radio.isChecked()), "pdf")

    def _radios(self, texts: dict[str, str]) -> dict[str, QRadioButton]:
        group, radios = QButtonGroup(self), {key: QRadioButton(text) for key, text in texts.items()}
        for radio in radios.values():
            group.addButton(radio)
        next(iter(radios.values())).setChecked(True)
        return radios

    def _chosen(self) -> Chosen:
        document, selected = self._document, self._document.selected
        if self.scopes["shortlist"].isChecked():
            return Chosen.of_kept(document.problem, document.shortlist, self._run, selected)
        if self.scopes["front"].isChecked() and self._run is not None:
            return Chosen.of_run(self._run, document.row, self._rows)
        if selected is None:
            raise RapDeskError("No design is selected. Solve, or pick one, first.")
        kept = next(
            (each for each in document.shortlist if not differing(each.design, selected.design)), None
        )
        name = (
            kept.name if kept else "Selected design" if document.row is None else f"Design {document.row + 1}"
        )
        return Chosen(selected.single, [name], [kept.notes if kept else ""], run=self._run)

    def _copy(self) -> None:
        try:
            picture_of(self._chosen(), self._format, self._axes).copy()
        except RapDeskError as error:
            self._refuse(error)
        else:
            self._files.told.emit("The picture is on the clipboard")
            self.accept()

    def _save(self) -> None:
        key, kinds = self._format, _FORMATS[self._format][1]
        ending = {"pdf": " report", "schematic": " schematic", "front": " trade-offs"}.get(key, " designs")
        try:
            chosen = self._chosen()
            if path := dialogs.ask_save_path(
                self, "Export", kinds, self._files.suggested(next(iter(kinds)), ending)
            ):
                self._path = path
                if path.suffix.lower() in DATA_FORMATS:
                    self._runner.start(export_designs(chosen, path))
                else:
                    export_drawn(chosen, path, key, self._axes)
                    self._succeed()
        except RapDeskError as error:
            self._refuse(error)

    def _succeed(self) -> None:
        self._files.told.emit(f"Exported {self._path}")
        self.accept()

    def _refuse(self, error: RapDeskError) -> None:
        self.errors.say(str(error))
