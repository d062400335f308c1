"""Choosing what to export, and as what."""

from pathlib import Path
from typing import Protocol

import numpy as np
from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QButtonGroup, QDialog, QProgressBar, QRadioButton, QWidget

from rapdesk.core.analysis.choosing import within
from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.design import differing
from rapdesk.files.disk import same_file
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.fault_tree import fault_tree_caveat
from rapdesk.files.export.formats import DATA_FORMATS, FAULT_TREE, export_designs
from rapdesk.files.report.contents import Report
from rapdesk.gui.exporting.drawn import Subject, export_drawn, picture_of, subject_of
from rapdesk.gui.exporting.review_form import ReviewForm
from rapdesk.gui.plots.front import Axes
from rapdesk.gui.state.document import Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.widgets import dialogs
from rapdesk.gui.widgets.basics import Label, button, message_label
from rapdesk.gui.widgets.layouts import STRETCH, column, holding, row
from rapdesk.gui.widgets.pictures import PICTURE_KINDS
from rapdesk.gui.widgets.turns import Turn
from rapdesk.text.trial import basis_text

_FORMATS = {
    "pdf": ("PDF &report", {".pdf": "PDF report"}),
    "xlsx": ("E&xcel workbook, with a bill of materials", {".xlsx": "Excel workbook"}),
    "csv": ("CS&V", {".csv": "CSV"}),
    "json": ("&JSON", {".json": "JSON"}),
    "tree": ("Fault tree for a safety analyst (Open-&PSA)", {FAULT_TREE: "Open-PSA fault tree"}),
    "schematic": ("Picture of the sche&matic (PNG or SVG)", PICTURE_KINDS),
    "front": ("Picture of the &trade-offs (PNG or SVG)", PICTURE_KINDS),
}
_ENDINGS = {"pdf": " report", "tree": " fault tree", "schematic": " schematic", "front": " trade-offs"}


class Files(Protocol):
    """What the dialog needs of the window's file actions."""

    @property
    def told(self) -> SignalInstance: ...

    def suggested(self, suffix: str, ending: str = "") -> Path: ...


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, files: Files, axes: Axes | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self._document, self._files, self._axes = document, files, axes
        self._path: Path | None = None
        self.scopes = self._radios(
            {
                "selected": "The selected &design",
                "shortlist": f"The short&list ({len(document.shortlist)})",
                "front": "",
            }
        )
        self.scopes["shortlist"].setEnabled(bool(document.shortlist))
        self._take_run()
        document.changed.connect(self._take_run)
        self.formats = self._radios({key: text for key, (text, _) in _FORMATS.items()})
        self.copy, self.save = button("Copy picture", self._copy), button("Save…", self._save, role="primary")
        self.save.setDefault(True)
        for radio in self.formats.values():
            radio.toggled.connect(lambda: self._set_busy(False))
        self.errors, self._progress, self._runner = message_label(), QProgressBar(maximum=0), Runner(self)
        self.basis = Label(basis_text(document.trial), "warning" if document.trial else "muted", wrap=True)
        self.caveat = Label(fault_tree_caveat(document.problem), "warning", wrap=True)
        self.details = ReviewForm(document.review)
        self._runner.finished.connect(self._draw)
        self._runner.refused.connect(self._refuse)
        self._drawing: Steps[None] | None = None
        self._pacer = Turn(self, self._step)
        ending = row(self.copy, STRETCH, button("Cancel", self.reject), self.save)
        choices = (
            Label("What", "heading"),
            *self.scopes.values(),
            Label("As", "heading"),
            *self.formats.values(),
        )
        details = column(
            Label("For the report and the workbook", "heading"),
            self.details,
            Label("These are saved with the project.", "muted"),
            grow=self.details,
        )
        self._form = holding(row(column(*choices, STRETCH), Label(" "), details, grow=details))
        self.setLayout(
            column(
                self._form,
                self.basis,
                self.caveat,
                self.errors,
                self._progress,
                ending,
                margin=14,
                grow=self._form,
            )
        )
        self.resize(720, 0)
        self._set_busy(False)

    def done(self, result: int) -> None:
        """What was typed for the report is kept, even if nothing was exported."""
        self._set_busy(False)
        self._runner.drop()
        with dialogs.showing_errors(self):
            self._document.set_review(self.details.review)
        super().done(result)

    @property
    def _format(self) -> str:
        return next((key for key, radio in self.formats.items() if radio.isChecked()), "pdf")

    def _take_run(self) -> None:
        """A search goes on behind the dialog, and what is exported is the result then on show."""
        document, front = self._document, self.scopes["front"]
        self._run = run = document.current_run
        self._rows = (
            []
            if run is None or run.found is None
            else np.flatnonzero(within(run.found.figures, document.ranges)).tolist()
        )
        front.setText(
            f"{'The &filtered' if document.ranges else '&All solved'} designs ({len(self._rows):,})"
        )
        front.setEnabled(bool(self._rows))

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
        self._start(None)

    def _save(self) -> None:
        kinds = _FORMATS[self._format][1]
        ending = _ENDINGS.get(self._format, " designs")
        if path := dialogs.ask_save_path(
            self, "Export", kinds, self._files.suggested(next(iter(kinds)), ending)
        ):
            self._start(path)

    def _start(self, path: Path | None) -> None:
        """With no `path`, the picture goes to the clipboard."""
        try:
            if path and self._document.path and same_file(path, self._document.path):
                raise RapDeskError(f"{path.name} is the open project's own file. Choose another name.")
            self._document.set_review(self.details.review)
            chosen = self._chosen().within(self._document.project, self._document.trial)
        except RapDeskError as error:
            self._refuse(error)
            return
        self._path = path
        self._set_busy(True)
        if path is not None and path.suffix.lower() in DATA_FORMATS:
            self._runner.start(export_designs(chosen, path))
        else:
            self._runner.start(subject_of(chosen, self._format))

    def _draw(self, subject: Subject | None) -> None:
        if subject is None:
            self._succeed()
        elif self._path is not None:
            self._drawing = export_drawn(subject, self._path, self._axes, self.basis.text())
            self._pacer.ask()
        elif not isinstance(subject, Report):
            picture_of(subject, self._axes, self.basis.text()).copy()
            self._succeed()

    def _step(self) -> None:
        """One page or so at a time, so that the window stays alive and Cancel works."""
        try:
            next(self._drawing or iter(()))
        except StopIteration:
            self._succeed()
        except RapDeskError as error:
            self._refuse(error)
        else:
            self._pacer.ask()

    def _set_busy(self, busy: bool) -> None:
        self._progress.setVisible(busy)
        self._form.setEnabled(not busy)
        self.save.setEnabled(not busy)
        self.copy.setEnabled(not busy and _FORMATS[self._format][1] is PICTURE_KINDS)
        self.caveat.setVisible(self._format == "tree" and bool(self.caveat.text()))
        # A window does not grow by itself to make room for a label that wraps.
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        if not busy:
            self._pacer.cancel()
            self._drawing = None

    def _succeed(self) -> None:
        self._files.told.emit(f"Exported {self._path}" if self._path else "The picture is on the clipboard")
        self.accept()

    def _refuse(self, error: RapDeskError) -> None:
        self._set_busy(False)
        self.errors.say(str(error))
