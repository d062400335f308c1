"""The preview of a component table, where its columns and units can be corrected."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QAbstractItemView, QDialog, QLineEdit, QWidget

from rapdesk.core.errors import RapDeskError, located
from rapdesk.core.model.edits import merge_parts
from rapdesk.core.model.problem import Problem
from rapdesk.files.table.columns import guess_columns, letter
from rapdesk.files.table.headers import (
    GROWTH,
    HOURS,
    NOTES,
    RATE,
    RESOURCE,
    ROLES,
    Column,
    read_header,
    time_unit,
)
from rapdesk.files.table.importing import PERCENT_ROLES, TIMED_ROLES, import_sheet
from rapdesk.files.table.sheet import read_sheet, sheet_from_text
from rapdesk.files.table.text import CODE_PAGES
from rapdesk.gui.widgets.basics import Chooser, Label, button, message_label, tip
from rapdesk.gui.widgets.fields import optional_number
from rapdesk.gui.widgets.grid import Grid, Table
from rapdesk.gui.widgets.layouts import STRETCH, column, holding, row
from rapdesk.text.labels import exact_text, life_text

_PREVIEW_ROWS, _MOST_NOTICES = 60, 5
_ENCODINGS = [
    (None, "detected"),
    ("utf-8", "UTF-8"),
    *((key, f"{name} ({key})") for key, name in CODE_PAGES.items()),
]
_RATE_UNITS = {unit: f"per {unit if ' ' in unit else unit[:-1]}" for unit in HOURS} | {"billion hours": "FIT"}


class ImportDialog(QDialog):
    """After `exec`, `problem` is the new system, or the current one with the parts added if `merges`."""

    def __init__(self, parent: QWidget, source: Path | str, current: Problem | None) -> None:
        if isinstance(source, str):
            with located("The clipboard"):
                sheet_from_text(source)
        super().__init__(parent)
        self.setWindowTitle("Import a component table")
        self._source, self._current = source, current
        self.problem: Problem | None = None
        self.columns: list[Column] = []
        self.roles: list[Chooser] = []
        self.table, self._cells, self.outcome = (
            Table("The table"),
            QStandardItemModel(self),
            Grid("What will be imported"),
        )
        self.table.setModel(self._cells)
        self.table.verticalHeader().show()
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.errors, self.notices, self._summary = (
            message_label(),
            message_label("muted"),
            Label(role="heading"),
        )
        self.encoding = Chooser("Text encoding", lambda _: self._read(), _ENCODINGS, letters=12)
        self.tab = Chooser("Sheet", lambda _: self._read())
        self.decimal = Chooser(
            "Decimal mark", lambda _: self._convert(), [(None, "detected"), (".", "point"), (",", "comma")]
        )
        self.mission, self._mission_label = QLineEdit(), Label(role="muted")
        self.mission.setMaximumWidth(110)
        self.mission.setAccessibleName("Mission time")
        self.mission.textEdited.connect(lambda: self._convert())
        targets = [(False, "Start a new system")] + [(True, "Add to the current system")] * (
            current is not None
        )
        self.target = Chooser("Where the parts go", lambda _: self._convert(), targets, letters=20)
        self.target.choose(isinstance(source, str))
        self.accept_button = button("Import", self.accept, role="primary")
        self.accept_button.setDefault(True)
        self._encoding_row, self._tab_row = (
            holding(row("Encoding", self.encoding)),
            holding(row("Sheet", self.tab)),
        )
        self._mission_row = holding(row(self._mission_label, self.mission))
        options = row(
            self._encoding_row, self._tab_row, "Decimal mark", self.decimal, self._mission_row, STRETCH
        )
        hint = Label("Check what each column holds, and its unit", "heading")
        ending = row(self.target, STRETCH, button("Cancel", self.reject), self.accept_button)
        self.setLayout(
            column(
                hint,
                self.table,
                options,
                self.errors,
                self._summary,
                self.outcome,
                self.notices,
                ending,
                margin=10,
            )
        )
        for part in (self._tab_row, self._mission_row):
            part.hide()
        self.resize(980, 640)
        self._read()

    @property
    def merges(self) -> bool:
        return bool(self.target.value)

    def _read(self) -> None:
        source = self._source
        self._cells.clear()
        self.columns, self.roles = [], []
        try:
            sheet = (
                read_sheet(source, self.encoding.value, self.tab.value)
                if isinstance(source, Path)
                else sheet_from_text(source)
            )
        except RapDeskError as error:
            self._show(None, str(error))
            return
        self._sheet, shown = sheet, sheet.rows[:_PREVIEW_ROWS]
        self.tab.offer([(name, name) for name in sheet.tabs], sheet.tab or None)
        self._encoding_row.setVisible(isinstance(source, Path) and not sheet.tabs)
        self._tab_row.setVisible(len(sheet.tabs) > 1)
        self.columns = guess_columns(sheet, self._current.resource_names if self._current else ())
        self._cells.setHorizontalHeaderLabels(
            [f"{letter(place)}: {header}" for place, header in enumerate(sheet.header)]
        )
        self._cells.setVerticalHeaderLabels(["Holds", "Unit", *(str(number) for number, _ in shown)])
        for line, (_, cells) in enumerate(shown, start=2):
            for place, cell in enumerate(cells):
                self._cells.setItem(line, place, QStandardItem(str(cell)))
        for place, spec in enumerate(self.columns):
            self.roles.append(
                Chooser(
                    f"What column {letter(place)} holds",
                    partial(self._set_role, place),
                    [(role, role) for role in ROLES],
                )
            )
            self.roles[-1].choose(spec.role)
            self.table.setIndexWidget(self._cells.index(0, place), self.roles[-1])
            self.table.setColumnWidth(
                place, min(max(118, self.fontMetrics().horizontalAdvance(sheet.header[place]) + 34), 220)
            )
            self._offer_units(place)
        self._convert()

    def _offer_units(self, place: int) -> None:
        spec, name, chosen = (
            self.columns[place],
            f"Unit of column {letter(place)}",
            partial(self._set_unit, place),
        )
        editor = QWidget()
        if spec.role in TIMED_ROLES:
            unknown = [(spec.unit, spec.unit)] if spec.unit and not time_unit(spec.unit) else []
            units = [(unit, _RATE_UNITS[unit] if spec.role == RATE else unit) for unit in HOURS]
            editor = Chooser(name, chosen, [*unknown, ("", "as it stands"), *units])
            editor.choose(time_unit(spec.unit) or spec.unit)
        elif spec.role in PERCENT_ROLES:
            editor = Chooser(name, chosen, [("", "as it stands"), ("%", "%")])
            editor.choose("%" if "%" in spec.unit or "percent" in spec.unit.lower() else "")
        elif spec.role == RESOURCE:
            editor = QLineEdit(spec.unit, placeholderText="unit")
            editor.setAccessibleName(name)
            editor.textEdited.connect(chosen)
        self.table.setIndexWidget(self._cells.index(1, place), editor)

    def _set_role(self, place: int, role: str) -> None:
        header = self._sheet.header[place] or f"column {letter(place)}"
        read = read_header(header)
        name = (
            header if role == NOTES else (read.name or header).lower() if role in (RESOURCE, GROWTH) else ""
        )
        self.columns[place] = replace(read, role=role, name=name)
        self._offer_units(place)
        self._convert()

    def _set_unit(self, place: int, unit: str) -> None:
        self.columns[place] = replace(self.columns[place], unit=unit)
        self._convert()

    def _convert(self) -> None:
        if not self.columns:
            return
        current = self._current if self.merges else None
        try:
            with located("Mission time"):
                mission = None if current else optional_number(self.mission.text())
            imported = import_sheet(self._sheet, self.columns, mission, self.decimal.value)
            parts = imported.problem
            merged = merge_parts(current, parts) if current else parts
        except RapDeskError as error:
            self._show(None, str(error))
            return
        self._mission_label.setText(f"Mission time ({parts.time_unit or 'in the time unit of the rates'})")
        self._mission_row.setVisible(
            not current and (imported.needs_time or mission is not None or parts.mission_time != 1)
        )
        self.mission.setPlaceholderText("required" if imported.needs_time else exact_text(parts.mission_time))
        notices = list(imported.notices)
        if current and parts.time_unit and time_unit(current.time_unit) != time_unit(parts.time_unit):
            notices.insert(
                0, f"These lives are in {parts.time_unit}. Check that the system's mission time is too."
            )
        waiting = imported.needs_time and not current
        self._show(
            parts, "These lives depend on how long the mission is. Enter the mission time." * waiting, notices
        )
        self.problem = merged

    def _show(self, parts: Problem | None, error: str, notices: Sequence[str] = ()) -> None:
        self.problem, more = None, len(notices) - _MOST_NOTICES
        self.errors.say(error)
        self.notices.say(
            "\n".join(
                [*notices[:_MOST_NOTICES], *[f"… and {more} more: point here to read them."] * (more > 0)]
            )
        )
        self.notices.setToolTip(tip("\n".join(notices[:60])))
        self.accept_button.setEnabled(not error)
        lines = [(each, part) for each in (parts.subsystems if parts else ()) for part in each.components]
        names = parts.resource_names if parts else []
        self._summary.say(
            f"{len(lines):,} components in {len(parts.subsystems):,} subsystems" if parts else ""
        )
        self.outcome.setVisible(parts is not None)
        self.outcome.display(
            ["Subsystem", "Component", "Life", *names, "Notes"],
            [
                [
                    each.name,
                    part.name,
                    life_text(part.life),
                    *(exact_text(part.uses.get(name, 0)) for name in names),
                    part.notes,
                ]
                for each, part in lines[:_PREVIEW_ROWS]
            ],
            widest=300,
        )
